//! Holds a bus to what its roles say about unknown values.

use super::clock::BusClock;
use super::line::Line;
use crate::framework::{Context, Role};
use crate::unknown::{Requirement, Requirements, enabled_bytes};

/// Judges the bus from time zero on, except while it is in reset.
pub(super) async fn enforce(context: Context) {
    let bus = context.binding();
    let reset = bus.reset_pin(context.pins());
    let lines = bus.kind.roles.iter().filter_map(|role| context.line(role.name()).sensed);
    let requirements = Requirements {
        all: bus.kind.roles.iter().filter_map(|role| requirement(&context, role)).collect(),
        conditions: lines.chain(reset.map(|(pin, _)| pin)).collect(),
    };
    context.time_zero().await;
    match bus.clocks.len().checked_sub(1) {
        None => requirements.enforce_always(&context).await,
        Some(last) => {
            let clock = BusClock::new(&context, last);
            let at_edge = async || clock.sample(&context, || requirements.missing_bits()).await;
            requirements.enforce(&context, at_edge).await;
        }
    }
}

fn requirement(context: &Context, role: &Role) -> Option<Requirement> {
    let (written, line) = (role.known_when?, context.line(role.name()));
    let condition = |text: &&str| match text.strip_prefix('!') {
        Some(role) => (context.line(role), false),
        None => (context.line(text), true),
    };
    let conditions: Vec<(Line, bool)> =
        written.iter().map(condition).filter(|(line, _)| line.width() > 0).collect();
    let enables = role.byte_enables.map(|role| context.line(role)).filter(|line| line.width() > 0);
    let reset = context.binding().reset_pin(context.pins());
    let needed_bits = move || {
        let is_in_reset = reset.as_ref().is_some_and(|(pin, active)| pin.get() == *active);
        let is_valid = conditions.iter().all(|(line, level)| line.is_high() == *level);
        if is_in_reset || !is_valid {
            return 0;
        }
        match &enables {
            None => u64::MAX,
            Some(enables) if enables.width() <= 8 => enabled_bytes(enables.get()),
            // Above 64 bits, a pin does not say which of its bytes are unknown.
            Some(enables)
                if enables.words().iter().map(|word| word.count_ones()).sum::<u32>()
                    == enables.width() =>
            {
                u64::MAX
            }
            Some(_) => 0,
        }
    };
    Some(Requirement::new(context.binding().title(role.name()), line.sensed?, needed_bits))
}
