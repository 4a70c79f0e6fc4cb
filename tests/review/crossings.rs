//! `spwsim crossings`.

use serde_json::Value;

use crate::common::Folder;
use crate::{counter, with_data};

/// Each design of `twins.v`, the kind of its fault, and that of a safe crossing that its mended twin has.
const TWINS: [(&str, &str, Option<&str>); 24] = [
    ("direct", "unsynchronised", Some("synchroniser")),
    ("one_stage", "unsynchronised", Some("synchroniser")),
    ("first_stage_tapped", "unsynchronised", Some("synchroniser")),
    ("logic_in_front", "logic", Some("synchroniser")),
    ("voted", "logic", Some("synchroniser")),
    ("local_logic_in_front", "logic", Some("synchroniser")),
    ("binary_count", "bus", Some("gray")),
    ("gray_in_logic", "logic", Some("gray")),
    ("gray_that_skips", "bus", Some("gray")),
    ("gray_from_a_table", "bus", Some("gray")),
    ("gray_that_wraps", "bus", Some("gray")),
    ("bus_of_lone_bits", "bus", Some("gray")),
    ("data_not_held", "unsynchronised", Some("handshake")),
    ("four_phase", "unsynchronised", Some("handshake")),
    ("taken_on_a_level", "unsynchronised", Some("handshake")),
    ("unrelated_enable", "bus", Some("handshake")),
    ("ram_unannounced", "ram", Some("ram")),
    ("registers_as_ram", "unsynchronised", Some("ram")),
    ("reset_from_afar", "reset", Some("reset")),
    ("divided", "unsynchronised", None),
    ("gated", "unsynchronised", Some("synchroniser")),
    ("mixed_output", "unsynchronised", Some("synchroniser")),
    ("black_box", "unknown", None),
    ("recovered", "unsynchronised", Some("synchroniser")),
];

fn crossings(folder: &Folder) -> Vec<Value> {
    folder.json("spwsim-out/crossings.json")["crossings"].as_array().unwrap().clone()
}

/// The kinds of a design's crossings that have this status.
fn kinds(all: &[Value], design: &str, status: &str) -> Vec<String> {
    let is_inside = |it: &&Value| it["signal"].as_str().unwrap().starts_with(&format!("{design}."));
    let chosen = all.iter().filter(is_inside).filter(|it| it["status"] == status);
    chosen.map(|it| it["kind"].as_str().unwrap().into()).collect()
}

fn twins() -> Folder {
    with_data(&["twins.v", "twins.yaml"])
}

#[test]
fn each_fault_is_found() {
    let folder = twins();
    folder
        .spwsim("crossings --device twins.yaml --config 1")
        .fails_with("twins.v:16: error: direct.flag, from SYSCLK to TXCLK");
    let all = crossings(&folder);
    for (design, fault, _) in TWINS {
        let found = kinds(&all, design, "unsafe");
        assert!(!found.is_empty() && found.iter().all(|kind| kind == fault), "{design}: {found:?}");
    }
    let line = all.iter().find(|it| it["signal"] == "sin").unwrap();
    assert_eq!((&line["status"], &line["source_clock"]), (&"unsafe".into(), &"async".into()));
    assert!(folder.read("spwsim-out/report.html").contains(">FAILED</span></h1>"));
}

#[test]
fn each_mended_twin_passes() {
    let folder = twins();
    folder
        .spwsim("crossings --device twins.yaml --config 2")
        .passes()
        .says("also divided, by divided.half_a");
    let all = crossings(&folder);
    for (design, _, safe) in TWINS {
        let found = kinds(&all, design, "safe");
        assert!(
            safe.map_or(found.is_empty(), |kind| found.contains(&kind.into())),
            "{design}: {found:?}"
        );
    }
    let count = all.iter().find(|it| it["signal"] == "binary_count.sent").unwrap();
    let expected = serde_json::json!({
        "source_clock": "SYSCLK", "destination_clock": "TXCLK", "stages": 2, "bits": 8,
        "module": "sync2", "file": "twins.v", "line": 8,
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&count[key], value, "{key}"));
    assert!(all.iter().any(|it| it["kind"] == "recovered" && it["destination_clock"] == "DIN^SIN"));
}

