//! `AVALON_ST_TX` and `AVALON_ST_RX`: the source and the sink of an Avalon stream.

pub(super) mod checker;

use std::cell::Cell;

use spwsim_component::bus::follow_settings;
use spwsim_component::bus::line::Reading;
use spwsim_component::logging::Hex;
use spwsim_component::words::{WORD_LIMIT, check_fits, ones};
use spwsim_component::{
    Binding, BusClock, BusType, Call, Component, Context, Failure, Form, Level, Line, LogId,
    Objection, Observer, Outcome, Release, Role, Setting, Settings, Target, Verb,
};
use spwsim_script::{Command, Diagnostic, Kind, Parameter};

use crate::stalls::{READY_LOW, VALID_LOW, offer};

const SYMBOL_WIDTH: Setting = Setting::new("symbol_width", Form::Count(1, 64), 8);
const FIRST_IN_MSB: Setting = Setting::switch("first_symbol_in_msb", true);
const MAX_CHANNEL: Setting = Setting::count("max_channel", 0);
const PACKETS: Setting = Setting::switch("use_packet_transfer", true);
const READY_DEFAULT: Setting = Setting::switch("ready_default_value", false);
const HOLD_SEVERITY: Setting = Setting::level("hold_severity", Level::Error);
const ID_INITIATE: Setting = Setting::log_id("id_for_bfm_pkt_initiate", LogId::PACKET_INITIATE);
const ID_DATA: Setting = Setting::log_id("id_for_bfm_pkt_data", LogId::PACKET_DATA);
const ID_COMPLETE: Setting = Setting::log_id("id_for_bfm_pkt_complete", LogId::PACKET_COMPLETE);
const SHARED: &[Setting] = &[
    SYMBOL_WIDTH,
    FIRST_IN_MSB,
    MAX_CHANNEL,
    PACKETS,
    HOLD_SEVERITY,
    ID_INITIATE,
    ID_DATA,
    ID_COMPLETE,
];

static SOURCE: BusType = BusType {
    name: "avalon-st-tx",
    roles: &[
        Role::driven("data").bits(1..=4096),
        Role::driven("valid"),
        Role::sampled("ready").optional().resting_at(1).known_when(&["valid"]),
        Role::driven("start_of_packet startofpacket sop").helping(PACKETS),
        Role::driven("end_of_packet endofpacket eop").helping(PACKETS),
        Role::driven("empty").bits(1..=12).optional(),
        Role::driven("channel").bits(1..=128).optional(),
        Role::driven("data_error error").bits(1..=256).optional(),
    ],
    settings: &[SHARED, &VALID_LOW, &BusClock::waits(100, Level::Error), BusClock::TIMING],
    check: check_binding,
    ..BusType::BLANK
};

static SINK: BusType = BusType {
    name: "avalon-st-rx",
    roles: &[
        Role::sampled("data").bits(1..=4096),
        Role::sampled("valid").known_when(&[]),
        Role::driven("ready").optional(),
        Role::sampled("start_of_packet startofpacket sop").helping(PACKETS).known_when(&["valid"]),
        Role::sampled("end_of_packet endofpacket eop").helping(PACKETS).known_when(&["valid"]),
        Role::sampled("empty").bits(1..=12).optional().known_when(&["valid", "end_of_packet"]),
        Role::sampled("channel").bits(1..=128).optional().known_when(&["valid"]),
        Role::sampled("data_error error").bits(1..=256).optional().known_when(&["valid"]),
    ],
    settings: &[
        SHARED,
        &READY_LOW,
        &[READY_DEFAULT],
        &BusClock::waits(100, Level::Error),
        BusClock::TIMING,
    ],
    check: check_binding,
    start: |context| {
        follow_settings(context, "AVALON_ST_RX", |context, settings| {
            context.line("ready").set(context, settings.get(READY_DEFAULT))
        })
    },
    ..BusType::BLANK
};

