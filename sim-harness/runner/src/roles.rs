//! What a device file says of each port's clock, and the core as a circuit with those ports.

use std::collections::HashMap;

use spwsim_crossings::{Circuit, ELABORATE, Role};
use spwsim_device::{CLOCKS, Expression};
use spwsim_model::yaml::Node;
use spwsim_model::{Builder, Configuration, Kind, Synthesised};
use spwsim_script::{Diagnostic, Diagnostics};

use crate::error::Error;

const TRANSMIT_SIDE: [&str; 3] = ["TX_WRITE", "TX_DATA", "TX_FULL"];
const RECEIVE_SIDE: [&str; 3] = ["RX_READ", "RX_DATA", "RX_EMPTY"];

/// The fields of a configuration's `crossings` key.
pub(crate) fn crossings_key<'a>(
    of: &'a Configuration,
    field: &str,
) -> Result<Option<&'a Node>, Diagnostics> {
    let mut errors = Diagnostics::default();
    let fields = of.crossings.as_ref().map(|node| node.fields(&["ports", "waivers"], &mut errors));
    errors.into_result(fields.and_then(|fields| fields.get(field).copied()))
}

pub(crate) struct Roles<'a> {
    configuration: &'a Configuration,
    /// What `crossings.ports` says, by the port's name in lower case.
    stated: HashMap<String, (Role, &'a Node)>,
}

impl<'a> Roles<'a> {
    pub fn of(configuration: &'a Configuration) -> Result<Self, Error> {
        let mut roles = Self { configuration, stated: HashMap::new() };
        let ports = crossings_key(configuration, "ports")?;
        for (port, clock) in ports.map_or(Ok(&[][..]), Node::entries)? {
            let clocks = roles.clocks().map(|name| (name, Role::On(name.into())));
            let choices: Vec<_> = clocks.chain([("async", Role::Asynchronous)]).collect();
            let role = clock.choice(&choices)?;
            roles.stated.insert(port.text()?.to_lowercase(), (role, port));
        }
        Ok(roles)
    }

    /// Refuses a name under `crossings.ports` that is none of `ports`.
    pub fn check(&self, ports: &[&str]) -> Result<(), Diagnostic> {
        let is_port = |name: &str| ports.iter().any(|port| port.eq_ignore_ascii_case(name));
        let Some((name, (_, node))) = self.stated.iter().find(|(name, _)| !is_port(name)) else {
            return Ok(());
        };
        Err(node
            .error("the core has no port of this name")
            .with_nearest(name, ports.iter().copied()))
    }

    /// The core, as Yosys elaborates it.
    pub fn circuit(&self, builder: &Builder) -> Result<(Circuit, Synthesised), Error> {
        let netlist = builder.synthesise(self.configuration, ELABORATE)?;
        let role = |port: &str, bit, width| self.role(port, bit, width);
        let circuit =
            Circuit::read(&netlist.text, &netlist.vhdl_names, &role).map_err(|cause| {
                Error::new(
                    format_args!("Yosys wrote a netlist that cannot be read: {cause}"),
                    "try another version of Yosys",
                )
            })?;
        Ok((circuit, netlist))
    }

    fn clocks(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let own = self.configuration.clocks.keys().map(String::as_str);
        CLOCKS.into_iter().chain(own.filter(|name| !CLOCKS.contains(name)))
    }

    fn role(&self, port: &str, bit: usize, width: usize) -> Role {
        if let Some((role, _)) = self.stated.get(&port.to_lowercase()) {
            return role.clone();
        }
        let mapping = &self.configuration.mapping;
        if let Some((_, driver)) =
            mapping.inputs.iter().find(|(name, _)| name.eq_ignore_ascii_case(port))
        {
            return self.driven_by(driver, bit, width);
        }
        let shows = |(_, it): &(&String, &Expression)| {
            it.names().any(|name| name.eq_ignore_ascii_case(port))
        };
        let mut signals = mapping.outputs.iter().filter(shows);
        signals.find_map(|(signal, _)| self.host_side(signal)).unwrap_or(Role::Unstated)
    }

    fn driven_by(&self, driver: &Expression, bit: usize, width: usize) -> Role {
        let names: Vec<_> = driver.names().map(str::to_uppercase).collect();
        let has = |signal: &str| names.iter().any(|name| name == signal);
        let text = driver.text();
        match self.clocks().filter(|clock| has(clock)).collect::<Vec<_>>()[..] {
            [clock] => Role::Clock(clock.into()),
            // The bits of a vector of several clocks are each a clock of their own.
            [_, _, ..] => Role::Unstated,
            _ if has("RST_N") => Role::Reset { active_high: text.contains(['~', '!']) },
            _ if has("DIN") || has("SIN") => Role::Line(match text.split_once('[') {
                _ if width > 1 => format!(
                    "[{}]",
                    self.configuration.links.get(bit).map_or(bit, |&it| it as usize)
                ),
                Some((_, rest)) => {
                    format!("[{}]", rest.split(']').next().unwrap_or_default().trim())
                }
                None => String::new(),
            }),
            _ => names.iter().find_map(|name| self.host_side(name)).unwrap_or(Role::Unstated),
        }
    }

    /// A codec's FIFO signals are on the clocks that `host` gives, if the core has those.
    fn host_side(&self, signal: &str) -> Option<Role> {
        let Configuration { host, kind, mapping, .. } = self.configuration;
        let sides = [(TRANSMIT_SIDE, &host.transmit_clock), (RECEIVE_SIDE, &host.receive_clock)];
        let (_, clock) = sides.into_iter().find(|(signals, _)| signals.contains(&signal))?;
        let mut names = mapping.inputs.values().flat_map(Expression::names);
        let is_stated = *kind == Kind::Codec || self.configuration.written.contains_key("host");
        (is_stated && names.any(|name| name.eq_ignore_ascii_case(clock)))
            .then(|| Role::On(clock.clone()))
    }
}