#[test]
fn vhdl_is_shown_with_its_own_names_and_lines_in_every_configuration() {
    let folder = with_data(&["pair.vhd", "pair.yaml"]);
    folder
        .spwsim("crossings --device pair.yaml")
        .fails_with("pair.vhd:15: error: r.sent, from TXCLK to SYSCLK");
    let found: Vec<_> =
        crossings(&folder).into_iter().filter(|it| it["signal"] == "r.sent").collect();
    let shown = |it: &Value| {
        format!("{} {} {} {}", it["kind"], it["module"], it["into"], it["configurations"])
    };
    let expected =
        [r#""bus" "carrier" ["link.first"] [2]"#, r#""gray" "carrier" ["link.first"] [1]"#];
    assert_eq!(Vec::from_iter(found.iter().map(shown)), expected);
}

const SETTING: &str = "\
module counter #(parameter STEP = 1) (input clk, input rst_n, input other, input mode, output reg n, output reg m);
  reg setting;
  always @(posedge other) setting <= mode;
  always @(posedge clk) n <= n ^ setting;
  always @(posedge clk) m <= STEP == 2 && setting;
endmodule
";

fn with_setting(key: &str) -> Folder {
    let folder = counter();
    folder.write("counter.v", SETTING).edit(
        "device.yaml",
        "RST_N}",
        &format!("RST_N, other: TXCLK, mode: 0}}\n{key}"),
    );
    folder
}

#[test]
fn a_waiver_covers_only_what_it_names_and_one_that_matches_nothing_is_reported() {
    let folder = with_setting("crossings: {waivers: [waivers.yaml]}");
    folder.write("waivers.yaml", "- {signal: sett*, into: n, reason: 'Set <once>, in reset'}\n- {signal: gone, reason: Old}\n");
    folder
        .spwsim("crossings --device .")
        .passes()
        .says("1 waived")
        .says("waivers.yaml:2: warning: the waiver for gone matches no");
    assert_eq!(crossings(&folder)[0]["waiver"], "Set <once>, in reset");
    let page = folder.read("spwsim-out/report.html");
    assert!(page.contains("Set &lt;once&gt;, in reset") && page.contains("the waiver for gone"));
    folder
        .edit("device.yaml", "STEP: 1", "STEP: 2")
        .spwsim("crossings --device .")
        .fails_with("into m, n");
    folder.write("waivers.yaml", "- {signal: setting, kind: bus, reason: Wrong kind}\n");
    folder.spwsim("crossings --device .").exits(1);
    folder.write("waivers.yaml", "- {signal: setting}\n");
    folder
        .spwsim("crossings --device .")
        .is_refused_with("waivers.yaml:1")
        .says("needs a `signal` and a `reason`");
    assert!(
        !folder.path("spwsim-out/crossings.json").exists()
            && !folder.path("spwsim-out/report.html").exists()
    );
}

#[test]
fn an_input_is_on_the_clock_that_reads_it_unless_the_device_file_says() {
    let folder = with_setting("crossings: {waivers: [{signal: setting, reason: Static}]}");
    folder.spwsim("crossings --device .").passes().says("Inputs taken to be on TXCLK: mode");
    folder.edit("device.yaml", "{waivers", "{ports: {mode: async}, waivers");
    folder.spwsim("crossings --device .").fails_with("mode, from async to TXCLK");
    folder.edit("device.yaml", "{mode: async}", "{mood: async}");
    folder.spwsim("crossings --device .").is_refused_with("did you mean `mode`");
}

#[test]
fn a_design_that_yosys_cannot_read_is_refused() {
    let folder = counter();
    folder.edit("counter.v", "endmodule", "  real r;\nendmodule");
    folder
        .spwsim("crossings --device .")
        .is_refused_with("counter.v:3")
        .says("Yosys cannot read this");
}

#[test]
fn the_shipped_codecs_are_clean() {
    for device in ["codec --config 78", "codec --config 10", "codec-vhdl --config 1"] {
        Folder::new().spwsim(&format!("crossings --device {device}")).passes();
    }
}
