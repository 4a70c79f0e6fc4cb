//! From Yosys's modules to one graph.

use std::collections::HashMap;

use super::json::{Attributes, Cell, Module, Net, Netlist, file_and_line};
use super::names::{Names, Scope, VhdlNames, WireBit, escaped};
use super::parts::{Circuit, Port, Register, Signal, Site, Variable, WritePort};
use crate::graph::{Bit, Leaf, Node};
use crate::role::Role;

/// A net of the whole design. 0 and 1 are the constants.
type Global = usize;

#[derive(Clone)]
enum Driver {
    None,
    /// The number of the instance that it is in, the kind of gate, and its inputs.
    Gate(usize, Gate, Vec<Global>),
    Known(Bit),
}

#[derive(Clone, Copy)]
enum Gate {
    Wire,
    Not,
    And,
    Or,
    Xor,
    Xnor,
    Mux,
    Read,
}

struct Instance<'a> {
    name: &'a str,
    module: &'a Module,
    scope: Scope,
    /// Its net `n` is the design's `first + n`.
    first: Global,
}

impl Instance<'_> {
    fn global(&self, net: Net) -> Global {
        if net.is_constant() { net.0 } else { self.first + net.0 }
    }

    fn site(&self, attributes: &Attributes) -> Site {
        let (file, line) = file_and_line(attributes);
        Site { module: self.scope.module.clone(), file, line }
    }

    fn variable(&self, bit: WireBit) -> Variable {
        let path = format!("{}{}", self.scope.verilog, escaped(bit.name));
        Variable { path, position: bit.position, width: bit.wire.bits.len() }
    }
}

