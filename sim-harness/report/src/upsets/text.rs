//! The words and tables that the text report and the page share.

use std::fmt::Write;

use minijinja::{Value, context};

use super::outcomes::rate;
use super::{RegisterRecord, UpsetCounts, UpsetOutcome, UpsetResults};

const LIMITS: &str = "These are shares of the upsets that were tried, under this traffic. They are no \
    cross-sections and no rates in orbit. Upsets of an FPGA's configuration memory, transients and \
    timing closure are not covered.";

impl RegisterRecord {
    fn worst_example(&self) -> Option<&str> {
        self.examples.values().next_back().map(|example| example.upset.as_str())
    }
}

impl UpsetResults {
    /// Flip-flops and memories apart, since neither their numbers nor their cells are alike.
    fn groups(&self) -> Vec<(String, UpsetCounts)> {
        let group = |(title, memory)| {
            let (mut bits, mut counts) = (0, UpsetCounts::default());
            for register in self.registers.iter().filter(|register| register.memory == memory) {
                bits += register.bits;
                counts += register.outcomes;
            }
            (bits > 0).then(|| (format!("{title} ({bits} bits)"), counts))
        };
        [("Registers", false), ("Memories", true)].into_iter().filter_map(group).collect()
    }

    /// A heading, and then a row for each outcome.
    fn rates(&self) -> Vec<Vec<String>> {
        let groups = self.groups();
        let titles = groups.iter().map(|(title, _)| title.clone());
        let heading = ["Outcome".into(), "Upsets".into()].into_iter().chain(titles).collect();
        let row = |outcome: UpsetOutcome| {
            let rates = groups.iter().map(|(_, counts)| rate(counts.of(outcome), counts.total()));
            [outcome.name().into(), self.outcomes.of(outcome).to_string()]
                .into_iter()
                .chain(rates)
                .collect()
        };
        [heading].into_iter().chain(UpsetOutcome::ALL.map(row)).collect()
    }

    fn affected(&self) -> impl Iterator<Item = &RegisterRecord> {
        self.registers.iter().filter(|it| it.outcomes.total() > it.outcomes.masked)
    }

    /// A heading, and then a row for each of the first registers that are not always masked.
    fn ranking(&self, most: usize) -> Vec<Vec<String>> {
        let names = UpsetOutcome::ALL.map(UpsetOutcome::name);
        let heading = [&["Register", "Bits"], &names[..], &["Harmful"]].concat();
        let row = |RegisterRecord { name, bits, outcomes, .. }: &RegisterRecord| {
            let counts = UpsetOutcome::ALL.map(|outcome| outcomes.of(outcome).to_string());
            let harm = rate(outcomes.harmful(), outcomes.total());
            [&[name.clone(), bits.to_string()], &counts[..], &[harm]].concat()
        };
        let heading = heading.into_iter().map(str::to_owned).collect();
        [heading].into_iter().chain(self.affected().take(most).map(row)).collect()
    }

    fn facts(&self) -> Vec<String> {
        let mut facts = vec![format!("Sample: {}, with seed {}.", self.sample, self.seed)];
        facts.extend(self.shard.iter().map(|it| format!("Only shard {}/{}.", it.index, it.count)));
        facts.push(format!(
            "Controls: {} of {} upsets were read back from the model, and a run with no flip came out {}.",
            self.landed,
            self.outcomes.total(),
            self.control.map_or("untried", UpsetOutcome::name),
        ));
        facts.push(format!("Judged: {}.", self.judged.join("; ")));
        if !self.not_judged.is_empty() {
            facts.push(format!("Not judged: the outputs {}.", self.not_judged.join(", ")));
        }
        let latent: u64 = self.registers.iter().map(|register| register.latent).sum();
        if latent > 0 {
            facts.push(format!(
                "Latent: {latent} of the masked upsets had not rejoined the clean run at its end. Other traffic may show them."
            ));
        }
        let untried = self.registers.iter().filter(|it| it.outcomes.total() == 0).count();
        if untried > 0 {
            facts.push(format!("Untried: {untried} of the {} registers.", self.registers.len()));
        }
        facts
    }

    /// The command for the worst upset of the most harmful register.
    fn worst_replay(&self) -> Option<String> {
        let upset = self.registers.first()?.worst_example()?;
        Some(format!("{} '{}'", self.replay, upset.replace('\'', r"'\''")))
    }

    /// The report, with at most this many registers.
    pub fn text(&self, most: usize) -> String {
        let mut text = format!("Upsets of {}, configuration {}\n", self.device, self.config);
        self.facts().iter().for_each(|fact| _ = writeln!(text, "{fact}"));
        _ = write!(text, "\nRates, with 95% confidence intervals:\n{}", table(&self.rates()));
        let affected = self.affected().count();
        if affected > 0 {
            let shown = affected.min(most);
            let heading = format!("{shown} of the {affected} registers that are not always masked");
            _ = write!(text, "\n{heading}, by harm:\n{}", table(&self.ranking(most)));
        }
        if let Some(command) = self.worst_replay() {
            let others = "upsets.json has examples for each register";
            _ = writeln!(text, "\nTo replay an upset with waves ({others}):\n  {command}");
        }
        text + &format!("\n{LIMITS}\n")
    }

    /// What `page/upsets.html` shows.
    pub(crate) fn page_values(&self) -> Value {
        context! {
            config => self.config,
            outcomes => self.outcomes.to_string(),
            facts => self.facts(),
            rates => self.rates(),
            ranking => self.ranking(200),
            affected => self.affected().count(),
            replay => self.worst_replay(),
            limits => LIMITS,
        }
    }
}

/// The first column is aligned to the left, and the others to the right.
fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let rest = row.iter().zip(&widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}"));
        format!("  {:1$}{2}\n", row[0], widths[0], rest.collect::<String>())
    };
    rows.iter().map(line).collect()
}
