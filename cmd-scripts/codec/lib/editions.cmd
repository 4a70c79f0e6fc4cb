-- Where the two editions differ. docs/reference/conformance.md lists the differences.

-- LINK_DISABLE has been raised in a state before Run, and has `reset` the link or not.
PROC judge_disable state reset clause old_clause
  IF EDITION == "rev1" AND ON_DISABLE == "waits"
    TB CHECK_RULE rev1:5.5.7.8.a (NOT reset) LINK_DISABLE in $state leaves an older design as it is
  ELSE
    TB CHECK_RULE $clause $reset LINK_DISABLE in $state gives ErrorReset
  END
  TB CHECK_RULE $old_clause (NOT reset) LINK_DISABLE in $state leaves the link as it is
END
