-- The disconnect time and the time-out in Connecting.
TB EACH_LINK X.TIMER.DISCONNECT X.TIMER.CONNECTING
INCLUDE ../codec/timers.cmd
