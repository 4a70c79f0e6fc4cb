//! Settings of a component, which a device file gives and a script can change.

use std::cell::RefCell;

use spwsim_kernel::Level;
use spwsim_script::{Command, Diagnostic, Value};

use crate::bits::STRICTNESSES;
use crate::failure::Failure;
use crate::logging::LogId;

/// What a setting holds. Each is kept as a whole number.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Form {
    /// A number from the first to the second.
    Count(u64, u64),
    /// A number, or this word, which reads as [`Setting::SPECIAL`].
    CountOr(&'static str),
    /// A time, in picoseconds.
    Time,
    /// A time or a rate, as picoseconds.
    Period,
    /// True or false.
    Switch,
    /// A number from 0 to 1, in parts of [`Setting::CERTAIN`].
    Probability,
    /// One of these words, as its position.
    Choice(&'static [&'static str]),
}

/// The declaration of a setting.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    #[doc(hidden)]
    pub name: &'static str,
    form: Form,
    #[doc(hidden)]
    pub default: u64,
}

impl Setting {
    /// The value of the word of a [`Form::CountOr`].
    pub const SPECIAL: u64 = u64::MAX;
    /// A probability of 1.
    pub const CERTAIN: u64 = 1_000_000_000;

    /// A setting, named in lower case.
    pub const fn new(name: &'static str, form: Form, default: u64) -> Self {
        Self { name, form, default }
    }

    /// A number that is practically unbounded.
    pub const fn count(name: &'static str, default: u64) -> Self {
        Self::new(name, Form::Count(0, u32::MAX as u64), default)
    }

    /// True or false.
    pub const fn switch(name: &'static str, default: bool) -> Self {
        Self::new(name, Form::Switch, default as u64)
    }

    /// An alert level.
    pub const fn level(name: &'static str, default: Level) -> Self {
        Self::new(name, Form::Choice(Level::NAMES), default as u64)
    }

    #[doc(hidden)]
    pub const fn log_id(name: &'static str, default: LogId) -> Self {
        Self::new(name, Form::Choice(LogId::NAMES), default.0 as u64)
    }

    /// The same setting with another default.
    #[must_use]
    pub const fn or(self, default: u64) -> Self {
        Self { default, ..self }
    }

    pub(crate) fn read(&self, value: &Value) -> Result<u64, String> {
        let text = value.to_string();
        let among = |words: &[&str]| {
            words.iter().position(|word| word.eq_ignore_ascii_case(&text)).map(|at| at as u64)
        };
        let quantity = value.as_quantity();
        let whole = |least, most| {
            u64::try_from(value.as_integer()?).ok().filter(|whole| (least..=most).contains(whole))
        };
        let (read, expected) = match self.form {
            Form::Count(least, most) => {
                (whole(least, most), format!("a whole number from {least} to {most}"))
            }
            Form::CountOr(word) => (
                whole(0, u32::MAX.into()).or(among(&[word]).map(|_| Self::SPECIAL)),
                format!("a whole number or {word}"),
            ),
            Form::Time => (
                quantity.and_then(|time| time.as_picoseconds()).filter(|&time| time < 1 << 50),
                "a time with a unit, up to 1000 s".into(),
            ),
            Form::Period => (
                quantity
                    .and_then(|rate| rate.as_period()?.as_picoseconds())
                    .filter(|time| (16..1 << 44).contains(time)),
                "a time or a rate with a unit, such as `10 us` or `115.2 kb/s`".into(),
            ),
            Form::Switch => (
                among(&["0", "1", "off", "on", "false", "true", "no", "yes"]).map(|at| at % 2),
                "true or false".into(),
            ),
            Form::Probability => (
                (quantity.filter(|number| number.is_plain()).map(|number| number.to_si()))
                    .filter(|share| (0.0..=1.0).contains(share))
                    .map(|share| (share * Self::CERTAIN as f64).round() as u64),
                "a probability from 0 to 1".into(),
            ),
            Form::Choice(words) => (among(words), format!("one of {}", words.join(", "))),
        };
        read.ok_or_else(|| format!("expected {expected} for `{}`, found `{text:.60}`", self.name))
    }

    /// The setting that a command's `setting` argument names, and its `value`.
    pub(crate) fn given_by<'a>(
        command: &Command,
        known: impl Iterator<Item = &'a Self> + Clone,
    ) -> Result<(Self, u64), Diagnostic> {
        let name = command.text("setting");
        let setting =
            known.clone().find(|one| one.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
                let error =
                    command.error("setting", format!("there is no setting `{name:.60}` here"));
                error.with_nearest(name, known.map(|one| one.name))
            })?;
        let value = setting.read(&command.value("value"));
        Ok((*setting, value.map_err(|why| command.error("value", why))?))
    }
}

