//! Every kind of check holds when it should, and fails when it should.

use crate::common::run;
use crate::in_run;

/// Each row is a stimulus, a check that holds after it, one that does not, and the complaint.
fn each_can_fail(rows: &[(&str, &str, &str, &str)]) {
    for (stimulus, right, wrong, complaint) in rows {
        in_run(&format!("{stimulus}; {right}")).passes();
        in_run(&format!("{stimulus}; {wrong}")).fails_with(complaint);
    }
}

/// Runs the rows in both directions. `FROM` and `TO` stand for the two ends.
fn in_both_directions(rows: &[(&str, &str, &str, &str)]) {
    for (from, to) in [("UUT", "TB_SPWR"), ("TB_SPWR", "UUT")] {
        for (stimulus, right, wrong, complaint) in rows {
            let [stimulus, right, wrong] = [stimulus, right, wrong].map(|text| {
                text.replace("FROM_", &format!("{from}_")).replace("TO_", &format!("{to}_"))
            });
            each_can_fail(&[(&stimulus, &right, &wrong, complaint)]);
        }
    }
}

#[test]
fn data_checks() {
    in_both_directions(&[
        (
            "FROM_DATA_CTRL TRANSMIT_DATA 9us 01 10",
            "TO_DATA_CHECK EXPECT 30us 01 02 04 08 11 23 47 8E 1C 38",
            "TO_DATA_CHECK EXPECT 30us 01 03",
            "character 2: expected 03, got 02",
        ),
        (
            "FROM_DATA_CTRL SEND 9us 00 01 EOP",
            "TO_DATA_CHECK RECEIVE_DATA 9us 00 2",
            "TO_DATA_CHECK RECEIVE_DATA 9us 00 3",
            "expected 02, got EOP",
        ),
        (
            "FROM_DATA_CTRL SEND 9us 07 FE 80 00 EOP",
            "TO_DATA_CHECK RECEIVE_PACKET 9us 80 2 07 FE",
            "TO_DATA_CHECK RECEIVE_PACKET 9us 80 1 07 FE",
            "expected EOP, got 00",
        ),
        (
            "FROM_DATA_CTRL TRANSMIT_PACKET 9us 01 1 20",
            "TO_DATA_CHECK EXPECT 9us 20 XX EOP",
            "TO_DATA_CHECK EXPECT 9us 20 XX XX",
            "expected any data byte, got EOP",
        ),
        (
            "FROM_DATA_CTRL TRANSMIT_BYTE 0AA 005",
            "TO_DATA_CHECK EXPECT 9us 55 EEP",
            "TO_DATA_CHECK EXPECT 9us 55 EOP",
            "expected EOP, got EEP",
        ),
        (
            "FROM_DATA_CTRL SEND 9us 55 EOP",
            "TO_DATA_CHECK RECEIVE_BYTES 9us 0AA EOP",
            "TO_DATA_CHECK RECEIVE_BYTES 9us 0AA 003 0AA",
            "timed out after 9 us",
        ),
        (
            "TB WAIT 1us",
            "TO_DATA_CHECK EXPECT_NOTHING 9us",
            "FROM_DATA_CTRL SEND 1us 42; TO_DATA_CHECK EXPECT_NOTHING 9us",
            "expected nothing for 9 us, got 42",
        ),
        (
            "FROM_DATA_CTRL SEND 9us 01 02 EEP",
            "TO_DATA_CHECK READ_PACKET 9us 01 n end; TB CHECK (n == 2 AND end == \"EEP\")",
            "TO_DATA_CHECK READ_PACKET 9us 02 n end",
            "expected 02 or an end marker, got 01",
        ),
    ]);
}

#[test]
fn empty_packets() {
    each_can_fail(&[
        (
            "UUT_DATA_CTRL TRANSMIT_EMPTY 9us 2 3",
            "TB_SPWR_DATA_CHECK EXPECT 9us EOP EEP EOP",
            "TB_SPWR_DATA_CHECK RECEIVE_EMPTY 9us 3 3",
            "expected EEP, got EOP",
        ),
        (
            "UUT_DATA_CTRL SEND 9us EEP EEP",
            "TB_SPWR_DATA_CHECK RECEIVE_EMPTY 9us 1 2",
            "TB_SPWR_DATA_CHECK RECEIVE_EMPTY 9us 0 2",
            "expected EOP, got EEP",
        ),
    ]);
}

#[test]
fn tick_checks() {
    in_both_directions(&[
        (
            "FROM_TICK_CTRL TIMECODEIN 2B; FROM_TICK_CTRL TIMECODEIN EC",
            "TO_TICK_CHECK RECEIVE_TIMECODE 9us 2B; TO_TICK_CHECK RECEIVE_TIMECODE 9us EC",
            "TO_TICK_CHECK RECEIVE_TIMECODE 9us 2C",
            "expected time-code 2C, got 2B",
        ),
        (
            "FROM_TICK_CTRL TIMECODEIN 01; TB WAIT 9us",
            "TO_TICK_CHECK EXPECT_NOTHING 9us",
            "TO_TICK_CHECK RECEIVE_TIMECODE 9us 01",
            "got none",
        ),
        (
            "FROM_TICK_CTRL TIMECODEIN 01",
            "TO_TICK_CHECK RECEIVE_TIMECODE 9us 01",
            "TO_TICK_CHECK EXPECT_NOTHING 9us",
            "expected no tick",
        ),
    ]);
}

