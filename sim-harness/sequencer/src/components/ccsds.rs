//! `SEND_CCSDS` and `EXPECT_CCSDS`: Space Packets by their fields.

use spwsim_component::logging::Hex;
use spwsim_component::words::{ANY, BYTE_OR_ANY};
use spwsim_component::{Call, Failure, LogId, Objection, Outcome, Target, Verb};
use spwsim_protocol::ccsds::{DATA_LIMIT, HEADER_LENGTH, Header};
use spwsim_protocol::{Character, pattern};
use spwsim_script::{Command, Kind, Parameter};

use super::TIMEOUT;
use super::host::{Sink, Source};

/// In the order of their codes.
const SEGMENTS: &[&str] = &["CONTINUATION", "FIRST", "LAST", "UNSEGMENTED"];

const FIELDS: &[Parameter] = &[
    Parameter::option("TYPE", Kind::Choice(&["TM", "TC"])),
    Parameter::option("COUNT", Kind::Count(0x3FFF)),
    Parameter::option("SEGMENT", Kind::Choice(SEGMENTS)),
    Parameter::option("SECONDARY_HEADER", Kind::Switch),
    Parameter::option("LENGTH", Kind::Count(DATA_LIMIT as u64)),
    Parameter::option("TARGET", Kind::Hex(8)),
    Parameter::option("USER", Kind::Hex(8)),
    Parameter::option("PATH", Kind::Hex(8)).repeated(),
];

fn parameters(data: Kind) -> Vec<Parameter> {
    let first = [
        TIMEOUT,
        Parameter::new("apid", Kind::Hex(11)),
        Parameter::new("data", data).repeated().optional(),
    ];
    [&first, FIELDS].concat()
}

pub(super) fn send_verb<S: Sink + 'static>() -> Verb {
    let help = "A [CCSDS packet](language.md#ccsds-packets) with those fields, and EOP.";
    Verb::new("SEND_CCSDS", &parameters(Kind::Hex(8)), send::<S>, help).checked_by(
        |command, target| {
            if command.integers("data").is_empty() && !command.has("LENGTH") {
                return Err(command
                    .error("data", "expected at least one byte of data, or a LENGTH")
                    .into());
            }
            check_length(command, target)
        },
    )
}

pub(super) fn expect_verb<S: Source + 'static>() -> Verb {
    let help = "Reads a valid [CCSDS packet](language.md#ccsds-packets), and compares the fields that are given.";
    Verb::new("EXPECT_CCSDS", &parameters(Kind::Code(&BYTE_OR_ANY)), expect::<S>, help)
        .checked_by(check_length)
}

fn check_length(command: &Command, _: &Target) -> Result<(), Objection> {
    let given = command.integers("data").len() as u64;
    match command.optional_integer("LENGTH") {
        _ if given > DATA_LIMIT as u64 => {
            Err(command.error("data", "a packet has at most 65,536 bytes of data").into())
        }
        Some(length) if length < given.max(1) => {
            Err(command.error("LENGTH", format!("expected at least {}", given.max(1))).into())
        }
        _ => Ok(()),
    }
}

/// `header`, with each field that the command gives.
fn with_fields(command: &Command, mut header: Header) -> Header {
    let (number, given) =
        (|name| command.optional_integer(name), command.integers("data").len() as u64);
    let choice = |name, choices: &[&str]| {
        choices.iter().position(|choice| command.has(name) && *choice == command.text(name))
    };
    header.apid = command.integer("apid") as u16;
    header.is_telecommand =
        choice("TYPE", &["TM", "TC"]).map_or(header.is_telecommand, |code| code == 1);
    header.sequence_count = number("COUNT").map_or(header.sequence_count, |count| count as u16);
    header.sequence_flags =
        choice("SEGMENT", SEGMENTS).map_or(header.sequence_flags, |code| code as u8);
    header.has_secondary_header =
        number("SECONDARY_HEADER").map_or(header.has_secondary_header, |flag| flag == 1);
    header.length = number("LENGTH")
        .or((given > 0).then_some(given))
        .map_or(header.length, |length| length as u32);
    header.logical_address =
        number("TARGET").map_or(header.logical_address, |address| address as u8);
    header.user_application = number("USER").map_or(header.user_application, |byte| byte as u8);
    header
}

