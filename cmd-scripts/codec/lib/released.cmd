-- Procedures that leave their results in global values, for users' scripts that read those.

PROC fill_buffer form
  LET stored = CALL use_all_credit $form
END

PROC cause error characters running
  LET earliest = CALL earliest_reaction $error
  LET latest = CALL cause_error $error $characters $running
END

PROC time_the_start
  LET first_edge = CALL time_to_first_edge
END

PROC find_end_of_error_reset
  CALL time_the_start
  LET receiver_on = CALL time_to_first_null_heard $first_edge
END
