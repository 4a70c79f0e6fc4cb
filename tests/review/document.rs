//! `report.html` gathers the results in a folder, if they are of the same sources.

use crate::common::{Folder, checkout};
use crate::counter;

/// What the table at the top says of one part.
fn overview(folder: &Folder, label: &str) -> String {
    let page = folder.read("spwsim-out/report.html");
    let table =
        page.split("<table class=\"overview\">").nth(1).unwrap().split("</table>").next().unwrap();
    table.split("<tr>").find(|row| row.contains(label)).unwrap().into()
}

#[test]
fn each_command_adds_its_part_and_the_rest_is_said_not_to_have_run() {
    let folder = counter();
    folder.spwsim("crossings --device .").passes();
    assert!(overview(&folder, "Clock crossings").contains(">passed<"));
    for part in ["Suite on the sources", "Coverage", "Mutants", "Upsets", "Suite on the netlist"] {
        assert!(overview(&folder, part).contains(">not run<"), "{part}");
    }
    folder.spwsim("regress --device .").passes();
    folder.spwsim("mutate --device . --count 2 --proof-time 0").exits(0);
    assert!(overview(&folder, "Suite on the sources").contains("1 passed"));
    assert!(overview(&folder, "Mutants").contains("killed"));
    assert!(overview(&folder, "Clock crossings").contains(">passed<"));
    let page = folder.read("spwsim-out/report.html");
    for words in [
        "cross-sections",
        "configuration memory",
        "timing closure",
        "Yosys",
        "Verilator",
        "counter.v",
    ] {
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn results_of_other_sources_are_refused_from_whatever_folder_the_command_ran_in() {
    let folder = counter();
    folder.spwsim("regress --device .").passes();
    folder.write("elsewhere/.keep", "");
    let from_elsewhere = || -> crate::common::Finished {
        let mut command = folder.command("crossings --device .. --out ../spwsim-out");
        command.current_dir(folder.path("elsewhere")).output().unwrap().into()
    };
    assert!(!from_elsewhere().passes().stderr.contains("refuses"));
    assert!(overview(&folder, "Suite on the sources").contains(">passed<"));

    folder.edit("counter.v", "n + STEP", "n - STEP");
    from_elsewhere().passes().says("refuses to join ../spwsim-out/results.json");
    let row = overview(&folder, "Suite on the sources");
    assert!(row.contains(">refused<") && row.contains("counter.v differs"), "{row}");
    assert!(!folder.read("spwsim-out/report.html").contains("COUNTS"));

    folder.edit("counter.v", "n - STEP", "n + STEP");
    folder.spwsim("regress --device .").passes().says("refuses to join spwsim-out/crossings.json");
    assert!(overview(&folder, "Clock crossings").contains(">refused<"));
}

#[test]
fn a_damaged_part_is_named_and_the_first_releases_results_still_open() {
    let folder = counter();
    folder.write("spwsim-out/upsets.json", "{\"format\": 1, \"outc");
    folder.spwsim("crossings --device .").passes().says("upsets.json, since it cannot be read");

    let stored = std::fs::read(checkout("tests/data/results-format-1.json")).unwrap();
    let folder = Folder::new();
    folder.write("spwsim-out/results.json", stored);
    spwsim_report::refresh_page(&folder.path("spwsim-out")).unwrap();
    assert!(overview(&folder, "Suite on the sources").contains(" passed"));
    assert!(overview(&folder, "Clock crossings").contains(">not run<"));
}
