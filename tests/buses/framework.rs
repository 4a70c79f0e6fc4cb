//! What a script cannot show of itself: that the run fails, stops, or writes its files.

use crate::common::Folder;
use crate::{examples, run};

const PASS: &str = "TB CHECK ON\n";

#[test]
fn only_errors_and_failures_fail_a_run() {
    for level in ["NOTE", "TB_NOTE", "WARNING", "TB_WARNING", "MANUAL_CHECK"] {
        run(&format!("{PASS}TB ALERT {level} look")).passes().says(&format!("{level} test.cmd:2"));
    }
    run("TB ALERT ERROR look\nTB ECHO onwards").fails_with("onwards");
    for level in ["TB_ERROR", "FAILURE", "TB_FAILURE"] {
        let run =
            run(&format!("TB ALERT {level} look\nTB ECHO onwards")).fails_with("Testbench stopped");
        assert!(!run.stdout.contains("onwards"));
    }
}

#[test]
fn an_expectation_must_be_met_exactly() {
    run("TB EXPECT_ALERT ERROR\nTB ALERT ERROR one").passes().says("regarded  expected");
    run(&format!("{PASS}TB EXPECT_ALERT ERROR 2\nTB ALERT ERROR one"))
        .fails_with("1 expected ERROR alerts never came");
    run("TB EXPECT_ALERT ERROR\nTB ALERT ERROR one\nTB ALERT ERROR two")
        .fails_with("ERROR test.cmd:3");
    run("TB EXPECT_ALERT ERROR MATCHING two\nTB ALERT ERROR one").fails_with("ERROR test.cmd:2");
    run("TB EXPECT_ALERT ERROR SCOPE here\nTB ALERT ERROR one SCOPE there")
        .fails_with("ERROR test.cmd:2");
    run("TB EXPECT_ALERT WARNING\nTB ALERT ERROR one").fails_with("ERROR test.cmd:2");
}

#[test]
fn a_run_that_cannot_finish_is_never_excused() {
    let lenient = "TB SET_ALERT_ATTENTION ERROR IGNORE\nTB CHECK ON\n";
    run(&format!("{lenient}TB HALT")).fails_with("halted");
    run(&format!("{lenient}UUT_CTRL SYSCLK 1 kHz\nSBI AWAIT_UNBLOCK_FLAG never 0"))
        .fails_with("waiting for the flag never");
    run(&format!("{lenient}UUT_CTRL SYSCLK 1 kHz\nUART_RX EXPECT 00 TIMEOUT 0"))
        .fails_with("stuck");
}

#[test]
fn a_stop_limit_ends_the_run() {
    let alerts = "REPEAT 3 AS n\nTB ALERT WARNING $n\nEND";
    let run = run(&format!("TB SET_ALERT_STOP_LIMIT WARNING 2\n{alerts}"))
        .fails_with("stop limit of WARNING");
    assert!(run.stdout.contains("TB ALERT: 1") && !run.stdout.contains("TB ALERT: 2"));
}

#[test]
fn a_check_that_was_terminated_flushed_or_turned_off_has_not_passed() {
    for script in [
        "UART_RX EXPECT 00\nUART_RX EXPECT 01\nTB WAIT 1 us\nUART TERMINATE_ALL_COMMANDS",
        "SBI WRITE 0 1\nSBI CHECK 0 2 ALERT_LEVEL NO_ALERT",
    ] {
        let run = run(script).says("checked nothing");
        assert!(!run.stdout.contains("PASSED: "));
    }
}

#[test]
fn items_left_in_a_scoreboard_fail_the_run() {
    run(&format!("{PASS}SCOREBOARD[a] ADD_EXPECTED 1 2")).fails_with("2 expected items never came");
}

#[test]
fn filters_silence_their_own_component_only() {
    let script = "TB DISABLE_LOG_MSG ALL_MESSAGES QUIET\nAXI_LITE DISABLE_LOG_MSG ID_BFM\n\
                  TB ECHO hush\nTB LOG ID_LOG_HDR hush\nTB CHECK ON hush\nAXI_LITE WRITE 0 0 MSG hush\n\
                  SBI WRITE 0 0 MSG heard\nTB ENABLE_LOG_MSG ALL_MESSAGES\nTB LOG ID_NEVER hush\nTB LOG ID_LOG_HDR shown";
    let run =
        run(script).passes().says("(heard)").says("ID_BFM is off").says("ID_LOG_HDR TB: shown");
    assert!(!run.stdout.contains("hush"), "{}", run.stdout);
}

#[test]
fn logs_alerts_and_transactions_go_to_their_files() {
    let folder = Folder::new();
    let script = "TB SET_LOG_FILE_NAME log%c.txt\nTB SET_ALERT_FILE_NAME alerts.txt\nTB TRANSACTION_LOG seen.csv\n\
                  TB SET_LOG_DESTINATION LOG_ONLY\nTB ECHO filed\nTB SET_LOG_DESTINATION CONSOLE_ONLY\nTB ECHO shown\n\
                  TB ALERT WARNING careful\nSBI START_MONITOR\nSBI WRITE 3 AB MSG \"a, b\"\nSBI CHECK 3 AB MSG \"=1+1\"";
    let run = folder.run(script, &examples()).passes().says("shown");
    let log = folder.read("log1.txt");
    assert!(!run.stdout.contains("filed") && log.contains("filed") && !log.contains("shown"));
    assert_eq!(folder.read("alerts.txt").lines().count(), 1);
    let records = folder.read("seen.csv");
    for record in [
        "SBI[SIMPLE],WRITE,InProgress,Base,1,03,AB,,\"a, b\"",
        "SBI[SIMPLE],CHECK,InProgress,Base,2,03,AB,,\"'=1+1\"",
        "SBI[SIMPLE],READ,Succeeded,Base,-1,03,AB,,\"\"",
    ] {
        assert!(records.contains(record), "{records}");
    }
    folder.run("TB TRANSACTION_LOG no/such/folder.csv", &examples()).fails_with("cannot write");
}

#[test]
fn the_seed_decides_random_data() {
    let log = |seed| {
        Folder::new()
            .run("SBI WRITE 0 RANDOM 4", &format!("{} --seed {seed}", examples()))
            .exits(0)
            .stdout
    };
    let written =
        |log: String| log.lines().filter(|line| line.contains("wrote")).collect::<String>();
    assert_eq!(written(log(1)), written(log(1)));
    assert_ne!(written(log(1)), written(log(2)));
}
