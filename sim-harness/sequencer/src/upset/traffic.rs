//! What is sent to each kind of device.

use std::ops::Range;

use spwsim_component::Target;
use spwsim_device::{Kind, Packets};
use spwsim_protocol::rmap::{Command, Instruction};
use spwsim_protocol::{Character, MICROSECOND, Time};
use spwsim_script::Value;

use super::observation::TRAFFIC;

/// How often the device is asked whether it still works.
pub(super) const PROBES: usize = 3;
/// The lengths of the traffic's packets: shorter and longer than a credit, and than a small FIFO.
const LENGTHS: [usize; 9] = [5, 1, 24, 70, 3, 12, 40, 8, 33];
/// A probe is longer than the most credit that can be outstanding.
const PROBE_LENGTH: usize = 64;
/// The partner's rate, if the device can take it.
const TOP_RATE: f64 = 50e6;
/// A device at 2 Mb/s has sent one time-code before it is given the next.
const TIME_CODE_SPACING: Time = 16 * MICROSECOND;
/// One RMAP reply has this in front of it.
const REPLY_PATH: [u8; 3] = [5, 3, 7];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sender {
    Host,
    /// The one on the link at this position.
    Partner(usize),
}

pub(super) enum Load {
    Packet(Vec<Character>),
    TimeCode(u8),
}

pub(super) struct Item {
    /// From the start of its phase.
    pub time: Time,
    pub sender: Sender,
    pub load: Load,
}

#[derive(Default)]
pub(super) struct Phase {
    /// In the order of time.
    pub items: Vec<Item>,
    /// How many packets a working device delivers for them.
    pub deliveries: usize,
    /// For this stretch nobody reads, so that the buffers fill.
    pub pause: Range<Time>,
}

pub(super) struct Traffic {
    /// The partner's bit period in Run.
    pub bit: Time,
    /// How long the device may take to start, or to answer.
    pub boot_time: Time,
    /// The start, the traffic and the probes.
    pub phases: Vec<Phase>,
}

impl Traffic {
    pub fn new(target: &Target, seed: u64) -> Self {
        let rate = target.configuration().limits.max_receive_rate.map_or(10e6, |rate| rate.to_si());
        let bit = (1e12 / rate.min(TOP_RATE)).ceil() as Time;
        let random = fastrand::Rng::with_seed(seed);
        let mut writer = Writer { target, character: 10 * bit, random, codes: 0, commands: 0 };
        let mut phases = vec![Phase::default()];
        phases.extend((TRAFFIC..=TRAFFIC + PROBES).map(|number| writer.phase(number == TRAFFIC)));
        let boot_time = writer.value("BOOT_TIME").and_then(|it| it.as_quantity()?.as_picoseconds());
        Self { bit, boot_time: boot_time.unwrap_or(1000 * MICROSECOND), phases }
    }
}

struct Writer<'a> {
    target: &'a Target,
    /// The time that the partner takes for a byte.
    character: Time,
    random: fastrand::Rng,
    /// How many time-codes and RMAP commands there have been.
    codes: u8,
    commands: u16,
}

