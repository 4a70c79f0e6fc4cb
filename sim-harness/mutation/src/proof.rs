//! Proofs that a mutant cannot be told from the design at its ports.
//!
//! Both get a power-on reset with their clocks running. After that every input, clocks and reset
//! included, may do anything at any time.
//!
//! Large memories are cut out. The proof then shows that both make the same accesses, and so may
//! give both the same read data.

use std::collections::HashMap;

use crate::aig::{Circuit, FALSE, Graph, Literal, TRUE};
use crate::list::SELECT;

/// Clock edges in the power-on reset: four cycles, to fill a reset synchroniser.
const RESET_STEPS: u32 = 9;

/// Steps at the start of that reset in which the state is still random. What they leave in a large
/// memory is taken for a part of its random first contents.
const RANDOM_STEPS: u32 = 4;

/// How many steps from the fault the doubled latches reach, in each attempt. A register is two.
const DISTANCES: [u32; 3] = [0, 2, 6];

/// Gates for each second of an attempt. Above this, just setting the attempts up takes longer.
const GATES_A_SECOND: usize = 100_000;

/// Makes clocks ordinary inputs, so that any number of them and asynchronous resets are exact.
pub const TO_AIGER: &str = "\
expose -evert t:$mem_v2 r:SIZE>64 %i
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
pub enum Role {
    /// It runs.
    Clock,
    /// It is held active.
    Reset {
        /// Its polarity.
        active_high: bool,
    },
    /// This bit of the selector.
    Select(u32),
    /// It may do anything.
    Free,
}

/// Says whether the output of a circuit, in AIGER form, is proved to be always 0.
type Solver<'a, E> = &'a dyn Fn(&[u8]) -> Result<bool, E>;

/// The design and a mutant side by side.
struct Miter {
    graph: Graph,
    /// 1 when they differ in an output, or in the next value of a latch that they share.
    shows: Literal,
    /// The latches that the fault can reach in one more step.
    reached: Vec<bool>,
}

/// A design with some mutants planted in it, as gates.
pub struct Proofs {
    circuit: Circuit,
    /// One for each of the circuit's inputs.
    roles: Vec<Role>,
    /// The circuit's outputs that go to the memories that were cut out.
    accesses: Vec<usize>,
    mutants: Vec<usize>,
}

/// Finds the outputs that are ports of memories, such as `u_ram.words.WR_DATA[3]`. It also makes
/// a memory's write address and data 0 while nothing is written, since they do not matter then.
fn memory_accesses(circuit: &mut Circuit) -> Vec<usize> {
    let port = |(output, (_, name)): (usize, &(Literal, String))| {
        let (memory, port) = name.rsplit_once('.')?;
        (port.starts_with("RD_") || port.starts_with("WR_"))
            .then(|| (output, memory.to_owned(), port.to_owned()))
    };
    let ports: Vec<_> = circuit.outputs.iter().enumerate().filter_map(port).collect();
    let mut idle = HashMap::new();
    for (output, memory, _) in ports.iter().filter(|(.., port)| port.starts_with("WR_EN")) {
        let idle = idle.entry(memory).or_insert(TRUE);
        *idle = circuit.and(*idle, circuit.outputs[*output].0 ^ 1);
    }
    for (output, memory, port) in &ports {
        let is_payload = port.starts_with("WR_ADDR") || port.starts_with("WR_DATA");
        if let Some(idle) = idle.get(memory).filter(|_| is_payload) {
            circuit.outputs[*output].0 = circuit.and(circuit.outputs[*output].0, idle ^ 1);
        }
    }
    ports.into_iter().map(|(output, ..)| output).collect()
}

