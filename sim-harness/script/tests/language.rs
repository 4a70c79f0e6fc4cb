//! The language on its own, with a small vocabulary.

use std::fs;
use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spwsim_script::*;

fn vocabulary() -> Vec<ComponentSyntax> {
    let mut component = ComponentSyntax::new("TB BENCH", "");
    let mut reference = CommandSyntax::new("REF", &[Parameter::new("text", Kind::Text)], "");
    reference.starts_case = true;
    let bytes = Parameter::new("byte", Kind::Hex(8)).repeated();
    let send = [
        Parameter::new("timeout", Kind::Time).optional(),
        bytes,
        Parameter::option("KEY", Kind::Count(99)),
    ];
    component.commands = vec![
        reference,
        CommandSyntax::new("SHOW", &[Parameter::new("value", Kind::Value).repeated()], ""),
        CommandSyntax::new("SEND", &send, ""),
        CommandSyntax::new("READ", &[Parameter::new("name", Kind::Target)], ""),
    ];
    vec![component]
}

fn shown(command: &Command) -> String {
    match command.verb {
        0 => format!("[{}]", command.text("text")),
        1 => command.values("value").iter().map(Value::to_string).collect::<Vec<_>>().join(","),
        _ => {
            let [timeout, key] = ["timeout", "KEY"].map(|name| command.optional_integer(name));
            format!("{timeout:?} {:02X?} {key:?}", command.integers("byte"))
        }
    }
}

/// What each unit does, or else every error.
fn outcome(program: &Program) -> Result<Vec<String>, String> {
    let (mut environment, mut errors) = (Environment::default(), program.errors().clone());
    environment.signals.insert("TICK_OUT".into(), false);
    for unit in program.units() {
        program.rehearse(unit, &environment, &mut errors, |_, _| {});
    }
    errors.sort();
    errors.into_result(()).map_err(|errors| errors.to_string())?;
    let walk = |unit| {
        let (mut cursor, mut steps) = (program.start(unit, &environment, 1), Vec::new());
        while steps.len() < 100 {
            match cursor.next(0).map_err(|errors| errors.to_string())? {
                Step::Command(command) => steps.push(shown(&command)),
                Step::Skip(reason) => return Ok(format!("{} skip: {reason}", steps.join(" "))),
                Step::End => break,
            }
        }
        Ok(steps.join(" "))
    };
    program.units().iter().map(walk).collect()
}

fn parsed(text: &str) -> Result<Vec<String>, String> {
    outcome(&Program::parse(Path::new("a.cmd"), text, &vocabulary()))
}

fn does(text: &str) -> String {
    parsed(text).unwrap().join(" | ")
}

fn error(text: &str) -> String {
    parsed(text).unwrap_err()
}

fn loaded(files: &[(&str, &str)]) -> Result<Vec<String>, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    }
    let program = Program::load(&[folder.path().join(files[0].0)], &vocabulary());
    outcome(&program).map_err(|error| error.replace(&format!("{}/", folder.path().display()), ""))
}

#[test]
fn every_spelling_of_a_command_reads_alike() {
    for text in [
        "TB SEND 6.4us 1F 00 KEY 16",
        "\tbench\tsend 6_400 NS 0x1f x\"00\" key 0x10 -- comment",
        "# comment\n\nTB SEND 6.4 µs \\ // comment\r\n 16#1F#\\\r 0 KEY 16#10#",
        "LET gap = 3.2 us\nTB SEND (2 * gap) (32 - 1) \"00\" KEY $(1 << 4)",
    ] {
        assert_eq!(does(text), "Some(6400000) [1F, 00] Some(16)", "{text}");
    }
}

#[test]
fn an_optional_time_is_taken_only_with_its_unit() {
    assert_eq!(does("TB SEND 0 10"), "None [00, 10] None");
    assert_eq!(does("TB SEND 0 ns 10"), "Some(0) [10] None");
}

#[test]
fn text_stays_text() {
    assert_eq!(does("TB REF a $(b) it's (<c> \"d -- e"), "[a $(b) it's (<c> \"d]");
}