#[test]
fn status_checks() {
    let cut = "TB_SPWR_CTRL SET WireOutD LOW; TB_SPWR_CTRL SET WireOutS LOW";
    each_can_fail(&[
        (
            "",
            "UUT_STATUS STAT_RUNNING VAL_NOW_EQUALS ON",
            "UUT_STATUS STAT_STATE VAL_NOW_EQUALS Ready",
            "expected Ready (2), got Run (5)",
        ),
        (
            "",
            "TB_SPWR_STATUS STATE VAL_NOT_EQUALS 4",
            "TB_SPWR_STATUS STATE VAL_NOT_EQUALS 5",
            "expected anything but Run",
        ),
        (
            cut,
            "UUT_STATUS DISC_RUN_ERR VAL_BECOMES 2us 0 1",
            "UUT_STATUS DISC_RUN_ERR VAL_BECOMES 0.5us 0 1",
            "timed out",
        ),
        (
            cut,
            "UUT_STATUS DISC_RUN_ERR VAL_ALWAYS_EQUALS 2us 2us 0",
            "UUT_STATUS DISC_RUN_ERR VAL_ALWAYS_EQUALS 2us 0 0",
            "expected 0 for 2 us, got 1",
        ),
        (
            cut,
            "TB_SPWR_STATUS SERIAL_DS VAL_ALWAYS_NOT_EQUALS 2us 0 11",
            "UUT_STATUS SERIAL_DS VAL_ALWAYS_NOT_EQUALS 2us 0 10 &",
            "got 10",
        ),
        (
            "UUT_CTRL RST 1us",
            "UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN 5.82us 7.22us 1",
            "UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN 7us 8us 1",
            "expected 7 us to 8 us, measured 6.",
        ),
        (
            "UUT_CTRL RST 1us",
            "UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN 0 0 0",
            "UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN 1us 5us 1",
            "is still ErrorReset",
        ),
        (
            "UUT_PORT LINK_DISABLE POKE 1",
            "UUT_PORT status VAL_BECOMES 1us 0 0",
            "UUT_PORT LINK_DISABLE VAL_NOW_EQUALS 0",
            "expected 0, got 1",
        ),
        (
            "TB_WIRE_STATUS STARTS READ n",
            "TB CHECK (n == 1)",
            "TB CHECK (n == 2) two starts",
            "found false: two starts",
        ),
        (
            "",
            "TB MEASURE start $NOW 19us 25us",
            "TB MEASURE start $NOW 0 19us",
            "start: expected 0 to 19 us",
        ),
    ]);
}

#[test]
fn wire_checks() {
    let disable = "UUT_CTRL LINK_DISABLE ON";
    each_can_fail(&[
        (
            "UUT_CTRL TXRATE 3; TB WAIT 2us",
            "TB_WIRE_CHECK BIT_RATE 9us 49Mb/s 51Mb/s",
            "TB_WIRE_CHECK BIT_RATE 9us 51Mb/s 60Mb/s",
            "measured 50.000 Mb/s",
        ),
        ("", "TB_WIRE_CHECK SENDING 5us", "TB_WIRE_CHECK SILENT 5us", "expected silence"),
        (
            disable,
            "TB WAIT 1us; TB_WIRE_CHECK SILENT 5us",
            "TB_WIRE_CHECK SENDING 5us",
            "it was silent",
        ),
        (
            disable,
            "TB_WIRE_CHECK STOPS_BETWEEN 0 1us",
            "TB_WIRE_CHECK STOPS_BETWEEN 1us 2us",
            "expected 1 us to 2 us",
        ),
        (
            "UUT_CTRL RST 1us",
            "TB_WIRE_CHECK STARTS_BETWEEN 17.46us 21.55us",
            "TB_WIRE_CHECK STARTS_BETWEEN 1us 17us",
            "has not happened",
        ),
        (
            "TB WAIT 5us; UUT_DATA_CTRL SEND 1us 01 EOP",
            "TB_WIRE_CHECK EXPECT 5us 01 EOP IGNORE NULLS",
            "TB_WIRE_CHECK EXPECT 5us 01 EEP IGNORE NULLS",
            "expected EEP, got EOP",
        ),
    ]);
}

