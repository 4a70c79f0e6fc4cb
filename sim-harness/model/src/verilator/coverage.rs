//! Verilator's raw coverage points.

use crate::design::Origins;
use crate::runtime::{CoverageKind, CoveragePoint};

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
