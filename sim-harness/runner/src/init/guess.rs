//! Guesses from a port's name, direction and width what it is for.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use indexmap::IndexMap;
use spwsim_model::{Direction, Port};

/// How to know a port. Its name must hold one word from each group in `needs` and none of `never`.
/// A word that ends in `$` must stand alone; others may be run together, as in `txwrite`.
struct Rule {
    role: &'static str,
    width: u32,
    needs: &'static [&'static str],
    never: &'static str,
}

const fn rule(
    role: &'static str,
    width: u32,
    needs: &'static [&'static str],
    never: &'static str,
) -> Rule {
    Rule { role, width, needs, never }
}

const ANY_WIDTH: u32 = 0;
const CLOCK: &str = "clk clock";
const TX: &str = "tx transmit send saxis";
const RX: &str = "rx receive recv maxis";
const BUS: &str = "bus master mem wb$ wbm$ m$";
const ERROR: &str = "err fault";

/// What a wire of the link is not.
const NO_WIRE: &str = "axi bus master user mem wb$ host valid empty full";

/// The first rule that fits a port takes it, and each role is taken once. The rules for the host
/// side of the device's kind come between these and those of the wires.
const COMMON_INPUTS: &[Rule] = &[
    rule("TX_WRCLK", 1, &[CLOCK, "wr$ write wrclk"], "enable"),
    rule("TXCLK", 1, &[CLOCK, TX], "enable en$"),
    rule("RDCLK", 1, &[CLOCK, "rx receive recv rd$ rdclk read sample"], "enable en$"),
    rule("SLOWCLK", 1, &[CLOCK, "slow"], "enable en$"),
    rule("SYSCLK", 1, &[CLOCK], "enable en$"),
    rule("reset", 1, &["rst reset"], "link stat count cnt first burst"),
    rule("AUTO_START", 1, &["auto"], ""),
    rule("LINK_DISABLE", 1, &["disable dis$ linkdis"], ""),
    rule("LINK_START", 1, &["start"], ""),
    rule("link enable", 1, &["link", "enable en$ linken"], ""),
    rule("TICK_IN", 1, &["tick"], ""),
    rule("TICK_IN", 1, &["time tc$", "send req valid write"], ""),
    rule("TIME_IN", 8, &["time tc$"], "timer timeout"),
    rule("time count", 6, &["time tc$"], "timer timeout"),
    rule("time flags", 2, &["ctrl control flag"], ""),
    rule("divider", ANY_WIDTH, &["div txrate"], "slow init"),
];

const FIFO_INPUTS: &[Rule] = &[
    rule("TX_WRITE", 1, &["write wr$ wren we$ wen$ push"], ""),
    rule("TX_WRITE", 1, &[TX, "valid vld en$ enable"], ""),
    rule("RX_READ", 1, &["read rd$ rden re$ ren$ pop rdy ack$"], ""),
    rule("transmit flag", 1, &["flag ctrl control"], ""),
    rule("TX_DATA", 9, &["data char din$ tx"], ""),
    rule("transmit byte", 8, &["data byte din$"], ""),
];

/// The core is the slave of the stream that it sends on the link, and the master of the other.
const STREAM_INPUTS: &[Rule] = &[
    rule("TX_WRITE", 1, &["tvalid"], ""),
    rule("RX_READ", 1, &["tready"], ""),
    rule("TX_DATA", 9, &["tdata"], ""),
    rule("transmit byte", 8, &["tdata"], ""),
    rule("transmit last", 1, &["tlast"], ""),
    rule("transmit user", 1, &["tuser"], ""),
    rule("transmit keep", 1, &["tkeep"], ""),
    rule("transmit strobe", 1, &["tstrb"], ""),
];

const STREAM_OUTPUTS: &[Rule] = &[
    rule("receive valid", 1, &["tvalid"], ""),
    rule("transmit ready", 1, &["tready"], ""),
    rule("RX_DATA", 9, &["tdata"], ""),
    rule("receive byte", 8, &["tdata"], ""),
    rule("receive last", 1, &["tlast"], ""),
    rule("receive user", 1, &["tuser"], ""),
    rule("RX_KEEP", 1, &["tkeep"], ""),
];

const SLAVE_INPUTS: &[Rule] = &[
    rule("HOST_CYC", 1, &["cyc"], ""),
    rule("HOST_STB", 1, &["stb$"], "spw rx link"),
    rule("HOST_WE", 1, &["we$"], ""),
    rule("HOST_ADR", ANY_WIDTH, &["adr addr"], ""),
    rule("selects", ANY_WIDTH, &["sel$"], ""),
    rule("HOST_WDATA", ANY_WIDTH, &["dat$ wdata"], ""),
    rule("HOST_WDATA", ANY_WIDTH, &["wb$ wbs$", "data"], ""),
];

