"""`python -m spwsim` is the `spwsim` command."""

from ._command import main

raise SystemExit(main("spwsim"))
