//! `AXI_STREAM_TX` and `AXI_STREAM_RX`: the transmitter and the receiver of an AXI4-Stream.

use spwsim_component::bus::clock::{MAX_WAIT, WAIT_SEVERITY};
use spwsim_component::bus::follow_settings;
use spwsim_component::bus::line::until_any_high;
use spwsim_component::bus::rules::{Checker, Handshake, QuietInReset, Unsteady};
use spwsim_component::logging::Hex;
use spwsim_component::words::{ANY, BYTE_OR_ANY, WORD_LIMIT, check_fits};
use spwsim_component::{
    Binding, BusClock, BusType, Call, Component, Context, Failure, Level, Line, LogId, Objection,
    Observer, Outcome, Release, Role, Setting, Target, Verb,
};
use spwsim_script::{Command, Diagnostic, Kind, Parameter};

use crate::stalls::{READY_LOW, VALID_LOW, offer};

const READY_DEFAULT: Setting = Setting::switch("ready_default_value", false);
const VALID_FIRST: Setting = Setting::switch("ready_waits_for_valid", true);
/// The options that go with a packet, and their signals.
const LABELS: [(&str, &str); 3] = [("ID", "tid"), ("DEST", "tdest"), ("USER", "tuser")];

static TRANSMITTER: BusType = BusType {
    name: "axi4-stream-tx",
    roles: &[
        Role::driven("tdata").bits(8..=1024),
        Role::driven("tvalid"),
        Role::sampled("tready").optional().resting_at(1).known_when(&["tvalid"]),
        Role::driven("tlast").optional(),
        Role::driven("tkeep").bits(1..=128).optional(),
        Role::driven("tstrb").bits(1..=128).optional(),
        Role::driven("tid").bits(1..=64).optional(),
        Role::driven("tdest").bits(1..=64).optional(),
        Role::driven("tuser").bits(1..=64).optional(),
    ],
    settings: &[&VALID_LOW, &BusClock::waits(100, Level::Error), BusClock::TIMING],
    check: check_binding,
    ..BusType::BLANK
};

static RECEIVER: BusType = BusType {
    name: "axi4-stream-rx",
    roles: &[
        Role::sampled("tdata").bits(8..=1024).known_when(&["tvalid"]).in_bytes_of("tkeep"),
        Role::sampled("tvalid").known_when(&[]),
        Role::driven("tready").optional().resting_at(1),
        Role::sampled("tlast").optional().known_when(&["tvalid"]),
        Role::sampled("tkeep").bits(1..=128).optional().known_when(&["tvalid"]),
        Role::sampled("tstrb").bits(1..=128).optional().known_when(&["tvalid"]),
        Role::sampled("tid").bits(1..=64).optional().known_when(&["tvalid"]),
        Role::sampled("tdest").bits(1..=64).optional().known_when(&["tvalid"]),
        Role::sampled("tuser").bits(1..=64).optional(),
    ],
    settings: &[
        &READY_LOW,
        &[READY_DEFAULT, VALID_FIRST],
        &BusClock::waits(100, Level::Error),
        BusClock::TIMING,
    ],
    check: check_binding,
    start: |context| {
        follow_settings(context, "AXI_STREAM_RX", |context, settings| {
            context.line("tready").set(context, settings.get(READY_DEFAULT))
        })
    },
    ..BusType::BLANK
};

fn check_binding(bus: &Binding) -> Result<(), Diagnostic> {
    if !bus.width("tdata").unwrap_or(0).is_multiple_of(8) {
        return Err(bus.error("prefix", "`tdata` is not a whole number of bytes"));
    }
    bus.check_byte_enables("tkeep", "tdata").and(bus.check_byte_enables("tstrb", "tdata"))
}

