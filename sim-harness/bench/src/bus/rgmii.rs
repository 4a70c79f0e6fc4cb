//! `RGMII_TX` and `RGMII_RX`: a nibble on each clock edge, or on each cycle.

use spwsim_script::Diagnostic;

use super::clock::{MAX_WAIT, PERIOD};
use super::ethernet::{self, Medium, RECEIVE, TRANSMIT};
use crate::{
    Binding, BusClock, BusType, Call, Component, Context, Failure, Form, Level, Line, Outcome,
    Role, Setting, Settings,
};

const SKEW: Setting = Setting::new("rx_clock_skew", Form::Time, 0);
const BOTH_EDGES: Setting = Setting::switch("data_valid_on_both_clock_edges", true);
const CENTRED: Setting = Setting::switch("tx_centre_aligned", false);
const UNWANTED_SEVERITY: Setting = Setting::level("unwanted_activity_severity", Level::Error);

static RGMII: BusType = BusType {
    name: "rgmii",
    roles: &[
        Role::driven("txd rxd").bits(4..=4).optional(),
        Role::driven("tx_ctl rx_ctl").optional(),
        Role::sampled("rxd txd").bits(4..=4).optional(),
        Role::sampled("rx_ctl tx_ctl").optional(),
    ],
    clocks: &["txc", "rxc"],
    settings: &[
        &[PERIOD, SKEW, BOTH_EDGES, CENTRED, UNWANTED_SEVERITY],
        &BusClock::waits(1000, Level::Error),
    ],
    check: check_binding,
    start: |context| context.spawn(watch_idle_line(context.clone())),
    ..BusType::BLANK
};

fn check_binding(bus: &Binding) -> Result<(), Diagnostic> {
    ethernet::check_binding::<Rgmii>(bus)?;
    bus.require(PERIOD)?;
    bus.require(SKEW)?;
    check_skew(&bus.settings()).map_err(|why| bus.error(SKEW.name, why))
}

fn check_skew(settings: &Settings) -> Result<(), &'static str> {
    (settings.get(SKEW) < settings.get(PERIOD) / 2)
        .then_some(())
        .ok_or("rx_clock_skew must be under half the clock_period")
}

pub(super) fn components() -> [Component; 3] {
    let helps = [
        "Sends on an [RGMII](buses.md#gmii-and-rgmii).",
        "Receives on an RGMII. Activity while no command or monitor runs is an error.",
    ];
    ethernet::components::<Rgmii>(&RGMII, ["RGMII_TX", "RGMII_RX", "RGMII"], helps)
}

struct Rgmii {
    clock: BusClock,
    data: Line,
    control: Line,
    direction: usize,
}

impl Rgmii {
    /// Waits until the clock has just gone to that level.
    async fn edge(&self, call: &Call, level: u64) -> Outcome {
        let edge = async {
            call.until_value(self.clock.pin(), level ^ 1).await;
            call.until_value(self.clock.pin(), level).await;
        };
        let limit = (call.settings().get(MAX_WAIT) + 1).saturating_mul(call.settings().get(PERIOD));
        call.within(limit, edge).await.ok_or_else(|| {
            BusClock::timed_out(call, ["an edge of txc", "an edge of rxc"][self.direction])
        })
    }

    /// The edges that go with a byte's two nibbles.
    fn edges(call: &Call) -> [u64; 2] {
        [1, u64::from(!call.settings().is_on(BOTH_EDGES))]
    }

    async fn nibble(&self, call: &Call, level: u64) -> Result<(u64, bool), Failure> {
        self.edge(call, level).await?;
        // The bench's own lines change just after an edge, unless they are centred on it.
        match (self.direction, call.settings().is_on(CENTRED)) {
            (TRANSMIT, true) => {}
            _ => call.sleep(call.settings().get(SKEW).max(1)).await,
        }
        Ok((self.data.get(), self.control.is_high()))
    }
}

impl Medium for Rgmii {
    const ROLES: &[[&str; 2]; 2] = &[["txd", "tx_ctl"], ["rxd", "rx_ctl"]];

    fn new(context: &Context, direction: usize) -> Self {
        let [data, control] = Self::ROLES[direction].map(|role| context.line(role));
        Self { clock: BusClock::new(context, direction), data, control, direction }
    }

    fn check(&self, call: &Call) -> Outcome {
        check_skew(call.settings()).map_err(|why| Failure::at(Level::TbFailure, why))
    }

    async fn send(&self, call: &Call, byte: Option<u64>) -> Outcome {
        let centred = call.settings().is_on(CENTRED);
        for (shift, level) in [0, 4].into_iter().zip(Self::edges(call)) {
            self.edge(call, level ^ u64::from(centred))
                .await
                .inspect_err(|_| self.control.rest(call))?;
            if centred {
                call.sleep(call.settings().get(PERIOD) / 4).await;
            }
            self.data.set(call, byte.unwrap_or(0) >> shift & 0xF);
            self.control.set(call, byte.is_some());
        }
        Ok(())
    }

    async fn sample(&self, call: &Call) -> Result<Option<(u64, bool)>, Failure> {
        let [first, second] = Self::edges(call);
        let (low, true) = self.nibble(call, first).await? else { return Ok(None) };
        let (high, sound) = self.nibble(call, second).await?;
        Ok(Some((high << 4 | low, !sound)))
    }
}

/// Raises one alert for each time that the device's outputs move while nothing is receiving.
async fn watch_idle_line(context: Context) {
    let (lane, scope) = (context.lane_named("RGMII_RX"), context.bus_scope("RGMII_RX"));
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
        let (index, ended) = lane.ended.get();
        let is_tail = index > 0
            && (before.1, control.get()) == (1, 0)
            && context.elapsed() - ended <= lane.settings.get(PERIOD);
        if lane.is_done(None)
            && !lane.is_monitored.get()
            && !is_tail
            && reported.replace(index) != Some(index)
        {
            let message = format!(
                "{scope}: unwanted activity: rxd or rx_ctl has changed while no command was receiving"
            );
            context.alert(lane.settings.level(UNWANTED_SEVERITY), &scope, &message);
        }
    }
}
