//! Several devices in one run.

use crate::common::{Finished, Folder, checkout};

fn run(network: &str, script: &str) -> Finished {
    Folder::new().write("net.yaml", network).run(script, "--device net.yaml")
}

const TWO_CODECS: &str = "\
nodes:
  left: codec
  right: {device: codec, clocks: {SYSCLK: 30.3 MHz, TXCLK: 199 MHz}, signals: {TXRATE: 1}}
cables: [{ends: [left, right], delay: 30 ns}]";

const TWO_ROUTERS: &str = "\
nodes: {p: partner, q: partner, a: router, b: router}
cables: [[p, a.1], [q, b.1], [a.2, b.2]]";

const START_PARTNERS: &str = "
    FOR partner IN p q
      TB_SPWR_CTRL[$partner] LINKCLOCK FAST 100 Mb/s
      TB_SPWR_CTRL[$partner] LINKSTART ON
    END
    TB WAIT 25 us
";

#[test]
fn the_example_configures_itself_and_survives_a_cut() {
    let folder = Folder::new();
    let network = checkout("examples/network/network.yaml");
    let run = folder.spwsim(&format!("regress --device '{}' --out out", network.display()));
    run.passes().says("5 passed");
    assert!(folder.read("out/config01.log").contains("flow computer -> computer"));
}

#[test]
fn the_example_does_not_survive_without_its_group() {
    let folder = Folder::new();
    folder.copy(&["examples"]).edit(
        "examples/network/mission.cmd",
        "$address 0x18 1",
        "$address 0x08 0",
    );
    let run =
        folder.spwsim("run examples/network/mission.cmd --device examples/network/network.yaml");
    run.fails_with("FAILED survive").says("PASSED targets");
}

#[test]
fn two_codecs_on_their_own_clocks_talk_until_the_cable_is_cut() {
    let script = "
        UUT_STATUS[left] STAT_RUNNING VAL_BECOMES 30 us 0 1
        UUT_DATA_CTRL[left] TRANSMIT_PACKET 100 us 01 200
        UUT_DATA_CTRL[right] TRANSMIT_PACKET 100 us 80 200
        UUT_DATA_CHECK[right] RECEIVE_PACKET 100 us 01 200
        UUT_DATA_CHECK[left] RECEIVE_PACKET 100 us 80 200
        UUT_TICK_CTRL[left] INTERRUPT 7
        UUT_TICK_CHECK[right] RECEIVE_TIMECODE 2 us 87
        TB SYNC
        UUT_TICK_CTRL[right] ACKNOWLEDGE 7
        UUT_TICK_CHECK[left] RECEIVE_TIMECODE 2 us A7
        TB SYNC
        TB_CABLE CUT right
        UUT_STATUS[left] STAT_RUNNING VAL_BECOMES_BETWEEN 727 ns 1.2 us 0
        UUT_STATUS[right] STAT_RUNNING VAL_BECOMES 300 ns 0 0
        UUT_STATUS[left] STAT_RUNNING VAL_ALWAYS_EQUALS 60 us 0 0
        TB_CABLE MEND left
        UUT_STATUS[right] STAT_RUNNING VAL_BECOMES 100 us 0 1";
    let first = run(TWO_CODECS, script).passes();
    assert_eq!(first, run(TWO_CODECS, script));
    run(TWO_CODECS, &script.replace("INTERRUPT 7", "INTERRUPT 6"))
        .fails_with("expected time-code 87, got 86");
}

#[test]
fn a_cable_delays_each_way_by_exactly_its_delay() {
    let script = "
        TB_SPWR_CTRL LINKSTART ON
        TB_SPWR_STATUS SERIAL_S VAL_BECOMES 30 us 0 1
        UUT_PORT SIN VAL_BECOMES_BETWEEN 123 ns 123 ns 1
        UUT_CTRL LINK_START ON
        TB_SPWR_STATUS STATE VAL_BECOMES 30 us 0 Run
        TB WAIT 5 us
        TB_SPWR_DATA_CTRL SEND 1 us 55 EOP
        UUT_DATA_CHECK EXPECT 5 us 55 EOP";
    let network = "nodes: {link: codec, p: partner}\ncables: [{ends: [p, link], delay: 123 ns}]";
    run(network, script).passes();
    run(&network.replace("123", "124"), script).fails_with("SIN");
}

#[test]
fn the_wire_monitor_watches_every_device_and_names_it() {
    let too_fast = TWO_CODECS.replace("199 MHz", "260 MHz");
    run(&too_fast, "TB WAIT 30 us").fails_with("wire monitor").says("right sent:");
}

