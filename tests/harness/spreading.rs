//! Shards, their merge, and the exported tree.

use std::collections::BTreeSet;
use std::process::Command;

use spwsim_report::Results;

use crate::LINK_UP;
use crate::common::{Finished, Folder, checkout};

/// A folder whose matrix has a configuration for each value of `CFG_PIPELINE`. The third fails.
fn with_matrix(pipelines: &[u8]) -> Folder {
    let folder = Folder::new();
    let setup =
        checkout("cmd-scripts/setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd");
    let entry = |pipeline| {
        format!("- {{parameters: {{CFG_PIPELINE: {pipeline}}}, setup: '{}'}}\n", setup.display())
    };
    folder
        .write("matrix.yaml", pipelines.iter().map(entry).collect::<String>())
        .write("a.cmd", format!("{LINK_UP}TB CHECK (CONFIG != 3)"));
    folder
}

#[track_caller]
fn assert_same_reports(folder: &Folder, one: &str, other: &str) {
    let reports = "results.json junit.xml traceability.csv lcov.info cobertura.xml cov_summary.txt report.html";
    for file in reports.split(' ').chain(["config03.log"]) {
        let [one, other] = [one, other].map(|out| folder.read(&format!("{out}/{file}")));
        assert!(one == other, "{file}");
    }
}

/// Four configurations over two models, of five cases each. One case fails in the third.
fn sharded(count: u32, flags: &str) -> (Folder, String) {
    let folder = with_matrix(&[0, 1, 1, 0]);
    let case = |number| format!("TB REF B.{number}\nREPEAT {number}00\nTB CHECK ON\nEND\n");
    folder.write("b.cmd", format!("INDEPENDENT_CASES\n{}", String::from_iter((1..5).map(case))));
    let regress =
        format!("regress --matrix matrix.yaml --script a.cmd --script b.cmd --no-rerun {flags}");
    let run =
        |shard| folder.spwsim(&format!("{regress} --shard {shard}/{count} --out {shard}")).code;
    assert_eq!((1..=count).map(run).sum::<Option<i32>>(), Some(1));
    (folder, regress)
}

/// The configuration of each of a shard's cases.
fn configurations(folder: &Folder, shard: u32) -> Vec<u64> {
    let results = folder.json(&format!("{shard}/results.json"));
    let cases = results["cases"].as_array().unwrap();
    cases.iter().map(|case| case["config"].as_u64().unwrap()).collect()
}

#[test]
fn merged_shards_are_one_run() {
    let (folder, regress) = sharded(2, "--cover");
    assert_eq!(configurations(&folder, 1), [[1; 5], [4; 5]].concat());
    folder.spwsim(&format!("{regress} --out whole")).fails_with("19 passed, 1 failed");
    folder.spwsim("merge 2 1 --out merged").fails_with("19 passed, 1 failed");
    assert_same_reports(&folder, "merged", "whole");
}

#[test]
fn more_shards_than_models_split_them_by_case() {
    let (folder, regress) = sharded(3, "--cover");
    let [one, two, three] = [1, 2, 3].map(|shard| configurations(&folder, shard));
    assert_eq!(
        [one, two, three].map(BTreeSet::from_iter),
        [[1, 4].into(), [1, 2, 3, 4].into(), [2, 3].into()]
    );
    folder.spwsim(&format!("{regress} --out whole")).fails_with("19 passed, 1 failed");
    folder.spwsim("merge 3 1 2 --out merged").fails_with("19 passed, 1 failed");
    assert_same_reports(&folder, "merged", "whole");

    let read = |shard: &str| (shard.into(), Results::read(&folder.path(shard)).unwrap());
    let in_memory = Results::merge(["2", "3", "1"].map(read).into()).unwrap();
    assert_eq!(in_memory.cases, read("whole").1.cases);
}

/// One job takes these configurations in three batches, and three jobs in one.
#[test]
fn batches_are_one_run() {
    let folder = with_matrix(&[0, 0, 0, 0, 1, 0, 1, 1, 0]);
    for jobs in [1, 3] {
        let regress = "regress --matrix matrix.yaml --script a.cmd --no-rerun --cover";
        folder
            .spwsim(&format!("{regress} -j {jobs} --out {jobs}"))
            .fails_with("8 passed, 1 failed");
    }
    assert_same_reports(&folder, "1", "3");
}

