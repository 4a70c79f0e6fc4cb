-- Start-ups and restarts.
TB EACH_LINK X.START.EDGE X.START.PEER X.DISC.REPEAT
INCLUDE ../codec/restarts.cmd
