//! A device's clock-domain crossings: `crossings.json`, and the table made from it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{fmt, fs, io};

use serde::{Deserialize, Serialize};
use spwsim_crossings::{Clock, Crossing, Findings, Status};
use spwsim_results::failed;

use crate::{Error, write_whole};

pub(crate) const CROSSINGS: &str = "crossings.json";

/// The crossings of some configurations. Its text is the report.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CrossingResults {
    /// The version of this format.
    pub format: u32,
    /// The device's name.
    pub device: String,
    /// The configurations that were examined.
    pub configurations: Vec<u32>,
    /// The version of each tool, `spwsim` among them.
    pub tools: BTreeMap<String, String>,
    /// The BLAKE3 hash of each device file, source and file of waivers.
    pub sources: BTreeMap<String, String>,
    /// The waivers that match nothing.
    pub warnings: Vec<String>,
    /// The clock domains.
    pub clocks: Vec<Clock>,
    /// For each clock, the inputs that are taken to be on it because the device file does not say.
    pub assumed_inputs: BTreeMap<String, BTreeSet<String>>,
    /// The crossings, the unsafe ones first.
    pub crossings: Vec<Crossing>,
}

impl CrossingResults {
    /// The version of the format that this release writes.
    pub const FORMAT: u32 = 1;

    /// Results with no configuration yet.
    pub fn new(device: &str) -> Self {
        Self { format: Self::FORMAT, device: device.into(), ..Self::default() }
    }

    /// Adds a configuration. What it shares with others is listed once, at its largest size.
    pub fn add(&mut self, config: u32, findings: Findings) {
        self.configurations.push(config);
        for clock in findings.clocks {
            match self
                .clocks
                .iter_mut()
                .find(|it| (&it.name, &it.detail) == (&clock.name, &clock.detail))
            {
                Some(known) => known.registers = known.registers.max(clock.registers),
                None => self.clocks.push(clock),
            }
        }
        for (input, clock) in findings.assumed_inputs {
            self.assumed_inputs.entry(clock).or_default().insert(input);
        }
        let without_size = |crossing: &Crossing| {
            let mut crossing = crossing.clone();
            (crossing.bits, crossing.configurations) = (0, Vec::new());
            crossing
        };
        let known: BTreeMap<_, _> = self.crossings.iter().map(without_size).zip(0..).collect();
        for crossing in findings.crossings {
            let (bits, end) = (crossing.bits, self.crossings.len());
            let index = known.get(&without_size(&crossing)).copied().unwrap_or(end);
            self.crossings.extend((index == end).then_some(crossing));
            let crossing = &mut self.crossings[index];
            crossing.bits = crossing.bits.max(bits);
            crossing.configurations.push(config);
        }
        self.clocks.sort();
        self.crossings.sort();
    }

    fn count(&self, status: Status) -> usize {
        self.crossings.iter().filter(|crossing| crossing.status == status).count()
    }

    /// Whether no crossing is unsafe.
    pub fn is_clean(&self) -> bool {
        self.count(Status::Unsafe) == 0
    }

    pub(crate) fn tally(&self) -> String {
        let [faulty, waived, external, safe] =
            [Status::Unsafe, Status::Waived, Status::External, Status::Safe]
                .map(|it| self.count(it));
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        let (all, configurations) = (self.crossings.len(), self.configurations.len());
        format!(
            "{all} crossing{} in {configurations} configuration{}: {safe} safe, {waived} waived, \
             {external} of the device's reset, {faulty} unsafe",
            plural(all),
            plural(configurations)
        )
    }

    /// Which configurations have a crossing, as `1-4 9`, unless all do.
    pub(crate) fn only_in(&self, crossing: &Crossing) -> String {
        let runs =
            crossing.configurations.chunk_by(|one, next| one + 1 == *next).map(|run| match run {
                [first, .., last] => format!("{first}-{last}"),
                _ => run[0].to_string(),
            });
        if crossing.configurations == self.configurations {
            String::new()
        } else {
            Vec::from_iter(runs).join(" ")
        }
    }

    /// Removes those of an earlier run, and says whether there were any.
    pub fn remove(folder: &Path) -> bool {
        fs::remove_file(folder.join(CROSSINGS)).is_ok()
    }

    /// Writes `crossings.json`.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        let path = folder.join(CROSSINGS);
        let json = serde_json::to_vec_pretty(self).map_err(io::Error::from);
        write_whole(&path, &json.map_err(failed("write", &path))?)
    }

    /// Reads the `crossings.json` in `folder`.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(CROSSINGS);
        let read = || {
            let results: Self = serde_json::from_slice(&fs::read(&path)?)?;
            if results.format > Self::FORMAT {
                return Err(io::Error::other(format!(
                    "format {} needs a newer spwsim",
                    results.format
                )));
            }
            Ok(results)
        };
        read().map_err(failed("read", &path))
    }

    fn table(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heads = [
            "Verdict", "Kind", "From", "To", "Stages", "Bits", "Signal", "Module", "Line",
            "Only in",
        ];
        let mut rows = vec![heads.map(String::from)];
        rows.extend(self.crossings.iter().map(|it| {
            [
                if it.status == Status::Unsafe {
                    "UNSAFE".into()
                } else {
                    format!("{:?}", it.status).to_lowercase()
                },
                it.kind.name(),
                it.source_clock.clone(),
                it.destination_clock.clone(),
                it.stages.to_string(),
                it.bits.to_string(),
                it.signal.clone(),
                it.module.clone(),
                format!("{}:{}", it.file, it.line),
                self.only_in(it),
            ]
        }));
        let columns = heads.len() - usize::from(rows[1..].iter().all(|row| row[9].is_empty()));
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<_> = (0..columns).map(width).collect();
        for row in &rows {
            let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  "));
            writeln!(f, "{}", String::from_iter(cells).trim_end())?;
        }
        Ok(())
    }
}

/// The first few things that take a crossing.
pub(crate) fn destinations(crossing: &Crossing) -> String {
    match crossing.into.split_at_checked(4) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", first.join(", "), rest.len())
        }
        _ => crossing.into.join(", "),
    }
}

impl fmt::Display for CrossingResults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Clocks:")?;
        for Clock { name, detail, registers, .. } in &self.clocks {
            writeln!(f, "  {name}: {registers} flip-flops; {detail}")?;
        }
        for (clock, inputs) in &self.assumed_inputs {
            let inputs = Vec::from_iter(inputs.iter().map(String::as_str)).join(" ");
            writeln!(f, "Inputs taken to be on {clock}: {inputs}")?;
        }
        if !self.crossings.is_empty() {
            writeln!(f)?;
            self.table(f)?;
        }
        let mut said = BTreeSet::new();
        for it in self.crossings.iter().filter(|it| it.status == Status::Unsafe) {
            let Crossing { file, line, signal, source_clock, destination_clock, detail, .. } = it;
            let text = format!(
                "{file}:{line}: error: {signal}, from {source_clock} to {destination_clock}: {detail}"
            );
            if said.insert(text.clone()) {
                writeln!(f, "\n{text}")?;
                it.into.first().map_or(Ok(()), |_| writeln!(f, "    into {}", destinations(it)))?;
            }
        }
        self.warnings.iter().try_for_each(|warning| writeln!(f, "\n{warning}"))?;
        writeln!(f, "\n{}: {}", if self.is_clean() { "PASSED" } else { "FAILED" }, self.tally())
    }
}
