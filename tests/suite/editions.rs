//! A core passes under its own edition and without the key, and fails under the other.

use std::collections::BTreeSet;

use crate::plain_core;

/// The cases that fail, and whether any case finds a departure from 2008 and from Rev.1.
fn judged(is_rev1: bool, key: &str) -> (BTreeSet<String>, [bool; 2]) {
    let folder = plain_core();
    let parameters = format!("{key}\nparameters: {{CFG_REV1: {}, ", u8::from(is_rev1));
    folder.edit("plain.yaml", "parameters: {CFG_BITCLK: 5}", &(parameters + "CFG_BITCLK: 5}"));
    folder.spwsim(
        "regress --device plain.yaml --config 1 --case X.EDITION.* --case T.EXC.RDY.4.c --no-rerun -j1",
    );
    let results = folder.json("spwsim-out/results.json");
    let cases = results["cases"].as_array().unwrap();
    let failed = cases.iter().filter(|case| case["status"] != "passed");
    let departures = cases.iter().filter_map(|case| case["departures"].as_array()).flatten();
    let from_rev1: Vec<_> =
        departures.map(|one| one["clause"].as_str().unwrap().starts_with("rev1:")).collect();
    (
        failed.map(|case| case["id"].as_str().unwrap().into()).collect(),
        [false, true].map(|edition| from_rev1.contains(&edition)),
    )
}

fn is_told_apart(is_rev1: bool, own: &str, other: &str) {
    for key in ["", own] {
        assert_eq!(judged(is_rev1, key), (BTreeSet::new(), [is_rev1, !is_rev1]), "{key}");
    }
    let differing = ["T.EXC.RDY.4.c", "X.EDITION.DISABLE", "X.EDITION.FULL"];
    assert_eq!(judged(is_rev1, other).0, differing.map(String::from).into());
}

#[test]
fn a_core_of_2008_fits_that_alone() {
    is_told_apart(false, "edition: 2008", "edition: rev1");
}

#[test]
fn a_core_of_revision_1_fits_that_alone() {
    is_told_apart(true, "edition: rev1", "edition: 2008");
}
