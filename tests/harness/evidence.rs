//! What a run leaves in `--out` is whole, and is of that run alone.

use crate::common::{Finished, Folder, tiny_core};

fn regress(folder: &Folder, flags: &str) -> Finished {
    folder.spwsim(&format!("regress --device device.yaml -j1 {flags}"))
}

/// Two configurations of a core that includes a header and opens two memory images, one of them
/// by a name that it works out as it runs.
fn core_with_other_files() -> Folder {
    let folder = tiny_core();
    let core = r#"`include "inc/k.svh"
      module p #(parameter N = 0) (input clk, output [7:0] y);
        logic [7:0] fixed[1], computed[1];
        int which;
        initial begin
          $readmemh("fixed.hex", fixed);
          if (!$value$plusargs("which=%d", which)) which = 7;
          $readmemh($sformatf("image%0d.hex", which), computed);
        end
        assign y = `K + fixed[0] + computed[0] + 8'(N);
      endmodule"#;
    let configurations = "configurations: [{parameters: {N: 1}}, {parameters: {N: 2}}]\n";
    (folder.write("p.sv", core).write("inc/k.svh", "`define K 8'd1\n"))
        .write("fixed.hex", "01\n")
        .write("image7.hex", "01\n")
        .write("t.cmd", "TB CHECK ON x\n")
        .write("device.yaml", folder.read("device.yaml") + "scripts: [t.cmd]\n" + configurations);
    folder
}

#[test]
fn every_file_that_was_read_is_on_record() {
    let folder = core_with_other_files();
    folder.write("unread.svh", "");
    for command in ["regress", "run t.cmd"] {
        folder.spwsim(&format!("{command} --device device.yaml --out out")).passes();
        let results = folder.json("out/results.json");
        let files: Vec<_> = results["sources"].as_object().unwrap().keys().collect();
        assert_eq!(files, ["device.yaml", "fixed.hex", "image7.hex", "inc/k.svh", "p.sv", "t.cmd"]);
    }
}

#[test]
fn shards_that_read_different_files_do_not_merge() {
    let folder = core_with_other_files();
    regress(&folder, "--shard 1/2 --out a").exits(0);
    for (file, other) in
        [("inc/k.svh", "`define K 8'd2\n"), ("fixed.hex", "02\n"), ("image7.hex", "02\n")]
    {
        let before = folder.read(file);
        regress(folder.write(file, other), "--shard 2/2 --out b").exits(0);
        folder.spwsim("merge a b --out all").exits(2);
        folder.write(file, before);
    }
    regress(&folder, "--shard 2/2 --out b --strict").exits(0);
    folder.spwsim("merge a b --out all").is_refused_with("not shards of one regression");
    regress(&folder, "--shard 2/2 --out b").exits(0);
    folder.spwsim("merge a b --out all").passes().says("top p");
}

