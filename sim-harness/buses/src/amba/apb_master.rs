//! `APB`: a master for an AMBA 2, 3 or 4 peripheral bus.

use std::cell::Cell;

use spwsim_component::{
    BusClock, BusType, Call, Component, Context, Failure, Form, Level, Line, MemoryBus, Outcome,
    Release, Role, Setting, Verb,
};
use spwsim_script::{Kind, Parameter};

use super::judge;

const PROTECTION: Setting = Setting::new("pprot", Form::Count(0, 7), 0);

static APB: BusType = BusType {
    name: "apb",
    roles: &[
        Role::driven("psel"),
        Role::driven("penable"),
        Role::driven("pwrite"),
        Role::driven("paddr").bits(1..=64),
        Role::driven("pwdata").bits(1..=64),
        Role::driven("pstrb").bits(1..=8).optional(),
        Role::driven("pprot").bits(3..=3).optional(),
        Role::sampled("prdata")
            .bits(1..=64)
            .known_when(&["psel", "penable", "pready", "!pwrite", "!pslverr"]),
        Role::sampled("pready").optional().resting_at(1).known_when(&["psel", "penable"]),
        Role::sampled("pslverr").optional().known_when(&["psel", "penable", "pready"]),
    ],
    settings: &[&[PROTECTION], &BusClock::waits(100, Level::Failure), BusClock::TIMING],
    check: |bus| bus.check_byte_enables("pstrb", "pwdata"),
    ..BusType::BLANK
};

pub(super) fn component() -> Component {
    let mut verbs = Apb::verbs();
    let announce = |call: &Call| call.state(|| Apb::new(call)).expects_error.set(true);
    let response = Parameter::new("response", Kind::Choice(&["ERROR"]));
    verbs.push(Verb::instant(
        "NEXT_RESPONSE",
        &[response],
        announce,
        "The next access must get PSLVERR, which otherwise fails.",
    ));
    Component::new("APB", "An [APB](amba.md#masters) master.", verbs)
        .bound_to(&APB, &[])
        .monitored_by(super::monitors::apb)
}

struct Apb {
    clock: BusClock,
    driven: [Line; 7],
    sampled: [Line; 3],
    expects_error: Cell<bool>,
}

impl Apb {
    async fn access(
        &self,
        call: &Call,
        address: u64,
        written: Option<(u64, u64)>,
    ) -> Result<u64, Failure> {
        let ([select, enable, write, target, data, lanes, protection], [fetched, ready, error]) =
            (&self.driven, &self.sampled);
        self.clock.begin(call).await?;
        let _release = Release(call, self.driven.each_ref());
        select.set(call, true);
        write.set(call, written.is_some());
        target.set(call, address);
        protection.set(call, call.settings().get(PROTECTION));
        data.set(call, written.unwrap_or_default().0);
        lanes.set(call, written.unwrap_or_default().1);
        self.clock.sample(call, || ()).await;
        self.clock.hold(call).await;

        enable.set(call, true);
        let done = || ready.is_high().then(|| (fetched.get(), error.is_high()));
        let (word, failed) = self.clock.wait_for(call, "pready", done).await?;
        self.clock.hold(call).await;
        judge(
            call,
            address,
            if failed { "ERROR" } else { "OKAY" },
            self.expects_error.take().then_some("ERROR"),
        )?;
        Ok(word)
    }
}

impl MemoryBus for Apb {
    const ROLES: [&str; 4] = ["paddr", "pwdata", "prdata", "pstrb"];

    fn new(context: &Context) -> Self {
        Self {
            clock: BusClock::new(context, 0),
            driven: ["psel", "penable", "pwrite", "paddr", "pwdata", "pstrb", "pprot"]
                .map(|role| context.line(role)),
            sampled: ["prdata", "pready", "pslverr"].map(|role| context.line(role)),
            expects_error: Cell::new(false),
        }
    }

    async fn write(&self, call: &Call, address: u64, data: u64, lanes: u64) -> Outcome {
        self.access(call, address, Some((data, lanes))).await.map(drop)
    }

    async fn read(&self, call: &Call, address: u64) -> Result<u64, Failure> {
        self.access(call, address, None).await
    }
}
