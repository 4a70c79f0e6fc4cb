//! A device, and each of its configurations.

mod network;

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;
use spwsim_text::yaml::Node;
use spwsim_text::{Diagnostic, Diagnostics, Place, Quantity, Source, Value};

use crate::hdl::verilog::words;
use crate::signals::REGISTER_WORDS;
use crate::vhdl::is_vhdl;
use crate::{Direction, Expression, SIGNALS, VhdlOptions, Waiver, waiver};
pub use network::{Cable, End, Member, Network};

/// What a device is, which decides the scripts that suit it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Kind {
    /// One link, with transmit and receive FIFOs.
    #[default]
    Codec,
    /// An RMAP target behind a link.
    RmapTarget,
    /// A routing switch.
    Router,
    /// Anything else, which includes a [unit](Configuration::is_unit).
    Custom,
}

/// What a design does with packets, as far as its link shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Packets {
    /// It takes them, and sends none.
    Sink,
    /// It sends them back.
    Loop,
    /// It sends its own.
    Source,
}

/// An edition of the SpaceWire standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// ECSS-E-ST-50-12C, of 2008.
    Original,
    /// ECSS-E-ST-50-12C Rev.1, of 2019.
    Revision1,
}

/// The language that Verilog sources are read in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// IEEE 1364-2005.
    Verilog,
    /// IEEE 1800.
    SystemVerilog,
}

/// How the host side of a codec, or the memory of a target, is reached.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Host {
    /// The clock of `TX_WRITE`, `TX_DATA` and `TX_FULL`.
    pub transmit_clock: String,
    /// The clock of `RX_READ`, `RX_DATA` and `RX_EMPTY`.
    pub receive_clock: String,
    /// 0: `RX_DATA` is valid while `RX_EMPTY` is low. Else it is valid this many cycles after `RX_READ`.
    pub read_latency: u32,
    /// The cycles that the FIFOs' flags and data need after each write or read.
    #[doc(hidden)]
    pub idle_cycles: u32,
    #[doc(hidden)]
    pub bus: HostBus,
    /// The addresses of the registers behind [`HostBus::Wishbone`].
    #[doc(hidden)]
    pub registers: IndexMap<&'static str, u32>,
    /// The edges from a read on the memory bus until its data, if that does not come with `MEM_ACK`.
    #[doc(hidden)]
    pub memory_latency: Option<u32>,
}

/// How characters pass between a codec and its host.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub enum HostBus {
    #[default]
    Fifo,
    AxiStream,
    Wishbone,
}

impl Default for Host {
    fn default() -> Self {
        Self {
            transmit_clock: "SYSCLK".into(),
            receive_clock: "SYSCLK".into(),
            read_latency: 0,
            idle_cycles: 0,
            bus: HostBus::Fifo,
            registers: IndexMap::new(),
            memory_latency: None,
        }
    }
}

/// What scripts must not ask of a device.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The highest bit rate that it can receive.
    pub max_receive_rate: Option<Quantity>,
    /// The size of its receive buffer, in N-Chars.
    pub receive_buffer: Option<u32>,
}

