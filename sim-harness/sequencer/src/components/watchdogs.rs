//! The two watchdogs of `TB`.

use std::cell::Cell;

use spwsim_component::{Call, Event, Failure, Level, Objection, Outcome, Target, Verb, span};
use spwsim_protocol::Time;
use spwsim_script::{Command, Kind, Parameter};

use super::TIME;
use super::generators::Generators;

pub(super) fn verbs() -> Vec<Verb> {
    let expected = Parameter::new("components", Kind::Count(10_000)).optional();
    vec![
        Verb::instant("ACTIVITY_WATCHDOG", &[TIME, expected], watch_activity,
            "From now on, raises a TB_ERROR whenever every component has been idle for that long. The count is that of the bus channels and clock generators, to be checked.")
            .checked_by(check_time),
        Verb::instant("WATCHDOG REINITIALIZE_WATCHDOG", &[TIME], arm, "Raises an ERROR that long from now, in place of any earlier such alarm.").checked_by(check_time),
        Verb::fallible("EXTEND_WATCHDOG", &[TIME.optional()], extend, "Puts that alarm off by that much, or by its own time again."),
        Verb::instant("TERMINATE_WATCHDOG", &[], |call| _ = replace(call, None), "Calls it off."),
    ]
}

fn check_time(command: &Command, _: &Target) -> Result<(), Objection> {
    (command.integer("time") > 0)
        .then_some(())
        .ok_or_else(|| command.error("time", "expected a time above 0").into())
}

/// Raises an alert in the case that is running, which may not be the one that set the watchdog.
fn raise(call: &Call, default: Level, message: String) {
    call.in_current_case().fail(Failure::at(
        Level::named(call.command().text("ALERT_LEVEL")).unwrap_or(default),
        message,
    ));
}

/// The channels of every bus, and the clock generators.
fn registered(call: &Call) -> usize {
    let channels = call.every_node().map(|node| node.target().bus_channel_count());
    channels.sum::<usize>() + call.shared::<Generators>().count()
}

fn watch_activity(call: &Call) {
    let (time, found) = (call.command().integer("time"), registered(call) as u64);
    if let Some(expected) = call
        .command()
        .optional_integer("components")
        .filter(|&expected| expected != 0 && expected != found)
    {
        call.fail(Failure::at(
            Level::TbWarning,
            format!("expected {expected} components, found {found}"),
        ));
    }
    let call = call.clone();
    call.clone().spawn(async move {
        let executors = call.executors();
        loop {
            call.until(&executors.activity, || executors.are_idle().then_some(())).await;
            let issued = executors.issued.get();
            let next_command = call
                .until(&executors.activity, || (executors.issued.get() != issued).then_some(()));
            if call.within(time, next_command).await.is_none() {
                let message = format!("every component has been idle for {}", span(time));
                raise(&call, Level::TbError, message);
            }
        }
    });
}

#[derive(Default)]
struct Alarm {
    /// Its deadline, and the time that it was set for.
    due: Cell<Option<(Time, Time)>>,
    generation: Cell<u64>,
    replaced: Event,
}

fn replace(call: &Call, due: Option<(Time, Time)>) -> std::rc::Rc<Alarm> {
    let alarm = call.shared::<Alarm>();
    alarm.due.set(due);
    alarm.generation.update(|generation| generation + 1);
    call.notify(&alarm.replaced);
    alarm
}

fn arm(call: &Call) {
    let time = call.command().integer("time");
    let (alarm, call) = (replace(call, Some((call.now() + time, time))), call.clone());
    let generation = alarm.generation.get();
    call.clone().spawn(async move {
        let expire = async {
            while let Some((deadline, _)) = alarm.due.get().filter(|due| due.0 > call.now()) {
                call.sleep_until(deadline).await;
            }
            alarm.due.set(None);
            raise(&call, Level::Error, "the watchdog has run out".into());
        };
        call.race(
            call.until(&alarm.replaced, || (alarm.generation.get() != generation).then_some(())),
            expire,
        )
        .await;
    });
}

fn extend(call: &Call) -> Outcome {
    let alarm = call.shared::<Alarm>();
    let (deadline, time) =
        alarm.due.get().ok_or_else(|| Failure::at(Level::TbError, "no watchdog is running"))?;
    alarm.due.set(Some((
        deadline.saturating_add(call.command().optional_integer("time").unwrap_or(time)),
        time,
    )));
    Ok(())
}
