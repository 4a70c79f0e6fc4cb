//! A configured device, as scripts see it.

use std::sync::Arc;

use spwsim_kernel::journal::Excuse;
use spwsim_model::{Configuration, Interface, Port};
use spwsim_results::Bin;
use spwsim_script::{
    Command, ComponentSyntax, Diagnostic, Environment, Index, Program, Quantity, Value,
};

use super::{Binding, ComponentSet, Members, Slot};
use crate::failure::Objection;

/// One configuration of a device, with what is known about it before simulation.
#[derive(Clone)]
pub struct Target {
    pub(crate) configuration: Configuration,
    pub(crate) interface: Interface,
    #[doc(hidden)]
    pub vocabulary: Arc<ComponentSet>,
    #[doc(hidden)]
    pub environment: Environment,
    #[doc(hidden)]
    pub setup: Option<Arc<Program>>,
    /// The set-up scripts that run once the reset is over.
    #[doc(hidden)]
    pub late_setups: Vec<Arc<Program>>,
    #[doc(hidden)]
    pub link_setup: Option<Arc<Program>>,
    /// The period of each clock that runs from power-on.
    #[doc(hidden)]
    pub first_clocks: Vec<(String, Quantity)>,
    /// The position of the link that a command without an index is for.
    pub(crate) default_link: usize,
    pub(crate) buses: Vec<Binding>,
    /// The devices, if this is a network.
    #[doc(hidden)]
    pub members: Option<Members>,
}

impl Target {
    /// The configuration.
    pub fn configuration(&self) -> &Configuration {
        &self.configuration
    }

    /// The signals that the device file maps, and the core's own ports.
    pub fn interface(&self) -> &Interface {
        &self.interface
    }

    /// The values that scripts can name.
    pub fn constants(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.environment.constants.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// A harness signal that `command` cannot do without.
    pub fn require(&self, command: &Command, signal: &str) -> Result<&Port, Objection> {
        self.interface.signal(signal).ok_or_else(|| {
            let error = command.error("", format!("the device file does not map {signal}"));
            let help = format!("map it, or put this line under `IF HAS({signal})`");
            Objection::Unsupported(error.with_help(help))
        })
    }

    /// The link that a command's index names by its port number.
    pub fn link(&self, command: &Command) -> Result<Slot, Objection> {
        let ports = &self.configuration.links;
        let position = match command.index {
            Index::First if ports.is_empty() => {
                return Err(Objection::Unsupported(command.error("", "the device has no link")));
            }
            Index::First => Some(self.default_link),
            Index::Number(port) => ports.iter().position(|&known| known == port),
            Index::Name(_) => None,
        };
        position.map(Slot::at).ok_or_else(|| {
            let message = format!("the device has no port {}", command.index);
            let error: Diagnostic = command.error("", message);
            error
                .with_help(format!("its ports are {ports:?}; for a named value write `[$name]`"))
                .into()
        })
    }

    /// The bins of functional coverage, with the counts that a run has left. Only a codec has any.
    pub fn bins(&self, counts: &[u64]) -> Vec<Bin> {
        (self.vocabulary.hooks.bins)(self, counts)
    }

    /// Why a case is skipped at a command that the device cannot take.
    #[doc(hidden)]
    pub fn excuse_for(&self, command: &Command, objection: &Diagnostic) -> Excuse {
        let declared = self.vocabulary.look_up(command).1.signals.iter().copied();
        let is_unmapped = |name: &&str| self.environment.signals.get(*name) == Some(&false);
        let needs = declared.chain([command.text("signal")]).filter(is_unmapped);
        Excuse::unmapped(&objection.message, needs.map(Into::into).collect())
    }

    /// How many instances the components of all its buses have.
    #[doc(hidden)]
    pub fn bus_channel_count(&self) -> usize {
        let channels = self.vocabulary.components.iter().filter_map(|component| component.bus);
        let instances = channels.flat_map(|(kind, roles)| {
            let has_roles = move |bus: &Binding| roles.iter().all(|role| bus.width(role).is_some());
            self.buses_of(kind).filter(move |(_, bus)| has_roles(bus))
        });
        instances.count()
    }

    /// The name of each bus, with each component that can be given commands for it.
    #[doc(hidden)]
    pub fn bus_components(&self) -> Vec<(&str, &ComponentSyntax)> {
        let mut all = Vec::new();
        for bus in self.buses.iter().filter(|bus| !bus.passive) {
            for (component, syntax) in
                self.vocabulary.components.iter().zip(self.vocabulary.syntax())
            {
                let Some((kind, roles)) = component.bus else { continue };
                if kind.name == bus.kind.name && roles.iter().all(|role| bus.width(role).is_some())
                {
                    all.push((bus.name(), syntax));
                }
            }
        }
        all
    }

    /// The most credit that the receive buffer allows.
    #[doc(hidden)]
    pub fn full_credit(&self) -> u64 {
        self.configuration.limits.receive_buffer.map_or(56, |size| size.min(56).into())
    }
}
