//! A model of every correct target.

use std::collections::HashMap;
use std::num::NonZeroU8;
use std::ops::RangeInclusive;

use super::{Command, DEFAULT_LOGICAL_ADDRESS, Expectation, Instruction, Operation, Status, crc};
use crate::EndMarker;

/// The choices that the standard leaves to a target.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TargetProfile {
    /// The one logical address that it answers to.
    pub logical_address: u8,
    /// The one key that it accepts.
    pub key: u8,
    /// The addresses that it serves. A command of no bytes is judged by its address alone.
    pub window: RangeInclusive<u64>,
    /// The longest verified write.
    pub verify_buffer_bytes: u32,
    /// The size of a memory word. A command with a fixed address runs from that address to the end
    /// of its word, again and again.
    pub word_bytes: NonZeroU8,
    /// Whether it holds a verified write back until its CRC is good. If not, it leaves that to its
    /// user, and stores such a write as it does an unverified one.
    pub verifies: bool,
}

impl Default for TargetProfile {
    /// Logical address `FE`, key 0, 32-bit addresses and words, and a buffer of 2,048 bytes.
    fn default() -> Self {
        Self {
            logical_address: DEFAULT_LOGICAL_ADDRESS,
            key: 0,
            window: 0..=u32::MAX.into(),
            verify_buffer_bytes: 2048,
            word_bytes: const { NonZeroU8::new(4).unwrap() },
            verifies: true,
        }
    }
}

/// What a correct target sends back for one packet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Response {
    /// Nothing.
    Silence,
    /// A reply.
    Reply(Expectation),
    /// A reply or nothing, as the target likes.
    Optional(Expectation),
}

/// Says how a correct target responds to any packet, and tracks what its memory must hold.
///
/// A byte is unknown until it is written, and again once a faulty unverified write may have
/// changed it. An unknown byte matches anything.
///
/// ```
/// use spwsim_protocol::EndMarker;
/// use spwsim_protocol::rmap::{Command, ReferenceTarget, Response, Status, TargetProfile};
///
/// let mut target = ReferenceTarget::new(TargetProfile::default());
/// let packet = Command::write(0x40, vec![0xAA]).encode()?;
///
/// let Response::Reply(reply) = target.receive(&packet, EndMarker::Eep) else { panic!() };
/// assert_eq!(reply.statuses, [Status::EEP]);
/// assert_eq!(target.byte(0x40), None);
///
/// target.receive(&packet, EndMarker::Eop);
/// assert_eq!(target.byte(0x40), Some(0xAA));
/// # Ok::<(), spwsim_protocol::rmap::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ReferenceTarget {
    profile: TargetProfile,
    known: HashMap<u64, u8>,
}

impl ReferenceTarget {
    /// A target whose memory is all unknown.
    pub fn new(profile: TargetProfile) -> Self {
        Self { profile, known: HashMap::new() }
    }

    /// What memory holds at `address`, if that is known.
    pub fn byte(&self, address: u64) -> Option<u8> {
        self.known.get(&address).copied()
    }

    /// Takes one packet, without its path.
    pub fn receive(&mut self, packet: &[u8], end: EndMarker) -> Response {
        let Ok(command) = Command::decode_header(packet) else { return Response::Silence };
        let body = &packet[command.header_bytes()..];
        if body.is_empty() && end == EndMarker::Eep {
            return Response::Silence;
        }

        let mut expectation = Expectation::success(&command);
        let mut faults = self.header_faults(&command);
        let accepted = faults.is_empty();
        faults.extend(body_faults(&command, body, end));
        if faults.is_empty() {
            expectation.data = self.execute(&command, body);
        } else {
            if accepted && !(self.profile.verifies && command.instruction.has(Instruction::VERIFY))
            {
                self.forget_streamed(&command, body);
            }
            expectation.statuses = faults;
        }

        if !command.instruction.has(Instruction::REPLY) {
            Response::Silence
        } else if command.instruction.has(Instruction::RESERVED) {
            Response::Optional(expectation)
        } else {
            Response::Reply(expectation)
        }
    }

    fn header_faults(&self, command: &Command) -> Vec<Status> {
        let Command { instruction, length, .. } = *command;
        let operation = instruction.operation();
        let profile = &self.profile;
        let reach = u64::from(command.memory_bytes()).min(self.period(command)).saturating_sub(1);
        let inside = profile.window.contains(&command.address)
            && profile.window.contains(&(command.address + reach));
        present([
            (operation.is_none() || instruction.has(Instruction::RESERVED), Status::UNUSED_CODE),
            (
                command.target_logical_address != profile.logical_address,
                Status::INVALID_LOGICAL_ADDRESS,
            ),
            (command.key != profile.key, Status::INVALID_KEY),
            (
                operation == Some(Operation::ReadModifyWrite) && ![0, 2, 4, 6, 8].contains(&length),
                Status::RMW_LENGTH,
            ),
            (
                instruction.has(Instruction::WRITE | Instruction::VERIFY)
                    && length > profile.verify_buffer_bytes,
                Status::VERIFY_BUFFER_OVERRUN,
            ),
            (!inside, Status::NOT_AUTHORISED),
        ])
    }

    /// After how many bytes the command is back at its first address.
    fn period(&self, command: &Command) -> u64 {
        let word = u64::from(self.profile.word_bytes.get());
        if command.instruction.has(Instruction::INCREMENT) {
            u64::MAX
        } else {
            word - command.address % word
        }
    }

    /// The address of each byte of the command in turn.
    fn addresses(&self, command: &Command) -> impl Iterator<Item = u64> + use<> {
        let (first, period) = (command.address, self.period(command));
        (0..u64::from(command.memory_bytes())).map(move |index| first + index % period)
    }

    /// Carries out a faultless command and returns what it reads.
    fn execute(&mut self, command: &Command, body: &[u8]) -> Vec<Option<u8>> {
        if command.instruction.has(Instruction::WRITE) {
            self.known.extend(self.addresses(command).zip(body.iter().copied()));
            return Vec::new();
        }
        let old: Vec<_> = self.addresses(command).map(|address| self.byte(address)).collect();
        if command.instruction.operation() == Some(Operation::ReadModifyWrite) {
            let (data, mask) = body.split_at(old.len());
            for (index, address) in self.addresses(command).enumerate() {
                if let Some(old) = old[index].or((mask[index] == 0xFF).then_some(0)) {
                    self.known.insert(address, data[index] & mask[index] | old & !mask[index]);
                }
            }
        }
        old
    }

    /// An unverified write may have stored any of what arrived before its fault showed.
    fn forget_streamed(&mut self, command: &Command, body: &[u8]) {
        if command.instruction.has(Instruction::WRITE) {
            for (address, &byte) in self.addresses(command).zip(body) {
                if self.byte(address) != Some(byte) {
                    self.known.remove(&address);
                }
            }
        }
    }
}

fn body_faults(command: &Command, body: &[u8], end: EndMarker) -> Vec<Status> {
    let due = if command.instruction.carries_data() { command.length as usize + 1 } else { 0 };
    present([
        (end == EndMarker::Eep, Status::EEP),
        (end == EndMarker::Eop && body.len() < due, Status::EARLY_EOP),
        (body.len() > due, Status::TOO_MUCH_DATA),
        (body.get(..due).is_some_and(|checked| crc(checked) != 0), Status::INVALID_DATA_CRC),
    ])
}

fn present<const N: usize>(faults: [(bool, Status); N]) -> Vec<Status> {
    faults.into_iter().filter_map(|(present, status)| present.then_some(status)).collect()
}
