//! Alert levels, and the count of what was raised against what was expected.

use std::fmt::{self, Write};

use spwsim_script::Place;

/// The position of a case among those that a run has reached.
pub type CaseId = usize;

/// How much an alert matters. The `Tb` levels blame the test bench rather than the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Level {
    Note,
    TbNote,
    Warning,
    TbWarning,
    ManualCheck,
    Error,
    TbError,
    Failure,
    TbFailure,
    /// Turns a check off.
    NoAlert,
}

impl Level {
    #[doc(hidden)]
    pub const NAMES: &[&str] = &[
        "NOTE",
        "TB_NOTE",
        "WARNING",
        "TB_WARNING",
        "MANUAL_CHECK",
        "ERROR",
        "TB_ERROR",
        "FAILURE",
        "TB_FAILURE",
        "NO_ALERT",
    ];
    #[doc(hidden)]
    pub const ALL: [Self; 10] = [
        Self::Note,
        Self::TbNote,
        Self::Warning,
        Self::TbWarning,
        Self::ManualCheck,
        Self::Error,
        Self::TbError,
        Self::Failure,
        Self::TbFailure,
        Self::NoAlert,
    ];

    #[doc(hidden)]
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().position(|&known| known == name).map(|position| Self::ALL[position])
    }

    /// Whether an alert that nobody expects fails its case.
    #[doc(hidden)]
    pub fn fails(self) -> bool {
        (Self::Error..=Self::TbFailure).contains(&self)
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Level::NAMES[*self as usize])
    }
}

/// The levels that can be raised.
pub const LEVELS: usize = 9;

/// The counts and the stop limit of one level in one scope.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub regarded: u64,
    pub expected: u64,
    pub ignored: u64,
    /// Regarded alerts that no expectation took.
    pub unexpected: u64,
    /// 0 is never.
    pub stop_limit: u64,
}

struct Scope {
    name: String,
    /// The root is its own parent.
    parent: usize,
    tallies: [Tally; LEVELS],
}

/// Alerts that a script has said it will cause.
pub struct Expectation {
    pub level: Level,
    pub left: u64,
    pub scope: usize,
    /// What their messages must hold.
    pub text: String,
    pub case: CaseId,
    pub place: Place,
}

/// What becomes of an alert.
pub(crate) enum Fate {
    Ignored,
    /// It was expected by this case.
    Expected(CaseId),
    Unexpected {
        stops: bool,
    },
}

pub struct Alerts {
    /// The root comes first. Each counts its own alerts and those of the scopes below it.
    scopes: Vec<Scope>,
    expectations: Vec<Expectation>,
    pub ignores: [bool; LEVELS],
}

impl Default for Alerts {
    fn default() -> Self {
        let mut tallies = [Tally::default(); LEVELS];
        // ERROR has none, since a script carries on after a failed check.
        tallies[Level::TbError as usize..].iter_mut().for_each(|tally| tally.stop_limit = 1);
        let scopes = vec![Scope { name: String::new(), parent: 0, tallies }];
        Self { scopes, expectations: Vec::new(), ignores: [false; LEVELS] }
    }
}

impl Alerts {
    fn find(&self, name: &str) -> Option<usize> {
        self.scopes.iter().position(|scope| scope.name.eq_ignore_ascii_case(name))
    }

