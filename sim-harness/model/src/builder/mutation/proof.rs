//! Proofs that a mutant cannot be told from the design at its ports.
//!
//! Both get a power-on reset with their clocks running. After that every input, clocks and reset
//! included, may do anything at any time.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;

use super::aig::{Circuit, FALSE, Graph, Literal, TRUE};
use super::{Mutation, SELECT, plant};
use crate::Error;
use crate::builder::cache::{Cache, put};
use crate::builder::tools::run;
use crate::builder::verilate::read;
use crate::device::CLOCKS;
use crate::interface::position;

/// Clock edges in the power-on reset: four cycles, to fill a reset synchroniser.
const RESET_STEPS: u32 = 9;

/// How many steps from the fault the doubled latches reach, in each attempt. A register is two.
const DISTANCES: [u32; 3] = [0, 2, 6];

/// Gates for each second of an attempt. Above this, just setting the attempts up takes longer.
const GATES_A_SECOND: usize = 100_000;

/// Makes clocks ordinary inputs, so that any number of them and asynchronous resets are exact.
const TO_AIGER: &str = "\
memory_map
opt -keepdc -nodffe -nosdff
clk2fflogic
techmap
setundef -undriven -zero
opt_expr -keepdc
aigmap
opt_clean
write_aiger -ascii -symbols circuit.aag
";

/// What an input does during the power-on reset.
#[derive(Clone, Copy)]
enum Role {
    Clock,
    Reset {
        active: Literal,
    },
    /// This bit of the selector.
    Select(u32),
    Free,
}

/// The design and a mutant side by side.
struct Miter {
    graph: Graph,
    /// 1 when they differ in an output, or in the next value of a latch that they share.
    shows: Literal,
    /// The latches that the fault can reach in one more step.
    reached: Vec<bool>,
}

/// Tries to prove mutants equivalent to the design.
pub struct Prover<'a> {
    cache: &'a Cache,
    abc: PathBuf,
    circuit: Circuit,
    /// One for each of the circuit's inputs.
    roles: Vec<Role>,
    mutants: Vec<usize>,
}

impl<'a> Mutation<'a> {
    /// A prover for these indices into [`mutants`](Self::mutants).
    pub fn prover(&self, mutants: &[usize]) -> Result<Prover<'a>, Error> {
        let cache = &self.builder.cache;
        let scratch = cache.scratch()?;
        let commands = plant(mutants.iter().map(|&index| &self.mutants[index]));
        self.yosys.transform(scratch.path(), &self.netlist, &(commands + TO_AIGER))?;
        let unreadable = || {
            Error::tool("Yosys wrote a circuit that cannot be read", "try another version of Yosys")
        };
        let circuit =
            Circuit::parse(&read(&scratch.path().join("circuit.aag"))?).ok_or_else(unreadable)?;
        let roles = circuit.inputs.iter().map(|(_, name)| self.role(name)).collect();
        Ok(Prover { cache, abc: self.yosys.abc()?, circuit, roles, mutants: mutants.to_vec() })
    }

    fn role(&self, input: &str) -> Role {
        let bit =
            input.strip_prefix(SELECT).and_then(|rest| rest.trim_matches(['[', ']']).parse().ok());
        if let Some(bit) = bit {
            return Role::Select(bit);
        }
        let is_input = |name: &str| {
            position(&self.ports, name).is_some_and(|index| self.ports[index].name == input)
        };
        let driver = self.configuration.mapping.inputs.iter().find(|(name, _)| is_input(name));
        match driver.map(|(_, driver)| driver.text().to_uppercase().replace(' ', "")).as_deref() {
            Some("RST_N") => Role::Reset { active: FALSE },
            Some("~RST_N" | "!RST_N") => Role::Reset { active: TRUE },
            Some(signal) if CLOCKS.contains(&signal) => Role::Clock,
            _ => Role::Free,
        }
    }
}

