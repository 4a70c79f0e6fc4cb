//! The commands that components share.

use std::rc::Rc;

use spwsim_kernel::Level;
use spwsim_script::{Command, Kind, Parameter, Quantity, Value};

use super::{TIMEOUT, synchronisation};
use crate::bus::clock::BusClock;
use crate::failure::{Failure, Objection, Outcome};
use crate::files::create_output;
use crate::framework::{Call, Component, Executor, Group, Observer, Target, Verb};
use crate::logging::LogId;
use crate::monitor::capture_header;
use crate::settings::{COMMON, SEED, Setting};
use crate::words::{DESTINATIONS, check_destination};

pub const NAME: Parameter = Parameter::new("name", Kind::Target);
const INDEX: Parameter = Parameter::new("index", Kind::Count(u64::MAX));
pub(super) const SETTING: &[Parameter] =
    &[Parameter::new("setting", Kind::Word), Parameter::new("value", Kind::Value)];

/// Those of every component, and those of the components that have a queue.
pub fn verbs() -> [Vec<Verb>; 2] {
    let id = [
        Parameter::new("id", Kind::Choice(LogId::NAMES_OR_ALL)),
        Parameter::option("QUIET", Kind::Flag),
    ];
    let everywhere = [
        Verb::new(
            "SYNC SYNCTB SYNCB SYNC_TB",
            &[],
            sync,
            "Holds the sequencer until the component's queue is empty and its background checks are done. On `TB`, waits for every component.",
        ),
        Verb::new(
            "AWAIT_COMPLETION",
            &[TIMEOUT, INDEX.optional()],
            await_completion,
            "Like `SYNC`, or for the command with that index alone, but fails at the timeout.",
        )
        .collective()
        .checked_by(check_index),
        Verb::instant(
            "GET_LAST_RECEIVED_CMD_IDX",
            &[NAME],
            |call| set(call, call.executor.received.get()),
            "Sets a named value to the index of the newest command that was queued or put in the background.",
        ),
        Verb::instant(
            "TERMINATE_CURRENT_COMMAND",
            &[],
            Call::terminate,
            "Ends the commands that are running, which then neither pass nor fail. On a bus, the access under way finishes first.",
        ),
        Verb::instant(
            "ENABLE_LOG_MSG",
            &id,
            |call| filter(call, true),
            "Turns a [kind of log line](verification.md#logging) on.",
        ),
        Verb::instant("DISABLE_LOG_MSG", &id, |call| filter(call, false), "Turns it off."),
    ];
    let status = Parameter::new(
        "status",
        Kind::Choice(&["CURRENT_CMD_IDX", "PREVIOUS_CMD_IDX", "PENDING_CMD_CNT"]),
    );
    let monitor = [
        &DESTINATIONS[1..],
        &[Parameter::option("ONLY", Kind::Word), Parameter::option("PCAP", Kind::Word)],
    ]
    .concat();
    let immediate = [
        Verb::new("FETCH_RESULT", &[NAME, INDEX.optional()], fetch,
            "Waits for the newest command, or the one with that index, and moves the data that it received into a named value."),
        Verb::instant("GET_VVC_STATUS", &[status, NAME], get_status,
            "Sets a named value to the index of the last command to start or to end, or to how many have not started."),
        Verb::instant("FLUSH_COMMAND_QUEUE", &[], flush, "Discards the commands that have not started."),
        Verb::instant("TERMINATE_ALL_COMMANDS", &[], |call| { flush(call); call.terminate() }, "Flushes the queue, and ends the running command."),
        Verb::fallible("START_MONITOR", &monitor, start_monitor,
            "Starts the [passive monitor](verification.md#monitors-and-transactions). `ONLY` routes the data of one operation alone.").checked_by(check_monitor),
        Verb::instant("STOP_MONITOR", &[], |call| _ = replace_monitor(call, false), "Stops it."),
        super::transactions::verb(),
    ];
    let queued = [
        Verb::new("INSERT_DELAY", &[Parameter::new("delay", Kind::Quantity)], delay,
            "Queues a pause: a time, or a number of cycles of the bus's clock or else of `SYSCLK`.").checked_by(check_delay),
        Verb::fallible("CONFIGURE", SETTING, configure, "Queues a change to a [setting](verification.md#settings). Limits of the command queue change at once.")
            .checked_by(|command, target| setting(command, target).map(drop))
            .holding_if(|command| command.text("setting").to_ascii_lowercase().starts_with("cmd_queue")),
    ];
    let in_queue =
        immediate.map(Verb::holding).into_iter().chain(queued).chain(synchronisation::flag_verbs());
    [everywhere.map(Verb::holding).into(), in_queue.collect()]
}