fn check_binding(bus: &Binding) -> Result<(), Diagnostic> {
    let (data, symbol) = (bus.width("data").unwrap_or(0), bus.settings().get(SYMBOL_WIDTH));
    if u64::from(data) % symbol != 0 {
        return Err(bus.error(
            SYMBOL_WIDTH.name,
            format!("{data} bits of data are not a whole number of {symbol}-bit symbols"),
        ));
    } else if bus.settings().get(MAX_CHANNEL) > ones(bus.width("channel").unwrap_or(0)) {
        return Err(bus.error(MAX_CHANNEL.name, "it does not fit in the port for `channel`"));
    }
    bus.check_pair("empty", "end_of_packet")
}

pub(super) fn components() -> [Component; 2] {
    let (channel, words) = (
        Parameter::option("CHANNEL", Kind::Count(u64::MAX)),
        Parameter::option("WORDS", Kind::Flag),
    );
    let data = Parameter::new("data", Kind::Hex(64)).repeated();
    let error = Parameter::option("DATA_ERROR", Kind::Hex(64));
    let count = Parameter::new("count", Kind::Count(WORD_LIMIT)).optional();
    let transmit = Verb::new(
        "TRANSMIT",
        &[data.optional(), channel, words, error],
        transmit,
        "Sends a packet of symbols, or with `WORDS` of whole bus words. `DATA_ERROR` goes with the last word.",
    )
    .sending();
    let receiving = [
        Verb::new(
            "RECEIVE",
            &[count, words],
            receive,
            "Receives a packet, or exactly that many items.",
        )
        .receiving(),
        Verb::new(
            "EXPECT",
            &[data, channel, words, error],
            expect,
            "Receives a packet and compares it, and its channel if that is given. The error bits of its words together must be `DATA_ERROR`, or else 0.",
        ),
    ];
    [
        Component::new(
            "AVALON_ST_TX",
            "The source of an [Avalon stream](buses.md#avalon-stream).",
            vec![transmit.checked_by(check_command)],
        )
        .bound_to(&SOURCE, &[])
        .monitored_by(monitor),
        Component::new(
            "AVALON_ST_RX",
            "The sink of an Avalon stream.",
            receiving.map(|verb| verb.checked_by(check_command)).into(),
        )
        .bound_to(&SINK, &[])
        .monitored_by(monitor),
    ]
}

fn check_command(command: &Command, target: &Target) -> Result<(), Objection> {
    let bus = target.bus(command)?;
    let width = |role| bus.width(role).unwrap_or(0);
    if command.has("WORDS") && width("data") > 64 {
        return Err(command
            .error("WORDS", "a word of this bus is over 64 bits; give symbols")
            .into());
    } else if command.optional_integer("count") == Some(0) {
        return Err(command.error("count", "expected at least 1").into());
    }
    command
        .integers("data")
        .iter()
        .try_for_each(|&item| check_fits(command, "data", item, "data", width("data")))?;
    let error = command.optional_integer("DATA_ERROR").unwrap_or(0);
    check_fits(command, "DATA_ERROR", error, "data_error", width("data_error"))?;
    check_fits(
        command,
        "CHANNEL",
        command.optional_integer("CHANNEL").unwrap_or(0),
        "channel",
        width("channel"),
    )
}

/// How items lie in a bus word.
#[derive(Clone, Copy)]
struct Layout {
    bits: usize,
    per_word: usize,
    first_in_msb: bool,
}

impl Layout {
    /// The position of each bit of an item, from its lowest.
    fn bits_of(self, item: usize) -> impl Iterator<Item = (usize, usize)> {
        let lane = if self.first_in_msb { self.per_word - 1 - item } else { item };
        (lane * self.bits..).take(self.bits).enumerate()
    }

    fn pack(self, items: &[u64]) -> Vec<u32> {
        let mut word = vec![0; (self.bits * self.per_word).div_ceil(32)];
        for (position, item) in items.iter().enumerate() {
            self.bits_of(position)
                .for_each(|(from, to)| word[to / 32] |= ((item >> from & 1) as u32) << (to % 32));
        }
        word
    }

    fn unpack(self, word: &[u32], empty: usize) -> impl Iterator<Item = u64> {
        let item = move |position| {
            self.bits_of(position)
                .map(|(to, from)| u64::from(word[from / 32] >> (from % 32) & 1) << to)
                .sum()
        };
        (0..self.per_word.saturating_sub(empty)).map(item)
    }
}

