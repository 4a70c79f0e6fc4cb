//! Registers and memories.

use super::operands::{Bits, literal};
use super::{Gate, Net, Writer, Written};

impl<'a> Writer<'a> {
    /// `posedge NET` or `negedge NET`, for a gate's clock input.
    pub(super) fn edge(&self, gate: &Gate, index: usize) -> Written<String> {
        match self.drivers.get(&self.input(gate, index)?.id) {
            Some(edge) if matches!(&*edge.kind, "$posedge" | "$negedge") => {
                Ok(format!("{} {}", &edge.kind[1..], self.operand(edge, 0)?))
            }
            _ => Err(self.not_understood(gate)),
        }
    }

    /// The value at input `index` if the gate has one, unless all of it is undefined.
    fn initial_value(&self, gate: &Gate, index: usize) -> Written<Option<Bits>> {
        if gate.inputs.len() <= index {
            return Ok(None);
        }
        let mut net = self.input(gate, index)?;
        if let Some(signal) = self.drivers.get(&net.id).filter(|signal| signal.is_alias()) {
            net = signal.inputs.iter().flatten().last().copied().unwrap_or(net);
        }
        let bits = self.constant(net).ok_or_else(|| self.not_understood(gate))?;
        Ok(bits.iter().any(Option::is_some).then_some(bits))
    }

    /// Declares a gate's output as a register. Without an initial value it starts at random.
    fn declare_register(&mut self, gate: &Gate, initial: usize) -> Written<String> {
        let name = self.declare("reg", self.output(gate, 0)?);
        if let Some(bits) = self.initial_value(gate, initial)? {
            self.line(&format!("initial {name} = {};", literal(&bits)));
        }
        Ok(name)
    }

    pub(super) fn register(&mut self, gate: &'a Gate) -> Written {
        let has_more_clocks = |gate: &Gate| gate.kind.starts_with("$m");
        let name = self.declare_register(gate, if has_more_clocks(gate) { 3 } else { 2 })?;
        // A register with several clocks is a chain of gates, one for each.
        let mut link = Some(gate);
        for _ in 0..=self.drivers.len() {
            let Some(gate) = link else { return Ok(()) };
            let (edge, value) = (self.edge(gate, 0)?, self.operand(gate, 1)?);
            self.at(edge, format!("{name} <= {value};"));
            let next = gate.inputs.get(2).copied().flatten().filter(|_| has_more_clocks(gate));
            link = next.and_then(|net| self.drivers.get(&net.id).copied());
        }
        Err(self.not_understood(gate))
    }

    /// VHDL's reset acts by its level and Verilog's by an edge. `_awake` rises at time zero, to
    /// give an edge to a reset that is on from the start.
    pub(super) fn register_with_reset(&mut self, gate: &Gate) -> Written {
        let name = self.declare_register(gate, 4)?;
        let (edge, next) = (self.edge(gate, 0)?, self.operand(gate, 1)?);
        let (reset, value) = (self.operand(gate, 2)?, self.operand(gate, 3)?);
        let active = format!("_reset{}", self.input(gate, 2)?.id);
        if self.names.insert(active.clone()) {
            self.line(&format!("wire {active} = _awake & {reset};"));
        }
        let mut trigger = active.clone();
        if self.constant(self.input(gate, 3)?).is_none() {
            // A value that changes under reset is followed.
            self.line(&format!("wire {name}_load = {active} & {name} != {value};"));
            trigger = format!("`ifdef SYNTHESIS {active} `else {name}_load `endif");
        }
        let statement = format!("if ({active}) {name} <= {value}; else {name} <= {next};");
        self.clocked.need(&format!("{reset} {value}"));
        self.at(format!("{edge} or posedge {trigger}"), statement);
        Ok(())
    }

