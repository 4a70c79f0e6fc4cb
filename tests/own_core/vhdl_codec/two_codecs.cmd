-- The two codecs exchange packets and time-codes at 100 and 200 Mb/s, and again after a cut.
UUT_CTRL[recovering] TXRATE 1

PROC exchange code
  UUT_STATUS[recovering] STAT_RUNNING VAL_BECOMES 100 us 0 1
  UUT_STATUS[sampling] STAT_RUNNING VAL_BECOMES 100 us 0 1
  UUT_DATA_CTRL[recovering] TRANSMIT_PACKET 1 ms 01 2000
  UUT_DATA_CHECK[sampling] RECEIVE_PACKET 1 ms 01 2000
  UUT_DATA_CTRL[sampling] TRANSMIT_PACKET 1 ms 80 2000
  UUT_DATA_CHECK[recovering] RECEIVE_PACKET 1 ms 80 2000
  UUT_TICK_CHECK[sampling] RECEIVE_TIMECODE 10 us $code
  UUT_TICK_CHECK[recovering] RECEIVE_TIMECODE 10 us $code
  UUT_TICK_CTRL[recovering] TIMECODEIN $code
  UUT_TICK_CTRL[sampling] TIMECODEIN $code
  TB SYNC
END

CALL exchange (0x41)
TB_CABLE CUT sampling
UUT_STATUS[recovering] DISC_RUN_ERR VAL_BECOMES 2 us 0 1 &
UUT_STATUS[sampling] DISC_RUN_ERR VAL_BECOMES 2 us 0 1
TB WAIT 30 us
TB_CABLE MEND sampling
CALL exchange (0x82)
