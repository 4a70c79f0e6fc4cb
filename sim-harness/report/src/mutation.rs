//! What a mutation campaign found: `mutation.json`, and the report made from it.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::{fs, io};

use serde::{Deserialize, Serialize};
use spwsim_results::failed;

use crate::{Error, write_whole};

const RESULTS: &str = "mutation.json";
const REPORT: &str = "mutation.txt";

/// What became of a mutant.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub enum Fate {
    /// A case that passes without the fault fails with it.
    Killed {
        /// That case.
        by: String,
    },
    /// Every case passes, and no proof was found.
    Survived {
        /// The time that each attempt at a proof was given.
        proof_seconds: u32,
    },
    /// It is proved that no test could find it.
    Equivalent,
}

/// One planted fault.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MutantRecord {
    /// Its number in the sample, from 1.
    pub number: usize,
    /// The source file.
    pub file: String,
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
    /// The text of the line.
    pub code: String,
    /// The module instance.
    pub instance: String,
    /// What was changed.
    pub fault: String,
    /// What became of it.
    #[serde(flatten)]
    pub fate: Fate,
}

/// A campaign in one configuration. Its text is the report.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MutationResults {
    /// The version of this format.
    pub format: u32,
    /// The device's name.
    pub device: String,
    /// The configuration's number.
    pub config: u32,
    /// The seed.
    pub seed: u64,
    /// A hash of the netlist and the sample.
    pub sample: String,
    /// How many mutants the sample has.
    #[serde(default)]
    pub count: usize,
    /// The version of each tool, `spwsim` among them.
    #[serde(default)]
    pub tools: BTreeMap<String, String>,
    /// The BLAKE3 hash of each device file, source and script.
    #[serde(default)]
    pub sources: BTreeMap<String, String>,
    /// In a shard, a hash of the suite and the flags that all shards must share.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plan: Option<String>,
    /// The mutants that have been tried, by number.
    pub mutants: Vec<MutantRecord>,
}

/// How many mutants met each fate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MutationScore {
    /// Killed.
    pub killed: usize,
    /// Neither killed nor proved equivalent.
    pub survived: usize,
    /// Proved equivalent, and so left out.
    pub equivalent: usize,
}

impl MutationScore {
    fn of<'a>(mutants: impl IntoIterator<Item = &'a MutantRecord>) -> Self {
        let mut score = Self::default();
        for mutant in mutants {
            *match mutant.fate {
                Fate::Killed { .. } => &mut score.killed,
                Fate::Survived { .. } => &mut score.survived,
                Fate::Equivalent => &mut score.equivalent,
            } += 1;
        }
        score
    }

    /// The share that was killed, rounded down to a tenth; 0 if there was nothing to kill.
    pub fn percent(self) -> f64 {
        (1000 * self.killed).checked_div(self.killed + self.survived).unwrap_or(0) as f64 / 10.0
    }
}

impl fmt::Display for MutationScore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { killed, survived, equivalent } = self;
        write!(
            f,
            "{:.1}% killed: {killed} killed, {survived} survived, {equivalent} proved equivalent",
            self.percent()
        )
    }
}

impl MutationResults {
    /// The version of the format that this release writes.
    pub const FORMAT: u32 = 1;

    /// Results with no mutant yet.
    pub fn new(device: &str, config: u32, seed: u64, sample: &str, count: usize) -> Self {
        Self {
            format: Self::FORMAT,
            device: device.into(),
            config,
            seed,
            sample: sample.into(),
            count,
            tools: BTreeMap::new(),
            sources: BTreeMap::new(),
            plan: None,
            mutants: Vec::new(),
        }
    }

