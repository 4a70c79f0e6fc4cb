-- Lets the link start, for the link tests.
INCLUDE driver.inc
CALL set CONTROL.START 1
