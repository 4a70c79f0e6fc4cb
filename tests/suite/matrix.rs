//! The scripts hold every ID of the test matrix once, and run it where the matrix says.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use spwsim_bench::{Options, Target, Vocabulary};
use spwsim_model::{Builder, Device};

use crate::common::checkout;

/// The matrix gives these only a few IDs, and the suite runs all that apply.
const EXTENDED: [u32; 3] = [81, 82, 84];

#[derive(Debug, Default, PartialEq)]
struct Row {
    clauses: Vec<String>,
    configurations: BTreeSet<u32>,
}

fn matrix() -> BTreeMap<String, Row> {
    let lines = include_str!("../data/test-matrix.txt").lines();
    let row = |line: &str| {
        let [id, clauses, ranges] = line.split('|').map(str::trim).collect::<Vec<_>>()[..] else {
            panic!("`{line}` has not three fields");
        };
        let configurations = ranges.split(' ').flat_map(|range| {
            let (first, last) = range.split_once('-').unwrap_or((range, range));
            first.parse::<u32>().unwrap()..=last.parse().unwrap()
        });
        let clauses = clauses.split_whitespace().map(String::from).collect();
        (id.into(), Row { clauses, configurations: configurations.collect() })
    };
    lines.filter(|line| !line.starts_with('#')).map(row).collect()
}

/// The same table, from a rehearsal of every script in every configuration.
fn suite() -> BTreeMap<String, Row> {
    let device = Device::load(&checkout("rtl/codec/device.yaml")).unwrap();
    assert_eq!(device.configurations.len(), 84);
    let (builder, vocabulary) = (Builder::new().unwrap(), Vocabulary::built_in());
    let scripts = device.configurations[0].scripts.iter();
    let programs: Vec<_> =
        scripts.map(|path| vocabulary.load(std::slice::from_ref(path))).collect();
    let mut rows = BTreeMap::<String, Row>::new();
    for configuration in &device.configurations {
        let interface = builder.interface(configuration).unwrap();
        let target = Target::new(configuration, &interface, Arc::clone(&vocabulary)).unwrap();
        let mut seen = BTreeSet::new();
        for unit in programs.iter().flat_map(|one| target.check(one, Options::TIME_LIMIT).unwrap())
        {
            let [case] = &unit.cases[..] else { panic!("the cases are not independent") };
            assert!(seen.insert(case.id.clone()), "{} is there twice", case.id);
            let row = rows.entry(case.id.clone()).or_default();
            if case.skip.is_none() {
                // The matrix knows only the issue of 2008.
                row.clauses =
                    case.clauses.iter().filter(|one| !one.contains(':')).cloned().collect();
                row.configurations.insert(configuration.number);
            }
        }
    }
    rows
}

#[test]
fn each_id_is_there_once_with_its_clauses_and_runs_in_its_configurations() {
    let (matrix, mut suite) = (matrix(), suite());
    assert_eq!(matrix.len(), 139);
    for (id, wanted) in &matrix {
        let mut found = suite.remove(id).unwrap_or_else(|| panic!("{id} is missing"));
        found
            .configurations
            .retain(|one| !EXTENDED.contains(one) || wanted.configurations.contains(one));
        assert_eq!(&found, wanted, "{id}");
    }
    for (id, row) in &suite {
        assert!(!id.starts_with("T."), "{id} is not in the matrix");
        // The shipped node runs that one.
        assert!(!row.configurations.is_empty() || id == "X.CODE.NODE", "{id} never runs");
    }
}
