-- Every kind of error, and glitches, in every state.
TB EACH_LINK X.STATE.* X.GLITCH
INCLUDE ../codec/disturbances.cmd
