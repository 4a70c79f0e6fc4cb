//! GMII and RGMII, and the commands that they share.

pub(super) mod checker;
pub(super) mod gmii;
pub(super) mod rgmii;

use std::cell::Cell;
use std::rc::Rc;

use spwsim_component::bus::memory::check_has_port;
use spwsim_component::bus::rules::Checker;
use spwsim_component::framework::Group;
use spwsim_component::logging::Hex;
use spwsim_component::settings::ID_FOR_BFM;
use spwsim_component::words::{ANY, BYTE_OR_ANY, WORD_LIMIT};
use spwsim_component::{
    Binding, BusClock, BusType, Call, Component, Context, Event, Failure, Form, Level, Objection,
    Observer, Outcome, Setting, Settings, Target, Verb,
};
use spwsim_protocol::Time;
use spwsim_script::{Command, Diagnostic, Kind, Parameter};

const GAP: Setting = Setting::new("inter_frame_gap", Form::Count(1, 1 << 20), 12);
const FRAME_SEVERITY: Setting = Setting::level("frame_format_severity", Level::NoAlert);
const LONGEST_FRAME: Setting = Setting::new("max_frame_length", Form::Count(64, WORD_LIMIT), 2000);
const FRAMING: &[Setting] = &[GAP, FRAME_SEVERITY, LONGEST_FRAME];

/// Which way a channel goes. It is also the position of its clock and its roles.
pub(super) const TRANSMIT: usize = 0;
pub(super) const RECEIVE: usize = 1;

/// What is on the lines for one byte's time.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Idle,
    /// The error line between frames, with the code on the data lines.
    Signal(u64),
    Byte {
        byte: u64,
        error: bool,
    },
}

/// One direction of a media-independent interface.
pub(super) trait Medium: Sized + 'static {
    /// The components of the two directions, and their group.
    const NAMES: [&'static str; 3];
    /// The data and the control line of each direction.
    const ROLES: &'static [[&'static str; 2]; 2];
    /// The line that marks an error in each direction.
    const ERROR_ROLES: [&'static str; 2];
    /// How a received error shows, as the words before the bytes that it marks.
    const ERROR: &'static str;

    fn new(context: &Context, direction: usize) -> Self;

    /// Checks the clock against the settings.
    fn check(&self, call: &Call) -> Outcome;

    /// Whether a cycle carries half a byte.
    fn is_nibble_wide(&self, _: &Settings) -> bool {
        false
    }

    /// Spends one byte's time on a byte with or without an error, or on the gap between frames.
    async fn send(&self, call: &Call, byte: Option<u64>, error: bool) -> Outcome;

    /// Looks at one byte, or at one cycle between frames.
    async fn sample(&self, context: &Context, settings: &Settings) -> Symbol;

    /// Like [`sample`](Self::sample), for a command.
    async fn receive(&self, call: &Call) -> Result<Symbol, Failure> {
        Ok(self.sample(call, call.settings()).await)
    }

    /// Waits until the checker has something to judge.
    async fn until_active(&self, context: &Context, link: &Link<Self>, checker: &Checker);
}

/// Both directions of one bus.
pub(super) struct Link<M> {
    media: [M; 2],
    /// When the first idle byte after the bench's last frame ended, and how long a byte takes.
    last_frame: Cell<Option<(Time, Time)>>,
    is_receiving: Cell<bool>,
    /// When a command last took a byte.
    taken: Cell<Option<Time>>,
    /// A command has begun to receive.
    opened: Event,
}

impl<M: Medium> Link<M> {
    fn of(context: &Context) -> Rc<Self> {
        context.state(|| Self {
            media: [TRANSMIT, RECEIVE].map(|direction| M::new(context, direction)),
            last_frame: Cell::new(None),
            is_receiving: Cell::new(false),
            taken: Cell::new(None),
            opened: Event::default(),
        })
    }
}