impl Proofs {
    /// Reads what [`TO_AIGER`] has written. `mutants` numbers those planted, in their order.
    pub fn new(text: &str, mutants: &[usize], role: impl Fn(&str) -> Role) -> Option<Self> {
        let mut circuit = Circuit::parse(text)?;
        let accesses = memory_accesses(&mut circuit);
        let role = |input: &str| {
            let bit = input.strip_prefix(SELECT).map(|rest| rest.trim_matches(['[', ']']));
            bit.and_then(|bit| bit.parse().ok()).map_or_else(|| role(input), Role::Select)
        };
        let roles = circuit.inputs.iter().map(|(_, name)| role(name)).collect();
        Some(Self { circuit, roles, accesses, mutants: mutants.to_vec() })
    }

    /// The size of the circuit.
    pub fn gates(&self) -> usize {
        self.circuit.size()
    }

    /// The least time that is worth giving to an attempt.
    pub fn seconds_needed(&self) -> usize {
        self.gates().div_ceil(GATES_A_SECOND)
    }

    /// Whether the fault is proved to change no output and no next state, in any state at all.
    /// This finds fewer proofs than [`is_equivalent`](Self::is_equivalent), in far less time.
    pub fn changes_nothing<E>(&self, mutant: usize, solve: Solver<E>) -> Result<bool, E> {
        let Some(select) = self.select(mutant) else { return Ok(false) };
        let mut graph = Graph::default();
        let state: Vec<_> = self.circuit.latches.iter().map(|_| graph.input()).collect();
        let inputs = self.inputs(&mut graph, select, None);
        let [design, mutant] = self
            .circuit
            .step(&mut graph, &inputs, &[state.clone(), state])
            .map(|step| [step.outputs, step.state].concat());
        let shows = graph.differ(&design, &mutant);
        never(&graph, shows, solve)
    }

    fn select(&self, mutant: usize) -> Option<u32> {
        self.mutants.iter().position(|&known| known == mutant).map(|position| position as u32 + 1)
    }

    /// Whether a proof was found.
    ///
    /// Two whole copies of a design are too much for the prover. So only the latches near the
    /// fault are doubled, and the proof shows that no other latch, and no output, ever differs.
    pub fn is_equivalent<E>(&self, mutant: usize, solve: Solver<E>) -> Result<bool, E> {
        let Some(select) = self.select(mutant) else { return Ok(false) };
        let Some(after_reset) = self.reset(select) else { return Ok(false) };
        let mut doubled: Vec<bool> =
            after_reset.iter().map(|[design, mutant]| design != mutant).collect();
        for distance in 0..=DISTANCES[DISTANCES.len() - 1] {
            let miter = self.miter(select, &after_reset, &doubled);
            if DISTANCES.contains(&distance) && never(&miter.graph, miter.shows, solve)? {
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
            (Role::Reset { active_high }, Some(_)) => [Literal::from(active_high); 2].into(),
            _ => [graph.input(); 2].into(),
        };
        let (design, mutant) = self.roles.iter().map(pair).unzip();
        [design, mutant]
    }

    /// Each latch after reset, in the design and in the mutant. A value other than a constant only
    /// tells whether the two are sure to be equal. `None` if their large memories may differ.
    fn reset(&self, select: u32) -> Option<Vec<[Literal; 2]>> {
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
            let [design, mutant] = self.circuit.step(&mut graph, &inputs, &states);
            let differs = |&output: &usize| design.outputs[output] != mutant.outputs[output];
            if step >= RANDOM_STEPS && self.accesses.iter().any(differs) {
                return None;
            }
            states = [design.state, mutant.state];
        }
        Some(states[0].iter().zip(&states[1]).map(|(&design, &mutant)| [design, mutant]).collect())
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
        let states = [0, 1].map(|copy| latches.iter().map(|pair| pair[copy].1).collect());
        let [mut design, mut mutant] = self.circuit.step(&mut graph, &inputs, &states);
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
}

/// Whether `output` is proved to be always 0.
fn never<E>(graph: &Graph, output: Literal, solve: Solver<E>) -> Result<bool, E> {
    if matches!(output, FALSE | TRUE) { Ok(output == FALSE) } else { solve(&graph.write(output)) }
}
