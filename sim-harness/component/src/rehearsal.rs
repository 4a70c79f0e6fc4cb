//! Checks a whole script against a device before any simulation time passes.

use std::collections::HashMap;
use std::path::Path;

use spwsim_kernel::journal::{Excuse, blank_case};
use spwsim_protocol::Time;
use spwsim_results::{Case, timestamp};
use spwsim_script::{Command, Diagnostic, Diagnostics, Place, Program, Reference, Unit};

use crate::failure::Objection;
use crate::framework::{Effect, Target};
use crate::link_tests::{self, LinkTests};
use crate::time::span;

/// What a rehearsal found out about one unit of a script.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rehearsal {
    /// The unit's position in [`Program::units`].
    pub unit: usize,
    /// For a script of link tests, the position of the link. Pass it on in the run's `Options`.
    pub link: Option<usize>,
    /// Its cases, without verdicts. Those that will be skipped unless they fail first say why.
    pub cases: Vec<Case>,
    /// False if the unit is skipped before it does anything, so that it needs no simulation.
    pub runs: bool,
    /// What the device lacks, unless the unit is an independent case. A regression skips the cases
    /// that need it, but a user who names such a script has made a mistake.
    pub unsupported: Vec<Diagnostic>,
    /// About how many commands it will run, as a guide to how long it takes.
    #[doc(hidden)]
    pub commands: u64,
}

/// The case that takes what comes before the first `TB REF`. It is named after the script.
pub fn first_reference(program: &Program, unit: &Unit) -> Reference {
    match unit.references.first().filter(|_| unit.independent) {
        Some(reference) => reference.clone(),
        None => {
            let path = program.path().unwrap_or(Path::new("script"));
            let id = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            Reference { id, title: String::new(), place: Place::file(path) }
        }
    }
}

impl Target {
    /// Finds every error that `program` has on this device, or else which of its units apply.
    pub fn check(
        &self,
        program: &Program,
        time_limit: Time,
    ) -> Result<Vec<Rehearsal>, Diagnostics> {
        let mut errors = program.errors().clone();
        let units = 0..program.units().len();
        let mut rehearsals = Vec::new();
        if let Some(tests) = LinkTests::of(program, self) {
            errors.extend(tests.errors(program));
            // Without a link, the script's first use of one says so.
            for link in 0..self.configuration().links.len().max(1) {
                let view = link_tests::view(self, link);
                for unit in units.clone().filter(|&unit| tests.include(&program.units()[unit])) {
                    let mut rehearsal = view.rehearse(program, unit, time_limit, &mut errors);
                    link_tests::name_cases(&view, &mut rehearsal.cases);
                    rehearsals.push(Rehearsal { link: Some(link), ..rehearsal });
                }
            }
        } else {
            rehearsals
                .extend(units.map(|unit| self.rehearse(program, unit, time_limit, &mut errors)));
        }
        errors.sort();
        errors.into_result(rehearsals)
    }

    fn rehearse(
        &self,
        program: &Program,
        index: usize,
        time_limit: Time,
        errors: &mut Diagnostics,
    ) -> Rehearsal {
        let unit = &program.units()[index];
        let number = self.configuration().number;
        let mut cases: Vec<_> = unit.references.iter().map(|one| blank_case(one, number)).collect();
        if cases.is_empty() {
            cases.push(blank_case(&first_reference(program, unit), number));
        }
        let positions: HashMap<_, _> =
            cases.iter().enumerate().rev().map(|(at, case)| (case.id.clone(), at)).collect();
        let mut excuses: Vec<Option<Excuse>> = vec![None; cases.len()];
        let (mut invalid, mut unsupported) = (Diagnostics::default(), Diagnostics::default());
        let (mut current, mut waited, mut acts): (usize, Time, bool) = (0, 0, false);
        let mut commands: u64 = 0;
        let walk = program.walk(unit, &self.environment, errors, |command, rounds| {
            commands = commands.saturating_add(rounds.max(1));
            match self.vocabulary.admit(command, self) {
                Err(Objection::Invalid(error)) => invalid.push(program.quote(error)),
                Err(Objection::Unsupported(error)) if rounds > 0 => {
                    excuses[current].get_or_insert_with(|| self.excuse_for(command, &error));
                    unsupported.push(program.quote(error))
                }
                _ => {}
            }
            let verb = self.vocabulary.look_up(command).1;
            let only_labels = matches!(
                verb.effect,
                Effect::Labels | Effect::NamesClauses | Effect::TestsEachLink
            );
            // A case that the rehearsal cannot list may be the one that is current.
            let is_unlisted =
                verb.syntax.starts_case && !positions.contains_key(&Reference::of(command).id);
            acts |= is_unlisted || (!only_labels && excuses[current].is_none());
            match verb.effect {
                _ if verb.syntax.starts_case => {
                    current = positions.get(&Reference::of(command).id).copied().unwrap_or(current);
                }
                Effect::NamesClauses => add_clauses(&mut cases[current], command),
                Effect::Waits if waited <= time_limit => {
                    waited = waited.saturating_add(command.integer("time").saturating_mul(rounds));
                    if waited > time_limit {
                        let limit = span(time_limit);
                        let message =
                            format!("the script waits past the limit of {limit} of simulated time");
                        let error =
                            command.error("time", message).with_help("raise it with --time-limit");
                        invalid.push(program.quote(error));
                    }
                }
                _ => {}
            }
        });
        errors.extend(invalid);
        if let Some((reason, lack)) = &walk.unmet {
            for excuse in &mut excuses[current..] {
                excuse.get_or_insert_with(|| Excuse::unmet(reason, lack));
            }
        }
        // Whatever comes before a skip may fail, so it has to run.
        let runs = acts || walk.passed_unknown || excuses.iter().any(Option::is_none);
        for (case, excuse) in cases.iter_mut().zip(&excuses) {
            let Some(excuse) = excuse else { continue };
            excuse.apply_to(case);
            let (zero, reason) = (timestamp(0), &excuse.reason);
            case.log = format!(
                "{zero:>17}  REF {} {}\n{zero:>17}  skipped: {reason}\n",
                case.id, case.title
            );
        }
        let is_excused = unit.independent || (walk.unmet.is_some() && current == 0);
        let unsupported = unsupported.into_iter().filter(|_| !is_excused).collect();
        Rehearsal { unit: index, link: None, cases, runs, unsupported, commands }
    }
}

/// Adds the clauses of a `TB CLAUSE` command to its case.
pub fn add_clauses(case: &mut Case, command: &Command) {
    let mut indirect = false;
    for word in command.text("text").split([' ', ',']) {
        indirect |= word.starts_with('(');
        let number = word.trim_matches(['(', ')']);
        let clause = if indirect { format!("({number})") } else { number.into() };
        indirect &= !word.ends_with(')');
        if !number.is_empty() && !case.clauses.contains(&clause) {
            case.clauses.push(clause);
        }
    }
}
