//! The buses around a device. A new one is a file here and a line in [`all`].

mod amba;
mod avalon_mm;
mod avalon_stream;
mod axi_lite;
pub(crate) mod binding;
pub(crate) mod clock;
mod ethernet;
mod i2c;
pub(crate) mod line;
pub(crate) mod memory;
mod registers;
mod rules;
mod sbi;
mod uart;

use std::ops::RangeInclusive;

use spwsim_script::Diagnostic;

use crate::verification::bits::STRICTNESSES;
use crate::{Binding, Component, Context, Form, LogId, Setting};

pub(crate) fn all() -> Vec<Component> {
    let mut all = vec![sbi::component(), axi_lite::component(), avalon_mm::component()];
    all.extend(avalon_stream::components());
    all.extend(uart::components());
    all.push(i2c::component());
    all.extend(ethernet::gmii::components());
    all.extend(ethernet::rgmii::components());
    all.extend(amba::all());
    all
}

/// Starts the task that holds a bus to its protocol's rules, whether it is driven or passive.
fn start_checker(context: Context) {
    let own = context.clone();
    match context.binding().kind.name {
        "sbi" => context.spawn(sbi::check(own)),
        "axi4-lite" => context.spawn(axi_lite::checker::check(own)),
        "avalon-mm" => context.spawn(avalon_mm::checker::check(own)),
        "avalon-st-tx" => context.spawn(avalon_stream::checker::check(own, "AVALON_ST_TX")),
        "avalon-st-rx" => context.spawn(avalon_stream::checker::check(own, "AVALON_ST_RX")),
        "uart" => context.spawn(uart::receiver::check(own)),
        "i2c" => context.spawn(i2c::checker::check(own)),
        "gmii" => context.spawn(ethernet::checker::check::<ethernet::gmii::Gmii>(own)),
        "rgmii" => context.spawn(ethernet::checker::check::<ethernet::rgmii::Rgmii>(own)),
        "apb" => context.spawn(amba::checkers::apb(own, "APB")),
        "apb-memory" => context.spawn(amba::checkers::apb(own, "APB_MEMORY")),
        "ahb" => context.spawn(amba::checkers::ahb(own)),
        _ => {}
    }
}

const ID_FOR_BFM: Setting = Setting::log_id("id_for_bfm", LogId::BFM);
const ID_FOR_WAIT: Setting = Setting::log_id("id_for_bfm_wait", LogId::BFM_WAIT);
const ID_FOR_POLL: Setting = Setting::log_id("id_for_bfm_poll", LogId::BFM_POLL);
const STRICTNESS: Setting = Setting::new("match_strictness", Form::Choice(STRICTNESSES), 0);

/// The settings of every bus.
const SHARED: &[Setting] =
    &[ID_FOR_BFM, ID_FOR_WAIT, ID_FOR_POLL, STRICTNESS, rules::PROTOCOL_SEVERITY];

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
        use crate::verification::settings::{BUS_QUEUE, COMMON};
        self.settings.iter().chain(&[SHARED, BUS_QUEUE]).chain(COMMON).copied().flatten()
    }
}

/// One signal of a bus.
#[derive(Clone, Debug)]
pub struct Role {
    /// The name, then other names that ports go by, separated by blanks.
    names: &'static str,
    /// As the device sees it.
    direction: spwsim_model::Direction,
    widths: RangeInclusive<u32>,
    required: bool,
    /// The level of an input between accesses, or what an output that is not there reads as.
    rest: u64,
    /// A switch that cannot be on without it.
    serves: Option<Setting>,
    /// Whether another role that serves the switch can stand in for it.
    has_stand_in: bool,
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

    /// Lets it be left out, which turns that switch off.
    #[must_use]
    pub const fn serving(self, switch: Setting) -> Self {
        Self { serves: Some(switch), required: false, ..self }
    }

    /// Like [`serving`](Self::serving), but any one of the switch's roles is enough.
    const fn helping(self, switch: Setting) -> Self {
        Self { has_stand_in: true, ..self.serving(switch) }
    }

    fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }
}
