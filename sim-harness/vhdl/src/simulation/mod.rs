//! The VHDL as it is written, ready for GHDL's simulator. Nothing here needs synthesis.

mod assertions;
pub(crate) mod packing;
pub(crate) mod shape;
pub(crate) mod trace;
pub(crate) mod waves;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use spwsim_device::hdl::outline::{Declaration, Outline};
use spwsim_device::{Configuration, Direction, Port, Standard};
use spwsim_text::{Diagnostic, Place};

use crate::ghdl::{self, Ghdl};
use crate::netlist::identifier;
use crate::workspace::{Purpose, Workspace};
use crate::wrapper::{WRAPPER, Wrapper};
use crate::{DataFile, Design, Error, Message, Severity, data_files};
use packing::VECTOR;
use shape::Shape;
use waves::Waves;

/// An entity that holds the design and drives nothing.
pub(crate) const START: &str = "spwsim_start";

/// A port, or one field of a port that is a record.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    /// As the device file sees it: `port` or `port_field`.
    pub port: Port,
    /// The number of the entity's port that it belongs to.
    pub owner: usize,
    /// Nothing, or `.field`.
    pub selection: String,
    /// The signal that a generated bench connects it to.
    pub signal: String,
    pub shape: Shape,
    pub place: Place,
}

impl Leaf {
    pub fn is_input(&self) -> bool {
        self.port.direction == Direction::Input
    }
}

/// An entity with its generics set, analysed, and with the type of each port known.
pub(crate) struct Elaborated {
    pub workspace: Workspace,
    pub standard: Standard,
    /// Those that have any bits, in the order of the ports.
    pub leaves: Vec<Leaf>,
    pub data: Vec<DataFile>,
}

impl Elaborated {
    /// `rounded` makes halves round as they do in synthesis.
    pub fn new(
        design: &Design,
        wrapper: &Wrapper,
        folder: &Path,
        rounded: bool,
    ) -> Result<Self, Error> {
        const PORTS: &str = "spwsim_ports";
        let ports = &wrapper.entity.ports;
        let signal = |(index, port): (usize, &Declaration)| {
            format!("signal {} : {};\n", port_signal(index), port.subtype)
        };
        let signals: String = ports.iter().enumerate().map(signal).collect();
        let (mut standard, mut data) = (design.standard, Vec::new());
        // A file that could not be read as it was saved may have kept the next from being opened.
        let mut elaborated = loop {
            let purpose = Purpose::Simulation { rounded };
            let workspace = Workspace::create(folder, design, wrapper.clone(), purpose, &data)?;
            let standard = *standard.insert(ghdl::analyse(&workspace, standard)?);
            let elaborated = Self { workspace, standard, leaves: Vec::new(), data: data.clone() };
            elaborated
                .add_top(design, START, "", &signals, &elaborated.instance())
                .map_err(|error| elaborated.placed(error))?;
            let printed = elaborated.ghdl().simulate(START, &["--stop-time=0ns"], None)?;
            if !DataFile::add_reported(&mut data, design, &printed) {
                elaborated.check_start(design, &printed)?;
                break elaborated;
            }
        };
        elaborated.add_top(design, PORTS, "", &signals, "")?;
        let options = [PORTS, "--wave=ports.ghw", "--stop-time=0ns", "--max-stack-alloc=0"];
        elaborated.ghdl().run("-r", &options).map_err(|error| elaborated.placed(error))?;
        let path = folder.join("ports.ghw");
        let bytes = fs::read(&path).map_err(Error::cache(&path))?;
        let signals = Waves::open(&bytes).map(|waves| waves.signals).unwrap_or_default();
        let mut leaves = Vec::new();
        for (index, port) in ports.iter().enumerate() {
            let signal = signals.iter().find(|signal| signal.path == [PORTS, &port_signal(index)]);
            let shape = signal.map_or(Shape::Other, |signal| signal.shape.clone());
            leaves.extend(
                leaves_of(index, port, shape).map_err(|error| elaborated.workspace.quote(error))?,
            );
        }
        elaborated.leaves = leaves;
        Ok(elaborated)
    }