pub(super) fn components() -> [Component; 2] {
    let labels = LABELS.map(|(option, _)| Parameter::option(option, Kind::Hex(64)));
    let with_labels = |data: Parameter| [&[data][..], &labels].concat();
    let sent = with_labels(Parameter::new("data", Kind::Hex(8)).repeated().optional());
    let expected = with_labels(Parameter::new("data", Kind::Code(&BYTE_OR_ANY)).repeated());
    let count = Parameter::new("count", Kind::Count(WORD_LIMIT)).optional();
    let transmit = Verb::new(
        "TRANSMIT",
        &sent,
        transmit,
        "Sends a packet of bytes. `USER` goes with the last word.",
    )
    .sending();
    let receiving = [
        Verb::new("RECEIVE", &[count], receive, "Receives a packet, or exactly that many bytes.")
            .receiving(),
        Verb::new(
            "EXPECT",
            &expected,
            expect,
            "Receives a packet and compares it, and the options that are given. `XX` matches any byte. `USER` is the bits of all its words together.",
        ),
    ];
    let help = "The transmitter of an [AXI4-Stream](buses.md#axi4-stream).";
    [
        Component::new("AXI_STREAM_TX", help, vec![transmit.checked_by(check_command)])
            .bound_to(&TRANSMITTER, &[])
            .monitored_by(monitor),
        Component::new(
            "AXI_STREAM_RX",
            "The receiver of an AXI4-Stream.",
            receiving.map(|verb| verb.checked_by(check_command)).into(),
        )
        .bound_to(&RECEIVER, &[])
        .monitored_by(monitor),
    ]
}

fn check_command(command: &Command, target: &Target) -> Result<(), Objection> {
    let bus = target.bus(command)?;
    if command.optional_integer("count") == Some(0) {
        return Err(command.error("count", "expected at least 1").into());
    }
    LABELS.into_iter().try_for_each(|(option, role)| {
        check_fits(
            command,
            option,
            command.optional_integer(option).unwrap_or(0),
            role,
            bus.width(role).unwrap_or(0),
        )
    })
}

/// One word that the transmitter offers.
#[derive(Clone, PartialEq)]
struct Beat {
    data: Vec<u32>,
    keep: Vec<u32>,
    strobes: Vec<u32>,
    is_last: bool,
    /// In the order of [`LABELS`].
    labels: [u64; 3],
}

/// Whether a byte's bit is set in `tkeep` or `tstrb`. `None` if that has no port.
fn flag(words: &[u32], byte: usize) -> Option<bool> {
    words.get(byte / 32).map(|word| word >> (byte % 32) & 1 == 1)
}

impl Beat {
    /// Its bytes, without the null ones. A position byte has no value, and reads as 0.
    fn bytes(&self, width: usize) -> impl Iterator<Item = u64> {
        (0..width).filter(|&at| flag(&self.keep, at) != Some(false)).map(|at| {
            u64::from(self.data[at / 4] >> (8 * (at % 4)) & 0xFF)
                * u64::from(flag(&self.strobes, at) != Some(false))
        })
    }
}

struct Stream {
    clock: BusClock,
    /// The bytes in a word.
    width: usize,
    data: Line,
    valid: Line,
    ready: Line,
    last: Line,
    keep: Line,
    strobes: Line,
    labels: [Line; 3],
}

impl Stream {
    fn new(context: &Context) -> Self {
        let [data, valid, ready, last, keep, strobes] =
            ["tdata", "tvalid", "tready", "tlast", "tkeep", "tstrb"].map(|role| context.line(role));
        let (clock, labels) =
            (BusClock::new(context, 0), LABELS.map(|(_, role)| context.line(role)));
        Self {
            clock,
            width: data.width() as usize / 8,
            data,
            valid,
            ready,
            last,
            keep,
            strobes,
            labels,
        }
    }

    fn offered(&self) -> Option<Beat> {
        self.valid.is_high().then(|| Beat {
            data: self.data.words(),
            keep: self.keep.words(),
            strobes: self.strobes.words(),
            is_last: self.last.is_high(),
            labels: self.labels.each_ref().map(Line::get),
        })
    }

    /// The word that moves at this edge.
    fn beat(&self) -> Option<Beat> {
        self.ready.is_high().then(|| self.offered()).flatten()
    }

    /// Keeps `tready` low until a word is offered, which shows whether that holds still.
    /// Then it rises all the same, to tell a transmitter that waits for it from one with nothing to send.
    async fn until_offered(&self, call: &Call) -> Outcome {
        let most = call.settings().get(MAX_WAIT);
        for _ in 0..=most {
            let is_offered = self.clock.sample(call, || self.valid.is_high()).await;
            self.clock.hold(call).await;
            if is_offered || call.is_terminated() {
                return Ok(());
            }
        }
        if call.would_lose_check(call.settings().level(WAIT_SEVERITY)) {
            return BusClock::keep_waiting(call, most, "tvalid");
        }
        self.ready.set(call, true);
        // A transmitter that registers `tready` answers at the second edge.
        let mut has_come = false;
        for _ in 0..2 {
            has_come |= self.clock.sample(call, || self.valid.is_high()).await;
            self.clock.hold(call).await;
        }
        let rule = "tvalid, which came as soon as tready rose; AXI4-Stream rule: TVALID must not wait for TREADY";
        Err(BusClock::timed_out(call, if has_come { rule } else { "tvalid" }))
    }

