//! What a run has tested, and with which suite.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

/// How a run's scripts stand to those that are shipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Suite {
    /// A whole shipped suite, as shipped.
    Stock,
    /// That, and scripts of the user's.
    StockAndOwn,
    /// Some of the scripts or cases of a shipped suite.
    Part,
    /// A shipped suite in which a file has been changed.
    Edited,
    /// Only scripts of the user's.
    #[default]
    Own,
}

/// One of spwsim's models, which ran in place of a vendor's cell or a generated block.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StandIn {
    /// The cell or block.
    pub name: String,
    /// The model, and any settings.
    pub model: String,
    /// The file and line of its first instance.
    pub place: String,
    /// The files that gave its settings and contents.
    pub files: Vec<String>,
}

/// The gates that a run has tested in place of the sources.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct NetlistRecord {
    /// The version of Yosys, if spwsim has synthesised the netlist with it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub synthesised_by: Option<String>,
    /// The user's netlist, if one was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The user's cell libraries.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cells: Vec<String>,
}

impl NetlistRecord {
    pub(crate) fn words(&self) -> String {
        let by = self.synthesised_by.as_deref().unwrap_or("Yosys");
        match (&self.file, self.cells.join(", ")) {
            (None, _) => format!("generic gates, synthesised from the sources by {by}"),
            (Some(file), cells) if cells.is_empty() => file.clone(),
            (Some(file), cells) => format!("{file}, with the cells of {cells}"),
        }
    }
}

/// The device and the suite of a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Subject {
    /// The device file or the network file.
    pub file: String,
    /// The top module or entity; of a network, each device's.
    pub tops: BTreeSet<String>,
    /// Whether the device file says that the core is spwsim's own RTL.
    pub shipped_rtl: bool,
    /// The scripts.
    pub suite: Suite,
    /// The patterns that chose among their cases, if any did.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    /// The edition of the standard that the device file holds the core to, if it does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edition: Option<String>,
    /// Whether the suite for this kind of device tells the two editions apart.
    pub has_editions: bool,
    /// Whether a skip for want of a mapping was a failure.
    pub strict: bool,
    /// What ran in place of the vendors' cells and blocks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stand_ins: Vec<StandIn>,
    /// The text of each patch that was applied to a copy of the sources, by its file.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub patches: BTreeMap<String, String>,
    /// The netlist, if one ran in place of the sources.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub netlist: Option<NetlistRecord>,
}

impl Subject {
    pub(crate) fn device_words(&self, name: &str) -> String {
        let tops = Vec::from_iter(self.tops.iter().map(String::as_str)).join(", ");
        let whose = if self.shipped_rtl { ", spwsim's own RTL" } else { "" };
        format!("{name}, from {}; top {tops}{whose}", self.file)
    }

    /// How what ran differs from the design as it is written.
    pub(crate) fn differences(&self) -> Vec<(&'static str, String)> {
        let cells = BTreeSet::from_iter(self.stand_ins.iter().map(|one| one.name.as_str()));
        let patches = BTreeSet::from_iter(self.patches.keys().map(String::as_str));
        let lists = [
            ("Models", "spwsim's stand-ins for", cells),
            ("PATCHED", "a copy of the sources, by", patches),
        ];
        let lists = lists.into_iter().filter(|(.., names)| !names.is_empty());
        lists
            .map(|(label, words, names)| {
                (label, format!("{words} {}", Vec::from_iter(names).join(", ")))
            })
            .collect()
    }

    pub(crate) fn suite_words(&self) -> String {
        let mut words = String::from(match self.suite {
            Suite::Stock => "the stock suite",
            Suite::StockAndOwn => "the stock suite, and your own scripts",
            Suite::Part => "only a part of the stock suite",
            Suite::Edited => "an EDITED copy of the shipped scripts, not the stock suite",
            Suite::Own => "your own scripts, not the stock suite",
        });
        if !self.cases.is_empty() {
            words += &format!("; cases {}", self.cases.join(" "));
        }
        words + if self.strict { "; strict" } else { "" }
    }
}