/// Each direction is bound whole or not at all.
pub(super) fn check_binding<M: Medium>(bus: &Binding) -> Result<(), Diagnostic> {
    let bound = M::ROLES.map(|roles| roles.map(|role| bus.width(role).is_some()));
    if bound.iter().any(|[data, control]| data != control) || bound == [[false; 2]; 2] {
        let [[txd, transmit], [rxd, receive]] = M::ROLES;
        return Err(bus.error("prefix", format!("it needs ports for `{txd}` and `{transmit}`, for `{rxd}` and `{receive}`, or for all four")));
    }
    [TRANSMIT, RECEIVE]
        .into_iter()
        .try_for_each(|way| bus.check_pair(M::ERROR_ROLES[way], M::ROLES[way][0]))
}

/// `helps` are those of the two channels.
pub(super) fn components<M: Medium>(
    kind: &'static BusType,
    helps: [&'static str; 2],
) -> [Component; 3] {
    let data = Parameter::new("data", Kind::Hex(8)).repeated().optional();
    let (names, error) = (M::NAMES, Parameter::option("ERROR_AT", Kind::Count(WORD_LIMIT)));
    let write = Verb::new(
        "WRITE",
        &[data, Parameter::option("HOLD_LINE", Kind::Flag), error],
        write::<M>,
        "Sends bytes as they are, and ends the frame unless `HOLD_LINE` leaves that to the next `WRITE`. `ERROR_AT` marks that byte, from 0, as an error.",
    ).checked_by(|command, target| check_error::<M>(command, target, TRANSMIT));
    let expected = [
        Parameter::new("data", Kind::Code(&BYTE_OR_ANY)).repeated(),
        Parameter::option("PARTIAL", Kind::Flag),
        error,
    ];
    let receiving = vec![
        Verb::new(
            "READ",
            &[Parameter::new("count", Kind::Count(WORD_LIMIT)).optional()],
            read::<M>,
            "Receives the rest of a frame, or exactly that many bytes of it.",
        )
        .receiving()
        .checked_by(check_count),
        Verb::new(
            "EXPECT",
            &expected,
            expect::<M>,
            "Receives the rest of a frame, or with `PARTIAL` only that much, and compares it. `XX` matches any byte. No byte may be marked as an error, but the one at `ERROR_AT` must.",
        ).checked_by(|command, target| check_error::<M>(command, target, RECEIVE)),
    ];
    let channel = |direction: usize, verbs| {
        Component::new(names[direction], helps[direction], verbs)
            .bound_to(kind, &M::ROLES[direction])
            .on_clock(direction)
            .carrying_frames()
            .monitored_by(move |observer| monitor::<M>(observer, direction))
    };
    let both = Component::standing_for(
        names[2],
        "Gives a common command to both channels.",
        Group::Channels(kind),
    );
    [channel(TRANSMIT, vec![write.sending()]), channel(RECEIVE, receiving), both]
}

fn check_count(command: &Command, _: &Target) -> Result<(), Objection> {
    if command.optional_integer("count") == Some(0) {
        return Err(command.error("count", "expected at least 1").into());
    }
    Ok(())
}

fn check_error<M: Medium>(
    command: &Command,
    target: &Target,
    direction: usize,
) -> Result<(), Objection> {
    if !command.has("ERROR_AT") {
        return Ok(());
    }
    check_has_port(command, target.bus(command)?, M::ERROR_ROLES[direction])
}

async fn write<M: Medium>(call: Call) -> Outcome {
    let (link, bytes) = (Link::<M>::of(&call), call.payload(8)?);
    let (medium, marked) = (&link.media[TRANSMIT], call.command().optional_integer("ERROR_AT"));
    if marked.is_some_and(|marked| marked >= bytes.len() as u64) {
        return Err(Failure::at(Level::TbError, "ERROR_AT is past the last byte"));
    }
    medium.check(&call)?;
    call.announce("WRITE", |record| record.data.clone_from(&bytes));
    if let Some((ended, byte_time)) = link.last_frame.take() {
        // Rounding can make a byte's time a picosecond or two too long.
        let gap = (call.settings().get(GAP) - 1) * byte_time.saturating_sub(2);
        while call.now() < ended + gap {
            medium.send(&call, None, false).await?;
        }
    }
    for (position, &byte) in (0..).zip(&bytes).take_while(|_| !call.is_terminated()) {
        medium.send(&call, Some(byte), marked == Some(position)).await?;
    }
    if call.is_terminated() || !call.command().has("HOLD_LINE") {
        let start = call.now();
        medium.send(&call, None, false).await?;
        link.last_frame.set(Some((call.now(), call.now() - start)));
    }
    call.note(call.settings().log_id(ID_FOR_BFM), format_args!("sent {}", Hex(&bytes)));
    Ok(())
}

/// The rest of a frame, or `count` bytes of it, unless the command is terminated.
async fn collect<M: Medium>(
    call: &Call,
    operation: &'static str,
    count: Option<usize>,
) -> Result<Option<Vec<u64>>, Failure> {
    let link = Link::<M>::of(call);
    link.media[RECEIVE].check(call)?;
    call.announce(operation, |record| record.data = call.command().integers("data").into());
    link.is_receiving.set(true);
    call.notify(&link.opened);
    let taken = take(call, &link, count).await;
    link.is_receiving.set(false);
    call.settle().await;
    let Some((bytes, mut marked)) = taken? else { return Ok(None) };
    if let Some(expected) = call.command().optional_integer("ERROR_AT") {
        let position = marked.iter().position(|&at| at == expected);
        marked.remove(position.ok_or_else(|| {
            Failure::new(format!("expected an error at byte {expected} of {}", Hex(&bytes)))
        })?);
    }
    if let Some(first) = marked.first() {
        let (error, count) = (M::ERROR, marked.len());
        call.broken_rule(format!("{error} {count} bytes, from byte {first} of {}", Hex(&bytes)))?;
    }
    if let Some(count) = count.filter(|&count| count != bytes.len()) {
        return Err(Failure::new(format!(
            "expected {count} bytes, but the frame ended after {}",
            Hex(&bytes)
        )));
    }
    Ok(Some(bytes))
}

/// The bytes, and the positions of those that are marked as errors.
async fn take<M: Medium>(
    call: &Call,
    link: &Link<M>,
    count: Option<usize>,
) -> Result<Option<(Vec<u64>, Vec<u64>)>, Failure> {
    let (mut bytes, mut marked, mut waited) = (Vec::new(), Vec::new(), 0);
    while Some(bytes.len()) != count {
        match link.media[RECEIVE].receive(call).await? {
            _ if call.is_terminated() => return Ok(None),
            Symbol::Byte { .. } if bytes.len() as u64 == WORD_LIMIT => {
                return Err(Failure::new(format!(
                    "the frame is over the limit of {WORD_LIMIT} bytes"
                )));
            }
            Symbol::Byte { byte, error } => {
                marked.extend(error.then_some(bytes.len() as u64));
                bytes.push(byte);
                link.taken.set(Some(call.now()));
            }
            _ if !bytes.is_empty() => break,
            _ => {
                BusClock::keep_waiting(call, waited, M::ROLES[RECEIVE][1])?;
                waited += 1;
            }
        }
    }
    Ok(Some((bytes, marked)))
}

async fn read<M: Medium>(call: Call) -> Outcome {
    let count = call.command().optional_integer("count").map(|count| count as usize);
    let Some(bytes) = collect::<M>(&call, "READ", count).await? else { return Ok(()) };
    call.note(call.settings().log_id(ID_FOR_BFM), format_args!("received {}", Hex(&bytes)));
    call.deliver(bytes)
}

async fn expect<M: Medium>(call: Call) -> Outcome {
    let count = call.command().has("PARTIAL").then(|| call.command().integers("data").len());
    collect::<M>(&call, "EXPECT", count)
        .await?
        .map_or(Ok(()), |bytes| call.compare(&bytes, Some(ANY)))
}

async fn monitor<M: Medium>(observer: Observer, direction: usize) {
    let (medium, mut frame, mut failed) = (M::new(&observer, direction), Vec::new(), false);
    loop {
        match medium.receive(&observer).await {
            Ok(Symbol::Byte { byte, error }) if (frame.len() as u64) < WORD_LIMIT => {
                frame.push(byte);
                failed |= error;
            }
            _ if frame.is_empty() => {}
            _ => observer.saw(
                "FRAME",
                None,
                &std::mem::take(&mut frame),
                &["control error"][..std::mem::take(&mut failed).into()],
            ),
        }
    }
}
