//! Learns which test to try first on a mutant. The order decides only the cost, never a verdict.

use std::collections::HashMap;
use std::path::PathBuf;

use spwsim_model::Mutant;

/// How many tries it takes for a narrower scope's record to weigh as much as the wider one's.
const TRUST: f64 = 2.0;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Scope {
    Design,
    File(PathBuf),
    Line(PathBuf, u32),
}

#[derive(Clone, Copy, Default)]
struct Record {
    kills: u32,
    tries: u32,
}

pub(super) struct Order {
    costs: Vec<f64>,
    /// One record for each test.
    records: HashMap<Scope, Vec<Record>>,
}

fn scopes(mutant: &Mutant) -> [Scope; 3] {
    [Scope::Design, Scope::File(mutant.file.clone()), Scope::Line(mutant.file.clone(), mutant.line)]
}

impl Order {
    /// For tests with these costs, in any unit.
    pub fn new(costs: impl Iterator<Item = u64>) -> Self {
        Self { costs: costs.map(|cost| cost.max(1) as f64).collect(), records: HashMap::new() }
    }

    /// Every test, the likeliest to kill for its cost first.
    pub fn of(&self, mutant: &Mutant) -> Vec<usize> {
        let known: Vec<_> =
            scopes(mutant).iter().filter_map(|scope| self.records.get(scope)).collect();
        let refine = |chance: f64, record: Record| {
            (f64::from(record.kills) + TRUST * chance) / (f64::from(record.tries) + TRUST)
        };
        let worth = |test: usize| {
            known.iter().map(|records| records[test]).fold(0.1, refine) / self.costs[test]
        };
        let mut tests: Vec<_> = (0..self.costs.len()).map(|test| (worth(test), test)).collect();
        tests.sort_by(|left, right| right.0.total_cmp(&left.0));
        tests.into_iter().map(|(_, test)| test).collect()
    }

    /// Notes that `tried` ran in turn, and whether the last of them killed.
    pub fn learn(&mut self, mutant: &Mutant, tried: &[usize], killed: bool) {
        for scope in scopes(mutant) {
            let records = self
                .records
                .entry(scope)
                .or_insert_with(|| vec![Record::default(); self.costs.len()]);
            tried.iter().for_each(|&test| records[test].tries += 1);
            tried.last().inspect(|&&test| records[test].kills += u32::from(killed));
        }
    }
}
