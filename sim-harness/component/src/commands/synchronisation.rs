//! Flags and barriers, through which the sequencer and the queues wait for each other.

use std::cell::RefCell;
use std::collections::BTreeMap;

use spwsim_kernel::{Event, Level};
use spwsim_script::{Command, Kind, Parameter, Program, Quantity, Value};

use super::TIMEOUT;
use super::common::executors_of;
use crate::failure::{Failure, Objection, Outcome};
use crate::framework::{Call, Target, Verb};

pub(super) fn flag_verbs() -> Vec<Verb> {
    let flag = Parameter::new("flag", Kind::Word);
    let barrier = [
        Parameter::new("barrier", Kind::Word),
        Parameter::new("parties", Kind::Count(10_000)),
        TIMEOUT,
    ];
    vec![
        Verb::instant(
            "BLOCK_FLAG",
            &[flag],
            |call| set_flag(call, false),
            "Blocks a named flag. Every flag starts blocked.",
        ),
        Verb::instant("UNBLOCK_FLAG", &[flag], |call| set_flag(call, true), "Opens it."),
        Verb::new(
            "AWAIT_UNBLOCK_FLAG",
            &[flag, TIMEOUT, Parameter::option("RETURN_TO_BLOCK", Kind::Flag)],
            await_flag,
            "Waits until it is open, and with `RETURN_TO_BLOCK` blocks it again. A timeout of 0 is none.",
        ),
        Verb::new(
            "AWAIT_BARRIER",
            &barrier,
            await_barrier,
            "Waits until that many parties, which are queues and the sequencer, have come to the named barrier. A timeout of 0 is none.",
        ),
    ]
}

pub fn sequencer_verbs() -> Vec<Verb> {
    let parameters = [
        TIMEOUT,
        Parameter::new("target", Kind::Value).repeated(),
        Parameter::option("NAME", Kind::Target),
        Parameter::option("INDEX", Kind::Target),
        Parameter::option("TIME", Kind::Target),
    ];
    let help = "Waits for the first of several components, such as `SBI[regs] UART_RX`, to finish its queue, or the command whose \
                index follows it. The options set named values to that component, the command's index and when it ended.";
    let any = Verb::new("AWAIT_ANY_COMPLETION", &parameters, await_any, help)
        .checked_by(|command, target| targets(command, target).map(drop));
    flag_verbs().into_iter().chain([any]).collect()
}

#[derive(Clone, Copy, Default)]
struct Gate {
    open: bool,
    /// How often it has opened, so that all who wait see it even if the first blocks it again.
    openings: u64,
    arrivals: u64,
}

#[derive(Default)]
struct Gates {
    gates: RefCell<BTreeMap<(&'static str, String), Gate>>,
    changed: Event,
}

/// Acts on the flag or the barrier that the argument `kind` names.
fn with_gate<T>(call: &Call, kind: &'static str, act: impl FnOnce(&mut Gate) -> T) -> T {
    let name = call.command().text(kind).to_ascii_uppercase();
    act(call.shared::<Gates>().gates.borrow_mut().entry((kind, name)).or_default())
}

fn set_flag(call: &Call, open: bool) {
    with_gate(call, "flag", |gate| {
        (gate.open, gate.openings) = (open, gate.openings + u64::from(open))
    });
    call.notify(&call.shared::<Gates>().changed);
}

/// Waits until a gate has opened more than `openings` times.
async fn await_opening(call: &Call, kind: &'static str, openings: u64) -> Outcome {
    let gates = call.shared::<Gates>();
    call.notify(&gates.changed);
    let opened = call.until(&gates.changed, || {
        with_gate(call, kind, |gate| (gate.openings > openings).then_some(()))
    });
    let what = format!("the {kind} {}", call.command().text(kind));
    match call.command().integer("timeout") {
        0 => call.at_most(None, opened).await.ok_or_else(|| call.stuck(what)),
        _ => call.in_time(opened).await.ok_or_else(|| call.timed_out(what)),
    }
}

async fn await_flag(call: Call) -> Outcome {
    let Gate { open, openings, .. } = with_gate(&call, "flag", |gate| *gate);
    if !open {
        await_opening(&call, "flag", openings).await?;
    }
    if call.command().has("RETURN_TO_BLOCK") {
        set_flag(&call, false);
    }
    Ok(())
}

/// Takes back the arrival of a party that leaves before its barrier opens.
struct Arrival<'a>(&'a Call, u64);

impl Drop for Arrival<'_> {
    fn drop(&mut self) {
        with_gate(self.0, "barrier", |gate| gate.arrivals -= u64::from(gate.openings == self.1));
    }
}

async fn await_barrier(call: Call) -> Outcome {
    let arrival = with_gate(&call, "barrier", |gate| {
        let openings = gate.openings;
        gate.arrivals += 1;
        if gate.arrivals >= call.command().integer("parties") {
            (gate.arrivals, gate.openings) = (0, openings + 1);
        }
        Arrival(&call, openings)
    });
    await_opening(&call, "barrier", arrival.1).await
}

/// Each component that a command lists, as a `SYNC` on it, and any index that follows it.
fn targets(command: &Command, target: &Target) -> Result<Vec<(Command, Option<u64>)>, Objection> {
    let (vocabulary, mut targets) = (&target.vocabulary, Vec::<(Command, Option<u64>)>::new());
    for value in command.values("target") {
        let wrong = |why: &str| command.error("target", format!("`{value}`: {why}"));
        match (value.as_integer().and_then(|index| index.try_into().ok()), targets.last_mut()) {
            (Some(index), Some((_, slot @ None))) => *slot = Some(index),
            _ => {
                let word = value.to_string();
                let plain =
                    !word.contains(char::is_whitespace) && !word.eq_ignore_ascii_case("INCLUDE");
                let program = plain.then(|| {
                    Program::parse(
                        &command.place.path,
                        &format!("{word} SYNC"),
                        vocabulary.syntax(),
                    )
                });
                let sync = program
                    .and_then(|program| program.sketches(|_| true).pop())
                    .ok_or_else(|| wrong("expected a component"))?;
                vocabulary.admit(&sync, target).map_err(
                    |(Objection::Invalid(error) | Objection::Unsupported(error))| {
                        wrong(&error.message)
                    },
                )?;
                targets.push((sync, None));
            }
        }
    }
    Ok(targets)
}

async fn await_any(call: Call) -> Outcome {
    let (command, mut executors) = (call.command(), Vec::new());
    for (sync, index) in targets(command, call.scripted_target()).into_iter().flatten() {
        for (name, executor) in executors_of(&call, &sync) {
            if index > Some(executor.received.get()) {
                return Err(Failure::at(
                    Level::TbError,
                    format!("{name} has not been handed that command"),
                ));
            }
            executors.push((name, executor, index));
        }
    }
    let first = || {
        executors
            .iter()
            .filter(|(_, executor, index)| executor.is_done(*index))
            .min_by_key(|one| one.1.ended.get().1)
    };
    let winner = call.in_time(call.until(&call.executors().activity, first)).await;
    let (name, (index, time)) =
        winner.map_or(("", (0, call.elapsed())), |(name, executor, index)| {
            let (last, time) = executor.ended.get();
            (name, (index.unwrap_or(last), time))
        });
    for (option, value) in [
        ("NAME", name.into()),
        ("INDEX", Value::integer(index)),
        ("TIME", Quantity::picoseconds(time).into()),
    ] {
        if command.has(option) {
            call.assign(command.text(option), value);
        }
    }
    winner.ok_or_else(|| call.timed_out("any of them"))?;
    call.log(format_args!("{name} is the first to finish, with command {index}"));
    Ok(())
}