/// A device with one choice of parameters, clocks and scripts.
#[derive(Clone, Debug, Default)]
pub struct Configuration {
    /// Its number, which is unique in the device.
    pub number: u32,
    /// The device's kind.
    pub kind: Kind,
    /// The top module or entity.
    pub top: String,
    /// The source files, with globs expanded.
    pub sources: Vec<PathBuf>,
    /// The sources that are verified elsewhere, which coverage and mutation leave out.
    pub unmeasured: Vec<PathBuf>,
    /// The folders in which included files are looked for, before those of the sources.
    pub include_dirs: Vec<PathBuf>,
    /// Macros, as `NAME` or `NAME=TEXT`.
    pub defines: Vec<String>,
    /// Overrides the language that each Verilog file's extension implies.
    pub language: Option<Language>,
    /// The parameters of the top module, with enumeration names resolved to numbers.
    pub parameters: IndexMap<String, Value>,
    /// Named values for scripts: the `values` key, and every enumeration name.
    pub values: IndexMap<String, Value>,
    /// The period of each clock that the file gives one.
    pub clocks: IndexMap<String, Quantity>,
    /// A script that sets the clocks up.
    pub setup: Option<PathBuf>,
    /// A script that lets the links start, which runs after reset for the link tests alone.
    pub link_setup: Option<PathBuf>,
    /// A file of procedures, which every script of the device can call.
    pub procedures: Option<PathBuf>,
    /// Whether the file says `kind: unit`: a design that is reached through its links alone.
    pub is_unit: bool,
    /// What it does with packets, if the file says.
    pub packets: Option<Packets>,
    /// The scripts of a regression, with globs expanded and sorted.
    pub scripts: Vec<PathBuf>,
    /// The `explore` key as it is written, which the command of that name reads.
    pub explore: Option<Node>,
    /// The host interface.
    pub host: Host,
    /// What scripts must not ask of it.
    pub limits: Limits,
    /// Its port numbers. Bit `k` of `DIN`, `SIN`, `DOUT` and `SOUT` belongs to `links[k]`.
    pub links: Vec<u32>,
    /// Each bus's name, and its keys as they are written. The bench reads those, and drives the
    /// inputs that `inputs` leaves out.
    pub buses: Vec<(Node, Node)>,
    /// The edition of the standard that it is built to, if the file says.
    pub edition: Option<Edition>,
    /// Whether the file says that the core is spwsim's own RTL.
    pub shipped_rtl: bool,
    /// The harness signals and case IDs that the file knowingly leaves unmapped, as written.
    pub unmapped: Vec<Node>,
    /// The cases that the core is known to fail, by their IDs in upper case, and why.
    pub deviations: IndexMap<String, String>,
    /// Each entry of `stand_ins` as it is written, by its name in lower case.
    #[doc(hidden)]
    pub stand_ins: IndexMap<String, (Node, Node)>,
    /// The unified diffs that are applied to copies of the sources, in order.
    #[doc(hidden)]
    pub patches: Vec<PathBuf>,
    /// The `crossings` key as it is written, which the command of that name reads.
    #[doc(hidden)]
    pub crossings: Option<Node>,
    /// Whether the sources are a netlist, in which the parameters are already applied.
    #[doc(hidden)]
    pub is_netlist: bool,
    /// Verilog that stands beside the core and makes its synchronisers late.
    #[doc(hidden)]
    pub late_arrival: String,
    /// The file lists that `sources` names, and those that they name.
    #[doc(hidden)]
    pub lists: Vec<PathBuf>,
    #[doc(hidden)]
    pub vhdl: VhdlOptions,
    /// The devices and their cables, if this is a network. It then has no model of its own.
    pub network: Option<Arc<Network>>,
    /// For each parameter that holds a clock's frequency in megahertz, that clock.
    #[doc(hidden)]
    pub clock_parameters: IndexMap<String, String>,
    #[doc(hidden)]
    pub mapping: Arc<Mapping>,
    /// Where each key was last given; `parameters.NAME` for a parameter's value, and `values.NAME`
    /// for a value's name.
    #[doc(hidden)]
    pub written: IndexMap<String, Node>,
    #[doc(hidden)]
    pub device_file: PathBuf,
}

impl Configuration {
    /// Sets the parameters that follow a clock, to the nearest megahertz.
    pub(crate) fn follow_clocks(&mut self) {
        for (parameter, clock) in &self.clock_parameters {
            if let Some(period) = self.clocks.get(clock) {
                let megahertz = (1e-6 / period.to_si()).round() as i64;
                self.parameters.insert(parameter.clone(), Value::integer(megahertz));
            }
        }
    }

    /// A parameter's value as the file gives it, so an enumeration keeps its name.
    pub fn parameter_text(&self, name: &str) -> &str {
        let written = self.written.get(&format!("parameters.{name}"));
        written.and_then(|node| node.text().ok()).unwrap_or_default()
    }

    /// Each name under the `values` key, and where it is written. Enumeration names are not here.
    pub fn written_values(&self) -> impl Iterator<Item = (&str, &Node)> {
        self.written.iter().filter_map(|(key, node)| Some((key.strip_prefix("values.")?, node)))
    }

