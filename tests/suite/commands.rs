//! The checks that only the suite uses can fail.

use crate::common::Folder;

fn after_connecting(commands: &str) -> crate::common::Finished {
    let start = "UUT_CTRL LINK_START ON\nTB_SPWR_CTRL LINKAUTO ON\n\
                 TB_SPWR_STATUS STATE VAL_BECOMES 30 us 0 Run\n";
    Folder::new().run(&format!("{start}{commands}"), "")
}

#[test]
fn edge_needs_an_edge() {
    after_connecting("TB_WIRE_CHECK EDGE 1 us").passes();
    crate::common::run("TB_WIRE_CHECK EDGE 1 us").fails_with("waiting for an edge");
}

#[test]
fn after_empty_skips_only_leading_end_markers() {
    let expect = |sent: &str, option: &str| {
        after_connecting(&format!(
            "UUT_DATA_CTRL SEND 9 us {sent}\nTB_SPWR_DATA_CHECK EXPECT 9 us 01 02 EOP {option}"
        ))
    };
    expect("EOP EEP 01 02 EOP", "AFTER_EMPTY").passes();
    expect("EOP 01 02 EOP", "").fails_with("expected 01, got EOP");
    expect("07 EOP 01 02 EOP", "AFTER_EMPTY").fails_with("expected 01, got 07");
    expect("01 EOP 02 EOP", "AFTER_EMPTY").fails_with("expected 02, got EOP");
}

fn holding_to(edition: &str, script: &str) -> (crate::common::Finished, serde_json::Value) {
    let folder = crate::plain_core();
    folder.edit("plain.yaml", "kind: codec", &format!("kind: codec\n{edition}"));
    folder.write("a.cmd", script);
    let finished =
        folder.spwsim("regress --device plain.yaml --config 1 --script a.cmd --no-rerun");
    (finished, folder.json("spwsim-out/results.json")["cases"][0].clone())
}

#[test]
fn a_rule_fails_only_under_its_own_edition() {
    for (clause, own, other) in [("rev1:5.5.7.2.c", "rev1", "2008"), ("8.6", "2008", "rev1")] {
        let script = format!("TB CHECK_RULE {clause} OFF it is so\nTB CHECK_RULE {clause} ON fine");
        holding_to(&format!("edition: {own}"), &script).0.exits(1);
        for key in [format!("edition: {other}"), String::new()] {
            let (finished, case) = holding_to(&key, &script);
            finished.passes();
            assert_eq!(case["departures"][0]["clause"], clause);
            assert_eq!(case["departures"][0]["message"], "expected that it is so");
        }
    }
    crate::common::run("TB CHECK_RULE rev2:1 ON fine").exits(2);
}

#[test]
fn a_broken_recommendation_is_a_warning() {
    let script =
        "TB CHECK_RECOMMENDATION rev1:5.5.9.a OFF it is so\nREPEAT 2\nTB WARN mind it\nEND";
    let (finished, case) = holding_to("edition: rev1", script);
    finished.passes();
    let expected = serde_json::json!([
        {"clause": "rev1:5.5.9.a", "message": "it is recommended that it is so"},
        {"message": "mind it"},
    ]);
    assert_eq!(case["warnings"], expected);
}

#[test]
fn idle_for_and_pause_place_an_edge_exactly() {
    after_connecting(
        "TB WAIT 3 us\nLET began = NOW\nTB_SPWR_CTRL IDLE_FOR 4321 ns\nTB_SPWR_CTRL INJECT_BITS 0\n\
         TB_SPWR_CTRL PAUSE 333 ns\nTB_SPWR_CTRL INJECT_BITS 1\nTB_SPWR_CTRL SYNC\n\
         TB MEASURE edge (NOW - began) 4654 ns 4654 ns",
    )
    .passes();
    after_connecting("TB_SPWR_CTRL IDLE_FOR 1 us").fails_with("too short a time");
}

#[test]
fn judge_recovery_says_what_is_wrong() {
    after_connecting(
        "UUT_DATA_CTRL SEND 9 us 01 EEP 03 EOP 5A EOP\nTB_SPWR_DATA_CHECK READ_THROUGH 20 us 5A\n\
         TB_SPWR_DATA_CHECK JUDGE_RECOVERY found 0 4 4 01 02 03 EOP 5A EOP\n\
         TB CHECK (found == \"OK\") $found",
    )
    .fails_with("the tail of the cut packet was sent");
}
