//! `APB_MEMORY`: a 32-bit memory for a device's APB master.

use super::store::{self, Counter, Port};
use crate::{BusClock, BusType, Component, Context, Line, Role};

static APB_MEMORY: BusType = BusType {
    name: "apb-memory",
    roles: &[
        Role::sampled("psel"),
        Role::sampled("penable"),
        Role::sampled("pwrite"),
        Role::sampled("paddr").bits(1..=32),
        Role::sampled("pwdata").bits(32..=32),
        Role::sampled("pstrb").bits(4..=4).optional().resting_at(0xF),
        Role::driven("prdata").bits(32..=32),
        Role::driven("pready"),
        Role::driven("pslverr").optional(),
    ],
    start: |context| context.spawn(serve(context.clone())),
    ..BusType::BLANK
};

pub(super) fn component() -> Component {
    let help =
        "A [memory](amba.md#memories) for an APB master of the device, whose protocol it checks.";
    Component::new(
        "APB_MEMORY",
        help,
        store::verbs().into_iter().map(crate::Verb::holding).collect(),
    )
    .bound_to(&APB_MEMORY, &[])
    .monitored_by(super::monitors::apb)
}

/// What must stay as it is from the setup cycle to the end of an access.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Access {
    address: u64,
    /// The data and the byte strobes.
    written: Option<(u32, u64)>,
}

/// The rule that a cycle breaks, given the access that is under way.
fn broken_rule(
    under_way: Option<Access>,
    selected: bool,
    enabled: bool,
    now: Access,
) -> Option<&'static str> {
    match under_way {
        None if selected && enabled => Some("PENABLE is high without a setup cycle"),
        Some(_) if !selected || !enabled => {
            Some("PSEL or PENABLE is low before PREADY has ended the access")
        }
        Some(before) if before != now => {
            Some("the address, direction or data changed during an access")
        }
        _ => None,
    }
}

async fn serve(context: Context) {
    let (port, clock) = (Port::of(&context), BusClock::new(&context, 0));
    let inputs =
        ["psel", "penable", "pwrite", "paddr", "pwdata", "pstrb"].map(|role| context.line(role));
    let [fetched, ready, error] = ["prdata", "pready", "pslverr"].map(|role| context.line(role));
    let (mut under_way, mut wait_states, mut answer) = (None, 0, None::<bool>);
    context.time_zero().await;
    loop {
        if under_way.is_none() {
            context.until_lines(&[&inputs[0]], || inputs[0].is_high().then_some(())).await;
        }
        let [select, enable, write, address, data, lanes] =
            clock.sample(&context, || inputs.each_ref().map(Line::get)).await;
        let now = Access { address, written: (write == 1).then_some((data as u32, lanes)) };
        let broken =
            broken_rule(under_way, select == 1, enable == 1, now).filter(|_| !port.is_in_reset());
        if let Some(rule) = broken {
            context.report(&format!("bus `{}`: APB rule: {rule}", context.binding().name()));
        }
        if port.is_in_reset() || broken.is_some() || select == 0 {
            under_way = None;
        } else if let Some(failed) = answer {
            under_way = None;
            if !failed {
                port.count(Counter::Transfers);
                let mask = |lanes: u64| {
                    u32::from_le_bytes([0, 1, 2, 3].map(|lane| 0xFF * (lanes >> lane & 1) as u8))
                };
                now.written
                    .inspect(|&(data, lanes)| port.write(&context, address, data, mask(lanes)));
            }
        } else if under_way.replace(now).is_none() {
            wait_states = port.draw_wait_states();
        }

        let ends =
            under_way.is_some() && !port.waits(&context, address, write == 1, &mut wait_states);
        answer = ends.then(|| port.fails(address, write == 1));
        let is_read = answer == Some(false) && write == 0;
        // Read data is noise unless it is valid.
        fetched.set(
            &context,
            if is_read {
                port.fetch(&context, address, false)
            } else {
                port.random.borrow_mut().u32(..)
            },
        );
        ready.set(&context, ends);
        error.set(&context, answer == Some(true));
        context.settle().await;
    }
}
