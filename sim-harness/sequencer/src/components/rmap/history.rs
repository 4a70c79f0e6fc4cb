//! The commands that a later failure may be due to. A wrong byte that is read back was put there by
//! an earlier command, and a target that has gone silent was often upset by the one before.

use std::collections::VecDeque;
use std::fmt::Write;
use std::ops::Range;

use spwsim_component::{Call, span};
use spwsim_kernel::journal::line_of;
use spwsim_protocol::Time;
use spwsim_protocol::rmap::{self, Instruction, Operation, Status};
use spwsim_script::Place;

use super::initiator::{Due, Request};
use crate::components::byte_list::hex;

/// How many commands are kept.
const KEPT: usize = 1024;
/// How many bytes of each are kept.
const HEAD: usize = 64;

struct Sent {
    number: u64,
    place: Place,
    time: Time,
    /// The first bytes, with the path.
    head: Vec<u8>,
    length: usize,
    end: String,
    /// `None` if the header cannot be read.
    header: Option<rmap::Command>,
    due: Due,
    statuses: Vec<Status>,
}

impl Sent {
    /// Whether the target must refuse or discard it, or it is not known that it need not.
    fn is_faulty(&self) -> bool {
        let is_whole = |header: &rmap::Command| header.instruction.operation().is_some();
        !self.header.as_ref().is_some_and(is_whole)
            || matches!(self.due, Due::Silence | Due::Optional)
            || self.statuses != [Status::SUCCESS]
    }

    /// The addresses that it asks to change.
    fn reach(&self) -> Range<u64> {
        let header = self.header.as_ref();
        let changes = header.filter(|it| it.instruction.operation() != Some(Operation::Read));
        changes.map_or(0..0, |it| it.address..it.address + u64::from(it.memory_bytes()))
    }

    fn describe(&self, label: &str) -> String {
        let mut text = format!("\n{label}: ");
        match &self.header {
            None => text += "a packet with no good RMAP header",
            Some(header) => {
                text += match header.instruction.operation() {
                    Some(Operation::Read) => "a read",
                    Some(Operation::ReadModifyWrite) => "a read-modify-write",
                    Some(_) if header.instruction.has(Instruction::VERIFY) => "a verified write",
                    Some(_) => "an unverified write",
                    None => "an unused command code",
                };
                _ = write!(text, " of {} bytes at {:X}", header.memory_bytes(), header.address);
            }
        }
        if self.statuses != [Status::SUCCESS] {
            let statuses = Vec::from_iter(self.statuses.iter().map(Status::to_string));
            _ = write!(text, ", to be refused with status {}", statuses.join(" or "));
        } else if self.due == Due::Silence {
            text += ", to get no reply";
        }
        let more = if self.length > self.head.len() { " ..." } else { "" };
        let (place, time, bytes) = (line_of(&self.place), span(self.time), hex(&self.head));
        text + &format!(", from {place} at {time}\n  {bytes}{more}{}", self.end)
    }
}

/// What one partner has sent, apart from plain reads.
#[derive(Default)]
pub(super) struct History {
    sent: VecDeque<Sent>,
    count: u64,
}

impl History {
    /// Takes note of a request as it is sent, and gives its number.
    pub fn add(&mut self, call: &Call, request: &Request) -> u64 {
        self.count += 1;
        let sent = Sent {
            number: self.count,
            place: call.place().clone(),
            time: call.elapsed(),
            head: request.packet.iter().copied().take(HEAD).collect(),
            length: request.packet.len(),
            end: request.end.map(|end| format!(" {end}")).unwrap_or_default(),
            header: request.header(),
            due: request.due,
            statuses: request.expectation.statuses.clone(),
        };
        if sent.is_faulty() || !sent.reach().is_empty() {
            self.sent.drain(..self.sent.len().saturating_sub(KEPT - 1));
            self.sent.push_back(sent);
        }
        self.count
    }

    /// The last command before number `before` that was aimed at this address, and the last faulty
    /// one since then or just before it. Each line has a break before it.
    pub fn cause_of_byte(&self, address: u64, before: u64) -> String {
        let earlier = Vec::from_iter(self.sent.iter().rev().filter(|sent| sent.number < before));
        let aimed = earlier.iter().position(|sent| sent.reach().contains(&address));
        // A faulty command may leave data behind, which the next one then stores.
        let suspects = earlier.iter().take(aimed.map_or(KEPT, |aimed| aimed + 2));
        let faulty = suspects.enumerate().find(|(_, sent)| sent.is_faulty());
        let faulty = faulty.filter(|(at, _)| Some(*at) != aimed);
        let label = format!("last command for address {address:X}");
        let aimed = aimed.map(|at| earlier[at].describe(&label));
        aimed
            .into_iter()
            .chain(faulty.map(|(_, sent)| sent.describe("last faulty command")))
            .collect()
    }

    /// The command just before this number, if it was faulty or no reply has shown it to be done.
    pub fn cause_of_upset(&self, number: u64) -> String {
        let previous = self.sent.iter().rev().find(|sent| sent.number + 1 == number);
        let previous = previous.filter(|sent| sent.is_faulty() || sent.due == Due::Nothing);
        previous.map(|sent| sent.describe("the command before")).unwrap_or_default()
    }
}