impl Writer<'_> {
    fn value(&self, name: &str) -> Option<&Value> {
        self.target.constants().find_map(|(known, value)| (known == name).then_some(value))
    }

    fn number(&self, name: &str) -> Option<u64> {
        self.value(name)?.as_integer()?.try_into().ok()
    }

    fn has(&self, signal: &str) -> bool {
        self.target.interface().signal(signal).is_some()
    }

    fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.random.u8(..)).collect()
    }

    /// The packets of one sender.
    fn packets(&mut self, sender: Sender, is_traffic: bool) -> Vec<Vec<u8>> {
        let configuration = self.target.configuration();
        let header = self.value("PACKET_HEADER").map(ToString::to_string).unwrap_or_default();
        let header = header.split_whitespace().filter_map(|byte| u8::from_str_radix(byte, 16).ok());
        let mut header: Vec<_> = header.collect();
        let mut lengths = if is_traffic { LENGTHS.to_vec() } else { vec![PROBE_LENGTH] };
        self.random.shuffle(&mut lengths);
        let mut packet = |writer: &mut Self, (number, length): (usize, usize)| {
            if let (Kind::Router, Sender::Partner(link)) = (configuration.kind, sender) {
                // Each packet goes one port further, so that some meet at an output.
                let ports = &configuration.links;
                let ahead = 1 + number * (1 + link % 2) % (ports.len() - 1).max(1);
                header = vec![ports[(link + ahead) % ports.len()] as u8];
            }
            [header.clone(), writer.bytes(length)].concat()
        };
        match configuration.kind {
            Kind::RmapTarget => self.commands(is_traffic),
            Kind::Custom if configuration.packets.is_none() => Vec::new(),
            _ => lengths.into_iter().enumerate().map(|one| packet(self, one)).collect(),
        }
    }

    /// Commands that every target takes, by its device file. Each write is read back.
    fn commands(&mut self, is_traffic: bool) -> Vec<Vec<u8>> {
        let base = self.number("RMAP_BASE").unwrap_or(0);
        let word = self.number("RMAP_WORD_BYTES").unwrap_or(4).clamp(1, 4) as usize;
        let verified = self.number("RMAP_VERIFY_BYTES").unwrap_or(8).min(32) as usize / word * word;
        let mut unverified = Command::write(base + 64, self.bytes(40));
        unverified.instruction = unverified.instruction.with(Instruction::VERIFY, false);
        let mut commands = vec![unverified, Command::read(base + 64, 40)];
        if is_traffic {
            commands.push(Command::write(base, self.bytes(verified)));
            if self.number("RMAP_RMW") != Some(0) {
                commands.push(Command::read_modify_write(
                    base,
                    &self.bytes(word),
                    &self.bytes(word),
                ));
            }
            commands.push(Command::read(base, verified as u32));
            _ = commands[1].set_reply_path(&REPLY_PATH);
        }
        let encode = |mut command: Command| {
            self.commands += 1;
            command.transaction_id = self.commands;
            command.key = self.number("RMAP_KEY").unwrap_or(0) as u8;
            command.target_logical_address =
                self.number("RMAP_LOGICAL_ADDRESS").unwrap_or(0xFE) as u8;
            command.encode().ok()
        };
        commands.into_iter().filter_map(encode).collect()
    }

    fn phase(&mut self, is_traffic: bool) -> Phase {
        let configuration = self.target.configuration();
        let mut senders: Vec<_> = (0..configuration.links.len()).map(Sender::Partner).collect();
        let is_codec = configuration.kind == Kind::Codec;
        senders.retain(|_| !is_codec || self.has("RX_READ"));
        senders.extend((is_codec && self.has("TX_WRITE")).then_some(Sender::Host));
        let (mut items, mut end) = (Vec::new(), 0);
        for sender in senders {
            let mut time = 0;
            for bytes in self.packets(sender, is_traffic) {
                let packet: Vec<_> =
                    bytes.into_iter().map(Character::Data).chain([Character::Eop]).collect();
                let length = packet.len() as Time * self.character;
                items.push(Item { time, sender, load: Load::Packet(packet) });
                time += length + length / 4;
            }
            end = end.max(time);
        }
        let deliveries = match configuration.packets {
            Some(Packets::Sink) => 0,
            Some(Packets::Source) => 2 * configuration.links.len(),
            _ => items.len(),
        };
        let count = if is_traffic { (end / TIME_CODE_SPACING).clamp(1, 40) } else { 1 };
        for time in (0..count).map(|number| number * TIME_CODE_SPACING + 2 * MICROSECOND) {
            self.codes += 1;
            let partner = configuration.links.first().map(|_| Sender::Partner(0));
            let host = (self.has("TICK_IN") && self.has("TIME_IN")).then_some(Sender::Host);
            let senders = partner.into_iter().chain(host.filter(|_| !self.shares_codes()));
            items.extend(senders.map(|sender| Item {
                time,
                sender,
                load: Load::TimeCode(self.codes),
            }));
        }
        items.sort_by_key(|item| item.time);
        let pause = if is_traffic { 40 * self.character..140 * self.character } else { 0..0 };
        Phase { items, deliveries, pause }
    }

    /// Whether codes from both sides would meet in one time-code register, and so race.
    fn shares_codes(&self) -> bool {
        let is_node = |layer: &Value| layer.to_string().eq_ignore_ascii_case("node");
        self.value("BROADCAST_CODES").is_some_and(is_node)
            || !matches!(self.target.configuration().kind, Kind::Codec | Kind::RmapTarget)
    }
}