    /// Joins the shards of a campaign, which must hold each mutant of one sample exactly once.
    pub fn merge(parts: Vec<Self>) -> Result<Self, String> {
        let mut parts = parts.into_iter();
        let mut whole = parts.next().ok_or("there is nothing to merge")?;
        for part in parts {
            if (&part.sample, part.config, part.seed) != (&whole.sample, whole.config, whole.seed) {
                return Err("the campaigns are on different designs or samples".into());
            } else if (&part.plan, &part.tools) != (&whole.plan, &whole.tools) {
                return Err("the campaigns differ in scripts, flags or tool versions".into());
            }
            whole.mutants.extend(part.mutants);
        }
        whole.plan = None;
        whole.mutants.sort_by_key(|mutant| mutant.number);
        if let Some(pair) = whole.mutants.windows(2).find(|pair| pair[0].number == pair[1].number) {
            return Err(format!("mutant {} is in more than one of the folders", pair[0].number));
        }
        if !whole.mutants.iter().map(|mutant| mutant.number).eq(1..=whole.count) {
            return Err(format!(
                "the folders hold {} of the {} mutants",
                whole.mutants.len(),
                whole.count
            ));
        }
        Ok(whole)
    }

    /// Whether `folder` holds a campaign.
    pub fn is_in(folder: &Path) -> bool {
        folder.join(RESULTS).exists()
    }

    /// The totals.
    pub fn score(&self) -> MutationScore {
        MutationScore::of(&self.mutants)
    }

    /// The survivors, under their lines of source.
    pub fn survivors(&self) -> String {
        self.by_line(|fate| matches!(fate, Fate::Survived { .. }))
    }

    fn by_line(&self, wanted: impl Fn(&Fate) -> bool) -> String {
        let mut mutants: Vec<_> =
            self.mutants.iter().filter(|mutant| wanted(&mutant.fate)).collect();
        mutants.sort_by_key(|mutant| (&mutant.file, mutant.line, mutant.column));
        let mut text = String::new();
        for group in
            mutants.chunk_by(|left, right| (&left.file, left.line) == (&right.file, right.line))
        {
            text += &format!("{}:{}: {}\n", group[0].file, group[0].line, group[0].code);
            for MutantRecord { number, column, fault, instance, .. } in group {
                let instance =
                    if instance.is_empty() { String::new() } else { format!(" in {instance}") };
                text += &format!("    #{number}, column {column}{instance}: {fault}\n");
            }
        }
        text
    }

    /// Removes an earlier campaign's files, so that one that is cut off leaves no old score.
    pub fn remove(folder: &Path) {
        [RESULTS, REPORT].iter().for_each(|name| _ = fs::remove_file(folder.join(name)));
    }

    /// Writes `mutation.txt` and `mutation.json`.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        let path = folder.join(RESULTS);
        let json = serde_json::to_vec_pretty(self)
            .map_err(io::Error::other)
            .map_err(failed("write", &path))?;
        write_whole(&folder.join(REPORT), self.to_string().as_bytes())?;
        write_whole(&path, &json)
    }

    /// Reads the `mutation.json` in `folder`.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(RESULTS);
        let read = || match serde_json::from_slice(&fs::read(&path)?)? {
            Self { format: format @ 2.., .. } => {
                Err(io::Error::other(format!("format {format} needs a newer spwsim")))
            }
            results => Ok(results),
        };
        read().map_err(failed("read", &path))
    }
}

impl fmt::Display for MutationResults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{}, configuration {}, seed {}\n{}\n",
            self.device,
            self.config,
            self.seed,
            self.score()
        )?;
        let mut files = BTreeMap::<&str, Vec<_>>::new();
        self.mutants.iter().for_each(|mutant| files.entry(&mutant.file).or_default().push(mutant));
        writeln!(f, "Killed  Survived  Equivalent  File")?;
        for (file, mutants) in files {
            let MutationScore { killed, survived, equivalent } = MutationScore::of(mutants);
            writeln!(f, "{killed:>6}  {survived:>8}  {equivalent:>10}  {file}")?;
        }
        write!(f, "\nSurvivors\n{}", self.survivors())?;
        write!(f, "\nProved equivalent\n{}", self.by_line(|fate| *fate == Fate::Equivalent))
    }
}
