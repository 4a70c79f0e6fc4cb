//! The model as the templates see it.

use serde::Serialize;

use crate::model::{Access, Bus, Field, Interface, Location, Module, Register, Signal};

/// The keys that a user's document template may rely on are listed in the manual.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ModuleView {
    name: String,
    description: String,
    pub interfaces: Vec<InterfaceView>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct InterfaceView {
    name: String,
    module_name: String,
    description: String,
    bus: String,
    address_width: u32,
    data_width: u32,
    registers: Vec<RegisterView>,
    /// `module_interface`: the name of the register block and of its files.
    pub unit: String,
    has_base_address: bool,
    has_byte_enables: bool,
    pub ports: Vec<Port>,
    to_core: Vec<Member>,
    from_core: Vec<Member>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct RegisterView {
    name: String,
    module_name: String,
    interface_name: String,
    address: String,
    global_address: String,
    access: String,
    width: u32,
    reset: String,
    summary: String,
    description: String,
    /// Only the fields that the model names.
    fields: Vec<FieldView>,
    /// The fields, or the register as its own only field.
    parts: Vec<FieldView>,
    offset: u64,
    reset_value: u64,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct FieldView {
    name: Option<String>,
    position: String,
    access: &'static str,
    reset: String,
    description: String,
    id: String,
    msb: u32,
    lsb: u32,
    width: u32,
    mask: u64,
    reset_value: u64,
    signal: Signal,
    in_core: bool,
    read_strobe: bool,
    write_strobe: bool,
    /// The bundle member that carries the value, in either direction.
    member: String,
}

/// A bus port of the register block, without its `_i` or `_o`.
#[derive(Serialize)]
pub(super) struct Port {
    pub name: &'static str,
    pub input: bool,
    /// `None` for a scalar.
    pub width: Option<u32>,
}

/// One member of a bundle between the register block and the core.
#[derive(Serialize)]
struct Member {
    name: String,
    width: u32,
    signal: Signal,
}

/// The bundle member that carries a field's value. The prefix keeps it clear of keywords.
pub(super) fn member(register: &Register, field: &Field) -> String {
    format!("{}_{}", field.label(), register.flat_name(field)).to_lowercase()
}

fn hex(value: u64, width: u32) -> String {
    format!("0x{value:0digits$X}", digits = width.div_ceil(4) as usize)
}

impl ModuleView {
    pub fn new(module: &Module) -> Self {
        Self {
            name: module.name.clone(),
            description: module.description.join(" "),
            interfaces: module.interfaces.iter().map(|i| InterfaceView::new(module, i)).collect(),
        }
    }
}

impl InterfaceView {
    fn new(module: &Module, interface: &Interface) -> Self {
        let (mut to_core, mut from_core) = (Vec::new(), Vec::new());
        for register in &interface.registers {
            for field in &register.fields {
                add_members(register, field, &mut to_core, &mut from_core);
            }
        }
        let view = |register| RegisterView::new(module, interface, register);
        Self {
            name: interface.name.clone(),
            module_name: module.name.clone(),
            description: interface.description.join(" "),
            bus: interface.bus.to_string(),
            address_width: interface.address_width,
            data_width: interface.data_width,
            registers: interface.registers.iter().map(view).collect(),
            unit: format!("{}_{}", module.name, interface.name).to_lowercase(),
            has_base_address: interface.has_base_address,
            has_byte_enables: interface.bus.has_byte_enables(),
            ports: ports(interface),
            to_core,
            from_core,
        }
    }
}

fn add_members(
    register: &Register,
    field: &Field,
    to_core: &mut Vec<Member>,
    from_core: &mut Vec<Member>,
) {
    let id = register.flat_name(field).to_lowercase();
    let value = |name: String| Member { name, width: field.width, signal: field.signal };
    let strobe = |name: String| Member { name, width: 1, signal: Signal::StdLogic };
    match (field.access, field.location) {
        (Access::ReadOnly, _) => {}
        (Access::WriteOneToClear, Location::Core) => to_core.push(value(format!("clear_{id}"))),
        _ => to_core.push(value(member(register, field))),
    }
    match (field.access, field.location) {
        (Access::WriteOneToClear, Location::Pif) => from_core.push(value(format!("set_{id}"))),
        (Access::WriteOnly, _) | (_, Location::Pif) => {}
        _ => from_core.push(value(member(register, field))),
    }
    to_core.extend(field.write_strobe.then(|| strobe(format!("we_{id}"))));
    to_core.extend(field.read_strobe.then(|| strobe(format!("re_{id}"))));
}

fn ports(interface: &Interface) -> Vec<Port> {
    let address = Some(interface.address_width);
    let data = Some(interface.data_width);
    let lanes = Some(interface.data_width / 8);
    let input = |name, width| Port { name, input: true, width };
    let output = |name, width| Port { name, input: false, width };
    let select = |name| (!interface.has_base_address).then(|| input(name, None));
    match interface.bus {
        Bus::Sbi => (select("cs").into_iter())
            .chain([input("addr", address), input("rd", None), input("wr", None)])
            .chain([input("wdata", data), output("rdata", data), output("ready", None)])
            .collect(),
        Bus::Apb => vec![
            input("psel", None),
            input("penable", None),
            input("pwrite", None),
            input("paddr", address),
            input("pwdata", data),
            output("prdata", data),
            output("pready", None),
            output("pslverr", None),
        ],
        Bus::Axi4Lite => vec![
            input("awaddr", address),
            input("awvalid", None),
            output("awready", None),
            input("wdata", data),
            input("wstrb", lanes),
            input("wvalid", None),
            output("wready", None),
            output("bresp", Some(2)),
            output("bvalid", None),
            input("bready", None),
            input("araddr", address),
            input("arvalid", None),
            output("arready", None),
            output("rdata", data),
            output("rresp", Some(2)),
            output("rvalid", None),
            input("rready", None),
        ],
        Bus::AvalonMm => (select("chipselect").into_iter())
            .chain([input("address", address), input("read", None), input("write", None)])
            .chain([input("writedata", data), input("byteenable", lanes)])
            .chain([output("readdata", data), output("waitrequest", None)])
            .collect(),
    }
}

impl RegisterView {
    fn new(module: &Module, interface: &Interface, register: &Register) -> Self {
        let parts: Vec<_> = register.fields.iter().map(|f| FieldView::new(register, f)).collect();
        let mut labels: Vec<_> = parts.iter().map(|part| part.access).collect();
        labels.sort_unstable();
        labels.dedup();
        let address = hex(register.address, interface.address_width);
        Self {
            name: register.name.clone(),
            module_name: module.name.clone(),
            interface_name: interface.name.clone(),
            global_address: address.clone(),
            address,
            access: labels.join("/"),
            width: register.width(),
            reset: hex(register.reset(), register.width()),
            summary: register.summary.join(" "),
            description: register.description.join(" "),
            fields: parts.iter().filter(|part| part.name.is_some()).cloned().collect(),
            parts,
            offset: register.address,
            reset_value: register.reset(),
        }
    }
}

impl FieldView {
    fn new(register: &Register, field: &Field) -> Self {
        Self {
            name: field.name.clone(),
            position: field.position(),
            access: field.label(),
            reset: hex(field.reset, field.width),
            description: field.description.join(" "),
            id: register.flat_name(field).to_lowercase(),
            msb: field.msb(),
            lsb: field.lsb,
            width: field.width,
            mask: field.mask(),
            reset_value: field.reset,
            signal: field.signal,
            in_core: field.location == Location::Core,
            read_strobe: field.read_strobe,
            write_strobe: field.write_strobe,
            member: member(register, field),
        }
    }
}