/// One word that the source offers.
#[derive(Clone, PartialEq)]
struct Beat {
    data: Vec<u32>,
    /// The same data, for its unknown bits.
    reading: Reading,
    /// `None` if the stream does not mark the start of a packet.
    start: Option<bool>,
    end: bool,
    empty: usize,
    channel: u64,
    error: u64,
}

impl Beat {
    /// The rule that it breaks, if any. `first` says whether it begins a packet, if that is known.
    fn fault(
        &self,
        settings: &Settings,
        items: usize,
        first: Option<bool>,
    ) -> Option<&'static str> {
        match (self.start, first) {
            _ if self.channel > settings.get(MAX_CHANNEL) => {
                Some("the channel is over max_channel")
            }
            (Some(false), Some(true)) => Some("no start_of_packet on the first word"),
            (Some(true), Some(false)) => Some("start_of_packet inside a packet"),
            _ if self.empty >= items => Some("`empty` leaves no whole item in the word"),
            _ => None,
        }
    }

    /// The first signal in which two differ.
    fn difference(&self, other: &Self) -> &'static str {
        let signals = [
            ("start_of_packet", self.start != other.start),
            ("end_of_packet", self.end != other.end),
            ("empty", self.empty != other.empty),
            ("channel", self.channel != other.channel),
            ("data_error", self.error != other.error),
        ];
        let changed = signals.into_iter().find(|signal| signal.1 && self.data == other.data);
        changed.map_or("data", |signal| signal.0)
    }
}

/// A packet that a command has received.
struct Packet {
    items: Vec<u64>,
    channel: u64,
    /// The error bits of all its words.
    error: u64,
}

/// A value that does not fit in 64 bits reads as all ones.
fn saturated(line: &Line) -> u64 {
    let is_huge = line.width() > 64 && line.words()[2..].iter().any(|&word| word != 0);
    if is_huge { u64::MAX } else { line.get() }
}

struct Stream {
    clock: BusClock,
    data: Line,
    valid: Line,
    ready: Line,
    start: Line,
    end: Line,
    empty: Line,
    channel: Line,
    error: Line,
    /// Whether a command is taking the words.
    is_collecting: Cell<bool>,
}

impl Stream {
    fn new(context: &Context) -> Self {
        let [data, valid, ready, start, end, empty, channel, error] = [
            "data",
            "valid",
            "ready",
            "start_of_packet",
            "end_of_packet",
            "empty",
            "channel",
            "data_error",
        ]
        .map(|role| context.line(role));
        let (clock, is_collecting) = (BusClock::new(context, 0), Cell::new(false));
        Self { clock, data, valid, ready, start, end, empty, channel, error, is_collecting }
    }

    fn layout(&self, call: &Call) -> Result<Layout, Failure> {
        let width = self.data.width() as usize;
        let bits = if call.command().has("WORDS") {
            width
        } else {
            call.settings().get(SYMBOL_WIDTH) as usize
        };
        if !width.is_multiple_of(bits) {
            return Err(Failure::at(
                Level::TbError,
                format!("{width} bits of data are not a whole number of {bits}-bit symbols"),
            ));
        }
        Ok(Layout {
            bits,
            per_word: width / bits,
            first_in_msb: call.settings().is_on(FIRST_IN_MSB),
        })
    }

    fn is_ready(&self) -> bool {
        self.ready.is_high() || self.ready.width() == 0
    }

    fn offered(&self, packets: bool) -> Option<Beat> {
        let end = packets && self.end.is_high();
        self.valid.is_high().then(|| Beat {
            data: self.data.words(),
            reading: self.data.read(),
            start: (packets && self.start.width() > 0).then(|| self.start.is_high()),
            end,
            empty: if end { self.empty.get() as usize } else { 0 },
            channel: saturated(&self.channel),
            error: saturated(&self.error),
        })
    }

    /// The word that moves at this edge.
    fn beat(&self, packets: bool) -> Option<Beat> {
        self.is_ready().then(|| self.offered(packets)).flatten()
    }

