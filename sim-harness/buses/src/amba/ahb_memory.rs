//! `AHB_MEMORY`: a 32-bit memory, an arbiter and other masters' traffic, for a device's AHB master.

use std::cell::Cell;
use std::rc::Rc;

use spwsim_component::bus::line::{Reading, until_any_high};
use spwsim_component::bus::rules::{Checker, QuietInReset};
use spwsim_component::{
    Binding, BusClock, BusType, Call, Component, Context, Line, Objection, Role, Target, Verb,
};
use spwsim_script::{Command, Diagnostic, Kind, Parameter};

use super::PERCENT;
use super::ahb_rules::{Answer, Control, ERROR, INCR, MasterRules, OKAY, RETRY, SPLIT};
use crate::memories::store::{self, ByteOrder, Counter, Port};

const BIG_ENDIAN: &str = "big_endian";

static AHB_MEMORY: BusType = BusType {
    name: "ahb-memory",
    roles: &[
        Role::sampled("hbusreq").optional().resting_at(1).known_when(&[]),
        Role::sampled("htrans").bits(2..=2).known_when(&[]),
        Role::sampled("haddr").bits(1..=32).known_when(&["htrans"]),
        Role::sampled("hwrite").known_when(&["htrans"]),
        Role::sampled("hsize").bits(3..=3).optional().resting_at(2).known_when(&["htrans"]),
        Role::sampled("hburst").bits(3..=3).optional().resting_at(INCR).known_when(&["htrans"]),
        Role::sampled("hprot").bits(4..=4).optional(),
        Role::sampled("hwdata").bits(32..=32).optional(),
        Role::driven("hgrant").optional(),
        Role::driven("hready").resting_at(1),
        Role::driven("hresp").bits(1..=2),
        Role::driven("hrdata").bits(32..=32).optional(),
    ],
    keys: &[BIG_ENDIAN],
    check: |bus| is_big_endian(bus).and(bus.check_pair("hbusreq", "hgrant")),
    start: |context| context.spawn(serve(context.clone())),
    ..BusType::BLANK
};

fn is_big_endian(bus: &Binding) -> Result<bool, Diagnostic> {
    bus.key(BIG_ENDIAN).map_or(Ok(true), |node| node.boolean())
}

/// How the slave and the arbiter misbehave. Chances are in percent.
#[derive(Default)]
struct Manners {
    retry: Cell<u64>,
    split: Cell<u64>,
    lose_grant: Cell<u64>,
    withhold_grant: Cell<bool>,
}

pub(super) fn component() -> Component {
    let chance = |name, field: fn(&Manners) -> &Cell<u64>, help| {
        Verb::instant(
            name,
            &[PERCENT],
            move |call| field(&call.state(Manners::default)).set(call.command().integer("percent")),
            help,
        )
    };
    let grant = |call: &Call| {
        call.state(Manners::default).withhold_grant.set(!call.command().is_on("state"))
    };
    let own = [
        chance("RETRY", |manners| &manners.retry, "The chance that a transfer gets RETRY."),
        chance(
            "SPLIT",
            |manners| &manners.split,
            "The chance that a transfer gets SPLIT, and the master waits up to 10 cycles for the grant.",
        ),
        chance(
            "LOSE_GRANT",
            |manners| &manners.lose_grant,
            "The chance in each cycle that another master takes the bus for up to 4 cycles.",
        ),
        Verb::instant(
            "GRANT",
            &[Parameter::new("state", Kind::Switch)],
            grant,
            "While off, the arbiter does not grant the bus.",
        ),
    ];
    let verbs = store::verbs(ByteOrder::Big)
        .into_iter()
        .chain(own.map(|verb| verb.checked_by(check_is_full_ahb)));
    let help = "A [memory](amba.md#memories) and an arbiter for an AHB or AHB-Lite master of the device, whose protocol it checks.";
    Component::new("AHB_MEMORY", help, verbs.map(Verb::holding).collect())
        .bound_to(&AHB_MEMORY, &[])
        .monitored_by(super::monitors::ahb_master)
}

fn check_is_full_ahb(command: &Command, target: &Target) -> Result<(), Objection> {
    let bus = target.bus(command)?;
    if bus.width("hgrant").is_none() || bus.width("hresp") != Some(2) {
        return Err(Objection::Unsupported(command.error(
            "",
            format!(
                "bus `{}` is AHB-Lite: this needs `hgrant` and two bits of `hresp`",
                bus.name()
            ),
        )));
    }
    Ok(())
}

/// The bus as it stands between two clock edges.
#[derive(Default)]
struct Bus {
    rules: MasterRules,
    answer: Answer,
    granted: bool,
    owner: bool,
    /// The cycles for which the arbiter will not grant.
    ungranted: u64,
    /// The transfer in its data phase, and the wait states that it still has to come.
    data: Option<(Control, u64)>,
    /// The data phase is another master's.
    foreign: bool,
}

struct Slave {
    context: Context,
    checker: Checker,
    port: Rc<Port>,
    manners: Rc<Manners>,
    big_endian: bool,
}

