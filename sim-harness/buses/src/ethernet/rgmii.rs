//! `RGMII_TX` and `RGMII_RX`: a nibble on each clock edge, or on each cycle.

use spwsim_component::bus::clock::{MAX_WAIT, PERIOD};
use spwsim_component::bus::rules::Checker;
use spwsim_component::framework::{Executor, bus_scope};
use spwsim_component::{
    Binding, BusClock, BusType, Call, Component, Context, Failure, Form, Level, Line, Outcome,
    Role, Setting, Settings,
};
use spwsim_script::Diagnostic;

use super::{FRAMING, Link, Medium, RECEIVE, Symbol, TRANSMIT};

const SKEW: Setting = Setting::new("rx_clock_skew", Form::Time, 0);
const BOTH_EDGES: Setting = Setting::switch("data_valid_on_both_clock_edges", true);
const CENTRED: Setting = Setting::switch("tx_centre_aligned", false);
const UNWANTED_SEVERITY: Setting = Setting::level("unwanted_activity_severity", Level::Error);

static RGMII: BusType = BusType {
    name: "rgmii",
    roles: &[
        Role::driven("txd rxd").bits(4..=4).optional(),
        Role::driven("tx_ctl rx_ctl").optional(),
        Role::sampled("rxd txd").bits(4..=4).optional().known_when(&["rx_ctl"]),
        Role::sampled("rx_ctl tx_ctl").optional().known_when(&[]),
    ],
    clocks: &["txc", "rxc"],
    settings: &[
        &[PERIOD, SKEW, BOTH_EDGES, CENTRED, UNWANTED_SEVERITY],
        FRAMING,
        &BusClock::waits(1000, Level::Error),
    ],
    check: check_binding,
    start: |context| context.spawn(watch_idle_line(context.clone())),
    ..BusType::BLANK
};

fn check_binding(bus: &Binding) -> Result<(), Diagnostic> {
    super::check_binding::<Rgmii>(bus)?;
    bus.require(PERIOD)?;
    bus.require(SKEW)?;
    check_skew(&bus.settings()).map_err(|why| bus.error(SKEW.name, why))
}

fn check_skew(settings: &Settings) -> Result<(), &'static str> {
    (settings.get(SKEW) < settings.get(PERIOD) / 2)
        .then_some(())
        .ok_or("rx_clock_skew must be under half the clock_period")
}

pub(crate) fn components() -> [Component; 3] {
    let helps = [
        "Sends on an [RGMII](buses.md#gmii-and-rgmii).",
        "Receives on an RGMII. Activity while no command or monitor runs is an error.",
    ];
    super::components::<Rgmii>(&RGMII, helps)
}

pub(crate) struct Rgmii {
    clock: BusClock,
    data: Line,
    control: Line,
    direction: usize,
}

impl Rgmii {
    /// Waits until the clock has just gone to that level.
    async fn edge(&self, context: &Context, level: u64) {
        context.pins().until_value(self.clock.pin(), level ^ 1).await;
        context.pins().until_value(self.clock.pin(), level).await;
    }

    /// Gives up on `work`, which takes at most `cycles`, if the clock has stopped.
    async fn clocked<T>(
        &self,
        call: &Call,
        cycles: u64,
        work: impl Future<Output = T>,
    ) -> Result<T, Failure> {
        let limit =
            (call.settings().get(MAX_WAIT) + cycles).saturating_mul(call.settings().get(PERIOD));
        call.within(limit, work).await.ok_or_else(|| {
            BusClock::timed_out(call, ["an edge of txc", "an edge of rxc"][self.direction])
        })
    }

    /// The data and the control line at the rising edge, and then at the falling one.
    async fn cycle(&self, context: &Context, settings: &Settings) -> [(u64, bool); 2] {
        let mut halves = [(0, false); 2];
        for (half, level) in halves.iter_mut().zip([1, 0]) {
            self.edge(context, level).await;
            // The bench's own lines change just after an edge, unless they are centred on it.
            if self.direction != TRANSMIT || !settings.is_on(CENTRED) {
                context.sleep(settings.get(SKEW).max(1)).await;
            }
            *half = (self.data.get(), self.control.is_high());
        }
        halves
    }
}

