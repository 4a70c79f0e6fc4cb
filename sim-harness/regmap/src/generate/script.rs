//! The self-checking script of a register block.
//!
//! Every expected value comes from a behavioural model of the registers here, which shares nothing
//! with the templates of the hardware.

use std::fmt::Write;

use serde::Serialize;

use crate::model::{Access, Bus, Field, Interface, Location, Register, ones};

/// More would take a script past the size of file that can be read.
const REGISTERS_PER_SCRIPT: usize = 256;

/// A port of the bench that stands for the core's side of a field.
#[derive(Serialize)]
pub(super) struct Probe {
    pub name: String,
    pub input: bool,
    width: u32,
}

fn is_driven(field: &Field) -> bool {
    field.access == Access::WriteOneToClear
        || (field.access == Access::ReadOnly && field.location == Location::Core)
}

fn counts_writes(field: &Field) -> bool {
    field.write_strobe || field.is_trigger()
}

fn probe_name(kind: &str, register: &Register, field: &Field) -> String {
    format!("{kind}_{}", register.flat_name(field).to_lowercase())
}

pub(super) fn probes(interface: &Interface) -> Vec<Probe> {
    let mut probes = Vec::new();
    for register in &interface.registers {
        for field in &register.fields {
            let kinds = [
                ("drive", field.width, is_driven(field)),
                ("value", field.width, field.is_writable()),
                ("writes", 8, counts_writes(field)),
                ("reads", 8, field.read_strobe),
            ];
            let probe = |(kind, width, _)| Probe {
                name: probe_name(kind, register, field),
                input: kind == "drive",
                width,
            };
            probes.extend(kinds.into_iter().filter(|(.., exists)| *exists).map(probe));
        }
    }
    probes
}

/// The base address that the bench gives the block: the upper half of the space, if the map fits.
pub(super) fn base_address(interface: &Interface) -> u64 {
    let half = 1 << (interface.address_width - 1);
    let top = interface
        .registers
        .last()
        .map_or(0, |last| last.address + u64::from(interface.data_width / 8 - 1));
    if interface.has_base_address && top < half { half } else { 0 }
}

/// One script, or several for a very large map.
pub(super) fn scripts(interface: &Interface, unit: &str) -> Vec<String> {
    let script = |(number, registers): (usize, &[Register])| {
        let mut script = Script::new(interface);
        let first = number * REGISTERS_PER_SCRIPT;
        if first == 0 {
            script.whole_map(unit);
        }
        for (index, register) in (first..).zip(registers) {
            script.case(
                &format!("{unit}.{}", register.name),
                "Every bit, from the bus and from the core",
            );
            script.register(index);
        }
        script.text
    };
    interface.registers.chunks(REGISTERS_PER_SCRIPT).enumerate().map(script).collect()
}

/// What the bench shows of one field.
#[derive(Clone, Copy, Default)]
struct State {
    value: u64,
    writes: u8,
    reads: u8,
}

struct Script<'a> {
    interface: &'a Interface,
    component: &'static str,
    base: u64,
    /// By register, then by field.
    states: Vec<Vec<State>>,
    text: String,
}

impl<'a> Script<'a> {
    fn new(interface: &'a Interface) -> Self {
        let component = match interface.bus {
            Bus::Sbi => "SBI",
            Bus::Apb => "APB",
            Bus::Axi4Lite => "AXI_LITE",
            Bus::AvalonMm => "AVALON_MM",
        };
        let text = "INDEPENDENT_CASES\n".to_owned();
        Self { interface, component, base: base_address(interface), states: Vec::new(), text }
    }

    fn line(&mut self, line: std::fmt::Arguments) {
        writeln!(self.text, "{line}").expect("a string takes any text");
    }

    fn case(&mut self, id: &str, title: &str) {
        self.line(format_args!("\nTB REF {id} {title}"));
        self.reset_states();
    }

    fn reset_states(&mut self) {
        let state = |field: &Field| {
            let starts_at_zero =
                field.is_trigger() || (field.access == Access::ReadOnly && is_driven(field));
            State { value: if starts_at_zero { 0 } else { field.reset }, ..State::default() }
        };
        self.states = self
            .interface
            .registers
            .iter()
            .map(|register| register.fields.iter().map(state).collect())
            .collect();
    }

    fn all_lanes(&self) -> u64 {
        ones(self.interface.data_width / 8)
    }

    fn write(&mut self, index: usize, word: u64, lanes: u64) {
        let register = &self.interface.registers[index];
        let (component, address) = (self.component, self.base + register.address);
        let enables = if lanes == self.all_lanes() {
            String::new()
        } else {
            format!(" BYTE_ENABLE 0x{lanes:X}")
        };
        self.line(format_args!("{component} WRITE 0x{address:X} 0x{word:X}{enables}"));

        let enabled = (0..8)
            .filter(|lane| lanes >> lane & 1 == 1)
            .fold(0, |mask, lane| mask | 0xFF << (8 * lane));
        for (field, state) in register.fields.iter().zip(&mut self.states[index]) {
            let mask = (enabled & field.mask()) >> field.lsb;
            let data = word >> field.lsb & mask;
            state.value = match field.access {
                _ if mask == 0 => continue,
                Access::ReadOnly => continue,
                Access::WriteOneToClear => state.value & !data,
                Access::WriteOnly if field.is_trigger() => state.value ^ data,
                Access::WriteOnly if field.location == Location::Core => data,
                Access::WriteOnly | Access::ReadWrite => state.value & !mask | data,
            };
            state.writes = state.writes.wrapping_add((!field.is_trigger() || data != 0).into());
        }
    }

