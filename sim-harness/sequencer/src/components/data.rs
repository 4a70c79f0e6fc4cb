//! `*_DATA_CTRL` and `*_DATA_CHECK`: packets into and out of either end.

use std::rc::Rc;

use spwsim_component::{Call, Check, Component, Failure, Objection, Outcome, Target, Verb, span};
use spwsim_link::Batch;
use spwsim_protocol::{Character, pattern};
use spwsim_script::{Codes, Command, Kind, Parameter};

use super::host::{PartnerFifo, ReceiveFifo, Sink, Source, TransmitFifo};
use super::partner_control::{EEP, EOP, character};
use super::{PERIOD, TIME, TIMEOUT, device_control};

/// Stands for any data byte in `EXPECT`, and for `NULL` among words.
const SPECIAL: u64 = 0x200;

const BYTES: Codes = Codes {
    expected: "a hex byte, EOP or EEP",
    names: &[("EOP", EOP), ("EEP", EEP)],
    valid: |byte| byte <= 0xFF,
};
const BYTES_OR_ANY: Codes = Codes {
    expected: "a hex byte, XX, EOP or EEP",
    names: &[("EOP", EOP), ("EEP", EEP), ("XX", SPECIAL)],
    ..BYTES
};
const WORDS: Codes = Codes {
    expected: "a nine-bit word (twice a data byte; 001 ESC, 003 EOP, 005 EEP, 007 FCT; or NULL)",
    names: &[("ESC", 0x001), ("EOP", 0x003), ("EEP", 0x005), ("FCT", 0x007), ("NULL", SPECIAL)],
    valid: |word| word.try_into().is_ok_and(|word| Character::from_word(word).is_some()),
};

const AFTER_EMPTY: &str = "AFTER_EMPTY";
const INIT: Parameter = Parameter::new("init", Kind::Hex(8));
const COUNT: Parameter = Parameter::new("num", Kind::Count(1 << 48));
const DATA: &[Parameter] = &[TIMEOUT, INIT, COUNT];
const PACKET: &[Parameter] =
    &[TIMEOUT, INIT, COUNT, Parameter::new("addr", Kind::Hex(8)).repeated().optional()];
const EMPTY: &[Parameter] = &[TIMEOUT, Parameter::new("type", Kind::Count(3)), COUNT];
const WORD_LIST: Parameter = Parameter::new("word", Kind::Code(&WORDS)).repeated();

/// The characters that a command describes. `None` stands for any data byte.
type Characters<'a> = Box<dyn Iterator<Item = Option<Character>> + 'a>;
type Describe = fn(&Command) -> Characters;

fn pattern_bytes(command: &Command) -> impl Iterator<Item = Character> + use<> {
    pattern(command.integer("init") as u8)
        .take(command.integer("num") as usize)
        .map(Character::Data)
}

fn data(command: &Command) -> Characters<'_> {
    Box::new(pattern_bytes(command).map(Some))
}

fn packet(command: &Command) -> Characters<'_> {
    let address = command.integers("addr").iter().map(|&byte| character(byte));
    Box::new(address.chain(pattern_bytes(command)).chain([Character::Eop]).map(Some))
}

fn empty(command: &Command) -> Characters<'_> {
    use Character::{Eep, Eop};
    let markers =
        [[Eop, Eop], [Eep, Eep], [Eop, Eep], [Eep, Eop]][command.integer("type") as usize];
    Box::new(markers.into_iter().cycle().take(command.integer("num") as usize).map(Some))
}

fn words(command: &Command) -> Characters<'_> {
    let words = command.integers("word").iter();
    let split =
        words.flat_map(|word| if *word == SPECIAL { &[1, 7] } else { std::slice::from_ref(word) });
    Box::new(split.map(|&word| Character::from_word(word as u16)))
}

fn bytes(command: &Command) -> Characters<'_> {
    Box::new(
        command.integers("byte").iter().map(|&code| (code != SPECIAL).then(|| character(code))),
    )
}

/// Only the partner's transmitter takes FCT and ESC words; no FIFO of a host ever holds one.
fn check_n_chars(command: &Command, _: &Target) -> Result<(), Objection> {
    match words(command).flatten().find(|word| !word.is_n_char()) {
        None => Ok(()),
        Some(word) => {
            let error = command.error("word", format!("expected data, EOP or EEP, found {word}"));
            Err(error.with_help("only TB_SPWR_DATA_CTRL takes FCT, ESC and NULL words").into())
        }
    }
}

