//! `TB_RMAP RANDOM`: seeded commands, good and faulty, judged by the reference target.

use std::cell::Cell;
use std::num::NonZeroU8;
use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;
use spwsim_component::{Call, Objection, Outcome, Target};
use spwsim_protocol::EndMarker;
use spwsim_protocol::rmap::{
    self, Expectation, Instruction, MAX_ADDRESS, MAX_LENGTH, ReferenceTarget, Response, Status,
    TargetProfile,
};
use spwsim_script::{Command, Kind, Parameter};

use super::addressing::Addressing;
use super::initiator::{Answer, Due, Initiator, Request};
use super::{ADDRESS, TIMEOUT};

pub(super) const PARAMETERS: &[Parameter] = &[
    TIMEOUT,
    Parameter::new("commands", Kind::Count(1 << 32)),
    ADDRESS,
    Parameter::new("num", Kind::Count(1 << 20)),
    Parameter::option("FAULTS", Kind::Count(100)),
    Parameter::option("LONGEST", Kind::Count(1 << 20)),
    Parameter::option("WORD", Kind::Count(8)),
    Parameter::option("VERIFY_BUFFER", Kind::Count(MAX_LENGTH as u64)),
    Parameter::option("UNALIGNED", Kind::Switch),
    Parameter::option("ZERO_LENGTH", Kind::Switch),
    Parameter::option("RMW", Kind::Switch),
    Parameter::option("FIXED", Kind::Switch),
    Parameter::option("VERIFIES", Kind::Switch),
    Parameter::option("WRONG_KEY", Kind::Switch),
    Parameter::option("WRONG_TARGET", Kind::Switch),
];

fn word_bytes(command: &Command) -> u64 {
    command.optional_integer("WORD").unwrap_or(4)
}

pub(super) fn check(command: &Command, _: &Target) -> Result<(), Objection> {
    Addressing::default().overridden_by(command)?;
    let (word, address, size) =
        (word_bytes(command), command.integer("address"), command.integer("num"));
    let (argument, message) = if !word.is_power_of_two() {
        ("WORD", "a word has 1, 2, 4 or 8 bytes".to_owned())
    } else if size < 8 || size % word != 0 || address % word != 0 {
        ("num", format!("the region must be whole words of {word} bytes, and 8 bytes or more"))
    } else if address + size - 1 > MAX_ADDRESS {
        ("num", "the region runs past the end of the 40-bit address space".to_owned())
    } else if command.optional_integer("LONGEST").is_some_and(|longest| longest < word) {
        ("LONGEST", format!("expected at least a word of {word} bytes"))
    } else {
        return Ok(());
    };
    Err(command.error(argument, message).into())
}

pub(super) async fn run(call: Call) -> Outcome {
    let (initiator, command) = (Initiator::of(&call), call.command());
    let addressing = super::or_fatal(initiator.defaults.borrow().overridden_by(command))?;
    let mut profile = TargetProfile::default();
    profile.logical_address = addressing.target;
    profile.key = addressing.key;
    profile.window = 0..=MAX_ADDRESS;
    profile.word_bytes = NonZeroU8::new(word_bytes(command) as u8).expect("it was checked");
    if let Some(bytes) = command.optional_integer("VERIFY_BUFFER") {
        profile.verify_buffer_bytes = bytes as u32;
    }
    profile.verifies = command.optional_integer("VERIFIES") != Some(0);
    let first = command.integer("address");
    let mut generator = Generator {
        command,
        random: call.random(),
        region: first..first + command.integer("num"),
        word: word_bytes(command),
        longest: command.optional_integer("LONGEST").unwrap_or(32),
        direct: addressing.is_direct(call.target()) && addressing.path.is_empty(),
        addressing: &addressing,
    };
    let mut reference = ReferenceTarget::new(profile);

    initiator.drain(&call).await;
    initiator.failed.set(false);
    let replies = Rc::new([const { Cell::new(0_u64) }; 2]);
    let (sweep, commands) = (generator.sweep_length(), command.integer("commands"));
    // The region is filled first so that every byte is known, and read back last.
    for step in 0..sweep + commands + sweep {
        let id = initiator.take_transaction_id();
        let (packet, end) = match step.checked_sub(sweep) {
            None => generator.sweep(step, true, id),
            Some(step) if step < commands => generator.any(id),
            Some(step) => generator.sweep(step - commands, false, id),
        };
        let (due, mut expectation) = match reference.receive(&packet, end) {
            Response::Reply(expectation) => (Due::Reply, expectation),
            Response::Optional(expectation) => (Due::Optional, expectation),
            Response::Silence => (Due::Nothing, Expectation::success(&rmap::Command::read(0, 0))),
        };
        addressing.route(&mut expectation, call.target());
        let packet = [&addressing.path[..], &packet].concat();
        let replies = replies.clone();
        let count = move |_: &Call, answer| {
            if let Answer::Reply(reply) = answer {
                let tally = &replies[usize::from(reply.status != Status::SUCCESS)];
                tally.set(tally.get() + 1);
            }
        };
        let path_length = addressing.path.len();
        let request = Request { packet, path_length, end: Some(end), due, expectation };
        initiator.submit(&call, request, count).await;
        // The target and the reference have parted ways, so more would only be noise.
        if initiator.failed.get() {
            return Ok(());
        }
    }
    initiator.drain(&call).await;
    if !initiator.failed.get() {
        let [good, refused] = [0, 1].map(|kind| replies[kind].get());
        call.pass(format_args!(
            "{} commands: {good} replies with status 0 and {refused} with another, all as modelled",
            commands + 2 * sweep
        ));
    }
    Ok(())
}

