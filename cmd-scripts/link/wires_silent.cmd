-- ErrorReset and ErrorWait.
TB EACH_LINK T.EXC.ERS.3 T.EXC.ERW.4 T.EXC.ERW.5.*
INCLUDE ../codec/states_silent.cmd