#[test]
fn junit_names_differ_and_its_attributes_are_those_of_the_schema() {
    let folder = tiny_core();
    let check = "TB CHECK ON x\n";
    let named = format!("TB REF same\n{check}TB REF last\nREQUIRE 0\n");
    folder.write("t/rx/basic.cmd", check).write("t/tx/basic.cmd", check);
    folder.write("t/one.cmd", &named).write("t/two.cmd", format!("TB REF same\n{check}"));
    let scripts =
        ["rx/basic", "tx/basic", "one", "two", "two"].map(|it| format!("--script t/{it}.cmd"));
    regress(&folder, &scripts.join(" ")).passes();
    let xml = folder.read("spwsim-out/junit.xml");
    let names = xml.split("<testcase name=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    let names: Vec<_> = names.collect();
    assert_eq!(names, ["rx/basic", "tx/basic", "one/same", "last", "two/same", "two/same (2)"]);
    assert!(xml.contains(r#"tests="6" skipped="1" errors="0" failures="0""#), "{xml}");
    assert!(!xml.contains("disabled=") && !xml.contains("assertions="), "{xml}");
}

#[test]
fn each_case_has_waves_of_its_own_and_none_stay_from_an_earlier_run() {
    let folder = tiny_core();
    let case = |id| format!("TB REF {id}\nTB WAIT 10 ns\nTB CHECK OFF x\n");
    folder.write(
        "t.cmd",
        "INDEPENDENT_CASES\n".to_owned() + &["a/b", "a_b", "A_b"].map(case).concat(),
    );
    let waves = |pattern: &str| {
        let files = glob::glob(folder.path(pattern).to_str().unwrap()).unwrap().flatten();
        files.map(|file| file.file_name().unwrap().display().to_string()).collect::<Vec<_>>()
    };
    for flags in ["", "--waves"] {
        regress(&folder, &format!("--script t.cmd {flags}")).fails_with("a_b-2.fst");
        assert_eq!(waves("spwsim-out/waves/*/*.fst"), ["A_b-3.fst", "a_b-2.fst", "a_b.fst"]);
    }
    folder.spwsim("run t.cmd --device device.yaml --waves w.fst").exits(1);
    assert_eq!(waves("w.*.fst").len(), 3);

    folder.write("spwsim-out/waves/notes.txt", "mine");
    folder.spwsim("regress --device missing.yaml").exits(2);
    assert_eq!(waves("spwsim-out/**/*"), ["waves", "notes.txt"]);
}

#[test]
fn doctor_looks_for_the_tools_that_builds_use() {
    let mut doctor = Folder::new().command("doctor");
    let finished =
        Finished::from(doctor.current_dir("/").env("GHDL", "/nonexistent").output().unwrap());
    finished.exits(0).says("ghdl       not found").says("/nonexistent");
}

#[test]
fn a_network_lists_its_values() {
    let folder = Folder::new();
    let network =
        "kind: network\nvalues: {depth: 1024}\nnodes: {a: partner, b: codec}\ncables: [[a, b]]\n";
    folder
        .write("net.yaml", network)
        .spwsim("list values --device net.yaml")
        .exits(0)
        .says("DEPTH = 1024");
}

#[test]
fn a_file_that_a_script_loads_is_on_record() {
    let folder = Folder::new();
    folder.write("image.bin", [1, 2]);
    let script = "TB_MEMORY LOAD_FILE 0 image.bin\nTB_MEMORY CHECK 0 01 02";
    folder.run(script, "--device rmap-target --out out").passes();
    assert!(folder.json("out/results.json")["sources"]["image.bin"].is_string());
}

#[test]
fn each_requirement_is_accounted_for() {
    let folder = Folder::new();
    let script = "INDEPENDENT_CASES
        TB REF good\nTB CLAUSE rev1:5.4.2.a (rev1:5.4.2.d)\nTB CHECK ON x
        TB REF bad\nTB CLAUSE rev1:5.4.2.b\nTB CHECK OFF x
        TB REF also\nTB CLAUSE rev1:5.4.2.b\nTB CHECK ON x
        TB REF idle\nTB CLAUSE rev1:5.4.2.c\nREQUIRE DEFINED(SPARE)\nTB CHECK ON x";
    folder.run(script, "--out out").exits(1);
    let table = folder.read("out/requirements.csv");
    let row =
        |clause: &str| table.lines().find(|row| row.contains(&format!(",{clause},"))).unwrap();
    for (clause, end) in [
        ("rev1:5.4.2.a", ",passed,good,"),
        ("rev1:5.4.2.b", ",failed,bad,"),
        ("rev1:5.4.2.c", "To run: add SPARE to the device file"),
        ("rev1:5.4.2.d", ",passed,good,only indirectly"),
    ] {
        assert!(row(clause).ends_with(end), "{}", row(clause));
    }
    assert!(row("rev1:5.4.2.c").contains(",not run,idle,"));
    assert!(row("rev1:5.4.2.e").contains(",not for simulation,"));
    assert!(row("7.4").contains(",not run,,") && row("7.4").contains("cmd-scripts/codec"));
    assert!(folder.read("out/report.html").contains("<td>rev1:5.4.2.e<td>"));
}
