//! GHDL's netlist, as `ghdl --synth --out=dump` lists it.
//!
//! GHDL's own Verilog printer loses and garbles logic. The netlist behind it is a list of simple
//! gates with every width stated, so that is what is read.

use std::collections::{BTreeSet, HashMap, HashSet};

/// The label of an instance that a repair has put inside a block of its own label.
pub(crate) const INNER_LABEL: &str = "spwsim_converted";

/// No net is wider, so that sums of a few widths fit in 32 bits.
const WIDTH_LIMIT: u32 = 1 << 28;

/// One gate output or module input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Net {
    pub id: u32,
    pub width: u32,
}

/// Where in the files given to GHDL something came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Origin {
    pub file: String,
    pub line: u32,
    pub column: u32,
}

impl Origin {
    /// Reads `file:line:column` from the start of `text`, and gives what follows.
    pub fn parse(text: &str) -> Option<(Self, &str)> {
        let (file, rest) = text.split_once(':')?;
        let (line, rest) = rest.split_once(':')?;
        let (column, rest) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        let origin =
            Self { file: file.to_owned(), line: line.parse().ok()?, column: column.parse().ok()? };
        Some((origin, rest))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Gate {
    /// `$add` and the like, or `\name` for an instance of a module.
    pub kind: String,
    pub name: String,
    pub parameters: Vec<u32>,
    pub inputs: Vec<Option<Net>>,
    pub outputs: Vec<Net>,
    pub origin: Option<Origin>,
}

impl Gate {
    /// Whether it only gives a net a name.
    pub fn is_alias(&self) -> bool {
        matches!(
            &*self.kind,
            "$signal" | "$isignal" | "$output" | "$ioutput" | "$port" | "$nop" | "$enable"
        )
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Module {
    pub name: String,
    /// Names and widths. A record has one port for each field.
    pub inputs: Vec<(String, u32)>,
    pub outputs: Vec<(String, u32)>,
    /// The ports seen from inside: its outputs are the module's inputs. A black box has none.
    pub boundary: Option<Gate>,
    pub gates: Vec<Gate>,
}

impl Module {
    /// The gate that drives each net, by the net's number.
    pub fn drivers(&self) -> HashMap<u32, &Gate> {
        let gates = self.gates.iter();
        gates.flat_map(|gate| gate.outputs.iter().map(move |net| (net.id, gate))).collect()
    }

    /// Leaves the gates behind outputs, instances and assertions. Others may be past converting.
    pub fn remove_unused_gates(&mut self) {
        let drivers = self.drivers();
        let is_root = |gate: &Gate| gate.kind.starts_with('\\') || gate.outputs.is_empty();
        let mut pending: Vec<_> = self.gates.iter().filter(|gate| is_root(gate)).collect();
        pending.extend(&self.boundary);
        let mut used = HashSet::new();
        while let Some(gate) = pending.pop() {
            let new = gate.inputs.iter().flatten().filter(|net| used.insert(net.id));
            pending.extend(new.filter_map(|net| drivers.get(&net.id).copied()));
        }
        let is_used = |gate: &Gate| gate.outputs.iter().any(|net| used.contains(&net.id));
        self.gates.retain(|gate| is_root(gate) || is_used(gate));
    }

    /// Takes out the choices by `spwsim_true`, which a repair has put in.
    fn fold_true_choices(&mut self) {
        let signal = self.gates.iter().find(|gate| gate.name == "\\spwsim_true");
        let Some(&always) = signal.and_then(|signal| signal.outputs.first()) else { return };
        for gate in &mut self.gates {
            if gate.name == "\\spwsim_true" {
                gate.name.clear();
            } else if let ("$mux2", &[Some(select), _, chosen]) = (&*gate.kind, &gate.inputs[..])
                && select == always
            {
                (gate.kind, gate.inputs) = ("$nop".into(), vec![chosen]);
            }
        }
    }

    /// GHDL leaves the bits of a signal that nothing drives at Z, even where it has an initial
    /// value. This makes each such part a slice of that value.
    fn keep_initial_values(&mut self) {
        let drivers = self.drivers();
        let driver = |net: &Option<Net>| drivers.get(&net.as_ref()?.id).copied();
        let mut repairs = HashMap::new();
        for signal in
            self.gates.iter().filter(|gate| matches!(&*gate.kind, "$isignal" | "$ioutput"))
        {
            let [driven, initial] = signal.inputs[..] else { continue };
            let whole = driver(&driven).filter(|gate| gate.kind.starts_with("$concat"));
            let mut offset = 0;
            for part in whole.map_or(&[driven][..], |gate| &gate.inputs).iter().rev().flatten() {
                if driver(&Some(*part)).is_some_and(|gate| gate.kind == "$const_Z") {
                    repairs.insert(*part, (initial, offset));
                }
                offset += part.width;
            }
        }
        for gate in &mut self.gates {
            if let Some(&(initial, offset)) = gate.outputs.first().and_then(|net| repairs.get(net))
            {
                (gate.kind, gate.inputs, gate.parameters) =
                    ("$extract".into(), vec![initial], vec![offset]);
            }
        }
    }
}

/// The design's modules. The first is the top.
#[derive(Clone, Debug)]
pub(super) struct Netlist {
    pub modules: Vec<Module>,
}

impl Netlist {
    /// The error is the first line that is not understood.
    pub fn parse(dump: &str) -> Result<Self, String> {
        let mut modules = Vec::<Module>::new();
        let mut origin = None;
        for line in dump.lines() {
            read_line(&mut modules, &mut origin, line).ok_or_else(|| line.trim().to_owned())?;
        }
        modules.retain(|module| !module.name.starts_with('$'));
        for module in &mut modules {
            if module.gates.first().is_some_and(|gate| gate.kind == module.name) {
                module.boundary = Some(module.gates.remove(0));
            }
            module.keep_initial_values();
            module.fold_true_choices();
        }
        if let Some(module) = inside_itself(&modules) {
            return Err(format!("module {}", module.name));
        }
        match modules.first() {
            Some(Module { boundary: Some(_), .. }) => Ok(Self { modules }),
            _ => Err("no top module".to_owned()),
        }
    }

    /// Which of a module's inputs reach a register's clock, by position.
    pub fn clock_inputs(&self, module: &Module) -> BTreeSet<usize> {
        let drivers = module.drivers();
        let mut pending = Vec::<Net>::new();
        for gate in &module.gates {
            if matches!(&*gate.kind, "$posedge" | "$negedge") {
                pending.extend(gate.inputs.iter().flatten());
            } else if let Some(inner) = self.modules.iter().find(|inner| inner.name == gate.kind) {
                let clocks = self.clock_inputs(inner);
                pending.extend(clocks.iter().filter_map(|&index| gate.inputs.get(index)?.as_ref()));
            }
        }
        let mut reached = HashSet::new();
        while let Some(net) = pending.pop() {
            let logic = drivers
                .get(&net.id)
                .filter(|gate| gate.kind.starts_with('$') && !gate.kind.ends_with("dff"));
            if let (true, Some(gate)) = (reached.insert(net.id), logic) {
                pending.extend(gate.inputs.iter().flatten());
            }
        }
        let inputs = module.boundary.iter().flat_map(|boundary| &boundary.outputs).enumerate();
        inputs.filter(|(_, net)| reached.contains(&net.id)).map(|(index, _)| index).collect()
    }
}

/// A module whose instances never come to an end.
fn inside_itself(modules: &[Module]) -> Option<&Module> {
    let mut open: Vec<_> = modules.iter().collect();
    loop {
        let (before, names) =
            (open.len(), HashSet::<_>::from_iter(open.iter().map(|one| &one.name)));
        open.retain(|module| module.gates.iter().any(|gate| names.contains(&gate.kind)));
        if open.len() == before {
            return open.pop();
        }
    }
}

fn read_line(modules: &mut Vec<Module>, origin: &mut Option<Origin>, line: &str) -> Option<()> {
    let text = line.trim_start();
    let indent = line.len() - text.len();
    let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
    if word == "module" {
        let name = rest.split_once("} ")?.1.to_owned();
        modules.push(Module { name, ..Module::default() });
        return Some(());
    }
    let module = modules.last_mut()?;
    match (indent, word) {
        (2, "instance") | (4, "parameter" | "connect" | "attribute") => {}
        (4, "input") => module.inputs.push(port(rest)?),
        (4, "output") => module.outputs.push(port(rest)?),
        (4, "#") => *origin = Some(Origin::parse(rest)?.0),
        (4, "instance") => {
            let (name, kind) = rest.rsplit_once("}: ")?;
            module.gates.push(Gate {
                kind: kind.to_owned(),
                name: name.rsplit_once("{i")?.0.replace(&format!(".\\{INNER_LABEL}"), ""),
                parameters: Vec::new(),
                inputs: Vec::new(),
                outputs: Vec::new(),
                origin: origin.take(),
            });
        }
        (6, "parameters") => {
            // Only black boxes have generics left, and those are refused by name later.
            for parameter in rest.split(' ').filter(|text| !text.ends_with("=generic")) {
                let value = parameter.rsplit('=').next()?.parse().ok()?;
                module.gates.last_mut()?.parameters.push(value);
            }
        }
        (6, "input") => {
            let driver = rest.rsplit_once("} <-")?.1.trim();
            let net = if driver.is_empty() { None } else { Some(net(driver.strip_suffix('}')?)?) };
            module.gates.last_mut()?.inputs.push(net);
        }
        (6, "outputs") => {
            let nets = rest.strip_suffix('}')?.split("} ").map(net);
            module.gates.last_mut()?.outputs = nets.collect::<Option<_>>()?;
        }
        _ => return None,
    }
    Some(())
}

/// Reads `\name;`, `\name[7:0];` or, for no bits at all, `\name[?];`.
fn port(text: &str) -> Option<(String, u32)> {
    let text = text.strip_suffix(';')?;
    let (name, width) = match text.strip_suffix(']').and_then(|text| text.rsplit_once('[')) {
        None => (text, 1),
        Some((name, "?")) => (name, 0),
        Some((name, range)) => (name, bits(range.strip_suffix(":0")?)? + 1),
    };
    Some((name.to_owned(), width))
}

/// Reads `name{n12w8`.
fn net(text: &str) -> Option<Net> {
    let (id, width) = text.rsplit_once("{n")?.1.split_once('w')?;
    Some(Net { id: id.parse().ok()?, width: bits(width)? })
}

fn bits(text: &str) -> Option<u32> {
    text.parse().ok().filter(|&bits| bits <= WIDTH_LIMIT)
}

/// A netlist name such as `\bank.%3.\ready` as a plain identifier.
pub(super) fn identifier(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_is_not_understood_is_refused() {
        let top = "  module {m100} \\a\n    instance \\a{i2}: \\a\n";
        assert!(Netlist::parse(top).is_ok());
        assert!(Netlist::parse(&format!("{top}    instance \\b{{i3}}: \\a\n")).is_err());
        for line in [
            "    input \\b[4294967295:0];",
            "    wire \\b;",
            "      parameters $val=-1",
            "      outputs %1.$o{n2}",
        ] {
            assert_eq!(Netlist::parse(&format!("{top}{line}")).unwrap_err(), line.trim());
        }
    }
}
