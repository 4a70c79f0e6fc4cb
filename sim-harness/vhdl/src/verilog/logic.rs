//! Combinational gates.

use super::clocked::Logic;
use super::{Gate, Net, Writer, Written};

/// The most indices that one dynamic slice may have.
const DIMENSIONS: u32 = 16;

impl Writer<'_> {
    pub(super) fn logic(&mut self, gate: &Gate) -> Written {
        let output = self.output(gate, 0)?;
        let value = match self.wiring(gate, output.width) {
            Some(value) => value?,
            None => self.expression(gate, output.width)?,
        };
        self.assign(output, &value);
        // A large constant is a table, which must not be filled in again at every edge. A net that
        // reads itself is a latch.
        let name = format!("_n{}", output.id);
        let reads_itself =
            value.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name);
        if value.contains("_n") && !reads_itself {
            let logic =
                self.arms(gate, Logic::new(output.width, format!("{name} = {value};"), value))?;
            self.clocked.logic.insert(output.id, logic);
        }
        if gate.is_alias() && gate.name.contains('\\') {
            let name = self.fresh_name(&gate.name);
            let alias = format!("wire [{}:0] {name}= _n{};", output.width - 1, output.id);
            self.line(&self.counted(gate, &alias));
        }
        Ok(())
    }

    /// Notes which operands of a multiplexer are read under which conditions.
    fn arms(&self, gate: &Gate, mut logic: Logic) -> Written<Logic> {
        if !matches!(&*gate.kind, "$mux2" | "$pmux") {
            return Ok(logic);
        }
        let selects = self.input(gate, 0)?;
        logic.always.clear();
        for choice in 0..selects.width {
            let select = self.slice(selects, choice, 1)?;
            logic.always += &format!(" {select}");
            logic.arms.push((select, self.operand(gate, 2 + choice as usize)?));
        }
        logic.arms.push(("otherwise".to_owned(), self.operand(gate, 1)?));
        Ok(Logic { place: format!("{:?}{}", gate.origin, logic.always), ..logic })
    }

    /// Both operands of an arithmetic gate are as wide as its output, so nothing is extended by
    /// Verilog's rules. Braces keep a signed part signed inside an unsigned whole.
    fn expression(&self, gate: &Gate, width: u32) -> Written<String> {
        let operand = |index| self.operand(gate, index);
        let first = self.input(gate, 0)?;
        let a = self.whole(first)?;
        let sign = || self.slice(first, first.width.saturating_sub(1), first.width.min(1));
        Ok(match gate.kind.trim_start_matches('$') {
            "not" => format!("~{a}"),
            "neg" => format!("-{a}"),
            "abs" => format!("{} ? -{a} : {a}", sign()?),
            "red_and" if first.width == 0 => "1'b1".to_owned(),
            "red_and" => format!("&{a}"),
            "red_or" => format!("|{a}"),
            "red_xor" => format!("^{a}"),
            "extract" => self.slice(first, self.parameter(gate)?, width)?,
            "strunc" if self.keeps_sign(gate) => match width {
                1 => sign()?,
                _ => format!("{{{}, {}}}", sign()?, self.slice(first, 0, width - 1)?),
            },
            "utrunc" | "strunc" => self.slice(first, 0, width)?,
            "uextend" => a,
            "sextend" => format!("$signed({a})"),
            "memidx" => format!("{a} * 32'd{}", self.parameter(gate)?),
            "dyn_extract" => format!("_n{}[{} +: {width}]", first.id, self.position(gate, 1)?),
            "mux2" => format!("{a} ? {} : {}", operand(2)?, operand(1)?),
            "mux4" => {
                let (low, high) = (self.slice(first, 0, 1)?, self.slice(first, 1, 1)?);
                let pair = |at| Ok(format!("({low} ? {} : {})", operand(at + 1)?, operand(at)?));
                format!("{high} ? {} : {}", pair(3)?, pair(1)?)
            }
            // A `case`: one select bit for each choice, then what `when others` gives.
            "pmux" => {
                let mut text = String::new();
                for choice in 0..first.width {
                    let select = self.slice(first, choice, 1)?;
                    // Verilator limits the length of a line.
                    let gap = if choice % 256 == 255 { '\n' } else { ' ' };
                    text += &format!("{select} ? {} :{gap}", operand(2 + choice as usize)?);
                }
                text + &operand(1)?
            }
            kind => {
                let b = operand(1)?;
                binary(kind, &a, &b, width).ok_or_else(|| self.not_understood(gate))?
            }
        })
    }

    /// numeric_std's `resize` keeps the sign bit when it shortens, and so does its `mod` by a number
    /// that is longer than the vector. GHDL's gate drops it.
    fn keeps_sign(&self, gate: &Gate) -> bool {
        ["resize", "mod"].iter().any(|word| self.workspace.word_is(gate.origin.as_ref(), word))
    }

    /// The lowest bit of a dynamic slice.
    fn position(&self, gate: &Gate, index: usize) -> Written<String> {
        Ok(format!(
            "{} + 32'd{}",
            self.scaled_index(self.input(gate, index)?, DIMENSIONS)?,
            self.parameter(gate)?
        ))
    }

    /// In `v(n + 10 downto n + 3)` GHDL adds the 3 in as few bits as `n` has, and the sum wraps.
    /// So the whole position is worked out here, in 32 bits.
    fn scaled_index(&self, net: Net, depth: u32) -> Written<String> {
        let Some(gate) = self.drivers.get(&net.id) else { return self.whole(net) };
        if gate.kind == "$addidx" {
            let depth = depth.checked_sub(1).ok_or_else(|| self.not_understood(gate))?;
            let part = |index| self.scaled_index(self.input(gate, index)?, depth);
            return Ok(format!("{} + {}", part(0)?, part(1)?));
        } else if gate.kind != "$memidx" {
            return self.whole(net);
        }
        // The slice's own arithmetic is told from the user's by its place.
        let bias =
            self.drivers.get(&self.input(gate, 0)?.id).filter(|bias| bias.origin == gate.origin);
        let constant = |bias: &Gate, index: usize| {
            let value = self.drivers.get(&bias.inputs.get(index).copied()??.id)?;
            (value.kind == "$const_SB32").then_some(value.parameters.first()?)
        };
        let index = match bias.map(|bias| (bias, &*bias.kind, constant(bias, 0), constant(bias, 1)))
        {
            Some((bias, "$add", _, Some(value))) => {
                format!("({} + 32'd{value})", self.operand(bias, 0)?)
            }
            Some((bias, "$sub", Some(value), _)) => {
                format!("(32'd{value} - {})", self.operand(bias, 1)?)
            }
            _ => self.operand(gate, 0)?,
        };
        Ok(format!("{index} * 32'd{}", self.parameter(gate)?))
    }

    /// A vector with a dynamic slice replaced.
    pub(super) fn insertion(&mut self, gate: &Gate) -> Written {
        let output = self.output(gate, 0)?;
        let name = self.declare("reg", output);
        let (vector, part) = (self.operand(gate, 0)?, self.operand(gate, 1)?);
        let position = self.position(gate, 2)?;
        let slice = format!("{name}[{position} +: {}]", self.input(gate, 1)?.width);
        let enable = if gate.inputs.len() > 3 { self.operand(gate, 3)? } else { "1'b1".to_owned() };
        let statements = format!("{name} = {vector}; if ({enable}) {slice} = {part};");
        self.line(&format!("always @* begin {statements} end"));
        if vector != name {
            self.clocked.logic.insert(
                output.id,
                Logic::new(
                    output.width,
                    statements,
                    format!("{vector} {enable} {position} {part}"),
                ),
            );
        }
        Ok(())
    }
}

