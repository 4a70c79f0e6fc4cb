//! The reasons that a device file gives for crossings that would be unsafe.

use std::path::PathBuf;

use spwsim_crossings::{Crossing, Kind, Status};
use spwsim_model::Configuration;
use spwsim_model::yaml::Node;
use spwsim_script::{Diagnostic, Diagnostics};

use crate::error::Error;
use crate::paths::short_name;
use crate::roles::crossings_key;

struct Waiver {
    written: Node,
    signals: Vec<String>,
    /// Unless it is empty, these must cover all that takes the signal.
    into: Vec<String>,
    kinds: Vec<Kind>,
    reason: String,
    configurations: Vec<u32>,
    /// Whether a device file has it, and not a file that several may share.
    is_own: bool,
    is_used: bool,
}

#[derive(Default)]
pub(super) struct Waivers {
    all: Vec<Waiver>,
    files: Vec<PathBuf>,
}

impl Waivers {
    /// An entry of the list is a waiver, or the path of a file with a list of them.
    pub fn read(configurations: &[&Configuration]) -> Result<Self, Error> {
        let mut waivers = Self::default();
        for configuration in configurations {
            for entry in crossings_key(configuration, "waivers")?.map_or(&[][..], Node::items) {
                let file = (!entry.is_map()).then(|| entry.path()).transpose()?;
                if let Some(path) = file.as_ref().filter(|path| !path.is_file()) {
                    let error = entry.error(format!("no file matches `{}`", path.display()));
                    return Err(error.with_help("write a waiver as {signal: NAME, reason: TEXT}, or name a file of them").into());
                }
                let list = file.as_ref().map(|path| Node::read(path, &[])).transpose()?;
                for written in list.as_ref().map_or(std::slice::from_ref(entry), Node::items) {
                    let known =
                        waivers.all.iter().position(|it| it.written.place() == written.place());
                    if known.is_none() {
                        waivers.all.push(Waiver::read(written, file.is_none())?);
                    }
                    let index = known.unwrap_or(waivers.all.len() - 1);
                    waivers.all[index].configurations.push(configuration.number);
                }
                waivers.files.extend(file);
            }
        }
        Ok(waivers)
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.files.clone()
    }

    pub fn apply(&mut self, config: u32, crossing: &mut Crossing) {
        let covers = |it: &&mut Waiver| it.configurations.contains(&config) && it.covers(crossing);
        if let Some(waiver) = self.all.iter_mut().find(covers) {
            waiver.is_used = true;
            (crossing.status, crossing.waiver) = (Status::Waived, Some(waiver.reason.clone()));
        }
    }

    /// A warning for each waiver that has covered nothing. `is_partial` if some configurations were left out.
    pub fn unused(&self, is_partial: bool) -> Vec<String> {
        let warning = |waiver: &Waiver| {
            let place = waiver.written.place();
            let hint = match (is_partial, waiver.is_own) {
                (true, _) => "; it may be for another configuration",
                (_, false) => "; it may be for another device",
                _ => "",
            };
            let (file, signals) = (short_name(&place.path), waiver.signals.join(", "));
            format!(
                "{file}:{}: warning: the waiver for {signals} matches no unsafe crossing{hint}",
                place.line
            )
        };
        self.all.iter().filter(|waiver| !waiver.is_used).map(warning).collect()
    }
}

impl Waiver {
    fn read(written: &Node, is_own: bool) -> Result<Self, Diagnostics> {
        let mut errors = Diagnostics::default();
        let fields = written.fields(&["signal", "into", "kind", "reason"], &mut errors);
        errors.into_result(())?;
        let items = |key| fields.get(key).map_or(&[][..], |node| node.items());
        let texts = |key| {
            items(key)
                .iter()
                .map(|it| Ok(it.text()?.to_owned()))
                .collect::<Result<Vec<_>, Diagnostic>>()
        };
        let names = Kind::ALL.map(Kind::name);
        let choices: Vec<_> = names.iter().map(String::as_str).zip(Kind::ALL).collect();
        let kinds = items("kind").iter().map(|it| it.choice(&choices)).collect::<Result<_, _>>()?;
        let reason = fields.get("reason").and_then(|it| it.text().ok()).unwrap_or_default();
        let (signals, reason) =
            (texts("signal")?, Vec::from_iter(reason.split_whitespace()).join(" "));
        if signals.is_empty() || reason.is_empty() {
            return Err(written.error("a waiver needs a `signal` and a `reason`").into());
        }
        let (written, configurations) = (written.clone(), Vec::new());
        Ok(Self {
            written,
            signals,
            into: texts("into")?,
            kinds,
            reason,
            configurations,
            is_own,
            is_used: false,
        })
    }

    fn covers(&self, crossing: &Crossing) -> bool {
        let any =
            |patterns: &[String], name: &str| patterns.iter().any(|pattern| names(pattern, name));
        crossing.status == Status::Unsafe
            && any(&self.signals, &crossing.signal)
            && (self.into.is_empty() || crossing.into.iter().all(|name| any(&self.into, name)))
            && (self.kinds.is_empty() || self.kinds.contains(&crossing.kind))
    }
}

/// Whether a pattern, in which `*` is anything, matches a name or its end from some instance on.
fn names(pattern: &str, name: &str) -> bool {
    let pieces = Vec::from_iter(
        pattern.split('*').filter(|piece| !piece.is_empty()).map(glob::Pattern::escape),
    );
    let ends = [pattern.starts_with('*'), pattern.ends_with('*') && !pieces.is_empty()]
        .map(|it| if it { "*" } else { "" });
    let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
    let mut tails = [0].into_iter().chain(name.match_indices('.').map(|(at, _)| at + 1));
    glob::Pattern::new(&format!("{}{}{}", ends[0], pieces.join("*"), ends[1]))
        .is_ok_and(|pattern| tails.any(|at| pattern.matches_with(&name[at..], options)))
}
