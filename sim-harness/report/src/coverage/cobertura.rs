//! `cobertura.xml`, from which GitLab marks the lines of a merge request.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use minijinja::HtmlEscape;

use super::{Coverage, Score};

fn rate(score: Score) -> f64 {
    score.percent().map_or(1.0, |percent| (percent * 10.0).round() / 1000.0)
}

fn rates(lines: Score, branches: Score) -> String {
    format!(r#"line-rate="{}" branch-rate="{}" complexity="0""#, rate(lines), rate(branches))
}

impl Coverage {
    /// It holds the lines and branches that `lcov.info` does, with each file as a class.
    pub(super) fn cobertura(&self, out: &mut String) -> fmt::Result {
        let totals = self.totals();
        let (lines, branches) = (totals.lines, totals.branches);
        let whole = rates(lines, branches);
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            out,
            r#"<coverage {whole} lines-covered="{}" lines-valid="{}" branches-covered="{}" branches-valid="{}" version="spwsim" timestamp="0">"#,
            lines.hit, lines.total, branches.hit, branches.total
        )?;
        writeln!(out, "<sources><source>.</source></sources>")?;
        writeln!(out, r#"<packages><package name="rtl" {whole}><classes>"#)?;
        for (name, file) in &self.files {
            let [lines, branches, _] = self.file_scores(name, file);
            if lines.total + branches.total == 0 {
                continue;
            }
            let counts = |line, count| count > 0 || self.line_waiver(name, line).is_none();
            let mut hits = file.lines();
            hits.retain(|&line, &mut count| counts(line, count));
            let mut arms = BTreeMap::<u32, Vec<u64>>::new();
            for (line, _, count) in file.branches() {
                if counts(line, count) {
                    arms.entry(line).or_default().push(count);
                    hits.entry(line).or_insert(count);
                }
            }
            let plain = name.replace(char::is_control, "\u{FFFD}");
            let (name, rates) = (HtmlEscape(&plain), rates(lines, branches));
            writeln!(out, r#"<class name="{name}" filename="{name}" {rates}><methods/><lines>"#)?;
            for (line, count) in hits {
                write!(out, r#"<line number="{line}" hits="{count}""#)?;
                if let Some(arms) = arms.get(&line) {
                    let (taken, all) =
                        (arms.iter().filter(|&&count| count > 0).count(), arms.len());
                    let percent = 100 * taken / all;
                    write!(
                        out,
                        r#" branch="true" condition-coverage="{percent}% ({taken}/{all})""#
                    )?;
                }
                writeln!(out, "/>")?;
            }
            writeln!(out, "</lines></class>")?;
        }
        writeln!(out, "</classes></package></packages>\n</coverage>")
    }
}