    /// The scope of that name, which a new one gets under the root. No name means the root.
    pub fn scope(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| {
            self.scopes.push(Scope { name: name.into(), parent: 0, tallies: Default::default() });
            self.scopes.len() - 1
        })
    }

    /// A scope, and those above it.
    fn lineage(&self, scope: usize) -> Vec<usize> {
        std::iter::successors(Some(scope), |&one| (one != 0).then(|| self.scopes[one].parent))
            .collect()
    }

    /// Moves a child of the root under another scope.
    pub fn attach(&mut self, name: &str, parent: &str) -> Result<(), String> {
        let (child, parent) = (self.scope(name), self.scope(parent));
        let above = self.lineage(parent);
        if self.scopes[child].parent != 0 || above.contains(&child) {
            return Err(format!("`{name}` already has a parent, or would be its own"));
        }
        self.scopes[child].parent = parent;
        let counts = self.scopes[child].tallies;
        for scope in above.into_iter().filter(|&scope| scope != 0) {
            for (total, more) in self.scopes[scope].tallies.iter_mut().zip(counts) {
                total.regarded += more.regarded;
                total.expected += more.expected;
                total.ignored += more.ignored;
                total.unexpected += more.unexpected;
            }
        }
        Ok(())
    }

    pub fn tally(&mut self, scope: usize, level: Level) -> &mut Tally {
        &mut self.scopes[scope].tallies[level as usize]
    }

    pub fn expect(&mut self, expectation: Expectation) {
        for scope in self.lineage(expectation.scope) {
            self.tally(scope, expectation.level).expected += expectation.left;
        }
        self.expectations.extend(Some(expectation).filter(|one| one.left > 0));
    }

    pub(super) fn raise(&mut self, level: Level, scope: &str, message: &str) -> Fate {
        // Scopes are kept apart only once a script has named one.
        let scope = if self.scopes.len() > 1 { self.scope(scope) } else { 0 };
        let lineage = self.lineage(scope);
        if self.ignores[level as usize] {
            lineage.iter().for_each(|&scope| self.tally(scope, level).ignored += 1);
            return Fate::Ignored;
        }
        // The narrowest takes it, so that a wide one is left for what nothing else covers.
        let taker = (self.expectations.iter_mut())
            .filter(|one| one.level == level && message.contains(&one.text))
            .filter_map(|one| Some((lineage.iter().position(|&scope| scope == one.scope)?, one)))
            .min_by_key(|(distance, one)| (one.text.is_empty(), *distance));
        let case = taker.map(|(_, one)| {
            one.left -= 1;
            one.case
        });
        self.expectations.retain(|one| one.left > 0);
        let mut stops = false;
        for scope in lineage {
            let tally = self.tally(scope, level);
            tally.regarded += 1;
            tally.unexpected += u64::from(case.is_none());
            stops |= (1..=tally.unexpected).contains(&tally.stop_limit);
        }
        case.map_or(Fate::Unexpected { stops }, Fate::Expected)
    }

    pub(super) fn take_unmet(&mut self) -> Vec<Expectation> {
        std::mem::take(&mut self.expectations)
    }

    /// Whether what was raised is what was expected, at every level from `least` up.
    pub fn as_expected(&self, least: Level) -> bool {
        let tallies = &self.scopes[0].tallies[least as usize..];
        tallies.iter().all(|tally| tally.unexpected == 0 && tally.regarded == tally.expected)
    }

    /// Whether the counts say more than the log's own errors do.
    pub(super) fn are_notable(&self) -> bool {
        self.scopes[0].tallies.iter().zip(Level::ALL).any(|(tally, level)| {
            tally.expected + tally.ignored > 0 || (tally.regarded > 0 && level != Level::Error)
        })
    }

    pub fn summary(&self) -> String {
        let mut text = String::from("alerts        regarded  expected   ignored");
        for (position, scope) in self.scopes.iter().enumerate() {
            let path = self.lineage(position).into_iter().rev().skip(1);
            let path = path.map(|one| self.scopes[one].name.as_str()).collect::<Vec<_>>();
            for (tally, level) in scope.tallies.iter().zip(Level::ALL) {
                let Tally { regarded, expected, ignored, .. } = tally;
                if position == 0 || regarded + expected + ignored > 0 {
                    let row = format!(
                        "{level:<12}{regarded:>10}{expected:>10}{ignored:>10}  {}",
                        path.join(" > ")
                    );
                    _ = write!(text, "\n{}", row.trim_end());
                }
            }
        }
        text
    }
}
