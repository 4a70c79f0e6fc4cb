//! `GMII_TX` and `GMII_RX`: a byte on each rising edge.

use super::ethernet::{self, Medium};
use crate::{BusClock, BusType, Call, Component, Context, Failure, Level, Line, Outcome, Role};

static GMII: BusType = BusType {
    name: "gmii",
    roles: &[
        Role::driven("txd rxd").bits(8..=8).optional(),
        Role::driven("txen tx_en rxdv rx_dv").optional(),
        Role::sampled("rxd txd").bits(8..=8).optional(),
        Role::sampled("rxdv rx_dv txen tx_en").optional(),
    ],
    clocks: &["gtxclk", "rxclk"],
    settings: &[&BusClock::waits(1000, Level::Error), BusClock::TIMING],
    check: ethernet::check_binding::<Gmii>,
    ..BusType::BLANK
};

pub(super) fn components() -> [Component; 3] {
    let helps = [
        "Sends on a [GMII](buses.md#gmii-and-rgmii).",
        "Receives on a GMII, while a command runs.",
    ];
    ethernet::components::<Gmii>(&GMII, ["GMII_TX", "GMII_RX", "GMII"], helps)
}

struct Gmii {
    clock: BusClock,
    data: Line,
    enable: Line,
}

impl Medium for Gmii {
    const ROLES: &[[&str; 2]; 2] = &[["txd", "txen"], ["rxd", "rxdv"]];

    fn new(context: &Context, direction: usize) -> Self {
        let [data, enable] = Self::ROLES[direction].map(|role| context.line(role));
        Self { clock: BusClock::new(context, direction), data, enable }
    }

    fn check(&self, call: &Call) -> Outcome {
        self.clock.check(call)
    }

    async fn send(&self, call: &Call, byte: Option<u64>) -> Outcome {
        self.clock.launch(call).await;
        self.data.set(call, byte.unwrap_or(0));
        self.enable.set(call, byte.is_some());
        self.clock.sample(call, || ()).await;
        self.clock.hold(call).await;
        Ok(())
    }

    async fn sample(&self, call: &Call) -> Result<Option<(u64, bool)>, Failure> {
        Ok(self
            .clock
            .sample(call, || self.enable.is_high().then(|| (self.data.get(), false)))
            .await)
    }
}
