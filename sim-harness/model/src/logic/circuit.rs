//! Gates over the levels `0`, `1`, `X` and `Z`, each held as its character.

/// The output of one gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Net(u32);

impl Net {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    pub const UNKNOWN: Self = Self(2);
    pub const FLOATING: Self = Self(3);
    /// VHDL's `H`, a pull-up.
    pub const WEAK_ONE: Self = Self(4);

    pub fn of(level: bool) -> Self {
        Self(level.into())
    }

    /// Its place among the levels of a circuit.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Its level, if that is always 0 or always 1.
    pub fn known(self) -> Option<bool> {
        (self.0 < 2).then_some(self == Self::ONE)
    }
}

/// The levels of the constant nets.
const CONSTANTS: &[u8] = b"01XZH";

#[derive(Clone, Copy, Debug)]
enum Gate {
    /// The second if the first is 1, the third if it is 0, and otherwise what the two agree on.
    Choice([Net; 3]),
    /// Whether two nets have the same level, known or not.
    Identical([Net; 2]),
}

impl Gate {
    fn level(&self, levels: &[u8]) -> u8 {
        match self {
            Self::Choice([condition, one, zero]) => {
                let (one, zero) = (levels[one.index()], levels[zero.index()]);
                match levels[condition.index()] {
                    b'1' => one,
                    b'0' => zero,
                    _ if one == zero => one,
                    _ => b'X',
                }
            }
            Self::Identical([a, b]) => b'0' + u8::from(levels[a.index()] == levels[b.index()]),
        }
    }

    fn inputs(&self) -> &[Net] {
        match self {
            Self::Choice(inputs) => inputs,
            Self::Identical(inputs) => inputs,
        }
    }
}

/// Gates in an order in which they can be evaluated.
#[derive(Clone, Debug, Default)]
pub(crate) struct Circuit {
    /// How many nets there are besides the constant ones.
    count: u32,
    gates: Vec<(Net, Gate)>,
}

impl Circuit {
    fn net(&mut self) -> Net {
        self.count += 1;
        Net(CONSTANTS.len() as u32 + self.count - 1)
    }

    fn gate(&mut self, gate: Gate) -> Net {
        let output = self.net();
        self.gates.push((output, gate));
        output
    }

    /// Nets that are set from outside, lowest bit first.
    pub fn inputs(&mut self, width: u32) -> Vec<Net> {
        (0..width).map(|_| self.net()).collect()
    }

    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn choose(&mut self, condition: Net, one: Net, zero: Net) -> Net {
        match condition.known() {
            Some(true) => one,
            Some(false) => zero,
            None if one == zero => one,
            None => self.gate(Gate::Choice([condition, one, zero])),
        }
    }

    pub fn not(&mut self, a: Net) -> Net {
        self.choose(a, Net::ZERO, Net::ONE)
    }

    pub fn and(&mut self, a: Net, b: Net) -> Net {
        self.choose(a.min(b), a.max(b), Net::ZERO)
    }

    pub fn or(&mut self, a: Net, b: Net) -> Net {
        self.choose(a.min(b), Net::ONE, a.max(b))
    }

    pub fn xor(&mut self, a: Net, b: Net) -> Net {
        let (first, second) = (a.min(b), a.max(b));
        if first == Net::ZERO {
            return second;
        }
        let inverse = self.not(second);
        self.choose(first, inverse, second)
    }

    pub fn equal(&mut self, a: Net, b: Net) -> Net {
        let differ = self.xor(a, b);
        self.not(differ)
    }

    pub fn identical(&mut self, a: Net, b: Net) -> Net {
        match (a.known(), b.known()) {
            (Some(a), Some(b)) => Net::of(a == b),
            _ => self.gate(Gate::Identical([a, b])),
        }
    }

    /// A level for each net, with every input at 0.
    pub fn levels(&self) -> Vec<u8> {
        let mut levels = CONSTANTS.to_vec();
        levels.resize(levels.len() + self.count as usize, b'0');
        self.evaluate(&mut levels);
        levels
    }

    /// Works out every gate's level from those of the inputs.
    pub fn evaluate(&self, levels: &mut [u8]) {
        for (output, gate) in &self.gates {
            levels[output.index()] = gate.level(levels);
        }
    }

    /// The gates whose outputs are `chosen`, as a circuit over the same nets.
    pub fn part(&self, chosen: &[bool]) -> Self {
        let gates = self.gates.iter().filter(|(output, _)| chosen[output.index()]);
        Self { count: self.count, gates: gates.copied().collect() }
    }

    /// For each net, whether it can change when these do.
    pub fn reached_from(&self, nets: &[Net]) -> Vec<bool> {
        let mut reached = vec![false; CONSTANTS.len() + self.count as usize];
        nets.iter().for_each(|net| reached[net.index()] = true);
        for (output, gate) in &self.gates {
            reached[output.index()] = gate.inputs().iter().any(|net| reached[net.index()]);
        }
        reached
    }
}