fn transmit_verbs<S: Sink + 'static>(
    signals: &'static [&'static str],
    check_words: Check,
) -> Vec<Verb> {
    let verb = |name, parameters: &[Parameter], describe: Describe, help| {
        Verb::new(name, parameters, move |call| transmit::<S>(call, describe), help).needs(signals)
    };
    vec![
        verb("TRANSMIT_DATA", DATA, data, "Pattern bytes, and no end marker."),
        verb("TRANSMIT_PACKET", PACKET, packet, "Address bytes, pattern bytes and EOP."),
        verb(
            "TRANSMIT_EMPTY",
            EMPTY,
            empty,
            "End markers alone: 0 all EOP, 1 all EEP, 2 alternating from EOP, 3 from EEP.",
        ),
        verb("TRANSMIT_BYTE", &[TIMEOUT.optional(), WORD_LIST], words, "Nine-bit words.")
            .checked_by(check_words),
        verb(
            "SEND",
            &[TIMEOUT, Parameter::new("byte", Kind::Code(&BYTES)).repeated()],
            bytes,
            "Plain bytes, `EOP` and `EEP`.",
        ),
    ]
}

fn receive_verbs<S: Source + 'static>(signals: &'static [&'static str]) -> Vec<Verb> {
    let verb = |name, parameters: &[Parameter], describe: Describe, help| {
        Verb::new(name, parameters, move |call| receive::<S>(call, describe), help).needs(signals)
    };
    let expected = Parameter::new("byte", Kind::Code(&BYTES_OR_ANY)).repeated();
    let mut verbs = vec![
        verb("RECEIVE_DATA", DATA, data, "Reads and compares pattern bytes."),
        verb(
            "RECEIVE_PACKET",
            PACKET,
            packet,
            "Reads and compares address bytes, pattern bytes and EOP.",
        ),
        verb("RECEIVE_EMPTY", EMPTY, empty, "Reads and compares end markers."),
        verb("RECEIVE_BYTES", &[TIMEOUT, WORD_LIST], words, "Reads and compares nine-bit words.")
            .checked_by(check_n_chars),
        verb(
            "EXPECT",
            &[TIMEOUT, expected, Parameter::option(AFTER_EMPTY, Kind::Flag)],
            bytes,
            "Reads and compares plain bytes, `EOP` and `EEP`. `XX` matches any data byte. \
             `AFTER_EMPTY` lets any number of end markers come first.",
        ),
        Verb::new(
            "EXPECT_NOTHING",
            &[TIME],
            nothing::<S>,
            "The FIFO is empty, and stays so for that long.",
        )
        .needs(signals),
        Verb::new(
            "READ_PACKET",
            &[
                TIMEOUT,
                Parameter::new("init", Kind::Hex(8)),
                Parameter::new("length", Kind::Target),
                Parameter::new("marker", Kind::Target),
            ],
            read_packet::<S>,
            "Reads pattern bytes through an end marker, however many there are. Sets the two named \
             values to their number and to `\"EOP\"` or `\"EEP\"`. Holds the sequencer.",
        )
        .needs(signals)
        .holding(),
    ];
    let sent = Parameter::new("byte", Kind::Code(&BYTES)).repeated();
    verbs.extend(super::recovery::verbs::<S>(signals, sent));
    verbs
}

pub(super) fn partner_transmitter() -> Component {
    let help = "Writes to the partner's transmit FIFO. A command is done when its last character is \
                in it. FCT and ESC words go out as they are, in Run, without credit.";
    let verbs = transmit_verbs::<PartnerFifo>(&[], |_, _| Ok(()));
    Component::new("TB_SPWR_DATA_CTRL", help, verbs).queued().on_each_link()
}

pub(super) fn device_transmitter() -> Component {
    let mut verbs = transmit_verbs::<TransmitFifo>(TransmitFifo::SIGNALS, check_n_chars);
    verbs.push(device_control::clock(
        &["TX_WRCLK"],
        &[PERIOD],
        "The write clock, which follows `SYSCLK` until this sets it.",
    ));
    let help =
        "Writes to the device's transmit FIFO. A command is done when its last character is in it.";
    Component::new("UUT_DATA_CTRL", help, verbs).queued()
}

