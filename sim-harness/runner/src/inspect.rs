//! What can be told about a device and its scripts without simulating.

use std::collections::HashSet;
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::Arc;

use spwsim_model::Configuration;
use spwsim_report::Skip;
use spwsim_script::{Diagnostics, Reference, Value};
use spwsim_sequencer::{Rehearsal, Target, Vocabulary};

use crate::catalogue::{self, configuration};
use crate::error::Error;
use crate::plan::Plan;
use crate::settings::Settings;

/// A configuration as scripts see it. Only a network has to compile its models for that.
pub(crate) fn target(settings: &Settings, of: &Configuration) -> Result<Arc<Target>, Error> {
    let builder = settings.builder()?;
    Ok(match of.network {
        Some(_) => settings.prepare(&builder, of)?.1,
        None => Target::new(of, &builder.interface(of)?, Vocabulary::built_in())?,
    })
}

/// A script that was asked for by name must not need what the device lacks. A suite skips it.
pub(crate) fn all_supported<'a>(
    rehearsals: impl IntoIterator<Item = &'a Rehearsal>,
) -> Result<(), Diagnostics> {
    let mut errors = Diagnostics::default();
    errors.extend(rehearsals.into_iter().flat_map(|rehearsal| rehearsal.unsupported.clone()));
    errors.into_result(())
}

/// Finds every error in scripts that run as one, or else says which cases would be skipped.
pub fn check(
    settings: &Settings,
    scripts: &[PathBuf],
    number: Option<u32>,
) -> Result<String, Error> {
    let device = settings.load()?;
    let (configuration, scripts) = (configuration(&device, number)?, scripts.to_vec());
    let plan = Plan::new(&device, vec![(configuration, vec![scripts.clone()])]);
    plan.check_values(settings.strict)?;
    let time_limit = settings.options().time_limit;
    let rehearsals = target(settings, configuration)?
        .check(plan.program(configuration, &scripts), time_limit)?;
    all_supported(&rehearsals)?;
    let mut text = String::new();
    for case in rehearsals.iter().flat_map(|rehearsal| &rehearsal.cases) {
        if let Some(reason) = &case.reason {
            _ = writeln!(text, "{} would be skipped: {reason}", case.id);
        }
    }
    Ok(text + &format!("OK for {} in configuration {}", device.name, configuration.number))
}

/// The values that scripts can name.
pub fn values(settings: &Settings, of: &Configuration) -> Result<Vec<(String, Value)>, Error> {
    let target = target(settings, of)?;
    Ok(target.constants().map(|(name, value)| (name.into(), value.clone())).collect())
}

/// Each script of a configuration's suite, and its cases but for those that are for another device.
/// Where no tool can tell those, they are listed too.
pub fn suite_cases(
    settings: &Settings,
    of: &Configuration,
) -> Result<Vec<(PathBuf, Vec<Reference>)>, Error> {
    let target = of.network.is_none().then(|| target(settings, of).ok()).flatten();
    let mut suite = Vec::new();
    for script in catalogue::suite(of)? {
        let program = Vocabulary::built_in().load_for(of, std::slice::from_ref(&script));
        program.errors().clone().into_result(())?;
        let time_limit = settings.options().time_limit;
        let checked = target.iter().flat_map(|target| target.check(&program, time_limit));
        let rehearsals: Vec<_> = checked.flatten().collect();
        let cases = rehearsals.iter().flat_map(|rehearsal| &rehearsal.cases);
        let foreign: HashSet<_> = cases
            .filter(|case| case.skip == Some(Skip::OtherDevice))
            .map(|case| &case.id)
            .collect();
        let mut own: Vec<Reference> = if rehearsals.iter().any(|one| one.link.is_some()) {
            let named = rehearsals.iter().flat_map(|rehearsal| {
                let references = program.units()[rehearsal.unit].references.iter();
                references.zip(&rehearsal.cases)
            });
            named.map(|(it, case)| Reference { id: case.id.clone(), ..it.clone() }).collect()
        } else {
            program.units().iter().flat_map(|unit| unit.references.clone()).collect()
        };
        own.retain(|it| !foreign.contains(&it.id));
        if !own.is_empty() || foreign.is_empty() {
            suite.push((script, own));
        }
    }
    Ok(suite)
}