    /// Fails if the design cannot be elaborated, or refuses its generics. Other assertions at time
    /// zero mean nothing, since no signal has a value yet.
    fn check_start(&self, design: &Design, printed: &str) -> Result<(), Error> {
        let messages = Message::all(&self.workspace, printed);
        if printed.contains("error during elaboration") {
            let cause = messages.into_iter().rfind(|it| it.severity != Severity::Remark);
            let error = match cause {
                Some(Message { place: Some(place), text, .. }) => {
                    let error = self.workspace.quote(Diagnostic::new(place, text));
                    error.with_help("GHDL met this as it elaborated the design").into()
                }
                _ => self.placed(self.ghdl().errors(printed).into()),
            };
            return Err(error);
        } else if let Some(line) = printed.lines().find(|it| it.contains(": cannot open file: ")) {
            // GHDL 5 does not say that this was during elaboration.
            return Err(self.ghdl().errors(line).into());
        }
        let on_generics = assertions::on_generics(design);
        for Message { severity, place, text, .. } in messages {
            let place = place.filter(|_| severity == Severity::Assertion);
            let is_on_generics = |place: &Place| {
                text.starts_with("spwsim refuses: ")
                    || on_generics.contains(&(place.path.to_path_buf(), place.line))
            };
            if let Some(place) = place.filter(is_on_generics) {
                let error = self.workspace.quote(Diagnostic::new(place, text));
                return Err(error
                    .with_help("the design refuses its generics; check `parameters`")
                    .into());
            }
        }
        Ok(())
    }

    /// An error in elaboration, as synthesis gives it. That names a line of the wrapper, which knows
    /// where each generic's value was written.
    fn placed(&self, error: Error) -> Error {
        self.ghdl().run("--synth", &[WRAPPER]).err().unwrap_or(error)
    }

    pub fn ghdl(&self) -> Ghdl<'_> {
        Ghdl { workspace: &self.workspace, standard: self.standard }
    }

    /// Analyses an entity without ports that has the core's generics, and then `generics`.
    pub fn add_top(
        &self,
        design: &Design,
        name: &str,
        generics: &str,
        declarations: &str,
        statements: &str,
    ) -> Result<(), Error> {
        let wrapper = self.workspace.wrapper();
        let libraries = self.workspace.files().map(|(_, library)| format!("library {library}; "));
        let libraries: indexmap::IndexSet<_> = libraries.collect();
        let text = format!(
            "{}{} library ieee; use ieee.std_logic_1164.all;
entity {name} is {generics} end;
architecture generated of {name} is
{}{declarations}begin
{statements}end;
",
            String::from_iter(libraries),
            wrapper.context(),
            wrapper.generics_as_constants(),
        );
        let file = format!("{name}.vhd");
        self.workspace.write_generated(&file, &text, design)?;
        self.ghdl().run("-i", &[&file])?;
        self.ghdl().run("-m", &[name]).map(drop)
    }

    /// Declares a signal for each port. An input starts at the bits that `first` gives for each of
    /// its leaves, as statements that set `spwsim_bits`: were it undefined, it would have an edge.
    pub fn port_signals(&self, outline: &Outline, first: &dyn Fn(usize) -> String) -> String {
        let mut text = String::new();
        for (owner, port) in self.workspace.wrapper().entity.ports.iter().enumerate() {
            let signal = port_signal(owner);
            text += &format!("subtype {signal}_type is {};\n", port.subtype);
            let mut initial = String::new();
            if port.mode == "in" {
                let own = self.leaves.iter().enumerate().filter(|(_, leaf)| leaf.owner == owner);
                let set = |(index, leaf): (usize, &Leaf)| {
                    let target = format!("spwsim_value{}", leaf.selection);
                    format!("{} {}\n", first(index), packing::assign(leaf, outline, &target))
                };
                text += &format!(
                    "function {signal}_first return {signal}_type is {}
variable spwsim_value : {signal}_type; begin\n{}return spwsim_value; end;\n",
                    self.variables(),
                    own.map(set).collect::<String>()
                );
                initial = format!(" := {signal}_first");
            }
            text += &format!("signal {signal} : {signal}_type{initial};\n");
        }
        text
    }

    /// The variables that the statements of [`packing`] need, for any leaf.
    pub fn variables(&self) -> String {
        packing::variables(self.leaves.iter().map(|leaf| leaf.port.width).max().unwrap_or(1))
    }

    /// The core, connected to [`Self::port_signals`].
    pub fn instance(&self) -> String {
        self.workspace.wrapper().instance(&|index, _| port_signal(index)) + "\n"
    }
}

