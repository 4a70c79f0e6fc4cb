//! Every front end gives one verdict, and its last lines say what was tested.

use spwsim_bench::Testbench;
use spwsim_runner::{Regression, Scheduling, Settings, Verdict, listed_tests};

use crate::common::{Finished, Folder, tiny_core};

const RIGHT: &str = "UUT_PORT y VAL_NOW_EQUALS 0";
const WRONG: &str = "UUT_PORT y VAL_NOW_EQUALS 1";

/// The tiny core, with `keys` added to its device file and `script` as its suite.
fn project(keys: &str, script: &str) -> Folder {
    let folder = tiny_core();
    let device = folder.read("device.yaml") + "scripts: [t.cmd]\n" + keys;
    folder.write("device.yaml", device).write("t.cmd", script.replace("; ", "\n"));
    folder
}

fn regress(folder: &Folder, flags: &str) -> Finished {
    folder.spwsim(&format!("regress --device device.yaml -j1 {flags}"))
}

/// Holds `run`, `regress`, merged shards, a listed test and the library to one exit code.
#[track_caller]
fn all_exit(keys: &str, script: &str, strict: bool, code: i32) {
    let (folder, flag) = (project(keys, script), if strict { "--strict" } else { "" });
    folder.spwsim(&format!("run t.cmd --device device.yaml {flag}")).exits(code);
    regress(&folder, flag).exits(code);
    regress(&folder, &format!("{flag} --shard 1/1 --out part"));
    folder.spwsim("merge part --out whole").exits(code);

    let mut settings = Settings::default();
    settings.device.name = folder.path("device.yaml").display().to_string();
    settings.strict = strict;
    let mut regression = Regression::default();
    regression.out = folder.path("library");
    let outcome = regression.execute(&settings, &Scheduling::default()).unwrap();
    assert_eq!(i32::from(outcome.verdict.exit_code()), code, "{}", outcome.text);
    let listed = listed_tests(&settings, None).unwrap()[0].run(&Scheduling::default()).unwrap();
    assert_eq!(listed.verdict, outcome.verdict);
}

#[track_caller]
fn passes_in_rust(keys: &str, script: &str, strict: bool) -> bool {
    let folder = project(keys, "");
    let mut bench = Testbench::open(folder.path("device.yaml"), []).unwrap();
    bench.strict = strict;
    let lines = script.replace("; ", "\n");
    bench.run(async move |test| test.script(&lines).await).unwrap().passed()
}

#[test]
fn every_front_end_judges_skips_alike() {
    let unmapped = format!("TB REF a; {RIGHT}; TB REF b; REQUIRE HAS(TICK_OUT); {WRONG}");
    let feature = format!("TB REF a; {RIGHT}; TB REF b; REQUIRE CONFIG == 7; {WRONG}");
    let all_skipped = format!("REQUIRE CONFIG == 7; {RIGHT}");
    let bypassed = format!("IF CONFIG == 7; {RIGHT}; END");
    for (keys, script, strict, code) in [
        ("", RIGHT, true, 0),
        ("", WRONG, false, 1),
        ("", &feature, true, 0),
        ("", &unmapped, false, 0),
        ("", &unmapped, true, 1),
        ("unmapped: [tick_out]", &unmapped, true, 0),
        ("unmapped: [b]", &unmapped, true, 0),
        ("unmapped: [TICK_IN]", &unmapped, true, 1),
        ("", &all_skipped, false, 1),
        ("", &bypassed, false, 1),
    ] {
        all_exit(keys, script, strict, code);
        assert_eq!(passes_in_rust(keys, script, strict), code == 0, "{script}");
    }
}

#[test]
fn a_case_that_ends_early_after_a_check_does_not_pass() {
    let script = format!("{RIGHT}; REQUIRE CONFIG == 7; {WRONG}");
    all_exit("", &script, true, 0);
    let finished =
        regress(&project("", &script), "").says("this run shows nothing about the device");
    assert!(!finished.stdout.contains("PASSED"), "{}", finished.stdout);
}

#[test]
fn a_case_that_goes_round_its_checks_fails_only_a_strict_run() {
    let script = format!("TB REF a; {RIGHT}; TB REF b; IF HAS(TICK_OUT); {WRONG}; END");
    all_exit("", &script, false, 0);
    all_exit("", &script, true, 1);
}

#[test]
fn a_shipped_case_that_checks_nothing_fails_and_the_suite_counts_as_edited() {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts"]);
    let script = "cmd-scripts/codec/signal.cmd";
    let command = format!("regress --config 10 --script {script} --case T.SIG.1");
    folder.spwsim(&command).passes().says("Suite:   only a part of the stock suite; cases T.SIG.1");
    folder.write(script, folder.read(script) + "\nTB REF T.EMPTY\nTB WAIT 1 us\n");
    (folder.spwsim(&format!("{command} --case T.EMPTY")))
        .fails_with("it applies to this device, and checked nothing")
        .says("an EDITED copy");
}