#[test]
fn sixteen_nodes_of_one_kind_build_one_model_and_write_their_own_waves() {
    let nodes: String = (0..16).map(|node| format!("  n{node}: codec\n")).collect();
    let cables: String =
        (0..8).map(|pair| format!("  - [n{}, n{}]\n", 2 * pair, 2 * pair + 1)).collect();
    let folder = Folder::new();
    folder.write("net.yaml", format!("nodes:\n{nodes}cables:\n{cables}"));
    let network = spwsim_model::Network::load(
        &folder.path("net.yaml"),
        &[("codec", checkout("rtl/codec/device.yaml"))],
    );
    let network = network.unwrap().configurations.remove(0).network.unwrap();
    assert!(network.members.iter().all(|member| member.model_of == 0));

    folder
        .run(
            "UUT_STATUS[n15] STAT_RUNNING VAL_BECOMES 30 us 0 1",
            "--device net.yaml --waves w.vcd",
        )
        .passes();
    for node in ["n0", "n15"] {
        let waves = folder.read(&format!("w.{node}.vcd"));
        assert!(waves.contains(" DOUT ") && waves.matches("\n#").count() > 1000);
    }
}

#[test]
fn flows_across_two_routers_are_measured() {
    let script = "
        TB_TRAFFIC FLOW $p $q 10 100 100 02 01 MIN_RATE 70 Mb/s MAX_LATENCY 2 us
        TB_TRAFFIC FLOW $q $p 10 4 50 02 01
        TB_TRAFFIC RUN 1 ms";
    let folder = Folder::new();
    folder.write("net.yaml", TWO_ROUTERS);
    let run = folder.run(&format!("{START_PARTNERS}{script}"), "--device net.yaml --out out");
    run.passes().says("flow p -> q: 10 packets delivered");
    let results = folder.read("out/results.json");
    assert!(results.contains("q -> p mean latency") && results.contains("p -> q throughput"));
}

#[test]
fn a_deadlock_says_which_packet_waits_on_which_port() {
    // Each packet crosses to the other router and wants to come back over the cable that the other holds.
    let script = "
        TB_SPWR_DATA_CTRL[p] SEND 1 us 01 AA EOP
        TB_SPWR_DATA_CHECK[p] EXPECT 5 us AA EOP
        TB SYNC
        TB_TRAFFIC FLOW $p $p 1 500 500 02 02 01
        TB_TRAFFIC FLOW $q $q 1 500 500 02 02 01
        TB_TRAFFIC RUN 100 us";
    let run = run(TWO_ROUTERS, &format!("{START_PARTNERS}{script}")).fails_with("deadlock: ");
    let documented = std::fs::read_to_string(checkout("docs/reference/networks.md")).unwrap();
    let lines: Vec<_> =
        documented.lines().filter(|line| line.starts_with("  packet 0 of")).collect();
    assert_eq!(lines.len(), 4);
    lines.into_iter().fold(run, |run, line| run.says(line.trim()));
}

#[test]
fn a_sink_that_does_not_read_is_named_and_is_no_deadlock() {
    let script = "TB_SPWR_DATA_CTRL[p] TRANSMIT_PACKET 60 us 01 1000 02 01";
    let run = run(TWO_ROUTERS, &format!("{START_PARTNERS}{script}"));
    let run =
        run.fails_with("packet [01 01 02 04 08 11 23 47 ...] in b.2 holds b.1, which leads to q");
    assert!(!run.stdout.contains("deadlock"));
}

#[test]
fn a_cable_whose_ends_cannot_keep_up_is_named_and_a_time_out_shows_each_link() {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts"]).edit("rtl/router/device.yaml", "200 Mb/s", "50 Mb/s");
    let network = "kind: network
nodes: {pc: partner, idle: partner, hub: rtl/router/device.yaml, t: {device: rmap-target, signals: {TXRATE: 0}}}
cables: [[pc, hub.1], [t, hub.2], [idle, hub.3]]";
    let script = "TB_SPWR_CTRL[pc] LINKSTART ON\nTB_SPWR_DATA_CHECK[pc] EXPECT 60 us 01";
    let overrun = "t sends at 200 Mb/s, but hub.2 receives at most 50 Mb/s";
    let finished = folder.write("net.yaml", network).run(script, "--device net.yaml");
    finished.fails_with(overrun).says("hub.1 is in Run; pc is in Run").says("; idle is in Ready");
    let passing = "TB WAIT 60 us\nTB CHECK ON";
    folder.run(passing, "--device net.yaml").passes().says(overrun);
    let slowed =
        folder.edit("net.yaml", "TXRATE: 0", "TXRATE: 3").run(passing, "--device net.yaml");
    assert!(!slowed.passes().stdout.contains("receives at most"));
}
