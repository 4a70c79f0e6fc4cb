//! Nets and parts of nets as Verilog operands.

use super::{Gate, Net, Writer, Written};

/// How far wiring is followed. Beyond that the wire itself is named, which is always right.
const DEPTH: u32 = 64;

/// Verilator refuses a longer literal than 65536 bits.
const LITERAL_BITS: usize = 4096;

/// A constant's bits, least significant first. `None` is X or Z, and is written as 0.
pub(super) type Bits = Vec<Option<bool>>;

pub(super) fn literal(bits: &[Option<bool>]) -> String {
    let chunk = |bits: &[Option<bool>]| {
        let digit = |bits: &[Option<bool>]| {
            let value = bits.iter().rfold(0, |sum, &bit| 2 * sum + u32::from(bit == Some(true)));
            format!("{value:x}")
        };
        format!("{}'h{}", bits.len(), bits.chunks(4).rev().map(digit).collect::<String>())
    };
    concatenation(bits.chunks(LITERAL_BITS).rev().map(chunk).collect())
}

fn concatenation(mut parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.remove(0) } else { format!("{{{}}}", parts.join(", ")) }
}

fn is_concatenation(gate: &Gate) -> bool {
    matches!(&*gate.kind, "$concat2" | "$concat3" | "$concat4" | "$concatn")
}

/// What an alias stands for: its driver or, if it has none, its initial value.
fn aliased(gate: &Gate) -> Option<Net> {
    gate.inputs.iter().flatten().find(|net| !gate.outputs.contains(net)).copied()
}

/// The value of a constant gate.
pub(super) fn constant_gate(gate: &Gate) -> Option<Bits> {
    let word = |index: usize| gate.parameters.get(index).copied().unwrap_or(0);
    let known = |value: u32, unknown: u32, at: usize| {
        (unknown >> at & 1 == 0).then_some(value >> at & 1 == 1)
    };
    let bit = |index: usize| {
        Some(match &*gate.kind {
            "$const_UB32" | "$const_UL32" if index >= 32 => Some(false),
            "$const_UB32" | "$const_UL32" => known(word(0), word(1), index),
            "$const_SB32" => known(word(0), 0, index.min(31)),
            "$const_X" | "$const_Z" => None,
            "$const_bit" => known(word(index / 32), 0, index % 32),
            "$const_log" => known(word(index / 32 * 2), word(index / 32 * 2 + 1), index % 32),
            _ => return None,
        })
    };
    (0..gate.outputs.first()?.width as usize).map(bit).collect()
}

impl Writer<'_> {
    pub(super) fn input(&self, gate: &Gate, index: usize) -> Written<Net> {
        gate.inputs.get(index).copied().flatten().ok_or_else(|| self.not_understood(gate))
    }

    pub(super) fn output(&self, gate: &Gate, index: usize) -> Written<Net> {
        gate.outputs.get(index).copied().ok_or_else(|| self.not_understood(gate))
    }

    pub(super) fn parameter(&self, gate: &Gate) -> Written<u32> {
        gate.parameters.first().copied().ok_or_else(|| self.not_understood(gate))
    }

    pub(super) fn operand(&self, gate: &Gate, index: usize) -> Written<String> {
        self.whole(self.input(gate, index)?)
    }

    pub(super) fn whole(&self, net: Net) -> Written<String> {
        self.slice(net, 0, net.width)
    }

    /// Some bits of a net, taken from where they are made. Were they taken from a record or vector
    /// that only bundles them, Verilator would see loops in the logic and extra clocks.
    pub(super) fn slice(&self, net: Net, low: u32, width: u32) -> Written<String> {
        if width == 0 { Ok("1'b0".to_owned()) } else { self.follow(net, low, width, DEPTH) }
    }

    fn follow(&self, net: Net, low: u32, width: u32, depth: u32) -> Written<String> {
        if let Some(gate) = self.drivers.get(&net.id).filter(|_| depth > 0) {
            if low.saturating_add(width) > net.width || !gate.outputs.contains(&net) {
                return Err(self.not_understood(gate));
            } else if matches!(&*gate.kind, "$posedge" | "$negedge") {
                return Err(self.refuse(gate, "this clock edge does not make a register").with_help(
                    "test the edge in the outermost `if` of the process, or the `elsif` after a reset",
                ));
            } else if let Some(source) = aliased(gate).filter(|_| gate.is_alias()) {
                return self.follow(source, low, width, depth - 1);
            } else if gate.kind == "$extract" {
                let low = low.saturating_add(self.parameter(gate)?);
                return self.follow(self.input(gate, 0)?, low, width, depth - 1);
            } else if is_concatenation(gate) && width < net.width {
                return self.parts(gate, low, width, depth - 1);
            } else if let Some(bits) = (net.width <= 64).then(|| constant_gate(gate)).flatten() {
                return Ok(literal(&bits[low as usize..][..width as usize]));
            }
        }
        Ok(match width == net.width {
            true => format!("_n{}", net.id),
            false => format!("_n{}[{}:{low}]", net.id, low.saturating_add(width - 1)),
        })
    }

    /// Some bits of a concatenation, whose first input is the most significant.
    fn parts(&self, gate: &Gate, low: u32, width: u32, depth: u32) -> Written<String> {
        let mut parts = Vec::new();
        let mut start = 0;
        for index in (0..gate.inputs.len()).rev() {
            let part = self.input(gate, index)?;
            let (from, to) = (low.max(start), (low + width).min(start + part.width));
            if from < to {
                parts.push(self.follow(part, from - start, to - from, depth)?);
            }
            start += part.width;
        }
        parts.reverse();
        Ok(concatenation(parts))
    }

    /// The value of a gate that is only wiring or a constant; `None` for any other.
    pub(super) fn wiring(&self, gate: &Gate, width: u32) -> Option<Written<String>> {
        if gate.is_alias() {
            Some(aliased(gate).map_or(Ok("0".to_owned()), |net| self.whole(net)))
        } else if is_concatenation(gate) {
            Some(self.parts(gate, 0, width, DEPTH))
        } else {
            constant_gate(gate).map(|bits| Ok(literal(&bits)))
        }
    }

    /// The value of a net that is wired to constants only.
    pub(super) fn constant(&self, net: Net) -> Option<Bits> {
        self.constant_within(net, DEPTH)
    }

    fn constant_within(&self, net: Net, depth: u32) -> Option<Bits> {
        let (gate, depth) = (self.drivers.get(&net.id)?, depth.checked_sub(1)?);
        let of = |net: &Option<Net>| self.constant_within((*net)?, depth);
        if gate.is_alias() {
            of(&aliased(gate))
        } else if is_concatenation(gate) {
            Some(gate.inputs.iter().rev().map(of).collect::<Option<Vec<_>>>()?.concat())
        } else if gate.kind == "$extract" {
            let low = *gate.parameters.first()? as usize;
            Some(of(gate.inputs.first()?)?.get(low..low + net.width as usize)?.to_vec())
        } else {
            constant_gate(gate)
        }
    }
}
