-- Makes the examples break a rule, and declares the one alert that this must raise.
PROC fault number level text
  TB EXPECT_ALERT $level MATCHING $text
  UUT_PORT fault_i POKE $number
END
