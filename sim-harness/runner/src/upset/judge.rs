//! Holds what a run has delivered against what one with no upset does.

use std::ops::RangeInclusive;

use spwsim_protocol::rmap::{self, Instruction, Operation, Reply, Status};
use spwsim_protocol::{NANOSECOND, Time};
use spwsim_report::UpsetOutcome;
use spwsim_sequencer::upset::{self, Channel, Content, EEP, EOP, Observation, START};

/// The longest path in front of an RMAP reply.
const LONGEST_PATH: usize = 12;
/// ErrorReset and ErrorWait, and 1 us for the way to the first edge.
const FIRST_START: RangeInclusive<Time> = 17_460 * NANOSECOND..=22_550 * NANOSECOND;

pub(super) struct Judge<'a> {
    pub channels: &'a [Channel],
    /// The run that went through every probe.
    pub reference: &'a Observation,
    pub clean: &'a Observation,
    /// Whether packets must keep their order. Those of a router's inputs may overtake each other.
    pub is_ordered: bool,
    /// Whether the packets on the links are RMAP replies, which have a status and CRCs of their own.
    pub is_rmap: bool,
}

/// How a channel differs from the reference's.
#[derive(Default)]
struct Difference<'a> {
    /// What has come, and should not have.
    strange: Vec<&'a [u64]>,
    /// What has not come, and should have.
    missing: Vec<&'a [u64]>,
}

/// Each whole packet, time-code or byte.
fn items(content: Content, words: &[u64]) -> Vec<&[u64]> {
    if content != Content::Packets {
        return words.chunks(1).collect();
    }
    upset::packets(words).collect()
}

fn show(item: &[u64]) -> String {
    let word = |&word: &u64| match word {
        EOP => "EOP".into(),
        EEP => "EEP".into(),
        _ => format!("{word:02X}"),
    };
    let words: Vec<_> = item.iter().take(80).map(word).collect();
    words.join(" ") + if item.len() > words.len() { " ..." } else { "" }
}

/// The reply in a packet, after any path; or else whether one fails its CRCs or its length.
fn reply_in(packet: &[u64]) -> Result<Reply, bool> {
    let bytes: Vec<_> = packet.iter().filter(|&&word| word < EOP).map(|&word| word as u8).collect();
    let mut is_damaged = false;
    for start in 0..=LONGEST_PATH.min(bytes.len()) {
        use rmap::Error::{BodyLength, DataCrc, HeaderCrc};
        match Reply::decode(&bytes[start..]) {
            Ok(reply) => return Ok(reply),
            Err(error) => {
                is_damaged |= matches!(error, HeaderCrc { .. } | DataCrc { .. } | BodyLength { .. })
            }
        }
    }
    Err(is_damaged)
}

fn changes_memory(reply: &Reply) -> bool {
    reply.instruction.has(Instruction::WRITE)
        || reply.instruction.operation() == Some(Operation::ReadModifyWrite)
}

