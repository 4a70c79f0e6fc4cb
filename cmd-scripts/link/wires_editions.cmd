-- How the wires fall at a stop.
TB EACH_LINK X.EDITION.STOP
INCLUDE ../codec/editions.cmd
