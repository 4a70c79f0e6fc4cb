//! The figures of coverage, and the verdict on them.

use std::fmt;

use super::{Bin, Coverage, SourceFile, Subject, Waiver};

/// How much of one kind of thing was reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// How many were reached.
    pub hit: usize,
    /// How many there are to reach.
    pub total: usize,
    /// How many more are waived or unreachable.
    pub excused: usize,
}

impl Score {
    /// From each thing's count, and whether it is excused.
    fn of(things: impl IntoIterator<Item = (u64, bool)>) -> Self {
        let mut score = Self::default();
        for (count, excused) in things {
            score.hit += usize::from(count > 0);
            *(if excused && count == 0 { &mut score.excused } else { &mut score.total }) += 1;
        }
        score
    }

    fn plus(self, other: Self) -> Self {
        Self {
            hit: self.hit + other.hit,
            total: self.total + other.total,
            excused: self.excused + other.excused,
        }
    }

    /// The share that was reached, rounded down so that only everything is 100.
    pub fn percent(self) -> Option<f64> {
        (1000 * self.hit).checked_div(self.total).map(|tenths| tenths as f64 / 10.0)
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            &self.percent().map_or("-".into(), |percent| {
                format!("{percent:.1}% ({}/{})", self.hit, self.total)
            }),
        )
    }
}

/// The figures of a whole run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CoverageTotals {
    /// Lines of code.
    pub lines: Score,
    /// Arms of decisions.
    pub branches: Score,
    /// Bits that changed.
    pub toggles: Score,
    /// Bins of functional coverage.
    pub bins: Score,
}

impl fmt::Display for CoverageTotals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lines, branches, toggles, bins } = self;
        write!(f, "lines {lines}, branches {branches}, toggles {toggles}, functional {bins}")
    }
}

impl Coverage {
    pub(super) fn line_waiver(&self, file: &str, line: u32) -> Option<&str> {
        self.reason(&Subject::Line(file.to_owned(), line))
    }

    /// Why a bin need not be reached.
    pub(super) fn excuse<'a>(&'a self, bin: &'a Bin) -> Option<&'a str> {
        bin.unreachable.as_deref().or_else(|| self.reason(&Subject::Bin(bin.full_name())))
    }

    /// Lines, branches and toggles.
    pub(super) fn file_scores(&self, name: &str, file: &SourceFile) -> [Score; 3] {
        let waived = |line| self.line_waiver(name, line).is_some();
        [
            Score::of(file.lines().into_iter().map(|(line, count)| (count, waived(line)))),
            Score::of(file.branches().into_iter().map(|(line, _, count)| (count, waived(line)))),
            Score::of(file.toggles().map(|point| (point.count, false))),
        ]
    }

    pub(super) fn bin_score<'a>(&self, bins: impl IntoIterator<Item = &'a Bin>) -> Score {
        Score::of(bins.into_iter().map(|bin| (bin.count, self.excuse(bin).is_some())))
    }

    /// The figures over all files.
    pub fn totals(&self) -> CoverageTotals {
        let scores = self.files.iter().map(|(name, file)| self.file_scores(name, file));
        let [lines, branches, toggles] = scores.fold([Score::default(); 3], |sum, next| {
            [0, 1, 2].map(|kind| sum[kind].plus(next[kind]))
        });
        CoverageTotals { lines, branches, toggles, bins: self.bin_score(&self.bins) }
    }

    /// The least count among the things that a waiver excuses, if this run has any of them.
    fn least_count(&self, waiver: &Waiver) -> Option<u64> {
        match &waiver.subject {
            Subject::Bin(name) => {
                self.bins.iter().find(|bin| bin.full_name() == *name).map(|bin| bin.count)
            }
            Subject::Line(name, line) => {
                let file = self.files.get(name)?;
                let branches = file.branches().into_iter().filter(|branch| branch.0 == *line);
                branches.map(|branch| branch.2).chain(file.lines().get(line).copied()).min()
            }
        }
    }

    /// What makes a run fail: stale waivers, and lines, branches or bins below `minimum` percent.
    pub fn problems(&self, minimum: Option<f64>) -> Vec<String> {
        let mut problems = Vec::new();
        for waiver in &self.waivers {
            let cause = match self.least_count(waiver) {
                Some(1..) => "the scripts reach it",
                // A run that is not held to a figure may have left out the configurations that have it.
                None if minimum.is_some() => "there is nothing there to cover",
                _ => continue,
            };
            problems.push(format!("{}: error: stale waiver: {cause}", waiver.place));
        }
        let Some(minimum) = minimum else { return problems };
        let totals = self.totals();
        if totals.lines.total == 0 {
            problems.push("error: no line of code was measured".into());
        }
        for (kind, score) in
            [("line", totals.lines), ("branch", totals.branches), ("functional", totals.bins)]
        {
            if (100 * score.hit) as f64 <= minimum * score.total as f64 - 1e-6 {
                problems.push(format!(
                    "error: {kind} coverage is {score}, below {minimum}%; see cov_zeroes.txt"
                ));
            }
        }
        problems
    }
}