    fn read_back(&mut self, index: usize) {
        let register = &self.interface.registers[index];
        let mut word = 0;
        for (field, state) in register.fields.iter().zip(&mut self.states[index]) {
            word |= if field.is_readable() { state.value << field.lsb } else { 0 };
            state.reads = state.reads.wrapping_add(1);
        }
        let (component, address) = (self.component, self.base + register.address);
        self.line(format_args!("{component} CHECK 0x{address:X} 0x{word:X}"));
    }

    /// Lets the bus finish, and the last strobe be counted.
    fn settle(&mut self) {
        self.line(format_args!("TB SYNC\nTB WAIT 20 ns"));
    }

    fn check_core(&mut self, index: usize, part: usize) {
        let register = &self.interface.registers[index];
        let (field, state) = (&register.fields[part], self.states[index][part]);
        let probes = [
            ("value", state.value, field.is_writable()),
            ("writes", state.writes.into(), counts_writes(field)),
            ("reads", state.reads.into(), field.read_strobe),
        ];
        for (kind, value, _) in probes.into_iter().filter(|(.., exists)| *exists) {
            self.line(format_args!(
                "UUT_PORT {} VAL_NOW_EQUALS 0x{value:X}",
                probe_name(kind, register, field)
            ));
        }
    }

    fn check_register(&mut self, index: usize) {
        self.read_back(index);
        self.settle();
        (0..self.states[index].len()).for_each(|part| self.check_core(index, part));
    }

    /// Supplies a status value, or sets sticky bits.
    fn drive(&mut self, index: usize, part: usize, value: u64) {
        let register = &self.interface.registers[index];
        let field = &register.fields[part];
        let name = probe_name("drive", register, field);
        self.line(format_args!("TB SYNC\nUUT_PORT {name} POKE 0x{value:X}\nTB WAIT 20 ns"));
        if field.access == Access::WriteOneToClear {
            self.line(format_args!("UUT_PORT {name} POKE 0"));
            self.states[index][part].value |= value;
        } else {
            self.states[index][part].value = value;
        }
    }

    /// The word that changes no field when it is written.
    fn neutral(&self, index: usize) -> u64 {
        let fields = self.interface.registers[index].fields.iter().zip(&self.states[index]);
        let stored = fields
            .filter(|(field, _)| field.is_writable() && !is_driven(field) && !field.is_trigger());
        stored.fold(0, |word, (field, state)| word | state.value << field.lsb)
    }

    fn register(&mut self, index: usize) {
        let (register, lanes) = (&self.interface.registers[index], self.all_lanes());
        for (part, field) in register.fields.iter().enumerate() {
            self.line(format_args!(
                "-- {} {}, bits {}",
                field.label(),
                register.flat_name(field),
                field.position()
            ));
            for bit in 0..field.width {
                let flipped = self.neutral(index) ^ 1 << (field.lsb + bit);
                if is_driven(field) {
                    // A sticky bit outlasts a write of 1 to its neighbours.
                    self.drive(index, part, 1 << bit);
                    self.write(index, flipped ^ field.mask(), lanes);
                    self.read_back(index);
                }
                self.write(index, flipped, lanes);
                self.read_back(index);
                self.settle();
                self.check_core(index, part);
            }
        }
        self.line(format_args!("-- Whole words"));
        let all = ones(self.interface.data_width);
        let single = (0..self.interface.data_width / 8)
            .map(|lane| 1 << lane)
            .filter(|_| self.interface.bus.has_byte_enables());
        let words = [(all, lanes), (0, lanes)]
            .into_iter()
            .chain(single.flat_map(|lane| [(all, lane), (0, lanes ^ lane)]));
        for (word, lanes) in words {
            self.write(index, word, lanes);
            self.check_register(index);
        }
    }

    fn write_each(&mut self, word: impl Fn(usize, &Register) -> u64) {
        for (index, register) in self.interface.registers.iter().enumerate() {
            self.write(
                index,
                word(index, register) & ones(self.interface.data_width),
                self.all_lanes(),
            );
            // A bus component's queue is not endless.
            if index % 100 == 99 {
                self.settle();
            }
        }
    }

    fn whole_map(&mut self, unit: &str) {
        let (count, all) = (self.interface.registers.len(), ones(self.interface.data_width));
        self.case(
            &format!("{unit}.1"),
            "Reset values, at power-on and after every bit has changed",
        );
        (0..count).for_each(|index| self.check_register(index));
        self.write_each(|_, register| !register.reset());
        self.line(format_args!("TB SYNC\nUUT_CTRL RST 50 ns\nTB WAIT 20 ns"));
        self.reset_states();
        (0..count).for_each(|index| self.check_register(index));

        self.case(&format!("{unit}.2"), "Each register answers at its own address alone");
        self.write_each(|index, _| (index as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        for address in self.unassigned() {
            let component = self.component;
            self.line(format_args!(
                "{component} WRITE 0x{address:X} 0x{all:X}\n{component} CHECK 0x{address:X} 0"
            ));
        }
        (0..count).for_each(|index| self.check_register(index));
    }

    /// The free addresses that are one bit away from the first or the last register.
    fn unassigned(&self) -> std::collections::BTreeSet<u64> {
        let Interface { registers, address_width, data_width, .. } = self.interface;
        let ends = [registers.first(), registers.last()].into_iter().flatten();
        let near = ends.flat_map(|end| {
            ((data_width / 8).ilog2()..*address_width)
                .map(|bit| (self.base + end.address) ^ 1 << bit)
        });
        near.filter(|address| {
            registers.iter().all(|register| self.base + register.address != *address)
        })
        .collect()
    }
}
