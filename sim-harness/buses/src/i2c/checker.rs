//! The rules of I2C, held at every change of either line that the device makes.

use spwsim_component::bus::rules::Checker;
use spwsim_component::{Context, span};
use spwsim_protocol::Time;

use super::timing::{Mode, low_time};
use super::{BIT_TIME, TIMING_MARGIN, TIMING_SEVERITY, Wire, Wires, is_master};

/// When each thing last happened.
#[derive(Default)]
struct History {
    rise: Option<Time>,
    fall: Option<Time>,
    /// A START that no clock has followed yet.
    start: Option<Time>,
    /// A STOP that no START has followed yet.
    stop: Option<Time>,
    /// A change of SDA in this low phase, and whether the device made it.
    data: Option<(Time, bool)>,
}

struct Bus<'a> {
    context: &'a Context,
    checker: &'a Checker,
    wires: &'a Wires,
    history: History,
}

impl Bus<'_> {
    /// Holds the time since `since` to one of the mode's least times.
    fn at_least(&self, since: Option<Time>, what: &str, least: fn(&Mode) -> Time) {
        let settings = self.checker.settings();
        let (Some(since), Some(mode)) = (since, Mode::of(settings)) else { return };
        let took = self.context.now() - since;
        if took + settings.get(TIMING_MARGIN) < least(mode) {
            let rule = format!("{what} must be at least {} in {}", span(least(mode)), mode.name);
            self.checker.broken_at(TIMING_SEVERITY, &rule, format_args!("it was {}", span(took)));
        }
    }

    fn clock_falls(&mut self, by_device: bool) {
        let start = self.history.start.take();
        if by_device {
            self.at_least(start, "the hold time of a START (tHD;STA)", |mode| mode.start_hold);
            self.at_least(self.history.rise, "the high time of SCL (tHIGH)", |mode| mode.high);
        }
        (self.history.fall, self.history.data) = (Some(self.context.now()), None);
    }

    fn clock_rises(&mut self, by_device: bool) {
        let History { rise, fall, data, .. } = self.history;
        if by_device {
            self.at_least(fall, "the low time of SCL (tLOW)", |mode| mode.low);
            self.at_least(rise, "the period of SCL", |mode| mode.period);
        }
        let changed = data.filter(|&(_, data_by_device)| by_device || data_by_device);
        self.at_least(changed.map(|data| data.0), "the set-up time of SDA (tSU;DAT)", |mode| {
            mode.data_setup
        });
        // A device that stretches the clock, or makes it, only has to keep the set-up time.
        if let (false, Some(fall), Some((changed, true))) = (by_device, fall, data) {
            self.check_data_valid(changed - fall, self.context.now() - fall);
        }
        self.history.rise = Some(self.context.now());
    }

    fn check_data_valid(&self, took: Time, low: Time) {
        let settings = self.checker.settings();
        let Some(mode) = Mode::of(settings).filter(|_| low <= low_time(settings)) else { return };
        // Below the mode's top rate, the master has stretched the clock itself.
        let most = mode.data_valid + (low_time(settings) - mode.low.max(mode.period / 2));
        if took > most + settings.get(TIMING_MARGIN) {
            let rule = format!(
                "SDA must be valid within {} of SCL falling (tVD;DAT) with bits of {}",
                span(most),
                span(settings.get(BIT_TIME))
            );
            self.checker.broken_at(TIMING_SEVERITY, &rule, format_args!("it took {}", span(took)));
        }
    }

    /// SDA has moved while SCL is high: a START if it fell, and a STOP if it rose.
    fn condition(&mut self, is_stop: bool, by_device: bool) {
        let (History { rise, start, stop, .. }, now) = (&self.history, self.context.now());
        if by_device && self.wires.held.get() {
            return self.checker.broken("SDA must hold still while SCL is high", "");
        }
        match (is_stop, stop) {
            _ if !by_device => {}
            (true, _) if start.is_some() => {
                self.checker.broken("a STOP must not come straight after a START", "");
            }
            (true, _) => {
                self.at_least(*rise, "the set-up time of a STOP (tSU;STO)", |mode| mode.stop_setup)
            }
            (false, Some(_)) => {
                self.at_least(*stop, "the bus-free time (tBUF)", |mode| mode.bus_free)
            }
            (false, None) => {
                let what = "the set-up time of a repeated START (tSU;STA)";
                self.at_least(*rise, what, |mode| mode.start_setup);
            }
        }
        self.history = match is_stop {
            true => History { stop: Some(now), ..History::default() },
            false => History { start: Some(now), ..History::default() },
        };
    }
}

pub(crate) async fn check(context: Context) {
    let (checker, wires) = (Checker::new(&context, "I2C", "I2C"), Wires::of(&context));
    let mut bus =
        Bus { context: &context, checker: &checker, wires: &wires, history: History::default() };
    let lines: Vec<_> = wires.scl.lines.iter().chain(&wires.sda.lines).collect();
    // The only master of a bus may drive SCL both ways.
    let shares_clock = is_master(context.binding()) == Ok(true) && !context.binding().passive;
    let levels = || (wires.scl.is_high(), wires.sda.is_high());
    let by_device = |wire: &Wire| wire.moved.get() != Some(context.now());
    context.time_zero().await;
    let mut last = levels();
    let look = || {
        let ((was_high, old_data), (is_high, data)) =
            (std::mem::replace(&mut last, levels()), last);
        if checker.is_in_reset() || checker.is_unreset() {
            bus.history = History::default();
            return None;
        }
        if wires.sda.is_driven_high() {
            checker.broken("SDA is open-drain", "the device drives it high");
        } else if shares_clock && wires.scl.is_driven_high() {
            checker.broken("SCL is open-drain", "the device drives it high");
        }
        if was_high && !is_high {
            bus.clock_falls(by_device(&wires.scl));
        }
        if data != old_data && was_high && is_high {
            bus.condition(data, by_device(&wires.sda));
        } else if data != old_data {
            bus.history.data = Some((context.now(), by_device(&wires.sda)));
        }
        if is_high && !was_high {
            bus.clock_rises(by_device(&wires.scl));
        }
        None
    };
    context.until_lines(&lines, look).await
}
