//! `spwsim decode` judges both directions together, and writes a script that replays one.

use crate::LINK_UP;
use crate::common::{Finished, Folder};

const WIRES: [&str; 4] = ["DIN", "SIN", "DOUT", "SOUT"];

/// Simulates a script, whatever its verdict, and leaves its waves in `a.vcd`.
fn simulate(script: &str) -> Folder {
    let folder = Folder::new();
    let run = folder.run(&script.replace("; ", "\n"), "--waves a.vcd");
    assert_ne!(run.code, Some(2), "{}", run.stderr);
    folder
}

/// The four wires of `a.vcd` as an analyser would sample them, from that time and with that period, in ns.
fn sample(folder: &Folder, from: f64, period: f64, flags: &str) -> Finished {
    let waves = folder.read("a.vcd");
    let code = |name: &str| {
        let declares = |words: &Vec<&str>| words.first() == Some(&"$var") && words[4] == name;
        waves.lines().map(|line| Vec::from_iter(line.split_whitespace())).find(declares).unwrap()[3]
    };
    let (codes, mut levels, mut next) = (WIRES.map(code), ["0"; 4], from);
    let mut table = format!("time_ns,{}\n", WIRES.join(","));
    for line in waves.lines().skip_while(|line| !line.contains("$enddefinitions")) {
        while line.strip_prefix('#').is_some_and(|time| next < time.parse::<f64>().unwrap() / 1e3) {
            table += &format!("{:.2},{}\n", next - from, levels.join(","));
            next += period;
        }
        if let Some(wire) = codes
            .iter()
            .position(|code| line.get(1..) == Some(code) && line.starts_with(['0', '1']))
        {
            levels[wire] = &line[..1];
        }
    }
    folder.write("a.csv", table).spwsim(&format!("decode a.csv --strict {flags}"))
}

const TRAFFIC: &str = "TB_SPWR_DATA_CTRL TRANSMIT_PACKET 1 ms 01 150; UUT_DATA_CHECK RECEIVE_PACKET 1 ms 01 150
    UUT_CTRL TXRATE 9; UUT_DATA_CTRL TRANSMIT_PACKET 1 ms 01 100; TB_SPWR_DATA_CHECK RECEIVE_PACKET 1 ms 01 100; TB SYNC";

#[test]
fn a_good_link_breaks_no_rule_wherever_and_however_coarsely_it_is_captured() {
    let restart = "TB_SPWR_CTRL LINKRESET 1 us; TB WAIT 40 us";
    let folder = simulate(&format!("UUT_CTRL TXRATE 9; {LINK_UP}{TRAFFIC}; {restart}; {TRAFFIC}"));
    for edition in ["2008", "rev1"] {
        folder
            .spwsim(&format!("decode a.vcd --strict --edition {edition}"))
            .exits(0)
            .says("0 broken rules");
    }
    for (from, period) in [
        (0.0, 41.67),
        (0.0, 30.0),
        (18_900.0, 41.67),
        (19_900.0, 41.67),
        (20_600.0, 41.67),
        (60_000.0, 41.67),
    ] {
        sample(&folder, from, period, "").exits(0).says("0 broken rules");
    }
}

#[test]
fn each_side_is_held_to_the_monitors_rules() {
    let manual = "UUT_CTRL LINK_START ON; TB WAIT 21 us; TB_SPWR_CTRL MANUAL NULLS";
    for (script, complaint) in [
        (format!("{LINK_UP}TB WAIT 5 us; TB_SPWR_CTRL INJECT FCT FCT; TB WAIT 5 us"), "8.3: sent FCT with more than 48"),
        (format!("TB_SPWR_CTRL LINKCLOCK INIT 125 ns; {LINK_UP}"), "6.6.5: has a start rate of 8.00 Mb/s"),
        ("TB WAIT 5 us; TB_SPWR_CTRL MANUAL NULLS; TB WAIT 2 us; TB_SPWR_CTRL INJECT FCT; TB WAIT 3 us".into(), "8.5: sent FCT before any NULL"),
        (format!("{LINK_UP}TB_SPWR_CTRL IGNORE_CREDIT ON; TB_SPWR_DATA_CTRL TRANSMIT_DATA 1 ms 01 60; TB WAIT 70 us"), "without credit"),
    ] {
        let folder = simulate(&format!("UUT_CTRL TXRATE 9; {script}"));
        folder.spwsim("decode a.vcd").exits(0).says("DIN    breaks clause").says(complaint);
        sample(&folder, 0.0, 10.0, "").exits(1).says("DIN    breaks clause");
    }
    let folder = simulate(&format!("{manual}; TB WAIT 4 us; TB_SPWR_CTRL INJECT 01; TB WAIT 3 us"));
    folder
        .spwsim("decode a.vcd --strict --edition rev1")
        .fails_with("rev1:5.5.7: sent 01 before Run");
    assert!(!folder.spwsim("decode a.vcd --edition 2008").stdout.contains("before Run"));
}

