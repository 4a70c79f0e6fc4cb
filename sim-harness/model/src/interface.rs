//! The signals and ports of a model.

use serde::{Deserialize, Serialize};
use spwsim_device::Port;

/// Which of the wrapper's ports reach one port of the core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Access {
    pub peek: u32,
    pub poke: Option<u32>,
    pub enable: Option<u32>,
}

/// What a device file connects, in one configuration.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interface {
    /// These are also the first ports of the wrapper, in order.
    pub(crate) signals: Vec<Port>,
    pub(crate) ports: Vec<Port>,
    /// One for each of `ports`.
    pub(crate) access: Vec<Access>,
    /// Those of `signals` that are clocks.
    #[serde(default)]
    pub(crate) clocks: Vec<String>,
}

impl Interface {
    /// A harness signal that the device file maps.
    pub fn signal(&self, name: &str) -> Option<&Port> {
        position(&self.signals, name).map(|index| &self.signals[index])
    }

    /// A top-level port of the core.
    pub fn port(&self, name: &str) -> Option<&Port> {
        position(&self.ports, name).map(|index| &self.ports[index])
    }

    /// The harness inputs that some expression uses, and the outputs that the file defines.
    pub fn signals(&self) -> &[Port] {
        &self.signals
    }

    /// The core's top-level ports.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }
}

/// Finds a name in its exact case, or failing that in any case.
pub(crate) fn position(ports: &[Port], name: &str) -> Option<usize> {
    let exact = ports.iter().position(|port| port.name == name);
    exact.or_else(|| ports.iter().position(|port| port.name.eq_ignore_ascii_case(name)))
}
