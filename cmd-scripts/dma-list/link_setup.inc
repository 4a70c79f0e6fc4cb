-- Lets the link start, for the link tests.
INCLUDE driver.inc
CALL set_clocks
CALL set MANAGEMENT.START 1
