//! `I2C`: a master or a slave on two open-drain lines.

pub(super) mod checker;
mod master;
mod slave;
mod timing;

use std::cell::Cell;
use std::rc::Rc;

use spwsim_component::words::WORD_LIMIT;
use spwsim_component::{
    Binding, BusType, Call, Component, Context, Failure, Form, Level, Line, Objection, Observer,
    Role, Setting, Target, span,
};
use spwsim_protocol::{MICROSECOND, Time};
use spwsim_script::{Command, Diagnostic, Kind, Parameter};

const BIT_TIME: Setting = Setting::new("i2c_bit_time", Form::Period, 0);
const TEN_BITS: Setting = Setting::switch("enable_10_bits_addressing", false);
const OWN_ADDRESS: Setting = Setting::new("slave_mode_address", Form::Count(0, 0x3FF), 0);
/// These three follow the bit rate, unless they are given.
const START_HOLD: Setting = Setting::new("master_sda_to_scl", Form::Time, Setting::SPECIAL);
const STOP_SETUP: Setting = Setting::new("master_scl_to_sda", Form::Time, Setting::SPECIAL);
const STOP_HOLD: Setting =
    Setting::new("master_stop_condition_hold_time", Form::Time, Setting::SPECIAL);
/// Edges are ideal here, and on a board none is faster than this.
const TIMING_MARGIN: Setting = Setting::new("timing_margin", Form::Time, 20_000);
const TIMING_SEVERITY: Setting = Setting::level("timing_severity", Level::Error);
const SCL_WAIT: [Setting; 2] = wait("max_wait_scl_change", "max_wait_scl_change_severity");
const SDA_WAIT: [Setting; 2] = wait("max_wait_sda_change", "max_wait_sda_change_severity");
const STRETCH_SEVERITY: Setting = Setting::level("i2c_bit_time_severity", Level::Failure);
const ACK_SEVERITY: Setting = Setting::level("acknowledge_severity", Level::Failure);
const ADDRESS_SEVERITY: Setting = Setting::level("slave_mode_address_severity", Level::Failure);
const DIRECTION_SEVERITY: Setting = Setting::level("slave_rw_bit_severity", Level::Failure);
const RESERVED_SEVERITY: Setting = Setting::level("reserved_address_severity", Level::Warning);

const fn wait(limit: &'static str, severity: &'static str) -> [Setting; 2] {
    [
        Setting::new(limit, Form::Time, 10_000 * MICROSECOND),
        Setting::level(severity, Level::Failure),
    ]
}

/// The first byte of a ten-bit address has these five bits, then two of the address.
const TEN_BIT_HEADER: u64 = 0b111_1000;

const DATA: Parameter = Parameter::new("data", Kind::Hex(8)).repeated();
const COUNT: Parameter = Parameter::new("count", Kind::Count(WORD_LIMIT));

static I2C: BusType = BusType {
    name: "i2c",
    roles: &[
        Role::open_drain("scl").optional(),
        Role::driven("scl_i scl_in scl_pad_i scl").optional().resting_at(1),
        Role::sampled("scl_o scl_out scl_pad_o scl").optional(),
        Role::sampled("scl_oe").optional().known_when(&[]),
        Role::sampled("scl_t scl_oen scl_padoen").optional().known_when(&[]),
        Role::open_drain("sda").optional(),
        Role::driven("sda_i sda_in sda_pad_i").optional().resting_at(1),
        Role::sampled("sda_o sda_out sda_pad_o").optional(),
        Role::sampled("sda_oe").optional().known_when(&[]),
        Role::sampled("sda_t sda_oen sda_padoen").optional().known_when(&[]),
    ],
    clocks: &[],
    settings: &[
        &[BIT_TIME, TEN_BITS, OWN_ADDRESS, START_HOLD, STOP_SETUP, STOP_HOLD],
        &[TIMING_MARGIN, TIMING_SEVERITY],
        &SCL_WAIT,
        &SDA_WAIT,
        &[STRETCH_SEVERITY, ACK_SEVERITY, ADDRESS_SEVERITY, DIRECTION_SEVERITY, RESERVED_SEVERITY],
    ],
    keys: &["master_mode"],
    check: check_binding,
    start: |context| {
        context.spawn(Wires::resolve(context.clone(), |wires| &wires.scl));
        context.spawn(Wires::resolve(context.clone(), |wires| &wires.sda));
    },
};

fn is_master(bus: &Binding) -> Result<bool, Diagnostic> {
    bus.key("master_mode").map_or(Ok(true), |mode| mode.boolean())
}

