//! Drives a model through start-up, traffic in both directions and each kind of link error.

use fastrand::Rng;
use spwsim_protocol::{
    Character, Injection, LinkState, MICROSECOND, NEVER, Partner, Period, Time, Wires,
};

use spwsim_vhdl::{Manner, Recording};

use crate::device::{CLOCKS, SIGNALS};
use crate::runtime::{Instance, Model, Pin};
use crate::{Configuration, Direction, Error};

const RESET_TIME: Time = MICROSECOND;
const START_LIMIT: Time = 70 * MICROSECOND;

/// Clock cycles for a device that has no link.
const CYCLES_WITHOUT_LINK: u64 = 3000;

/// The periods tried in turn, for clocks that only a set-up script gives one.
const LIKELY_PERIODS: [Time; 6] = [10_000, 20_000, 50_000, 40_000, 100_000, 5_000];

/// What ends each stay in Run.
#[derive(Clone, Copy)]
enum Ending {
    Send(&'static [Injection]),
    Silence,
    Disable,
    Reset,
}

const ENDINGS: [Ending; 6] = [
    Ending::Silence,
    Ending::Send(&[Injection::BadParity(Character::Null)]),
    Ending::Send(&[Injection::Character(Character::Esc), Injection::Character(Character::Eop)]),
    Ending::Send(&[Injection::Character(Character::Fct); 8]),
    Ending::Disable,
    Ending::Reset,
];

pub(super) fn record(
    model: &Model,
    configuration: &Configuration,
    manner: Manner,
) -> Result<Recording, Error> {
    let attempt = |period| {
        let mut driver = Driver::new(model.instantiate_zeroed()?, configuration, manner, period);
        let reached_run = driver.exercise();
        Ok::<_, Error>((driver.recording, reached_run))
    };
    let first = attempt(LIKELY_PERIODS[0])?;
    if !first.1 && configuration.setup.is_some() {
        for &period in &LIKELY_PERIODS[1..] {
            if let (recording, true) = attempt(period)? {
                return Ok(recording);
            }
        }
    }
    // A core that never starts is for the suite to fail. What it did do is still compared.
    Ok(first.0)
}

struct Clock {
    name: &'static str,
    half_period: Time,
    next_edge: Time,
    level: bool,
}

struct Driver<'a> {
    instance: Instance,
    configuration: &'a Configuration,
    manner: Manner,
    clocks: Vec<Clock>,
    partners: Vec<Partner>,
    own_inputs: Vec<Pin>,
    random: Rng,
    now: Time,
    in_reset: bool,
    /// Whether the hosts read what arrives.
    reading: bool,
    recording: Recording,
}

impl<'a> Driver<'a> {
    fn new(
        instance: Instance,
        configuration: &'a Configuration,
        manner: Manner,
        likely_period: Time,
    ) -> Self {
        let given =
            |name: &str| configuration.clocks.get(name).and_then(|period| period.as_picoseconds());
        let used =
            CLOCKS.into_iter().filter(|&name| name == "SYSCLK" || instance.signal(name).is_some());
        let clock = |name| {
            let usual =
                if name == "SLOWCLK" { 100_000 } else { given("SYSCLK").unwrap_or(likely_period) };
            let half_period = (given(name).unwrap_or(usual) / 2).max(1);
            Clock { name, half_period, next_edge: half_period, level: false }
        };
        let signals = instance.model().interface().signals().iter();
        let own = signals.filter(|signal| {
            signal.direction == Direction::Input
                && SIGNALS.iter().all(|known| known.0 != signal.name)
        });
        Self {
            clocks: used.map(clock).collect(),
            partners: configuration.links.iter().map(|&link| Partner::new(link.into())).collect(),
            own_inputs: own.filter_map(|signal| instance.signal(&signal.name)).collect(),
            instance,
            configuration,
            manner,
            random: Rng::with_seed(1),
            now: 0,
            in_reset: true,
            reading: true,
            recording: Recording::default(),
        }
    }

    fn get(&self, name: &str) -> u64 {
        self.instance.signal(name).map_or(0, |pin| pin.get())
    }