    /// Whether the end of a packet shows.
    fn marks_ends(&self, settings: &Settings) -> bool {
        settings.is_on(PACKETS) && self.end.width() > 0
    }

    /// Receives a packet, or `count` items. Gives nothing if it is terminated.
    async fn collect(&self, call: &Call, count: Option<usize>) -> Result<Option<Packet>, Failure> {
        let (settings, layout, mut items) = (call.settings(), self.layout(call)?, Vec::new());
        let (packets, ends) = (settings.is_on(PACKETS), self.marks_ends(settings));
        let (mut channel, mut error) = (None, 0);
        if !ends && count.is_none() {
            return Err(Failure::at(
                Level::TbError,
                "without packets that end, RECEIVE needs a count",
            ));
        }
        self.clock.check(call)?;
        call.note(settings.log_id(ID_INITIATE), "receiving");
        for word in (0..).take_while(|_| !call.is_terminated()) {
            offer(call, &self.clock, &self.ready, READY_LOW, word).await;
            let beat = self.clock.wait_for(call, "valid", || self.beat(packets)).await?;
            self.clock.hold(call).await;
            let (before, fault) =
                (items.len(), beat.fault(settings, layout.per_word, Some(word == 0)));
            error |= beat.error;
            // Above 64 bits, unknown bits cannot be told from those of empty symbols.
            let unknown = [beat.reading.unknown as u32, (beat.reading.unknown >> 32) as u32];
            let is_in_use = || {
                self.data.width() <= 64
                    && layout.unpack(&unknown, beat.empty).into_iter().any(|item| item != 0)
            };
            if beat.reading.unknown != 0 && (beat.empty == 0 || is_in_use()) {
                beat.reading.accept(call);
            }
            items.extend(layout.unpack(&beat.data, beat.empty));
            call.note(
                settings.log_id(ID_DATA),
                format_args!("word {word}: {}", Hex(&items[before..])),
            );
            let describe = |fault| {
                format!(
                    "word {word} on channel {}: {fault}; received {}",
                    beat.channel,
                    Hex(&items)
                )
            };
            let unended = ends && !beat.end && count.is_some_and(|count| items.len() >= count);
            if let Some(rule) = fault.or(unended.then_some("no end_of_packet on the last word")) {
                call.broken_rule(describe(rule))?;
            }
            let difference = match count.map(|count| items.len().cmp(&count)) {
                _ if *channel.get_or_insert(beat.channel) != beat.channel => {
                    Some("the channel has changed")
                }
                Some(order) if order.is_lt() && beat.end => {
                    Some("end_of_packet before the last item")
                }
                Some(order) if order.is_gt() => {
                    Some("the last word holds more items than expected")
                }
                None if items.len() as u64 > WORD_LIMIT => {
                    Some("no end_of_packet within the limit of a packet's length")
                }
                _ => None,
            };
            if let Some(difference) = difference {
                return Err(Failure::new(describe(difference)));
            } else if beat.end || count == Some(items.len()) {
                call.note(settings.log_id(ID_COMPLETE), format_args!("received {}", Hex(&items)));
                return Ok(Some(Packet { items, channel: beat.channel, error }));
            }
        }
        Ok(None)
    }
}

