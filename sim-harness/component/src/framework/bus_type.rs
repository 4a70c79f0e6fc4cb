//! How a kind of bus declares its signals and settings.

use std::ops::RangeInclusive;

use spwsim_script::Diagnostic;

use super::{Binding, Context};
use crate::settings::{BUS, BUS_QUEUE, COMMON, Setting};

/// A kind of bus, as device files bind it. Fill in the rest from [`BusType::BLANK`].
#[derive(Clone, Copy)]
pub struct BusType {
    /// What `type` says in a device file.
    pub name: &'static str,
    /// Its signals.
    pub roles: &'static [Role],
    /// The keys that name its clocks. Each falls back on `clock`, and that on `SYSCLK`.
    pub clocks: &'static [&'static str],
    /// Its settings.
    pub settings: &'static [&'static [Setting]],
    /// Further keys, which [`Binding::key`] gives as they are written.
    pub keys: &'static [&'static str],
    /// A further check of a binding.
    pub check: fn(&Binding) -> Result<(), Diagnostic>,
    /// Runs for each binding as the power-on reset begins, to start any task that is always there.
    pub start: fn(&Context),
}

impl BusType {
    /// A bus with one clock and nothing else.
    pub const BLANK: Self = Self {
        name: "",
        roles: &[],
        clocks: &["clock"],
        settings: &[],
        keys: &[],
        check: |_| Ok(()),
        start: |_| {},
    };

    /// Where two have one name, the first counts.
    pub(crate) fn all_settings(&self) -> impl Iterator<Item = &'static Setting> + Clone + use<> {
        self.settings.iter().chain(&[BUS, BUS_QUEUE]).chain(COMMON).copied().flatten()
    }
}

/// One signal of a bus.
#[derive(Clone, Debug)]
pub struct Role {
    /// The name, then other names that ports go by, separated by blanks.
    pub(crate) names: &'static str,
    /// As the device sees it.
    pub(crate) direction: spwsim_model::Direction,
    pub(crate) widths: RangeInclusive<u32>,
    pub(crate) required: bool,
    /// The level of an input between accesses, or what an output that is not there reads as.
    pub(crate) rest: u64,
    /// A switch that cannot be on without it.
    pub(crate) serves: Option<Setting>,
    /// Whether another role that serves the switch can stand in for it.
    pub(crate) has_stand_in: bool,
    /// The conditions under which it must be 0 or 1, if there are any.
    pub(crate) known_when: Option<&'static [&'static str]>,
    /// The role that says which of its bytes that holds for.
    pub(crate) byte_enables: Option<&'static str>,
}

impl Role {
    const fn new(names: &'static str, direction: spwsim_model::Direction) -> Self {
        Self {
            names,
            direction,
            widths: 1..=1,
            required: true,
            rest: 0,
            serves: None,
            has_stand_in: false,
            known_when: None,
            byte_enables: None,
        }
    }

    /// One bit that the bench drives. `names` is its name and then any others that ports go by.
    pub const fn driven(names: &'static str) -> Self {
        Self::new(names, spwsim_model::Direction::Input)
    }

    /// One bit that the device drives.
    pub const fn sampled(names: &'static str) -> Self {
        Self::new(names, spwsim_model::Direction::Output)
    }

    /// An `inout` port with a pull-up. Driving 1 pulls it low.
    pub const fn open_drain(names: &'static str) -> Self {
        Self::new(names, spwsim_model::Direction::Inout)
    }

    /// The widths that it may have.
    #[must_use]
    pub const fn bits(self, widths: RangeInclusive<u32>) -> Self {
        Self { widths, ..self }
    }

    /// Lets a binding leave it out.
    #[must_use]
    pub const fn optional(self) -> Self {
        Self { required: false, ..self }
    }

    /// Makes it rest at this level, and read as this if it is left out.
    #[must_use]
    pub const fn resting_at(self, rest: u64) -> Self {
        Self { rest, ..self }
    }

    /// Fails the case if it is `U`, `X` or `Z` after reset while none of these roles is 0, and each
    /// that is written `!role` is. A role without a port does not count. A bus that has a clock is
    /// judged at the rising edges of its last one.
    #[must_use]
    pub const fn known_when(self, conditions: &'static [&'static str]) -> Self {
        Self { known_when: Some(conditions), ..self }
    }

    /// Limits [`known_when`](Self::known_when) to the bytes that this role enables.
    #[must_use]
    pub const fn in_bytes_of(self, enables: &'static str) -> Self {
        Self { byte_enables: Some(enables), ..self }
    }

    /// Lets it be left out, which turns that switch off.
    #[must_use]
    pub const fn serving(self, switch: Setting) -> Self {
        Self { serves: Some(switch), required: false, ..self }
    }

    /// Like [`serving`](Self::serving), but any one of the switch's roles is enough.
    #[doc(hidden)]
    pub const fn helping(self, switch: Setting) -> Self {
        Self { has_stand_in: true, ..self.serving(switch) }
    }

    pub(crate) fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }
}