async fn serve(context: Context) {
    let clock = BusClock::new(&context, 0);
    let inputs = ["hbusreq", "htrans", "haddr", "hwrite", "hsize", "hburst", "hprot", "hwdata"]
        .map(|role| context.line(role));
    let outputs = ["hgrant", "hready", "hresp", "hrdata"].map(|role| context.line(role));
    let slave = Slave {
        checker: Checker::new(&context, "AHB_MEMORY", "AHB"),
        port: Port::of(&context),
        manners: context.state(Manners::default),
        big_endian: is_big_endian(context.binding()) == Ok(true),
        context: context.clone(),
    };
    let (is_lite, mut bus) = (outputs[0].width() == 0, Bus::default());
    let mut quiet = QuietInReset::default();
    let in_reset = async {
        loop {
            if !quiet.is_counting() {
                until_any_high(&context, &[&inputs[1]]).await;
            }
            quiet.edge(true, clock.sample(&context, || inputs[1].is_high()).await);
        }
    };
    context.race(context.time_zero(), in_reset).await;
    if quiet.edge(false, false) && slave.checker.knows_reset() {
        slave.checker.broken("HTRANS must be IDLE in reset", "");
    }
    loop {
        if !is_lite
            && !bus.granted
            && !bus.owner
            && bus.data.is_none()
            && bus.answer == Answer::default()
        {
            context.until_lines(&[&inputs[0]], || inputs[0].is_high().then_some(())).await;
        }
        let look = || (inputs.each_ref().map(Line::get), inputs[7].read());
        let ([request, transfer, address, write, size, burst, protection, _], data) =
            clock.sample(&context, look).await;
        let mut fetched = None;
        if slave.checker.is_in_reset() {
            bus = Bus::default();
        } else {
            let control = (bus.owner || is_lite).then_some(Control {
                transfer,
                address,
                write: write == 1,
                size,
                burst,
                protection,
            });
            slave.end_cycle(&mut bus, control, data);
            fetched = slave.answer(&mut bus);
            slave.arbitrate(&mut bus, request == 1);
        }
        // Read data is noise unless it is valid.
        let noise = || {
            if bus.data.is_some() || bus.foreign {
                slave.port.random.borrow_mut().u64(..1 << 32)
            } else {
                0xBAD0_DA7A
            }
        };
        let levels = [
            bus.granted.into(),
            bus.answer.ready.into(),
            bus.answer.response,
            fetched.map_or_else(noise, u64::from),
        ];
        for (line, level) in outputs.iter().zip(levels).filter(|(line, level)| line.get() != *level)
        {
            line.set(&context, level);
        }
    }
}

impl Slave {
    fn chance(&self, percent: u64) -> bool {
        percent > 0 && self.port.random.borrow_mut().u64(..100) < percent
    }

    /// Acts on what the edge samples. `control` is `None` unless the device owns the address bus.
    fn end_cycle(&self, bus: &mut Bus, control: Option<Control>, write_data: Reading) {
        let Self { context, port, manners, .. } = self;
        if let Err(rule) = bus.rules.cycle(control, write_data.value, bus.answer, 4) {
            self.checker.broken(&rule, "");
            bus.rules = MasterRules::default();
        }
        port.counter(Counter::LongestBurst).update(|longest| longest.max(bus.rules.burst_length()));
        if !bus.answer.ready {
            return;
        }
        if let Some((done, _)) = bus.data.filter(|_| bus.answer.response == OKAY) {
            port.count(Counter::Transfers);
            if done.write && context.binding().width("hwdata").is_none() {
                self.checker.broken("a master without a port for `hwdata` must not write", "");
            } else if done.write {
                let bits = 8 << done.size.min(2);
                let below = (8 * (done.address % 4) as u32).min(32 - bits);
                let shift = if self.big_endian { 32 - bits - below } else { below };
                let mask = (u32::MAX >> (32 - bits)) << shift;
                let word = write_data.accept_bits(context, mask.into());
                port.write(context, done.address, word as u32, mask);
            }
        }
        bus.data = control
            .filter(|control| control.is_transfer())
            .map(|control| (control, port.draw_wait_states()));
        bus.foreign = control.is_none() && manners.lose_grant.get() > 0;
        bus.owner = bus.granted;
    }

    /// Chooses the slave's answer for the next cycle, and gives the read data if there is any.
    fn answer(&self, bus: &mut Bus) -> Option<u32> {
        let Self { context, port, manners, .. } = self;
        let first_cycle = |response| Answer { ready: false, response };
        let mut fetched = None;
        bus.answer = match &mut bus.data {
            _ if !bus.answer.ready && bus.answer.response != OKAY => {
                Answer { ready: true, ..bus.answer }
            }
            // What another master's slave answers is none of the device's business.
            None if bus.foreign && self.chance(40) => {
                first_cycle(port.random.borrow_mut().u64(..4))
            }
            None => Answer::default(),
            Some((Control { address, write, .. }, wait_states)) => {
                if port.waits(context, *address..*address + 1, *write, wait_states) {
                    first_cycle(OKAY)
                } else if port.fails(*address..*address + 1, *write) {
                    first_cycle(ERROR)
                } else if self.chance(manners.retry.get()) {
                    port.count(Counter::Retries);
                    first_cycle(RETRY)
                } else if self.chance(manners.split.get()) {
                    port.count(Counter::Splits);
                    bus.ungranted = port.random.borrow_mut().u64(3..=10);
                    first_cycle(SPLIT)
                } else {
                    fetched = (!*write).then(|| port.fetch(context, *address, false));
                    Answer::default()
                }
            }
        };
        fetched
    }

    fn arbitrate(&self, bus: &mut Bus, requested: bool) {
        if bus.granted
            && requested
            && bus.ungranted == 0
            && self.chance(self.manners.lose_grant.get())
        {
            self.port.count(Counter::LostGrants);
            bus.ungranted = self.port.random.borrow_mut().u64(1..=4);
        }
        bus.granted = requested && bus.ungranted == 0 && !self.manners.withhold_grant.get();
        bus.ungranted = bus.ungranted.saturating_sub(1);
    }
}
