//! The counters of a model that was built for coverage.

use std::path::PathBuf;

/// What a coverage point counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum CoverageKind {
    /// Runs of a block of statements.
    Line,
    /// Runs of one arm of an `if`.
    Branch,
    /// Changes of one bit.
    Toggle,
    /// Anything else, such as a `cover` statement.
    Other,
}

/// One counter in a model that was built for coverage.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CoveragePoint {
    /// What it counts.
    pub kind: CoverageKind,
    /// The user's file.
    pub file: PathBuf,
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1.
    pub column: u32,
    /// `if`, `else`, `case` and so on, or the name of a bit.
    pub name: String,
    /// The lines that run when it counts.
    pub lines: Vec<u32>,
}