impl Judge<'_> {
    /// The outcome, and what shows it.
    pub fn judge(&self, run: &Observation) -> (UpsetOutcome, String) {
        let last = run.marks.len().saturating_sub(1);
        let differences =
            Vec::from_iter((0..self.channels.len()).map(|it| self.compare(run, it, last)));
        let all = || self.channels.iter().zip(&differences);
        let packets =
            || all().filter(|(channel, _)| channel.content == Content::Packets).map(|it| it.1);

        let marked =
            packets().flat_map(|it| &it.strange).filter(|it| self.shows_an_error(it)).count();
        let (first, clean) = (run.marks.first(), &self.reference.marks);
        // An error as the link starts does not explain what goes missing once it runs.
        let has_failed = first.is_none_or(|start| {
            !start.is_complete || run.signs - start.signs > clean[last].signs - clean[START].signs
        });
        let has_sign = has_failed || marked > 0;
        let is_write =
            |packet: &&[u64]| self.is_rmap && reply_in(packet).is_ok_and(|it| changes_memory(&it));
        let write_has_failed = has_sign && packets().flat_map(|it| &it.missing).any(is_write);

        for (position, (channel, difference)) in all().enumerate() {
            let is_explained = |item: &[u64]| match channel.content {
                Content::Packets if self.shows_an_error(item) => true,
                Content::Packets if item == [EOP] => has_failed,
                Content::Packets => write_has_failed && is_stale_read(item, &difference.missing),
                Content::TimeCodes => false,
                Content::Writes => {
                    write_has_failed
                        && self.reference.words[position].iter().any(|it| it >> 8 == item[0] >> 8)
                }
            };
            if let Some(item) = difference.strange.iter().find(|item| !is_explained(item)) {
                let what = format!("among the {} is {}", channel.name, show(item));
                return (UpsetOutcome::Corrupted, what);
            }
        }
        if !run.has_recovered() || run.stopped.is_some() {
            return (
                UpsetOutcome::Hung,
                run.stopped.clone().unwrap_or("no probe has come through".into()),
            );
        }
        let missing_packets: usize = packets().map(|it| it.missing.len()).sum();
        for (channel, difference) in all().filter(|_| !has_failed) {
            let is_explained = match channel.content {
                Content::Packets => missing_packets <= marked,
                Content::TimeCodes => false,
                Content::Writes => marked > 0,
            };
            if let Some(item) = difference.missing.first().filter(|_| !is_explained) {
                return (UpsetOutcome::Lost, format!("the {} lack {}", channel.name, show(item)));
            }
        }
        if marked > 0 {
            return (
                UpsetOutcome::Reported,
                "a packet has an EEP, an error status or a bad CRC".into(),
            );
        } else if has_failed || run.signs > clean[last].signs {
            return (UpsetOutcome::Reported, "a link error or an error flag has shown".into());
        }
        let is_in_time = |start: &Option<Time>| start.is_some_and(|it| FIRST_START.contains(&it));
        let mut starts = self.reference.first_starts.iter().zip(&run.first_starts);
        match by_faults(run) {
            (UpsetOutcome::Masked, _)
                if starts.any(|(clean, own)| is_in_time(clean) && !is_in_time(own)) =>
            {
                (
                    UpsetOutcome::Reported,
                    "the link has started sooner or later than its timers may".into(),
                )
            }
            other => other,
        }
    }

    /// Whether the receiver of a packet can tell that it is bad.
    fn shows_an_error(&self, packet: &[u64]) -> bool {
        packet.ends_with(&[EEP])
            || (self.is_rmap
                && reply_in(packet).map_or_else(|bad| bad, |it| it.status != Status::SUCCESS))
    }

    /// `last` is the last phase that the run has ended.
    fn compare<'a>(&'a self, run: &'a Observation, position: usize, last: usize) -> Difference<'a> {
        let Channel { content, is_endless, .. } = self.channels[position];
        let (words, known) = (&run.words[position], &self.reference.words[position]);
        let (came, expected) = (items(content, words), items(content, known));
        let mut difference = Difference::default();
        if is_endless {
            let clean = items(content, &self.clean.words[position]);
            let is_strange = |item: &&[u64]| !expected.contains(item) && !clean.contains(item);
            difference.strange.extend(
                came.iter().copied().take(expected.len().max(clean.len())).filter(is_strange),
            );
            // A run ends at any point of an endless stream, but after the answers to its time-codes.
            let owed = if content == Content::Packets { came.len() } else { clean.len() };
            difference.missing.extend(
                clean
                    .iter()
                    .take(owed)
                    .enumerate()
                    .find(|(at, it)| came.get(*at) != Some(it))
                    .map(|it| *it.1),
            );
            return difference;
        }
        let is_ordered = self.is_ordered && content != Content::Writes;
        let (mut has_come, mut from) = (vec![false; expected.len()], 0);
        for &item in &came {
            match (from..expected.len()).find(|&at| !has_come[at] && expected[at] == item) {
                Some(at) => {
                    has_come[at] = true;
                    from = if is_ordered || at == from { at + 1 } else { from };
                }
                None => difference.strange.push(item),
            }
        }
        let due = items(content, &known[..self.reference.marks[last].lengths[position]]).len();
        difference.missing.extend((0..due).filter(|&at| !has_come[at]).map(|at| expected[at]));
        // Bytes without an end will be the start of the next packet.
        let open = &words[came.iter().map(|item| item.len()).sum()..];
        if run.has_recovered() && !open.is_empty() && !known.ends_with(open) {
            difference.strange.push(open);
        }
        difference
    }
}

/// Whether this is the reply to a read that is missing, with other data. After a write that is
/// known to have failed, that is no fault.
fn is_stale_read(packet: &[u64], missing: &[&[u64]]) -> bool {
    let without_data =
        |packet| reply_in(packet).ok().map(|it| Reply { data: vec![0; it.data.len()], ..it });
    let own = without_data(packet).filter(|reply| !reply.data.is_empty());
    own.is_some()
        && missing.iter().any(|other| other.len() == packet.len() && without_data(other) == own)
}

/// When every channel is as it should be, a script's checks may still have seen something.
fn by_faults(run: &Observation) -> (UpsetOutcome, String) {
    let outcome_of = |message: &str| match message {
        _ if ["wire monitor:", "memory bus:"].iter().any(|it| message.starts_with(it)) => {
            UpsetOutcome::Reported
        }
        _ if message.contains("timed out") => UpsetOutcome::Lost,
        _ => UpsetOutcome::Corrupted,
    };
    let faults = run.faults.iter().rev().map(|it| it.message.lines().next().unwrap_or_default());
    match faults.max_by_key(|message| outcome_of(message)) {
        Some(message) => (outcome_of(message), message.into()),
        None => (UpsetOutcome::Masked, "all has come as in the clean run".into()),
    }
}

/// What a run has delivered, in words.
pub(super) fn delivered(channels: &[Channel], run: &Observation) -> Vec<String> {
    let used = || channels.iter().zip(&run.words).filter(|(_, words)| !words.is_empty());
    let describe = |(it, words): (&Channel, &Vec<u64>)| {
        format!("{} {}", items(it.content, words).len(), it.name)
    };
    let is_blind = used().all(|(channel, _)| channel.content == Content::TimeCodes);
    let warning = "NO PACKETS, so only a script's checks can see wrong or missing data";
    used().map(describe).chain(is_blind.then(|| warning.into())).collect()
}