impl Prover<'_> {
    /// Whether a proof was found. Each attempt gets `seconds` of processor time.
    ///
    /// Two whole copies of a design are too much for the prover. So only the latches near the
    /// fault are doubled, and the proof shows that no other latch, and no output, ever differs.
    pub fn is_equivalent(&self, mutant: usize, seconds: u32) -> Result<bool, Error> {
        let Some(position) = self.mutants.iter().position(|&known| known == mutant) else {
            return Ok(false);
        };
        let needed = self.circuit.size().div_ceil(GATES_A_SECOND);
        if needed > seconds as usize {
            let message = format!(
                "at {} gates, the design is too large for proofs of {seconds} s",
                self.circuit.size()
            );
            return Err(Error::tool(
                message,
                format!(
                    "give `--proof-time {needed}`, or use a configuration with smaller memories"
                ),
            ));
        }
        let select = position as u32 + 1;
        let after_reset = self.reset(select);
        let mut doubled: Vec<bool> =
            after_reset.iter().map(|[design, mutant]| design != mutant).collect();
        for distance in 0..=DISTANCES[DISTANCES.len() - 1] {
            let miter = self.miter(select, &after_reset, &doubled);
            if DISTANCES.contains(&distance)
                && self.never(&miter.graph.write(miter.shows), seconds)?
            {
                return Ok(true);
            } else if miter.reached == doubled {
                break;
            }
            doubled = miter.reached;
        }
        Ok(false)
    }

    /// The inputs of the design and of the mutant, which differ only in the selector.
    fn inputs(&self, graph: &mut Graph, select: u32, reset_step: Option<u32>) -> [Vec<Literal>; 2] {
        let pair = |role: &Role| match (*role, reset_step) {
            (Role::Select(bit), _) => (FALSE, select >> bit & 1),
            (Role::Clock, Some(step)) => (step & 1, step & 1),
            (Role::Reset { active }, Some(_)) => (active, active),
            _ => [graph.input(); 2].into(),
        };
        let (design, mutant) = self.roles.iter().map(pair).unzip();
        [design, mutant]
    }

    /// Each latch after reset, in the design and in the mutant. A value other than a constant only
    /// tells whether the two are sure to be equal.
    fn reset(&self, select: u32) -> Vec<[Literal; 2]> {
        let mut graph = Graph::default();
        let start: Vec<_> = self
            .circuit
            .latches
            .iter()
            .map(|latch| latch.initial.unwrap_or_else(|| graph.input()))
            .collect();
        let mut states = [start.clone(), start];
        for step in 0..RESET_STEPS {
            let inputs = self.inputs(&mut graph, select, Some(step));
            states = [0, 1]
                .map(|copy| self.circuit.step(&mut graph, &inputs[copy], &states[copy]).state);
        }
        states[0].iter().zip(&states[1]).map(|(&design, &mutant)| [design, mutant]).collect()
    }

    fn miter(&self, select: u32, after_reset: &[[Literal; 2]], doubled: &[bool]) -> Miter {
        let mut graph = Graph::default();
        let started = graph.latch();
        graph.connect(started, TRUE);
        let mut unknowns = HashMap::new();
        // Gives the latch, and its value.
        let mut latch = |start: Literal| match (start, graph.latch()) {
            (FALSE | TRUE, latch) => (latch ^ start, latch ^ start),
            (unknown, latch) => {
                let first = *unknowns.entry(unknown).or_insert_with(|| graph.input());
                (latch, graph.choose(started, latch, first))
            }
        };
        let pair = |(start, &doubled): (&[Literal; 2], &bool)| {
            let design = latch(start[0]);
            [design, if doubled { latch(start[1]) } else { design }]
        };
        let latches: Vec<_> = after_reset.iter().zip(doubled).map(pair).collect();
        let inputs = self.inputs(&mut graph, select, None);
        let [mut design, mut mutant] = [0, 1].map(|copy| {
            let state: Vec<_> = latches.iter().map(|pair| pair[copy].1).collect();
            self.circuit.step(&mut graph, &inputs[copy], &state)
        });
        let mut reached = Vec::new();
        for (index, pair) in latches.iter().enumerate() {
            graph.connect(pair[0].0, design.state[index]);
            if doubled[index] {
                graph.connect(pair[1].0, mutant.state[index]);
            } else {
                design.outputs.push(design.state[index]);
                mutant.outputs.push(mutant.state[index]);
            }
            reached.push(doubled[index] || design.state[index] != mutant.state[index]);
        }
        Miter { shows: graph.differ(&design.outputs, &mutant.outputs), graph, reached }
    }

    /// Whether ABC proves that the circuit's output is always 0.
    fn never(&self, circuit: &[u8], seconds: u32) -> Result<bool, Error> {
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
