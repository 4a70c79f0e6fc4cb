-- Started, Connecting and Run.
TB EACH_LINK T.EXC.STA.* T.EXC.CON.* T.EXC.RUN.1.a T.EXC.RUN.1.b T.EXC.RUN.1.c
INCLUDE ../codec/states_sending.cmd