    /// Receives a packet, or `count` bytes, with its labels. Gives nothing if it is terminated.
    async fn collect(
        &self,
        call: &Call,
        count: Option<usize>,
    ) -> Result<Option<(Vec<u64>, [u64; 3])>, Failure> {
        let (settings, has_last, mut bytes) = (call.settings(), self.last.width() > 0, Vec::new());
        if !has_last && count.is_none() {
            return Err(Failure::at(Level::TbError, "without `tlast`, RECEIVE needs a count"));
        }
        self.clock.check(call)?;
        if settings.is_on(VALID_FIRST) && !self.ready.is_high() {
            self.until_offered(call).await?;
        }
        let mut labels = None;
        for word in (0..).take_while(|_| !call.is_terminated()) {
            offer(call, &self.clock, &self.ready, READY_LOW, word).await;
            let what = if count == Some(bytes.len()) {
                "tlast, which was not on the last byte"
            } else {
                "tvalid"
            };
            let beat = self.clock.wait_for(call, what, || self.beat()).await?;
            self.clock.hold(call).await;
            bytes.extend(beat.bytes(self.width));
            let labels = labels.get_or_insert(beat.labels);
            labels[2] |= beat.labels[2];
            // A word of null bytes may follow the last byte, to bring `tlast`.
            let fault = match count.map(|count| bytes.len().cmp(&count)) {
                _ if labels[..2] != beat.labels[..2] => {
                    Some("tid or tdest has changed inside the packet")
                }
                Some(order) if order.is_lt() && beat.is_last => {
                    Some("tlast came before the last byte")
                }
                Some(order) if order.is_gt() && has_last => {
                    Some("the packet goes on, with no tlast at its last byte")
                }
                Some(order) if order.is_gt() => {
                    Some("the last word holds more bytes than expected")
                }
                _ if word as u64 >= WORD_LIMIT => {
                    Some("no tlast within the limit of a packet's length")
                }
                Some(order)
                    if order.is_eq() && has_last && !beat.is_last && self.keep.width() == 0 =>
                {
                    Some("no tlast on the last word")
                }
                _ => None,
            };
            if let Some(fault) = fault {
                return Err(Failure::new(format!(
                    "word {word}: {fault}; received {}",
                    Hex(&bytes)
                )));
            } else if beat.is_last || !has_last && count == Some(bytes.len()) {
                call.note(LogId::PACKET_COMPLETE, format_args!("received {}", Hex(&bytes)));
                return Ok(Some((bytes, *labels)));
            }
        }
        Ok(None)
    }
}

/// Items of that many bits as 32-bit words, with the first at the bottom.
fn packed(items: impl Iterator<Item = u64>, bits: usize, width: usize) -> Vec<u32> {
    let mut words = vec![0; (bits * width).div_ceil(32)];
    items
        .enumerate()
        .for_each(|(at, item)| words[at * bits / 32] |= (item as u32) << (at * bits % 32));
    words
}

