//! Between a model's `D` and `S` pins and its ports.

use spwsim_model::{Bit, Instance, Pin};
use spwsim_protocol::Wires;

/// `D` and `S` of one direction, with a bit for each link.
pub(crate) struct Pair {
    pins: [Pin; 2],
    levels: [u64; 2],
}

impl Pair {
    pub fn new(instance: &Instance, names: [&str; 2]) -> Option<Self> {
        Some(Self {
            pins: [instance.signal(names[0])?, instance.signal(names[1])?],
            levels: [0; 2],
        })
    }

    /// Reads the pins, and gives a bit for each link on which they have moved.
    #[inline(always)]
    pub fn read(&mut self) -> u64 {
        let present = [self.pins[0].get(), self.pins[1].get()];
        let before = std::mem::replace(&mut self.levels, present);
        (present[0] ^ before[0]) | (present[1] ^ before[1])
    }

    #[inline(always)]
    pub fn of(&self, link: usize) -> Wires {
        Wires { data: self.levels[0] >> link & 1 == 1, strobe: self.levels[1] >> link & 1 == 1 }
    }

    #[inline(always)]
    pub fn set(&mut self, link: usize, wires: Wires) {
        for (wire, level) in [wires.data, wires.strobe].into_iter().enumerate() {
            let other_links = self.levels[wire] & !(1 << link);
            self.levels[wire] = other_links | (u64::from(level) << link);
            self.pins[wire].set(self.levels[wire]);
        }
    }
}

/// The four wires of a device's only link.
pub(crate) struct Single {
    inputs: [Bit; 2],
    outputs: [Bit; 2],
}

impl Single {
    pub fn new(instance: &Instance) -> Option<Self> {
        let bit = |name| instance.signal(name)?.bit();
        Some(Self { inputs: [bit("DIN")?, bit("SIN")?], outputs: [bit("DOUT")?, bit("SOUT")?] })
    }

    #[inline(always)]
    pub fn read(&self) -> Wires {
        Wires { data: self.outputs[0].get(), strobe: self.outputs[1].get() }
    }

    #[inline(always)]
    pub fn set(&self, wires: Wires) {
        self.inputs[0].set(wires.data);
        self.inputs[1].set(wires.strobe);
    }
}
