//! Register models to RTL, software headers, documents and scripts.
