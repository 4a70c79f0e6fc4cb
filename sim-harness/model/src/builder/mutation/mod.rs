//! Faults planted in a design with Yosys's `mutate` pass, and models in which to try them.

mod aig;
mod initial;
mod list;
mod proof;
mod yosys;

use std::collections::HashSet;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use spwsim_script::Source;

use super::cache::{Key, put};
use super::design::Design;
use super::verilate::{Workspace, read};
use super::{BuildOptions, Builder};
use crate::device::Expression;
use crate::yaml::Node;
use crate::{Configuration, Error, Model, Port};
use initial::InitialValues;
pub use list::Mutant;
pub use proof::Prover;
use yosys::Yosys;

/// The input that turns on the mutant whose number, within its batch, it holds. 0 is none.
const SELECT: &str = "SPWSIM_MUTANT";
const SELECT_WIDTH: u32 = 16;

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
        let yosys = Yosys::find()?;
        // Verilator's messages about the sources and the mapping are the ones that users know.
        let ports = self.interface(configuration)?.ports;
        let design = Design::read(configuration)?;
        let workspace = Workspace::new(&self.cache, self.verilator()?, &design)?;
        let (netlist, list) = yosys.sample(&design, &workspace, count, seed)?;
        let initial = InitialValues::parse(&read(&workspace.path().join("netlist.json"))?);
        let mutants = list::parse(&list, &netlist, &initial, &design.origins);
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
        let parameters =
            self.configuration.parameters.iter().filter(|(_, value)| value.as_integer().is_some());
        let mut configuration = Configuration {
            top: self.configuration.top.clone(),
            parameters: parameters.map(|(name, value)| (name.clone(), value.clone())).collect(),
            values: self.configuration.values.clone(),
            links: self.configuration.links.clone(),
            buses: self.configuration.buses.clone(),
            mapping: self.configuration.mapping.clone(),
            written: self.configuration.written.clone(),
            device_file: self.configuration.device_file.clone(),
            ..Configuration::default()
        };
        let key = Key::default().with(&self.netlist).with(&commands).with(self.yosys.stamp());
        let key =
            key.with(include_str!("mod.rs")).with_all(configuration.parameters.keys()).finish();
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

/// The commands that plant these mutants, each under its own value of [`SELECT`], from 1.
fn plant<'a>(mutants: impl Iterator<Item = &'a Mutant>) -> String {
    let mut script = String::new();
    for (number, mutant) in (1..).zip(mutants) {
        let _ =
            writeln!(script, "mutate -ctrl {SELECT} {SELECT_WIDTH} {number} {}", mutant.commands);
    }
    script
}

/// Declares the parameters that the wrapper sets, though they are already applied. It also reads
/// the selector just once, because Verilator recomputes all that hangs on an input at every step.
fn for_simulation(verilog: &str, configuration: &Configuration, selectable: bool) -> String {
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