    /// A memory's ports, which form a ring through it in the order in which they act.
    fn ports_of(&self, memory: &Gate) -> Written<Vec<&'a Gate>> {
        let mut ports = Vec::new();
        let (mut net, first) = (self.input(memory, 0)?, self.output(memory, 0)?);
        while net != first {
            let port = self.drivers.get(&net.id).filter(|_| ports.len() < self.drivers.len());
            let port = *port.ok_or_else(|| self.not_understood(memory))?;
            net = self.input(port, 0)?;
            ports.push(port);
        }
        ports.reverse();
        Ok(ports)
    }

    fn word_of(&self, port: &Gate) -> Written<Net> {
        match &*port.kind {
            "$mem_wr_sync" => self.input(port, 4),
            "$mem_rd" | "$mem_rd_sync" => self.output(port, 1),
            _ => Err(self.not_understood(port)),
        }
    }

    pub(super) fn memory(&mut self, memory: &Gate) -> Written {
        let ports = self.ports_of(memory)?;
        let Some(first) = ports.first() else { return Ok(()) };
        let (whole, width) = (self.output(memory, 0)?, self.word_of(first)?.width);
        let name = format!("_memory{}", whole.id);
        let depth = whole.width.checked_div(width).ok_or_else(|| self.not_understood(memory))?;
        self.declarations += &format!("  reg [{}:0] {name} [0:{}];\n", width - 1, depth - 1);
        if let Some(bits) = self.initial_value(memory, 1)? {
            self.fill(&name, &bits.chunks(width as usize).map(literal).collect::<Vec<_>>());
        }

        // The statements for each clock edge, and the writes that a later read must see.
        let mut blocks = indexmap::IndexMap::<String, String>::new();
        let mut writes = Vec::<[String; 4]>::new();
        for port in ports {
            let (address, word) = (self.operand(port, 1)?, self.word_of(port)?);
            // GHDL joins the indices of an array of arrays as if each length were a power of two.
            // The refusal makes it try again without its search for RAMs.
            let driver = self.drivers.get(&self.input(port, 1)?.id);
            let is_joined = driver.is_some_and(|gate| gate.kind.starts_with("$concat"));
            if word.width != width || (is_joined && !depth.is_power_of_two()) {
                return Err(self.not_understood(port));
            }
            let edge = (port.kind != "$mem_rd").then(|| self.edge(port, 2)).transpose()?;
            let stored = format!("{name}[{address}]");
            let mut read = stored.clone();
            for [write_edge, enable, place, value] in &writes {
                if edge.as_ref().is_none_or(|edge| edge == write_edge) {
                    read = format!("{enable} && {place} == {address} ? {value} : {read}");
                }
            }
            let Some(edge) = edge else {
                self.clocked.need(&read);
                self.assign(word, &read);
                continue;
            };
            let enable = self.operand(port, 3)?;
            let action = if port.kind == "$mem_wr_sync" {
                let value = self.whole(word)?;
                writes.push([edge.clone(), enable.clone(), address, value.clone()]);
                format!("{stored} <= {value}")
            } else {
                format!("{} <= {read}", self.declare("reg", word))
            };
            *blocks.entry(edge).or_default() += &format!("if ({enable}) {action}; ");
        }
        for (edge, statements) in blocks {
            self.at(edge, format!("begin {statements}end"));
        }
        Ok(())
    }

    /// A run of equal words becomes a loop, so that a large cleared memory compiles quickly.
    fn fill(&mut self, name: &str, words: &[String]) {
        self.declarations += &format!("  integer {name}_at;\n");
        self.line("initial begin");
        let mut start = 0;
        for run in words.chunk_by(|one, next| one == next) {
            let (end, word, at) = (start + run.len(), &run[0], format!("{name}_at"));
            self.line(&match run.len() {
                1 => format!("  {name}[{start}] = {word};"),
                _ => format!(
                    "  for ({at} = {start}; {at} < {end}; {at} = {at} + 1) {name}[{at}] = {word};"
                ),
            });
            start = end;
        }
        self.line("end");
    }
}
