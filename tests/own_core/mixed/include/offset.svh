`define OFFSET (-1)