#[test]
fn each_of_the_partners_faults_raises_its_own_error() {
    for (fault, signal) in [
        ("TB_SPWR_CTRL INTERFACE ON", "DISC"),
        ("TB_SPWR_CTRL LINKRESET 1us", "DISC"),
        ("TB_SPWR_CTRL CUT ON", "DISC"),
        ("TB_SPWR_CTRL PARITYERROR ON", "PARITY"),
        ("TB_SPWR_CTRL INJECT BAD NULL", "PARITY"),
        ("TB_SPWR_CTRL INJECT_BITS 1111 1111 1111", "PARITY"),
        ("TB_SPWR_DATA_CTRL TRANSMIT_BYTE ESC EOP", "ESCAPE"),
        ("TB_SPWR_DATA_CTRL TRANSMIT_BYTE 1us 007", "CREDIT"),
        ("TB_SPWR_CTRL IGNORE_CREDIT ON; TB_SPWR_DATA_CTRL TRANSMIT_DATA 1us 01 40", "CREDIT"),
    ] {
        let quiet =
            ["DISC", "PARITY", "ESCAPE", "CREDIT"].into_iter().filter(|other| *other != signal);
        let quiet: String = quiet
            .map(|other| format!("UUT_STATUS {other}_RUN_ERR VAL_ALWAYS_EQUALS 3us 0 0 &; "))
            .collect();
        in_run(&format!(
            "TB WAIT 5us; {quiet}{fault}; UUT_STATUS {signal}_RUN_ERR VAL_BECOMES 50us 0 1"
        ))
        .passes();
    }
}

#[test]
fn the_partners_settings_show_on_its_wires() {
    run("TB_SPWR_CTRL DATARESVAL 1
         TB_SPWR_STATUS SERIAL_DS VAL_BECOMES 1us 0 10
         TB_SPWR_CTRL STROBERESVAL 1
         TB_SPWR_STATUS SERIAL_DS VAL_BECOMES 1us 0 11
         TB_SPWR_CTRL LINKTIMING STROBERES 300ns
         TB_SPWR_CTRL SKEW WireOutS 20ns
         TB_SPWR_CTRL STROBERESVAL 0
         TB_SPWR_CTRL DATARESVAL 0
         TB_SPWR_STATUS SERIAL_S VAL_BECOMES_BETWEEN 20ns 420ns 0
         TB_SPWR_STATUS SERIAL_D VAL_BECOMES_BETWEEN 280ns 280ns 0
         TB_SPWR_CTRL LINKTIMING RESET2WAIT 2us
         TB_SPWR_CTRL LINKRESET 1us
         TB_SPWR_STATUS STATE VAL_BECOMES_BETWEEN 3us 3us ErrorWait
         TB_SPWR_CTRL LINKTIMING INIT
         TB_SPWR_CTRL LINKCLOCK INIT 50ns
         TB_SPWR_CTRL LINKSTART ON
         TB_SPWR_STATUS STATE VAL_BECOMES_BETWEEN 12.8us 12.8us Started
         TB_SPWR_STATUS SERIAL_D VAL_BECOMES_BETWEEN 50ns 55ns 1")
    .passes();
}

#[test]
fn every_partner_signal_takes_both_values() {
    let watch = |signals: &str| -> String {
        let both = |signal| {
            format!(
                "TB_SPWR_STATUS {signal} VAL_BECOMES 900us 0 0 &\nTB_SPWR_STATUS {signal} VAL_BECOMES 900us 0 1 &\n"
            )
        };
        signals.split(' ').map(both).collect()
    };
    let signals = "SERIAL_D SERIAL_S TXFIFO_RDY RXFIFO_RDY TICKOUT TIMEOUT CONN_ERR TXDATA_ERR TXFIFO_EMPTY \
                   RXFIFO_FULL TX_NULL TX_REQ_FCT TX_ACK_FCT GOT_NULL GOT_FCT GOT_NCHAR TXIDLE RXIDLE";
    run(&format!(
        "{}{}UUT_TICK_CTRL TIMECODEIN 01
         UUT_DATA_CTRL TRANSMIT_DATA 99us 55 70
         TB_SPWR_DATA_CTRL TRANSMIT_DATA 900us 01 200
         TB_SPWR_STATUS RXFIFO_DATA VAL_BECOMES 9us 0 0AA
         TB WAIT 50us
         UUT_CTRL LINK_DISABLE ON",
        watch(signals),
        crate::LINK_UP
    ))
    .passes();
}

/// The scheduler compares characters in batches of 256, without waking the command.
#[test]
fn a_wrong_character_is_found_on_either_side_of_a_batch() {
    let packet = |wrong: usize| -> String {
        (1..=600).map(|place| format!("{:02X} ", place as u8 ^ u8::from(place == wrong))).collect()
    };
    for (sender, receiver) in [("UUT", "TB_SPWR"), ("TB_SPWR", "UUT")] {
        for place in [1, 2, 255, 256, 257, 258, 511, 512, 513, 514, 600] {
            let (sent, expected) = (packet(place), packet(0));
            let script = format!(
                "{sender}_DATA_CTRL SEND 1ms {sent} EOP; {receiver}_DATA_CHECK EXPECT 1ms {expected} EOP"
            );
            in_run(&script).fails_with(&format!("character {place}: expected"));
        }
    }
}
