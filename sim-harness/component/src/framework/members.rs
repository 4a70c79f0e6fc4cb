//! Networks: several devices in one run, as scripts see them.

use std::sync::Arc;

use spwsim_model::{End, Model, Network};
use spwsim_script::{Command, Index};

use super::{Component, Slot, Target};
use crate::failure::Objection;

/// The devices of a network, built.
#[derive(Clone)]
pub struct Members {
    pub network: Arc<Network>,
    pub models: Vec<Model>,
    pub targets: Vec<Arc<Target>>,
}

impl Target {
    /// The number and the link of each partner: a device's ports, or a network's partners from 1.
    pub fn partners(&self) -> Vec<(u32, Slot)> {
        match &self.members {
            None => self.configuration().links.iter().copied().zip((0..).map(Slot::at)).collect(),
            Some(Members { network, .. }) => {
                let slot = |partner| slot_of(network, End::Partner(partner));
                (1..).zip((0..network.partners.len()).map(slot)).collect()
            }
        }
    }

    /// What reports call the partner with this number.
    #[doc(hidden)]
    pub fn partner_name(&self, number: usize) -> String {
        self.members
            .as_ref()
            .map_or(number.to_string(), |all| all.network.partners[number - 1].clone())
    }

    /// The target of one node.
    #[inline]
    #[doc(hidden)]
    pub fn of_node(&self, node: usize) -> &Self {
        self.members.as_ref().map_or(self, |members| &members.targets[node])
    }
}

impl Members {
    /// Finds the device that a command is for, and gives the command as that device alone would
    /// take it. An index names a partner, a device or a `device.bus`; without one, the first is meant.
    pub(crate) fn delegate(
        &self,
        command: &Command,
        component: &Component,
    ) -> Result<(usize, Command), Objection> {
        let network = &self.network;
        let mut local = command.clone();
        local.index = Index::First;
        let unknown = |kind: &str, names: Vec<&str>| {
            let error = command.error("", format!("the network has no {kind} {}", command.index));
            error.with_help(format!("its {kind}s are: {}", names.join(", ")))
        };
        if !component.on_link {
            let member = match &command.index {
                Index::First => Some(0),
                Index::Name(name) => match name.split_once('.').filter(|_| component.bus.is_some())
                {
                    Some((device, bus)) => {
                        local.index =
                            bus.parse().map_or_else(|_| Index::Name(bus.into()), Index::Number);
                        network.member(device)
                    }
                    None => network.member(name),
                },
                Index::Number(_) => None,
            };
            let names = || network.members.iter().map(|member| member.name.as_str()).collect();
            return Ok((member.ok_or_else(|| unknown("device", names()))?, local));
        }
        let partner = match &command.index {
            Index::First => Some(0),
            Index::Number(number) => (*number as usize).checked_sub(1),
            Index::Name(name) => {
                network.partners.iter().position(|known| known.eq_ignore_ascii_case(name))
            }
        };
        let names = || network.partners.iter().map(String::as_str).collect();
        let partner = partner.filter(|&partner| partner < network.partners.len());
        let slot =
            slot_of(network, End::Partner(partner.ok_or_else(|| unknown("partner", names()))?));
        local.index = Index::Number(network.members[slot.node].configuration.links[slot.instance]);
        Ok((slot.node, local))
    }
}

/// The link at `end`. A partner lives in the link that its cable leads to.
pub fn slot_of(network: &Network, end: End) -> Slot {
    match end {
        End::Port { member, link } => Slot { node: member, instance: link },
        End::Partner(_) => {
            slot_of(network, network.far_end(end).expect("every partner has a cable"))
        }
    }
}