#[test]
fn arithmetic_is_exact_and_knows_its_units() {
    let text = "TB SHOW (1 / 200 Mb/s) (3 / 30 MHz) (10 ns/4) (7 / 2) (FLOOR(7 / 2)) (1 + 2 * 3 % 4) \
                (MAX(1 us, 2 ns)) (NOT 1 < 2 OR 6 & 3 == 2) (-ABS(-2)) (\"eop\" == \"EOP\")";
    assert_eq!(does(text), "5 ns,100 ns,2.5 ns,3.5,3,3,1 us,1,-2,1");
    assert!(error("TB SHOW (1 us + 1)").contains("different units"));
    assert!(error("TB SHOW (1 / 0)").contains("divides by zero"));
}

#[test]
fn conditions_loops_and_procedures() {
    let text = "PROC count n
                  REPEAT n AS i
                    IF i == 0
                      TB SHOW first
                    ELSE IF i == n - 1
                      TB SHOW last
                    ELSE
                      TB SHOW $i
                    END
                  END
                  LET total = total + n
                END
                LET total = 0
                FOR n IN 0 4 1
                  CALL count $n
                END
                TB SHOW $total";
    assert_eq!(does(text), "first 1 2 last first 5");
}

#[test]
fn a_huge_loop_is_neither_unrolled_nor_rehearsed_in_full() {
    assert!(does("REPEAT 1_000_000_000_000 AS i\nTB SHOW $i\nEND").starts_with("0 1 2 "));
}

#[test]
fn independent_cases_each_run_the_preamble_first() {
    let text =
        "INDEPENDENT_CASES\nTB SHOW both\nTB REF a\nREQUIRE HAS(TICK_OUT) ELSE no ticks\nTB REF b";
    assert_eq!(does(text), "both [a] skip: no ticks | both [b]");
}

#[test]
fn every_error_is_shown_with_its_place_and_the_nearest_name() {
    let errors = error(
        "TB SNED 1\nTB SEND 100 GG\nLET width = 1\nTB SHOW $widht\nBENHC X\nREPEAT 2\nTB SEND",
    );
    for expected in [
        "a.cmd:1:4: error: expected a command of TB, found `SNED`",
        "did you mean `SEND`?",
        "a.cmd:2:9: error: expected a hex number up to FF for <byte>, found `100`",
        "a.cmd:2:13: error",
        "a.cmd:4:9: error: no value is named `WIDHT`; did you mean `WIDTH`?",
        "did you mean `BENCH`?",
        "a.cmd:6:1: error: this block has no END",
        "a.cmd:7:8: error: <byte:h>… is missing",
    ] {
        assert!(errors.contains(expected), "no `{expected}` in:\n{errors}");
    }
}

#[test]
fn a_misspelt_signal_does_not_switch_checks_off() {
    assert!(error("IF HAS(TICKOUT)\nEND").contains("did you mean `TICK_OUT`?"));
}

#[test]
fn both_arms_are_checked_when_only_simulation_can_choose() {
    let errors = error("TB READ x\nIF x\nTB SEND (256)\nELSE\nTB SEND (257)\nEND");
    assert!(errors.contains("found `256`") && errors.contains("found `257`"), "{errors}");
}

#[test]
fn includes_are_relative_and_forgive_windows() {
    let files = [
        ("a.cmd", "INCLUDE \"Lib Dir\\B.CMD\""),
        ("lib dir/b.cmd", "INCLUDE ../c.cmd"),
        ("c.cmd", "TB SHOW c"),
    ];
    assert_eq!(loaded(&files).unwrap(), ["c"]);
}

#[test]
fn an_include_cycle_shows_its_chain() {
    let error = loaded(&[("a.cmd", "INCLUDE b.cmd"), ("b.cmd", "\nINCLUDE a.cmd")]).unwrap_err();
    assert!(
        error.starts_with("b.cmd:2:1: error: INCLUDE makes a cycle: a.cmd -> b.cmd -> a.cmd"),
        "{error}"
    );
}

#[test]
fn includes_past_a_limit_are_refused() {
    let chain = |length: usize, copies: usize| {
        let text = |n: usize| {
            format!("INCLUDE {}.cmd\n", n + 1).repeat(if n < length { copies } else { 0 })
        };
        let files: Vec<_> = (0..=length).map(|n| (format!("{n}.cmd"), text(n))).collect();
        loaded(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>())
    };
    assert!(chain(32, 1).is_ok());
    assert!(chain(33, 1).unwrap_err().contains("deeper than the limit of 32"));
    assert!(chain(30, 2).unwrap_err().contains("over the limit of 16 MiB or 10000 files"));
}

