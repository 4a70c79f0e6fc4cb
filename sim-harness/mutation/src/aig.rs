//! And-inverter graphs, and the AIGER format in which Yosys and ABC exchange them.

use std::collections::HashMap;

/// Twice a variable's number, plus one if it is inverted.
pub(super) type Literal = u32;
pub(super) const FALSE: Literal = 0;
pub(super) const TRUE: Literal = 1;

pub(super) struct Latch {
    literal: Literal,
    next: Literal,
    /// `None` if it can start at either value.
    pub initial: Option<Literal>,
}

/// A circuit as Yosys wrote it.
pub(super) struct Circuit {
    variables: usize,
    /// Each input's literal and name.
    pub inputs: Vec<(Literal, String)>,
    pub latches: Vec<Latch>,
    /// Likewise for each output.
    pub outputs: Vec<(Literal, String)>,
    gates: Vec<[Literal; 3]>,
}

/// The outputs and the next state of a circuit.
pub(super) struct Step {
    pub outputs: Vec<Literal>,
    pub state: Vec<Literal>,
}

impl Circuit {
    /// Reads ASCII AIGER with symbols, whose gates are in order.
    pub fn parse(text: &str) -> Option<Self> {
        let mut lines = text.strip_prefix("aag ")?.lines();
        let mut row =
            || lines.next()?.split(' ').map(|word| word.parse().ok()).collect::<Option<Vec<u32>>>();
        let &[variables, inputs, latches, outputs, gates] = row()?.as_slice() else { return None };
        let mut inputs: Vec<_> =
            (0..inputs).map(|_| Some((row()?[0], String::new()))).collect::<Option<_>>()?;
        let latch = |row: Vec<u32>| {
            let initial =
                Some(row.get(2).copied().unwrap_or(FALSE)).filter(|&initial| initial <= TRUE);
            Some(Latch { literal: row[0], next: *row.get(1)?, initial })
        };
        let latches = (0..latches).map(|_| latch(row()?)).collect::<Option<_>>()?;
        let mut outputs: Vec<_> =
            (0..outputs).map(|_| Some((row()?[0], String::new()))).collect::<Option<_>>()?;
        let in_order = |gate: &[u32; 3]| gate[0] > gate[1] && gate[0] > gate[2];
        let gates = (0..gates)
            .map(|_| row()?.try_into().ok().filter(in_order))
            .collect::<Option<Vec<_>>>()?;
        for (symbol, name) in lines.filter_map(|line| line.split_once(' ')) {
            let (ports, index) = match symbol.split_at_checked(1) {
                Some(("i", index)) => (&mut inputs, index),
                Some(("o", index)) => (&mut outputs, index),
                _ => continue,
            };
            ports.get_mut(index.parse::<usize>().ok()?)?.1 = name.to_owned();
        }
        gates.is_sorted().then_some(Self {
            variables: variables as usize,
            inputs,
            latches,
            outputs,
            gates,
        })
    }

    pub fn size(&self) -> usize {
        self.variables
    }

    /// Adds a gate.
    pub fn and(&mut self, left: Literal, right: Literal) -> Literal {
        self.variables += 1;
        let result = 2 * self.variables as Literal;
        self.gates.push([result, left, right]);
        result
    }

    /// Copies the circuit's logic into `graph` twice.
    pub fn step(
        &self,
        graph: &mut Graph,
        inputs: &[Vec<Literal>; 2],
        states: &[Vec<Literal>; 2],
    ) -> [Step; 2] {
        let mut copies = [0, 1].map(|copy| {
            let mut values = vec![FALSE; self.variables + 1];
            let latches = self.latches.iter().map(|latch| latch.literal);
            let sources = self.inputs.iter().map(|input| input.0).chain(latches);
            for (literal, &value) in sources.zip(inputs[copy].iter().chain(&states[copy])) {
                values[literal as usize / 2] = value;
            }
            values
        });
        let value =
            |values: &[Literal], literal: Literal| values[literal as usize / 2] ^ (literal & 1);
        let [one, other] = copies.each_mut().map(Vec::as_mut_slice);
        for &[result, left, right] in &self.gates {
            let first = (value(one, left), value(one, right));
            let second = (value(other, left), value(other, right));
            let gate = graph.and(first.0, first.1);
            one[result as usize / 2] = gate;
            other[result as usize / 2] =
                if second == first { gate } else { graph.and(second.0, second.1) };
        }
        copies.map(|values| Step {
            outputs: self.outputs.iter().map(|output| value(&values, output.0)).collect(),
            state: self.latches.iter().map(|latch| value(&values, latch.next)).collect(),
        })
    }
}

