//! Which of the results in a folder belong in one document: the latest, and those of the same sources.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::{Results, Subject};

/// The folder, inside that of the other results, of a run on a netlist.
pub(crate) const NETLIST_FOLDER: &str = "netlist";

/// The results of one command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    Run,
    Netlist,
    Mutants,
    Upsets,
    Crossings,
}

impl Part {
    const ALL: [Self; 5] = [Self::Run, Self::Netlist, Self::Mutants, Self::Upsets, Self::Crossings];

    pub fn file(self) -> &'static str {
        match self {
            Self::Run => "results.json",
            Self::Netlist => "netlist/results.json",
            Self::Mutants => "mutation.json",
            Self::Upsets => "upsets.json",
            Self::Crossings => "crossings.json",
        }
    }
}

/// What every kind of results says of where it comes from.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Origin {
    format: u32,
    pub device: String,
    pub tools: BTreeMap<String, String>,
    pub sources: BTreeMap<String, String>,
    subject: Option<Subject>,
}

impl Origin {
    pub fn of(results: &Results) -> Self {
        let Results { format, device, tools, sources, subject, .. } = results;
        let (device, tools, sources) = (device.clone(), tools.clone(), sources.clone());
        Self { format: *format, device, tools, sources, subject: subject.clone() }
    }

    /// `None` if there is no such file. It keeps no more than this in memory, however long the file.
    pub fn read(path: &Path) -> Option<(SystemTime, Result<Self, String>)> {
        let file = File::open(path).ok()?;
        let time =
            file.metadata().and_then(|data| data.modified()).unwrap_or(SystemTime::UNIX_EPOCH);
        let origin = match serde_json::from_reader(BufReader::new(file)) {
            Ok(Self { format, .. }) if format > Results::FORMAT => {
                Err(format!("its format, {format}, needs a newer spwsim"))
            }
            read => read.map_err(|error| format!("it cannot be read: {error}")),
        };
        Some((time, origin))
    }

    pub fn is_of_a_netlist(&self) -> bool {
        self.subject.as_ref().is_some_and(|subject| subject.netlist.is_some())
    }

    /// The name and the hash of each file, but for scripts and for a netlist's own files.
    fn design_files(&self) -> impl Iterator<Item = (&str, &str)> {
        let netlist = self.subject.as_ref().and_then(|subject| subject.netlist.as_ref());
        let is_netlist = move |path: &String| {
            netlist.is_some_and(|it| it.file.as_ref() == Some(path) || it.cells.contains(path))
        };
        let files = self
            .sources
            .iter()
            .filter(move |(path, _)| !is_netlist(path) && !has_extension(path, &["cmd", "inc"]));
        files.map(|(path, hash)| (path.rsplit('/').next().unwrap_or(path), hash.as_str()))
    }

    /// Why these results are not of the same sources as `other`. A path depends on the folder that
    /// the command ran in, so files are also compared by their names alone and by their contents.
    fn difference(&self, other: &Self) -> Option<String> {
        if self.device != other.device {
            return Some(format!("it is of the device `{}`, not `{}`", self.device, other.device));
        } else if self.sources.is_empty() || other.sources.is_empty() {
            return Some("no source hashes show that it is of the same sources".into());
        }
        let is_changed = |(path, hash): &(&String, &String)| {
            other.sources.get(*path).is_some_and(|it| it != *hash)
        };
        let by_path = self.sources.iter().find(is_changed).map(|(path, _)| path.as_str());
        let [ours, theirs] = [self, other].map(|origin| BTreeSet::from_iter(origin.design_files()));
        let [only_ours, only_theirs] = [&ours - &theirs, &theirs - &ours];
        let by_name = || only_ours.iter().find(|file| only_theirs.iter().any(|it| it.0 == file.0));
        // One may have covered more configurations than the other, and so have more sources.
        let is_hdl =
            |file: &&(&str, &str)| has_extension(file.0, &["v", "sv", "vh", "svh", "vhd", "vhdl"]);
        let replaced = || only_theirs.iter().find(is_hdl).and(only_ours.iter().find(is_hdl));
        let file = by_path.or_else(|| by_name().or_else(replaced).map(|file| file.0))?;
        Some(format!("it is of other sources: {file} differs"))
    }
}

fn has_extension(path: &str, extensions: &[&str]) -> bool {
    path.rsplit_once('.')
        .is_some_and(|(_, own)| extensions.iter().any(|it| it.eq_ignore_ascii_case(own)))
}

/// The parts that a folder holds.
#[derive(Default)]
pub(crate) struct Review {
    pub joined: BTreeMap<Part, Origin>,
    /// Those that are left out, and why.
    pub refused: BTreeMap<Part, String>,
}

impl Review {
    /// `run` is one that is about to be written to the folder.
    pub fn of(folder: &Path, run: Option<&Results>) -> Self {
        let stored = Part::ALL.into_iter().filter(|&part| part != Part::Run || run.is_none());
        let stored =
            stored.filter_map(|part| Some((part, Origin::read(&folder.join(part.file()))?)));
        let mut stored: Vec<_> = stored.collect();
        stored.sort_by_key(|(_, (time, _))| Reverse(*time));
        let mut review = Self::default();
        review.joined.extend(run.map(|run| (Part::Run, Origin::of(run))));
        for (part, (_, origin)) in stored {
            let checked = origin.and_then(|origin| {
                let difference =
                    review.joined.values().find_map(|joined| origin.difference(joined));
                difference.map_or(Ok(origin), Err)
            });
            match checked {
                Ok(origin) => drop(review.joined.insert(part, origin)),
                Err(reason) => drop(review.refused.insert(part, reason)),
            }
        }
        review
    }

    /// A joined part's results. If they cannot be read whole, it is refused after all.
    pub fn read<T>(
        &mut self,
        part: Part,
        read: impl FnOnce() -> Result<T, crate::Error>,
    ) -> Option<T> {
        self.joined.get(&part)?;
        let refuse = |error: crate::Error| {
            self.joined.remove(&part);
            self.refused.insert(part, error.to_string().trim_start_matches("error: ").into());
        };
        read().map_err(refuse).ok()
    }
}

/// A warning for each file of results in a folder that its `report.html` leaves out.
pub fn refusals(folder: &Path) -> Vec<String> {
    if Part::ALL.iter().filter(|part| folder.join(part.file()).exists()).count() < 2 {
        return Vec::new();
    }
    let warning = |(part, reason): (Part, String)| {
        let path = folder.join(part.file());
        format!("warning: report.html refuses to join {}, since {reason}", path.display())
    };
    Review::of(folder, None).refused.into_iter().map(warning).collect()
}
