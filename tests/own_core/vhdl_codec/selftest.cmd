INDEPENDENT_CASES

TB REF good_loop
UUT_PORT passed VAL_BECOMES_BETWEEN 300 us 400 us 1
UUT_PORT passed VAL_ALWAYS_EQUALS 500 us 0 1
UUT_PORT running VAL_NOW_EQUALS 1

TB REF open_loop
UUT_PORT spw_si POKE 0
UUT_PORT passed VAL_ALWAYS_EQUALS 500 us 0 0

-- Characters are lost, and the packet that was cut ends with an EEP.
TB REF broken_wire
UUT_PORT passed VAL_BECOMES 400 us 0 1
UUT_PORT spw_si POKE 0
UUT_PORT link_error VAL_BECOMES 2 us 0 1
UUT_PORT passed VAL_NOW_EQUALS 0
UUT_PORT spw_si RELEASE
UUT_PORT data_error VAL_BECOMES 200 us 0 1
UUT_PORT passed VAL_ALWAYS_EQUALS 100 us 0 0
UUT_CTRL RST 1 us
UUT_PORT passed VAL_BECOMES 400 us 0 1

-- The first code is sent as Run begins, and never comes back.
TB REF lost_time_code
UUT_PORT running VAL_BECOMES 30 us 0 1
UUT_PORT spw_si POKE 0
UUT_PORT spw_di POKE 0
UUT_PORT link_error VAL_BECOMES 2 us 0 1
UUT_PORT spw_si RELEASE
UUT_PORT spw_di RELEASE
UUT_PORT time_error VAL_BECOMES 100 us 0 1
