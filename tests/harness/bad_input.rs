//! Bad input gives exit 2, the place and the cure.

use std::process::Stdio;

use crate::LINK_UP;
use crate::common::{Finished, Folder, run};

#[test]
fn a_script_is_checked_whole_before_it_runs() {
    let finished = run("TB ECHO started
        TB WAIT 5
        UUT_STATUS STAT_RUNING VAL_NOW_EQUALS 1
        UUT_STATUS STAT_RUNNING VAL_NOT_EQUALS 2
        UUT_DATA_CTRL TRANSMIT_BYTE FCT
        UUT_CTRL TXRATE 40
        TB_SPWR_CTRL[2] LINKSTART ON
        UUT_CTRL TXCLK ON
        UUT_PORT DOUT POKE 1
        TB WAIT 21 s")
    .is_refused_with("test.cmd:2:17: error: expected a time with a unit")
    .says("did you mean `STAT_RUNNING`?")
    .says("test.cmd:4:48: error: expected a value up to 1")
    .says("test.cmd:5:37: error: expected data, EOP or EEP, found FCT")
    .says("test.cmd:6:25: error: expected a value up to 3F")
    .says("test.cmd:7:9: error: the device has no port [2]")
    .says("test.cmd:8:24: error: expected a period")
    .says("DOUT is not an input")
    .says("raise it with --time-limit");
    assert_eq!(finished.stdout, "");
}

#[test]
fn check_simulates_nothing() {
    let folder = Folder::new();
    folder.write("long.cmd", "TB WAIT 19 s\nTB HALT").spwsim("check long.cmd").exits(0);
    folder.write("wrong.cmd", "TB WIAT 1 us").spwsim("check wrong.cmd").is_refused_with("`WAIT`");
}

#[test]
fn files_as_people_save_them_run_alike() {
    let folder = Folder::new();
    let text = format!("{LINK_UP}TB WAIT 1 µs\nTB CHECK ON");
    let clean = folder.run(&text, "").passes();
    let windows = text.replace('\n', "\r\n").replace(' ', "\u{A0}").to_lowercase();
    let utf16: Vec<u8> =
        format!("\u{FEFF}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = windows.chars().map(|c| c as u8).collect();
    for bytes in [utf16, latin1] {
        assert_eq!(folder.write("test.cmd", bytes).spwsim("run test.cmd"), clean);
    }
}

#[test]
fn wrong_flags_and_files() {
    let folder = Folder::new();
    folder.write("a.cmd", "TB CHECK ON").write("huge.cmd", vec![b' '; (16 << 20) + 1]);
    folder.write("matrix.yaml", "configurations:\n  - parameters: {CFG_BITCLK: TXCLK_ENN}");
    for (arguments, complaint) in [
        ("run missing.cmd", "missing.cmd: error: cannot read"),
        ("run huge.cmd", "over the limit of 16 MiB"),
        ("run /dev/zero", "not a regular file"),
        ("run a.cmd --config 85", "its configurations are 1 to 84"),
        ("run a.cmd --device codek", "did you mean `codec`?"),
        ("run a.cmd --waves a.wlf", ".vcd or .fst"),
        ("run a.cmd --waves no/such/folder.vcd", "cannot write waves"),
        ("run a.cmd --case b", "no case is named `b`"),
        ("run a.cmd --time-limit 5", "with a unit"),
        ("run a.cmd --out a.cmd", "a.cmd: error: cannot create"),
        ("regress --config-range 9-3", "the lower number first"),
        ("regress --config-range 80-90", "no configuration 90"),
        ("regress --jobs 0", "--jobs"),
        ("regress --matrix matrix.yaml", "matrix.yaml:2:"),
    ] {
        folder.spwsim(arguments).is_refused_with(complaint);
    }
}

#[test]
fn a_missing_tool_is_named_with_its_cure() {
    let folder = Folder::new();
    folder.write("a.cmd", "TB CHECK ON");
    let without_tools = |arguments| -> Finished {
        let mut command = folder.command(arguments);
        command.env("PATH", "/nonexistent").env("SPWSIM_CACHE", folder.path("cache"));
        command.output().unwrap().into()
    };
    without_tools("run a.cmd --config 1").is_refused_with("verilator").says("install");
    without_tools("doctor").is_refused_with("MISSING");
    // The default model is linked in.
    without_tools("run a.cmd").passes();
    folder.spwsim("doctor").exits(0).says("build and load");
}

#[test]
fn a_closed_pipe_changes_no_verdict_and_a_full_disk_is_an_error() {
    let folder = Folder::new();
    folder.write("a.cmd", "TB HALT");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let to = |output: Stdio| {
        Finished::from(folder.command("run a.cmd").stdout(output).output().unwrap())
    };
    assert_eq!(to(writer.into()).exits(1).stderr, "");
    to(std::fs::File::create("/dev/full").unwrap().into())
        .is_refused_with("cannot write the output");
}
