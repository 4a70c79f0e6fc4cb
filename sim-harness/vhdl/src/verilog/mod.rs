//! Writes a netlist as Verilog, one module for each of its modules.
//!
//! Every net is a wire named `_n` and its number; the VHDL's names are aliases, for the waves.
//! Verilator leaves names that start with an underscore out of them.

mod branches;
mod clocked;
mod coverage;
mod logic;
mod operands;
mod storage;

use std::collections::{HashMap, HashSet};

use spwsim_text::Diagnostic;

use super::netlist::{Gate, Module, Net, Netlist, identifier};
use super::workspace::Workspace;
use clocked::Clocked;

type Written<T = ()> = Result<T, Diagnostic>;

/// The name of the module at `index`. `prefix` keeps several conversions apart.
pub(super) fn module_name(prefix: &str, netlist: &Netlist, index: usize) -> String {
    // Long names end in a hash of the generics, and would be hashed again by Verilator.
    let name: String = identifier(&netlist.modules[index].name).chars().take(32).collect();
    format!("{prefix}_{index}_{name}")
}

/// Each module takes `_awake`, then its inputs, then its outputs, by position.
pub(super) fn write(netlist: &Netlist, prefix: &str, workspace: &Workspace) -> Written<String> {
    let mut text = String::new();
    for (index, module) in netlist.modules.iter().enumerate() {
        let Some(boundary) = &module.boundary else { continue };
        let mut writer = Writer {
            netlist,
            module,
            prefix,
            workspace,
            drivers: module.drivers(),
            names: HashSet::new(),
            declarations: String::new(),
            body: String::new(),
            place: String::new(),
            clocked: Clocked::default(),
        };
        writer.place = writer.directive(boundary).unwrap_or_default();
        let ports = writer.ports(boundary)?.join(",\n  ");
        for gate in &module.gates {
            writer.place = writer.directive(gate).unwrap_or(writer.place);
            writer.gate(gate)?;
        }
        let (name, Writer { declarations, body, clocked, .. }) =
            (module_name(prefix, netlist, index), writer);
        text += &format!(
            "module {name} (\n  {ports});\n{declarations}{body}{}endmodule\n\n",
            clocked.text()
        );
    }
    Ok(text)
}

struct Writer<'a> {
    netlist: &'a Netlist,
    module: &'a Module,
    prefix: &'a str,
    workspace: &'a Workspace,
    drivers: HashMap<u32, &'a Gate>,
    names: HashSet<String>,
    declarations: String,
    body: String,
    /// The directive that leads from each statement back to the VHDL.
    place: String,
    clocked: Clocked,
}

impl<'a> Writer<'a> {
    fn ports(&mut self, boundary: &Gate) -> Written<Vec<String>> {
        let mut ports = vec!["input _awake".to_owned()];
        for ((name, _), &net) in self.module.inputs.iter().zip(&boundary.outputs) {
            if net.width > 0 {
                let name = self.fresh_name(name);
                ports.push(format!("input [{}:0] {name}", net.width - 1));
                self.assign(net, &name);
            }
        }
        for (&(ref name, width), driver) in self.module.outputs.iter().zip(&boundary.inputs) {
            if width > 0 {
                let name = self.fresh_name(name);
                ports.push(format!("output [{}:0] {name}", width - 1));
                let value = driver.map_or(Ok("0".to_owned()), |net| self.whole(net))?;
                self.clocked.need(&value);
                self.line(&format!("assign {name} = {value};"));
            }
        }
        Ok(ports)
    }

    fn gate(&mut self, gate: &'a Gate) -> Written {
        if gate.kind.starts_with('\\') {
            return self.instance(gate);
        }
        if gate.outputs.first().is_some_and(|net| net.width == 0) {
            return Ok(());
        }
        match &*gate.kind {
            // These are written with the registers and memories that they belong to.
            "$posedge" | "$negedge" | "$mem_rd" | "$mem_rd_sync" | "$mem_wr_sync" => Ok(()),
            "$assume" | "$cover" | "$assert_cover" => Ok(()),
            "$assert" => self.probe(gate),
            "$dff" | "$idff" | "$mdff" | "$midff" => self.register(gate),
            "$adff" | "$iadff" => self.register_with_reset(gate),
            "$memory" | "$memory_init" => self.memory(gate),
            "$dyn_insert" | "$dyn_insert_en" => self.insertion(gate),
            "$tri" | "$resolver" | "$inout" | "$iinout" => Err(self
                .refuse(gate, "three-state logic and `inout` ports cannot be converted")
                .with_help("choose a top entity below the pads, with separate inputs and outputs")),
            _ => self.logic(gate),
        }
    }

    fn instance(&mut self, gate: &Gate) -> Written {
        let modules = self.netlist.modules.iter().enumerate();
        let namesakes: Vec<_> = modules.filter(|(_, module)| module.name == gate.kind).collect();
        let entity = identifier(&gate.kind);
        let [(index, module)] = namesakes[..] else {
            let message = format!("GHDL names two different designs `{entity}`");
            return Err(self.refuse(gate, &message).with_help("rename one of the entities"));
        };
        let mut connections = vec!["_awake".to_owned()];
        for (net, _) in gate.inputs.iter().zip(&module.inputs).filter(|(_, port)| port.1 > 0) {
            connections.push(net.map_or(Ok("0".to_owned()), |net| self.whole(net))?);
        }
        self.clocked.need(&connections.join(" "));
        for &net in gate.outputs.iter().filter(|net| net.width > 0) {
            connections.push(self.declare("wire", net));
        }
        let (module, name) =
            (module_name(self.prefix, self.netlist, index), self.fresh_name(&gate.name));
        self.line(&format!("{module} {name}({});", connections.join(", ")));
        Ok(())
    }

    /// A VHDL name as an escaped identifier, which no Verilog keyword can be mistaken for.
    fn fresh_name(&mut self, name: &str) -> String {
        let mut name = identifier(name);
        while name.is_empty() || !self.names.insert(name.clone()) {
            name.push('x');
        }
        format!("\\{name} ")
    }

    fn declare(&mut self, kind: &str, net: Net) -> String {
        self.declarations += &format!("  {kind} [{}:0] _n{};\n", net.width - 1, net.id);
        format!("_n{}", net.id)
    }

    fn assign(&mut self, net: Net, value: &str) {
        let name = self.declare("wire", net);
        self.line(&format!("assign {name} = {value};"));
    }

    /// Adds a statement to the block that runs at `event`.
    fn at(&mut self, event: String, statement: String) {
        self.clocked.need(&event);
        self.clocked.blocks.entry(event).or_default().push((self.place.clone(), statement));
    }

    fn line(&mut self, text: &str) {
        self.body += &format!("{}  {text}\n", self.place);
    }

    fn refuse(&self, gate: &Gate, message: &str) -> Diagnostic {
        let around = self.module.boundary.as_ref().and_then(|boundary| boundary.origin.as_ref());
        self.workspace.error(gate.origin.as_ref().or(around), message)
    }

    fn not_understood(&self, gate: &Gate) -> Diagnostic {
        let message = format!("GHDL made a `{}` gate of this that is not understood", gate.kind);
        self.refuse(gate, &message).with_help("write this statement another way")
    }
}