fn port_signal(index: usize) -> String {
    format!("spwsim_port_{index}")
}

/// Whether a port is one `std_ulogic` that goes one way, and so needs no packing.
fn is_plain_bit(leaf: &Leaf) -> bool {
    matches!(leaf.shape, Shape::Logic)
        && leaf.selection.is_empty()
        && leaf.port.direction != Direction::Inout
}

fn packed_signal(index: usize, leaf: &Leaf, side: Direction) -> String {
    let is_resolved = (leaf.port.direction, side) == (Direction::Inout, Direction::Output);
    format!("spwsim_{}{index}", if is_resolved { 'q' } else { 'p' })
}

/// As in GHDL's netlist, a record is split into its fields, but not the records inside it.
fn leaves_of(owner: usize, port: &Declaration, shape: Shape) -> Result<Vec<Leaf>, Diagnostic> {
    let parts = match shape {
        Shape::Record(fields) => {
            fields.into_iter().map(|(field, shape)| (format!(".{field}"), shape)).collect()
        }
        shape => vec![(String::new(), shape)],
    };
    let direction = match &*port.mode {
        "in" => Direction::Input,
        "inout" | "linkage" => Direction::Inout,
        _ => Direction::Output,
    };
    let mut leaves = Vec::new();
    for (selection, shape) in parts {
        let path = format!("{}{selection}", port.name);
        let Some(width) = shape.width() else {
            let message = format!("the type of `{path}` cannot be connected to");
            return Err(Diagnostic::new(port.place.clone(), message).with_help(
                "put this entity inside one whose ports are bits, vectors, numbers or records of them",
            ));
        };
        leaves.extend((width > 0).then(|| Leaf {
            port: Port { name: identifier(&path), width, direction },
            owner,
            signal: port_signal(owner) + &selection,
            selection,
            shape,
            place: port.place.clone(),
        }));
    }
    Ok(leaves)
}

/// How a simulation's ports are going to be driven.
#[derive(Default)]
pub struct Driving {
    /// The value that each has at first, highest bit first.
    pub first: Vec<Option<String>>,
    /// Those that carry clocks.
    pub clocks: Vec<usize>,
}

/// The top entity inside [`Simulation::TOP`], where each of its ports is a `std_logic` or a vector of them.
pub struct Simulation {
    /// With the names, widths and order of bits that they have after conversion.
    pub ports: Vec<Port>,
    elaborated: Elaborated,
    /// Whether even a port of one `std_ulogic` is reached through a vector.
    packs_bits: bool,
    on_generics: HashSet<(PathBuf, u32)>,
    /// Where files are looked for.
    folders: Vec<PathBuf>,
}

impl Simulation {
    /// The entity to simulate, which has no ports. The core is its instance `spwsim_core`.
    pub const TOP: &str = "spwsim_pins";

    /// The signal through which port `index` is driven, or for [`Direction::Output`] read. Unless
    /// told otherwise, an input starts at 0 and an `inout` at Z.
    pub fn signal(&self, index: usize, side: Direction) -> String {
        let leaf = &self.elaborated.leaves[index];
        if self.packs_bits || !is_plain_bit(leaf) {
            packed_signal(index, leaf, side)
        } else {
            leaf.signal.clone()
        }
    }

    /// `ghdl -r` for [`Self::TOP`], to which run-time options can be added.
    pub fn command(&self) -> Command {
        let mut command = self.elaborated.ghdl().command("-r");
        command.arg(Self::TOP);
        command
    }