const SLAVE_OUTPUTS: &[Rule] = &[
    rule("HOST_ACK", 1, &["ack$"], ""),
    rule("HOST_STALL", 1, &["stall"], ""),
    rule("HOST_RDATA", ANY_WIDTH, &["dat$ rdata"], ""),
    rule("HOST_RDATA", ANY_WIDTH, &["wb$ wbs$", "data"], ""),
];

const MEMORY_INPUTS: &[Rule] = &[
    rule("MEM_ACK", 1, &["ack"], ""),
    rule("MEM_ERR", 1, &[BUS, "err"], ""),
    rule("MEM_RDATA", ANY_WIDTH, &[BUS, "dat"], ""),
    rule("grant", 1, &["authori grant"], ""),
];

const WIRE_INPUTS: &[Rule] = &[
    rule("SIN", 1, &["si$ sin$ s$ strobe stb$ rxs$"], NO_WIRE),
    rule("DIN", 1, &["di$ din$ d$ data rxd$"], NO_WIRE),
];

const COMMON_OUTPUTS: &[Rule] = &[
    rule("DISC_RUN_ERR", 1, &[ERROR, "disc"], ""),
    rule("DISC_RUN_ERR", 1, &["disconnect"], ""),
    rule("PARITY_RUN_ERR", 1, &[ERROR, "par"], ""),
    rule("ESCAPE_RUN_ERR", 1, &[ERROR, "esc"], ""),
    rule("CREDIT_RUN_ERR", 1, &[ERROR, "cred"], ""),
    rule("STAT_RUNNING", 1, &["running run$ linkup up$ connected"], "err"),
    rule("TICK_OUT", 1, &["tick"], "ready rdy busy"),
    rule("TICK_OUT", 1, &["time tc$", "valid got received"], ""),
    rule("TIME_OUT", 8, &["time tc$"], ""),
    rule("time count", 6, &["time tc$"], ""),
    rule("time flags", 2, &["ctrl control flag"], ""),
];

const FIFO_OUTPUTS: &[Rule] = &[
    rule("TX_FULL", 1, &["full"], "rx receive recv half almost"),
    rule("transmit ready", 1, &["ready rdy"], "rx receive recv tick time link"),
    rule("RX_EMPTY", 1, &["empty"], "tx transmit almost"),
    rule("receive valid", 1, &["valid vld avail"], "tx transmit"),
    rule("receive valid", 1, &[RX, "ready rdy"], ""),
    rule("receive flag", 1, &["flag ctrl control"], "prog half"),
    rule("RX_DATA", 9, &["data char dout$ rx"], "count level"),
    rule("receive byte", 8, &["data byte dout$"], "count level"),
];

const MEMORY_OUTPUTS: &[Rule] = &[
    rule("MEM_CYC", 1, &["cyc"], ""),
    rule("MEM_STB", 1, &[BUS, "stb strobe"], ""),
    rule("MEM_WE", 1, &[BUS, "we$ write wr$"], "dat"),
    rule("MEM_SEL", ANY_WIDTH, &[BUS, "sel byteen be$"], ""),
    rule("MEM_ADR", ANY_WIDTH, &[BUS, "adr addr"], ""),
    rule("MEM_WDATA", ANY_WIDTH, &[BUS, "dat"], ""),
];

const WIRE_OUTPUTS: &[Rule] = &[
    rule("SOUT", 1, &["so$ sout$ s$ strobe stb$ txs$"], NO_WIRE),
    rule("DOUT", 1, &["do$ dout$ d$ data txd$"], NO_WIRE),
];