fn check_binding(bus: &Binding) -> Result<(), Diagnostic> {
    bus.require(BIT_TIME)?;
    let has = |roles: &[&str]| roles.iter().any(|role| bus.width(role).is_some());
    let clocked = if is_master(bus)? {
        has(&["scl", "scl_i"])
    } else {
        has(&["scl", "scl_o", "scl_oe", "scl_t"])
    };
    if !clocked || !has(&["sda", "sda_i"]) {
        return Err(bus.error(
            "prefix",
            "it needs `scl` and `sda`: as inout ports, or each as `_i` with `_o`, `_oe` or `_t`",
        ));
    } else if !bus.settings().is_on(TEN_BITS) && bus.settings().get(OWN_ADDRESS) > 0x7F {
        return Err(bus.error(
            OWN_ADDRESS.name,
            "it is over seven bits, and enable_10_bits_addressing is off",
        ));
    }
    let pairs = [["", "_i"], ["", "_o"], ["", "_oe"], ["", "_t"], ["_oe", "_t"]];
    for (wire, pair) in ["scl", "sda"].into_iter().flat_map(|wire| pairs.map(|pair| (wire, pair))) {
        let [first, second] = pair.map(|suffix| format!("{wire}{suffix}"));
        // On a passive bus, one port answers to several of the names.
        if !bus.passive && has(&[&first]) && has(&[&second]) {
            let message =
                format!("`{first}` and `{second}` both have ports, but only one can count");
            return Err(bus
                .error("prefix", message)
                .with_help(format!("write `{second}: none` under `ports`")));
        }
    }
    Ok(())
}

pub(super) fn component() -> Component {
    let verbs = master::verbs()
        .into_iter()
        .chain(slave::verbs())
        .map(|verb| verb.checked_by(check_command));
    Component::new("I2C", "An [I2C](buses.md#i2c) master or slave.", verbs.collect())
        .bound_to(&I2C, &[])
        .monitored_by(monitor)
}

fn check_command(command: &Command, target: &Target) -> Result<(), Objection> {
    let (bus, name) = (target.bus(command)?, target.vocabulary.look_up(command).1.syntax.names[0]);
    if name.starts_with("MASTER") != is_master(bus)? {
        return Err(command
            .error("", format!("bus `{}` has the other role: see its `master_mode`", bus.name()))
            .into());
    } else if command.optional_integer("count") == Some(0) {
        return Err(command.error("count", "expected at least 1").into());
    }
    Ok(())
}

/// One of the two lines: an `inout` port, or the core's input and the outputs that pull it low.
struct Wire {
    name: &'static str,
    /// The pad, the input, the output, its enable, and its enable inverted.
    lines: [Line; 5],
    pulled: Cell<bool>,
    /// When the bench last pulled it or let it go.
    moved: Cell<Option<Time>>,
    limits: [Setting; 2],
}

impl Wire {
    fn new(context: &Context, name: &'static str, limits: [Setting; 2]) -> Self {
        let lines =
            ["", "_i", "_o", "_oe", "_t"].map(|suffix| context.line(&format!("{name}{suffix}")));
        Self { name, lines, pulled: Cell::new(false), moved: Cell::new(None), limits }
    }

    /// Whether the device enables its output, if it has a signal for that.
    fn is_enabled(&self) -> Option<bool> {
        let [.., enable, disable] = &self.lines;
        match (enable.width(), disable.width()) {
            (0, 0) => None,
            (0, _) => Some(!disable.is_high()),
            _ => Some(enable.is_high()),
        }
    }

    fn is_driven_high(&self) -> bool {
        self.is_enabled() == Some(true) && self.lines[2].is_high()
    }

    /// The level that both sides' drivers make.
    fn resolved(&self) -> bool {
        let output = &self.lines[2];
        !self.pulled.get() && (!self.is_enabled().unwrap_or(output.width() > 0) || output.is_high())
    }

    fn is_high(&self) -> bool {
        self.lines[..2]
            .iter()
            .find(|line| line.width() > 0)
            .map_or_else(|| self.resolved(), Line::is_high)
    }

    /// Lets it go high, or pulls it low.
    fn set(&self, context: &Context, high: bool) {
        if self.pulled.replace(!high) == high {
            self.moved.set(Some(context.now()));
        }
        self.lines[0].set(context, !high);
        self.lines[1].set(context, self.resolved());
    }

