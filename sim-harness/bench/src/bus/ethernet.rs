//! The commands that GMII and RGMII share.

use spwsim_script::{Codes, Command, Diagnostic, Kind, Parameter};

use super::ID_FOR_BFM;
use crate::verification::logging::Hex;
use crate::verification::routing::WORD_LIMIT;
use crate::{
    Binding, BusType, Call, Component, Context, Failure, Objection, Observer, Outcome, Target, Verb,
};

const ANY: u64 = 0x100;
const BYTES_OR_ANY: Codes =
    Codes { expected: "a hex byte or XX", names: &[("XX", ANY)], valid: |byte| byte <= 0xFF };

/// Which way a channel goes. It is also the position of its clock and its roles.
pub(super) const TRANSMIT: usize = 0;
pub(super) const RECEIVE: usize = 1;

/// One direction of a media-independent interface.
pub(super) trait Medium: Sized + 'static {
    /// The data and the control line of each direction.
    const ROLES: &'static [[&'static str; 2]; 2];

    fn new(context: &Context, direction: usize) -> Self;

    /// Checks the clock against the settings.
    fn check(&self, call: &Call) -> Outcome;

    /// Spends one byte's time on a byte, or on the gap between frames.
    async fn send(&self, call: &Call, byte: Option<u64>) -> Outcome;

    /// Looks at one byte's time, which holds nothing between frames. The flag marks an error.
    async fn sample(&self, call: &Call) -> Result<Option<(u64, bool)>, Failure>;
}

/// Each direction is bound whole or not at all.
pub(super) fn check_binding<M: Medium>(bus: &Binding) -> Result<(), Diagnostic> {
    let bound = M::ROLES.map(|roles| roles.map(|role| bus.width(role).is_some()));
    if bound.iter().any(|[data, control]| data != control) || bound == [[false; 2]; 2] {
        let [[txd, transmit], [rxd, receive]] = M::ROLES;
        return Err(bus.error("prefix", format!("it needs ports for `{txd}` and `{transmit}`, for `{rxd}` and `{receive}`, or for all four")));
    }
    Ok(())
}

/// `names` and `helps` are those of the two channels and of their group.
pub(super) fn components<M: Medium>(
    kind: &'static BusType,
    names: [&'static str; 3],
    helps: [&'static str; 2],
) -> [Component; 3] {
    let data = Parameter::new("data", Kind::Hex(8)).repeated().optional();
    let write = Verb::new(
        "WRITE",
        &[data, Parameter::option("HOLD_LINE", Kind::Flag)],
        write::<M>,
        "Sends bytes as they are, and ends the frame unless `HOLD_LINE` leaves that to the next `WRITE`.",
    );
    let expected = [
        Parameter::new("data", Kind::Code(&BYTES_OR_ANY)).repeated(),
        Parameter::option("PARTIAL", Kind::Flag),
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
            "Receives the rest of a frame, or with `PARTIAL` only that much, and compares it. `XX` matches any byte.",
        ),
    ];
    let channel = |direction: usize, verbs| Component {
        channel: direction,
        ..Component::new(names[direction], helps[direction], verbs)
            .bound_to(kind, &M::ROLES[direction])
            .monitored_by(move |observer| monitor::<M>(observer, direction))
    };
    let both = Component::standing_for(
        names[2],
        "Gives a common command to both channels.",
        crate::multicast::Group::Channels(kind),
    );
    [channel(TRANSMIT, vec![write.sending()]), channel(RECEIVE, receiving), both]
}

fn check_count(command: &Command, _: &Target) -> Result<(), Objection> {
    if command.optional_integer("count") == Some(0) {
        return Err(command.error("count", "expected at least 1").into());
    }
    Ok(())
}

fn open<M: Medium>(call: &Call) -> std::rc::Rc<[M; 2]> {
    call.state(|| [TRANSMIT, RECEIVE].map(|direction| M::new(call, direction)))
}

async fn write<M: Medium>(call: Call) -> Outcome {
    let (media, bytes) = (open::<M>(&call), call.payload(8)?);
    media[TRANSMIT].check(&call)?;
    call.announce("WRITE", |record| record.data.clone_from(&bytes));
    for &byte in bytes.iter().take_while(|_| !call.is_terminated()) {
        media[TRANSMIT].send(&call, Some(byte)).await?;
    }
    if call.is_terminated() || !call.command().has("HOLD_LINE") {
        media[TRANSMIT].send(&call, None).await?;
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
    let (media, mut bytes, mut waited, mut errors) = (open::<M>(call), Vec::new(), 0, 0);
    media[RECEIVE].check(call)?;
    call.announce(operation, |record| record.data = call.command().integers("data").into());
    while Some(bytes.len()) != count {
        match media[RECEIVE].sample(call).await? {
            _ if call.is_terminated() => return Ok(None),
            Some(_) if bytes.len() as u64 == WORD_LIMIT => {
                return Err(Failure::new(format!(
                    "the frame is over the limit of {WORD_LIMIT} bytes"
                )));
            }
            Some((byte, error)) => {
                bytes.push(byte);
                errors += u32::from(error);
            }
            None if !bytes.is_empty() => break,
            None if waited == call.settings().get(super::clock::MAX_WAIT) => {
                return Err(crate::BusClock::timed_out(call, M::ROLES[RECEIVE][1]));
            }
            None => waited += 1,
        }
    }
    call.settle().await;
    if errors > 0 {
        return Err(Failure::new(format!(
            "{} fell in the middle of {errors} bytes of {}",
            M::ROLES[RECEIVE][1],
            Hex(&bytes)
        )));
    } else if let Some(count) = count.filter(|&count| count != bytes.len()) {
        return Err(Failure::new(format!(
            "expected {count} bytes, but the frame ended after {}",
            Hex(&bytes)
        )));
    }
    Ok(Some(bytes))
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
        match medium.sample(&observer).await {
            Ok(Some((byte, error))) if (frame.len() as u64) < WORD_LIMIT => {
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