#[test]
fn the_last_lines_name_the_device_the_suite_and_the_skips() {
    let cases = ["a", "b"].map(|id| format!("TB REF {id}; UUT_STATUS TICK_OUT VAL_NOW_EQUALS 0"));
    let folder =
        project("", &format!("INDEPENDENT_CASES; {}; TB REF c; {RIGHT}", cases.join("; ")));
    let finished = regress(&folder, "--no-lean-scheduler").passes();
    let last: Vec<_> = finished.stdout.lines().skip_while(|line| *line != "Skipped:").collect();
    let expected = [
        "Skipped:",
        "  2 cases (a b): the device file does not map TICK_OUT. To run: add TICK_OUT to the device file",
        "Device:  p, from device.yaml; top p",
        "Suite:   your own scripts, not the stock suite",
        "Logs and reports are in spwsim-out",
        "PASSED: 1 passed, 0 failed, 2 skipped",
    ];
    assert_eq!(last, expected);
    let results = folder.json("spwsim-out/results.json");
    assert_eq!(results["configurations"][0]["scheduler"], "native");
    assert_eq!(results["verdict"], "passed");
}

#[test]
fn a_name_that_means_two_devices_is_refused() {
    let folder = tiny_core();
    folder.write("codec/device.yaml", folder.read("device.yaml").replace("p.sv", "../p.sv"));
    folder.write("t.cmd", RIGHT).write("net.yaml", "kind: network\nnodes: {a: codec}\n");
    for device in ["--device codec", "", "--device net.yaml"] {
        folder
            .spwsim(&format!("run t.cmd {device}"))
            .is_refused_with("means both a shipped device and");
    }
    folder.spwsim("run t.cmd --device ./codec").passes().says("from codec/device.yaml; top p");
    folder.run("TB CHECK ON x", "--device shipped:codec").passes().says("top spw_codec");
}

#[test]
fn a_device_file_that_was_not_named_is_pointed_out() {
    tiny_core().run("TB CHECK ON x", "").passes().says("give --device device.yaml");
}

#[test]
fn a_misspelt_value_is_reported() {
    let script = format!("TB REF a; {RIGHT}; TB REF b; REQUIRE DEFINED(has_cache); {RIGHT}");
    let folder = project("values: {has_cahce: true, depth: 4}", &script);
    (regress(&folder, "").passes())
        .says("device.yaml:7:10: warning: no script of this device reads the value `has_cahce`; did you mean `has_cache`?")
        .says("reads the value `depth`\n");
    regress(&folder, "--strict").is_refused_with("did you mean `has_cache`?");
    let quiet = regress(&project("values: {Has_Cache: true}", &script), "--strict").passes();
    assert!(!quiet.stderr.contains("warning"), "{}", quiet.stderr);
}

#[test]
fn a_failure_that_does_not_repeat_gives_no_verdict() {
    let folder = project("", &format!("TB WAIT 20 ns; {RIGHT}"));
    let core = r#"module p(input clk, output logic y);
        integer file;
        initial begin
          file = $fopen("seen", "r");
          y = file == 0;
          file = $fopen("seen", "w");
        end
      endmodule"#;
    folder.write("p.sv", core);
    for flags in ["", "--waves --no-rerun", "--shard 1/1 --out part"] {
        _ = std::fs::remove_file(folder.path("seen"));
        regress(&folder, flags).is_refused_with("it passed on its rerun").says("NO VERDICT");
    }
    folder.spwsim("merge part --out whole").is_refused_with("NO VERDICT");
    let stored = spwsim_report::Results::read(&folder.path("whole")).unwrap();
    assert_eq!(stored.verdict, Some(Verdict::Unreliable));
}

#[test]
fn failures_with_one_first_cause_read_as_one_finding() {
    let cases: String = (1..=9).map(|number| format!("TB REF c{number}; CALL start; ")).collect();
    let script =
        format!("INDEPENDENT_CASES; PROC start; {WRONG}; END; {cases}TB REF other; {WRONG}");
    let finished = regress(&project("", &script), "--no-rerun")
        .fails_with("9 failures have this first cause, in c1 c2 c3 c4 c5 c6 and 3 more")
        .says("10 failures have 2 first causes");
    assert_eq!(finished.stdout.matches(" in configuration 1").count(), 2);
}

#[test]
fn a_known_deviation_stands_out_and_fails_nothing() {
    let script = format!("INDEPENDENT_CASES; TB REF a; {RIGHT}; TB REF b; TB CLAUSE 7.4; {WRONG}");
    all_exit("deviations: {B: waiver 12}", &script, true, 0);
    let folder = project("deviations: {b: waiver <12>, a: old}", &script);
    (regress(&folder, "").passes())
        .says("KNOWN DEVIATIONS:\n  b: it fails, as a known deviation: waiver <12> (UUT_PORT")
        .says("a: it passes now, so take it out of `deviations`")
        .says("PASSED: 1 passed, 0 failed, 1 skipped");
    assert!(folder.read("spwsim-out/report.html").contains("known deviation: waiver &lt;12&gt;"));
    regress(&project("deviations: {a: another case}", &script), "").exits(1);
    regress(&project("deviations: {b: }", &script), "").is_refused_with("needs a reason");
}
