//! A configured device, as scripts see it.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use spwsim_device::CLOCKS;
use spwsim_model::{Configuration, Interface, Port};
use spwsim_protocol::pattern;
use spwsim_script::{
    Command, Diagnostic, Diagnostics, Environment, Index, Lack, Program, Quantity, Value,
};

use crate::bus::binding::bind_all;
use crate::network::Members;
use crate::verification::routing;
use crate::{Binding, Objection, Slot, Vocabulary};

static BUILT_IN: LazyLock<Arc<Vocabulary>> = LazyLock::new(|| Arc::new(Vocabulary::with([])));

impl Vocabulary {
    /// The built-in components.
    pub fn built_in() -> Arc<Self> {
        BUILT_IN.clone()
    }

    /// Reads scripts that run as one, in order. [`Target::check`] reports any errors in them.
    pub fn load(&self, paths: &[PathBuf]) -> Arc<Program> {
        Arc::new(Program::load(paths, self.syntax()))
    }
}

/// One configuration of a device, with what is known about it before simulation.
pub struct Target {
    configuration: Configuration,
    interface: Interface,
    pub(crate) vocabulary: Arc<Vocabulary>,
    pub(crate) environment: Environment,
    pub(crate) setup: Option<Arc<Program>>,
    pub(crate) buses: Vec<Binding>,
    /// The devices, if this is a network.
    pub(crate) members: Option<Members>,
}

impl Target {
    /// Reads the configuration's set-up script, and works out the values that scripts can name.
    pub fn new(
        configuration: &Configuration,
        interface: &Interface,
        vocabulary: Arc<Vocabulary>,
    ) -> Result<Arc<Self>, Diagnostics> {
        let mut target = Self::describe(configuration, interface, vocabulary);
        target.buses = bind_all(configuration, interface, &target.vocabulary)?;
        for (clock, period) in target.rehearse_setup()? {
            target.environment.constants.insert(format!("{clock}_PERIOD"), period.into());
        }
        Ok(Arc::new(target))
    }

    pub(crate) fn describe(
        configuration: &Configuration,
        interface: &Interface,
        vocabulary: Arc<Vocabulary>,
    ) -> Self {
        Self {
            configuration: configuration.clone(),
            interface: interface.clone(),
            environment: environment(configuration, interface),
            setup: configuration.setup.clone().map(|path| vocabulary.load(&[path])),
            vocabulary,
            buses: Vec::new(),
            members: None,
        }
    }

    /// Checks the set-up script, and gives the period of each clock that runs after it.
    fn rehearse_setup(&self) -> Result<Vec<(String, Quantity)>, Diagnostics> {
        let clocks = self.configuration.clocks.iter();
        let mut periods: Vec<_> = clocks.map(|(name, period)| (name.clone(), *period)).collect();
        let Some(setup) = &self.setup else { return Ok(periods) };
        let mut errors = setup.errors().clone();
        let mut found = Diagnostics::default();
        setup.rehearse(&setup.units()[0], &self.environment, &mut found, |command, _| {
            let (component, verb) = self.vocabulary.look_up(command);
            let name = verb.syntax.names[0];
            if let Err(Objection::Invalid(error) | Objection::Unsupported(error)) =
                self.vocabulary.admit(command, self)
            {
                errors.push(setup.quote(error));
            } else if verb.syntax.starts_case || component.on_link {
                let message = "a set-up script runs before time zero, and only sets the device up";
                errors.push(setup.quote(command.error("", message)));
            } else if CLOCKS.contains(&name) {
                periods.retain(|(clock, _)| clock != name);
                if command.optional_integer("state") != Some(0) {
                    periods.push((name.into(), command.quantity("period")));
                }
            }
        });
        errors.extend(found);
        errors.into_result(periods)
    }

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
            Index::First => Some(0),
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

    /// The most credit that the receive buffer allows.
    pub(crate) fn full_credit(&self) -> u64 {
        self.configuration.limits.receive_buffer.map_or(56, |size| size.min(56).into())
    }
}

fn environment(configuration: &Configuration, interface: &Interface) -> Environment {
    let mut environment = Environment::default();
    let Configuration { number, parameters, values, limits, links, .. } = configuration;
    let facts = [
        ("CONFIG", Some(Value::integer(*number))),
        ("SHIPPED_RTL", Some(configuration.shipped_rtl.into())),
        ("LINKS", Some(Value::integer(links.len() as u64))),
        ("MAX_RECEIVE_RATE", limits.max_receive_rate.map(Value::from)),
        ("RECEIVE_BUFFER", limits.receive_buffer.map(Value::integer)),
    ];
    let given =
        parameters.iter().chain(values).map(|(name, value)| (name.as_str(), Some(value.clone())));
    let known = given.chain(facts).filter_map(|(name, value)| Some((name.to_uppercase(), value?)));
    environment.constants.extend(known);
    environment.lacks.insert("SHIPPED_RTL".into(), Lack::OtherDevice);
    environment.signals.extend(spwsim_model::harness_signals().map(|name| (name.into(), false)));
    environment
        .signals
        .extend(interface.signals().iter().map(|one| (one.name.to_uppercase(), true)));
    environment.functions.insert("PATTERN", pattern_byte);
    environment.functions.insert("LENGTH", routing::length);
    environment.functions.insert("ITEM", routing::item);
    environment
}

/// `PATTERN(first, n)`: the byte that comes `n` after `first`.
fn pattern_byte(arguments: &[Value]) -> Result<Value, String> {
    let whole = |value: &Value| u64::try_from(value.as_integer()?).ok();
    let byte = match arguments {
        [first, steps] => whole(first)
            .zip(whole(steps))
            .and_then(|(first, steps)| pattern(first.try_into().ok()?).nth((steps % 256) as usize)),
        _ => None,
    };
    byte.map(Value::integer).ok_or_else(|| "PATTERN takes a byte and a count".into())
}