async fn transmit(call: Call) -> Outcome {
    let (stream, bytes) = (call.state(|| Stream::new(&call)), call.payload(8)?);
    let (width, [id, destination, user]) = (
        stream.width,
        LABELS.map(|(option, _)| call.command().optional_integer(option).unwrap_or(0)),
    );
    if !bytes.len().is_multiple_of(width) && stream.keep.width() + stream.strobes.width() == 0 {
        return Err(Failure::at(
            Level::TbError,
            format!("without `tkeep`, a packet must fill words of {width} bytes"),
        ));
    }
    stream.clock.check(&call)?;
    call.announce("TRANSMIT", |record| {
        (record.address, record.data) = (Some(destination), bytes.clone())
    });
    let _release = Release(&call, [&stream.valid, &stream.last, &stream.labels[2]]);
    for (word, part) in bytes.chunks(width).enumerate().take_while(|_| !call.is_terminated()) {
        let (is_last, kept) =
            ((word + 1) * width >= bytes.len(), packed(part.iter().map(|_| 1), 1, width));
        offer(&call, &stream.clock, &stream.valid, VALID_LOW, word).await;
        stream.data.set_words(&call, &packed(part.iter().copied(), 8, width));
        stream.keep.set_words(&call, &kept);
        stream.strobes.set_words(&call, &kept);
        stream.last.set(&call, is_last);
        let labels = [id, destination, if is_last { user } else { 0 }];
        stream.labels.iter().zip(labels).for_each(|(line, value)| line.set(&call, value));
        stream.clock.wait_for(&call, "tready", || stream.ready.is_high().then_some(())).await?;
        stream.clock.hold(&call).await;
    }
    call.note(LogId::PACKET_COMPLETE, format_args!("sent {}", Hex(&bytes)));
    Ok(())
}

async fn take(
    call: &Call,
    operation: &'static str,
    count: Option<usize>,
) -> Result<Option<(Vec<u64>, [u64; 3])>, Failure> {
    call.announce(operation, |record| record.data = call.command().integers("data").into());
    let stream = call.state(|| Stream::new(call));
    let packet = stream.collect(call, count).await;
    stream.ready.set(call, call.settings().get(READY_DEFAULT));
    packet
}

async fn receive(call: Call) -> Outcome {
    let count = call.command().optional_integer("count").map(|count| count as usize);
    take(&call, "RECEIVE", count).await?.map_or(Ok(()), |(bytes, _)| call.deliver(bytes))
}

async fn expect(call: Call) -> Outcome {
    let Some((bytes, labels)) =
        take(&call, "EXPECT", Some(call.command().integers("data").len())).await?
    else {
        return Ok(());
    };
    for ((option, role), actual) in LABELS.into_iter().zip(labels) {
        if let Some(expected) =
            call.command().optional_integer(option).filter(|&expected| expected != actual)
        {
            return Err(Failure::new(format!("expected {role} {expected:02X}, got {actual:02X}")));
        }
    }
    call.compare(&bytes, Some(ANY))
}

async fn monitor(observer: Observer) {
    let (stream, mut bytes) = (Stream::new(&observer), Vec::new());
    loop {
        let Some(beat) = stream.clock.sample(&observer, || stream.beat()).await else { continue };
        bytes.extend(beat.bytes(stream.width));
        if beat.is_last || stream.last.width() == 0 || bytes.len() as u64 >= WORD_LIMIT {
            observer.saw("PACKET", Some(beat.labels[1]), &std::mem::take(&mut bytes), &[]);
        }
    }
}

/// Holds a transmitter that is the device to the rules, at every clock edge.
pub(super) async fn check(context: Context, component: &str) {
    let (checker, stream) =
        (Checker::new(&context, component, "AXI4-Stream"), Stream::new(&context));
    if !checker.judges("tvalid") {
        return;
    }
    let (mut handshake, mut quiet) = (Handshake::IDLE, QuietInReset::default());
    loop {
        if !handshake.is_waiting() && !quiet.is_counting() {
            until_any_high(&context, &[&stream.valid]).await;
        }
        let look = || (stream.offered(), stream.ready.is_high(), checker.is_in_reset());
        let (beat, ready, in_reset) = stream.clock.sample(&context, look).await;
        if quiet.edge(in_reset, beat.is_some()) && checker.knows_reset() {
            checker.broken("tvalid must be low in reset", "");
        }
        if in_reset || checker.is_unreset() {
            handshake = Handshake::IDLE;
            continue;
        }
        match handshake.edge(beat.as_ref(), ready) {
            Some(Unsteady::Withdrawn) => {
                checker.broken("tvalid must stay high until tready", "it fell")
            }
            Some(Unsteady::Changed(_)) => {
                checker.broken("a word must hold still while tvalid waits for tready", "")
            }
            None => {}
        }
        if beat.is_some_and(|beat| {
            beat.keep.iter().zip(&beat.strobes).any(|(keep, strobes)| strobes & !keep != 0)
        }) {
            checker.broken("tstrb must be low for a byte whose tkeep is", "");
        }
    }
}
