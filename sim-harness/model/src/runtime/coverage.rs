//! Verilator's raw coverage points.

use std::path::PathBuf;

use crate::builder::Origins;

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

/// Reads the text of `SPWSIM_COVERAGE_POINTS`.
pub(super) fn parse(text: &str, origins: &Origins) -> Vec<CoveragePoint> {
    text.lines().map(|line| point(line, origins)).collect()
}

fn point(description: &str, origins: &Origins) -> CoveragePoint {
    let fields: Vec<&str> = description.split('\x1F').collect();
    let field = |key| fields.chunks_exact(2).find(|pair| pair[0] == key).map_or("", |pair| pair[1]);
    let number = |text: &str| text.parse::<u32>().unwrap_or(0);
    let kind = match field("page").split('/').next() {
        Some("v_line") => CoverageKind::Line,
        Some("v_branch") => CoverageKind::Branch,
        Some("v_toggle") => CoverageKind::Toggle,
        _ => CoverageKind::Other,
    };
    let ranges = field("linescov").split(',').filter(|range| !range.is_empty());
    let lines = ranges.flat_map(|range| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        number(first)..=number(last)
    });
    CoveragePoint {
        kind,
        file: origins.resolve(field("filename")),
        line: number(field("lineno")),
        column: number(field("column")),
        name: field("comment").to_owned(),
        lines: lines.collect(),
    }
}