enum Node {
    Input,
    /// It starts at 0. Holds its next value.
    Latch(Literal),
    And(Literal, Literal),
}

/// A circuit under construction, in which equal gates are one gate.
#[derive(Default)]
pub(super) struct Graph {
    /// Variable `n` is `nodes[n - 1]`.
    nodes: Vec<Node>,
    gates: HashMap<(Literal, Literal), Literal>,
}

impl Graph {
    fn add(&mut self, node: Node) -> Literal {
        self.nodes.push(node);
        2 * self.nodes.len() as u32
    }

    pub fn input(&mut self) -> Literal {
        self.add(Node::Input)
    }

    /// A latch that starts at 0.
    pub fn latch(&mut self) -> Literal {
        self.add(Node::Latch(FALSE))
    }

    /// Sets the next value of a latch, or of its inverse.
    pub fn connect(&mut self, latch: Literal, next: Literal) {
        self.nodes[latch as usize / 2 - 1] = Node::Latch(next ^ (latch & 1));
    }

    pub fn and(&mut self, one: Literal, other: Literal) -> Literal {
        let (low, high) = (one.min(other), one.max(other));
        if low == FALSE || low == high ^ 1 {
            return FALSE;
        } else if low == TRUE || low == high {
            return high;
        } else if let Some(&gate) = self.gates.get(&(low, high)) {
            return gate;
        }
        let gate = self.add(Node::And(low, high));
        self.gates.insert((low, high), gate);
        gate
    }

    pub fn choose(&mut self, condition: Literal, then: Literal, otherwise: Literal) -> Literal {
        let (then, otherwise) = (self.and(condition, then), self.and(condition ^ 1, otherwise));
        self.and(then ^ 1, otherwise ^ 1) ^ 1
    }

    /// Whether the two lists differ anywhere.
    pub fn differ(&mut self, one: &[Literal], other: &[Literal]) -> Literal {
        let same = one.iter().zip(other).fold(TRUE, |same, (&one, &other)| {
            let equal = self.choose(one, other, other ^ 1);
            self.and(same, equal)
        });
        same ^ 1
    }

    /// Binary AIGER with this one output.
    pub fn write(&self, output: Literal) -> Vec<u8> {
        let rank = |index: &usize| match self.nodes[*index] {
            Node::Input => 0,
            Node::Latch(_) => 1,
            Node::And(..) => 2,
        };
        let mut order: Vec<usize> = (0..self.nodes.len()).collect();
        order.sort_by_key(rank);
        let mut numbers = vec![0; order.len() + 1];
        (1..).zip(&order).for_each(|(number, index)| numbers[index + 1] = number);
        let renumber = |literal: Literal| 2 * numbers[literal as usize / 2] + (literal & 1);
        let [inputs, latches, gates] =
            [0, 1, 2].map(|kind| order.iter().filter(|index| rank(index) == kind).count());

        let mut text = format!("aig {} {inputs} {latches} 1 {gates}\n", order.len());
        let mut binary = Vec::new();
        for (number, &index) in (1..).zip(&order) {
            match self.nodes[index] {
                Node::Input => {}
                Node::Latch(next) => text += &format!("{}\n", renumber(next)),
                Node::And(one, other) => {
                    let (one, other) = (renumber(one), renumber(other));
                    for mut delta in [2 * number - one.max(other), one.abs_diff(other)] {
                        while delta >= 0x80 {
                            binary.push(delta as u8 | 0x80);
                            delta >>= 7;
                        }
                        binary.push(delta as u8);
                    }
                }
            }
        }
        [format!("{text}{}\n", renumber(output)).into_bytes(), binary].concat()
    }
}
