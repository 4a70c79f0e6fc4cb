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