    /// Waits for it to rise. `rule` is what a device that holds it low has broken.
    async fn until_high(&self, call: &Call, rule: &str) -> Result<(), Failure> {
        call.settle().await;
        let lines = self.lines.each_ref();
        let reached = call.until_lines(&lines, || self.is_high().then_some(()));
        let waited = call.within(call.settings().get(self.limits[0]), reached).await;
        waited.ok_or_else(|| self.timed_out(call, &format!("to rise; I2C rule: {rule}")))
    }

    fn timed_out(&self, call: &Call, what: &str) -> Failure {
        let limit = span(call.settings().get(self.limits[0]));
        call.abandon(
            call.settings().level(self.limits[1]),
            format!("timed out after {limit}, waiting for {} {what}", self.name),
        )
    }
}

/// What happens on the bus while SCL is high.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Symbol {
    Start,
    Stop,
    Bit(bool),
}

struct Wires {
    scl: Wire,
    sda: Wire,
    /// A master has kept the bus, with SCL low.
    held: Cell<bool>,
    /// When a slave's last command ended at a repeated START.
    restarted: Cell<Option<Time>>,
}

impl Wires {
    fn of(context: &Context) -> Rc<Self> {
        context.state(|| Self {
            scl: Wire::new(context, "scl", SCL_WAIT),
            sda: Wire::new(context, "sda", SDA_WAIT),
            held: Cell::new(false),
            restarted: Cell::new(None),
        })
    }

    /// Keeps the core's input at the level of the line.
    async fn resolve(context: Context, pick: fn(&Self) -> &Wire) {
        let wires = Self::of(&context);
        let wire = pick(&wires);
        let [_, input, drivers @ ..] = wire.lines.each_ref();
        let follow = || {
            input.set(&context, wire.resolved());
            None
        };
        context.until_lines(&drivers, follow).await
    }

    /// Waits for a START, a STOP, or the falling edge that ends a bit.
    async fn symbol(&self, context: &Context) -> Symbol {
        let lines: Vec<_> = self.scl.lines.iter().chain(&self.sda.lines).collect();
        let (mut last, mut has_risen) = ((self.scl.is_high(), self.sda.is_high()), false);
        let look = || {
            let now = (self.scl.is_high(), self.sda.is_high());
            match (std::mem::replace(&mut last, now), now) {
                ((true, true), (true, false)) => return Some(Symbol::Start),
                ((true, false), (true, true)) => return Some(Symbol::Stop),
                ((true, bit), (false, _)) if has_risen => return Some(Symbol::Bit(bit)),
                ((false, _), (true, _)) => has_risen = true,
                _ => {}
            }
            None
        };
        context.until_lines(&lines, look).await
    }

    fn release(&self, context: &Context) {
        self.held.set(false);
        self.sda.set(context, true);
        self.scl.set(context, true);
    }
}

fn check_reserved(call: &Call, address: u64) {
    if !call.settings().is_on(TEN_BITS) && !(0x08..0x78).contains(&address) {
        call.fail(Failure::at(
            call.settings().level(RESERVED_SEVERITY),
            format!("address {address:02X} is reserved"),
        ));
    }
}

async fn monitor(observer: Observer) {
    let (wires, mut bits, mut active) = (Wires::of(&observer), Vec::new(), false);
    // A read from a ten-bit address names only its high bits, after a write has named them all.
    let mut low_address = 0;
    loop {
        let symbol = wires.symbol(&observer).await;
        if let Symbol::Bit(bit) = symbol {
            bits.extend((active && (bits.len() as u64) < 9 * WORD_LIMIT).then_some(bit));
            continue;
        }
        active = symbol == Symbol::Start;
        let bits = std::mem::take(&mut bits);
        let frames = bits.chunks_exact(9);
        let mut errors =
            Vec::from_iter((!frames.remainder().is_empty()).then_some("part of a byte"));
        let bytes: Vec<u64> = frames
            .clone()
            .map(|frame| frame[..8].iter().fold(0, |byte, &bit| byte << 1 | u64::from(bit)))
            .collect();
        let [first, rest @ ..] = &bytes[..] else { continue };
        let (mut address, reading, mut data) = (first >> 1, first & 1 == 1, rest);
        // A master ends a read by not acknowledging.
        let acknowledged = bytes.len() - usize::from(reading && !rest.is_empty());
        errors
            .extend(frames.take(acknowledged).any(|frame| frame[8]).then_some("not acknowledged"));
        if address & !3 == TEN_BIT_HEADER {
            if let (false, [low, after @ ..]) = (reading, rest) {
                (low_address, data) = (*low, after);
            }
            address = (address & 3) << 8 | low_address;
        }
        observer.saw(if reading { "READ" } else { "WRITE" }, Some(address), data, &errors);
    }
}