    /// The reports and errors among whole lines of the simulator's output. Pass all that follows a
    /// run-time error together, since a later line may give its place.
    pub fn messages(&self, printed: &str) -> Vec<Message> {
        Message::all(&self.elaborated.workspace, printed)
    }

    /// Whether it comes from an assertion that looks only at generics.
    pub fn is_on_generics(&self, message: &Message) -> bool {
        let place = message.place.as_ref().map(|place| (place.path.to_path_buf(), place.line));
        place.is_some_and(|place| self.on_generics.contains(&place))
    }

    /// Whether a line of output is GHDL's or spwsim's own, and of no interest to a user.
    pub fn is_own_output(line: &str) -> bool {
        let starts = ["loading VPI module", "VPI module loaded"];
        line.contains(data_files::MARK) || starts.iter().any(|start| line.starts_with(start))
    }

    /// The files besides [`Self::data_files`] that the VHDL has opened, from its output.
    pub fn files_opened(&self, printed: &str) -> Vec<PathBuf> {
        let find = |(own, name): (usize, &str)| {
            let folders = self.folders.get(own).into_iter().chain(&self.folders);
            folders.map(|folder| folder.join(name)).find(|path| path.is_file())
        };
        data_files::reported(printed).filter_map(find).collect()
    }

    /// The files that the VHDL reads as it is elaborated.
    pub fn data_files(&self) -> &[DataFile] {
        &self.elaborated.data
    }
}

impl Design {
    /// Prepares the top entity for GHDL's simulator, in `folder`. `more` are statements to go
    /// beside the core.
    pub fn simulation(
        &self,
        configuration: &Configuration,
        folder: &Path,
        driving: &dyn Fn(&[Port]) -> Driving,
        more: &str,
    ) -> Result<Simulation, Error> {
        let elaborated =
            Elaborated::new(self, &self.top_wrapper(configuration)?, &folder.join("ghdl"), false)?;
        let ports: Vec<_> = elaborated.leaves.iter().map(|leaf| leaf.port.clone()).collect();
        let Driving { first, clocks } = driving(&ports);
        // Packing costs a clock a delta cycle at each edge, but all clocks must take equally many.
        let packs_bits = clocks.is_empty()
            || !clocks.iter().all(|&index| is_plain_bit(&elaborated.leaves[index]));
        let first = |index: usize, otherwise: char| match first.get(index) {
            Some(Some(bits)) => format!("\"{bits}\""),
            _ => format!("(others => '{otherwise}')"),
        };
        let mut declarations = elaborated.port_signals(&self.outline, &|index| {
            format!("spwsim_bits({} downto 0) := {};", ports[index].width - 1, first(index, '0'))
        });
        let mut statements = elaborated.instance();
        for (index, leaf) in elaborated.leaves.iter().enumerate() {
            let Port { width, direction, .. } = leaf.port;
            let mut declare = |pin: &str, initial: &str| {
                declarations +=
                    &format!("signal {pin} : {VECTOR}({width} - 1 downto 0) := {initial};\n");
            };
            let mut process = |trigger: &str, body: String| {
                let variables = packing::variables(width);
                statements +=
                    &format!("process ({trigger}) {variables} begin {body} end process;\n");
            };
            if !packs_bits && is_plain_bit(leaf) {
                continue;
            }
            if direction != Direction::Output {
                let pin = packed_signal(index, leaf, Direction::Input);
                declare(&pin, &first(index, if direction == Direction::Input { '0' } else { 'Z' }));
                let drive = packing::drive(leaf, &self.outline);
                process(&pin, format!("spwsim_bits := {pin}; {drive}"));
            }
            if direction != Direction::Input {
                let pin = packed_signal(index, leaf, Direction::Output);
                declare(&pin, "(others => 'U')");
                let pack = packing::pack(leaf, &self.outline);
                process(&leaf.signal, format!("{pack} {pin} <= spwsim_bits;"));
            }
        }
        statements += more;
        elaborated.add_top(self, Simulation::TOP, "", &declarations, &statements)?;
        let (on_generics, folders) =
            (assertions::on_generics(self), self.folders.iter().cloned().collect());
        Ok(Simulation { ports, elaborated, packs_bits, on_generics, folders })
    }
}
