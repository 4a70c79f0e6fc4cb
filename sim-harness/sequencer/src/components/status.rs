//! `TB_SPWR_STATUS` and `UUT_STATUS`: the two ends' status signals.

use std::sync::LazyLock;

use spwsim_component::{Call, Component, Link, Objection, Target};
use spwsim_protocol::{Character, LinkError, Status};
use spwsim_script::{Command, Kind, Parameter};

use super::probe::{self, Probe, check_value};

/// A signal of a link: its name, its width and how to sample it.
pub(super) type LinkSignal = (&'static str, u32, fn(&Link) -> u64);

pub(super) fn link_signal(table: &[LinkSignal], command: &Command) -> LinkSignal {
    *table
        .iter()
        .find(|signal| signal.0 == command.text("signal"))
        .expect("it is a declared choice")
}

fn status(link: &Link) -> Status {
    link.partner().status()
}

fn failed(link: &Link, error: LinkError) -> u64 {
    (status(link).error == Some(error)).into()
}

fn idle(character: Option<Character>) -> u64 {
    matches!(character, None | Some(Character::Null)).into()
}

/// What `RXFIFO_DATA` shows when the FIFO is empty. It is no character's word.
const NO_WORD: u16 = 0x1FF;

const PARTNER: [LinkSignal; 24] = [
    ("SERIAL_D", 1, |link| link.partner().wires().data.into()),
    ("SERIAL_S", 1, |link| link.partner().wires().strobe.into()),
    ("SERIAL_DS", 2, |link| {
        u64::from(link.partner().wires().data) << 1 | u64::from(link.partner().wires().strobe)
    }),
    ("TXFIFO_RDY", 1, |link| (!status(link).transmit_full).into()),
    ("RXFIFO_DATA", 9, |link| {
        status(link).next_received.and_then(Character::to_word).unwrap_or(NO_WORD).into()
    }),
    ("RXFIFO_RDY", 1, |link| status(link).next_received.is_some().into()),
    ("TICKOUT", 1, |link| status(link).tick.into()),
    ("TIMEOUT", 8, |link| status(link).time_code.into()),
    ("STATE", 3, |link| status(link).state as u64),
    ("CONN_ERR", 1, |link| failed(link, LinkError::Disconnect)),
    ("PARITY_ERR", 1, |link| failed(link, LinkError::Parity)),
    ("CREDIT_ERR", 1, |link| failed(link, LinkError::Credit)),
    ("ESCAPE_ERR", 1, |link| failed(link, LinkError::Escape)),
    ("TXDATA_ERR", 1, |link| status(link).spilling.into()),
    ("TXFIFO_EMPTY", 1, |link| status(link).transmit_empty.into()),
    ("RXFIFO_FULL", 1, |link| status(link).receive_full.into()),
    ("TX_NULL", 1, |link| (status(link).sending == Some(Character::Null)).into()),
    ("TX_REQ_FCT", 1, |link| status(link).fct_owed.into()),
    ("TX_ACK_FCT", 1, |link| (status(link).sending == Some(Character::Fct)).into()),
    ("GOT_NULL", 1, |link| status(link).got_null.into()),
    ("GOT_FCT", 1, |link| status(link).got_fct.into()),
    ("GOT_NCHAR", 1, |link| status(link).got_n_char.into()),
    ("TXIDLE", 1, |link| idle(status(link).sending)),
    ("RXIDLE", 1, |link| idle(status(link).receiving)),
];

const DEVICE: &[&str] = &[
    "SERIAL_D",
    "SERIAL_S",
    "SERIAL_DS",
    "TX_FULL",
    "RXBUF_CLK",
    "RX_DATA",
    "RX_EMPTY",
    "RX_PROGFLAG",
    "TICK_OUT",
    "TIME_OUT",
    "DISC_RUN_ERR",
    "PARITY_RUN_ERR",
    "ESCAPE_RUN_ERR",
    "CREDIT_RUN_ERR",
    "STAT_DISC_ERR",
    "STAT_PARITY_ERR",
    "STAT_ESCAPE_ERR",
    "STAT_RXCREDIT_ERR",
    "STAT_TXCREDIT_ERR",
    "STAT_STATE",
    "STAT_RUNNING",
    "STAT_GOT_NULL",
    "STAT_GOT_FCT",
    "STAT_GOT_NCHAR",
    "STAT_GOT_TIMECODE",
    "STAT_HAS_CREDIT",
    "STAT_NCHAR_SEQ_ERR",
    "STAT_TCODE_SEQ_ERR",
];

pub(super) fn partner() -> Component {
    static NAMES: LazyLock<[&str; 24]> = LazyLock::new(|| PARTNER.map(|signal| signal.0));
    let find = |call: &Call| {
        let (name, _, sample) = link_signal(&PARTNER, call.command());
        Probe::Link { sample, edges: name.starts_with("SERIAL") }
    };
    let verbs =
        probe::verbs(find, |command, _| check_value(command, link_signal(&PARTNER, command).1));
    Component::new("TB_SPWR_STATUS", "Checks [the partner's signals](language.md#signals).", verbs)
        .with_subject(Parameter::new("signal", Kind::Choice(&*NAMES)))
        .on_each_link()
}

pub(super) fn device() -> Component {
    let verbs = probe::verbs(find_on_device, check_on_device);
    Component::new("UUT_STATUS", "Checks [the device's signals](language.md#signals).", verbs)
        .with_subject(Parameter::new("signal", Kind::Choice(DEVICE)))
        .seeing_default_link()
}

fn check_on_device(command: &Command, target: &Target) -> Result<(), Objection> {
    let width = match command.text("signal") {
        "SERIAL_D" | "SERIAL_S" => target.link(command).map(|_| 1)?,
        "SERIAL_DS" => target.link(command).map(|_| 2)?,
        signal => target.require(command, signal)?.width,
    };
    check_value(command, width)
}

fn find_on_device(call: &Call) -> Probe {
    let wires = |sample| Probe::Link { sample, edges: true };
    match call.command().text("signal") {
        "SERIAL_D" => wires(|link| link.monitor().output().data.into()),
        "SERIAL_S" => wires(|link| link.monitor().output().strobe.into()),
        "SERIAL_DS" => wires(|link| {
            u64::from(link.monitor().output().data) << 1 | u64::from(link.monitor().output().strobe)
        }),
        signal => Probe::Pin(call.signal(signal)),
    }
}