/// The words of `txFifoWrite_n`, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let letters: Vec<char> = name.chars().collect();
    for (index, &letter) in letters.iter().enumerate() {
        let is_lower = |at: Option<usize>| {
            at.and_then(|at| letters.get(at)).is_some_and(char::is_ascii_lowercase)
        };
        if letter.is_ascii_uppercase()
            && (is_lower(index.checked_sub(1)) || is_lower(Some(index + 1)))
        {
            spaced.push(' ');
        }
        spaced.push(if letter.is_ascii_alphabetic() { letter.to_ascii_lowercase() } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Whether the name holds one of the words in `group`.
pub(super) fn holds(name: &str, group: &str) -> bool {
    let words = words(name);
    // `userStrobe` holds no `rst`: what spans two words starts with the first.
    let is_in = |wanted: &str, at: usize| {
        words[at].contains(wanted) || words[at..].concat().starts_with(wanted)
    };
    group.split_whitespace().any(|wanted| match wanted.strip_suffix('$') {
        Some(whole) => words.iter().any(|word| word == whole),
        None => (0..words.len()).any(|at| is_in(wanted, at)),
    })
}

pub(super) fn is_active_low(name: &str) -> bool {
    holds(name, "n$ ni$ no$ b$ l$ nrst nreset rstn resetn rstb resetb")
}

impl Rule {
    /// A width of 0 is not known, and fits.
    fn fits(&self, name: &str, width: u32) -> bool {
        (self.width == ANY_WIDTH || [self.width, 0].contains(&width))
            && self.needs.iter().all(|group| holds(name, group))
            && !holds(name, self.never)
    }
}

/// What a top seems to be, from the least to the most that its suite can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sort {
    /// It has no link that can be found.
    Unknown,
    /// It has a link, and nothing else that is known.
    Unit,
    /// A codec behind registers on Wishbone.
    Registers,
    /// A codec whose host side is AXI4-Stream.
    Stream,
    Codec,
    Target,
    Router,
}

/// The wires of several links: for each of `DIN`, `SIN`, `DOUT` and `SOUT`, a port for each link,
/// or else one vector.
pub(super) struct Links<'a> {
    pub numbers: RangeInclusive<u32>,
    pub wires: HashMap<&'static str, Vec<&'a Port>>,
}

impl<'a> Links<'a> {
    pub fn of(ports: &'a [Port]) -> Option<Self> {
        let mut families = IndexMap::<_, BTreeMap<Option<u32>, &Port>>::new();
        for port in ports {
            let digits = port.name.split(|c: char| !c.is_ascii_digit()).rfind(|it| !it.is_empty());
            let stem = port.name.replace(|c: char| c.is_ascii_digit(), " ");
            let family = families.entry((stem, port.direction == Direction::Input)).or_default();
            family.insert(digits.and_then(|it| it.parse().ok()), port);
        }
        let numbers_of = |family: &BTreeMap<Option<u32>, &Port>| {
            let ((first, port), (last, _)) =
                family.first_key_value().zip(family.last_key_value())?;
            match (*first, *last, family.len()) {
                (_, _, 1) => Some(1..=port.width).filter(|_| (2..64).contains(&port.width)),
                (Some(first), Some(last @ ..64), count) if port.width <= 1 => {
                    Some(first..=last).filter(|_| (last - first) as usize + 1 == count)
                }
                _ => None,
            }
        };
        let (mut numbers, mut wires) = (None, HashMap::new());
        for (rules, is_input) in [(WIRE_INPUTS, true), (WIRE_OUTPUTS, false)] {
            let mut free: Vec<_> =
                families.iter().filter(|((_, way), _)| *way == is_input).collect();
            for rule in rules {
                let fits = |&((stem, _), family): &(&(String, bool), _)| {
                    let own = numbers_of(family);
                    own.is_some() && rule.fits(stem, 1) && (numbers.is_none() || numbers == own)
                };
                let (_, family) = free.remove(free.iter().position(fits)?);
                numbers = numbers_of(family);
                wires.insert(rule.role, family.values().copied().collect());
            }
        }
        Some(Self { numbers: numbers?, wires })
    }

    /// What drives a port, if it is one of the wires.
    pub fn input(&self, port: &Port) -> Option<String> {
        ["DIN", "SIN"].into_iter().find_map(|wire| {
            let family = &self.wires[wire];
            let (number, _) =
                self.numbers.clone().zip(family).find(|(_, it)| it.name == port.name)?;
            Some(if family.len() == 1 { wire.into() } else { format!("{wire}[{number}]") })
        })
    }

    pub fn output(&self, wire: &str) -> Option<String> {
        let names =
            Vec::from_iter(self.wires.get(wire)?.iter().rev().map(|port| port.name.as_str()));
        Some(if let [name] = names[..] { name.into() } else { format!("{{{}}}", names.join(", ")) })
    }
}

