//! `APB_MEMORY`: a 32-bit memory for a device's APB master.

use spwsim_component::bus::line::until_any_high;
use spwsim_component::bus::rules::Checker;
use spwsim_component::{BusClock, BusType, Component, Context, Role, Verb};

use super::apb_rules::{Access, MasterRules, Signals};
use crate::memories::store::{self, ByteOrder, Counter, Port};

static APB_MEMORY: BusType = BusType {
    name: "apb-memory",
    roles: &[
        Role::sampled("psel").known_when(&[]),
        Role::sampled("penable").known_when(&["psel"]),
        Role::sampled("pwrite").known_when(&["psel"]),
        Role::sampled("paddr").bits(1..=32).known_when(&["psel"]),
        Role::sampled("pwdata").bits(32..=32).known_when(&["psel", "pwrite"]).in_bytes_of("pstrb"),
        Role::sampled("pstrb")
            .bits(4..=4)
            .optional()
            .resting_at(0xF)
            .known_when(&["psel", "pwrite"]),
        Role::sampled("pprot").bits(3..=3).optional(),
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
        store::verbs(ByteOrder::Big).into_iter().map(Verb::holding).collect(),
    )
    .bound_to(&APB_MEMORY, &[])
    .monitored_by(super::monitors::apb)
}

async fn serve(context: Context) {
    let (port, clock) = (Port::of(&context), BusClock::new(&context, 0));
    let (checker, mut rules) =
        (Checker::new(&context, "APB_MEMORY", "APB"), MasterRules::default());
    let (signals, select) = (Signals::new(&context), context.line("psel"));
    let [fetched, ready, error] = ["prdata", "pready", "pslverr"].map(|role| context.line(role));
    let (mut under_way, mut wait_states, mut answer) = (None, 0, None::<bool>);
    context.time_zero().await;
    loop {
        if under_way.is_none() {
            until_any_high(&context, &[&select]).await;
        }
        let cycle = clock.sample(&context, || signals.cycle()).await;
        let now @ Access { address, written, .. } = cycle.access;
        match rules.cycle(cycle, answer.is_some()) {
            _ if checker.is_in_reset() => rules = MasterRules::default(),
            Err(rule) => checker.broken(rule, ""),
            Ok(()) => {}
        }
        if checker.is_in_reset() || !cycle.selected {
            under_way = None;
        } else if let Some(failed) = answer {
            under_way = None;
            if !failed {
                port.count(Counter::Transfers);
                let mask = |lanes: u64| {
                    u32::from_le_bytes([0, 1, 2, 3].map(|lane| 0xFF * (lanes >> lane & 1) as u8))
                };
                written.inspect(|&(data, lanes)| {
                    port.write(&context, address, data as u32, mask(lanes))
                });
            }
        } else if under_way.replace(now).is_none() {
            wait_states = port.draw_wait_states();
        }

        let ends = under_way.is_some()
            && !port.waits(&context, address..address + 1, written.is_some(), &mut wait_states);
        answer = ends.then(|| port.fails(address..address + 1, written.is_some()));
        let is_read = answer == Some(false) && written.is_none();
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