struct Flattener<'a> {
    netlist: &'a Netlist,
    vhdl: &'a VhdlNames,
    /// For each register that is a voted copy, the first of the three.
    copies: &'a HashMap<usize, usize>,
    names: HashMap<&'a str, Names<'a>>,
    instances: Vec<Instance<'a>>,
    drivers: Vec<Driver>,
    circuit: Circuit,
    signals: HashMap<String, usize>,
    /// The cells of the registers and of the write ports, to be connected once all nets are known.
    register_cells: Vec<(usize, &'a Cell)>,
    write_cells: Vec<(usize, &'a Cell, usize)>,
    unknown_inputs: Vec<Global>,
}

pub(super) fn flatten(
    netlist: &Netlist,
    vhdl: &VhdlNames,
    copies: &HashMap<usize, usize>,
    role: &dyn Fn(&str, usize, usize) -> Role,
) -> Result<Circuit, String> {
    let top = netlist.modules.iter().find(|(_, module)| module.attributes.top.is_some());
    let (name, top) = top.ok_or("it has no top module")?;
    let mut flattener = Flattener {
        netlist,
        vhdl,
        copies,
        names: HashMap::new(),
        instances: Vec::new(),
        drivers: vec![Driver::Known(Bit::LOW), Driver::Known(Bit::HIGH)],
        circuit: Circuit::default(),
        signals: HashMap::new(),
        register_cells: Vec::new(),
        write_cells: Vec::new(),
        unknown_inputs: Vec::new(),
    };
    flattener.instantiate(name, top, Scope::top(name, top));
    flattener.ports(role);
    flattener.connect();
    Ok(flattener.circuit)
}

/// Splits `$_DFF_PN0_` into `DFF` and `PN0`.
fn storage(kind: &str) -> Option<(&str, &[u8])> {
    let (family, letters) = kind.strip_prefix("$_")?.strip_suffix('_')?.split_once('_')?;
    let lengths: &[usize] = match family {
        "DFF" | "DLATCH" => &[1, 3],
        "ALDFF" => &[2],
        "DFFSR" | "DLATCHSR" => &[3],
        _ => &[],
    };
    lengths.contains(&letters.len()).then_some((family, letters.as_bytes()))
}

impl<'a> Flattener<'a> {
    fn instantiate(&mut self, name: &'a str, module: &'a Module, scope: Scope) -> usize {
        let (at, first) = (self.instances.len(), self.drivers.len());
        let nets = module.netnames.values().flat_map(|wire| &wire.bits);
        self.drivers.resize(first + nets.map(|net| net.0 + 1).max().unwrap_or(0), Driver::None);
        self.instances.push(Instance { name, module, scope, first });
        self.names.entry(name).or_insert_with(|| Names::new(module));
        for (name, cell) in &module.cells {
            self.cell(at, name, cell);
        }
        at
    }

    fn cell(&mut self, at: usize, name: &str, cell: &'a Cell) {
        let (gate, ports): (_, &[&str]) = match &*cell.kind {
            "$_BUF_" => (Gate::Wire, &["A"]),
            "$_NOT_" => (Gate::Not, &["A"]),
            "$_AND_" => (Gate::And, &["A", "B"]),
            "$_OR_" => (Gate::Or, &["A", "B"]),
            "$_XOR_" => (Gate::Xor, &["A", "B"]),
            "$_XNOR_" => (Gate::Xnor, &["A", "B"]),
            "$_MUX_" => (Gate::Mux, &["S", "B", "A"]),
            "$mem_v2" if cell.number("RD_CLK_ENABLE") == 0 => return self.memory(at, name, cell),
            kind if storage(kind).is_some() => return self.register(at, cell),
            kind => {
                return match self.netlist.modules.get_key_value(kind) {
                    Some((kind, module)) if module.attributes.blackbox.is_none() => {
                        self.instance(at, name, cell, kind, module);
                    }
                    _ => self.unknown_cell(at, name, cell),
                };
            }
        };
        let inputs = ports.iter().map(|port| self.instances[at].global(cell.net(port))).collect();
        self.drive(at, cell.net("Y"), Driver::Gate(at, gate, inputs));
    }

    fn drive(&mut self, at: usize, net: Net, driver: Driver) {
        let global = self.instances[at].global(net);
        match std::mem::replace(&mut self.drivers[global], driver) {
            constant if net.is_constant() => self.drivers[global] = constant,
            Driver::None => {}
            _ => self.drivers[global] = self.unknown_net(at, net, "it has more than one driver"),
        }
    }

    fn signal(&mut self, name: String, width: usize, site: Site) -> usize {
        *self.signals.entry(name).or_insert_with_key(|name| {
            self.circuit.signals.push(Signal { name: name.clone(), width, site });
            self.circuit.signals.len() - 1
        })
    }

    /// The signal that a net is part of. It is placed where `attributes` say, or where it is declared.
    fn signal_at(&mut self, at: usize, net: Net, attributes: Option<&Attributes>) -> usize {
        let instance = &self.instances[at];
        let names = &self.names[instance.name];
        let bit = names.variable(net).or_else(|| names.any(net));
        let unnamed = format!("(net {})", net.0);
        let (name, position) = bit.map_or((&*unnamed, 0), |bit| (bit.name, bit.position));
        let name = instance.scope.name(name, position, self.vhdl);
        let attributes = attributes.or(bit.map(|bit| &bit.wire.attributes));
        let site = instance.site(attributes.unwrap_or(&instance.module.attributes));
        let signal = self.signal(name, 0, site);
        self.circuit.signals[signal].width += 1;
        signal
    }

    fn unknown(&mut self, signal: usize, what: String) -> Driver {
        self.circuit.unknown.push((signal, what));
        let leaf = Leaf::Unknown(self.circuit.unknown.len() - 1);
        Driver::Known(self.circuit.graph.add(Node::Leaf(leaf)))
    }

    fn unknown_net(&mut self, at: usize, net: Net, what: &str) -> Driver {
        let signal = self.signal_at(at, net, None);
        self.unknown(signal, what.into())
    }

    fn unknown_cell(&mut self, at: usize, name: &str, cell: &Cell) {
        let instance = &self.instances[at];
        let (name, site) = (instance.scope.shown.clone() + name, instance.site(&cell.attributes));
        let signal = self.signal(name, 1, site);
        let driver = self.unknown(signal, format!("what is inside `{}` is not known", cell.kind));
        for (port, nets) in &cell.connections {
            if cell.port_directions.get(port).is_some_and(|direction| direction == "input") {
                self.unknown_inputs.extend(nets.iter().map(|&net| self.instances[at].global(net)));
            } else {
                nets.iter().for_each(|&net| self.drive(at, net, driver.clone()));
            }
        }
    }

    fn instance(&mut self, at: usize, name: &str, cell: &Cell, kind: &'a str, module: &'a Module) {
        let below =
            self.instantiate(kind, module, self.instances[at].scope.below(name, kind, module));
        for (name, port) in &module.ports {
            for (&inner, &outer) in port.bits.iter().zip(cell.nets(name)) {
                let ends = [self.instances[below].global(inner), self.instances[at].global(outer)];
                let is_driven = !matches!(self.drivers[ends[0]], Driver::None);
                if port.direction == "output" || (port.direction == "inout" && is_driven) {
                    self.drive(at, outer, Driver::Gate(at, Gate::Wire, vec![ends[0]]));
                } else {
                    self.drive(below, inner, Driver::Gate(below, Gate::Wire, vec![ends[1]]));
                }
            }
        }
    }

    fn register(&mut self, at: usize, cell: &'a Cell) {
        let index = self.register_cells.len();
        let output = Node::Leaf(Leaf::Register(*self.copies.get(&index).unwrap_or(&index)));
        let output = self.circuit.graph.add(output);
        self.register_cells.push((at, cell));
        self.drive(at, cell.net("Q"), Driver::Known(output));
    }

    /// Each read depends on its address, and on every write port.
    fn memory(&mut self, at: usize, name: &str, cell: &'a Cell) {
        let instance = &self.instances[at];
        let (name, site) =
            (instance.scope.name(name, 0, self.vhdl), instance.site(&cell.attributes));
        let (width, address_width) = (cell.number("WIDTH").max(1), cell.number("ABITS"));
        self.signal(name.clone(), width, site);
        let mut written = Vec::new();
        for port in 0..cell.number("WR_PORTS") {
            let leaf = Node::Leaf(Leaf::Written(self.write_cells.len()));
            written.push(self.drivers.len());
            self.drivers.push(Driver::Known(self.circuit.graph.add(leaf)));
            self.write_cells.push((at, cell, port));
            let (signal, clock) = (self.signals[&name], Bit::LOW);
            self.circuit.write_ports.push(WritePort {
                signal,
                clock,
                address: Vec::new(),
                effects: Vec::new(),
            });
        }
        for (port, word) in cell.nets("RD_DATA").chunks(width).enumerate() {
            let address =
                cell.nets("RD_ADDR").iter().skip(port * address_width).take(address_width);
            let address = address.map(|&net| self.instances[at].global(net));
            let inputs: Vec<_> = address.chain(written.iter().copied()).collect();
            word.iter()
                .for_each(|&net| self.drive(at, net, Driver::Gate(at, Gate::Read, inputs.clone())));
        }
    }

    /// An `inout` port is an output of what drives it inside, and then an input for what reads it.
    fn ports(&mut self, role: &dyn Fn(&str, usize, usize) -> Role) {
        let top = self.instances[0].module;
        let mut outputs = Vec::new();
        for (name, port) in &top.ports {
            let attributes =
                top.netnames.get(name).map_or(&top.attributes, |wire| &wire.attributes);
            let site = self.instances[0].site(attributes);
            // A register of the same name is another signal, which has its own place.
            let signal = self.circuit.signals.len();
            self.circuit.signals.push(Signal { name: name.clone(), width: port.bits.len(), site });
            for (position, &net) in port.bits.iter().enumerate() {
                let (mut global, role) =
                    (self.instances[0].global(net), role(name, position, port.bits.len()));
                if port.direction != "output" && !net.is_constant() {
                    let bit = Node::Leaf(Leaf::Input(self.circuit.inputs.len()));
                    let bit = self.circuit.graph.add(bit);
                    self.circuit.inputs.push(Port { signal, bit, role: role.clone() });
                    let inner = std::mem::replace(&mut self.drivers[global], Driver::Known(bit));
                    global = self.drivers.len();
                    self.drivers.push(inner);
                }
                if port.direction != "input" {
                    outputs.push((signal, global, role));
                }
            }
        }
        for (signal, global, role) in outputs {
            let bit = self.resolve(global);
            self.circuit.outputs.push(Port { signal, bit, role });
        }
    }

    /// The logic that drives a net. It does not recurse, since a carry chain may be very long.
    fn resolve(&mut self, root: Global) -> Bit {
        let (mut pending, mut open) = (vec![(root, false)], std::collections::HashSet::new());
        while let Some((global, is_ready)) = pending.pop() {
            let Driver::Gate(at, gate, inputs) = self.drivers[global].clone() else { continue };
            if is_ready {
                let inputs: Vec<_> = inputs.iter().map(|&input| self.known(input)).collect();
                self.drivers[global] = Driver::Known(self.gate(gate, &inputs, global));
            } else if open.insert(global) {
                pending.push((global, true));
                pending.extend(inputs.iter().map(|&input| (input, false)));
            } else {
                // What else the loop reads must not drop out of sight with it.
                self.unknown_inputs.extend(inputs);
                let net = Net(global.saturating_sub(self.instances[at].first));
                self.drivers[global] = self.unknown_net(at, net, "it is in a loop of logic");
            }
        }
        self.known(root)
    }

    /// A net that nothing drives is low.
    fn known(&self, global: Global) -> Bit {
        if let Driver::Known(bit) = self.drivers[global] { bit } else { Bit::LOW }
    }

    fn gate(&mut self, gate: Gate, inputs: &[Bit], global: Global) -> Bit {
        let graph = &mut self.circuit.graph;
        match gate {
            Gate::Wire => inputs[0],
            Gate::Not => !inputs[0],
            Gate::And => graph.and(inputs[0], inputs[1]),
            Gate::Or => graph.or(inputs[0], inputs[1]),
            Gate::Xor => graph.xor(inputs[0], inputs[1]),
            Gate::Xnor => !graph.xor(inputs[0], inputs[1]),
            Gate::Mux => graph.mux(inputs[0], inputs[1], inputs[2]),
            Gate::Read => graph.add(Node::Read(global, inputs.to_vec())),
        }
    }

    fn bit(&mut self, at: usize, net: Net) -> Bit {
        self.resolve(self.instances[at].global(net))
    }

    fn connect(&mut self) {
        for (index, (at, cell)) in std::mem::take(&mut self.register_cells).into_iter().enumerate()
        {
            let register = self.connect_register(index, at, cell);
            self.circuit.registers.push(register);
        }
        for (index, (at, cell, port)) in
            std::mem::take(&mut self.write_cells).into_iter().enumerate()
        {
            self.connect_write_port(index, at, cell, port);
        }
        while let Some(global) = self.unknown_inputs.pop() {
            let bit = self.resolve(global);
            self.circuit.unknown_inputs.push(bit);
        }
    }

    fn connect_register(&mut self, index: usize, at: usize, cell: &Cell) -> Register {
        let (family, letters) = storage(&cell.kind).expect("only storage is listed as a register");
        let is_latch = family.contains("LATCH");
        let clock_port = if is_latch { "E" } else { "C" };
        let mut active = |port, letter: usize| {
            self.bit(at, cell.net(port)).inverted_if(letters.get(letter) == Some(&b'N'))
        };
        let (clock, data) = (active(clock_port, 0), active("D", usize::MAX));
        let (reset, reset_value) = match (family, letters) {
            (_, [_]) => (Bit::LOW, Bit::LOW),
            ("ALDFF", _) => (active("L", 1), active("AD", usize::MAX)),
            ("DFF" | "DLATCH", _) => (active("R", 1), Bit::constant(letters[2] == b'1')),
            _ => {
                let (set, clear) = (active("S", 1), active("R", 2));
                (self.circuit.graph.or(set, clear), !clear)
            }
        };
        let signal = self.signal_at(at, cell.net("Q"), Some(&cell.attributes));
        let (instance, graph) = (&self.instances[at], &mut self.circuit.graph);
        let names = &self.names[instance.name];
        let clock_wire = names.any(cell.net(clock_port));
        Register {
            signal,
            output: graph.add(Node::Leaf(Leaf::Register(index))),
            data,
            clock,
            is_latch,
            reset,
            reset_value,
            next: graph.mux(reset, reset_value, data),
            initial: names.initial_value(cell.net("Q")),
            variable: names.variable(cell.net("Q")).map(|bit| instance.variable(bit)),
            clock_wire: clock_wire.map(|bit| (instance.variable(bit), letters[0] == b'P')),
        }
    }

    fn connect_write_port(&mut self, index: usize, at: usize, cell: &Cell, port: usize) {
        let mut part = |name, width: usize| -> Vec<Bit> {
            let nets = cell.nets(name).iter().skip(port * width).take(width);
            nets.map(|&net| self.bit(at, net)).collect()
        };
        let width = cell.number("WIDTH");
        let (clock, address) = (part("WR_CLK", 1), part("WR_ADDR", cell.number("ABITS")));
        let (enables, data) = (part("WR_EN", width), part("WR_DATA", width));
        let graph = &mut self.circuit.graph;
        let writes = graph.any(enables.iter().copied());
        let mut effects = enables.clone();
        effects.extend(address.iter().map(|&bit| graph.and(writes, bit)));
        effects.extend(data.iter().zip(&enables).map(|(&bit, &enable)| graph.and(enable, bit)));
        let polarities = cell.parameters.get("WR_CLK_POLARITY");
        let falls = polarities.and_then(|digits| digits.bytes().rev().nth(port)) == Some(b'0');
        let write_port = &mut self.circuit.write_ports[index];
        write_port.clock = clock.first().map_or(Bit::LOW, |clock| clock.inverted_if(falls));
        (write_port.address, write_port.effects) = (address, effects);
    }
}
