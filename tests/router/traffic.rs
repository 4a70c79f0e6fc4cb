//! `TB_TRAFFIC` can fail, and the suite serves a router that is not ours.

use crate::common::{Finished, Folder, checkout};

fn run(script: &str) -> Finished {
    let common = checkout("cmd-scripts/router/lib/common.cmd");
    Folder::new()
        .run(&format!("INCLUDE \"{}\"\nCALL start\n{script}", common.display()), "--device router")
}

#[test]
fn a_wrong_routing_table_is_found_out() {
    for (mask, message) in [
        (
            0x00,
            "lost or stuck: flow 1 -> 2 sent 3 of 3 packets and delivered 0; packet 0 is missing",
        ),
        (0x08, "misrouted: packet 0 of flow 1 -> 2 arrived at 3"),
        (0x0C, "misrouted: packet 0 of flow 1 -> 2 arrived at 3"),
    ] {
        run(&format!("CALL route 0x40 {mask}\nTB_TRAFFIC FLOW 1 2 3 4 9 40\nTB_TRAFFIC RUN 50 us"))
            .fails_with(message);
    }
    run("CALL route 0x40 0x0C\nTB_TRAFFIC FLOW 1 2 3 4 9 40 OR 3\nTB_TRAFFIC RUN 50 us")
        .fails_with("duplicated");
    run("TB_TRAFFIC FLOW 1 2 3 4 9 02 DELETED 0\nTB_TRAFFIC RUN 50 us")
        .fails_with("unknown packet");
}

#[test]
fn a_stray_packet_is_found_even_after_the_last_good_one() {
    let flow = "TB_TRAFFIC FLOW 1 2 1 4 4 02\nTB_TRAFFIC RUN 50 us IGNORE 4\nTB WAIT 5 us";
    run(flow).passes();
    run(&format!("{flow}\nCALL send 4 \"03 77 EOP\"")).fails_with("arrived at 3: 77 EOP");
    run(&format!("{flow}\nCALL send 4 \"03 77\"")).fails_with("unfinished: 1 bytes");
}

#[test]
fn a_loss_fails_unless_it_is_allowed() {
    let script = |option| {
        format!(
            "TB_TRAFFIC FLOW 1 2 4 400 400 02 {option}\nTB_TRAFFIC RUN 400 us QUIET 30 us\nTB WAIT 60 us\nTB_SPWR_CTRL[1] INJECT ESC ESC"
        )
    };
    run(&script("")).fails_with("cut short: packet 1 of flow 1 -> 2");
    run(&script("MAY_LOSE 1")).passes().says("3 packets delivered");
}

#[test]
fn limits_on_latency_and_rate_hold_a_flow_to_them() {
    let flow =
        |option| run(&format!("TB_TRAFFIC FLOW 1 2 5 100 100 02 {option}\nTB_TRAFFIC RUN 200 us"));
    flow("MAX_LATENCY 1 us MIN_RATE 77 Mb/s").passes();
    flow("MAX_LATENCY 0.2 us").fails_with("expected a latency of at most 200 ns");
    flow("MIN_RATE 80 Mb/s").fails_with("expected at least 80.00 Mb/s");
}

#[test]
fn flows_that_make_no_sense_are_refused() {
    let script = "TB_TRAFFIC FLOW 1 5 1 4 4 05
        TB_TRAFFIC FLOW 1 2 0 4 4 02
        TB_TRAFFIC FLOW 1 2 1 3 4 02
        TB_TRAFFIC FLOW 1 2 1 5 4 02
        TB_TRAFFIC FLOW 1 2 1 4 4 40 ALSO 2
        TB_TRAFFIC FLOW 1 2 1 4 4 40 DELETED 2
        TB_TRAFFIC FLOW 1 2 1 4 4 40 MAY_LOSE 1
        TB_TRAFFIC ALL_TO_ALL 1 4 4 LOGICAL FC";
    let refused = run(script).exits(2);
    assert_eq!(refused.stderr.matches(": error: ").count(), 8, "{}", refused.stderr);
    run("TB_TRAFFIC RUN 1 us").fails_with("no flow has been declared");
}

#[test]
fn a_router_that_claims_nothing_gets_the_cases_that_need_only_paths() {
    let folder = Folder::new();
    folder.copy(&["rtl"]);
    let own = |line: &&str| {
        !["HAS_", "values:", "configuration", "scripts:"].iter().any(|word| line.contains(word))
    };
    let device: Vec<_> =
        folder.read("rtl/router/device.yaml").lines().filter(own).map(str::to_owned).collect();
    folder.write("rtl/router/own.yaml", device.join("\n"));
    folder.spwsim("regress --device rtl/router/own.yaml --out out -j1").passes();
    let log = folder.read("out/config01.log");
    folder.passed_exactly("out", "router-paths");
    assert!(log.contains("the device file does not set HAS_REGISTERS"));
}
