//! Faults planted in a design with Yosys's `mutate` pass, and models in which to try them.

use std::collections::HashSet;
use std::fmt::Write;
use std::ops::Range;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;

use spwsim_mutation::{Mutant, Proofs, Role, SELECT, SELECT_WIDTH, TO_AIGER, plant};
use spwsim_text::Source;

use super::Builder;
use super::yosys::Yosys;
use crate::design::Design;
use crate::device::{CLOCKS, Expression};
use crate::interface::position;
use crate::runtime::Model;
use crate::store::cache::{Cache, Key, put, read};
use crate::store::tools::run;
use crate::yaml::Node;
use crate::{BuildOptions, Configuration, Error, Port, Simulator};

/// A design as a netlist, and a sample of the faults that can be planted in it.
pub struct Mutation<'a> {
    builder: &'a Builder,
    configuration: &'a Configuration,
    yosys: Yosys,
    ports: Vec<Port>,
    /// In Yosys's own format.
    netlist: String,
    mutants: Vec<Mutant>,
    key: String,
}

impl Builder {
    /// Turns a configuration into a netlist, and samples up to `count` mutants of it evenly.
    pub fn mutation<'a>(
        &'a self,
        configuration: &'a Configuration,
        count: u32,
        seed: u32,
    ) -> Result<Mutation<'a>, Error> {
        if self.simulator != Simulator::Verilator {
            let message = format!("mutants cannot be run in {}", self.simulator);
            return Err(Error::tool(message, "use the simulator `verilator`"));
        }
        let yosys = Yosys::find()?;
        // Verilator's messages about the sources and the mapping are the ones that users know.
        let ports = self.interface(configuration)?.ports;
        let design = Design::read(configuration)?;
        let workspace = self.verilator.workspace(&design)?;
        let (netlist, list) = yosys.sample(&design, &workspace, count, seed)?;
        let json = read(&workspace.path().join("netlist.json"))?;
        let mutants =
            spwsim_mutation::mutants(&list, &netlist, &json, &|file| design.origins.resolve(file));
        let key = Key::default().with(&netlist).with(&list).finish();
        Ok(Mutation { builder: self, configuration, yosys, ports, netlist, mutants, key })
    }
}

impl Mutation<'_> {
    /// The most mutants in one batch.
    pub const BATCH_LIMIT: usize = (1 << SELECT_WIDTH) - 1;

    /// The sample.
    pub fn mutants(&self) -> &[Mutant] {
        &self.mutants
    }

    /// How many mutants should share a build. Each slows a small design down more than a large
    /// one, which also takes longer to build.
    pub fn batch_size(&self) -> usize {
        let cells = self.netlist.lines().filter(|line| line.starts_with("  cell ")).count();
        (cells / 32).next_power_of_two().clamp(32, 256)
    }

    /// A hash of the netlist and the sample.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Builds some of [`mutants`](Self::mutants) into one library. The first model has no fault;
    /// then comes one for each mutant.
    pub fn batch(&self, range: Range<usize>) -> Result<Vec<Model>, Error> {
        let mutants = &self.mutants[range];
        let commands = plant(mutants.iter());
        let mut configuration = on_netlist(self.configuration);
        let key = Key::default().with(&self.netlist).with(&commands).with(self.yosys.stamp());
        let key = key
            .with(include_str!("mutation.rs"))
            .with_all(configuration.parameters.keys())
            .finish();
        let folder = self.builder.cache.entry("netlists", &key, |folder| {
            let scratch = self.builder.cache.scratch()?;
            let script = format!("{commands}opt -purge\nwrite_verilog -noattr netlist.v\n");
            self.yosys.transform(scratch.path(), &self.netlist, &script)?;
            let verilog = read(&scratch.path().join("netlist.v"))?;
            put(
                &folder.join("netlist.v"),
                for_simulation(&verilog, &configuration, !mutants.is_empty()),
            )
        })?;
        configuration.sources = vec![folder.join("netlist.v")];
        (configuration.stand_ins, configuration.patches) = Default::default();
        if !mutants.is_empty() {
            let node = |text: &str| Node::parse(Source::new(&configuration.device_file, text), &[]);
            let (name, width) = (node(SELECT)?, node(&SELECT_WIDTH.to_string())?);
            let mapping = Arc::make_mut(&mut configuration.mapping);
            mapping.signals.insert(SELECT.into(), width);
            mapping.inputs.insert(SELECT.into(), Expression::read(&name, &name)?);
        }
        let model = self.builder.model(&configuration, &BuildOptions::default())?;
        Ok((0..=mutants.len() as u64).map(|number| model.with_input(SELECT, number)).collect())
    }
}

/// Tries to prove mutants equivalent to the design.
pub struct Prover<'a> {
    cache: &'a Cache,
    abc: PathBuf,
    proofs: Proofs,
}

