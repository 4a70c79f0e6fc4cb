//! How a broken protocol rule is reported, by a command or by the checker that runs beside it.

use std::cell::RefCell;
use std::fmt::Display;
use std::rc::Rc;

use spwsim_kernel::Level;
use spwsim_model::{Direction, Pin};

use crate::failure::{Failure, Outcome};
use crate::framework::{Call, Context, Executor, bus_scope};
use crate::settings::{PROTOCOL_SEVERITY, Setting, Settings};

/// The commands whose purpose is to compare what the device gives.
const COMPARING: &[&str] = &[
    "CHECK",
    "CHECK_BURST",
    "POLL_UNTIL",
    "EXPECT",
    "MASTER_CHECK",
    "SLAVE_CHECK",
    "SLAVE_QUICK_CHECK",
    "AWAIT_IRQ",
];

impl Call {
    /// Whether an alert at this level leaves the case passing.
    fn is_lenient(&self, level: Level) -> bool {
        !level.fails() || self.journal().alerts.ignores[level as usize]
    }

    /// Whether ending this command with an alert at this level would lose a comparison.
    #[doc(hidden)]
    pub fn would_lose_check(&self, level: Level) -> bool {
        self.is_lenient(level) && COMPARING.contains(&self.declaration().1.syntax.names[0])
    }

    /// The failure that ends an access which cannot go on. However low `level` is, a command that
    /// was to compare something then fails.
    #[doc(hidden)]
    pub fn abandon(&self, level: Level, message: String) -> Failure {
        if !self.would_lose_check(level) {
            return Failure::at(level, message);
        }
        let failure = Failure::new(format!("nothing was compared: {message}"));
        self.fail(Failure::at(level, message));
        failure
    }

    /// Reports a broken rule. That ends the command, unless `protocol_severity` has been lowered.
    #[doc(hidden)]
    pub fn broken_rule(&self, message: String) -> Outcome {
        match self.settings().level(PROTOCOL_SEVERITY) {
            level if self.is_lenient(level) => self.fail(Failure::at(level, message)),
            Level::Error => return Err(Failure::new(message)),
            level => return Err(Failure::at(level, message)),
        }
        Ok(())
    }
}

/// Reports for a task that watches a bus all the time.
pub struct Checker {
    context: Context,
    pub executor: Rc<Executor>,
    scope: String,
    protocol: &'static str,
    /// The bus's reset, and the level at which it is active.
    reset: Option<(Pin, u64)>,
    /// The last command and the case, and the rules that have been reported during them.
    reported: RefCell<((u64, usize), Vec<String>)>,
}

impl Checker {
    /// It takes its settings and its scope from `component`.
    pub fn new(context: &Context, component: &str, protocol: &'static str) -> Self {
        Self {
            context: context.clone(),
            executor: Executor::named(context, component),
            scope: bus_scope(context, component),
            protocol,
            reset: context.binding().reset_pin(context.pins()),
            reported: RefCell::default(),
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.executor.settings
    }

    /// Whether the device drives this signal. The bench's own are not judged.
    pub fn judges(&self, role: &str) -> bool {
        let binding = self.context.binding();
        binding.role(role).is_some_and(|(role, terminal)| {
            terminal.is_some() && (binding.passive || role.direction == Direction::Output)
        })
    }

    /// Whether it can tell that the device has been reset.
    pub fn knows_reset(&self) -> bool {
        self.reset.is_some()
    }

    /// Whether the device's outputs mean nothing yet: its registers start at random.
    pub fn is_unreset(&self) -> bool {
        self.reset.is_none() && self.executor.taken.get() == 0 && !self.context.binding().passive
    }

    pub fn is_in_reset(&self) -> bool {
        self.context.tasks().time_zero().is_none()
            || self.reset.as_ref().is_some_and(|(pin, active)| pin.get() == *active)
    }

    /// Waits until the reset is active, which may be never.
    pub async fn until_reset(&self) {
        match &self.reset {
            Some((pin, active)) => self.context.pins().until_value(pin, *active).await,
            None => std::future::pending().await,
        }
    }

    /// Reports at `protocol_severity`.
    pub fn broken(&self, rule: &str, seen: impl Display) {
        self.broken_at(PROTOCOL_SEVERITY, rule, seen);
    }

    /// Reports a rule, once for each command and case: a stuck signal would fill the log.
    pub fn broken_at(&self, severity: Setting, rule: &str, seen: impl Display) {
        let now = (self.executor.taken.get(), self.context.journal().current());
        let (during, rules) = &mut *self.reported.borrow_mut();
        if std::mem::replace(during, now) != now {
            rules.clear();
        }
        if rules.iter().any(|known| known == rule) {
            return;
        }
        rules.push(rule.into());
        let (Self { scope, protocol, .. }, seen) = (self, seen.to_string());
        let colon = if seen.is_empty() { "" } else { ": " };
        let message = format!("{scope}: {protocol} rule: {rule}{colon}{seen}");
        self.context.alert(self.settings().level(severity), scope, &message);
    }
}

/// Follows a valid/ready handshake, whose source must hold still until the transfer.
pub struct Handshake<Payload>(Option<Payload>);

/// How a source failed to hold still, and what it had offered.
pub enum Unsteady<Payload> {
    Withdrawn,
    Changed(Payload),
}

impl<Payload: PartialEq + Clone> Handshake<Payload> {
    pub const IDLE: Self = Self(None);

    pub fn is_waiting(&self) -> bool {
        self.0.is_some()
    }

    /// Takes one clock edge. `offered` is `None` while valid is low.
    pub fn edge(&mut self, offered: Option<&Payload>, ready: bool) -> Option<Unsteady<Payload>> {
        let before = std::mem::replace(&mut self.0, offered.filter(|_| !ready).cloned())?;
        match offered {
            None => Some(Unsteady::Withdrawn),
            Some(now) => (*now != before).then_some(Unsteady::Changed(before)),
        }
    }
}

/// Counts the clock edges of a reset at which an output is active that must not be.
#[derive(Default)]
pub struct QuietInReset(u64);

impl QuietInReset {
    /// A synchronous reset behind a synchroniser takes hold in fewer edges than this.
    const EDGES: u64 = 6;

    pub fn is_counting(&self) -> bool {
        self.0 > 0
    }

    /// Takes one edge, and says whether a reset has just ended that left the output active.
    pub fn edge(&mut self, in_reset: bool, active: bool) -> bool {
        let edges = self.0;
        self.0 = if in_reset && active { edges + 1 } else { 0 };
        !in_reset && edges >= Self::EDGES
    }
}
