//! Networks: several devices in one run, as scripts see them.

mod deadlock;
mod routes;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use spwsim_kernel::Node;
use spwsim_link::{Cable, FarPort, Ports};
use spwsim_model::{BuildOptions, Builder, Configuration, End, Error, Member, Model, Network};
use spwsim_script::{Command, Diagnostic, Diagnostics, Index, Value};

use crate::{Component, Context, Objection, Slot, Target, Vocabulary};

/// The devices of a network, built.
pub(crate) struct Members {
    pub network: Arc<Network>,
    pub models: Vec<Model>,
    pub targets: Vec<Arc<Target>>,
}

impl Target {
    /// Builds the model of a configuration. For a network it builds each distinct model once, and
    /// gives that of the first device; [`simulate`](crate::simulate) finds the rest in the target.
    pub fn build(
        builder: &Builder,
        configuration: &Configuration,
        options: &BuildOptions,
        vocabulary: Arc<Vocabulary>,
    ) -> Result<(Model, Arc<Self>), Error> {
        let Some(network) = &configuration.network else {
            let model = builder.model(configuration, options)?;
            let target = Self::new(configuration, model.interface(), vocabulary)?;
            return Ok((model, target));
        };
        let (mut models, mut targets) = (Vec::<Model>::new(), Vec::new());
        for member in &network.members {
            let model = match models.get(member.model_of) {
                Some(model) => model.clone(),
                None => builder
                    .model(&member.configuration, options)
                    .map_err(|error| blame(member, error))?,
            };
            check_signals(member, &model)?;
            targets.push(Self::new(&member.configuration, model.interface(), vocabulary.clone())?);
            models.push(model);
        }
        let first = models[0].clone();
        let mut target = Self::describe(configuration, first.interface(), vocabulary);
        let constants = &mut target.environment.constants;
        constants.insert("LINKS".into(), Value::integer(network.partners.len() as u64));
        for (number, name) in (1..).zip(&network.partners) {
            constants.entry(name.to_uppercase()).or_insert(Value::integer(number));
        }
        target.members = Some(Members { network: network.clone(), models, targets });
        Ok((first, Arc::new(target)))
    }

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
    pub(crate) fn partner_name(&self, number: usize) -> String {
        self.members
            .as_ref()
            .map_or(number.to_string(), |all| all.network.partners[number - 1].clone())
    }

    /// The target of one node.
    #[inline]
    pub(crate) fn of_node(&self, node: usize) -> &Self {
        self.members.as_ref().map_or(self, |members| &members.targets[node])
    }
}

impl Members {
    /// Finds the device that a command is for, and gives the command as that device alone would
    /// take it. An index names a partner, a device or a `device.bus`; without one, the first is meant.
    pub fn delegate(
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

    /// The file for one node's waves: `run.fst` becomes `run.NAME.fst`.
    pub fn waves_of(&self, node: usize, path: &Path) -> PathBuf {
        let extension = path.extension().unwrap_or_default().display();
        path.with_extension(format!("{}.{extension}", self.network.members[node].name))
    }

    /// Plugs the cables into the nodes' links.
    pub fn wire(&self, nodes: &mut [(Node, Ports)]) {
        nodes.iter_mut().for_each(|(_, ports)| ports.unplug_all());
        for cable in &self.network.cables {
            let ports = cable.ends.map(|end| match end {
                End::Port { member, link } => Some(FarPort { node: member, link }),
                End::Partner(_) => None,
            });
            for (near, far) in [(ports[0], ports[1]), (ports[1], ports[0])] {
                if let Some(near) = near {
                    nodes[near.node].1.plug(near.link, Cable::new(cable.delay, far));
                }
            }
        }
    }
}

impl Context {
    /// Gives this node what the network file says, over what its own set-up script did.
    pub(crate) fn apply_network_file(&self) {
        let Some(members) = &self.bench.target.members else { return };
        let member = &members.network.members[self.slot.node];
        for (name, period) in &member.clocks {
            self.clocks().find(name).inspect(|&clock| self.run_clock(clock, *period));
        }
        // Two ends that only auto-start would wait for each other for ever.
        if self.link().siblings().reach_a_device() {
            self.pins().set_if_mapped("LINK_START", 1);
        }
        for (name, (value, _)) in &member.signals {
            match self.pins().poke(name) {
                Some(poke) => {
                    self.set(&poke.value, *value);
                    poke.enable.inspect(|enable| self.set(enable, 1));
                }
                None => self.pins().set_if_mapped(name, *value),
            }
        }
    }
}

/// The link at `end`. A partner lives in the link that its cable leads to.
pub(crate) fn slot_of(network: &Network, end: End) -> Slot {
    match end {
        End::Port { member, link } => Slot { node: member, instance: link },
        End::Partner(_) => {
            slot_of(network, network.far_end(end).expect("every partner has a cable"))
        }
    }
}

/// Points at the node whose model cannot be built, since its own clocks or parameters may be why.
fn blame(member: &Member, error: Error) -> Error {
    let Error::Input(mut errors) = error else { return error };
    errors.push(member.written.error(format!("the model of `{}` cannot be built", member.name)));
    errors.into()
}

fn check_signals(member: &Member, model: &Model) -> Result<(), Diagnostics> {
    let too_wide =
        |(name, (value, node)): (&String, &(u64, spwsim_model::yaml::Node))| -> Option<Diagnostic> {
            let width = model.interface().port(name).or(model.interface().signal(name))?.width;
            let fits = value.checked_shr(width).unwrap_or(0) == 0;
            (!fits).then(|| {
                node.error(format!("{value} does not fit in {name}, which has {width} bits"))
            })
        };
    let mut errors = Diagnostics::default();
    errors.extend(member.signals.iter().filter_map(too_wide));
    errors.into_result(())
}
