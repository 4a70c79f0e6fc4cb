//! What the components of buses share: signals, clocks, memory commands and protocol checkers.

pub mod clock;
mod known;
pub mod line;
pub mod memory;
pub mod rules;

use spwsim_model::Direction;

use crate::framework::{Context, Executor, Slot};
use crate::settings::Settings;
use crate::unknown;

/// The context of each bus of a device.
pub fn of_device(device: &Context) -> impl Iterator<Item = Context> {
    (0..device.target().buses.len()).map(|instance| device.at(Slot { instance, ..device.slot() }))
}

/// Puts a bus at rest, and starts the tasks that its kind always has.
pub fn start(context: &Context) {
    let bus = context.binding();
    context.log(bus.describe());
    if !bus.passive {
        let driven = bus.kind.roles.iter().filter(|role| role.direction == Direction::Input);
        driven.for_each(|role| context.line(role.name()).rest(context));
        (bus.kind.start)(context);
    }
    if unknown::can_occur(context) {
        context.spawn(known::enforce(context.clone()));
    }
}

/// Calls `apply` with the settings of one of the components on a bus: now, and after each change.
pub fn follow_settings(bus: &Context, component: &str, apply: fn(&Context, &Settings)) {
    let (context, executor) = (bus.clone(), Executor::named(bus, component));
    apply(bus, &executor.settings);
    bus.spawn(async move {
        let mut seen = executor.settings.clone();
        loop {
            let changed = || (seen != executor.settings).then_some(());
            context.until(&executor.reconfigured, changed).await;
            seen = executor.settings.clone();
            apply(&context, &seen);
        }
    });
}