impl<'a> Mutation<'a> {
    /// A prover for these indices into [`mutants`](Self::mutants).
    pub fn prover(&self, mutants: &[usize]) -> Result<Prover<'a>, Error> {
        let cache = &self.builder.cache;
        let scratch = cache.scratch()?;
        let commands = plant(mutants.iter().map(|&index| &self.mutants[index]));
        self.yosys.transform(scratch.path(), &self.netlist, &(commands + TO_AIGER))?;
        let circuit = read(&scratch.path().join("circuit.aag"))?;
        let proofs = Proofs::new(&circuit, mutants, |input| self.role(input)).ok_or_else(|| {
            Error::tool("Yosys wrote a circuit that cannot be read", "try another version of Yosys")
        })?;
        Ok(Prover { cache, abc: self.yosys.abc()?, proofs })
    }

    fn role(&self, input: &str) -> Role {
        let is_input = |name: &str| {
            position(&self.ports, name).is_some_and(|index| self.ports[index].name == input)
        };
        let driver = self.configuration.mapping.inputs.iter().find(|(name, _)| is_input(name));
        match driver.map(|(_, driver)| driver.text().to_uppercase().replace(' ', "")).as_deref() {
            Some("RST_N") => Role::Reset { active_high: false },
            Some("~RST_N" | "!RST_N") => Role::Reset { active_high: true },
            Some(signal) if CLOCKS.contains(&signal) => Role::Clock,
            Some(signal) if self.configuration.clocks.contains_key(signal) => Role::Clock,
            _ => Role::Free,
        }
    }
}

impl Prover<'_> {
    /// Whether the fault is proved to change no output and no next state, in any state at all.
    /// This finds fewer proofs than [`is_equivalent`](Self::is_equivalent), in far less time.
    pub fn changes_nothing(&self, mutant: usize) -> Result<bool, Error> {
        self.proofs.changes_nothing(mutant, &|miter| self.is_never_high(miter, 1))
    }

    /// Whether a proof was found. Each attempt gets `seconds` of processor time.
    pub fn is_equivalent(&self, mutant: usize, seconds: u32) -> Result<bool, Error> {
        let (gates, needed) = (self.proofs.gates(), self.proofs.seconds_needed());
        if needed > seconds as usize {
            let message =
                format!("at {gates} gates, the design is too large for proofs of {seconds} s");
            let help = format!("give `--proof-time {needed}`, or use a smaller configuration");
            return Err(Error::tool(message, help));
        }
        self.proofs.is_equivalent(mutant, &|miter| self.is_never_high(miter, seconds))
    }

    /// Asks ABC whether the output of a circuit, in AIGER form, is always 0.
    fn is_never_high(&self, circuit: &[u8], seconds: u32) -> Result<bool, Error> {
        let scratch = self.cache.scratch()?;
        put(&scratch.path().join("miter.aig"), circuit)?;
        // `pdr` is for a circuit with latches, and `iprove` for one that is left with none.
        let script = format!("read miter.aig; scleanup; pdr -T {seconds}; iprove");
        let output =
            run(Command::new(&self.abc).current_dir(scratch.path()).args(["-s", "-c", &script]))?;
        let text = String::from_utf8_lossy(&output.stdout);
        let says = |words| text.lines().any(|line| line.starts_with(words));
        Ok(says("Property proved.") || (text.contains("is combinational") && says("UNSATISFIABLE")))
    }
}

/// A configuration for a netlist of its design, as yet without sources.
pub(super) fn on_netlist(configuration: &Configuration) -> Configuration {
    let parameters =
        configuration.parameters.iter().filter(|(_, value)| value.as_integer().is_some());
    Configuration {
        top: configuration.top.clone(),
        parameters: parameters.map(|(name, value)| (name.clone(), value.clone())).collect(),
        values: configuration.values.clone(),
        links: configuration.links.clone(),
        buses: configuration.buses.clone(),
        clocks: configuration.clocks.clone(),
        mapping: configuration.mapping.clone(),
        written: configuration.written.clone(),
        device_file: configuration.device_file.clone(),
        ..Configuration::default()
    }
}

/// Declares the parameters that the wrapper sets, though they are already applied. It also reads
/// the selector just once, because Verilator recomputes all that hangs on an input at every step.
pub(super) fn for_simulation(
    verilog: &str,
    configuration: &Configuration,
    selectable: bool,
) -> String {
    let mut declarations = String::new();
    for name in configuration.parameters.keys() {
        let _ = writeln!(declarations, "  parameter {name} = 0;");
    }
    if selectable {
        let _ = writeln!(declarations, "  reg [{}:0] spwsim_selected;", SELECT_WIDTH - 1);
        let _ = writeln!(declarations, "  initial spwsim_selected = {SELECT};");
    }
    let verilog =
        split_piecemeal_wires(verilog).replace(&format!("{SELECT} =="), "spwsim_selected ==");
    verilog.replacen(");\n", &format!(");\n{declarations}"), 1)
}

/// Yosys drives some vectors piece by piece, one piece from another. Unless Verilator may split
/// such a vector, it sees a loop and evaluates all the logic behind it again and again.
fn split_piecemeal_wires(verilog: &str) -> String {
    let targets = verilog
        .lines()
        .filter_map(|line| Some(line.strip_prefix("  assign ")?.split_once(" = ")?.0));
    let pieces = targets.flat_map(|target| target.trim_matches(['{', '}']).split(','));
    let names: HashSet<_> = pieces
        .filter_map(|piece| {
            Some(piece.trim_start().trim_end_matches(' ').rsplit_once('[')?.0.trim())
        })
        .collect();
    let mark =
        |line: &str| match line.strip_prefix("  wire [").and_then(|rest| rest.split_once("] ")) {
            Some((_, name)) if names.contains(name.trim_end_matches([' ', ';'])) => {
                line.replace(';', " /*verilator split_var*/;\n")
            }
            _ => format!("{line}\n"),
        };
    verilog.lines().map(mark).collect()
}
