import json

import pytest

import spwsim

CASES = """INDEPENDENT_CASES
TB REF good
TB CHECK (CONFIG > 0)
TB REF bad
UUT_CTRL LINK_START ON
UUT_STATUS STAT_RUNNING VAL_BECOMES 25 us 0 1
TB REF absent
REQUIRE CONFIG == 0 ELSE there is no such thing
TB CHECK (1 == 1)
"""
DEFAULT = "--spwsim-config=default"


@pytest.mark.parametrize("workers", [[], ["-n", "2"]])
def test_each_case_has_its_verdict(pytester, workers):
    pytester.makefile(".cmd", cases=CASES, windows="@echo off")
    result = pytester.runpytest_subprocess(DEFAULT, "-rs", *workers)
    result.assert_outcomes(passed=1, failed=1, skipped=1)
    result.stdout.fnmatch_lines(
        [
            "*_ bad[[]codec-config10[]] _*",
            "*reproduce with: spwsim run *--case bad*",
            "The end of the timeline:",
            "*device sends*NULL*",
            "SKIPPED*cases.cmd:7: there is no such thing",
        ]
    )


def test_there_is_a_test_for_each_configuration(pytester):
    pytester.makefile(".cmd", cases=CASES)
    result = pytester.runpytest("--collect-only", "-q", "--spwsim-config=9-10", "-k", "good")
    assert result.outlines[:3] == [*(f"cases.cmd::good[codec-config{n:02}]" for n in (9, 10)), ""]
    pytester.runpytest(DEFAULT, "cases.cmd::good[codec-config10]").assert_outcomes(passed=1)


@pytest.mark.parametrize("workers", [[], ["-n", "1"]])
def test_a_run_in_which_every_case_is_skipped_fails(pytester, workers):
    pytester.makefile(".cmd", cases=CASES)
    result = pytester.runpytest_subprocess(DEFAULT, "-k", "absent", *workers)
    result.assert_outcomes(skipped=1)
    assert result.ret == pytest.ExitCode.TESTS_FAILED


@pytest.mark.parametrize(
    "script",
    [
        "TB CHECK (1 == 2)\nTB REF a\nTB CHECK (1 == 1)",
        "TB REF a\nTB CHECK (1 == 1)\nIF NOW == 0\nTB REF b\nTB CHECK (1 == 2)\nEND",
    ],
)
def test_a_failure_outside_the_listed_cases_is_not_lost(pytester, script):
    pytester.makefile(".cmd", script)
    pytester.runpytest(DEFAULT).assert_outcomes(failed=1)


@pytest.mark.parametrize(
    ("script", "flag", "message"),
    [
        ("TB WIAT 1 us", DEFAULT, "*t.cmd:1*"),
        ("TB WAIT 1 us", "--spwsim-config=3-1", "*expected numbers*"),
        ("TB WAIT 1 us", "--spwsim-config=999", "*no configuration 999*"),
        ("TB WAIT 1 us", "--spwsim-device=nothing", "*neither a shipped device*"),
    ],
)
def test_bad_input_is_an_error_of_collection(pytester, script, flag, message):
    pytester.makefile(".cmd", t=script)
    result = pytester.runpytest(flag)
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines([message])


def test_the_nearest_device_is_used_and_may_crash(pytester, faulty):
    lines = ["INDEPENDENT_CASES", "TB REF crash", "UUT_PORT fault POKE 2", "TB WAIT 1 us"]
    lines += ["TB REF after", "UUT_PORT d CHECK_VALUE 0"]
    lines += ["TB REF unmapped", "UUT_STATUS TICK_OUT VAL_NOW_EQUALS 0"]
    (faulty.parent / "t.cmd").write_text("\n".join(lines))
    pytester.runpytest(faulty.parent).assert_outcomes(passed=1, failed=1, skipped=1)
    pytester.runpytest(faulty.parent, "--spwsim-strict").assert_outcomes(passed=1, failed=2)


def test_a_suite_has_the_verdicts_of_a_regression(pytester):
    stored = spwsim.regress("uart-bridge", out=pytester.path / "out").cases
    calls = pytester.inline_run("--spwsim-suite=uart-bridge").getreports("pytest_runtest_logreport")
    names = [(call.nodeid.split(":")[-1], call.outcome) for call in calls if call.when == "call"]
    assert names == [(f"{case.id}[uart-bridge-config01]", case.status) for case in stored]
    assert {"passed", "skipped"} == {case.status for case in stored}


def test_a_device_file_can_be_named(pytester, faulty):
    (faulty.parent / "t.cmd").write_text("UUT_PORT d CHECK_VALUE 0")
    faulty.write_text(faulty.read_text() + f"scripts: {json.dumps(['t.cmd'])}\n")
    pytester.runpytest(faulty).assert_outcomes(passed=1)
