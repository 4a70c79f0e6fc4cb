//! Judging a reply against its command.

use super::{Command, Error, Instruction, Reply, Status};
use crate::EndMarker;

/// The first thing that is wrong with a reply.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// It is not a well-formed reply.
    #[error(transparent)]
    Malformed(#[from] Error),
    /// A field has the wrong value.
    #[error("{field}: expected {expected}, got {actual}")]
    Field {
        /// The field's name.
        field: String,
        /// What it should have held.
        expected: String,
        /// What it held.
        actual: String,
    },
}

/// What the reply to one command must look like.
///
/// ```
/// use spwsim_protocol::EndMarker;
/// use spwsim_protocol::rmap::{Command, Expectation, Reply, Status};
///
/// let command = Command::read(0, 2);
/// let mut expectation = Expectation::success(&command);
/// expectation.data = vec![Some(0x55), None];
///
/// let packet = Reply::to(&command, Status::SUCCESS, vec![0x54, 0]).encode()?;
/// let mismatch = expectation.check(&packet, EndMarker::Eop).unwrap_err();
/// assert_eq!(mismatch.to_string(), "data byte 0: expected 55, got 54");
/// # Ok::<(), spwsim_protocol::rmap::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expectation {
    /// The path bytes still in front of the reply when it arrives.
    pub path: Vec<u8>,
    /// The statuses that may come. With several faults at once, a target picks which to report.
    pub statuses: Vec<Status>,
    /// What a successful reply's data starts with. `None` matches any byte.
    pub data: Vec<Option<u8>>,
    /// With `Some(n)`, the reply must stop with EEP after at most `n` data bytes, as it does when
    /// memory fails under a read.
    pub cut_after: Option<usize>,
    /// The command cannot succeed, and the reply may show that in any way that an initiator would
    /// notice: a status, EEP, too few bytes or a wrong data CRC.
    pub must_fail: bool,
    /// The fields that the reply must copy from the command.
    echo: Reply,
    length: usize,
}

impl Expectation {
    /// Status 0 with the command's length and any data, from a target with no router between.
    pub fn success(command: &Command) -> Self {
        Self {
            path: command.reply_path().to_vec(),
            statuses: vec![Status::SUCCESS],
            data: Vec::new(),
            cut_after: None,
            must_fail: false,
            echo: Reply::to(command, Status::SUCCESS, Vec::new()),
            length: command.memory_bytes() as usize,
        }
    }

    /// Whether `packet` has this command's initiator and transaction identifier, right or wrong
    /// as it may be otherwise.
    pub fn claims(&self, packet: &[u8]) -> bool {
        packet.get(self.path.len()..self.path.len() + 7).is_some_and(|header| {
            header[0] == self.echo.initiator_logical_address
                && header[5..] == self.echo.transaction_id.to_be_bytes()
        })
    }

    /// Checks `packet`, path included, and returns its fields.
    pub fn check(&self, packet: &[u8], end: EndMarker) -> Result<Reply, Mismatch> {
        let (path, packet) = packet.split_at(self.path.len().min(packet.len()));
        same("reply path", hex(&self.path), hex(path))?;
        let (header, body) = Reply::decode_start(packet)?;
        self.check_header(&header)?;
        if self.must_fail {
            let is_sound = end == EndMarker::Eop
                && header.status == Status::SUCCESS
                && body.is_none_or(|(length, _)| length == self.length)
                && Reply::decode(packet).is_ok();
            return if is_sound { Err(field("reply", "a failure", "success")) } else { Ok(header) };
        }
        // Whether a refused read may announce a length is left open, so only success is held to it.
        let succeeded = header.status == Status::SUCCESS;
        if let (true, Some((length, _))) = (succeeded, body) {
            same("data length", self.length, length)?;
        }

        let reply = match (self.cut_after, body) {
            (Some(limit), Some((_, data))) if succeeded => {
                same("end marker", EndMarker::Eep, end)?;
                if data.len() > limit {
                    return Err(field("data bytes", format!("at most {limit}"), data.len()));
                }
                Reply { data: data.to_vec(), ..header }
            }
            _ => {
                same("end marker", EndMarker::Eop, end)?;
                Reply::decode(packet)?
            }
        };
        if succeeded && !reply.instruction.has(Instruction::WRITE) {
            for (index, (expected, &actual)) in self.data.iter().zip(&reply.data).enumerate() {
                if let Some(expected) = expected.filter(|&expected| expected != actual) {
                    let name = format!("data byte {index}");
                    return Err(field(&name, hex(&[expected]), hex(&[actual])));
                }
            }
        }
        Ok(reply)
    }

    fn check_header(&self, header: &Reply) -> Result<(), Mismatch> {
        let copied = |reply: &Reply| {
            [
                ("initiator logical address", hex(&[reply.initiator_logical_address])),
                ("instruction", hex(&[reply.instruction.0])),
                ("target logical address", hex(&[reply.target_logical_address])),
                ("transaction identifier", format!("{:04X}", reply.transaction_id)),
            ]
        };
        for ((name, expected), (_, actual)) in copied(&self.echo).into_iter().zip(copied(header)) {
            same(name, expected, actual)?;
        }
        if !self.must_fail && !self.statuses.contains(&header.status) {
            let allowed: Vec<String> = self.statuses.iter().map(Status::to_string).collect();
            return Err(field("status", allowed.join(" or "), header.status));
        }
        Ok(())
    }
}

fn same<T: PartialEq + ToString>(name: &str, expected: T, actual: T) -> Result<(), Mismatch> {
    if expected == actual { Ok(()) } else { Err(field(name, expected, actual)) }
}

fn field(name: &str, expected: impl ToString, actual: impl ToString) -> Mismatch {
    Mismatch::Field {
        field: name.to_owned(),
        expected: expected.to_string(),
        actual: actual.to_string(),
    }
}

fn hex(bytes: &[u8]) -> String {
    if bytes.is_empty() {
        return "nothing".to_owned();
    }
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
