//! Device files to cached Verilator models.