pub(super) fn partner_receiver() -> Component {
    let help = "Reads the partner's receive FIFO, which fills while no command reads it.";
    Component::new("TB_SPWR_DATA_CHECK", help, receive_verbs::<PartnerFifo>(&[]))
        .queued()
        .on_each_link()
}

pub(super) fn device_receiver() -> Component {
    let help = "Reads the device's receive FIFO, which fills while no command reads it.";
    Component::new("UUT_DATA_CHECK", help, receive_verbs::<ReceiveFifo>(ReceiveFifo::SIGNALS))
        .queued()
}

async fn transmit<S: Sink>(call: Call, describe: Describe) -> Outcome {
    let (sink, mut written) = (S::of(&call), 0);
    let done = call.in_time(sink.write(describe(call.command()).flatten(), &mut written)).await;
    done.ok_or_else(|| {
        call.timed_out(format_args!("{} after {written} characters", sink.obstacle()))
    })
}

fn shown(expected: Option<Character>) -> String {
    expected.map_or("any data byte".into(), |character| character.to_string())
}

fn starved<S: Source>(call: &Call, source: &S, position: u64, expected: &str) -> Failure {
    let obstacle =
        source.obstacle().map(|obstacle| format!("{obstacle}, to read ")).unwrap_or_default();
    call.timed_out(format_args!("{obstacle}character {position}: expected {expected}, got nothing"))
}

async fn receive<S: Source>(call: Call, describe: Describe) -> Outcome {
    let source = S::of(&call);
    let (mut rest, ahead) = (describe(call.command()), Rc::<Batch>::default());
    if ahead.top_up(&mut rest) == 0 {
        return Ok(());
    }
    let (position, mut wrong) = (|| ahead.moved() + 1, false);
    let mut skipping = call.command().has(AFTER_EMPTY);
    // After a mismatch it reads on to the end of the packet, so that the next command starts clean.
    let reading = source.read_beyond(&ahead, |actual| {
        skipping &= actual.is_end_marker();
        if skipping {
            return true;
        }
        let expected = ahead.front();
        let matches = expected.map_or(!actual.is_end_marker(), |expected| expected == actual);
        if !matches && !std::mem::replace(&mut wrong, true) {
            let (position, expected) = (position(), shown(expected));
            call.fail(Failure::new(format!(
                "character {position}: expected {expected}, got {actual}"
            )));
        }
        ahead.is_open.set(!wrong);
        let more = !(wrong && actual.is_end_marker()) && ahead.top_up(&mut rest) > 1;
        if more {
            ahead.advance();
        }
        more
    });
    match (call.in_time(reading).await, wrong) {
        (_, true) => {}
        (Some(()), _) => call.pass(format_args!("{} characters as expected", position())),
        (None, _) => return Err(starved(&call, &*source, position(), &shown(ahead.front()))),
    }
    Ok(())
}

async fn nothing<S: Source>(call: Call) -> Outcome {
    let (source, time) = (S::of(&call), call.command().integer("time"));
    if let Some(arrived) = call.within(time, source.arrival(&call)).await.transpose()? {
        let arrived = arrived.map_or("a character".into(), |character| character.to_string());
        return Err(Failure::new(format!("expected nothing for {}, got {arrived}", span(time))));
    }
    call.pass(format_args!("nothing for {}", span(time)));
    Ok(())
}

async fn read_packet<S: Source>(call: Call) -> Outcome {
    call.sync_own().await;
    let (source, command) = (S::of(&call), call.command());
    let mut expected = pattern(command.integer("init") as u8).map(Character::Data).peekable();
    let (mut length, mut last) = (0_u64, Character::Null);
    let reading = source.read(|actual| {
        last = actual;
        expected.next_if_eq(&actual).inspect(|_| length += 1).is_some()
    });
    let done = call.in_time(reading).await;
    call.assign(command.text("length"), spwsim_script::Value::integer(length));
    call.assign(command.text("marker"), last.to_string().as_str().into());
    let expected = format!("{} or an end marker", shown(expected.next()));
    match done {
        None => return Err(starved(&call, &*source, length + 1, &expected)),
        Some(()) if last.is_end_marker() => {
            call.pass(format_args!("{length} pattern bytes and {last}"))
        }
        Some(()) => {
            return Err(Failure::new(format!(
                "character {}: expected {expected}, got {last}",
                length + 1
            )));
        }
    }
    Ok(())
}