struct Generator<'a> {
    command: &'a Command,
    addressing: &'a Addressing,
    random: Rng,
    region: Range<u64>,
    word: u64,
    longest: u64,
    /// With no router on the way, any reply path and logical address can be tried.
    direct: bool,
}

impl Generator<'_> {
    fn allows(&self, option: &str) -> bool {
        self.command.optional_integer(option) != Some(0)
    }

    fn bytes(&mut self, count: u64) -> Vec<u8> {
        (0..count).map(|_| self.random.u8(..)).collect()
    }

    fn stride(&self) -> u64 {
        self.longest - self.longest % self.word
    }

    /// How many commands it takes to cover the region.
    fn sweep_length(&self) -> u64 {
        (self.region.end - self.region.start).div_ceil(self.stride())
    }

    fn sweep(&mut self, step: u64, write: bool, id: u16) -> (Vec<u8>, EndMarker) {
        let address = self.region.start + step * self.stride();
        let length = self.stride().min(self.region.end - address);
        let mut command = match write {
            true => rmap::Command::write(address, self.bytes(length)),
            false => rmap::Command::read(address, length as u32),
        };
        command.instruction = command.instruction.with(Instruction::VERIFY, false);
        self.addressing.apply(&mut command);
        command.transaction_id = id;
        (encoded(&command), EndMarker::Eop)
    }

    fn any(&mut self, id: u16) -> (Vec<u8>, EndMarker) {
        let mut command = self.good_command();
        self.addressing.apply(&mut command);
        command.transaction_id = id;
        if self.direct {
            self.scatter_reply(&mut command);
        }
        let percent = self.command.optional_integer("FAULTS").unwrap_or(30);
        if self.random.u64(..100) >= percent {
            return (encoded(&command), EndMarker::Eop);
        }
        // One time in five there is a fault of both kinds.
        let kinds = self.random.u8(..5);
        if kinds <= 2 {
            self.spoil_field(&mut command);
        }
        let mut packet = encoded(&command);
        let end =
            if kinds >= 2 { self.spoil_packet(&mut packet, &command) } else { EndMarker::Eop };
        (packet, end)
    }

    fn good_command(&mut self) -> rmap::Command {
        let grain = if self.allows("UNALIGNED") { 1 } else { self.word };
        let modifies = self.allows("RMW") && grain <= 4 && self.random.u8(..5) == 0;
        let size = self.region.end - self.region.start;
        // Short commands meet the most corners.
        let short = (2 * self.word).min(self.longest);
        let longest = if modifies {
            4
        } else if self.random.bool() {
            short
        } else {
            self.longest
        };
        let shortest = u64::from(!self.allows("ZERO_LENGTH"));
        let length = grain * self.random.u64(shortest..=longest.min(size) / grain);
        let address =
            self.region.start + grain * self.random.u64(..=(size - length.max(1)) / grain);
        if modifies {
            return rmap::Command::read_modify_write(
                address,
                &self.bytes(length),
                &self.bytes(length),
            );
        }
        let mut command = rmap::Command::read(address, length as u32);
        if self.random.bool() {
            command = rmap::Command::write(address, self.bytes(length));
            // Only a target that verifies is bound to refuse what overflows its buffer.
            let buffer = self.command.optional_integer("VERIFY_BUFFER").unwrap_or(2048);
            let may_verify = self.allows("VERIFIES") || length <= buffer;
            command.instruction = (command.instruction)
                .with(Instruction::VERIFY, self.random.bool() && may_verify)
                .with(Instruction::REPLY, self.random.u8(..4) != 0);
        }
        let fixed = self.allows("FIXED") && self.random.u8(..5) == 0;
        command.instruction = command.instruction.with(Instruction::INCREMENT, !fixed);
        command
    }

    /// Any initiator, and a reply address of any size with zeros anywhere.
    fn scatter_reply(&mut self, command: &mut rmap::Command) {
        let words = self.random.u8(..6).saturating_sub(2);
        let zeros = self.random.u8(1..=4);
        let byte = |_| if self.random.u8(..4) < zeros { 0 } else { self.random.u8(..) };
        command.reply_address = (0..4 * words).map(byte).collect();
        // Some targets get an address of only zeros wrong. That has a case of its own, and here it
        // would end every run before anything else had been tried.
        if command.reply_address.iter().all(|&byte| byte == 0) {
            command.reply_address.last_mut().into_iter().for_each(|last| *last = 1);
        }
        command.instruction = command.instruction.with(0b11, false).with(words, true);
        command.initiator_logical_address = self.random.u8(0x20..=0xFE);
    }

    fn spoil_field(&mut self, command: &mut rmap::Command) {
        let bit = 1 << self.random.u8(..8);
        let instruction = command.instruction;
        match self.random.u8(..7) {
            0 | 1 if self.allows("WRONG_KEY") => command.key ^= bit,
            2 if self.direct && self.allows("WRONG_TARGET") => {
                // Below 20 it would be a path address.
                command.target_logical_address = (command.target_logical_address ^ bit).max(0x20);
            }
            3 => {
                let code = [0b0000, 0b0001, 0b0100, 0b0101, 0b0110][self.random.usize(..5)];
                command.instruction = instruction.with(0b0011_1100, false).with(code << 2, true);
            }
            4 => {
                // A reply, or a reserved type. Without the reply bit, none may be answered.
                let kind = [0x00, 0x80, 0xC0][self.random.usize(..3)];
                command.instruction =
                    instruction.with(0xC0 | Instruction::REPLY, false).with(kind, true);
            }
            5 if self.allows("RMW") && self.allows("UNALIGNED") => {
                let length = [1, 3, 5, 7][self.random.usize(..4)];
                command.instruction = instruction.with(0b0011_1100, false).with(0b0111 << 2, true);
                (command.address, command.length) = (self.region.start, length);
                command.data = self.bytes(length.into());
            }
            _ => command.protocol_id ^= bit,
        }
    }

    fn spoil_packet(&mut self, packet: &mut Vec<u8>, command: &rmap::Command) -> EndMarker {
        let header = command.header_bytes();
        let either = if self.random.bool() { EndMarker::Eop } else { EndMarker::Eep };
        match self.random.u8(..6) {
            0 => packet.truncate(self.random.usize(1..packet.len())),
            1 => packet.truncate(self.random.usize(header..=packet.len())),
            2 => {
                let extra = self.random.u64(1..=4);
                packet.extend(self.bytes(extra));
            }
            3 | 4 if packet.len() > header => {
                let at = self.random.usize(header..packet.len());
                packet[at] ^= self.random.u8(1..);
                return EndMarker::Eop;
            }
            _ => {
                // The first byte may steer a router, and the instruction says where the CRC is.
                let at = self.random.usize(3..header);
                packet[at] ^= self.random.u8(1..);
                return EndMarker::Eop;
            }
        }
        either
    }
}

fn encoded(command: &rmap::Command) -> Vec<u8> {
    command.encode().expect("the region was checked")
}
