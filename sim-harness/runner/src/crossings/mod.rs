//! Lists a device's clock-domain crossings, and judges each.

mod waivers;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use spwsim_crossings::{Answer, Crossing, Findings, judge};
use spwsim_device::is_vhdl;
use spwsim_model::{Builder, Configuration, tool_versions};
use spwsim_report::{CrossingResults, Verdict, refresh_page, refusals};
use spwsim_script::Source;

use crate::catalogue::{self, DeviceChoice};
use crate::console;
use crate::coverage::one_core;
use crate::error::Error;
use crate::outcome::Outcome;
use crate::parallel::try_map;
use crate::paths::{create_out, short_name};
use crate::plan::Sources;
use crate::roles::Roles;
use crate::settings::Scheduling;
use waivers::Waivers;

/// A search for a device's clock-domain crossings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CrossingCheck {
    /// The device.
    pub device: DeviceChoice,
    /// Only this configuration, in place of all.
    pub configuration: Option<u32>,
    /// The seconds of processor time for each proof.
    pub proof_time: u32,
    /// The folder for `crossings.json` and the report.
    pub out: PathBuf,
    /// How many configurations are examined at a time.
    pub scheduling: Scheduling,
}

impl Default for CrossingCheck {
    fn default() -> Self {
        Self {
            device: DeviceChoice::default(),
            configuration: None,
            proof_time: 5,
            out: "spwsim-out".into(),
            scheduling: Scheduling::default(),
        }
    }
}

impl CrossingCheck {
    /// Runs it, and writes its report. It fails if a crossing is unsafe.
    pub fn execute(&self) -> Result<Outcome, Error> {
        create_out(&self.out)?;
        if CrossingResults::remove(&self.out) {
            refresh_page(&self.out)?;
        }
        let (device, builder) = (self.device.load()?, Builder::new()?);
        one_core(&device, "crossings")?;
        let chosen = match self.configuration {
            Some(_) => vec![catalogue::configuration(&device, self.configuration)?],
            None => device.configurations.iter().collect(),
        };
        let mut waivers = Waivers::read(&chosen)?;
        let described = chosen
            .iter()
            .flat_map(|it| it.described_in().chain(it.sources.iter().chain(&it.patches).cloned()));
        let sources =
            Sources::of_files(described.chain(self.device.matrix.clone()).chain(waivers.files()));
        // Verilator's messages about the sources and the mapping are the ones that users know.
        let interface = builder.interface(chosen[0])?;
        Roles::of(chosen[0])?
            .check(&Vec::from_iter(interface.ports().iter().map(|port| port.name.as_str())))?;

        let progress = console::progress("Examining", chosen.len());
        let found = try_map(&chosen, self.scheduling.jobs(), |(), configuration| {
            self.examine(&builder, configuration).inspect(|_| progress.inc(1))
        });
        progress.finish_and_clear();
        let (mut results, mut included) = (CrossingResults::new(&device.name), BTreeSet::new());
        for (configuration, (mut findings, files)) in chosen.iter().zip(found?) {
            findings.crossings.iter_mut().for_each(|it| waivers.apply(configuration.number, it));
            results.add(configuration.number, findings);
            included.extend(files);
        }
        results.warnings = waivers.unused(chosen.len() < device.configurations.len());
        results.sources = sources.confirm(included)?;
        let versions = tool_versions();
        results.tools.insert("spwsim".into(), env!("CARGO_PKG_VERSION").into());
        results.tools.insert("yosys".into(), versions.yosys?);
        if chosen.iter().any(|configuration| configuration.has_vhdl()) {
            results.tools.insert("ghdl".into(), versions.ghdl?);
        }
        results.write(&self.out)?;
        refresh_page(&self.out)?;
        refusals(&self.out).iter().for_each(console::note);
        let verdict = if results.is_clean() { Verdict::Passed } else { Verdict::Failed };
        Ok(Outcome { verdict, text: results.to_string() })
    }

    /// A configuration's crossings, and the files that its sources include.
    fn examine(
        &self,
        builder: &Builder,
        configuration: &Configuration,
    ) -> Result<(Findings, BTreeSet<PathBuf>), Error> {
        let (circuit, netlist) = Roles::of(configuration)?.circuit(builder)?;
        if !circuit.has_outputs() {
            let error = configuration
                .error("top", "this core has no output, so synthesis leaves nothing of it");
            return Err(error.with_help("give it ports for its results").into());
        }
        let failure = RefCell::new(None);
        let mut findings =
            judge(&circuit, &|machine| match builder.is_never_high(machine, self.proof_time) {
                Ok(Some(true)) => Answer::Never,
                Ok(Some(false)) => Answer::Sometimes,
                undecided => {
                    failure.replace_with(|earlier| earlier.take().or(undecided.err()));
                    Answer::Undecided
                }
            });
        if let Some(error) = failure.into_inner() {
            return Err(error.into());
        }
        for crossing in &mut findings.crossings {
            let path = netlist.source(&crossing.file);
            crossing.file = short_name(&path);
            name_entity(crossing, &path);
        }
        Ok((findings, netlist.files_read))
    }
}

/// The conversion of VHDL numbers its modules, so the entity is that of the architecture above the line.
fn name_entity(crossing: &mut Crossing, path: &Path) {
    let Some(source) =
        Some(path).filter(|path| is_vhdl(path)).and_then(|path| Source::read(path).ok())
    else {
        return;
    };
    let tokens = spwsim_device::hdl::lexer::tokens(source.text());
    let heads = tokens.windows(4).filter(|words| words[0].is("architecture") && words[2].is("of"));
    let above = heads.take_while(|words| source.place_at(words[0].offset).line <= crossing.line);
    above.last().inspect(|words| crossing.module = words[3].text.to_string());
}
