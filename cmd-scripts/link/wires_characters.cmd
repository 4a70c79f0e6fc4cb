-- Parity and escape errors in Run, and the first NULL.
TB EACH_LINK T.CHA.8.a T.CHA.8.c T.CHA.9.c T.CHA.10.* T.CHA.11.c T.CHA.12.b
INCLUDE ../codec/character.cmd
