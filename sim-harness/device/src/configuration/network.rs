//! A network: devices and partners, and the cables between them.

use indexmap::IndexMap;
use spwsim_text::Quantity;
use spwsim_text::yaml::Node;

use super::Configuration;

/// A checked network file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Network {
    /// The nodes that have a model, in the order written.
    pub members: Vec<Member>,
    /// The partners' names, in the order written.
    pub partners: Vec<String>,
    /// The cables. Each port has at most one, and each partner exactly one.
    pub cables: Vec<Cable>,
}

/// A device in a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Member {
    /// Its name, as written.
    pub name: String,
    /// Its entry in the file.
    pub written: Node,
    /// Its configuration, with its own parameters.
    pub configuration: Configuration,
    /// The first member that has the same model.
    pub model_of: usize,
    /// The periods that replace those of the configuration and its set-up script.
    pub clocks: IndexMap<String, Quantity>,
    /// The harness inputs and the inputs of its core that it starts with, and where each value is written.
    pub signals: IndexMap<String, (u64, Node)>,
}

/// Where a cable is plugged in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    /// A port of a device.
    Port {
        /// The position in [`Network::members`].
        member: usize,
        /// The position in that member's [`Configuration::links`].
        link: usize,
    },
    /// A position in [`Network::partners`].
    Partner(usize),
}

/// A cable, of which the first end is always a port.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Cable {
    /// Where it is plugged in.
    pub ends: [End; 2],
    /// Each way, in picoseconds.
    pub delay: u64,
}

impl Network {
    /// The end that `NAME` or `NAME.PORT` stands for, in any letter case.
    pub fn end(&self, text: &str) -> Result<End, String> {
        let (name, port) =
            text.split_once('.').map_or((text, None), |(name, port)| (name, Some(port)));
        if let Some(partner) =
            self.partners.iter().position(|known| known.eq_ignore_ascii_case(name))
        {
            return match port {
                None => Ok(End::Partner(partner)),
                Some(_) => Err(format!("a partner has no port numbers; write `{name}`")),
            };
        }
        let Some(member) = self.member(name) else {
            let names = self.members.iter().map(|one| &one.name).chain(&self.partners);
            let guess = spwsim_text::nearest(name, names.map(String::as_str)).unwrap_or_default();
            return Err(format!("there is no node named `{name:.60}`; did you mean `{guess}`?"));
        };
        let ports = self.members[member].configuration.links.as_slice();
        let link = match port {
            None => (ports.len() == 1).then_some(0),
            Some(port) => ports.iter().position(|&known| port.parse() == Ok(known)),
        };
        link.map(|link| End::Port { member, link }).ok_or_else(|| match ports {
            [] => format!("`{name}` has no SpaceWire port"),
            [only] => format!("`{text:.60}` is not a port; the only one is `{name}.{only}`"),
            [first, .., last] => {
                format!("`{text:.60}` is not a port; write `{name}.{first}` to `{name}.{last}`")
            }
        })
    }

    /// The position of the member with this name, in any letter case.
    pub fn member(&self, name: &str) -> Option<usize> {
        self.members.iter().position(|member| member.name.eq_ignore_ascii_case(name))
    }

    /// The other end of the cable at `end`, if there is one.
    pub fn far_end(&self, end: End) -> Option<End> {
        self.cables.iter().find_map(|cable| {
            cable.ends.iter().position(|&other| other == end).map(|near| cable.ends[1 - near])
        })
    }

    /// How the file writes `end`.
    pub fn name(&self, end: End) -> String {
        match end {
            End::Partner(partner) => self.partners[partner].clone(),
            End::Port { member, link } => match &self.members[member] {
                Member { name, configuration, .. } if configuration.links.len() > 1 => {
                    format!("{name}.{}", configuration.links[link])
                }
                member => member.name.clone(),
            },
        }
    }
}