pub fn broadcast() -> Component {
    Component::standing_for(
        "ALL VVC_BROADCAST",
        "Gives a common command to every instance of every component that has a queue.",
        Group::Everyone,
    )
    .for_whole_bench()
}

pub fn set(call: &Call, value: impl Into<i128>) {
    call.assign(call.command().text("name"), Value::integer(value));
}

fn is_sequencer(call: &Call) -> bool {
    call.declaration().0.is_sequencer
}

async fn sync(call: Call) -> Outcome {
    if is_sequencer(&call) {
        call.executors().sync_all().await
    } else {
        call.sync_own().await
    }
    Ok(())
}

/// The executors that a command addresses, each with its name.
pub(super) fn executors_of(call: &Call, command: &Command) -> Vec<(String, Rc<Executor>)> {
    let (target, vocabulary) = (call.scripted_target(), &call.target().vocabulary);
    let commands =
        vocabulary.addressees(command, target).unwrap_or_else(|| Ok(vec![command.clone()]));
    let executor = |one: Command| {
        Some((
            vocabulary.instance_name(&one),
            Executor::of(&call.at(vocabulary.admit(&one, target).ok()?), one.component),
        ))
    };
    commands.into_iter().flatten().filter_map(executor).collect()
}

fn check_index(command: &Command, target: &Target) -> Result<(), Objection> {
    if command.has("index") && target.vocabulary.look_up(command).0.is_sequencer {
        return Err(command
            .error("index", "an index goes with the component that was given the command")
            .into());
    }
    Ok(())
}

async fn await_completion(call: Call) -> Outcome {
    let index = call.command().optional_integer("index");
    let mut executors: Vec<_> = match is_sequencer(&call) {
        true => call.executors().all.borrow().values().cloned().collect(),
        false => {
            executors_of(&call, call.command()).into_iter().map(|(_, executor)| executor).collect()
        }
    };
    if let Some(index) = index {
        executors.retain(|executor| executor.received.get() >= index);
        if executors.is_empty() {
            return Err(Failure::at(
                Level::TbError,
                format!("command {index} has not been handed to it"),
            ));
        }
    }
    let done = || executors.iter().all(|executor| executor.is_done(index)).then_some(());
    let waited = call.in_time(call.until(&call.executors().activity, done)).await;
    waited.ok_or_else(|| {
        call.timed_out(call.executors().unfinished(&call.target().vocabulary).join(", "))
    })?;
    call.tasks().let_others_run().await;
    Ok(())
}

fn filter(call: &Call, on: bool) {
    let (command, (component, _)) = (call.command(), call.declaration());
    if !command.has("QUIET") {
        let state = if on { "on" } else { "off" };
        call.note(LogId::LOG_MSG_CTRL, format_args!("{} is {state}", command.text("id")));
    }
    let id = LogId::named(command.text("id"));
    match component.syntax.names[0] {
        _ if component.is_sequencer => call.executors().filter.set(id, on),
        super::scoreboard::NAME => super::scoreboard::addressed(call).filter.set(id, on),
        _ => call.executor.filter.set(id, on),
    }
}

async fn fetch(call: Call) -> Outcome {
    let index = call.command().optional_integer("index").unwrap_or(call.executor.received.get());
    call.fetch(index, call.command().text("name")).await
}

fn get_status(call: &Call) {
    set(
        call,
        match call.command().text("status") {
            "CURRENT_CMD_IDX" => call.executor.taken.get(),
            "PREVIOUS_CMD_IDX" => call.executor.ended.get().0,
            _ => call.executor.waiting.get(),
        },
    );
}

fn flush(call: &Call) {
    let flushed = call.flush();
    if flushed > 0 {
        call.note(LogId::BFM, format_args!("{flushed} commands flushed"));
    }
}

fn cycles(delay: Quantity) -> Option<u32> {
    delay.as_integer()?.try_into().ok()
}

