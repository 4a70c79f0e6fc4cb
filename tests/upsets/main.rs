//! `spwsim upset`, on a core whose registers are named for the outcomes that they must have.

#[path = "../common/mod.rs"]
mod common;
mod hardened;

use std::collections::BTreeMap;

use common::{Folder, checkout};
use serde_json::Value;

const OUTCOMES: [&str; 5] = ["masked", "reported", "lost", "corrupted", "hung"];

fn known(arguments: &str) -> String {
    format!("upset --device {} {arguments}", checkout("tests/upsets/known.yaml").display())
}

/// Each register's record, by its name.
fn registers(folder: &Folder, out: &str) -> BTreeMap<String, Value> {
    let results = folder.json(&format!("{out}/upsets.json"));
    let named = |one: &Value| (one["name"].as_str().unwrap().to_owned(), one.clone());
    results["registers"].as_array().unwrap().iter().map(named).collect()
}

/// The outcomes that a register has had.
fn had(register: &Value) -> Vec<&'static str> {
    OUTCOMES.into_iter().filter(|outcome| register["outcomes"][outcome] != 0).collect()
}

#[test]
fn each_register_has_the_outcome_that_it_is_named_for() {
    let folder = Folder::new();
    let campaign = known("--only is_ --only late_table --exhaustive 4 --fail-under 100");
    folder.spwsim(&campaign).fails_with("FAILED: under 100%").says("the outputs led");
    let mut registers = registers(&folder, "spwsim-out");
    let table = registers.remove("late_table").unwrap();
    assert_eq!([&table["outcomes"]["corrupted"], &table["latent"]], [8 * 4, 24 * 4]);
    assert_eq!(registers.len(), 16);
    for (name, register) in &registers {
        assert_eq!(had(register), [name.split('_').nth(1).unwrap()], "{name}");
    }
    let latent = |name: &str| registers[name]["latent"].as_u64().unwrap();
    assert_eq!(["is_masked_a", "is_masked_slower", "is_masked_unused"].map(latent), [0, 4, 16]);
    assert_eq!(registers["is_lost_tick"]["line"], 26);
    folder
        .spwsim(&known("--only is_masked --only is_reported --count 20 --fail-under 100"))
        .exits(0);
}

#[test]
fn snapshots_change_no_outcome_and_shards_add_up() {
    let folder = Folder::new();
    for (out, flags) in
        [("fast", ""), ("plain", "--no-snapshots"), ("1", "--shard 1/2"), ("2", "--shard 2/2")]
    {
        folder.spwsim(&known(&format!("--count 300 --out {out} {flags}"))).exits(0);
    }
    folder.spwsim("merge 2 1 --out merged --fail-under 99").fails_with("300 upsets: ");
    let fast = registers(&folder, "fast");
    assert_eq!(fast, registers(&folder, "plain"));
    assert_eq!(fast, registers(&folder, "merged"));
    assert_eq!(had(&folder.json("fast/upsets.json")), OUTCOMES);
    assert!(fast.contains_key("codec.u_core.u_fsm.reached_q") && !fast.contains_key("sum"));

    folder.spwsim("merge 1 --out merged").is_refused_with("shard 2/2 is missing");
    folder.spwsim("merge 1 1 --out merged").is_refused_with("is shard 1/2 again");
    folder.spwsim(&known("--count 10 --out 3 --shard 2/2")).exits(0);
    folder.spwsim("merge 1 3 --out merged").is_refused_with("not shards of one campaign");
    let sources = folder.json("2/upsets.json")["sources"].clone();
    let hash = sources.as_object().unwrap().values().next().unwrap().as_str().unwrap();
    folder
        .edit("2/upsets.json", hash, "0")
        .spwsim("merge 1 2 --out merged")
        .is_refused_with("different sources");
}

#[test]
fn two_flips_defeat_a_vote() {
    let folder = Folder::new();
    folder.spwsim(&known("--only is_masked_a --only is_masked_b --double --count 4")).exits(0);
    assert_eq!(had(&folder.json("spwsim-out/upsets.json")), ["corrupted"]);
}

#[test]
fn the_printed_script_replays_an_upset_with_waves() {
    let folder = Folder::new();
    folder
        .spwsim(&known("--only is_lost_packet --count 2"))
        .exits(0)
        .says("--replay 'is_lost_packet[0]@");
    let example = &registers(&folder, "spwsim-out")["is_lost_packet"]["examples"]["lost"]["upset"];
    let mut script = std::process::Command::new("sh");
    script
        .current_dir(folder.path(""))
        .args(["spwsim-out/replay-upset.sh", example.as_str().unwrap()]);
    common::Finished::from(script.output().unwrap())
        .exits(0)
        .says("is lost: the packets to the host lack");
    assert!(folder.path("spwsim-out/upset.fst").metadata().unwrap().len() > 10_000);
    folder
        .spwsim(&known("--replay late_table[4][0]@1us"))
        .is_refused_with("late_table[0][0] to late_table[3][7]");
    folder.spwsim(&known("--replay is_masked_a@1s")).is_refused_with("the traffic is over");
}

