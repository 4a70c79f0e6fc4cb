//! Code coverage and functional coverage, kept as raw counts so that runs can be merged.

mod cobertura;
mod files;
mod listing;
mod summary;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use spwsim_results::Bin;

pub use summary::{CoverageTotals, Score};

/// What a point counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PointKind {
    /// Runs of a block of statements.
    Line,
    /// Runs of one arm of a decision.
    Branch,
    /// Changes of one bit.
    Toggle,
}

/// One of Verilator's coverage points, summed over every instance and configuration that has it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Point {
    /// What it counts.
    pub kind: PointKind,
    /// Its line, from 1.
    pub line: u32,
    /// Its column.
    pub column: u32,
    /// `if`, `else`, `case` and so on, or the name of a bit.
    pub name: String,
    /// The lines that run when it counts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lines: Vec<u32>,
    /// How often it counted.
    pub count: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct SourceFile {
    /// Kept so that reports need no checkout, and so that runs of different sources cannot merge.
    text: String,
    /// In order of place.
    points: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Subject {
    Line(String, u32),
    Bin(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Waiver {
    place: String,
    subject: Subject,
    reason: String,
}

/// What the scripts reached.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Coverage {
    files: BTreeMap<String, SourceFile>,
    bins: Vec<Bin>,
    waivers: Vec<Waiver>,
}

impl Coverage {
    /// The reports, which are written beside the results.
    pub(crate) const REPORTS: [&str; 5] =
        ["cov_summary.txt", "cov_zeroes.txt", "cov_lines.txt", "lcov.info", "cobertura.xml"];

    /// Adds points of the file `name`. Fails if it has been added before with another `text`.
    pub fn add_points(
        &mut self,
        name: &str,
        text: &str,
        points: impl IntoIterator<Item = Point>,
    ) -> Result<(), String> {
        let file = self.files.entry(name.to_owned());
        let file = file.or_insert_with(|| SourceFile { text: text.to_owned(), points: Vec::new() });
        if file.text != text {
            return Err(format!("coverage cannot be merged over two versions of {name}"));
        }
        file.points.extend(points);
        file.points.sort_by(|left, right| left.identity().cmp(&right.identity()));
        file.points.dedup_by(|again, first| {
            let same = again.identity() == first.identity();
            if same {
                first.count = first.count.saturating_add(again.count);
            }
            same
        });
        Ok(())
    }

    /// Adds bins. One is unreachable only if it is so each time that it is added.
    pub fn add_bins(&mut self, bins: impl IntoIterator<Item = Bin>) {
        for bin in bins {
            match self
                .bins
                .iter_mut()
                .find(|known| known.name == bin.name && known.group == bin.group)
            {
                Some(known) => {
                    known.count = known.count.saturating_add(bin.count);
                    known.unreachable = bin.unreachable.and(known.unreachable.take());
                }
                None => self.bins.push(bin),
            }
        }
    }

    /// Excuses a line, and the branches that start on it. `place` is where the waiver is written.
    pub fn waive_line(&mut self, place: String, file: String, line: u32, reason: String) {
        self.waive(Waiver { place, subject: Subject::Line(file, line), reason });
    }

    /// Excuses a bin, which is named as `group: name`.
    pub fn waive_bin(&mut self, place: String, name: String, reason: String) {
        self.waive(Waiver { place, subject: Subject::Bin(name), reason });
    }

    fn waive(&mut self, waiver: Waiver) {
        if self.reason(&waiver.subject).is_none() {
            self.waivers.push(waiver);
        }
    }

    fn reason(&self, subject: &Subject) -> Option<&str> {
        self.waivers.iter().find(|waiver| waiver.subject == *subject).map(|waiver| &*waiver.reason)
    }

    /// Adds the coverage of another run.
    pub fn merge(&mut self, other: Self) -> Result<(), String> {
        for (name, file) in other.files {
            self.add_points(&name, &file.text, file.points)?;
        }
        self.add_bins(other.bins);
        other.waivers.into_iter().for_each(|waiver| self.waive(waiver));
        Ok(())
    }
}

impl Point {
    /// A block's lines can depend on the parameters, and the two must not vouch for each other.
    fn identity(&self) -> (u32, u32, PointKind, &str, &[u32]) {
        (self.line, self.column, self.kind, &self.name, &self.lines)
    }

    /// An `else` that is not written has no lines, and Verilator does not always call it a branch.
    fn is_branch(&self) -> bool {
        self.kind == PointKind::Branch || (self.kind == PointKind::Line && self.lines.is_empty())
    }
}

impl SourceFile {
    /// The count of each line that has code: that of its least-run part.
    fn lines(&self) -> BTreeMap<u32, u64> {
        let mut parts = BTreeMap::<_, u64>::new();
        for point in self.points.iter().filter(|point| point.kind != PointKind::Toggle) {
            for &line in &point.lines {
                let count = parts.entry((line, point.line, point.column, &point.name)).or_default();
                *count = count.saturating_add(point.count);
            }
        }
        let mut lines = BTreeMap::new();
        for ((line, ..), count) in parts {
            lines
                .entry(line)
                .and_modify(|least: &mut u64| *least = count.min(*least))
                .or_insert(count);
        }
        lines
    }

    /// The line, name and count of each branch.
    fn branches(&self) -> Vec<(u32, &str, u64)> {
        let same = |left: &Point, right: &Point| {
            (left.line, left.column, &left.name) == (right.line, right.column, &right.name)
        };
        let groups = self.points.chunk_by(same).filter(|group| group.iter().any(Point::is_branch));
        let total = |group: &[Point]| {
            group.iter().fold(0, |sum: u64, point| sum.saturating_add(point.count))
        };
        groups.map(|group| (group[0].line, &*group[0].name, total(group))).collect()
    }

    fn toggles(&self) -> impl Iterator<Item = &Point> {
        self.points.iter().filter(|point| point.kind == PointKind::Toggle)
    }
}