async fn send<S: Sink>(call: Call) -> Outcome {
    let (command, sink, mut written) = (call.command(), S::of(&call), 0);
    let header = with_fields(command, Header::default());
    let bytes = |name| command.integers(name).iter().map(|&byte| byte as u8);
    let data = bytes("data").chain(pattern(1)).take(header.length as usize);
    let characters = bytes("PATH").chain(header.encode()).chain(data).map(Character::Data);
    let done = call.in_time(sink.write(characters.chain([Character::Eop]), &mut written)).await;
    done.ok_or_else(|| {
        call.timed_out(format_args!("{} after {written} characters", sink.obstacle()))
    })?;
    call.note(LogId::PACKET_COMPLETE, format_args!("sent {header}"));
    Ok(())
}

/// The first field in which two headers differ.
fn difference(expected: &Header, actual: &Header) -> Option<String> {
    let fields = |header: &Header| {
        [
            ("APID", format!("{:03X}", header.apid)),
            ("TYPE", header.type_name().into()),
            ("COUNT", header.sequence_count.to_string()),
            ("SEGMENT", SEGMENTS[usize::from(header.sequence_flags)].into()),
            ("SECONDARY_HEADER", if header.has_secondary_header { "ON" } else { "OFF" }.into()),
            ("LENGTH", header.length.to_string()),
            ("TARGET", format!("{:02X}", header.logical_address)),
            ("USER", format!("{:02X}", header.user_application)),
        ]
    };
    let ((name, expected), (_, actual)) =
        fields(expected).into_iter().zip(fields(actual)).find(|(one, other)| one != other)?;
    Some(format!("expected {name} {expected}, got {actual}"))
}

async fn expect<S: Source>(call: Call) -> Outcome {
    let (command, source) = (call.command(), S::of(&call));
    let (path, mut bytes, mut end) = (command.integers("PATH"), Vec::new(), None);
    let reading = source.read(|character| {
        match character {
            Character::Data(byte) if bytes.len() <= path.len() + HEADER_LENGTH + DATA_LIMIT => {
                bytes.push(byte)
            }
            Character::Data(_) => {}
            marker => end = Some(marker),
        }
        end.is_none()
    });
    let done = call.in_time(reading).await;
    let start =
        Vec::from_iter(bytes.iter().take(path.len() + HEADER_LENGTH).map(|&byte| u64::from(byte)));
    done.ok_or_else(|| call.timed_out(format_args!("an end marker after {} bytes", bytes.len())))?;
    let wrong = |why: String| Failure::new(format!("{why}; the packet begins {}", Hex(&start)));
    let Some((header, data)) = bytes.get(path.len()..).and_then(<[u8]>::split_first_chunk) else {
        return Err(wrong(format!("{} bytes are too few for a CCSDS packet", bytes.len())));
    };
    let header = Header::decode(header);
    let differs =
        |(&expected, &actual): (&u64, &u8)| expected != ANY && expected != u64::from(actual);
    let wrong_data = || {
        let at = command.integers("data").iter().zip(data).position(differs)?;
        Some(format!(
            "data byte {at}: expected {:02X}, got {:02X}",
            command.integers("data")[at],
            data[at]
        ))
    };
    let wrong_path = (!start.starts_with(path)).then(|| format!("expected the path {}", Hex(path)));
    let fault = wrong_path.or_else(|| header.fault(data.len(), end));
    match fault.or_else(|| difference(&with_fields(command, header), &header)).or_else(wrong_data) {
        Some(why) => return Err(wrong(why)),
        None => call.pass(header),
    }
    Ok(())
}