fn check_delay(command: &Command, target: &Target) -> Result<(), Objection> {
    let (delay, bus) = (command.quantity("delay"), target.vocabulary.look_up(command).0.bus);
    match (cycles(delay), delay.as_picoseconds()) {
        (Some(1..), _) if bus.is_none_or(|bus| bus.0.clocks.is_empty()) => {
            target.require(command, "SYSCLK").map(drop)
        }
        (Some(_), _) | (_, Some(..=0x1000_0000_0000_0000)) => Ok(()),
        _ => Err(command.error("delay", "expected a time or a number of cycles").into()),
    }
}

async fn delay(call: Call) -> Outcome {
    let (delay, (component, _)) = (call.command().quantity("delay"), call.declaration());
    let clocks = component.bus.map_or(0, |bus| bus.0.clocks.len());
    let bus_clock = (clocks > 0).then(|| BusClock::new(&call, component.channel.min(clocks - 1)));
    let pause = async {
        let Some(cycles) = cycles(delay) else {
            return call.sleep(delay.as_picoseconds().unwrap_or(0)).await;
        };
        for _ in 0..cycles {
            match (&bus_clock, call.clocks().find("SYSCLK")) {
                (Some(clock), _) => clock.sample(&call, || ()).await,
                (None, system) => {
                    call.clocks().rising_edge(system.expect("every harness clock exists")).await
                }
            }
        }
        call.settle().await;
    };
    call.pause(pause).await;
    Ok(())
}

fn setting(command: &Command, target: &Target) -> Result<(Setting, u64), Objection> {
    let component = target.vocabulary.look_up(command).0;
    let Some((kind, _)) = component.bus else {
        return Ok(Setting::given_by(
            command,
            COMMON.iter().copied().flatten().chain(component.settings),
        )?);
    };
    let (setting, value) = Setting::given_by(command, kind.all_settings())?;
    match target.bus(command)?.lacks_for(setting) {
        Some(role) if value == 1 => {
            Err(command.error("setting", format!("this needs `{role}`, which has no port")).into())
        }
        _ => Ok((setting, value)),
    }
}

fn configure(call: &Call) -> Outcome {
    let (component, command) = (call.declaration().0, call.command());
    let own =
        component.bus.into_iter().flat_map(|bus| bus.0.all_settings()).chain(component.settings);
    let (setting, value) = Setting::given_by(command, own.chain(COMMON.iter().copied().flatten()))
        .map_err(|error| Failure::fatal(error.message))?;
    call.settings().set(setting, value);
    if setting.name == SEED.name {
        call.executor.random.take();
    }
    call.notify(&call.executor.reconfigured);
    Ok(())
}

fn check_monitor(command: &Command, target: &Target) -> Result<(), Objection> {
    let component = target.vocabulary.look_up(command).0;
    check_destination(command)?;
    if component.monitor.is_none() {
        return Err(Objection::Unsupported(
            command.error("", format!("{} has no monitor", component.syntax.names[0])),
        ));
    } else if command.has("PCAP") && !component.carries_frames {
        return Err(command.error("PCAP", "only GMII and RGMII carry Ethernet frames").into());
    }
    component
        .monitored_signals
        .iter()
        .try_for_each(|signal| target.require(command, signal).map(drop))
}

/// Ends any monitor of this instance, and gives the number of the next.
fn replace_monitor(call: &Call, is_monitored: bool) -> u64 {
    call.executor.is_monitored.set(is_monitored);
    call.executor.records.clear(None);
    call.executor.monitors.update(|count| count + 1);
    call.notify(&call.executor.reconfigured);
    call.executor.monitors.get()
}

fn start_monitor(call: &Call) -> Outcome {
    let capture = call.command().has("PCAP").then(|| create_output(call, "PCAP")).transpose()?;
    capture.iter().for_each(|file| file.write(&capture_header()));
    let monitor = call.declaration().0.monitor.as_ref().expect("that was checked");
    let (number, watching, call) = (
        replace_monitor(call, true),
        monitor(Observer { call: call.clone(), capture }),
        call.clone(),
    );
    call.clone().spawn(async move {
        let replaced = call.until(&call.executor.reconfigured, || {
            (call.executor.monitors.get() != number).then_some(())
        });
        call.race(replaced, watching).await;
    });
    Ok(())
}
