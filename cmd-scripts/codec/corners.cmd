-- Corners of the shipped codec that coverage and mutation show the other scripts to miss.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES
REQUIRE CODEC ELSE only for the shipped codec

TB REF C.READY.DISABLE LINK_DISABLE in Ready holds the link there, and does not reset it
CALL reach_ready
UUT_CTRL LINK_DISABLE ON
CALL enable ON
TB_WIRE_CHECK SILENT 2 us &
UUT_STATUS STAT_STATE VAL_ALWAYS_EQUALS 2 us 0 Ready
UUT_CTRL LINK_DISABLE OFF
TB_WIRE_CHECK STARTS_BETWEEN 0 $START_DELAY AS "enable to first edge"
