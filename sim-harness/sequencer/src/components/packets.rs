//! Data routes and passive monitors for the SpaceWire components.

use std::rc::Rc;

use spwsim_component::logging::Hex;
use spwsim_component::words::{EEP, EOP, WORD_LIMIT};
use spwsim_component::{Call, Component, Failure, Form, LogId, Observer, Outcome, Setting, Verb};
use spwsim_link::Batch;
use spwsim_protocol::Character;
use spwsim_script::{Kind, Parameter};

use super::host::{Framing, PartnerFifo, ReceiveFifo, Sink, Source, TransmitFifo};
use super::tap::{Observed, Tap};
use super::{TIMEOUT, ccsds};

const EEP_ODDS: Setting = Setting::new("eep_prob", Form::Probability, 0);

/// What a passive monitor looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Watched {
    Packets,
    TimeCodes,
}

/// What a component does with them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Sender,
    Receiver,
}

/// Adds a monitor on the wires to one of the partner's components, and any commands for packets.
pub(super) fn on_partner(component: Component, role: Role, watched: Watched) -> Component {
    let component = match (watched, role) {
        (Watched::Packets, Role::Sender) => sender::<PartnerFifo>(component, &[]),
        (Watched::Packets, Role::Receiver) => receiver::<PartnerFifo>(component, &[]),
        (Watched::TimeCodes, _) => component,
    };
    component.monitored_by(move |observer| watch_wires(observer, role, watched))
}

/// Adds a monitor on the host's pins to one of the device's components, and any commands for packets.
pub(super) fn on_device(component: Component, role: Role, watched: Watched) -> Component {
    let signals = host_signals(role, watched);
    let mut component = match (watched, role) {
        (Watched::Packets, Role::Sender) => sender::<TransmitFifo>(component, signals),
        (Watched::Packets, Role::Receiver) => receiver::<ReceiveFifo>(component, signals),
        (Watched::TimeCodes, _) => component,
    };
    component.monitored_signals = signals;
    component.monitored_by(move |observer| watch_host(observer, role, watched))
}

/// A strobe, its data, and for a FIFO the flag that blocks it.
fn host_signals(role: Role, watched: Watched) -> &'static [&'static str] {
    match (watched, role) {
        (Watched::Packets, Role::Sender) => TransmitFifo::SIGNALS,
        (Watched::Packets, Role::Receiver) => ReceiveFifo::SIGNALS,
        (Watched::TimeCodes, Role::Sender) => &["TICK_IN", "TIME_IN"],
        (Watched::TimeCodes, Role::Receiver) => &["TICK_OUT", "TIME_OUT"],
    }
}

fn sender<S: Sink + 'static>(component: Component, signals: &'static [&'static str]) -> Component {
    let data = Parameter::new("data", Kind::Hex(8)).repeated().optional();
    let help = "Those bytes and EOP; or EEP, as often as the setting `eep_prob` says.";
    let verb =
        Verb::new("TRANSMIT", &[TIMEOUT, data], transmit::<S>, help).needs(signals).sending();
    component.with_verbs([verb, ccsds::send_verb::<S>().needs(signals)]).with_settings(&[EEP_ODDS])
}

fn receiver<S: Source + 'static>(
    component: Component,
    signals: &'static [&'static str],
) -> Component {
    let help = "Reads a packet through its end marker, which is `100` for EOP or `101` for EEP.";
    let verbs = [
        Verb::new("RECEIVE", &[TIMEOUT], receive::<S>, help).receiving(),
        ccsds::expect_verb::<S>(),
    ];
    component.with_verbs(verbs.map(|verb| verb.needs(signals)))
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
    let batch = Rc::new(Batch::keeping(WORD_LIMIT as usize));
    let reading = source.read_beyond(&batch, |character| {
        words.extend(batch.take_kept().into_iter().map(u64::from));
        words.extend(character.to_host().map(u64::from));
        !character.is_end_marker() && words.len() as u64 <= WORD_LIMIT
    });
    if call.in_time(reading).await.is_none() {
        words.extend(batch.take_kept().into_iter().map(u64::from));
        return Err(call.timed_out(format_args!("an end marker after {}", Hex(&words))));
    }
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

async fn watch_wires(observer: Observer, role: Role, watched: Watched) {
    let (from_device, time_codes) = (role == Role::Receiver, watched == Watched::TimeCodes);
    let mut tap = Tap::new(&observer.link().monitor(), from_device, WORD_LIMIT as usize);
    loop {
        match observer.link().until_wires(|monitor| tap.look(monitor)).await {
            Observed::TimeCode(code) if time_codes => {
                observer.saw("TIMECODE", None, &[code.into()], &[])
            }
            Observed::Packet(packet, error) if !time_codes => {
                observer.saw("PACKET", None, &packet, error.as_slice())
            }
            _ => {}
        }
    }
}

async fn watch_host(observer: Observer, role: Role, watched: Watched) {
    let signals = host_signals(role, watched);
    let (host, interface) =
        (&observer.target().configuration().host, observer.target().interface());
    let (clock, latency) = match (watched, role) {
        (Watched::Packets, Role::Sender) => (&*host.transmit_clock, 0),
        (Watched::Packets, Role::Receiver) => (&*host.receive_clock, host.read_latency),
        _ => (interface.signal("SYSCLK").map_or(&*host.receive_clock, |_| "SYSCLK"), 0),
    };
    let clock = observer.clocks().find(clock).expect("a host clock is a harness clock");
    let (pins, mut packet): (Vec<_>, _) =
        (signals.iter().map(|name| observer.signal(name)).collect(), Vec::new());
    let framing = Framing::of(&observer, if role == Role::Sender { "TX" } else { "RX" });
    loop {
        observer.clocks().rising_edge(clock).await;
        if pins[0].get() == 0 || pins.get(2).is_some_and(|blocked| blocked.get() == 1) {
            continue;
        }
        for _ in 1..latency {
            observer.clocks().rising_edge(clock).await;
        }
        if latency > 0 {
            observer.settle().await;
        }
        match (watched, &framing) {
            (Watched::TimeCodes, _) => observer.saw("TIMECODE", None, &[pins[1].get()], &[]),
            (Watched::Packets, None) => gather(&observer, &mut packet, pins[1].get()),
            (Watched::Packets, Some(framing)) => {
                let words = framing.characters(pins[1].get()).filter_map(Character::to_host);
                words.for_each(|word| gather(&observer, &mut packet, word.into()));
            }
        }
    }
}
