-- Rates, and edges on both wires at once.
TB EACH_LINK T.SIG.4 T.SIG.6 T.SIG.8 T.SIG.9 T.SIG.10
INCLUDE ../codec/signal.cmd
