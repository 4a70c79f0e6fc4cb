//! From a configuration and its model's interface to a [`Target`].

mod binder;
mod network;
mod registers;

use std::sync::Arc;

use binder::bind_all;
use spwsim_device::HostBus;
use spwsim_model::{Configuration, Interface};
use spwsim_protocol::pattern;
use spwsim_script::{Diagnostics, Environment, Lack, Program, Quantity, Value};

use crate::failure::Objection;
use crate::framework::{ComponentSet, Effect, Target};
use crate::words;

impl Target {
    /// Reads the configuration's set-up script, and works out the values that scripts can name.
    pub fn new(
        configuration: &Configuration,
        interface: &Interface,
        vocabulary: Arc<impl AsRef<Arc<ComponentSet>>>,
    ) -> Result<Arc<Self>, Diagnostics> {
        let mut target = Self::describe(configuration, interface, (*vocabulary).as_ref().clone());
        target.buses = bind_all(configuration, interface, &target.vocabulary)?;
        let mut periods = target.first_clocks.clone();
        if let Some(setup) = &target.setup {
            target.rehearse_setup(setup, &mut periods)?;
        }
        for (clock, period) in &periods {
            target.environment.constants.insert(format!("{clock}_PERIOD"), (*period).into());
        }
        if let Some(setup) = &target.link_setup {
            target.rehearse_setup(setup, &mut Vec::new())?;
        }
        // A bus does nothing in reset, and the reset needs the clocks that the script will start.
        if configuration.is_unit {
            target.late_setups.extend(target.setup.take());
            target.first_clocks = periods;
        }
        Ok(Arc::new(target))
    }

    fn describe(
        configuration: &Configuration,
        interface: &Interface,
        vocabulary: Arc<ComponentSet>,
    ) -> Self {
        let load = |path| Arc::new(Program::load(std::slice::from_ref(path), vocabulary.syntax()));
        Self {
            configuration: configuration.clone(),
            interface: interface.clone(),
            environment: environment(configuration, interface),
            setup: configuration.setup.as_ref().map(load),
            late_setups: Vec::new(),
            link_setup: configuration.link_setup.as_ref().map(load),
            first_clocks: configuration.clocks.clone().into_iter().collect(),
            default_link: 0,
            vocabulary,
            buses: Vec::new(),
            members: None,
        }
    }

    /// Checks a set-up script, and follows it with the `periods` of the clocks that run.
    fn rehearse_setup(
        &self,
        setup: &Program,
        periods: &mut Vec<(String, Quantity)>,
    ) -> Result<(), Diagnostics> {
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
            } else if verb.effect == Effect::RunsClock {
                periods.retain(|(clock, _)| clock != name);
                if command.optional_integer("state") != Some(0) {
                    periods.push((name.into(), command.quantity("period")));
                }
            }
        });
        errors.extend(found);
        errors.into_result(())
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
    let edition = match configuration.edition {
        None => "either",
        Some(spwsim_device::Edition::Original) => "2008",
        Some(_) => "rev1",
    };
    // A design may have had a parameter of this name first.
    environment.constants.entry("EDITION".into()).or_insert(edition.into());
    let host = &configuration.host;
    let bus = match host.bus {
        HostBus::Fifo => "fifo",
        HostBus::AxiStream => "axi4-stream",
        HostBus::Wishbone => "wishbone",
    };
    environment.constants.entry("HOST_BUS".into()).or_insert(bus.into());
    if host.bus == HostBus::AxiStream {
        let framing = ["TX_LAST", "TX_EEP", "TX_KEEP", "RX_LAST", "RX_EEP", "RX_KEEP"];
        environment.signals.extend(framing.map(|name| (name.into(), false)));
    }
    environment.lacks.insert("SHIPPED_RTL".into(), Lack::OtherDevice);
    environment.signals.extend(spwsim_model::harness_signals().map(|name| (name.into(), false)));
    environment
        .signals
        .extend(interface.signals().iter().map(|one| (one.name.to_uppercase(), true)));
    environment.functions.insert("PATTERN", pattern_byte);
    environment.functions.insert("LENGTH", words::length);
    environment.functions.insert("ITEM", words::item);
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