impl Medium for Rgmii {
    const NAMES: [&str; 3] = ["RGMII_TX", "RGMII_RX", "RGMII"];
    const ROLES: &[[&str; 2]; 2] = &[["txd", "tx_ctl"], ["rxd", "rx_ctl"]];
    const ERROR_ROLES: [&str; 2] = ["tx_ctl", "rx_ctl"];
    const ERROR: &str = "as an error, rx_ctl fell in the middle of";

    fn new(context: &Context, direction: usize) -> Self {
        let [data, control] = Self::ROLES[direction].map(|role| context.line(role));
        Self { clock: BusClock::new(context, direction), data, control, direction }
    }

    fn check(&self, call: &Call) -> Outcome {
        check_skew(call.settings()).map_err(|why| Failure::at(Level::TbFailure, why))
    }

    fn is_nibble_wide(&self, settings: &Settings) -> bool {
        !settings.is_on(BOTH_EDGES)
    }

    async fn send(&self, call: &Call, byte: Option<u64>, error: bool) -> Outcome {
        let centred = call.settings().is_on(CENTRED);
        let shifts = if self.is_nibble_wide(call.settings()) { &[0, 0, 4, 4][..] } else { &[0, 4] };
        for (shift, level) in shifts.iter().zip([1, 0, 1, 0]) {
            self.clocked(call, 1, self.edge(call, level ^ u64::from(centred)))
                .await
                .inspect_err(|_| self.control.rest(call))?;
            if centred {
                call.sleep(call.settings().get(PERIOD) / 4).await;
            }
            self.data.set(call, byte.unwrap_or(0) >> shift & 0xF);
            self.control.set(call, byte.is_some() != (error && level == 0));
        }
        Ok(())
    }

    async fn sample(&self, context: &Context, settings: &Settings) -> Symbol {
        let [(low, enabled), (high, second)] = self.cycle(context, settings).await;
        match (enabled, self.is_nibble_wide(settings)) {
            (false, _) if !second => Symbol::Idle,
            (false, true) => Symbol::Signal(low),
            (false, false) => Symbol::Signal(high << 4 | low),
            (true, false) => Symbol::Byte { byte: high << 4 | low, error: !second },
            (true, true) => {
                let [(high, third), (_, fourth)] = self.cycle(context, settings).await;
                Symbol::Byte { byte: high << 4 | low, error: !(second && third && fourth) }
            }
        }
    }

    async fn receive(&self, call: &Call) -> Result<Symbol, Failure> {
        self.clocked(call, 3, self.sample(call, call.settings())).await
    }

    /// While nothing receives, any activity at all has an alert of its own.
    async fn until_active(&self, context: &Context, link: &Link<Self>, checker: &Checker) {
        let has_listener =
            || (link.is_receiving.get() || checker.executor.is_monitored.get()).then_some(());
        let monitor = context.until(&checker.executor.reconfigured, has_listener);
        context.race(context.until(&link.opened, has_listener), monitor).await;
    }
}

/// Raises one alert for each time that the device's outputs move while nothing is receiving.
async fn watch_idle_line(context: Context) {
    let (executor, scope) =
        (Executor::named(&context, "RGMII_RX"), bus_scope(&context, "RGMII_RX"));
    let [data, control] = Rgmii::ROLES[RECEIVE].map(|role| context.line(role));
    let mut reported = None;
    context.time_zero().await;
    loop {
        let before = (data.get(), control.get());
        context
            .until_lines(&[&data, &control], || {
                (before != (data.get(), control.get())).then_some(())
            })
            .await;
        let (index, ended) = executor.ended.get();
        let is_tail = index > 0
            && (before.1, control.get()) == (1, 0)
            && context.elapsed() - ended <= executor.settings.get(PERIOD);
        if executor.is_done(None)
            && !executor.is_monitored.get()
            && !is_tail
            && reported.replace(index) != Some(index)
        {
            let message = format!(
                "{scope}: unwanted activity: rxd or rx_ctl has changed while no command was receiving"
            );
            context.alert(executor.settings.level(UNWANTED_SEVERITY), &scope, &message);
        }
    }
}
