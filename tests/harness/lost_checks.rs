//! A check that a script holds is made, or is reported as skipped with the right kind of reason.

use crate::common::{run, tiny_core};

/// Each case's name, status, kind of skip and needs. Lines are separated by `; `.
fn outcomes(script: &str) -> Vec<String> {
    let folder = tiny_core();
    folder.write("t.cmd", script.replace("; ", "\n"));
    let finished = folder.spwsim("regress --device device.yaml --script t.cmd -j1 --no-rerun");
    assert_ne!(finished.code, Some(2), "{}", finished.stderr);
    let results = folder.json("spwsim-out/results.json");
    let line = |case: &serde_json::Value| {
        let needs = case["needs"].as_array().into_iter().flatten();
        let words = [&case["id"], &case["status"], &case["skip"]].into_iter().chain(needs);
        words.filter_map(|word| word.as_str()).collect::<Vec<_>>().join(" ")
    };
    results["cases"].as_array().unwrap().iter().map(line).collect()
}

const WRONG: &str = "UUT_PORT y VAL_NOW_EQUALS 1";
const RIGHT: &str = "UUT_PORT y VAL_NOW_EQUALS 0";
const UNMAPPED: &str = "UUT_STATUS TICK_OUT VAL_NOW_EQUALS 0";

#[test]
fn a_check_before_an_unmet_require_is_made() {
    for start in ["", "INDEPENDENT_CASES; "] {
        for check in [WRONG, "UUT_PORT y VAL_BECOMES 1 us 0 1 &", "TB CHECK (NOW > 1 s)"] {
            assert_eq!(outcomes(&format!("{start}TB REF a; {check}; REQUIRE 0")), ["a failed"]);
        }
        let held = outcomes(&format!("{start}TB REF a; {RIGHT}; REQUIRE 0; {WRONG}"));
        assert_eq!(held, ["a skipped feature"]);
    }
}

#[test]
fn a_missing_signal_skips_only_the_rest_of_its_own_case() {
    let script = format!(
        "TB REF before; {WRONG}; TB REF tick; {UNMAPPED}; {WRONG}; TB REF after; {WRONG}; \
         TB REF both; {WRONG}; {UNMAPPED}; TB REF last; {RIGHT}"
    );
    let expected = [
        "before failed",
        "tick skipped unmapped TICK_OUT",
        "after failed",
        "both failed",
        "last passed",
    ];
    assert_eq!(outcomes(&script), expected);
    assert_eq!(outcomes(&format!("INDEPENDENT_CASES; {script}")), expected);
}

#[test]
fn a_value_that_a_skipped_case_did_not_read_does_not_stop_later_cases() {
    let script =
        format!("TB REF a; UUT_STATUS TICK_OUT READ tick; TB CHECK $tick; TB REF b; {WRONG}");
    assert_eq!(outcomes(&script), ["a skipped unmapped TICK_OUT", "b failed"]);
}

#[test]
fn a_check_that_waits_for_a_command_which_cannot_run_is_no_failure() {
    let waiting = "TB REF a; UUT_PORT y VAL_BECOMES 1 us 0 1 &";
    let script = format!("{waiting}; UUT_CTRL FLUSH_TX ON; TB REF b; {RIGHT}");
    assert_eq!(outcomes(&script), ["a skipped unmapped FLUSH_TX", "b passed"]);
    assert_eq!(outcomes(&format!("{waiting}; {UNMAPPED}")), ["a failed"]);
}

#[test]
fn a_missing_signal_before_the_first_case_skips_them_all() {
    let script = format!("UUT_CTRL FLUSH_TX ON; TB REF a; {WRONG}");
    assert_eq!(outcomes(&script), ["a skipped unmapped FLUSH_TX"]);
}

#[test]
fn a_require_is_classed_by_what_made_it_false() {
    let script = "LET ticks = HAS(TICK_IN) AND HAS(TIME_IN); LET ours = SHIPPED_RTL; INDEPENDENT_CASES; \
        TB REF a; REQUIRE ticks; TB REF b; REQUIRE CONFIG == 2 AND ticks; \
        TB REF c; REQUIRE ours AND UNKNOWN; TB REF d; REQUIRE ours OR DEFINED(DEPTH); \
        TB REF e; REQUIRE ours OR CONFIG == 2; TB REF f; LET ticks = 0; REQUIRE ticks; \
        TB REF g; TB WAIT 1 ns; TB REF h; IF HAS(TICK_IN); TB CHECK ON; END";
    let expected = [
        "a skipped unmapped TICK_IN TIME_IN",
        "b skipped feature",
        "c skipped other_device",
        "d skipped unmapped DEPTH",
        "e skipped feature",
        "f skipped feature",
        "g skipped no_check",
        "h skipped checks_bypassed",
    ];
    assert_eq!(outcomes(script), expected);
}

#[test]
fn half_of_a_condition_cannot_become_its_description() {
    let halves = [
        "(n == 1) AND (n == 2)",
        "(n == 1) and (n == 2) both hold",
        "(n == 1) and n == 2",
        "(n == 1) and NOT HAS(TICK_IN)",
        "(n == 1) and n",
        "(n == 1) AND(n == 2)",
        "(n == 1) && (n == 2)",
        "(n == 2) OR n",
        "$n == 2",
        "$n ==2",
        "$n = 2",
        "$n > 1",
        "$n - 1",
        "$n & 2",
        "1 != 1",
    ];
    for half in halves {
        run(&format!("LET n = 1\nTB CHECK {half}")).is_refused_with("is outside the expression");
    }
    for whole in ["(n == 1) and so it goes", "$n - the count", "$n is $n", "$n \"> 0\""] {
        run(&format!("LET n = 1\nTB CHECK {whole}")).passes();
    }
}

#[test]
fn counts_print_in_decimal() {
    run("TB_WIRE_STATUS NCHARS_IN VAL_BECOMES 1 us 0 (64 + 6)").fails_with("expected 70, got 0");
}