    fn set(&self, name: &str, value: impl Into<u64>) {
        self.instance.signal(name).inspect(|pin| pin.set(value.into()));
    }

    /// Whether a link reached Run, or there is none.
    fn exercise(&mut self) -> bool {
        let period = |name| {
            self.clocks.iter().find(|clock| clock.name == name).map(|clock| 2 * clock.half_period)
        };
        let system = period("SYSCLK").unwrap_or(1);
        let divider = |period: Time| ((100_000 + period / 2) / period).saturating_sub(1);
        let start_divider = divider(period("TXCLK").unwrap_or(system));
        self.set("CFG_SLOWRATE_SYSCLK", divider(system));
        self.set("CFG_SLOWRATE_TXCLK", start_divider);
        self.set("CFG_MAXCREDIT", 56_u8);
        self.reset(RESET_TIME.max(8 * system));
        if self.partners.is_empty() {
            self.run(CYCLES_WITHOUT_LINK * system, |_| false);
            self.reset(4 * system);
            self.run(100 * system, |_| false);
            return true;
        }

        let limit = self
            .configuration
            .limits
            .max_receive_rate
            .and_then(|rate| rate.as_period()?.as_picoseconds());
        let endings = if self.manner == Manner::Rough { &ENDINGS[..] } else { &ENDINGS[..1] };
        for (round, &ending) in (0..).zip(endings) {
            self.set("LINK_START", round != 1 || self.instance.signal("AUTO_START").is_none());
            self.set("AUTO_START", true);
            self.set("LINK_DISABLE", false);
            self.set("TXRATE", if round == 1 { start_divider } else { round % 3 });
            let bit_period = Period::new(limit.filter(|_| round != 1).unwrap_or(100_000));
            self.configure(|settings| {
                (settings.start, settings.disable, settings.run_period) = (true, false, bit_period)
            });
            if !self.run(START_LIMIT, |partner| partner.status().state == LinkState::Run) {
                return round > 0;
            }
            // The first stay is long enough to use credit up and earn it again, even at 10 Mb/s.
            for (reading, microseconds) in
                if round == 0 { [(false, 15), (true, 30)] } else { [(true, 5), (false, 2)] }
            {
                self.reading = reading;
                self.run(microseconds * MICROSECOND, |_| false);
            }
            self.reading = true;
            self.end(ending);
        }
        true
    }

    fn end(&mut self, ending: Ending) {
        match ending {
            Ending::Send(injections) => {
                for partner in &mut self.partners {
                    injections.iter().for_each(|&injection| partner.inject(self.now, injection));
                }
            }
            Ending::Silence => self.configure(|settings| settings.disable = true),
            Ending::Disable => self.set("LINK_DISABLE", true),
            Ending::Reset => self.reset(RESET_TIME),
        }
        self.run(5 * MICROSECOND, |_| false);
    }

    fn configure(&mut self, change: impl Fn(&mut spwsim_protocol::Settings)) {
        self.partners.iter_mut().for_each(|partner| partner.configure(self.now, &change));
    }

    fn reset(&mut self, time: Time) {
        self.in_reset = true;
        self.set("RST_N", true);
        self.evaluate();
        self.set("RST_N", false);
        self.evaluate();
        self.run(time, |_| false);
        self.in_reset = false;
        self.set("RST_N", true);
        self.evaluate();
    }

    /// A design that has stopped prints nothing more, which leaves that to the suite as well.
    fn evaluate(&mut self) {
        self.instance.set_time(self.now);
        if self.instance.eval().is_ok() {
            let powering_up =
                self.in_reset && self.now <= RESET_TIME.max(16 * self.clocks[0].half_period);
            self.recording.add(&self.instance.take_output(), (!powering_up).then_some(self.now));
        }
    }

