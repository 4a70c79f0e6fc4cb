//! Fails a case when the harness would act on a pin that is neither 0 nor 1.
//!
//! Only the reference simulators have such values. An unknown bit reads as 0, so whatever acts on
//! a pin must either be covered by a [`Requirement`], or check the bits that it uses.

use std::cell::Cell;
use std::fmt::Display;

use spwsim_kernel::journal::CaseId;
use spwsim_model::Pin;
use spwsim_protocol::Time;

use crate::failure::Failure;
use crate::framework::Context;
use crate::framework::report::raise;
use crate::time::span;

/// Says which bits of a pin are unknown.
pub fn describe(name: impl Display, width: u32, bits: u64, time: Time) -> String {
    let which =
        if (2..=64).contains(&width) { format!(" in bits {bits:X}") } else { String::new() };
    format!("{name} is unknown (U, X or Z){which} at {}", span(time))
}

/// The value of a pin that a command is about to use.
pub fn known_value(context: &Context, name: &str, pin: &Pin) -> Result<u64, Failure> {
    match pin.unknown() {
        0 => Ok(pin.get()),
        bits => Err(Failure::new(describe(name, pin.width(), bits, context.elapsed()))),
    }
}

/// Fails the current case for unknown `bits`, if there are any. No script can expect that.
pub fn report(context: &Context, name: impl Display, width: u32, bits: u64) {
    if bits != 0 {
        let seen = describe(name, width, bits, context.elapsed());
        raise(context, &format!("{seen}, where the harness acts on it"), None, None);
    }
}

/// Whether the simulator of a task's device has unknown values at all.
pub fn can_occur(context: &Context) -> bool {
    context.pins().with_instance(|instance| instance.is_four_valued())
}

/// The bits of the bytes that `enables` selects.
pub fn enabled_bytes(enables: u64) -> u64 {
    (0..8).filter(|byte| (enables >> byte) & 1 == 1).map(|byte| 0xFF << (8 * byte)).sum()
}

/// A pin of which some bits must be known, depending on other pins.
pub struct Requirement {
    name: String,
    pin: Pin,
    needed_bits: Box<dyn Fn() -> u64>,
    reported_in: Cell<Option<CaseId>>,
}

impl Requirement {
    /// `needed_bits` gives those that must be known at the time of the call.
    pub fn new(name: impl Into<String>, pin: Pin, needed_bits: impl Fn() -> u64 + 'static) -> Self {
        let needed_bits = Box::new(needed_bits);
        Self { name: name.into(), pin, needed_bits, reported_in: Cell::new(None) }
    }

    fn missing_bits(&self) -> u64 {
        self.pin.unknown() & (self.needed_bits)()
    }

    /// Reports once in each case, since a pin that stays unknown would fill the log.
    fn report(&self, context: &Context, bits: u64) {
        let case = Some(context.journal().current());
        if bits != 0 && self.reported_in.replace(case) != case {
            report(context, &self.name, self.pin.width(), bits);
        }
    }
}

/// Requirements that are judged together.
pub struct Requirements {
    pub all: Vec<Requirement>,
    /// The other pins that decide which bits are needed.
    pub conditions: Vec<Pin>,
}

impl Requirements {
    /// The needed bits of each that are unknown now.
    pub fn missing_bits(&self) -> Vec<u64> {
        self.all.iter().map(Requirement::missing_bits).collect()
    }

    /// Judges them for ever. While any is not met, `sample` waits for the moment at which that
    /// counts, such as a clock edge, and gives the [`missing_bits`](Self::missing_bits) of then.
    pub async fn enforce(&self, context: &Context, sample: impl AsyncFn() -> Vec<u64>) {
        let pins = self.watched();
        let watched: Vec<_> = pins.iter().collect();
        loop {
            self.until_missing(context, &watched).await;
            self.report(context, &sample().await);
        }
    }

    /// While every pin is known, as is usual, their changes wake nothing.
    async fn until_missing(&self, context: &Context, watched: &[&Pin]) {
        let is_missing = || match self.all.iter().any(|one| one.missing_bits() != 0) {
            false if watched.iter().any(|pin| pin.unknown() != 0) => None,
            is_missing => Some(is_missing),
        };
        while !context.pins().until(watched, is_missing).await {
            context.pins().until_unknown(watched).await;
        }
    }

    /// Judges them for ever, at every change.
    pub async fn enforce_always(&self, context: &Context) {
        let pins = self.watched();
        let watched: Vec<_> = pins.iter().collect();
        loop {
            self.until_missing(context, &watched).await;
            let before = self.missing_bits();
            self.report(context, &before);
            context.pins().until(&watched, || (self.missing_bits() != before).then_some(())).await;
        }
    }

    fn watched(&self) -> Vec<Pin> {
        let judged = self.all.iter().map(|one| &one.pin);
        judged.chain(&self.conditions).flat_map(Pin::parts).collect()
    }

    fn report(&self, context: &Context, missing_bits: &[u64]) {
        self.all.iter().zip(missing_bits).for_each(|(one, &bits)| one.report(context, bits));
    }
}
