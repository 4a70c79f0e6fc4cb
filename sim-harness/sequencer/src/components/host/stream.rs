//! A host side on AXI4-Stream. The enables are `tvalid` and `tready`, and the flags their answers.

use spwsim_component::unknown::report;
use spwsim_component::{Context, Strobe};
use spwsim_device::HostBus;
use spwsim_kernel::journal::Excuse;
use spwsim_link::Fifo;
use spwsim_model::Pin;
use spwsim_protocol::Character;

use super::Unread;

/// The signals of a stream whose packets end with their last byte, and not with a word of their own.
pub(in crate::components) struct Framing {
    last: Pin,
    eep: Option<Pin>,
    keep: Option<Pin>,
}

impl Framing {
    /// `side` is `TX` or `RX`.
    pub fn of(context: &Context, side: &str) -> Option<Self> {
        let is_stream = context.target().configuration().host.bus == HostBus::AxiStream;
        let signal = |name| context.pins().signal(&format!("{side}_{name}")).filter(|_| is_stream);
        Some(Self { last: signal("LAST")?, eep: signal("EEP"), keep: signal("KEEP") })
    }

    /// The characters of the beat that is on the bus with this data.
    pub fn characters(&self, data: u64) -> impl Iterator<Item = Character> + use<> {
        let has_byte = self.keep.as_ref().is_none_or(|keep| keep.get() == 1);
        let is_eep = self.eep.as_ref().is_some_and(|eep| eep.get() == 1);
        let end = if is_eep { Character::Eep } else { Character::Eop };
        let byte = has_byte.then_some(Character::Data(data as u8));
        byte.into_iter().chain((self.last.get() == 1).then_some(end))
    }

    /// Puts a beat's marks on the bus, or gives the signal that it would need.
    fn mark(&self, context: &Context, has_byte: bool, end: Option<Character>) -> Result<(), &str> {
        let is_eep = end == Some(Character::Eep);
        if !has_byte && self.keep.is_none() {
            return Err("TX_KEEP");
        } else if is_eep && self.eep.is_none() {
            return Err("TX_EEP");
        }
        context.pins().drive(&self.last, end.is_some().into());
        self.eep.iter().for_each(|eep| context.pins().drive(eep, is_eep.into()));
        self.keep.iter().for_each(|keep| context.pins().drive(keep, has_byte.into()));
        Ok(())
    }
}

/// Waits until just before an edge at which the other side is ready too.
async fn transfer(context: &Context, fifo: &Fifo) {
    loop {
        context.clocks().rising_edge(fifo.clock).await;
        if fifo.blocked.get() == 0 {
            return;
        }
        context.pins().until_value(&fifo.blocked, 0).await;
    }
}

/// Unlike a FIFO's enable, `tvalid` does not wait for `tready`, which may be waiting for it.
pub(super) async fn write(
    context: &Context,
    fifo: &Fifo,
    framing: Option<&Framing>,
    characters: impl Iterator<Item = Character>,
    written: &mut u64,
) {
    let (mut characters, mut valid) = (characters.peekable(), Strobe::new(context, &fifo.enable));
    while let Some(first) = characters.next() {
        let (mut word, mut count) = (first.to_host().map_or(0, u64::from), 1);
        if let Some(framing) = framing {
            let has_byte = !first.is_end_marker();
            let end =
                if has_byte { characters.next_if(|it| it.is_end_marker()) } else { Some(first) };
            (word, count) =
                (word * u64::from(has_byte), u64::from(has_byte) + u64::from(end.is_some()));
            if let Err(signal) = framing.mark(context, has_byte, end) {
                let reason = match signal {
                    "TX_KEEP" => {
                        "without TX_KEEP, the host can send an end marker only with a byte"
                    }
                    _ => "without TX_EEP, the host cannot send an EEP",
                };
                let excuse = Excuse::unmapped(reason, vec![signal.into()]);
                return context.journal().skip(context.elapsed(), excuse);
            }
        }
        context.pins().drive(&fifo.data, word);
        valid.drive(true);
        transfer(context, fifo).await;
        *written += count;
    }
    drop(valid);
    context.settle().await;
}

/// Takes one beat.
pub(super) async fn read(
    context: &Context,
    fifo: &Fifo,
    framing: Option<&Framing>,
    unread: &Unread,
) {
    let mut ready = Strobe::new(context, &fifo.enable);
    ready.drive(true);
    transfer(context, fifo).await;
    take_beat(context, fifo, framing, unread);
    drop(ready);
    context.settle().await;
}

fn take_beat(context: &Context, fifo: &Fifo, framing: Option<&Framing>, unread: &Unread) {
    let Some(framing) = framing else {
        return unread.borrow_mut().push_back(Character::from_host(fifo.data.get() as u16));
    };
    let eep = framing.eep.as_ref().filter(|_| framing.last.get() == 1);
    let marks =
        [("RX_LAST", Some(&framing.last)), ("RX_EEP", eep), ("RX_KEEP", framing.keep.as_ref())];
    for (name, pin) in marks {
        report(context, name, 1, pin.map_or(0, Pin::unknown));
    }
    unread.borrow_mut().extend(framing.characters(fifo.data.get()));
}

/// Holds the core to the rule that a beat stays on offer, unchanged, until it is taken.
pub(super) async fn check_master(device: Context) {
    let signal = |name| device.pins().signal(name);
    let clock = device.clocks().find(&device.target().configuration().host.receive_clock);
    let (Some(clock), [Some(ready), Some(empty), Some(data), Some(awake)]) =
        (clock, ["RX_READ", "RX_EMPTY", "RX_DATA", "RST_N"].map(signal))
    else {
        return;
    };
    let framing = Framing::of(&device, "RX");
    let offered = || {
        (empty.get() == 0).then(|| match &framing {
            Some(framing) => Vec::from_iter(framing.characters(data.get())),
            None => vec![Character::from_host(data.get() as u16)],
        })
    };
    let mut waiting = None;
    loop {
        if waiting.is_none() {
            device.pins().until_value(&empty, 0).await;
        }
        device.clocks().rising_edge(clock).await;
        let now = offered();
        if awake.get() == 1 && waiting.is_some() && now != waiting {
            let what = if now.is_some() { "changed" } else { "withdrew" };
            device.report(&format!("AXI4-Stream: the device {what} a beat before it was taken"));
        }
        waiting = now.filter(|_| awake.get() == 1 && ready.get() == 0);
    }
}
