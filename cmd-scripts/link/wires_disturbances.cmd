-- Every kind of error, and glitches, in every state.
TB EACH_LINK X.STATE.ERRORS X.STATE.FORGET X.STATE.LATE X.STATE.RESTART X.GLITCH
INCLUDE ../codec/disturbances.cmd
