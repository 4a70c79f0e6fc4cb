"""The three ways in which a call does not return."""

import unittest


class Failure(AssertionError):
    """A check failed, a rule was broken, or the model crashed or hung."""

    #: The last states, characters and packets, which also end the message. It may be empty.
    timeline: str = ""


class Error(ValueError):
    """Bad input or a missing tool. It says nothing about the device."""


class Skipped(unittest.SkipTest):
    """A script's `REQUIRE` was not met, or a failure is a known deviation."""


for _exception in (Failure, Error, Skipped):
    _exception.__module__ = "spwsim"