#[test]
fn a_script_can_be_the_traffic() {
    let folder = Folder::new();
    let script = std::fs::read_to_string(checkout("tests/upsets/traffic.cmd")).unwrap();
    folder.write("own.cmd", &script);
    let only =
        "--only is_masked_a --only _eep --only is_lost_packet --only _byte --only is_hung_full";
    folder
        .spwsim(&known(&format!("--script own.cmd {only} --exhaustive 3")))
        .exits(0)
        .says("checks of own.cmd");
    for (name, register) in registers(&folder, "spwsim-out") {
        assert_eq!(had(&register), [name.split('_').nth(1).unwrap()], "{name}");
    }
    // Only the script looks at this port.
    folder.write("own.cmd", script.clone() + "UUT_PORT led VAL_NOW_EQUALS 5\n");
    folder
        .spwsim(&known("--script own.cmd --replay count_q[3]@30us"))
        .exits(0)
        .says("is corrupted");
    folder.write("own.cmd", script + "UUT_PORT led VAL_NOW_EQUALS 6\n");
    folder.spwsim(&known("--script own.cmd")).is_refused_with("the traffic fails with no upset");
    assert!(!folder.path("spwsim-out/upsets.json").exists());
}

#[test]
fn a_design_that_yosys_cannot_read_or_reads_otherwise_is_refused() {
    let folder = Folder::new();
    let rtl = checkout("rtl").display().to_string();
    let read =
        |name| std::fs::read_to_string(checkout(&format!("tests/upsets/known.{name}"))).unwrap();
    folder
        .write("known.yaml", read("yaml").replace("../../rtl", &rtl))
        .write("known.sv", read("sv"));
    let otherwise = "`ifdef SYNTHESIS\n assign error = 0;\n`else\n assign error = tick;\n`endif";
    folder.edit("known.sv", "assign error = is_reported_flag;", otherwise);
    folder.spwsim("upset --device known.yaml").is_refused_with("do not behave as Yosys's netlist");
    folder.edit("known.sv", "logic [1:0] sum;", "logic [1:0] sum; int queue[$];");
    folder
        .spwsim("upset --device known.yaml")
        .is_refused_with("Yosys cannot read this")
        .says("known.sv:37");
}

#[test]
fn a_device_with_no_link_is_judged_by_its_script() {
    let folder = Folder::new();
    let core = "module core(input clk, rst_n, output reg [2:3] seen); reg [7:4] unseen;
        always @(posedge clk) if (!rst_n) begin seen <= 0; unseen <= 0; end endmodule";
    let device = "{kind: custom, top: core, sources: core.v, clocks: {SYSCLK: 10 MHz}, inputs: {clk: SYSCLK, rst_n: RST_N}}";
    folder.write("core.v", core).write("core.yaml", device);
    folder.write("own.cmd", "TB WAIT 300 us\nUUT_PORT seen VAL_NOW_EQUALS 0");
    folder.spwsim("upset --device core.yaml").is_refused_with("--script");
    let campaign = "upset --device core.yaml --script own.cmd --exhaustive 2";
    folder
        .spwsim(campaign)
        .exits(0)
        .says("NO PACKETS")
        .says("'seen[2]@")
        .says("8 masked, 0 reported, 0 lost, 4 corrupted");
}

#[test]
fn vhdl_registers_have_the_names_of_their_signals_and_fields() {
    let folder = Folder::new();
    let core = "library ieee; use ieee.std_logic_1164.all;
        entity core is port (clk, rst_n : in std_logic; q : out std_logic); end;
        architecture rtl of core is
          type state is record idle : std_logic_vector(1 to 2); shown : std_logic_vector(5 downto 3); end record;
          signal r : state;
        begin
          r <= (\"00\", \"000\") when rising_edge(clk) and rst_n = '0';
          q <= r.shown(4);
        end;";
    let device =
        "{kind: custom, top: core, sources: core.vhd, scripts: own.cmd, clocks: {SYSCLK: 10 MHz},
        inputs: {clk: SYSCLK, rst_n: RST_N}}";
    folder.write("core.vhd", core).write("core.yaml", device);
    folder.write("own.cmd", "TB WAIT 300 us\nUUT_PORT q VAL_NOW_EQUALS 0");
    folder
        .spwsim("upset --device core.yaml --exhaustive 1")
        .exits(0)
        .says("'r.shown[4]@")
        .says("4 masked, 0 reported, 0 lost, 1 corrupted");
    assert_eq!(Vec::from_iter(registers(&folder, "spwsim-out").into_keys()), ["r.idle", "r.shown"]);
}

#[test]
fn an_rmap_target_is_judged_by_its_replies_and_its_memory() {
    let folder = Folder::new();
    let only = "--only u_bus.address_q --only u_reply.u_crc --only u_target.u_crc --only u_counters.gen_counter[0]";
    folder.spwsim(&format!("upset --device rmap-target {only} --count 500")).exits(0);
    let registers = registers(&folder, "spwsim-out");
    assert_eq!(had(&registers["u_target.u_bus.address_q"]), ["masked", "corrupted"]);
    assert_eq!(had(&registers["u_target.u_reply.u_crc.crc_o"]), ["masked", "reported"]);
    // A header that fails its CRC is dropped in silence, and data that does so gets a status.
    assert!(had(&registers["u_target.u_crc.crc_o"]).starts_with(&["masked", "reported", "lost"]));
}

#[test]
fn timing_that_the_standard_forbids_is_not_masked() {
    let replay = |bit| {
        Folder::new()
            .spwsim(&known(&format!("--replay codec.u_core.u_fsm.timer_q[{bit}]@7us")))
            .exits(0)
    };
    replay(0).says("is masked");
    replay(6).says("is reported: the link has started sooner");
}