/// The values of one instance's settings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings(RefCell<Vec<(&'static str, u64)>>);

impl Settings {
    pub(crate) fn of(values: &[(&'static str, u64)]) -> Self {
        Self(RefCell::new(values.to_vec()))
    }

    /// Its value, as its [`Form`] keeps it.
    pub fn get(&self, setting: Setting) -> u64 {
        let values = self.0.borrow();
        values.iter().find(|given| given.0 == setting.name).map_or(setting.default, |given| given.1)
    }

    /// A switch.
    pub fn is_on(&self, setting: Setting) -> bool {
        self.get(setting) == 1
    }

    /// An alert level.
    pub fn level(&self, setting: Setting) -> Level {
        Level::ALL[self.get(setting) as usize]
    }

    #[doc(hidden)]
    pub fn log_id(&self, setting: Setting) -> LogId {
        LogId(self.get(setting) as u8)
    }

    pub(crate) fn set(&self, setting: Setting, value: u64) {
        let mut values = self.0.borrow_mut();
        values.retain(|given| given.0 != setting.name);
        values.push((setting.name, value));
    }
}

/// The three settings that bound a queue. A limit of 0 is none.
pub(crate) struct Bounds(pub [Setting; 3]);

impl Bounds {
    pub const fn new(names: [&'static str; 3], most: u64, threshold: u64) -> Self {
        let severity = Setting::level(names[2], Level::Warning);
        Self([Setting::count(names[0], most), Setting::count(names[1], threshold), severity])
    }

    /// Whether one more may join `held`, and the alert that is due if any.
    pub fn admit(&self, settings: &Settings, held: u64) -> (bool, Option<Failure>) {
        let [most, threshold, severity] = self.0;
        let (limit, name) = (settings.get(most), most.name);
        if (1..=held).contains(&limit) {
            let message = format!("the queue is full at {limit}; CONFIGURE {name} raises that");
            return (false, Some(Failure::at(Level::Error, message)));
        }
        let warning = (held + 1 == settings.get(threshold)).then(|| {
            let message = format!("the queue holds {}, which is its {}", held + 1, threshold.name);
            Failure::at(settings.level(severity), message)
        });
        (true, warning)
    }
}

/// A SpaceWire component has no limit unless a script sets one; a bus has [`BUS_QUEUE`].
pub(crate) const COMMAND_QUEUE: Bounds = Bounds::new(
    ["cmd_queue_count_max", "cmd_queue_count_threshold", "cmd_queue_count_threshold_severity"],
    0,
    0,
);
pub(crate) const BUS_QUEUE: &[Setting] = &[COMMAND_QUEUE.0[0].or(1000), COMMAND_QUEUE.0[1].or(950)];
pub(crate) const RESULT_QUEUE: Bounds = Bounds::new(
    [
        "result_queue_count_max",
        "result_queue_count_threshold",
        "result_queue_count_threshold_severity",
    ],
    1000,
    950,
);
pub(crate) const DELAY: Setting = Setting::new("inter_bfm_delay", Form::Time, 0);
pub(crate) const DELAY_TYPE: Setting = Setting::new(
    "inter_bfm_delay_type",
    Form::Choice(&["TIME_FINISH2START", "TIME_START2START", "NO_DELAY"]),
    0,
);
pub(crate) const DELAY_SEVERITY: Setting =
    Setting::level("inter_bfm_delay_violation_severity", Level::TbWarning);
/// 0 shows a monitor's record until the next.
pub(crate) const DISPLAY_TIME: Setting = Setting::new("transaction_display_time", Form::Time, 0);
/// 0 follows the run's seed.
pub(crate) const SEED: Setting = Setting::count("seed", 0);

/// The settings of every component that has a queue.
pub(crate) const COMMON: &[&[Setting]] =
    &[&COMMAND_QUEUE.0, &RESULT_QUEUE.0, &[DELAY, DELAY_TYPE, DELAY_SEVERITY, DISPLAY_TIME, SEED]];

pub const ID_FOR_BFM: Setting = Setting::log_id("id_for_bfm", LogId::BFM);
pub const ID_FOR_WAIT: Setting = Setting::log_id("id_for_bfm_wait", LogId::BFM_WAIT);
pub const ID_FOR_POLL: Setting = Setting::log_id("id_for_bfm_poll", LogId::BFM_POLL);
pub(crate) const STRICTNESS: Setting =
    Setting::new("match_strictness", Form::Choice(STRICTNESSES), 0);

pub(crate) const PROTOCOL_SEVERITY: Setting = Setting::level("protocol_severity", Level::Error);

/// The settings of every bus.
pub(crate) const BUS: &[Setting] =
    &[ID_FOR_BFM, ID_FOR_WAIT, ID_FOR_POLL, STRICTNESS, PROTOCOL_SEVERITY];
