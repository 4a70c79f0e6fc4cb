//! The verification commands on the SpaceWire components.

use crate::common::run;

const LINK: &str = "UUT_CTRL LINK_START ON\nTB_SPWR_CTRL[ALL] LINKAUTO ON\nTB_SPWR_STATUS STATE VAL_BECOMES 40 us 0 Run\n";

#[test]
fn random_packets_pass_scoreboards_and_monitors() {
    let script = "
        UUT_DATA_CTRL START_MONITOR TO_BUFFER 1
        TB_SPWR_DATA_CHECK START_MONITOR TO_BUFFER 2
        TB_SPWR_DATA_CTRL START_MONITOR TO_BUFFER 3
        UUT_DATA_CHECK START_MONITOR TO_BUFFER 4
        TB_SPWR_DATA_CTRL CONFIGURE eep_prob 0.5
        REPEAT 8 AS n
          UUT_DATA_CTRL TRANSMIT 100 us RANDOM (n + 1) EXPECT_IN TB_SPWR_DATA_CHECK
          TB_SPWR_DATA_CHECK RECEIVE 100 us TO_SB
          TB_SPWR_DATA_CTRL TRANSMIT 100 us RANDOM (n + 1) EXPECT_IN back
          UUT_DATA_CHECK RECEIVE 100 us TO_SCOREBOARD back
        END
        ALL AWAIT_COMPLETION 1 ms
        TB BUFFER_GET 1 written
        TB BUFFER_GET 2 sent
        TB BUFFER_GET 3 arrived
        TB BUFFER_GET 4 read
        TB CHECK (written == sent AND arrived == read AND LENGTH(sent) == 44 AND LENGTH(read) == 44)";
    run(&format!("{LINK}{script}")).passes().says("101 FAILED: EEP");
}

#[test]
fn a_wrong_byte_fails_the_scoreboard() {
    let script = "SCOREBOARD[UUT_DATA_CHECK] ADD_EXPECTED 01 EOP\nTB_SPWR_DATA_CTRL SEND 9 us 02 EOP\nUUT_DATA_CHECK RECEIVE 9 us TO_SB";
    run(&format!("{LINK}{script}")).fails_with("got 02");
}

#[test]
fn commands_are_fetched_terminated_and_expected_to_fail() {
    let script = "
        UUT_TICK_CHECK START_MONITOR TO_SCOREBOARD ticks
        TB_SPWR_TICK_CTRL START_MONITOR TO_SCOREBOARD ticks
        SCOREBOARD[ticks] ADD_EXPECTED 01 01
        TB_SPWR_TICK_CTRL TIMECODEIN 01
        UUT_DATA_CHECK EXPECT 1 ms FF
        UUT_DATA_CHECK RECEIVE 1 ms
        TB WAIT 5 us
        UUT_DATA_CHECK TERMINATE_CURRENT_COMMAND
        TB_SPWR_DATA_CTRL SEND 9 us 0A 0B EOP
        UUT_DATA_CHECK FETCH_RESULT packet
        TB CHECK (packet == \"0A 0B 100\")
        TB EXPECT_ALERT WARNING MATCHING \"timed out\"
        UUT_DATA_CHECK EXPECT 1 us 00 ALERT_LEVEL WARNING";
    run(&format!("{LINK}{script}")).passes();
}

#[test]
fn a_value_may_have_the_name_of_an_option() {
    run("UUT_STATUS TX_FULL READ msg\nTB CHECK (msg < 2) scope msg").passes();
}

#[test]
fn a_tick_can_be_fetched_or_sent_to_a_scoreboard() {
    let script = "
        SCOREBOARD[TB_SPWR_TICK_CHECK] ADD_EXPECTED 01
        TB_SPWR_TICK_CHECK RECEIVE 9 us TO_SB
        TB WAIT 5 us
        UUT_TICK_CTRL TIMECODEIN 01
        TB_SPWR_TICK_CTRL TIMECODEIN 01
        UUT_TICK_CHECK RECEIVE 9 us INTO code
        TB CHECK (code == 1)";
    run(&format!("{LINK}{script}")).passes();
    run("UUT_TICK_CHECK RECEIVE 1 us").fails_with("waiting for a tick");
}

#[test]
fn the_partners_monitor_sees_its_states_and_errors() {
    let script = "
        SCOREBOARD[TB_SPWR_CTRL] ADD_EXPECTED 0 1 2 3 4 5
        TB_SPWR_CTRL START_MONITOR TO_SB
        TB WAIT 5 us
        UUT_CTRL LINK_DISABLE ON
        TB WAIT 3 us
        UUT_CTRL LINK_DISABLE OFF
        TB_SPWR_STATUS STATE VAL_BECOMES 60 us 0 Run
        TB WAIT 1 us";
    run(&format!("{LINK}{script}")).passes().says("STATE 00 FAILED: disconnect");
}

#[test]
fn a_monitor_does_not_join_packets_across_a_restart() {
    let script = "
        TB_SPWR_DATA_CHECK START_MONITOR
        UUT_DATA_CTRL SEND 9 us 01 02
        TB_SPWR_DATA_CHECK EXPECT 20 us 01 02
        TB SYNC
        UUT_CTRL RST 1 us
        TB WAIT 60 us";
    run(&format!("{LINK}{script}")).passes().says("PACKET 01 02 FAILED: ");
}
