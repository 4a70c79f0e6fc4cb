//! When a synchronous bus drives, samples and lets go.

use std::cell::Cell;
use std::rc::Rc;

use spwsim_kernel::{ClockId, Level};
use spwsim_model::Pin;
use spwsim_protocol::Time;

use crate::failure::{Failure, Outcome};
use crate::framework::{Call, Context};
use crate::settings::{Form, ID_FOR_WAIT, Setting};
use crate::time::span;

pub const MAX_WAIT: Setting = Setting::count("max_wait_cycles", 10);
pub const WAIT_SEVERITY: Setting = Setting::level("max_wait_cycles_severity", Level::Failure);
pub const PERIOD: Setting = Setting::new("clock_period", Form::Period, 0);
const MARGIN: Setting = Setting::new("clock_period_margin", Form::Time, 0);
const MARGIN_SEVERITY: Setting = Setting::level("clock_margin_severity", Level::TbError);
const SETUP: Setting = Setting::new("setup_time", Form::Time, 0);
const HOLD: Setting = Setting::new("hold_time", Form::Time, 0);
const SYNC: Setting =
    Setting::new("bfm_sync", Form::Choice(&["SYNC_ON_CLOCK_ONLY", "SYNC_WITH_SETUP_AND_HOLD"]), 0);

/// How many cycles a comparison goes on waiting after a timeout that is only a warning.
const PATIENCE: u64 = 100_000;

/// The clock of a bus: one of the harness's, or any port that toggles.
#[derive(Clone)]
pub struct BusClock {
    pin: Pin,
    harness: Option<ClockId>,
    /// The clock and every signal of the bus.
    watched: Vec<Pin>,
    last_edge: Cell<Option<Time>>,
    measuring: Rc<Cell<bool>>,
}

impl BusClock {
    /// The settings that say when to drive and let go.
    pub const TIMING: &[Setting] = &[PERIOD, MARGIN, MARGIN_SEVERITY, SETUP, HOLD, SYNC];

    /// The settings that bound each wait for the device, with these defaults.
    pub const fn waits(cycles: u64, level: Level) -> [Setting; 2] {
        [MAX_WAIT.or(cycles), WAIT_SEVERITY.or(level as u64)]
    }

    /// One of the clocks of this task's bus, by its position in [`BusType::clocks`](crate::BusType::clocks).
    pub fn new(context: &Context, position: usize) -> Self {
        let binding = context.binding();
        let clock = &binding.clocks[position];
        let watched = binding.terminals.iter().flatten().chain([clock]);
        Self {
            pin: clock.pin(context.pins()),
            harness: context.clocks().find(&clock.port.name).filter(|_| clock.is_signal),
            watched: watched.map(|terminal| terminal.pin(context.pins())).collect(),
            last_edge: Cell::new(None),
            measuring: Rc::default(),
        }
    }

    #[doc(hidden)]
    pub fn pin(&self) -> &Pin {
        &self.pin
    }

    /// 0 if it is not known.
    fn period(&self, call: &Call) -> Time {
        self.harness
            .and_then(|clock| call.clocks().period(clock))
            .unwrap_or_else(|| call.settings().get(PERIOD))
    }

    /// Checks the clock against the settings, and waits until it is time to drive.
    pub async fn begin(&self, call: &Call) -> Outcome {
        self.check(call)?;
        self.launch(call).await;
        Ok(())
    }

    #[doc(hidden)]
    pub fn check(&self, call: &Call) -> Outcome {
        let (settings, period) = (call.settings(), self.period(call));
        let (setup, hold) = (settings.get(SETUP), settings.get(HOLD));
        if settings.get(SYNC) == 1 && (setup == 0 || setup.max(hold) > period / 2) {
            let message = format!(
                "SYNC_WITH_SETUP_AND_HOLD needs a setup_time, and neither it nor hold_time may pass half the clock_period of {}",
                span(period)
            );
            return Err(Failure::at(Level::TbFailure, message));
        }
        if settings.get(PERIOD) == 0 {
            return Ok(());
        } else if self.harness.is_some() {
            check_period(call, period);
        } else if !self.measuring.replace(true) {
            let (clock, call) = (self.clone(), call.clone());
            call.clone().spawn(async move {
                clock.sample(&call, || ()).await;
                let start = call.now();
                clock.sample(&call, || ()).await;
                check_period(&call, call.now() - start);
                clock.measuring.set(false);
            });
        }
        Ok(())
    }

