//! The bus components and the verification commands, on small devices and against outside tools.

#[path = "../common/mod.rs"]
mod common;

mod ahb_master;
mod elsewhere;
mod framework;
mod outside;
mod refusals;
mod spacewire;

use common::{Finished, Folder, checkout};

/// The arguments that choose the example devices.
fn examples() -> String {
    let path = checkout("tests/buses/examples.yaml");
    format!("--device {}", shlex::try_quote(path.to_str().unwrap()).unwrap())
}

fn run(script: &str) -> Finished {
    Folder::new().run(script, &examples())
}

/// Each case of these scripts that breaks a rule passes only if the right alert comes.
#[test]
fn every_case_of_the_example_scripts_passes() {
    every_case_passes("tests/buses/examples.yaml", 110);
}

#[test]
fn each_checker_names_each_rule() {
    every_case_passes("tests/buses/puppet/puppet.yaml", 55);
}

#[test]
fn streams_wishbone_and_memories_work_and_name_each_rule() {
    every_case_passes("tests/buses/loops/loops.yaml", 40);
}

fn every_case_passes(device: &str, least: usize) {
    let (folder, path) = (Folder::new(), checkout(device));
    let device = shlex::try_quote(path.to_str().unwrap()).unwrap();
    folder.spwsim(&format!("regress --device {device} --out out -j1")).exits(0);
    let results = folder.json("out/results.json");
    let cases = results["cases"].as_array().unwrap();
    let others: Vec<_> = cases.iter().filter(|case| case["status"] != "passed").collect();
    assert!(cases.len() > least && others.is_empty(), "{others:#?}");
}
