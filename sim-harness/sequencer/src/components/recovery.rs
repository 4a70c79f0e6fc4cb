//! `*_DATA_CHECK`: what is left of a row of packets after the link has failed.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::rc::Rc;

use spwsim_component::{Call, Outcome, Verb};
use spwsim_protocol::{Character, check_recovery};
use spwsim_script::{Kind, Parameter};

use super::TIMEOUT;
use super::host::Source;
use super::partner_control::character;

/// A device that never stops delivering must not fill the memory.
const LONGEST_ROW: usize = 4096;

/// What the last `READ_THROUGH` read from the FIFO `S`.
struct Arrived<S>(RefCell<Vec<Character>>, PhantomData<S>);

fn arrived<S: 'static>(call: &Call) -> Rc<Arrived<S>> {
    call.state(|| Arrived(RefCell::default(), PhantomData))
}

pub(super) fn verbs<S: Source + 'static>(
    signals: &'static [&'static str],
    sent: Parameter,
) -> [Verb; 2] {
    let count = |name| Parameter::new(name, Kind::Count(LONGEST_ROW as u64));
    let name = Parameter::new("name", Kind::Target);
    [
        Verb::new(
            "READ_THROUGH",
            &[TIMEOUT, Parameter::new("last", Kind::Hex(8))],
            read_through::<S>,
            "Reads up to 4096 characters, until EOP follows that byte or the time is up. It never \
             fails, and keeps them for `JUDGE_RECOVERY`.",
        )
        .needs(signals),
        Verb::new(
            "JUDGE_RECOVERY",
            &[name, count("least"), count("most"), count("at_risk"), sent],
            judge::<S>,
            "Holds those characters against the whole packets that were sent when the link failed \
             once. From `least` to `most` must come first, closed with EEP if in mid-packet. Packets \
             that begin among the first `at_risk` may be missing, and all later ones must be whole. \
             Sets the named value to `\"OK\"` or to what is wrong. Holds the sequencer.",
        )
        .needs(signals)
        .holding(),
    ]
}

async fn read_through<S: Source + 'static>(call: Call) -> Outcome {
    let (source, arrived) = (S::of(&call), arrived::<S>(&call));
    let ending = [Character::Data(call.command().integer("last") as u8), Character::Eop];
    arrived.0.borrow_mut().clear();
    let reading = source.read(|character| {
        let mut row = arrived.0.borrow_mut();
        row.push(character);
        !row.ends_with(&ending) && row.len() < LONGEST_ROW
    });
    call.in_time(reading).await;
    Ok(())
}

async fn judge<S: 'static>(call: Call) -> Outcome {
    call.sync_own().await;
    let (command, arrived) = (call.command(), arrived::<S>(&call).0.take());
    let sent: Vec<_> = command.integers("byte").iter().map(|&code| character(code)).collect();
    let [least, most, at_risk] =
        ["least", "most", "at_risk"].map(|name| command.integer(name) as usize);
    let verdict = match check_recovery(&sent, &arrived, least..=most, at_risk) {
        Ok(()) => "OK".into(),
        Err(fault) => format!("{fault} (sent {}; got {})", listed(&sent), listed(&arrived)),
    };
    call.assign(command.text("name"), verdict.as_str().into());
    Ok(())
}

fn listed(characters: &[Character]) -> String {
    const SHOWN: usize = 40;
    let shown: Vec<_> = characters.iter().take(SHOWN).map(Character::to_string).collect();
    match characters.len() {
        0 => "nothing".into(),
        1..=SHOWN => shown.join(" "),
        _ => shown.join(" ") + " …",
    }
}
