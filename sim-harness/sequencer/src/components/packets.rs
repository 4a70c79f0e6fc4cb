//! Data routes and passive monitors for the SpaceWire components.

use spwsim_protocol::Character;
use spwsim_script::{Codes, Kind, Parameter};

use super::TIMEOUT;
use super::host::{PartnerFifo, ReceiveFifo, Sink, Source, TransmitFifo};
use super::tap::{Sighting, Tap};
use crate::verification::logging::Hex;
use crate::verification::routing::WORD_LIMIT;
use crate::{Call, Component, Failure, Form, LogId, Observer, Outcome, Setting, Verb};

const EOP: u64 = 0x100;
const EEP: u64 = 0x101;

/// Any word, and the host codes of the end markers by name.
pub(super) const WORDS: Codes = Codes {
    expected: "a hex word, EOP or EEP",
    names: &[("EOP", EOP), ("EEP", EEP)],
    valid: |_| true,
};

const EEP_ODDS: Setting = Setting::new("eep_prob", Form::Probability, 0);

/// Adds these to the component of that name, if it is one that they are for.
pub(super) fn extend(component: Component) -> Component {
    match component.syntax.names[0] {
        "TB_SPWR_DATA_CTRL" => sender::<PartnerFifo>(component, &[])
            .monitored_by(|observer| watch_wires(observer, false, false)),
        "TB_SPWR_DATA_CHECK" => receiver::<PartnerFifo>(component, &[])
            .monitored_by(|observer| watch_wires(observer, true, false)),
        "TB_SPWR_TICK_CTRL" => {
            component.monitored_by(|observer| watch_wires(observer, false, true))
        }
        "TB_SPWR_TICK_CHECK" => {
            component.monitored_by(|observer| watch_wires(observer, true, true))
        }
        "UUT_DATA_CTRL" => {
            on_host(sender::<TransmitFifo>(component, TransmitFifo::SIGNALS), TransmitFifo::SIGNALS)
        }
        "UUT_DATA_CHECK" => {
            on_host(receiver::<ReceiveFifo>(component, ReceiveFifo::SIGNALS), ReceiveFifo::SIGNALS)
        }
        "UUT_TICK_CTRL" => on_host(component, &["TICK_IN", "TIME_IN"]),
        "UUT_TICK_CHECK" => on_host(component, &["TICK_OUT", "TIME_OUT"]),
        _ => component,
    }
}

fn sender<S: Sink + 'static>(component: Component, signals: &'static [&'static str]) -> Component {
    let data = Parameter::new("data", Kind::Hex(8)).repeated().optional();
    let help = "Those bytes and EOP; or EEP, as often as the setting `eep_prob` says.";
    let verb =
        Verb::new("TRANSMIT", &[TIMEOUT, data], transmit::<S>, help).needs(signals).sending();
    component.with_verbs([verb]).with_settings(&[EEP_ODDS])
}

fn receiver<S: Source + 'static>(
    component: Component,
    signals: &'static [&'static str],
) -> Component {
    let help = "Reads a packet through its end marker, which is `100` for EOP or `101` for EEP.";
    component.with_verbs([Verb::new("RECEIVE", &[TIMEOUT], receive::<S>, help)
        .needs(signals)
        .receiving()])
}

async fn transmit<S: Sink>(call: Call) -> Outcome {
    // A buffer that a receiver has filled holds end markers of its own.
    let mut words = call.payload(if call.command().has("FROM_BUFFER") { 9 } else { 8 })?;
    if words.last().is_none_or(|&last| last < EOP) {
        words.push(if call.happens(EEP_ODDS) { EEP } else { EOP });
        call.expect_in_scoreboard(&words[words.len() - 1..]);
    }
    let (sink, mut written) = (S::of(&call), 0);
    let characters = words.iter().map(|&word| Character::from_host(word as u16));
    let done = call.in_time(sink.write(characters, &mut written)).await;
    done.ok_or_else(|| {
        call.timed_out(format_args!("{} after {written} characters", sink.obstacle()))
    })?;
    call.note(LogId::PACKET_COMPLETE, format_args!("sent {}", Hex(&words)));
    Ok(())
}

async fn receive<S: Source>(call: Call) -> Outcome {
    let (source, mut words) = (S::of(&call), Vec::new());
    let reading = source.read(|character| {
        words.extend(character.to_host().map(u64::from));
        !character.is_end_marker() && words.len() as u64 <= WORD_LIMIT
    });
    call.in_time(reading)
        .await
        .ok_or_else(|| call.timed_out(format_args!("an end marker after {}", Hex(&words))))?;
    if words.last() < Some(&EOP) {
        return Err(Failure::new(format!("the packet is over the limit of {WORD_LIMIT} bytes")));
    }
    call.note(LogId::PACKET_COMPLETE, format_args!("received {}", Hex(&words)));
    call.deliver(words)
}

/// Gathers characters, and reports each packet as it ends.
fn gather(observer: &Observer, packet: &mut Vec<u64>, code: u64) {
    packet.push(code);
    if code >= EOP || packet.len() as u64 == WORD_LIMIT {
        observer.saw(
            "PACKET",
            None,
            &std::mem::take(packet),
            if code == EEP { &["EEP"] } else { &[] },
        );
    }
}

async fn watch_wires(observer: Observer, from_device: bool, time_codes: bool) {
    let mut tap = Tap::new(&observer.link().monitor(), from_device, WORD_LIMIT as usize);
    loop {
        match observer.link().until_wires(|monitor| tap.look(monitor)).await {
            Sighting::TimeCode(code) if time_codes => {
                observer.saw("TIMECODE", None, &[code.into()], &[])
            }
            Sighting::Packet(packet, error) if !time_codes => {
                observer.saw("PACKET", None, &packet, error.as_slice())
            }
            _ => {}
        }
    }
}

/// `signals` are a strobe, its data, and for a FIFO the flag that blocks it.
fn on_host(mut component: Component, signals: &'static [&'static str]) -> Component {
    component.monitored_signals = signals;
    component.monitored_by(move |observer| watch_host(observer, signals))
}

async fn watch_host(observer: Observer, signals: &[&str]) {
    let (host, interface) =
        (&observer.target().configuration().host, observer.target().interface());
    let (clock, late) = match signals[0] {
        "TX_WRITE" => (&*host.transmit_clock, false),
        "RX_READ" => (&*host.receive_clock, host.read_latency == 1),
        _ => (interface.signal("SYSCLK").map_or(&*host.receive_clock, |_| "SYSCLK"), false),
    };
    let clock = observer.clocks().find(clock).expect("a host clock is a harness clock");
    let (pins, mut packet): (Vec<_>, _) =
        (signals.iter().map(|name| observer.signal(name)).collect(), Vec::new());
    loop {
        observer.clocks().rising_edge(clock).await;
        if pins[0].get() == 0 || pins.get(2).is_some_and(|blocked| blocked.get() == 1) {
            continue;
        } else if late {
            observer.settle().await;
        }
        match pins.len() {
            2 => observer.saw("TIMECODE", None, &[pins[1].get()], &[]),
            _ => gather(&observer, &mut packet, pins[1].get()),
        }
    }
}
