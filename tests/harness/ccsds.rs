//! CCSDS packets in scripts and in captures.

use crate::common::Folder;
use crate::{LINK_UP, in_run};

/// A telecommand with a secondary header, APID 123, the last segment, count 0x1234, and three bytes.
const BYTES: &str = "05 42 02 00 07 19 23 92 34 00 02 AA BB CC";
const FIELDS: &str =
    "123 AA BB CC TYPE TC COUNT 0x1234 SEGMENT LAST SECONDARY_HEADER ON TARGET 42 USER 07 PATH 05";

#[test]
fn fields_and_bytes_agree_in_both_directions_and_on_the_wires() {
    let script = format!(
        "{LINK_UP}TB_SPWR_DATA_CTRL SEND_CCSDS 1 ms {FIELDS}\nUUT_DATA_CHECK EXPECT 1 ms {BYTES} EOP
        UUT_DATA_CTRL SEND 1 ms {BYTES} EOP\nTB_SPWR_DATA_CHECK EXPECT_CCSDS 1 ms {FIELDS}
        UUT_DATA_CTRL SEND_CCSDS 1 ms 7FF AA LENGTH 300\nTB_SPWR_DATA_CHECK EXPECT_CCSDS 1 ms 7FF XX 01 02 LENGTH 300
        TB_SPWR_DATA_CTRL SEND 1 ms {BYTES} DD EOP\nUUT_DATA_CHECK RECEIVE 1 ms\nTB SYNC\nTB WAIT 1 us"
    );
    let folder = Folder::new();
    folder.run(&script, "--waves a.vcd").passes();
    folder
        .spwsim("decode a.vcd")
        .says("CCSDS TC, APID 123, count 4660, last, length 3, with a secondary header, target 42, user 07\n")
        .says("CCSDS TM, APID 7FF, count 0, unsegmented, length 300, target FE, user 00\n")
        .says("(void: its header gives 3 bytes of data, but it has 4)");
}

#[test]
fn each_wrong_field_is_named() {
    let wrong = [
        ("05 42", "06 42", "expected the path 05"),
        ("42", "43", "expected TARGET 42, got 43"),
        ("42 02", "42 01", "the protocol identifier is 01"),
        ("00 07", "01 07", "the reserved byte is 01"),
        ("07", "08", "expected USER 07, got 08"),
        ("19", "39", "the version is 1"),
        ("19", "09", "expected TYPE TC, got TM"),
        ("19", "11", "expected SECONDARY_HEADER ON, got OFF"),
        ("23", "24", "expected APID 123, got 124"),
        ("92", "D2", "expected SEGMENT LAST, got UNSEGMENTED"),
        ("34", "35", "expected COUNT 4660, got 4661"),
        ("02 AA", "03 AA", "gives 4 bytes of data, but it has 3"),
        ("02 AA", "03 AA AA", "expected LENGTH 3, got 4"),
        ("BB", "BC", "data byte 1: expected BB, got BC"),
        ("EOP", "EEP", "it ends with EEP"),
        ("00 02 AA BB CC", "", "9 bytes are too few"),
    ];
    let exchange = |(old, new, _): (&str, &str, &str)| {
        let packet = format!("{BYTES} EOP").replacen(old, new, 1);
        format!("TB_SPWR_DATA_CTRL SEND 1 ms {packet}; UUT_DATA_CHECK EXPECT_CCSDS 1 ms {FIELDS}; ")
    };
    wrong.iter().fold(in_run(&wrong.map(exchange).concat()).exits(1), |run, (.., complaint)| {
        run.says(complaint)
    });
    in_run("UUT_DATA_CTRL SEND_CCSDS 1 ms 1").is_refused_with("at least one byte");
    in_run("UUT_DATA_CHECK EXPECT_CCSDS 1 ms 1 00 00 LENGTH 1").is_refused_with("at least 2");
}