#[test]
fn credit_is_bounded_in_a_capture_that_shows_no_start() {
    let one_way =
        "TB_SPWR_DATA_CTRL TRANSMIT_PACKET 1 ms 01 150; UUT_DATA_CHECK RECEIVE_PACKET 1 ms 01 150";
    let folder = simulate(&format!("UUT_CTRL TXRATE 9; {LINK_UP}{one_way}"));
    sample(&folder, 30_000.0, 25.0, "").exits(0).says("shows no start of `DIN`");
    // With one side's traffic in both directions, there is data and no FCT.
    let echo = |row: &str| {
        let cells: Vec<_> = row.split(',').collect();
        format!("{0},{1},{2},{1},{2}\n", cells[0], cells[1], cells[2])
    };
    let rows: String = folder.read("a.csv").lines().skip(1).map(echo).collect();
    folder.write("b.csv", format!("time_ns,din,sin,dout,sout\n{rows}"));
    folder
        .spwsim("decode b.csv --strict")
        .fails_with("more N-Chars than it can have had credit for");
    folder.write("b.csv", format!("time_ns,din0,sin0,din1,sin1\n{rows}"));
    folder.spwsim("decode b.csv --strict").exits(0).says("do not look like one link");
}

#[test]
fn interrupts_are_named_by_the_edition() {
    let folder = simulate(&format!(
        "{LINK_UP}TB_SPWR_TICK_CTRL INTERRUPT 5; TB_SPWR_TICK_CTRL ACKNOWLEDGE 5; TB_SPWR_TICK_CTRL TIMECODEIN 45; TB WAIT 9 us"
    ));
    folder
        .spwsim("decode a.vcd")
        .says("time-code 85, or in Rev.1 interrupt 5")
        .says("time-code 45\n");
    folder.spwsim("decode a.vcd --edition 2008").says("time-code 85\n");
    let decoded = folder.spwsim("decode a.vcd --edition rev1");
    decoded
        .says("DIN    interrupt 5")
        .says("DIN    acknowledgement of interrupt 5")
        .says("45, of a reserved type");
}

/// What the partner sends, with each time in ns after its first FCT.
fn timetable(folder: &Folder, waves: &str) -> Vec<(f64, String)> {
    folder.spwsim(&format!("decode {waves} --data DIN --strobe SIN --out a.json")).exits(0);
    let (json, mut origin, mut table) = (folder.json("a.json"), None, Vec::new());
    for event in json["events"].as_array().unwrap() {
        let (time, kind) =
            (event["start_ps"].as_f64().unwrap() / 1e3, event["kind"].as_str().unwrap());
        match kind {
            "start" => origin = None,
            "character" if event["character"] == "FCT" => origin = origin.or(Some(time)),
            "packet" | "time-code" => table.push((
                time - origin.unwrap(),
                format!("{} {} {}", event["bytes"], event["end"], event["code"]),
            )),
            "error" if event["error"] != "disconnect" => {
                table.push((time - origin.unwrap(), event["error"].to_string()))
            }
            _ => {}
        }
    }
    table
}

#[test]
fn a_replay_sends_the_same_at_the_same_times() {
    let folder = simulate(&format!(
        "{LINK_UP}TB_SPWR_CTRL LINKCLOCK FAST 20 ns; TB WAIT 7 us; TB_SPWR_DATA_CTRL SEND 1 ms 01 02; TB WAIT 9 us
        TB_SPWR_DATA_CTRL SEND 1 ms 03 EEP; UUT_DATA_CTRL SEND 1 ms 0A 0B EOP; TB WAIT 20 us; TB_SPWR_TICK_CTRL TIMECODEIN 07; TB WAIT 11 us
        TB_SPWR_DATA_CTRL TRANSMIT_PACKET 1 ms 01 70; UUT_DATA_CHECK RECEIVE 1 ms; UUT_DATA_CHECK RECEIVE 1 ms; TB SYNC
        TB_SPWR_DATA_CTRL SEND 1 ms 04 05; TB WAIT 5 us; TB_SPWR_CTRL INJECT BAD NULL NULL; TB WAIT 1 us
        TB_SPWR_CTRL LINKRESET 1 us; TB WAIT 60 us; TB_SPWR_DATA_CTRL SEND 1 ms 06 EOP; TB WAIT 5 us"
    ));
    folder.spwsim("decode a.vcd --out replay.cmd").exits(0);
    folder.spwsim("run replay.cmd --waves b.vcd").passes();
    let (captured, replayed) = (timetable(&folder, "a.vcd"), timetable(&folder, "b.vcd"));
    assert_eq!((captured.len(), replayed.len()), (6, 6), "{captured:?}\n{replayed:?}");
    for (one, other) in captured.iter().zip(&replayed) {
        assert!(one.1 == other.1 && (one.0 - other.0).abs() < 1500.0, "{captured:?}\n{replayed:?}");
    }
    folder.spwsim("decode a.vcd --replay nobody").is_refused_with("--replay DIN or DOUT");
}

#[test]
fn a_replay_fails_on_a_device_that_answers_otherwise() {
    let (folder, device) = (Folder::new(), "--device rmap-target");
    let script = "TB_SPWR_CTRL LINKSTART ON\nTB_SPWR_STATUS STATE VAL_BECOMES 50 us 0 Run\nTB_RMAP WRITE 1 ms 100 11 22 33 44\nTB_RMAP READ 1 ms 100 4\nTB SYNC\nTB WAIT 3 us";
    folder.run(script, &format!("{device} --waves a.vcd")).passes();
    folder.spwsim("decode a.vcd --out replay.cmd").exits(0);
    folder.spwsim(&format!("run replay.cmd {device}")).passes();
    let replay = folder.read("replay.cmd");
    let (before, after) = replay.rsplit_once("11 22 33 44").unwrap();
    folder.run(&format!("{before}11 22 33 45{after}"), device).fails_with("expected 45, got 44");
}