async fn transmit(call: Call) -> Outcome {
    let (stream, settings) = (call.state(|| Stream::new(&call)), call.settings());
    let (layout, packets) = (stream.layout(&call)?, settings.is_on(PACKETS));
    let (items, channel) = (
        call.payload(layout.bits as u32)?,
        call.command().optional_integer("CHANNEL").unwrap_or(0),
    );
    let unused = (items.len().next_multiple_of(layout.per_word) - items.len()) as u64;
    if channel > settings.get(MAX_CHANNEL) {
        return Err(Failure::at(Level::TbError, format!("channel {channel} is over max_channel")));
    } else if unused > ones(if packets { stream.empty.width() } else { 0 }) {
        return Err(Failure::at(
            Level::TbError,
            format!("the last word would have {unused} unused symbols, which this bus cannot say"),
        ));
    }
    stream.clock.check(&call)?;
    call.announce("TRANSMIT", |record| {
        (record.address, record.data) = (Some(channel), items.clone())
    });
    call.note(settings.log_id(ID_INITIATE), format_args!("sending {} items", items.len()));
    let _release =
        Release(&call, [&stream.valid, &stream.start, &stream.end, &stream.empty, &stream.error]);
    let error = call.command().optional_integer("DATA_ERROR").unwrap_or(0);
    let last = items.len().div_ceil(layout.per_word) - 1;
    for (word, part) in
        items.chunks(layout.per_word).enumerate().take_while(|_| !call.is_terminated())
    {
        offer(&call, &stream.clock, &stream.valid, VALID_LOW, word).await;
        stream.data.set_words(&call, &layout.pack(part));
        stream.channel.set(&call, channel);
        stream.start.set(&call, packets && word == 0);
        stream.end.set(&call, packets && word == last);
        stream.empty.set(&call, if word == last { unused } else { 0 });
        stream.error.set(&call, if word == last { error } else { 0 });
        stream.clock.wait_for(&call, "ready", || stream.ready.is_high().then_some(())).await?;
        stream.clock.hold(&call).await;
        call.note(settings.log_id(ID_DATA), format_args!("word {word}: {}", Hex(part)));
    }
    call.note(settings.log_id(ID_COMPLETE), format_args!("sent {}", Hex(&items)));
    Ok(())
}

async fn take(
    call: &Call,
    operation: &'static str,
    count: Option<usize>,
) -> Result<Option<Packet>, Failure> {
    call.announce(operation, |record| record.data = call.command().integers("data").into());
    let stream = call.state(|| Stream::new(call));
    stream.is_collecting.set(true);
    let packet = stream.collect(call, count).await;
    stream.is_collecting.set(false);
    stream.ready.set(call, call.settings().get(READY_DEFAULT));
    let (packet, expected) = (packet?, call.command().optional_integer("DATA_ERROR"));
    match (packet.as_ref().map(|packet| packet.error), expected) {
        (Some(error), Some(expected)) if error != expected => {
            return Err(Failure::new(format!(
                "expected data_error {expected:02X}, got {error:02X}"
            )));
        }
        (Some(error @ 1..), None) => {
            call.broken_rule(format!("the source marks the packet with data_error {error:02X}"))?;
        }
        _ => {}
    }
    Ok(packet)
}

async fn receive(call: Call) -> Outcome {
    let count = call.command().optional_integer("count").map(|count| count as usize);
    take(&call, "RECEIVE", count).await?.map_or(Ok(()), |packet| call.deliver(packet.items))
}

async fn expect(call: Call) -> Outcome {
    let Some(Packet { items, channel, .. }) =
        take(&call, "EXPECT", Some(call.command().integers("data").len())).await?
    else {
        return Ok(());
    };
    match call.command().optional_integer("CHANNEL") {
        Some(expected) if expected != channel => {
            Err(Failure::new(format!("expected channel {expected}, got {channel}")))
        }
        _ => call.compare(&items, None),
    }
}

async fn monitor(observer: Observer) {
    let (stream, settings) = (Stream::new(&observer), observer.settings());
    let (mut items, mut errors) = (Vec::new(), Vec::new());
    loop {
        let beat = stream.clock.sample(&observer, || stream.beat(settings.is_on(PACKETS))).await;
        let Some((beat, layout)) =
            beat.and_then(|beat| Some((beat, stream.layout(&observer).ok()?)))
        else {
            continue;
        };
        let first = stream.marks_ends(settings).then_some(items.is_empty());
        let marked = (beat.error != 0).then_some("data_error");
        for fault in beat.fault(settings, layout.per_word, first).into_iter().chain(marked) {
            errors.extend(Some(fault).filter(|fault| !errors.contains(fault)));
        }
        items.extend(layout.unpack(&beat.data, beat.empty));
        if beat.end || !stream.marks_ends(settings) || items.len() as u64 >= WORD_LIMIT {
            observer.saw(
                "PACKET",
                Some(beat.channel),
                &std::mem::take(&mut items),
                &std::mem::take(&mut errors),
            );
        }
    }
}
