//! Shards, their merge, and the exported tree.

use std::process::Command;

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
    let reports = "results.json junit.xml traceability.csv lcov.info cov_summary.txt report.html";
    for file in reports.split(' ').chain(["config03.log"]) {
        let [one, other] = [one, other].map(|out| folder.read(&format!("{out}/{file}")));
        assert!(one == other, "{file}");
    }
}

/// Four configurations over two models, run in three shards.
fn sharded(flags: &str) -> (Folder, String) {
    let folder = with_matrix(&[0, 1, 1, 0]);
    let regress = format!("regress --matrix matrix.yaml --script a.cmd --no-rerun {flags}");
    for (shard, code) in [(1, 0), (2, 1), (3, 0)] {
        folder.spwsim(&format!("{regress} --shard {shard}/3 --out {shard}")).exits(code);
    }
    (folder, regress)
}

#[test]
fn merged_shards_are_one_run() {
    let (folder, regress) = sharded("--cover");
    let configurations = |shard: &str| -> Vec<_> {
        let results = folder.json(&format!("{shard}/results.json"));
        results["cases"]
            .as_array()
            .unwrap()
            .iter()
            .map(|case| case["config"].as_u64().unwrap())
            .collect()
    };
    assert_eq!(["1", "2", "3"].map(configurations), [vec![1, 4], vec![2, 3], vec![]]);
    folder.spwsim(&format!("{regress} --out whole")).fails_with("3 passed, 1 failed");
    folder.spwsim("merge 3 1 2 --out merged").fails_with("3 passed, 1 failed");
    assert_same_reports(&folder, "merged", "whole");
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
    let (folder, regress) = sharded("");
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
    merge("1 thin 3", "holds 1 of its 2 cases");
    folder.spwsim(&format!("{regress} --shard 3/3 --seed 2 --out seed")).exits(0);
    merge("1 2 seed", "not shards of one regression");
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
