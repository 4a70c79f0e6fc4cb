//! A fault in the RTL fails the case that names the rule, from the wires and FIFOs alone.
//! `fairness` shows that the same cases pass without it.

use crate::common::Folder;
use crate::plain_core;

pub struct Fault {
    pub name: &'static str,
    file: &'static str,
    right: &'static str,
    wrong: &'static str,
}

pub fn plant(folder: &Folder, Fault { file, right, wrong, .. }: &Fault) {
    folder.edit(&format!("rtl/codec/spw_{file}.sv"), right, wrong);
}

fn is_caught(name: &str, ids: &str) {
    fails_each(FAULTS.iter().find(|fault| fault.name == name).unwrap(), ids);
}

#[test]
fn a_timer_two_percent_outside_its_window_fails() {
    let (right, wrong) = ("timed_out = after_12us8", "timed_out = timer_q >= 147");
    fails_each(&Fault { name: "", file: "link_fsm", right, wrong }, "X.TIMER.STARTED");
}

fn fails_each(fault: &Fault, ids: &str) {
    let folder = plain_core();
    plant(&folder, fault);
    for id in ids.split(' ') {
        folder
            .spwsim(&format!("regress --device plain.yaml --config 1 --case {id} --no-rerun -j1"))
            .exits(1);
        let case = &folder.json("spwsim-out/results.json")["cases"][0];
        assert_eq!((case["id"].as_str(), case["status"].as_str()), (Some(id), Some("failed")));
    }
}

macro_rules! faults {
    ($($name:ident: $file:literal, $right:literal => $wrong:literal, $id:literal;)*) => {
        pub const FAULTS: &[Fault] =
            &[$(Fault { name: stringify!($name), file: $file, right: $right, wrong: $wrong }),*];
        $(
            #[test]
            fn $name() {
                is_caught(stringify!($name), $id);
            }
        )*
    };
}

// The timers count ticks of 100 ns. Each is put 10% outside its window.
faults! {
    error_reset_too_short: "link_fsm",
        "proceed = after_6us4" => "proceed = timer_q >= 52", "T.EXC.ERS.3 X.TIMER.RESET";
    error_reset_too_long: "link_fsm",
        "proceed = after_6us4" => "proceed = timer_q >= 79", "T.EXC.ERS.3";
    error_wait_too_short: "link_fsm",
        "proceed = after_12us8;" => "proceed = timer_q >= 105;", "T.EXC.ERW.4 X.TIMER.WAIT";
    error_wait_too_long: "link_fsm",
        "proceed = after_12us8;" => "proceed = timer_q >= 157;", "T.EXC.ERW.4";
    started_too_short: "link_fsm",
        "timed_out = after_12us8" => "timed_out = timer_q >= 105", "T.EXC.STA.6";
    connecting_too_long: "link_fsm",
        "timed_out = after_12us8" => "timed_out = timer_q >= 157", "T.EXC.CON.4 X.TIMER.CONNECTING";
    disconnect_too_soon: "disconnect",
        "BaseClockMhz == 0 ? 9 :" => "BaseClockMhz == 0 ? 7 :", "T.EXC.TIME.1 X.TIMER.DISCONNECT";
    disconnect_too_late: "disconnect",
        "BaseClockMhz == 0 ? 9 :" => "BaseClockMhz == 0 ? 12 :", "T.EXC.TIME.1 X.TIMER.DISCONNECT";
    no_eep_after_an_error: "rx_buffer",
        "assign broken = in_packet_q &&" => "assign broken = 1'b0 &&", "T.NET.REC.1 X.SWEEP.DISC X.PARITY.KINDS";
    eep_read_as_eop: "rx_buffer",
        "closing_q || head_bits[6]" => "closing_q", "T.CHA.6.b X.PAIRS X.LONG.PACKETS";
    tail_of_a_broken_packet_sent: "tx_queue",
        "open_q && !closing_q && !tx_running_i" => "1'b0", "T.NET.REC.2 X.SWEEP.SPILL X.SWEEP.TAIL";
    an_fct_worth_seven: "tx_credit",
        "has_credit_o <= unspent_fcts != '0;" => "has_credit_o <= credit_o > 1;", "T.EXC.FCT.2";
    credit_past_56_allowed: "tx_credit",
        "error_o || unspent_fcts[FctBits-1:3] != '0" => "1'b0", "T.EXC.FCT.4 X.CREDIT.LEVELS X.SWEEP.TXCREDIT";
    overrun_ignored: "rx_filter",
        "<= in_run && !has_credit;" => "<= 1'b0;", "T.EXC.FCT.5 X.CREDIT.FULL X.LONG.STALLS";
    fct_in_ready_ignored: "link_fsm",
        "got_fct_i && !null_sent_i;" => "got_fct_i && !null_sent_i && !ready;", "T.EXC.RDY.5.d";
    n_char_stored_before_its_parity_is_checked: "rx_decoder",
        "nchar_o = checked &&" => "nchar_o = header_q &&", "T.EXC.1";
    time_code_behind_fct: "tx_encoder",
        "want_time = peer_running &&" => "want_time = !want_fct && peer_running &&", "T.EXC.FCT.8";
}
