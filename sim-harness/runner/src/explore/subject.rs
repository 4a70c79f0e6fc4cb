//! The device that scenarios are written for, and the steps that suit it.

use std::io::{self, Write};
use std::path::PathBuf;

use spwsim_device::Edition;
use spwsim_model::{Configuration, Kind};
use spwsim_script::{Diagnostics, Quantity, Value};
use spwsim_sequencer::{Target, Vocabulary};
use tempfile::TempPath;

use super::own::{Own, OwnStep};
use super::render;
use super::scenario::{Action, CHOICES, Scenario, Step};
use crate::error::Error;

pub(crate) struct Subject<'a> {
    target: &'a Target,
    pub(super) own: Option<Own>,
    /// One that is listed twice is twice as likely.
    actions: Vec<Action>,
    /// Where scenarios lie while they run.
    scratch: PathBuf,
}

impl<'a> Subject<'a> {
    /// Also finds the errors in the device's own steps, so that they cost no simulation.
    pub fn new(target: &'a Target, time_limit: u64) -> Result<Self, Error> {
        use Action::*;
        let configuration = target.configuration();
        if configuration.links.is_empty() {
            return Err(Error::new("explore needs a device with a link", "map its four wires"));
        }
        let own = configuration.explore.as_ref().map(super::own::Own::read).transpose()?;
        let mut actions = vec![PartnerRate, Fault, Restart, Reset, Idle];
        match configuration.kind {
            Kind::Codec => {
                actions.extend([Bytes, Bytes, Bytes, Packet, Packet, Duplex, TimeCode]);
                actions.extend([DeviceRate, Clock, Levels, Collision, Collision, Collision]);
            }
            Kind::RmapTarget => actions.extend([Rmap, Rmap, Rmap, Rmap, TimeCode]),
            Kind::Router => actions.extend([Flows, Flows, Flows, Fault]),
            Kind::Custom if own.is_some() => {}
            Kind::Custom => {
                return Err(Error::new(
                    "explore does not know what a custom device should do",
                    "give its steps under `explore` in the device file; see docs/reference/explore.md",
                ));
            }
        }
        let steps = own.as_ref().map_or(0, |own| own.steps.len());
        actions.extend((0..steps).map(Own));
        let subject = Self { target, own, actions, scratch: std::env::temp_dir().canonicalize()? };
        subject.check_own(time_limit)?;
        Ok(subject)
    }

    /// Rehearses the start, and then each of the device's steps with its least and its most.
    fn check_own(&self, time_limit: u64) -> Result<(), Error> {
        let Some(own) = &self.own else { return Ok(()) };
        let check = |scenario: Scenario, blamed: &OwnStep| {
            let file = self.file(&scenario)?;
            let program =
                Vocabulary::built_in().load_for(self.target.configuration(), &[file.to_path_buf()]);
            let mut errors = Diagnostics::default();
            for error in
                self.target.check(&program, time_limit).err().iter().flat_map(|all| all.iter())
            {
                let mut error = error.clone();
                // The user has not written the scenario, only the step that it calls.
                if *error.place.path == *file {
                    let help = error.help.take();
                    error = blamed.written.error(error.message);
                    error.help = help;
                }
                errors.push(error);
            }
            Ok::<_, Error>(errors.into_result(())?)
        };
        own.start.iter().try_for_each(|start| check(Scenario(Vec::new()), start))?;
        own.steps.iter().enumerate().try_for_each(|(index, step)| {
            let with = |choice| Step { action: Action::Own(index), choices: [choice; CHOICES] };
            check(Scenario(vec![with(0), with(u16::MAX)]), step)
        })
    }

    pub(super) fn actions(&self) -> &[Action] {
        &self.actions
    }

    pub(super) fn configuration(&self) -> &'a Configuration {
        self.target.configuration()
    }

    /// The width of a harness signal, if the device file maps it.
    pub(super) fn width(&self, signal: &str) -> Option<u32> {
        self.target.interface().signal(signal).map(|port| port.width)
    }

    pub(super) fn has(&self, signal: &str) -> bool {
        self.width(signal).is_some()
    }

    pub(super) fn is_codec(&self) -> bool {
        self.configuration().kind == Kind::Codec
    }

    /// Whether the device file holds the device to this edition.
    pub(super) fn is_held_to(&self, edition: Edition) -> bool {
        self.configuration().edition == Some(edition)
    }

    /// Which of a broadcast code's top two bits are known to pass. Under Rev.1 they are its type,
    /// and only a bare codec passes every type.
    pub(super) fn time_code_flags(&self) -> u64 {
        let layer = self.value("BROADCAST_CODES").map(|layer| layer.to_string().to_lowercase());
        let passes_all = match layer {
            Some(layer) => layer == "raw",
            None => self.is_held_to(Edition::Original) || self.number("SHIPPED_RTL") == Some(1),
        };
        self.number("TIME_CODE_FLAGS").unwrap_or(if passes_all { 3 } else { 0 })
    }

    /// The period by which a sweep moves, as a script writes it.
    pub(super) fn cycle(&self) -> &'static str {
        let mut periods = ["SYSCLK_PERIOD", "TXCLK_PERIOD"].into_iter();
        periods.find(|name| self.value(name).is_some()).unwrap_or("10 ns")
    }

    fn value(&self, name: &str) -> Option<&Value> {
        self.target.constants().find_map(|(known, value)| (known == name).then_some(value))
    }

    pub(super) fn number(&self, name: &str) -> Option<u64> {
        self.value(name)?.as_integer()?.try_into().ok()
    }

    /// A rate in Mb/s.
    pub(super) fn rate(&self, name: &str) -> Option<u64> {
        self.value(name)?.as_quantity().map(Quantity::to_si).map(|rate| (rate / 1e6) as u64)
    }

    /// The script in a file that lasts as long as the result. A worker keeps the programs that it
    /// has read by their names, so the name is long enough never to recur.
    pub(super) fn file(&self, scenario: &Scenario) -> io::Result<TempPath> {
        let mut file = tempfile::Builder::new().rand_bytes(20).tempfile_in(&self.scratch)?;
        file.write_all(render::script(self, scenario, &self.scratch).as_bytes())?;
        Ok(file.into_temp_path())
    }
}