    /// Whether `unmapped` lists this harness signal or case ID, in any letter case.
    pub fn leaves_unmapped(&self, name: &str) -> bool {
        self.unmapped
            .iter()
            .any(|node| node.text().is_ok_and(|text| text.eq_ignore_ascii_case(name)))
    }

    /// Its device file, the matrix file if that gives it any key, and its file lists. A path may repeat.
    pub fn described_in(&self) -> impl Iterator<Item = PathBuf> {
        let others = self.written.values().map(|node| node.place().path.to_path_buf());
        others.chain([self.device_file.clone()]).chain(self.lists.iter().cloned())
    }

    /// Whether `inputs` lists this port of the core.
    pub fn drives(&self, port: &str) -> bool {
        self.mapping.inputs.keys().any(|name| name.eq_ignore_ascii_case(port))
    }

    /// An error at the value of `key`, or about the whole file if the key is not given.
    #[doc(hidden)]
    pub fn error(&self, key: &str, message: impl Into<String>) -> Diagnostic {
        match self.written.get(key) {
            Some(node) => node.error(message),
            None => Diagnostic::new(Place::file(&self.device_file), message),
        }
    }
}

/// The connections between the core and the harness.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Mapping {
    /// By port of the core.
    pub inputs: IndexMap<String, Expression>,
    /// By harness signal, in upper case.
    pub outputs: IndexMap<String, Expression>,
    /// The device's own harness signals, in upper case. Each width is a number or a parameter.
    pub signals: IndexMap<String, Node>,
}

impl Mapping {
    /// The names of all the harness signals that go one way, mapped or not.
    pub fn harness_signals(&self, direction: Direction) -> impl Iterator<Item = &str> {
        let standard = SIGNALS.iter().filter(move |signal| signal.1 == direction);
        let own = self.signals.keys().map(String::as_str);
        let goes =
            move |name: &&str| self.outputs.contains_key(*name) == (direction == Direction::Output);
        standard.map(|signal| signal.0).chain(own.filter(goes))
    }

    /// Whether it defines this harness output, or names this harness input.
    pub(crate) fn maps(&self, signal: &str) -> bool {
        let named = |expression: &Expression| {
            expression.names().any(|name| name.eq_ignore_ascii_case(signal))
        };
        // The words that go to a host's registers are made of harness inputs.
        let mut words = REGISTER_WORDS.iter().filter_map(|word| self.outputs.get(*word));
        self.outputs.contains_key(signal) || self.inputs.values().any(named) || words.any(named)
    }
}

/// A checked device file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Device {
    /// Its name in reports.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// The file.
    pub path: PathBuf,
    /// At least one configuration, in the order written.
    pub configurations: Vec<Configuration>,
    /// The number of the configuration to use when none is named.
    pub default_configuration: u32,
    pub(crate) waivers: Option<Node>,
}

impl Device {
    /// What coverage need not reach. This reads the sources, to find each waived line.
    pub fn waivers(&self) -> Result<Vec<Waiver>, Diagnostics> {
        waiver::read(self.waivers.as_ref(), &["file", "code", "line", "bin", "reason"])
    }

    /// The configuration with this number.
    pub fn configuration(&self, number: u32) -> Option<&Configuration> {
        self.configurations.iter().find(|configuration| configuration.number == number)
    }
}

#[doc(hidden)]
impl Configuration {
    /// Itself, or each device of a network.
    pub fn devices(&self) -> Vec<&Self> {
        let members = self.network.iter().flat_map(|network| &network.members);
        let members: Vec<_> = members.map(|member| &member.configuration).collect();
        if members.is_empty() { vec![self] } else { members }
    }

    /// Whether any of its [devices](Self::devices) has VHDL among its sources.
    pub fn has_vhdl(&self) -> bool {
        self.devices().iter().flat_map(|device| &device.sources).any(is_vhdl)
    }

    /// Whether it has VHDL, and no Verilog module of the top's name.
    pub fn has_vhdl_top(&self) -> bool {
        let defines_top = |source: Source| {
            words(source.text()).windows(2).any(|it| it[0].1 == "module" && it[1].1 == self.top)
        };
        let mut verilog = self.sources.iter().filter(|path| !is_vhdl(path));
        self.sources.iter().any(is_vhdl)
            && !verilog.any(|path| Source::read(path).is_ok_and(defines_top))
    }
}
