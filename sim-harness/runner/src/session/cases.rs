//! Scripts as cases that another test runner schedules, one at a time.

use std::path::PathBuf;

use serde_json::{Value, json};
use spwsim_model::Configuration;
use spwsim_report::{Case, Status, failure_summary};
use spwsim_script::Diagnostics;
use spwsim_session::{Answer, Choices, Request, Unit};

use super::channel::Channel;
use super::choices::settings;
use super::failure::with_history;
use crate::campaign::Campaign;
use crate::catalogue::{configuration, suite};
use crate::error::Error;
use crate::inspect::target;
use crate::parallel::try_map;
use crate::plan::{Item, Plan};
use crate::settings::{Scheduling, Settings};
use crate::verdict::{Demand, Evidence};

/// Checks the scripts against each configuration, without building its model.
pub(super) fn list(
    choices: &Choices,
    configs: &[Option<u32>],
    script: Option<PathBuf>,
    scheduling: &Scheduling,
) -> Result<Answer, Error> {
    let settings = settings(choices)?;
    let device = settings.load()?;
    let named = configs.iter().map(|&number| Ok(configuration(&device, number)?.number));
    let named: Vec<_> = named.collect::<Result<_, Error>>()?;
    let is_chosen = |one: &&Configuration| named.is_empty() || named.contains(&one.number);
    let mut items = Vec::new();
    for configuration in device.configurations.iter().filter(is_chosen) {
        let scripts = script.clone().map_or_else(|| suite(configuration), |it| Ok(vec![it]))?;
        items.push((configuration, Plan::apart(scripts)));
    }
    let plan = Plan::new(&device, items);
    plan.check_values(settings.strict)?;
    let units = try_map(&plan.items, scheduling.jobs(), |(), item| units(&settings, &plan, item))?;
    Ok(Answer::Document(json!({"device": device.name, "units": units.concat()})))
}

fn units(settings: &Settings, plan: &Plan, (of, suite): &Item) -> Result<Vec<Value>, Error> {
    let (target, mut units, mut errors) =
        (target(settings, of)?, Vec::new(), Diagnostics::default());
    for scripts in suite {
        let checked = target.check(plan.program(of, scripts), settings.options().time_limit);
        for rehearsal in checked.map_err(|found| errors.extend(found)).unwrap_or_default() {
            let shown = rehearsal.cases.iter().filter(|case| !plan.hides(scripts, case));
            let cases: Vec<_> = shown.map(|it| json!({"id": it.id, "line": it.line})).collect();
            let (script, unit, link) = (scripts[0].clone(), rehearsal.unit, rehearsal.link);
            let unit = Unit { config: of.number, script, unit, link };
            units.push(json!({"unit": unit, "cases": cases}));
        }
    }
    Ok(errors.into_result(units)?)
}

/// Runs `unit`, and then all that are asked for of the same script and configuration. Gives the
/// first other request, which is unanswered. An error is the answer to the last request.
pub(super) fn run(
    channel: &Channel,
    choices: Choices,
    mut unit: Unit,
    scheduling: &Scheduling,
) -> Result<Option<Request>, Error> {
    let settings = settings(&choices)?;
    let (device, scripts) = (settings.load()?, vec![unit.script.clone()]);
    let configuration = configuration(&device, Some(unit.config))?;
    let plan = Plan::new(&device, vec![(configuration, vec![scripts.clone()])]);
    let campaign = Campaign::prepare(&settings, scheduling, &plan)?;
    let demand = if plan.is_shipped(&scripts) { Demand::PassedCase } else { Demand::CheckIfAny };
    loop {
        let mut entries = campaign.entries.iter();
        let entry = entries.find(|it| (it.job.unit, it.job.link) == (unit.unit, unit.link));
        let changed = || Error::new("a script has changed during the run", "run again");
        let cases = campaign.run_entry(entry.ok_or_else(changed)?)?;
        let judged: Vec<_> = cases.into_iter().map(|case| judged(case, demand)).collect();
        channel.answer(Answer::Document(judged.into()));
        match channel.receive().map(|(request, _)| request) {
            Some(Request::Run { choices: same, unit: next })
                if (&same, next.config, &next.script) == (&choices, unit.config, &unit.script) =>
            {
                unit = next
            }
            other => return Ok(other),
        }
    }
}

/// A case, the verdict on a run of it alone, and the text of any failure.
fn judged(mut case: Case, demand: Demand) -> Value {
    let mut evidence = Evidence::default();
    evidence.add(std::slice::from_ref(&case));
    let failure =
        (case.status == Status::Failed).then(|| with_history(failure_summary(&case), &case));
    case.timeline = None;
    json!({"case": case, "verdict": evidence.verdict(demand), "failure": failure})
}
