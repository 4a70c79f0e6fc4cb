//! Checks a whole script against a device before any simulation time passes.

use std::path::Path;

use spwsim_protocol::Time;
use spwsim_report::{Case, timestamp};
use spwsim_script::{Diagnostic, Diagnostics, Place, Program, Reference, Unit};

use crate::journal::blank_case;
use crate::{Objection, Target, span};

/// What a rehearsal found out about one unit of a script.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rehearsal {
    /// The unit's position in [`Program::units`].
    pub unit: usize,
    /// Its cases, without verdicts. If it is to be skipped, they say why.
    pub cases: Vec<Case>,
    /// False if the unit is skipped as a whole.
    pub runs: bool,
    /// What the device lacks, if that is why and the unit is not an independent case. A
    /// regression skips such a script, but a user who names it has made a mistake.
    pub unsupported: Vec<Diagnostic>,
}

/// The case that takes what comes before the first `TB REF`. It is named after the script.
pub(crate) fn first_reference(program: &Program, unit: &Unit) -> Reference {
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
        let rehearsals = units.map(|unit| self.rehearse(program, unit, time_limit, &mut errors));
        let rehearsals = rehearsals.collect();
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
        let (mut invalid, mut unsupported) = (Diagnostics::default(), Diagnostics::default());
        let (mut current, mut waited): (usize, Time) = (0, 0);
        let required = program.rehearse(unit, &self.environment, errors, |command, rounds| {
            match self.vocabulary.admit(command, self) {
                Err(Objection::Invalid(error)) => invalid.push(program.quote(error)),
                Err(Objection::Unsupported(error)) if rounds > 0 => {
                    unsupported.push(program.quote(error))
                }
                _ => {}
            }
            let (component, verb) = self.vocabulary.look_up(command);
            match (component.syntax.names[0], verb.syntax.names[0]) {
                ("TB", "REF") => {
                    let id = Reference::of(command).id;
                    current = cases.iter().position(|case| case.id == id).unwrap_or(current);
                }
                ("TB", "CLAUSE") => crate::components::add_clauses(&mut cases[current], command),
                ("TB", "WAIT") | ("UUT_CTRL", "RST") if waited <= time_limit => {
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
        // In a script of several cases, those before an unmet REQUIRE still run.
        let required = required.filter(|_| current == 0).map(|reason| reason.to_string());
        let excused = required.is_some();
        let reason =
            required.or_else(|| unsupported.iter().next().map(|error| error.message.clone()));
        for case in cases.iter_mut().filter(|_| reason.is_some()) {
            case.reason.clone_from(&reason);
            let (zero, reason) = (timestamp(0), reason.as_deref().unwrap_or_default());
            case.log = format!(
                "{zero:>17}  REF {} {}\n{zero:>17}  skipped: {reason}\n",
                case.id, case.title
            );
        }
        let unsupported =
            unsupported.into_iter().filter(|_| !unit.independent && !excused).collect();
        Rehearsal { unit: index, cases, runs: reason.is_none(), unsupported }
    }
}
