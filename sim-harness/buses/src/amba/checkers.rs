//! The rules of APB and AHB where no command or memory holds them: between accesses, and on a passive bus.

use spwsim_component::bus::rules::Checker;
use spwsim_component::{BusClock, Context, Line};

use super::ahb_master::Activity;
use super::ahb_rules::{Answer, NONSEQ, check_answer};
use super::apb_rules::{MasterRules, Signals};

/// Holds the master of a passive APB to its rules.
pub(crate) async fn apb(context: Context, component: &str) {
    if !context.binding().passive {
        return;
    }
    let (checker, clock) = (Checker::new(&context, component, "APB"), BusClock::new(&context, 0));
    let (signals, ready, mut rules) =
        (Signals::new(&context), context.line("pready"), MasterRules::default());
    loop {
        let look = || (signals.cycle(), ready.is_high(), checker.is_in_reset());
        let (cycle, is_ready, in_reset) = clock.sample(&context, look).await;
        match rules.cycle(cycle, is_ready) {
            _ if in_reset => rules = MasterRules::default(),
            Err(rule) => checker.broken(rule, ""),
            Ok(()) => {}
        }
    }
}

/// Holds an AHB slave's answers to their rules.
pub(crate) async fn ahb(context: Context) {
    let (checker, clock) = (Checker::new(&context, "AHB", "AHB"), BusClock::new(&context, 0));
    let lines = ["hreadyout", "hresp", "htrans", "hsel", "hready"].map(|role| context.line(role));
    let [own_ready, response, _, select, bus_ready] = &lines;
    let answer = || Answer { ready: own_ready.is_high(), response: response.get() };
    if !context.binding().passive {
        let master = context.state(Activity::default);
        loop {
            let is_wrong = || !master.is_moving.get() && answer() != Answer::default();
            let moved = || (answer() != Answer::default()).then_some(());
            context.until_lines(&[own_ready, response], moved).await;
            if clock.sample(&context, || is_wrong() && !checker.is_in_reset()).await
                && !checker.is_unreset()
            {
                checker.broken(
                    "IDLE and BUSY must get OKAY without a wait state",
                    "between transfers",
                );
            }
        }
    }
    // On a shared bus, only the data phases of this slave are its own.
    let (mut before, mut data_phase) = (Answer::default(), None);
    loop {
        let look = || (answer(), lines.each_ref().map(Line::get), checker.is_in_reset());
        let (now, [_, _, transfer, selected, ready], in_reset) = clock.sample(&context, look).await;
        if let Some(has_transfer) = data_phase.filter(|_| !in_reset) {
            check_answer(before, now, has_transfer)
                .unwrap_or_else(|rule| checker.broken(&rule, ""));
        }
        before = if data_phase.is_some() { now } else { Answer::default() };
        if in_reset {
            data_phase = None;
        } else if if bus_ready.width() > 0 { ready == 1 } else { now.ready } {
            data_phase = (selected == 1 || select.width() == 0).then_some(transfer >= NONSEQ);
        }
    }
}
