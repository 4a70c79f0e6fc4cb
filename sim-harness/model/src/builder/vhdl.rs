//! What a builder does about VHDL: it gives way to GHDL where the conversion fails, and has runs on
//! converted models replayed there.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Mutex;

use spwsim_text::Diagnostics;
use spwsim_vendor::NEEDS_DELAYS;

use super::Builder;
use crate::design::Design;
use crate::engine::Engine;
use crate::replay::{Recording, Recordings, Replay};
use crate::runtime::{Model, locked};
use crate::{BuildOptions, Configuration, Error, Simulator};

#[derive(Default)]
pub(super) struct VhdlState {
    /// Whether every design with a VHDL top goes to GHDL.
    as_written: bool,
    recordings: Option<Recordings>,
    /// By device file and configuration: the key of the design that was refused, and why.
    refusals: Mutex<HashMap<(PathBuf, u32), (String, Diagnostics)>>,
}

fn name_of(configuration: &Configuration) -> (PathBuf, u32) {
    (configuration.device_file.clone(), configuration.number)
}

impl Builder {
    /// Runs each design that is all VHDL in GHDL, and any other on the chosen simulator.
    #[doc(hidden)]
    #[must_use]
    pub fn with_vhdl_as_written(mut self) -> Self {
        self.vhdl.as_written = true;
        self
    }

    /// Whether models of converted VHDL record their runs, for [`Self::take_recordings`].
    #[doc(hidden)]
    #[must_use]
    pub fn with_recording(mut self, on: bool) -> Self {
        self.vhdl.recordings = on.then(Recordings::default);
        self
    }

    /// The runs that this thread has started on converted VHDL since the last call.
    #[doc(hidden)]
    pub fn take_recordings(&self) -> Vec<Recording> {
        self.vhdl.recordings.iter().flat_map(Recordings::take).collect()
    }

    /// Replays runs in GHDL's simulator, or finds that in the cache, and gives the gravest result.
    #[doc(hidden)]
    pub fn replay(&self, recordings: &[Recording]) -> Replay {
        let results = recordings.iter().map(|one| one.replay(&self.cache, &self.verilator));
        results.max().unwrap_or(Replay::Agrees)
    }

    /// Why a configuration's VHDL runs in GHDL, if this builder has failed to convert it.
    pub fn conversion_warning(&self, configuration: &Configuration) -> Option<String> {
        let refusals = locked(&self.vhdl.refusals);
        let mut devices = configuration.devices().into_iter();
        let (_, errors) = devices.find_map(|device| refusals.get(&name_of(device)))?;
        let error = errors.iter().next()?;
        let help =
            error.help.as_ref().map(|help| format!("\n    help: {help}")).unwrap_or_default();
        if error.message == NEEDS_DELAYS {
            let engine = if configuration.has_vhdl() { "GHDL" } else { "Icarus" };
            let place = &error.place;
            return Some(format!(
                "{place}: warning: {NEEDS_DELAYS}, so this design runs in {engine}, which is slower{help}"
            ));
        }
        Some(format!(
            "{}: warning: this VHDL cannot be converted ({}), so it runs in GHDL, which is slower{help}",
            error.place, error.message
        ))
    }

    /// Whether the models that it has given for a configuration run all of its VHDL in GHDL.
    #[doc(hidden)]
    pub fn runs_vhdl_as_written(&self, configuration: &Configuration) -> bool {
        configuration.devices().into_iter().filter(|device| device.has_vhdl()).all(|device| {
            self.simulator == Simulator::Ghdl
                || (self.vhdl.as_written && device.has_vhdl_top())
                || locked(&self.vhdl.refusals).contains_key(&name_of(device))
        })
    }

    /// Does `action` on the chosen engine, or on GHDL for VHDL that cannot be converted, or on Icarus for
    /// Verilog whose PLL needs delays.
    pub(super) fn on_engine<T>(
        &self,
        design: &Design,
        action: impl Fn(&dyn Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (name, key) = (name_of(design.configuration), design.key.finish());
        let action = |engine| action(engine).map_err(|error| design.explain(error));
        let reference = if design.vhdl.is_some() { Simulator::Ghdl } else { Simulator::Icarus };
        let refused = locked(&self.vhdl.refusals).get(&name).map(|(refused, _)| *refused == key);
        if refused == Some(true) || (self.vhdl.as_written && design.has_vhdl_top()) {
            return action(self.engine(reference));
        }
        match action(self.engine(self.simulator)) {
            Err(Error::Input(errors))
                if design.vhdl.is_none() && errors.iter().all(|it| it.message == NEEDS_DELAYS) =>
            {
                locked(&self.vhdl.refusals).insert(name, (key, errors));
                action(self.engine(reference))
            }
            Err(Error::Conversion(errors)) if !design.has_vhdl_top() => Err(explained(
                errors,
                "no simulator can run this design, since GHDL runs no Verilog and this VHDL cannot \
                 be converted",
            )),
            Err(Error::Conversion(errors)) if design.counts_coverage() => Err(explained(
                errors,
                "GHDL can run this design, but coverage needs its conversion",
            )),
            Err(Error::Conversion(errors)) => {
                locked(&self.vhdl.refusals).insert(name, (key, errors));
                action(self.engine(Simulator::Ghdl))
            }
            other => {
                locked(&self.vhdl.refusals).remove(&name);
                other
            }
        }
    }

    /// `model`, made to record its runs if that is wanted and it is of converted VHDL.
    pub(super) fn watched(
        &self,
        model: Model,
        design: &Design,
        options: &BuildOptions,
    ) -> Result<Model, Error> {
        let is_converted = design.vhdl.is_some() && model.simulator() == Simulator::Verilator;
        // GHDL cannot repeat a run whose synchronisers were late.
        let repeats = is_converted && design.configuration.late_arrival.is_empty();
        match self.vhdl.recordings.as_ref().filter(|_| repeats) {
            Some(recordings) => {
                Ok(recordings.watch(&model, design, options, self.verilator.probes(design)?))
            }
            None => Ok(model),
        }
    }
}

fn explained(errors: Diagnostics, consequence: &str) -> Error {
    let mut explained = Diagnostics::default();
    for (index, mut error) in errors.into_iter().enumerate() {
        if index == 0 {
            error.message = format!("{consequence}: {}", error.message);
        }
        explained.push(error);
    }
    Error::Conversion(explained)
}
