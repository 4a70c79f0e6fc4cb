//! The coverage reports.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use super::{Coverage, Subject};

impl Coverage {
    /// The text of each of [`Coverage::REPORTS`].
    pub(crate) fn reports(&self) -> [String; 5] {
        [Self::summary, Self::zeroes, Self::listing, Self::lcov, Self::cobertura].map(|write| {
            let mut text = String::new();
            // Writing to a string cannot fail.
            let _ = write(self, &mut text);
            text
        })
    }

    fn summary(&self, out: &mut String) -> fmt::Result {
        let totals = self.totals();
        let names = self.files.keys().chain(self.bins.iter().map(|bin| &bin.group));
        let width = names.map(|name| name.chars().count()).fold(19, usize::max);
        writeln!(out, "{:width$}  {:>20}  {:>20}  {:>20}", "File", "Lines", "Branches", "Toggles")?;
        let rows =
            self.files.iter().map(|(name, file)| (name.as_str(), self.file_scores(name, file)));
        for (name, [lines, branches, toggles]) in
            rows.chain([("Total", [totals.lines, totals.branches, totals.toggles])])
        {
            writeln!(out, "{name:width$}  {lines:>20}  {branches:>20}  {toggles:>20}")?;
        }
        if !self.bins.is_empty() {
            writeln!(
                out,
                "\n{:width$}  {:>20}  {:>20}",
                "Functional coverage", "Bins", "Left out"
            )?;
            let groups = self.bins.chunk_by(|left, right| left.group == right.group);
            let rows = groups.map(|bins| (bins[0].group.as_str(), self.bin_score(bins)));
            for (group, score) in rows.chain([("Total", totals.bins)]) {
                writeln!(out, "{group:width$}  {score:>20}  {:>20}", score.excused)?;
            }
        }
        writeln!(out, "\nWaivers: {}", self.waivers.len())?;
        for waiver in &self.waivers {
            match &waiver.subject {
                Subject::Line(file, line) => writeln!(out, "  {file}:{line}: {}", waiver.reason)?,
                Subject::Bin(name) => writeln!(out, "  {name}: {}", waiver.reason)?,
            }
        }
        let mut unreachable = BTreeMap::<_, Vec<&str>>::new();
        for bin in self.bins.iter().filter(|bin| bin.count == 0) {
            if let Some(reason) = &bin.unreachable {
                unreachable.entry((&bin.group, reason)).or_default().push(&bin.name);
            }
        }
        writeln!(out, "\nUnreachable bins: {}", unreachable.values().map(Vec::len).sum::<usize>())?;
        for ((group, reason), names) in unreachable {
            writeln!(out, "  {group}, because {reason}:\n    {}", names.join(", "))?;
        }
        Ok(())
    }

    fn zeroes(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "Lines and branches that never ran")?;
        for (name, file) in &self.files {
            let text: Vec<&str> = file.text.lines().collect();
            let lines =
                file.lines().into_iter().map(|(line, count)| (line, "line".to_owned(), count));
            let branches = file
                .branches()
                .into_iter()
                .map(|(line, arm, count)| (line, format!("`{arm}` branch"), count));
            let mut missed: Vec<_> = lines.chain(branches).filter(|missed| missed.2 == 0).collect();
            missed.sort();
            for (line, what, _) in missed {
                let code = text.get((line as usize).wrapping_sub(1)).map_or("", |code| code.trim());
                let waived =
                    self.line_waiver(name, line).map(|reason| format!("  (waived: {reason})"));
                writeln!(out, "  {name}:{line}: {what}: {code}{}", waived.unwrap_or_default())?;
            }
        }
        writeln!(out, "\nFunctional bins that were never reached")?;
        for bin in self.bins.iter().filter(|bin| bin.count == 0 && bin.unreachable.is_none()) {
            let waived = self.excuse(bin).map(|reason| format!("  (waived: {reason})"));
            writeln!(out, "  {}{}", bin.full_name(), waived.unwrap_or_default())?;
        }
        writeln!(out, "\nBits that never toggled")?;
        for (name, file) in &self.files {
            for point in file.toggles().filter(|point| point.count == 0) {
                writeln!(out, "  {name}:{}: {}", point.line, point.name)?;
            }
        }
        Ok(())
    }

    fn listing(&self, out: &mut String) -> fmt::Result {
        writeln!(
            out,
            "How often each line ran. `!` marks a line or branch that never did, `w` a waived one."
        )?;
        for (name, file) in &self.files {
            writeln!(out, "\n{name}")?;
            let (lines, branches) = (file.lines(), file.branches());
            for (line, code) in (1..).zip(file.text.lines()) {
                let missed = lines.get(&line) == Some(&0)
                    || branches.iter().any(|branch| branch.0 == line && branch.2 == 0);
                let mark = if !missed {
                    ' '
                } else if self.line_waiver(name, line).is_some() {
                    'w'
                } else {
                    '!'
                };
                let count = lines.get(&line).map(u64::to_string).unwrap_or_default();
                writeln!(out, "{mark} {count:>12} {line:>5}  {code}")?;
            }
        }
        Ok(())
    }

    /// Toggles and waived lines are left out, so that viewers show the summary's figures.
    fn lcov(&self, out: &mut String) -> fmt::Result {
        for (name, file) in &self.files {
            let counts = |line, count| count > 0 || self.line_waiver(name, line).is_none();
            let [lines, branches, _] = self.file_scores(name, file);
            if lines.total + branches.total == 0 {
                continue;
            }
            writeln!(out, "TN:\nSF:{name}")?;
            for (index, (line, _, count)) in file.branches().into_iter().enumerate() {
                if counts(line, count) {
                    writeln!(out, "BRDA:{line},0,{index},{count}")?;
                }
            }
            writeln!(out, "BRF:{}\nBRH:{}", branches.total, branches.hit)?;
            for (line, count) in
                file.lines().into_iter().filter(|&(line, count)| counts(line, count))
            {
                writeln!(out, "DA:{line},{count}")?;
            }
            writeln!(out, "LF:{}\nLH:{}\nend_of_record", lines.total, lines.hit)?;
        }
        Ok(())
    }
}
