//! The rules of Avalon-MM, held at every clock edge for the signals that the device drives.

use std::collections::VecDeque;

use spwsim_component::bus::line::until_any_high;
use spwsim_component::bus::rules::{Checker, Handshake, Unsteady};
use spwsim_component::{Context, Line, MemoryBus};

use super::{
    AvalonMm, READ_LATENCY_SEVERITY, READ_STATES, USE_VALID, USE_WAITREQUEST, USE_WRITE_RESPONSE,
    WRITE_LATENCY_SEVERITY, WRITE_STATES,
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Read,
    Write,
}

/// The accesses that have been taken and not answered, oldest first.
#[derive(Default)]
struct Unanswered(VecDeque<Access>);

impl Unanswered {
    /// Takes a response. `taken` is the access that the same edge has added.
    fn answer(&mut self, checker: &Checker, access: Access, taken: Option<Access>) {
        let (valid, name, severity) = match access {
            Access::Read => ("readdatavalid", "read", READ_LATENCY_SEVERITY),
            Access::Write => ("writeresponsevalid", "write", WRITE_LATENCY_SEVERITY),
        };
        let Some(position) = self.0.iter().position(|&one| one == access) else {
            return checker.broken(&format!("{valid} is high with no {name} under way"), "");
        };
        if position > 0 {
            checker.broken("responses must come in the order of their commands", valid);
        } else if self.0.len() == 1 && taken.is_some() {
            let rule = format!("{valid} must come at least a cycle after the {name} is taken");
            checker.broken_at(severity, &rule, format_args!("see {}", severity.name));
        }
        self.0.remove(position);
    }
}

pub(crate) async fn check(context: Context) {
    let (checker, bus) = (Checker::new(&context, "AVALON_MM", "Avalon"), AvalonMm::new(&context));
    let (settings, reset, is_master) =
        (checker.settings(), context.line("reset"), checker.judges("read"));
    let strobes = [&bus.read, &bus.write, &bus.valid, &bus.write_valid];
    let payload = [&bus.address, &bus.lanes, &bus.write_data];
    let (mut unanswered, mut request, mut waited) = (Unanswered::default(), Handshake::IDLE, 0);
    loop {
        if unanswered.0.is_empty() && !request.is_waiting() {
            until_any_high(&context, &strobes).await;
        }
        let look = || {
            let in_reset = checker.is_in_reset() || reset.is_high();
            let selected = bus.select.is_high() || bus.select.width() == 0;
            let flags = (in_reset, selected, bus.wait.is_high());
            (flags, strobes.map(Line::is_high), payload.map(Line::get))
        };
        let (
            (in_reset, selected, stalled),
            [read, write, valid, write_valid],
            [address, lanes, data],
        ) = bus.clock.sample(&context, look).await;
        if in_reset || checker.is_unreset() && reset.width() == 0 {
            (unanswered, request, waited) = (Unanswered::default(), Handshake::IDLE, 0);
            continue;
        }
        let access = (selected && (read || write)).then_some(if write {
            Access::Write
        } else {
            Access::Read
        });
        let states = settings.get(if write { WRITE_STATES } else { READ_STATES });
        let ends = if settings.is_on(USE_WAITREQUEST) { !stalled } else { waited == states };
        waited = if access.is_some() && !ends { waited + 1 } else { 0 };
        let offered = access.map(|access| (access, address, lanes, write.then_some(data)));
        match request.edge(offered.as_ref(), ends).filter(|_| is_master) {
            Some(Unsteady::Withdrawn) => {
                checker.broken("read or write must stay high until the command is taken", "");
            }
            Some(Unsteady::Changed(_)) => {
                checker.broken("a command must hold still until it is taken", "");
            }
            None if is_master && selected && read && write => {
                checker.broken("read and write must not be high together", "");
            }
            None => {}
        }
        let [reads, writes] = [USE_VALID, USE_WRITE_RESPONSE].map(|switch| settings.is_on(switch));
        let taken = access.filter(|_| ends && if write { writes } else { reads });
        unanswered.0.extend(taken);
        if valid && reads && write_valid && writes {
            checker.broken("readdatavalid and writeresponsevalid must not be high together", "");
        }
        for (access, answers) in
            [(Access::Read, valid && reads), (Access::Write, write_valid && writes)]
        {
            if answers {
                unanswered.answer(&checker, access, taken);
            }
        }
    }
}
