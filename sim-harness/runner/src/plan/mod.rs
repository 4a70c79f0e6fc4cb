//! What a run will do, and what its verdicts will rest on.

mod late;
mod shard;
mod sources;
mod stand_ins;
mod values;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use spwsim_model::{Configuration, Device, Edition, Kind};
use spwsim_report::{Case, Requirement, Skip, Status, Subject, Suite};
use spwsim_script::Program;
use spwsim_sequencer::Vocabulary;

use crate::catalogue::{Origin, Stock, requirements};
use crate::paths::short_name;
use crate::settings::{Scheduling, Settings};
pub use shard::Shard;
pub(crate) use shard::{Split, fingerprint};
pub(crate) use sources::Sources;

/// Scripts that run as one.
pub(crate) type Scripts = Vec<PathBuf>;

/// One configuration, and the programs to run in it.
pub(crate) type Item<'a> = (&'a Configuration, Vec<Scripts>);

/// The scripts to run in each configuration of a device.
pub(crate) struct Plan<'a> {
    pub device: &'a Device,
    pub items: Vec<Item<'a>>,
    /// The configurations of which other shards run a part.
    pub splits: BTreeMap<u32, Split>,
    programs: HashMap<Scripts, (Arc<Program>, Origin)>,
    /// The same, after each file of procedures that they run with.
    with_procedures: HashMap<(PathBuf, Scripts), Arc<Program>>,
    /// Whether the stock scripts among them are whole suites in every configuration.
    is_whole: bool,
}

impl<'a> Plan<'a> {
    /// Reads the scripts. Their errors show when they are checked against a configuration.
    pub fn new(device: &'a Device, items: Vec<Item<'a>>) -> Self {
        let (stock, mut programs) = (Stock::new(), HashMap::new());
        for scripts in items.iter().flat_map(|(_, suite)| suite) {
            programs.entry(scripts.clone()).or_insert_with(|| {
                let program = Vocabulary::built_in().load(scripts);
                let origin = stock.origin(scripts, &program);
                (program, origin)
            });
        }
        let mut with_procedures = HashMap::new();
        for (configuration, suite) in &items {
            for (file, scripts) in configuration.procedures.iter().cycle().zip(suite) {
                let load = || Vocabulary::built_in().load_for(configuration, scripts);
                with_procedures.entry((file.clone(), scripts.clone())).or_insert_with(load);
            }
        }
        let is_whole = items.iter().all(|(_, suite)| {
            let shipped = suite.iter().filter_map(|scripts| match &programs[scripts].1 {
                Origin::Stock(path) => Some(path.as_path()),
                _ => None,
            });
            stock.is_whole(&shipped.collect::<BTreeSet<&Path>>())
        });
        Self { device, items, splits: BTreeMap::new(), programs, with_procedures, is_whole }
    }

    /// Each script on its own.
    pub fn apart(scripts: Vec<PathBuf>) -> Vec<Scripts> {
        scripts.into_iter().map(|script| vec![script]).collect()
    }

    pub fn program(&self, configuration: &Configuration, scripts: &Scripts) -> &Arc<Program> {
        match &configuration.procedures {
            Some(file) => &self.with_procedures[&(file.clone(), scripts.clone())],
            None => &self.programs[scripts].0,
        }
    }

    /// Whether these are scripts of a shipped suite, edited or not.
    pub fn is_shipped(&self, scripts: &Scripts) -> bool {
        self.programs[scripts].1 != Origin::Own
    }

    /// The shipped suites' cases for the shipped RTL alone do not appear for another core.
    pub fn hides(&self, scripts: &Scripts, case: &Case) -> bool {
        case.status == Status::Skipped
            && case.skip == Some(Skip::OtherDevice)
            && self.is_shipped(scripts)
    }

    /// The requirements that its report accounts for.
    pub fn requirements(&self) -> Vec<Requirement> {
        let has_link_tests = self.programs.values().any(|(_, origin)| *origin != Origin::Own);
        requirements(self.device.kind, has_link_tests)
    }

    fn programs(&self) -> impl Iterator<Item = &Program> {
        let plain = self.programs.values().map(|(program, _)| program);
        plain.chain(self.with_procedures.values()).map(|program| &**program)
    }

    /// What the results will say was tested. Ask before any configuration is left to other shards.
    pub fn subject(&self, settings: &Settings, scheduling: &Scheduling) -> Subject {
        let has = |wanted: fn(&Origin) -> bool| self.programs.values().any(|one| wanted(&one.1));
        let mut subject = Subject::default();
        subject.suite = if has(|origin| *origin == Origin::Edited) {
            Suite::Edited
        } else if !has(|origin| *origin != Origin::Own) {
            Suite::Own
        } else if !self.is_whole || !scheduling.cases.is_empty() {
            Suite::Part
        } else if has(|origin| *origin == Origin::Own) {
            Suite::StockAndOwn
        } else {
            Suite::Stock
        };
        subject.file = short_name(&self.device.path);
        let cores = self.items.iter().flat_map(|(configuration, _)| cores(configuration));
        subject.tops = cores.clone().map(|core| core.top.clone()).collect();
        match &settings.netlist {
            // What stands in for a part of the sources is no part of the user's netlist.
            Some(netlist) if netlist.file.is_some() => {
                let gates = cores
                    .filter_map(|core| netlist.in_place_of(core, &settings.builder().ok()?).ok());
                stand_ins::add_to(&mut subject, Vec::from_iter(gates).iter());
            }
            _ => stand_ins::add_to(&mut subject, cores),
        }
        subject.shipped_rtl = self.items.iter().all(|(configuration, _)| configuration.shipped_rtl);
        (subject.strict, subject.cases) = (settings.strict, scheduling.cases.clone());
        subject.netlist = settings.netlist.as_ref().map(|netlist| netlist.record());
        let editions: BTreeSet<_> =
            self.items.iter().map(|(one, _)| one.edition.map(name)).collect();
        subject.edition =
            editions.first().copied().flatten().filter(|_| editions.len() == 1).map(Into::into);
        subject.has_editions = self.device.kind == Kind::Codec && editions.len() == 1;
        subject
    }
}

/// The devices of a network, or else the configuration itself.
fn cores(configuration: &Configuration) -> Vec<&Configuration> {
    match &configuration.network {
        Some(network) => network.members.iter().map(|member| &member.configuration).collect(),
        None => vec![configuration],
    }
}

fn name(edition: Edition) -> &'static str {
    if edition == Edition::Original { "2008" } else { "Rev.1" }
}
