//! `SCOREBOARD`: the commands of a queue of expected words.

use std::rc::Rc;

use spwsim_kernel::Level;
use spwsim_script::{Command, Index, Kind, Parameter};

use super::common::{self, SETTING, set};
use crate::failure::{Failure, Objection, Outcome};
use crate::framework::{Call, Component, Slot, Target, Verb};
use crate::logging::LogId;
use crate::scoreboard::{COUNTERS, Counter, LOSSY, OUT_OF_ORDER, SETTINGS, Scoreboard};
use crate::settings::Setting;
use crate::words::WORDS;

pub(super) const NAME: &str = "SCOREBOARD";

pub fn component() -> Component {
    let (name, count) = (common::NAME, Kind::Count(u64::MAX));
    let data = Parameter::new("data", Kind::Code(&WORDS)).repeated();
    let tag = Parameter::option("TAG", Kind::Word);
    let notes =
        [Parameter::option("MASK", Kind::Hex(64)), tag, Parameter::option("SOURCE", Kind::Word)];
    let item = [
        Parameter::new("by", Kind::Choice(&["POSITION", "ENTRY"])),
        Parameter::new("number", count),
    ];
    let verbs = vec![
        Verb::instant(
            "ADD_EXPECTED",
            &[&[data], &notes[..]].concat(),
            |call| insert(call, usize::MAX),
            "Adds words at the end. Only the bits in the mask are compared.",
        ),
        Verb::fallible(
            "INSERT_EXPECTED",
            &[&item[..], &[data], &notes].concat(),
            |call| position(call).map(|at| insert(call, at)),
            "Adds words before an item. Positions count from 1 at the oldest; entries are numbered from 1 as they come.",
        ),
        Verb::instant(
            "CHECK_RECEIVED",
            &[data, tag],
            check_received,
            "Checks words as if a component had received them. A tag must match too.",
        ),
        Verb::fallible("DELETE_EXPECTED", &item, |call| remove(call).map(drop), "Removes an item."),
        Verb::fallible(
            "PEEK_EXPECTED",
            &[item[0], item[1], name],
            peek,
            "Sets a named value to an item.",
        ),
        Verb::fallible(
            "FETCH_EXPECTED",
            &[item[0], item[1], name],
            |call| remove(call).map(|value| set(call, value)),
            "Likewise, and removes it.",
        ),
        Verb::instant(
            "FIND_EXPECTED",
            &[item[0], Parameter::new("value", Kind::Hex(64)), name, tag],
            find,
            "Sets a named value to the position or entry number of the first such item, or to 0.",
        ),
        Verb::instant("FLUSH", &[], flush, "Deletes every item."),
        Verb::instant(
            "RESET",
            &[],
            |call| {
                flush(call);
                addressed(call).counters.take();
            },
            "Flushes, and zeroes the counters.",
        ),
        Verb::instant(
            "ENABLE",
            &[],
            |call| addressed(call).disabled.set(false),
            "Turns it on, as it starts.",
        ),
        Verb::instant(
            "DISABLE",
            &[],
            |call| addressed(call).disabled.set(true),
            "Makes it ignore new and received words.",
        ),
        Verb::instant(
            "IS_EMPTY",
            &[name],
            |call| set(call, addressed(call).items.borrow().is_empty()),
            "Sets a named value to whether nothing is pending.",
        ),
        Verb::instant(
            "GET_COUNTER",
            &[Parameter::new("counter", Kind::Choice(COUNTERS)), name],
            get_counter,
            "Sets a named value to a counter.",
        ),
        Verb::instant(
            "REPORT_COUNTERS",
            &[],
            |call| {
                let board = addressed(call);
                board.log(call, LogId::CTRL, board.report())
            },
            "Logs the counters.",
        ),
        Verb::fallible("CONFIGURE", SETTING, configure, "Changes an option.")
            .checked_by(|command, _| Ok(setting(command).map(drop)?)),
    ];
    let help = "A [scoreboard](verification.md#scoreboards). The index is its name; any name makes a new one.";
    Component::new(NAME, help, verbs).for_whole_bench().indexed(locate)
}

fn locate(_: &Command, _: &Target) -> Result<Slot, Objection> {
    Ok(Slot::default())
}

pub(super) fn addressed(call: &Call) -> Rc<Scoreboard> {
    call.scoreboard(&match &call.command().index {
        Index::First => "1".into(),
        Index::Number(number) => number.to_string(),
        Index::Name(name) => name.to_string(),
    })
}

fn insert(call: &Call, position: usize) {
    let scoreboard = addressed(call);
    for (offset, &word) in call.command().integers("data").iter().enumerate() {
        scoreboard.insert(call, position.saturating_add(offset), word);
    }
}

fn check_received(call: &Call) {
    let scoreboard = addressed(call);
    call.command().integers("data").iter().for_each(|&word| scoreboard.check_received(call, word));
}

/// Where the item that a command names is in the queue, from 0.
fn position(call: &Call) -> Result<usize, Failure> {
    let (scoreboard, by, number) =
        (addressed(call), call.command().text("by"), call.command().integer("number"));
    let items = scoreboard.items.borrow();
    let found = items
        .iter()
        .zip(1..)
        .position(|(item, place)| number == if by == "ENTRY" { item.entry } else { place });
    found.ok_or_else(|| {
        Failure::at(Level::TbError, format!("there is no item at {} {number}", by.to_lowercase()))
    })
}

fn remove(call: &Call) -> Result<u64, Failure> {
    let (scoreboard, position) = (addressed(call), position(call)?);
    scoreboard.count(Counter::Delete, 1);
    Ok(scoreboard.items.borrow_mut().remove(position).expect("it was just found").value)
}

fn peek(call: &Call) -> Outcome {
    let position = position(call)?;
    set(call, addressed(call).items.borrow()[position].value);
    Ok(())
}

fn find(call: &Call) {
    let (scoreboard, command) = (addressed(call), call.command());
    let (items, tag) = (scoreboard.items.borrow(), command.text("TAG"));
    let found = items.iter().zip(1..).find(|(item, _)| {
        item.value == command.integer("value") && (tag.is_empty() || tag == item.tag)
    });
    set(
        call,
        found.map_or(
            0,
            |(item, place)| if command.text("by") == "ENTRY" { item.entry } else { place },
        ),
    );
}

fn flush(call: &Call) {
    let scoreboard = addressed(call);
    scoreboard.count(Counter::Delete, scoreboard.items.take().len());
}

fn get_counter(call: &Call) {
    let counter = COUNTERS.iter().position(|&name| name == call.command().text("counter"));
    set(call, addressed(call).counts()[counter.expect("it is a declared choice")]);
}

fn setting(command: &Command) -> Result<(Setting, u64), spwsim_script::Diagnostic> {
    Setting::given_by(command, SETTINGS.iter().copied().flatten())
}

fn configure(call: &Call) -> Outcome {
    let (scoreboard, (setting, value)) =
        (addressed(call), setting(call.command()).expect("it was checked"));
    scoreboard.settings.set(setting, value);
    if scoreboard.settings.is_on(LOSSY) && scoreboard.settings.is_on(OUT_OF_ORDER) {
        scoreboard.settings.set(setting, 0);
        return Err(Failure::at(
            Level::TbError,
            "allow_lossy and allow_out_of_order exclude each other",
        ));
    }
    Ok(())
}
