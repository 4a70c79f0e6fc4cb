//! `GMII_TX` and `GMII_RX`: a byte on each rising edge.

use spwsim_component::bus::line::until_any_high;
use spwsim_component::bus::rules::Checker;
use spwsim_component::{
    BusClock, BusType, Call, Component, Context, Level, Line, Outcome, Role, Settings,
};

use super::{FRAMING, Link, Medium, Symbol};

static GMII: BusType = BusType {
    name: "gmii",
    roles: &[
        Role::driven("txd rxd").bits(8..=8).optional(),
        Role::driven("txen tx_en rxdv rx_dv").optional(),
        Role::driven("txer tx_er rxer rx_er").optional(),
        Role::sampled("rxd txd").bits(8..=8).optional().known_when(&["rxdv"]),
        Role::sampled("rxdv rx_dv txen tx_en").optional().known_when(&[]),
        Role::sampled("rxer rx_er txer tx_er").optional().known_when(&[]),
    ],
    clocks: &["gtxclk", "rxclk"],
    settings: &[FRAMING, &BusClock::waits(1000, Level::Error), BusClock::TIMING],
    check: super::check_binding::<Gmii>,
    ..BusType::BLANK
};

pub(crate) fn components() -> [Component; 3] {
    let helps = [
        "Sends on a [GMII](buses.md#gmii-and-rgmii).",
        "Receives on a GMII, while a command runs.",
    ];
    super::components::<Gmii>(&GMII, helps)
}

pub(crate) struct Gmii {
    clock: BusClock,
    data: Line,
    enable: Line,
    error: Line,
}

impl Medium for Gmii {
    const NAMES: [&str; 3] = ["GMII_TX", "GMII_RX", "GMII"];
    const ERROR_ROLES: [&str; 2] = ["txer", "rxer"];
    const ERROR: &str = "the device's error line (TX_ER or RX_ER) is high in";
    const ROLES: &[[&str; 2]; 2] = &[["txd", "txen"], ["rxd", "rxdv"]];

    fn new(context: &Context, direction: usize) -> Self {
        let [data, enable] = Self::ROLES[direction].map(|role| context.line(role));
        let error = context.line(Self::ERROR_ROLES[direction]);
        Self { clock: BusClock::new(context, direction), data, enable, error }
    }

    fn check(&self, call: &Call) -> Outcome {
        self.clock.check(call)
    }

    async fn send(&self, call: &Call, byte: Option<u64>, error: bool) -> Outcome {
        self.clock.launch(call).await;
        self.data.set(call, byte.unwrap_or(0));
        self.enable.set(call, byte.is_some());
        self.error.set(call, error);
        self.clock.sample(call, || ()).await;
        self.clock.hold(call).await;
        Ok(())
    }

    async fn sample(&self, context: &Context, _: &Settings) -> Symbol {
        let look = || match (self.enable.is_high(), self.error.is_high()) {
            (true, error) => Symbol::Byte { byte: self.data.get(), error },
            (false, true) => Symbol::Signal(self.data.get()),
            (false, false) => Symbol::Idle,
        };
        self.clock.sample(context, look).await
    }

    async fn until_active(&self, context: &Context, _: &Link<Self>, _: &Checker) {
        until_any_high(context, &[&self.enable, &self.error]).await;
    }
}