    /// Waits until it is time to drive for the next edge: while the clock is low, or `setup_time` before.
    pub async fn launch(&self, call: &Call) {
        if call.settings().get(SYNC) == 0 {
            return call.pins().until_value(&self.pin, 0).await;
        }
        let lead = self.period(call).saturating_sub(call.settings().get(SETUP));
        if self.last_edge.get().is_none_or(|edge| edge + lead < call.now()) {
            self.sample(call, || ()).await;
        }
        call.sleep_until(self.last_edge.get().unwrap_or_default() + lead).await;
    }

    /// Waits for the next rising edge, and gives what `read` finds just before it.
    pub async fn sample<T>(&self, context: &Context, mut read: impl FnMut() -> T) -> T {
        let seen = if let Some(clock) = self.harness {
            context.clocks().rising_edge(clock).await;
            read()
        } else {
            // The device has already acted when its own clock shows an edge, so keep the last look.
            let (pins, mut last): (Vec<_>, _) = (self.watched.iter().collect(), None);
            let look = || match self.pin.get() {
                0 => last.replace(read()).and(None),
                _ => last.take(),
            };
            context.pins().until(&pins, look).await
        };
        self.last_edge.set(Some(context.now()));
        seen
    }

    /// Samples edge after edge until `ready` gives something, for at most `max_wait_cycles` more.
    pub async fn wait_for<T>(
        &self,
        call: &Call,
        what: &str,
        mut ready: impl FnMut() -> Option<T>,
    ) -> Result<T, Failure> {
        let mut waited = 0;
        loop {
            if let Some(seen) = self.sample(call, &mut ready).await {
                return Ok(seen);
            } else if waited == 0 {
                call.note(call.settings().log_id(ID_FOR_WAIT), format_args!("waiting for {what}"));
            }
            if let Err(failure) = Self::keep_waiting(call, waited, what) {
                self.hold(call).await;
                return Err(failure);
            }
            waited += 1;
        }
    }

    /// Whether to go on after `waited` cycles, and one more, have not brought `what`. A command
    /// that compares does not stop at a timeout that would leave the case passing.
    #[doc(hidden)]
    pub fn keep_waiting(call: &Call, waited: u64, what: &str) -> Outcome {
        let level = call.settings().level(WAIT_SEVERITY);
        match waited.checked_sub(call.settings().get(MAX_WAIT)) {
            None => {}
            Some(_) if !call.would_lose_check(level) => return Err(Self::timed_out(call, what)),
            Some(0) => call.fail(Failure::at(level, timeout_message(call, what))),
            Some(PATIENCE..) => {
                let message = format!("nothing was compared: waited {waited} cycles for {what}");
                return Err(Failure::new(message));
            }
            Some(_) => {}
        }
        Ok(())
    }

    /// The failure of a wait that has passed `max_wait_cycles`. If that is only a warning and the
    /// command was to compare something, it raises the warning and gives the failure to compare.
    pub fn timed_out(call: &Call, what: &str) -> Failure {
        call.abandon(call.settings().level(WAIT_SEVERITY), timeout_message(call, what))
    }

    /// After an edge, waits until outputs may change: a quarter period, or `hold_time`.
    pub async fn hold(&self, call: &Call) {
        let settings = call.settings();
        match if settings.get(SYNC) == 0 { self.period(call) / 4 } else { settings.get(HOLD) } {
            0 => call.settle().await,
            time => call.sleep(time).await,
        }
    }
}

fn timeout_message(call: &Call, what: &str) -> String {
    format!("timed out after {} cycles, waiting for {what}", call.settings().get(MAX_WAIT))
}

fn check_period(call: &Call, measured: Time) {
    let [expected, margin] = [PERIOD, MARGIN].map(|setting| call.settings().get(setting));
    // Each half of a period is rounded to a picosecond.
    if measured.abs_diff(expected) > margin + 2 {
        let message = format!(
            "the clock's period is {}, not {} within {}",
            span(measured),
            span(expected),
            span(margin)
        );
        call.fail(Failure::at(call.settings().level(MARGIN_SEVERITY), message));
    }
}