#[test]
fn a_wrong_set_of_shards_is_never_a_smaller_pass() {
    let (folder, regress) = sharded(3, "");
    let merge = |folders: &str, complaint: &str| {
        folder.write("merged/results.json", "an old pass");
        folder.spwsim(&format!("merge {folders} --out merged")).is_refused_with(complaint);
        assert!(!folder.path("merged/results.json").exists());
    };
    merge("1 3", "shard 2/3 is missing");
    merge("1 1 2 3", "are both shard 1/3");
    merge("1 2 absent", "did not finish");
    let whole = folder.read("2/results.json");
    folder.write("cut/results.json", &whole[..whole.len() / 2]);
    merge("1 cut 3", "cut off");
    let mut thinned = folder.json("2/results.json");
    thinned["cases"].as_array_mut().unwrap().pop();
    folder.write("thin/results.json", thinned.to_string());
    merge("1 thin 3", "holds ");
    // A unit that no shard has run, though each is whole by its own count.
    let mut shifted = folder.json("2/results.json");
    shifted["configurations"][0]["part"]["held"][0][0] = 9.into();
    folder.write("shifted/results.json", shifted.to_string());
    merge("1 shifted 3", "each case of configuration 1 exactly once");
    folder.spwsim(&format!("{regress} --shard 1/3 --seed 2 --out seed")).exits(0);
    merge("seed 2 3", "not shards of one regression");
    folder.write("a.cmd", LINK_UP).spwsim(&format!("{regress} --shard 2/3 --out edited")).exits(0);
    merge("1 edited 3", "not shards of one regression");
    folder.spwsim("regress --shard 0/3").is_refused_with("from 1 to N");
}

#[test]
fn results_of_format_1_open_and_a_later_format_is_refused() {
    let folder = Folder::new();
    let stored = std::fs::read_to_string(checkout("tests/data/results-format-1.json")).unwrap();
    folder
        .write("old/results.json", &stored)
        .spwsim("merge old --out new")
        .fails_with("1 passed, 1 failed, 1 skipped");
    assert_eq!(folder.json("new/results.json"), folder.json("old/results.json"));
    folder
        .edit("old/results.json", "\"format\": 1", "\"format\": 2")
        .spwsim("merge old --out new")
        .is_refused_with("needs a newer spwsim");
}

#[test]
fn an_export_runs_by_itself_and_overwrites_no_edit() {
    let folder = Folder::new();
    folder.spwsim("export ip").exits(0);
    folder.write("a.cmd", LINK_UP).spwsim("run a.cmd --device ip/rtl/codec/device.yaml").passes();
    let core = folder.read("ip/spwsim.core");
    assert!(core.contains("rtl/codec/spw_codec.sdc: {file_type: SDC}"));
    let targets = Vec::from_iter(core.lines().filter(|line| line.contains("{filesets: [")));
    assert!(targets.len() > 3 && targets.iter().all(|line| line.contains("default_tool: ")));
    assert!(!core.contains(".vlt: {file_type: systemVerilogSource}"));
    let vhdl = core.lines().filter_map(|line| line.strip_suffix(": {file_type: vhdlSource}"));
    let mut analyse = Command::new("ghdl");
    analyse.arg("-a").args(vhdl.map(|line| line.trim_start_matches([' ', '-'])));
    Finished::from(analyse.current_dir(folder.path("ip")).output().unwrap()).exits(0);
    Finished::from(Command::new(folder.path("ip/ci/templates/slurm.sh")).output().unwrap())
        .is_refused_with("usage");
    folder.spwsim("export ip").exits(0);
    folder
        .write("ip/rtl/common/spw_ram.sv", "mine")
        .spwsim("export ip")
        .is_refused_with("spw_ram.sv");
    assert_eq!(folder.read("ip/rtl/common/spw_ram.sv"), "mine");
}

#[test]
fn results_record_every_file_that_they_rest_on() {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts", "examples/network"]).write("a.cmd", "TB CHECK ON");
    for (device, files) in [
        ("codec", ["cmd-scripts/codec.yaml", "rtl/common/spw_ram.sv"]),
        ("dma-ring", ["rtl/host/ring.yaml", "rtl/host/spw_ring.yaml"]),
        ("examples/network/network.yaml", ["rtl/rmap/device.yaml", "rtl/router/spw_router.sv"]),
    ] {
        folder.spwsim(&format!("run a.cmd --device {device} --out out")).passes();
        let sources = &folder.json("out/results.json")["sources"];
        for file in files {
            let hash = blake3::hash(folder.read(file).as_bytes()).to_string();
            assert!(sources[file] == hash, "{file}: {sources}");
        }
    }
}

#[test]
fn a_file_that_changes_during_a_run_leaves_no_verdict() {
    let folder = Folder::new();
    // The script overwrites the file that it includes.
    folder.write("a.cmd", "INCLUDE b.inc\nTB TRANSACTION_LOG b.inc\nTB CHECK ON");
    for command in ["regress --config 10 --script a.cmd", "run a.cmd"] {
        let ended = folder.write("b.inc", "TB WAIT 1 us").spwsim(&format!("{command} --out out"));
        ended.is_refused_with("b.inc has changed during the run");
        assert!(!folder.path("out/results.json").exists());
    }
}
