//! What spwsim and `cpp/vpi.cpp` say to each other. Numbers are in this computer's byte order, and
//! a value is a character for each bit, highest first, and then a zero byte.

use std::ops::Range;

/// What starts a reply, among all that the simulator prints.
const MARK: &[u8] = b"\xFF\x01spwsim";

/// Its length, and then things for the simulator to do in turn. It gets one reply.
pub(super) struct Request(Vec<u8>);

impl Request {
    const HEADER: usize = size_of::<u32>();

    pub fn new() -> Self {
        Self(vec![0; Self::HEADER])
    }

    pub fn clear(&mut self) {
        self.0.truncate(Self::HEADER);
    }

    pub fn is_empty(&self) -> bool {
        self.0.len() == Self::HEADER
    }

    pub fn bytes(&mut self) -> &[u8] {
        let length = (self.0.len() - Self::HEADER) as u32;
        self.0[..Self::HEADER].copy_from_slice(&length.to_ne_bytes());
        &self.0
    }

    fn add(&mut self, letter: u8, bytes: &[u8]) {
        self.0.push(letter);
        self.0.extend_from_slice(bytes);
    }

    /// Gives the signal of that name the next number, from 0.
    pub fn name(&mut self, name: &str) {
        self.add(b'N', name.as_bytes());
        self.0.push(0);
    }

    /// Asks for a signal's value in this reply, and in any later one if it has changed.
    pub fn watch(&mut self, signal: usize) {
        self.add(b'W', &(signal as u32).to_ne_bytes());
    }

    pub fn put(&mut self, signal: usize, value: impl Iterator<Item = u8>) {
        self.add(b'P', &(signal as u32).to_ne_bytes());
        self.0.extend(value);
        self.0.push(0);
    }

    /// Runs up to that time, and until all that the design does by itself then is done.
    pub fn run_until(&mut self, picoseconds: u64) {
        self.add(b'T', &picoseconds.to_ne_bytes());
    }

    /// Lets the design react. It must follow a [`put`](Self::put).
    pub fn settle(&mut self) {
        self.0.push(b'D');
    }

    /// Counts a step. The rest is dropped if a watched signal has changed, or there is output.
    pub fn end_step(&mut self) {
        self.0.push(b'S');
    }

    /// From here on, the rest is also dropped if that happens between steps.
    pub fn stop_at_delayed_changes(&mut self) {
        self.0.push(b'E');
    }

    /// Up to `count` times, an edge of just one of these signals is reported and nothing is dropped.
    /// Each must be to 0 or 1, and come later than `after` and than the last.
    pub fn pass_idle_edges(&mut self, signals: [usize; 2], count: u32, after: u64) {
        self.0.push(b'I');
        self.0.extend(
            [signals[0] as u32, signals[1] as u32, count].map(u32::to_ne_bytes).as_flattened(),
        );
        self.0.extend(after.to_ne_bytes());
    }

    /// Has the simulator move to that processor, before it does anything else.
    pub fn move_to(&mut self, processor: u32) {
        self.0
            .splice(Self::HEADER..Self::HEADER, [b'C'].into_iter().chain(processor.to_ne_bytes()));
    }

    /// Ends the simulator, without a reply.
    pub fn finish(&mut self) {
        self.0.push(b'F');
    }
}

/// Why the simulator has stopped where it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Outcome {
    #[default]
    Done,
    ChangedByStep,
    ChangedByDelay,
    /// It will not go on.
    Ended,
}

/// One or more reports, of which the fields show one at a time. All but the last are of idle edges.
#[derive(Default)]
pub(super) struct Reply {
    /// What the simulator printed, which it did just before the last report.
    pub printed: Vec<u8>,
    /// In picoseconds, rounded up.
    pub time: u64,
    /// Since the report before.
    pub steps: u32,
    pub outcome: Outcome,
    reports: Vec<u8>,
    /// Where the changes are in `reports`. The next report follows them.
    changes: Range<usize>,
}

impl Reply {
    /// Takes the next reply out of `received`, if it is all there. Output before it is taken anyway.
    pub fn take_from(&mut self, received: &mut Vec<u8>) -> bool {
        let may_start_one =
            |&at: &usize| received[at..].iter().zip(MARK).all(|(byte, mark)| byte == mark);
        let start = (0..received.len()).find(may_start_one).unwrap_or(received.len());
        self.printed.extend(received.drain(..start));
        self.read(received).map(|length| received.drain(..length)).is_some()
    }

    fn read(&mut self, received: &[u8]) -> Option<usize> {
        let (length, rest) = received.strip_prefix(MARK)?.split_first_chunk()?;
        let (body, later) = rest.split_at_checked(u32::from_ne_bytes(*length) as usize)?;
        self.reports.clear();
        self.reports.extend_from_slice(body);
        self.changes = 0..0;
        self.next_report()?;
        Some(received.len() - later.len())
    }

    /// Moves on to the next report, if there is one.
    pub fn next_report(&mut self) -> Option<()> {
        let (time, rest) = self.reports.get(self.changes.end..)?.split_first_chunk()?;
        let (steps, rest) = rest.split_first_chunk()?;
        let (outcome, rest) = rest.split_first()?;
        let (length, rest) = rest.split_first_chunk()?;
        let start = self.reports.len() - rest.len();
        self.changes = start..start + rest.get(..u32::from_ne_bytes(*length) as usize)?.len();
        (self.time, self.steps) = (u64::from_ne_bytes(*time), u32::from_ne_bytes(*steps));
        self.outcome = match outcome {
            0 => Outcome::Done,
            1 => Outcome::ChangedByStep,
            2 => Outcome::ChangedByDelay,
            _ => Outcome::Ended,
        };
        Some(())
    }

    /// Stands for the reply of a simulator that has gone without one.
    pub fn set_missing(&mut self) {
        (self.steps, self.outcome) = (0, Outcome::Ended);
        self.reports.clear();
        self.changes = 0..0;
    }

    /// Each watched signal that has changed, and its value.
    pub fn changes(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let mut rest = &self.reports[self.changes.clone()];
        std::iter::from_fn(move || {
            let (signal, text) = rest.split_first_chunk()?;
            let (value, end) = text.split_at(text.iter().position(|&byte| byte == 0)?);
            rest = &end[1..];
            Some((u32::from_ne_bytes(*signal) as usize, value))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reply_is_found_among_output_however_it_is_cut_up() {
        let report = |time: u64, changes: &[u8]| {
            let length = (changes.len() as u32).to_ne_bytes();
            [&time.to_ne_bytes()[..], &2_u32.to_ne_bytes(), &[1], &length, changes].concat()
        };
        let body =
            [report(7, &[&3_u32.to_ne_bytes()[..], b"1X\0"].concat()), report(9, b"")].concat();
        let all = [b"a\xFF\x01b\xFF", MARK, &(body.len() as u32).to_ne_bytes(), &body].concat();
        for size in 1..=all.len() {
            let (mut reply, mut received) = (Reply::default(), Vec::new());
            let found = all.chunks(size).filter(|chunk| {
                received.extend_from_slice(chunk);
                reply.take_from(&mut received)
            });
            assert_eq!((found.count(), received.len()), (1, 0));
            assert_eq!((reply.time, reply.steps, &*reply.printed), (7, 2, &b"a\xFF\x01b\xFF"[..]));
            assert!(reply.changes().eq([(3, &b"1X"[..])]));
            assert!(reply.next_report().is_some() && reply.time == 9);
            assert!(reply.changes().next().is_none() && reply.next_report().is_none());
        }
    }
}