#[test]
fn deep_nesting_is_refused() {
    assert!(error(&format!("LET a = {}1", "(".repeat(100_000))).contains("over 200 parts"));
    assert!(error(&"IF 1\n".repeat(101)).contains("deeper than the limit of 100"));
}

const PIECES: &[&str] = &[
    "\nTB SEND ",
    "\nTB SHOW ",
    "\nTB REF ",
    "\nTB READ ",
    "\nTB[",
    "]",
    "\nIF ",
    "\nELSE ",
    "\nEND",
    "\nREPEAT 3 AS a",
    "\nFOR a IN ",
    "\nPROC p a",
    "\nCALL p ",
    "\nLET a = ",
    "\nREQUIRE ",
    "\nINDEPENDENT_CASES",
    "(",
    ")",
    "$",
    "a",
    "1",
    "0",
    " ",
    " ",
    "\"",
    "\\",
    "&",
    "<<",
    "*",
    "/",
    "-",
    "%",
    ",",
    "us",
    "MHz",
    "µ",
    "1e36",
    ".",
    "KEY",
    "MIN(",
    "RANDOM(",
    "NOW",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_runs_or_gets_an_error_with_a_line(
        pieces in prop::collection::vec(prop::sample::select(PIECES), 0..14),
    ) {
        if let Err(error) = parsed(&pieces.concat()) {
            prop_assert!(error.starts_with("a.cmd:") && !error.starts_with("a.cmd: "), "{error}");
        }
    }
}

#[test]
fn a_procedure_returns_a_value_from_any_depth() {
    let script = "PROC root square\n REPEAT 9 AS n\n IF n * n >= square\n RETURN n\n END\n END\n RETURN -1\nEND
        PROC twice n\n RETURN CALL root (4 * n)\nEND
        FOR n IN 9 100\n LET x = CALL root $n\n LET y=CALL twice $n\n TB SHOW $n $x $y\nEND\nCALL root 4";
    assert_eq!(does(script), "9,3,6 100,-1,-1");
    assert_eq!(does("PROC p\nTB SHOW 1\nRETURN\nTB SHOW 2\nEND\nCALL p\nTB SHOW 3"), "1 3");
}

#[test]
fn a_local_name_hides_a_global_from_its_own_procedure_alone() {
    let script = "LET x = 1\nPROC inner\n TB SHOW $x\nEND
        PROC outer\n REPEAT 2 AS round\n LOCAL x = x + 10\n LOCAL y z\n TB SHOW $round $x $z\n END
        LET x = x + 1\n CALL inner\n TB SHOW $x\nEND\nCALL outer\nTB SHOW $x (DEFINED(y))";
    assert_eq!(does(script), "0,11,0 1,21,0 1 22 1,0");
}

#[test]
fn the_new_keywords_are_still_free_as_names() {
    let script =
        "LET call = 3\nLET local = call - 1\nLET return = call AND local\nTB SHOW $local $return";
    assert_eq!(does(script), "2,1");
}

#[test]
fn a_missing_result_is_an_error() {
    for (script, error) in [
        ("RETURN 1", "RETURN stands only inside a PROC"),
        ("IF 1\nLOCAL x\nEND", "LOCAL stands only inside a PROC"),
        ("PROC p\nLOCAL 3\nEND", "expected `LOCAL <name> = <value>`"),
        ("PROC p\nEND\nLET x = CALL p", "p has no RETURN with a value"),
        ("PROC p n\nIF n\nRETURN 1\nEND\nEND\nCALL p 1\nLET x = CALL p 0", "p returned no value"),
    ] {
        let found = parsed(script).unwrap_err();
        assert!(found.contains(error), "{found}");
    }
}

#[test]
fn a_rehearsal_looks_past_a_return_that_it_cannot_decide() {
    let procedure = "PROC p\nIF NOW == 0\nRETURN 2\nEND\n";
    let found = parsed(&format!("{procedure}TB SHOW $missing\nEND\nCALL p")).unwrap_err();
    assert!(found.contains("no value is named `MISSING`"), "{found}");
    assert_eq!(does(&format!("{procedure}RETURN 0\nEND\nLET x = CALL p\nTB SHOW (4 / x)")), "2");
}
