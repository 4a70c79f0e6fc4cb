//! The codec receives another codec's recorded output as the characters listed with it.

use std::fmt::Write;

use crate::common::Folder;

/// Time in ns, data and strobe.
type Row = [u32; 3];

fn rows() -> Vec<Row> {
    let row = |line: &str| {
        let fields: Vec<u32> = line.split(',').map(|field| field.parse().unwrap()).collect();
        Row::try_from(fields).unwrap()
    };
    include_str!("../data/link-capture.csv").lines().skip(1).map(row).collect()
}

/// A script that forces the rows on to the wires, and expects what the capture holds.
fn replay(rows: &[Row]) -> String {
    let mut script = String::from(
        "UUT_CTRL LINK_START ON
         UUT_DATA_CHECK EXPECT 40 us 01 80 55 AA 00 FF EOP FE 13 C4 EEP
         UUT_TICK_CHECK RECEIVE_TIMECODE 40 us 2B\n",
    );
    let mut now = 0;
    for &[time, data, strobe] in rows {
        writeln!(script, "TB WAIT {} ns", time - now).unwrap();
        for (wire, level) in [("WireOutD", data), ("WireOutS", strobe)] {
            writeln!(script, "TB_SPWR_CTRL SET {wire} {}", ["LOW", "HIGH"][level as usize])
                .unwrap();
        }
        now = time;
    }
    script
        + "UUT_STATUS STAT_STATE VAL_NOW_EQUALS Run
           UUT_STATUS DISC_RUN_ERR VAL_BECOMES_BETWEEN 727 ns 1000 ns 1
           UUT_DATA_CHECK EXPECT_NOTHING 5 us
           UUT_TICK_CHECK EXPECT_NOTHING 5 us\n"
}

#[test]
fn the_capture_is_received_as_listed() {
    // The default, the slowest system clock, and the pipelined decoder.
    for configuration in [10, 21, 50] {
        Folder::new().run(&replay(&rows()), &format!("--config {configuration}")).passes();
    }
}

#[test]
fn the_capture_is_received_on_the_opposite_clock_edges() {
    let inverted: Vec<_> =
        rows().iter().map(|&[time, data, strobe]| [time, data, 1 - strobe]).collect();
    Folder::new().run(&replay(&inverted), "").passes();
}

#[test]
fn one_wrong_bit_in_the_capture_is_noticed() {
    let mut rows = rows();
    // In the second data byte: after 9 NULLs, 7 FCTs and a byte, and the row of the idle line.
    let [_, data, strobe] = &mut rows[1 + 9 * 8 + 7 * 4 + 10 + 5];
    (*data, *strobe) = (1 - *data, 1 - *strobe);
    Folder::new().run(&replay(&rows), "").fails_with("UUT_DATA_CHECK EXPECT");
}
