//! The signals of a bus in a running simulation.

use spwsim_model::Pin;

use crate::framework::Context;
use crate::unknown;

/// One signal of a bus. If it has no port, it reads as its resting level and cannot be driven.
#[derive(Clone)]
pub struct Line {
    pub(crate) sensed: Option<Pin>,
    driven: Option<Pin>,
    rest: u64,
    role: &'static str,
}

/// What a line held at one moment, before it is known whether that will be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// Its unknown bits read as 0.
    pub value: u64,
    /// As [`Pin::unknown`] gives them.
    pub unknown: u64,
    role: &'static str,
}

impl Reading {
    /// Takes the value for use, which fails the case if any of it is unknown.
    pub fn accept(self, context: &Context) -> u64 {
        self.accept_bits(context, u64::MAX)
    }

    /// Like [`accept`](Self::accept), when only these bits are used.
    pub fn accept_bits(self, context: &Context, used: u64) -> u64 {
        if self.unknown & used != 0 {
            let bus = context.binding();
            let width = bus.width(self.role).unwrap_or(0);
            unknown::report(context, bus.title(self.role), width, self.unknown & used);
        }
        self.value
    }
}

impl Context {
    /// A signal of this task's bus, by the name of its role. Look it up once, not in a loop.
    pub fn line(&self, role: &str) -> Line {
        let (role, terminal) =
            self.binding().role(role).unwrap_or_else(|| panic!("no role `{role}`"));
        let sensed = terminal.map(|terminal| terminal.pin(self.pins()));
        let driven = terminal.and_then(|terminal| match terminal.is_signal {
            true => sensed.clone(),
            false => Some(self.pins().poke(&terminal.port.name)?.value),
        });
        Line { sensed, driven, rest: role.rest, role: role.name() }
    }

    /// Waits until `ready` gives something. It is asked now, and whenever one of `lines` changes.
    pub async fn until_lines<T>(&self, lines: &[&Line], ready: impl FnMut() -> Option<T>) -> T {
        let pins: Vec<_> = lines.iter().filter_map(|line| line.sensed.as_ref()).collect();
        self.until_pins(&pins, ready).await
    }
}

/// Waits until one of `lines` is high, which may be at once.
pub async fn until_any_high(context: &Context, lines: &[&Line]) {
    let is_any_high = || lines.iter().any(|line| line.is_high());
    if !is_any_high() {
        context.until_lines(lines, || is_any_high().then_some(())).await;
    }
}

impl Line {
    /// Its value, or the low 64 bits of it.
    #[inline]
    pub fn get(&self) -> u64 {
        self.sensed.as_ref().map_or(self.rest, Pin::get)
    }

    /// Its value and its unknown bits, for data whose validity no other role shows.
    #[doc(hidden)]
    #[inline]
    pub fn read(&self) -> Reading {
        let unknown = self.sensed.as_ref().map_or(0, Pin::unknown);
        Reading { value: self.get(), unknown, role: self.role }
    }

    /// Whether it is not 0.
    #[inline]
    pub fn is_high(&self) -> bool {
        self.get() != 0
    }

    /// Its width, which is 0 if it has no port.
    pub fn width(&self) -> u32 {
        self.sensed.as_ref().map_or(0, Pin::width)
    }

    /// Drives it. The model reacts in this instant, after any clock edge.
    pub fn set(&self, context: &Context, value: impl Into<u64>) {
        if let Some(pin) = &self.driven {
            context.set(pin, value.into());
        }
    }

    /// Its whole value in 32-bit words, lowest first.
    pub fn words(&self) -> Vec<u32> {
        self.sensed.as_ref().map(Pin::words).unwrap_or_default()
    }

    /// Drives its whole value at once, so it must not be called between a clock's
    /// [`sample`](crate::BusClock::sample) and its [`hold`](crate::BusClock::hold).
    pub fn set_words(&self, context: &Context, words: &[u32]) {
        self.driven.iter().for_each(|pin| pin.set_words(words));
        context.pins().evaluate();
    }

    /// Drives it to its resting level.
    pub fn rest(&self, context: &Context) {
        self.set(context, self.rest);
    }
}

/// Puts lines at rest when an access ends, however it ends.
pub struct Release<'a, const COUNT: usize>(pub &'a Context, pub [&'a Line; COUNT]);

impl<const COUNT: usize> Drop for Release<'_, COUNT> {
    fn drop(&mut self) {
        self.1.iter().for_each(|line| line.rest(self.0));
    }
}
