//! Each listed requirement has a case or is marked as not for simulation, and no case names another.

use std::collections::BTreeSet;
use std::fs;

use crate::common::checkout;

fn texts(pattern: &str) -> Vec<String> {
    let paths = glob::glob(checkout(pattern).to_str().unwrap()).unwrap();
    paths.map(|path| fs::read_to_string(path.unwrap()).unwrap()).collect()
}

fn quoted_after<'a>(text: &'a str, key: &str) -> &'a str {
    text.split_once(key).unwrap().1.split('"').nth(1).unwrap()
}

#[test]
fn the_cases_name_exactly_the_requirements_that_are_for_simulation() {
    let mut listed = BTreeSet::new();
    for text in texts("cmd-scripts/requirements/*.yaml") {
        let prefix = quoted_after(&text, "\nprefix:");
        let entries = text.split("- {").skip(1).filter(|one| !one.contains("simulation: false"));
        listed.extend(entries.map(|entry| format!("{prefix}{}", quoted_after(entry, "id:"))));
    }
    let scripts = texts("cmd-scripts/*/*.cmd").concat();
    let lines = scripts.lines().filter_map(|line| line.strip_prefix("TB CLAUSE "));
    let words = lines.flat_map(|line| line.split([' ', ',', '(', ')']));
    let named: BTreeSet<_> = words.filter(|word| !word.is_empty()).map(String::from).collect();
    assert_eq!((&listed - &named, &named - &listed), Default::default());
}
