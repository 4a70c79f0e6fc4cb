//! Finds the keys under `values` that no script reads. A misspelt one would skip cases in silence.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use spwsim_model::Configuration;
use spwsim_script::{Diagnostics, Program, nearest};
use spwsim_sequencer::Vocabulary;

use super::Plan;
use crate::catalogue::stock_suite;
use crate::console;
use crate::error::Error;

/// The values that components read, and no script need name.
const READ_BY_COMPONENTS: [&str; 1] = ["MEMORY_BIG_ENDIAN"];

/// Every word of some scripts, and whether a `DEFINED` asks for it.
#[derive(Default)]
struct Words(BTreeMap<String, bool>);

impl Words {
    fn add(&mut self, program: &Program) {
        for (name, asked) in program.names() {
            *self.0.entry(name).or_default() |= asked;
        }
    }

    fn has(&self, name: &str) -> bool {
        let name = name.to_uppercase();
        self.0.contains_key(&name) || READ_BY_COMPONENTS.contains(&name.as_str())
    }

    /// The optional value that `name` is a slip or two away from, unless the file gives that too.
    fn meant(&self, name: &str, configuration: &Configuration) -> Option<String> {
        let is_given = |known: &str| {
            let mut given = configuration.values.keys().chain(configuration.parameters.keys());
            given.any(|key| key.eq_ignore_ascii_case(known))
        };
        let asked = self.0.iter().filter(|(_, asked)| **asked).map(|(known, _)| known.as_str());
        let open = asked.chain(READ_BY_COMPONENTS).filter(|known| !is_given(known));
        let name = name.to_uppercase();
        let guess = nearest(&name, open)?;
        (strsim::damerau_levenshtein(guess, &name) <= 1 + name.len() / 5)
            .then(|| guess.to_lowercase())
    }
}

impl Plan<'_> {
    /// Warns of each value that nothing reads. If `strict`, one that looks misspelt is an error.
    pub fn check_values(&self, strict: bool) -> Result<Vec<String>, Error> {
        let configurations = || self.items.iter().map(|(configuration, _)| *configuration);
        if configurations().all(|one| one.written_values().next().is_none()) {
            return Ok(Vec::new());
        }
        let mut words = Words::default();
        self.programs().for_each(|program| words.add(program));
        let (mut warnings, mut errors) = (Vec::new(), Diagnostics::default());
        let mut read = BTreeSet::new();
        for configuration in configurations() {
            if configuration.written_values().all(|(name, _)| words.has(name)) {
                continue;
            }
            // The value may be for scripts that this run leaves out.
            for script in other_scripts(configuration)? {
                if read.insert(script.clone()) {
                    words.add(&Vocabulary::built_in().load(&[script]));
                }
            }
            for (name, key) in configuration.written_values().filter(|(name, _)| !words.has(name)) {
                let message = format!("no script of this device reads the value `{name}`");
                let help =
                    words.meant(name, configuration).map(|it| format!("did you mean `{it}`?"));
                match help {
                    Some(help) if strict => errors.push(key.error(message).with_help(help)),
                    Some(help) => {
                        warnings.push(format!("{}: warning: {message}; {help}", key.place()))
                    }
                    None => warnings.push(format!("{}: warning: {message}", key.place())),
                }
            }
        }
        let mut seen = BTreeSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        warnings.iter().for_each(console::note);
        Ok(errors.into_result(warnings)?)
    }
}

fn other_scripts(configuration: &Configuration) -> Result<Vec<PathBuf>, Error> {
    let mut scripts = stock_suite(configuration)?.unwrap_or_default();
    scripts.extend(
        configuration
            .scripts
            .iter()
            .chain(&configuration.setup)
            .chain(&configuration.link_setup)
            .cloned(),
    );
    scripts
        .extend(configuration.explore.iter().filter_map(|steps| steps.get("script")?.path().ok()));
    Ok(scripts)
}