fn binary(kind: &str, a: &str, b: &str, width: u32) -> Option<String> {
    let plain = |operator: &str| format!("{a} {operator} {b}");
    let signed = |operator: &str| format!("{{$signed({a}) {operator} $signed({b})}}");
    Some(match kind {
        "and" => plain("&"),
        "or" => plain("|"),
        "xor" => plain("^"),
        "nand" => format!("~({})", plain("&")),
        "nor" => format!("~({})", plain("|")),
        "xnor" => format!("~({})", plain("^")),
        "add" | "addidx" => plain("+"),
        "sub" => plain("-"),
        "umul" => plain("*"),
        "smul" => format!("$signed({a}) * $signed({b})"),
        "udiv" => plain("/"),
        "umod" => plain("%"),
        "sdiv" => signed("/"),
        "srem" => signed("%"),
        // VHDL's `mod` takes the sign of the divisor; Verilog's `%` takes that of the dividend.
        "smod" => {
            let rest = signed("%");
            format!("{rest} != 0 && $signed({a} ^ {b}) < 0 ? {rest} + {b} : {rest}")
        }
        "umin" => format!("{} ? {a} : {b}", plain("<")),
        "umax" => format!("{} ? {a} : {b}", plain(">")),
        "smin" => format!("{} ? {a} : {b}", signed("<")),
        "smax" => format!("{} ? {a} : {b}", signed(">")),
        "lsl" => plain("<<"),
        "lsr" => plain(">>"),
        "asr" => format!("$signed({a}) >>> {b}"),
        "rol" => format!("{a} << {b} % {width} | {a} >> {width} - {b} % {width}"),
        "ror" => format!("{a} >> {b} % {width} | {a} << {width} - {b} % {width}"),
        "eq" => plain("=="),
        "ne" => plain("!="),
        "ult" => plain("<"),
        "ule" => plain("<="),
        "ugt" => plain(">"),
        "uge" => plain(">="),
        "slt" => signed("<"),
        "sle" => signed("<="),
        "sgt" => signed(">"),
        "sge" => signed(">="),
        _ => return None,
    })
}