impl Sort {
    pub fn of(ports: &[Port]) -> Self {
        let has = |sort, inputs: &[&str], outputs: &[&str]| {
            [(Direction::Input, inputs), (Direction::Output, outputs)].into_iter().all(
                |(way, roles)| {
                    let guesses = Guesses::new(ports, way, sort);
                    roles.iter().all(|role| guesses.port(role).is_some())
                },
            )
        };
        if Links::of(ports).is_some() {
            Self::Router
        } else if !has(Self::Unit, &["DIN", "SIN"], &["DOUT", "SOUT"]) {
            Self::Unknown
        } else if has(Self::Target, &["MEM_ACK"], &["MEM_STB", "MEM_WE", "MEM_ADR"]) {
            Self::Target
        } else if has(Self::Stream, &["TX_WRITE"], &["transmit ready"])
            || has(Self::Stream, &["RX_READ"], &["receive valid"])
        {
            Self::Stream
        } else if has(Self::Registers, &["HOST_CYC", "HOST_STB", "HOST_ADR"], &["HOST_ACK"]) {
            Self::Registers
        } else if has(Self::Codec, &["TX_WRITE"], &[]) || has(Self::Codec, &["RX_READ"], &[]) {
            Self::Codec
        } else {
            Self::Unit
        }
    }
}

/// The role of each port that seems to have one.
pub(super) struct Guesses<'a>(Vec<(&'static str, &'a Port)>);

impl<'a> Guesses<'a> {
    pub fn new(ports: &'a [Port], direction: Direction, sort: Sort) -> Self {
        let [common, fifos, memory, wires] = match direction {
            Direction::Input => [COMMON_INPUTS, FIFO_INPUTS, MEMORY_INPUTS, WIRE_INPUTS],
            _ => [COMMON_OUTPUTS, FIFO_OUTPUTS, MEMORY_OUTPUTS, WIRE_OUTPUTS],
        };
        let [stream, slave] = match direction {
            Direction::Input => [STREAM_INPUTS, SLAVE_INPUTS],
            _ => [STREAM_OUTPUTS, SLAVE_OUTPUTS],
        };
        let rules: &[&[Rule]] = match sort {
            Sort::Stream => &[stream, common, wires],
            Sort::Registers => &[slave, common, wires],
            Sort::Codec | Sort::Unknown => &[common, fifos, wires],
            Sort::Target => &[common, memory, wires],
            Sort::Unit => &[common, wires],
            Sort::Router => &[common],
        };
        let mut found = Vec::<(&str, &Port)>::new();
        for port in ports.iter().filter(|port| port.direction == direction) {
            // A core may take one reset for each clock.
            let is_free =
                |role: &str| role == "reset" || found.iter().all(|(taken, _)| *taken != role);
            let fits = |rule: &&Rule| rule.fits(&port.name, port.width) && is_free(rule.role);
            found.extend(rules.iter().copied().flatten().find(fits).map(|rule| (rule.role, port)));
        }
        Self(found)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn role(&self, port: &Port) -> Option<&'static str> {
        self.0.iter().find(|(_, each)| each.name == port.name).map(|(role, _)| *role)
    }

    pub fn port(&self, role: &str) -> Option<&'a str> {
        self.0.iter().find(|(each, _)| *each == role).map(|(_, port)| &*port.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ports_are_known_in_each_style_of_name() {
        let inputs = [
            ("clk_i", 1, Some("SYSCLK")),
            ("txBitClock", 1, Some("TXCLK")),
            ("aresetn", 1, Some("reset")),
            ("AutoStart", 1, Some("AUTO_START")),
            ("i_link_start", 1, Some("LINK_START")),
            ("txFIFOWriteEnable", 1, Some("TX_WRITE")),
            ("rx_ready", 1, Some("RX_READ")),
            ("TX_CHAR", 9, Some("TX_DATA")),
            ("serialStrobeIn", 1, Some("SIN")),
            ("d_in", 1, Some("DIN")),
            ("scan_mode", 1, None),
            ("hostUserStrobe", 1, None),
        ];
        let outputs = [
            ("rx_fifo_full", 1, None),
            ("tx_fifo_full", 1, Some("TX_FULL")),
            ("rxDataCount", 9, None),
            ("rx_data_valid", 1, Some("receive valid")),
            ("parity_error_o", 1, Some("PARITY_RUN_ERR")),
            ("do", 1, Some("DOUT")),
            ("s_out", 1, Some("SOUT")),
        ];
        for (direction, cases) in [(Direction::Input, &inputs[..]), (Direction::Output, &outputs)] {
            let port = |&(name, width, _): &(&str, u32, _)| Port {
                name: name.to_owned(),
                width,
                direction,
            };
            let ports: Vec<_> = cases.iter().map(port).collect();
            let guesses = Guesses::new(&ports, direction, Sort::Codec);
            for (port, (name, _, role)) in ports.iter().zip(cases) {
                assert_eq!(guesses.role(port), *role, "{name}");
            }
        }
        assert!(is_active_low("aresetn") && is_active_low("rst_ni") && !is_active_low("reset_in"));
    }
}
