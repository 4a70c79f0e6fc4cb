//! The options that say where a command goes and how its reply comes back.

use spwsim_component::Target;
use spwsim_model::Kind as DeviceKind;
use spwsim_protocol::rmap::{self, DEFAULT_LOGICAL_ADDRESS, Expectation};
use spwsim_script::{Command, Diagnostic, Kind, Parameter};

pub(super) const OPTIONS: &[Parameter] = &[
    Parameter::option("TARGET", Kind::Hex(8)),
    Parameter::option("KEY", Kind::Hex(8)),
    Parameter::option("INITIATOR", Kind::Hex(8)),
    Parameter::option("PATH", Kind::Hex(8)).repeated(),
    Parameter::option("REPLY_PATH", Kind::Hex(8)).repeated(),
    Parameter::option("HOPS", Kind::Count(12)),
];

#[derive(Clone)]
pub(super) struct Addressing {
    pub target: u8,
    pub key: u8,
    pub initiator: u8,
    pub path: Vec<u8>,
    pub reply_path: Vec<u8>,
    /// How many bytes of the reply path routers use up.
    hops: Option<usize>,
}

impl Default for Addressing {
    fn default() -> Self {
        Self {
            target: DEFAULT_LOGICAL_ADDRESS,
            key: 0,
            initiator: DEFAULT_LOGICAL_ADDRESS,
            path: Vec::new(),
            reply_path: Vec::new(),
            hops: None,
        }
    }
}

/// A list of bytes; empty if it was left out.
pub(super) fn bytes(command: &Command, name: &str) -> Vec<u8> {
    command.integers(name).iter().map(|&byte| byte as u8).collect()
}

impl Addressing {
    /// This, with whatever `command` says instead.
    pub fn overridden_by(&self, command: &Command) -> Result<Self, Diagnostic> {
        let byte =
            |name, default| command.optional_integer(name).map_or(default, |byte| byte as u8);
        let list = |name, default: &Vec<u8>| match command.has(name) {
            true => bytes(command, name),
            false => default.clone(),
        };
        let addressing = Self {
            target: byte("TARGET", self.target),
            key: byte("KEY", self.key),
            initiator: byte("INITIATOR", self.initiator),
            path: list("PATH", &self.path),
            reply_path: list("REPLY_PATH", &self.reply_path),
            hops: command.optional_integer("HOPS").map(|hops| hops as usize).or(self.hops),
        };
        let tried = rmap::Command::read(0, 0).set_reply_path(&addressing.reply_path);
        tried.map_err(|why| command.error("REPLY_PATH", why.to_string()))?;
        Ok(addressing)
    }

    pub fn apply(&self, command: &mut rmap::Command) {
        command.target_logical_address = self.target;
        command.key = self.key;
        command.initiator_logical_address = self.initiator;
        command.set_reply_path(&self.reply_path).expect("the path was tried when it was read");
    }

    /// Whether the partner is wired straight to the target, so that any reply path comes back.
    pub fn is_direct(&self, device: &Target) -> bool {
        self.hops.map_or(device.configuration().kind == DeviceKind::RmapTarget, |hops| hops == 0)
    }

    /// Takes from the expected path what routers use up on the way back.
    pub fn route(&self, expectation: &mut Expectation, device: &Target) {
        if !self.is_direct(device) {
            expectation.path.drain(..self.hops.unwrap_or(usize::MAX).min(expectation.path.len()));
        }
    }
}
