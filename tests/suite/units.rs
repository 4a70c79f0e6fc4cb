//! `kind: unit`: the link tests pass sound designs, and catch through the wires what the wires show.

use crate::common::{Folder, run};
use crate::faults::{FAULTS, plant};

const REGRESS: &str = "regress --device tests/suite/unit/device.yaml --no-rerun -j1";

fn instrument() -> Folder {
    let folder = Folder::new();
    folder.copy(&["rtl/common", "rtl/codec", "tests/suite/unit"]);
    folder
}

#[test]
fn loops_sinks_and_sources_pass_and_are_found_out() {
    let folder = instrument();
    folder.spwsim(&format!("{REGRESS} --strict")).passes().says("the stock suite");
    let results = folder.json("spwsim-out/results.json");
    let cases = results["cases"].as_array().unwrap();
    let case = |config: u32, id: &str| {
        cases.iter().find(|case| case["config"] == config && case["id"] == id).unwrap()
    };
    let figure = |config, id| case(config, id)["measurements"][0]["value"].as_f64().unwrap();
    assert_eq!([1, 2].map(|config| figure(config, "L.START.MODE")), [1.0, 0.0]);
    assert!((figure(4, "L.CODE.MASTER") - 20_000.0).abs() < 200.0);
    assert_eq!(case(1, "L.CODE.VALID")["status"], "passed");
    assert_eq!(case(3, "L.CODE.VALID")["status"], "skipped");
    // Each case applies to one of them.
    for one in cases {
        assert!(cases.iter().any(|other| other["id"] == one["id"] && other["status"] == "passed"));
    }
}

#[test]
fn a_unit_that_is_not_as_its_file_says_fails() {
    let wrong = |old, new, arguments| {
        let folder = instrument();
        folder.edit("tests/suite/unit/device.yaml", old, new);
        folder.spwsim(&format!("{REGRESS} {arguments}"))
    };
    wrong("0x15", "0x01", "--config 1 --case L.PACKETS.LOOP").fails_with("got nothing");
    wrong("REPLY_HEADER: \"A7\"", "REPLY_HEADER: \"42\"", "--config 2 --case L.PACKETS.LOOP")
        .exits(1);
    wrong("0x02", "0x06", "--config 3 --case L.PACKETS.SINK").exits(1);
    wrong("0x02", "0x00", "--config 3 --case L.START.MODE").fails_with("the link starts");
    wrong("0x29", "0x21", "--config 4 --case L.PACKETS.SOURCE").fails_with("timed out");
    wrong("packets: sink, ", "", "").is_refused_with("a unit needs `packets`");
    wrong("packets: sink", "packets: drain", "").is_refused_with("sink");
}

#[test]
fn each_port_of_a_router_gets_the_link_tests() {
    Folder::new()
        .spwsim("regress --device router --config 1 --case T.SIG.8@*")
        .passes()
        .says("4 passed");
}

#[test]
fn a_link_test_cannot_name_a_case_that_is_not_there() {
    run("TB EACH_LINK a c*\nINDEPENDENT_CASES\nTB REF a\nTB CHECK ON")
        .is_refused_with("the script has no case `c*`");
}

/// Only a host that can hold the link in Ready, or offer a time-code at will, can show these.
const INVISIBLE: [&str; 2] = ["fct_in_ready_ignored", "time_code_behind_fct"];

#[test]
#[ignore = "builds a model for each fault; ci/campaigns/link-faults.sh runs it"]
fn the_faults_of_the_codec_suite_are_caught_in_a_loop() {
    for fault in FAULTS.iter().filter(|fault| !INVISIBLE.contains(&fault.name)) {
        let folder = instrument();
        plant(&folder, fault);
        let finished = folder.spwsim(&format!("{REGRESS} --config 1"));
        assert_eq!(finished.code, Some(1), "{}\n{}", fault.name, finished.stdout);
    }
}