    /// Runs for `time`, or until `done` holds of a partner; says which.
    fn run(&mut self, time: Time, done: impl Fn(&Partner) -> bool) -> bool {
        let end = self.now + time;
        while !self.partners.iter().any(&done) {
            let edges = self.clocks.iter().map(|clock| clock.next_edge);
            let next =
                edges.chain(self.partners.iter().map(Partner::next_event)).min().unwrap_or(NEVER);
            self.now = next.clamp(self.now, end);
            if next > end {
                return false;
            }
            self.moment();
        }
        true
    }

    /// Clocks first, then everything that must not race them.
    fn moment(&mut self) {
        let wires = |driver: &Self| (driver.get("DOUT"), driver.get("SOUT"));
        let before = wires(self);
        let mut risen = Vec::new();
        for clock in self.clocks.iter_mut().filter(|clock| clock.next_edge == self.now) {
            clock.next_edge += clock.half_period;
            clock.level = !clock.level;
            self.instance.signal(clock.name).inspect(|pin| pin.set(clock.level.into()));
            risen.extend(clock.level.then_some(clock.name));
        }
        self.evaluate();

        let after = wires(self);
        let (mut data, mut strobe) = (0, 0);
        for (index, partner) in self.partners.iter_mut().enumerate() {
            if ((before.0 ^ after.0) | (before.1 ^ after.1)) >> index & 1 == 1 {
                let level = |wire: u64| wire >> index & 1 == 1;
                partner.receive(self.now, Wires { data: level(after.0), strobe: level(after.1) });
            }
            partner.advance(self.now);
            data |= u64::from(partner.wires().data) << index;
            strobe |= u64::from(partner.wires().strobe) << index;
        }
        self.set("DIN", data);
        self.set("SIN", strobe);
        if !self.in_reset {
            self.hosts(&risen);
        }
        self.evaluate();
    }

    fn hosts(&mut self, risen: &[&str]) {
        let rose = |clock: &str| {
            risen.contains(&clock)
                || (risen.contains(&"SYSCLK") && self.clocks.iter().all(|each| each.name != clock))
        };
        let (transmit, receive) = (
            rose(&self.configuration.host.transmit_clock),
            rose(&self.configuration.host.receive_clock),
        );
        if transmit {
            let write =
                self.random.u8(..4) == 0 && self.get("TX_FULL") == 0 && self.get("TX_WRITE") == 0;
            let word = if self.random.u8(..8) == 0 {
                self.random.u16(0x100..=0x101)
            } else {
                self.random.u16(..0x100)
            };
            self.set("TX_WRITE", write);
            write.then(|| self.set("TX_DATA", word));
        }
        if receive {
            self.set(
                "RX_READ",
                self.reading && self.get("RX_EMPTY") == 0 && self.get("RX_READ") == 0,
            );
        }
        if !risen.contains(&"SYSCLK") {
            return;
        }
        let interval = 4 * MICROSECOND;
        let (tick, count) =
            (self.now % interval < 2 * self.clocks[0].half_period, (self.now / interval) as u8);
        self.set("TICK_IN", tick);
        self.set("TIME_IN", count);
        for partner in &mut self.partners {
            tick.then(|| partner.send_time_code(self.now, count));
            self.reading.then(|| partner.read());
            // Small bytes are the port numbers of a router.
            let character = match self.random.u8(..16) {
                0 => Character::Eop,
                1 => Character::Eep,
                2..6 => Character::Data(self.random.u8(..5)),
                _ => Character::Data(self.random.u8(..)),
            };
            partner.write(self.now, character);
        }
        for pin in self.own_inputs.iter().filter(|_| self.manner == Manner::Rough) {
            pin.set_words(&random_words(&mut self.random, pin.width()));
        }
    }
}

/// Random bits, often the values at which arithmetic goes wrong.
fn random_words(random: &mut Rng, width: u32) -> Vec<u32> {
    let kind = if width == 1 { 7 } else { random.u8(..12) };
    let word = |index: u32| {
        let top_bit = u32::from(index == (width - 1) / 32) << ((width - 1) % 32);
        [0, u32::MAX, top_bit, !top_bit]
            .get(usize::from(kind))
            .copied()
            .unwrap_or_else(|| random.u32(..))
    };
    (0..width.div_ceil(32)).map(word).collect()
}
