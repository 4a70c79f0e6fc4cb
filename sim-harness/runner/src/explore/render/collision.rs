//! The step that ends Run while a codec's host sends and receives.
//!
//! Faults in recovery live in single cycles: the one in which a packet's first byte or its end
//! marker is taken. So the packets are short, and the script times them and the link's fall, to
//! make the two meet. Each round then moves the fall by a clock.

use spwsim_device::Edition;

use super::{AWAIT_RUN, ROUNDS, SETTLE, Writer, patience};

/// The byte of the packet that ends each row.
const LAST: &str = "FE";
/// N-Chars that a core may have taken from its FIFO, and that the wires do not show yet.
const ON_THEIR_WAY: u64 = 6;
/// The places that a filler leaves in a receive buffer which is to overflow.
const BRIM: u64 = 24;

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Disconnect,
    Inject(&'static str),
    Disable,
    Reset,
    /// The partner sends without credit, into a full buffer.
    Overrun,
}

/// What the device's host does about its receive buffer, until the link has fallen.
#[derive(Clone, Copy, PartialEq)]
enum Reader {
    Busy,
    Stalled,
    /// It stays stalled until the link is back, and has brought more packets.
    Late,
    /// It is stalled, and the buffer of this size fills up.
    Full(u64),
}

/// Whole packets for one direction, in which no byte comes twice.
struct Row {
    characters: Vec<String>,
    /// How many are written before the link falls. The rest are written afterwards.
    early: usize,
}

impl Row {
    fn new(first: u64, packets: &[(u64, &str)]) -> Self {
        let (mut bytes, mut characters) = ((first..).map(|byte| format!("{byte:02X}")), Vec::new());
        for &(length, marker) in packets {
            characters.extend(bytes.by_ref().take(length as usize).chain([marker.into()]));
        }
        let early = characters.len();
        characters.extend([LAST.into(), "EOP".into()]);
        Self { characters, early }
    }

    /// Where the packets end, as counts of characters.
    fn ends(&self) -> impl Iterator<Item = usize> {
        let is_marker = |count: &usize| self.characters[count - 1].len() == 3;
        (1..=self.characters.len()).filter(is_marker)
    }

    /// The early characters, and the rest of the packet that they stop in.
    fn early_packets(&self) -> String {
        self.characters[..self.ends().find(|&end| end >= self.early).unwrap_or(0)].join(" ")
    }

    fn before(&self) -> String {
        self.characters[..self.early].join(" ")
    }

    fn after(&self) -> String {
        self.characters[self.early..].join(" ")
    }
}

struct Collision {
    ending: Ending,
    reader: Reader,
    outward: Row,
    inward: Row,
    /// The rounds move the fall across what the device sends, or else across what it receives.
    across_sending: bool,
    /// How far each row has come when the link falls, in 64ths: outward, then inward.
    progress: [u64; 2],
    /// In ns, between the device's characters and the partner's.
    phase: u64,
    /// The partner's state, and the time in ns after it, at which the hosts write the rest.
    resumption: (&'static str, u64),
}

impl Writer<'_> {
    pub(super) fn collision(&mut self) {
        let (rounds, collision) = (1 + self.below(ROUNDS), self.choose_collision());
        self.time_rows(&collision);
        // Filling a buffer takes long, and leaves nothing moving to sweep across.
        let rounds = if let Reader::Full(_) = collision.reader { 1 } else { rounds };
        self.sweep(rounds, |writer| {
            writer.start_rows(&collision);
            if collision.ending == Ending::Reset {
                return writer.reset_in_traffic();
            }
            writer.fall(&collision);
            writer.resume(&collision);
            writer.judge(&collision);
        });
        line!(self, "{SETTLE}");
    }

    fn choose_collision(&mut self) -> Collision {
        let buffer = self.subject.number("RECEIVE_BUFFER").filter(|&size| size <= 4096);
        let reader = match (self.below(8), buffer) {
            (..4, _) => Reader::Busy,
            (6, Some(32..)) => Reader::Late,
            (7, Some(size)) => Reader::Full(size),
            _ => Reader::Stalled,
        };
        let mut endings = vec![Ending::Disconnect, Ending::Disconnect, Ending::Reset];
        // Twelve FCTs are too many even if a whole row spends credit meanwhile.
        let too_many = "FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT";
        endings.extend(["BAD NULL", "BAD NULL", "ESC EOP", too_many].map(Ending::Inject));
        if self.subject.has("LINK_DISABLE") {
            endings.extend([Ending::Disable; 2]);
        }
        if let Reader::Full(_) = reader {
            endings.extend([Ending::Overrun; 3]);
        }
        let ending = endings[self.below(endings.len() as u64) as usize];
        let outward = self.short_row(0x11);
        let inward = match reader {
            Reader::Full(size) => self.overflowing_row(size),
            _ => self.short_row(0x51),
        };
        let across_sending = self.below(3) < 2;
        let (progress, phase) = ([self.below(64), self.below(64)], self.below(800));
        let state = ["ErrorReset", "ErrorWait", "Connecting", "Run"][self.below(4) as usize];
        let resumption = (state, self.below(1500));
        Collision { ending, reader, outward, inward, across_sending, progress, phase, resumption }
    }

    /// Three packets of one to three bytes. The host pauses in or after the first or the second.
    fn short_row(&mut self, first: u64) -> Row {
        const PACKETS: [(u64, &str); 8] = [
            (1, "EOP"),
            (1, "EOP"),
            (2, "EOP"),
            (3, "EOP"),
            (1, "EEP"),
            (1, "EEP"),
            (2, "EEP"),
            (3, "EEP"),
        ];
        let shape = self.below(512) as usize;
        let mut row =
            Row::new(first, &[shape % 8, shape / 8 % 8, shape / 64].map(|at| PACKETS[at]));
        let ends: Vec<_> = row.ends().collect();
        row.early = [ends[0], ends[0], ends[0], ends[0] - 1, 1, ends[0] + 1, ends[1], ends[1]]
            [self.below(8) as usize];
        row
    }

    /// A packet that ends near the last place of the buffer, and another that cannot fit.
    fn overflowing_row(&mut self, buffer: u64) -> Row {
        let length = (buffer.min(BRIM) + self.below(12)).saturating_sub(9).max(1);
        Row::new(0x51, &[(length, ["EOP", "EEP"][self.below(2) as usize]), (32, "EOP")])
    }

    /// Sets `outward` and `inward` to the time that each row takes over a sound link.
    fn time_rows(&mut self, collision: &Collision) {
        let patience = patience(64);
        for (name, from, to, row) in [
            ("outward", "UUT", "TB_SPWR", &collision.outward),
            ("inward", "TB_SPWR", "UUT", &collision.inward),
        ] {
            let packets = row.early_packets();
            line!(self, "LET began = NOW\n{from}_DATA_CTRL SEND {patience} {packets}");
            line!(self, "{to}_DATA_CHECK EXPECT {patience} {packets}\nTB SYNC");
            line!(self, "LET {name} = NOW - began");
        }
        line!(
            self,
            "LET reaction = {} ns",
            850 * u64::from(collision.ending == Ending::Disconnect)
        );
    }

    /// Queues the early characters, and waits for the moment to end Run.
    fn start_rows(&mut self, collision: &Collision) {
        let Collision { outward, inward, progress: [out, back], phase, .. } = collision;
        let (patience, cycle) = (patience(4200), self.subject.cycle());
        line!(self, "TB_WIRE_STATUS NCHARS READ sent\nTB_WIRE_STATUS NCHARS_IN READ received");
        if let Reader::Full(size) = collision.reader {
            if let Some(filler) = filler(size) {
                line!(self, "TB_SPWR_DATA_CTRL TRANSMIT_PACKET {patience} 01 {filler}");
                line!(self, "LET received = received + {filler} + 1");
            }
            line!(self, "TB_SPWR_DATA_CTRL SEND {patience} {}\nTB SYNC", inward.before());
            line!(self, "TB WAIT {} us", 1 + 700 / self.rate);
        }
        // The partner's characters are put in step with the device's.
        line!(self, "TB_WIRE_STATUS NULLS READ nulls");
        line!(self, "TB_WIRE_STATUS NULLS VAL_BECOMES 50 us 0 (nulls + 1)");
        let sweep = format!(" + round * {cycle}");
        let (together, alone) =
            if collision.across_sending { (&*sweep, "") } else { ("", &*sweep) };
        line!(self, "LET idle = {} ns{together}", 40_000 / self.rate + phase);
        // That stretches a bit to five, which on a slower link could be a disconnect.
        if self.rate >= 10 {
            line!(self, "TB_SPWR_CTRL IDLE_FOR $idle");
        }
        line!(self, "LET due = idle + MAX(outward, inward)");
        let patience = self::patience(64);
        line!(self, "UUT_DATA_CTRL INSERT_DELAY (due + reaction - outward * {out} / 64)");
        line!(self, "UUT_DATA_CTRL SEND {patience} {}", outward.before());
        line!(self, "TB_SPWR_DATA_CHECK READ_THROUGH {patience} {LAST}");
        if !matches!(collision.reader, Reader::Full(_)) {
            line!(self, "TB_SPWR_DATA_CTRL INSERT_DELAY (due - inward * {back} / 64)");
            line!(self, "TB_SPWR_DATA_CTRL SEND {patience} {}", inward.before());
        }
        if collision.reader == Reader::Busy {
            line!(self, "UUT_DATA_CHECK READ_THROUGH {patience} {LAST}");
        }
        line!(self, "TB WAIT (due{alone})");
    }

    /// Nothing of the rows may be left afterwards.
    fn reset_in_traffic(&mut self) {
        for queue in ["UUT_DATA_CTRL", "UUT_DATA_CHECK", "TB_SPWR_DATA_CTRL", "TB_SPWR_DATA_CHECK"]
        {
            line!(self, "{queue} TERMINATE_ALL_COMMANDS");
        }
        line!(self, "UUT_CTRL RST 6 us\nTB_SPWR_CTRL LINKRESET 6 us\nTB WAIT 6 us");
        self.leave_reset();
        let patience = patience(2);
        line!(self, "UUT_DATA_CTRL SEND {patience} {LAST} EOP");
        line!(self, "TB_SPWR_DATA_CHECK EXPECT {patience} {LAST} EOP");
        self.skip_spare_eeps();
    }

    /// Ends Run, and sets `reaction` to the time that the device took to stop.
    fn fall(&mut self, collision: &Collision) {
        let (begin, end) = match collision.ending {
            Ending::Disconnect => ("TB_SPWR_CTRL CUT ON".into(), Some("TB_SPWR_CTRL CUT OFF")),
            Ending::Inject(characters) => (format!("TB_SPWR_CTRL INJECT {characters}"), None),
            Ending::Overrun => {
                ("TB_SPWR_CTRL IGNORE_CREDIT ON".into(), Some("TB_SPWR_CTRL IGNORE_CREDIT OFF"))
            }
            _ => ("UUT_CTRL LINK_DISABLE ON".into(), Some("UUT_CTRL LINK_DISABLE OFF")),
        };
        line!(self, "TB_WIRE_STATUS NCHARS_IN READ crossed\nLET began = NOW\n{begin}");
        line!(self, "TB_WIRE_CHECK READ_STOP 200 us stopped gap");
        line!(self, "TB_SPWR_STATUS STATE VAL_BECOMES 1 us 0 ErrorReset");
        line!(self, "LET reaction = MAX(stopped - began, 0 ns)\nTB_WIRE_STATUS NCHARS READ left");
        if let Some(end) = end {
            line!(self, "{end}");
        }
    }

    fn resume(&mut self, collision: &Collision) {
        let (patience, (state, delay)) = (patience(64), collision.resumption);
        let sweep = format!("round * {}", self.subject.cycle());
        // A host that may have no room left reads in ErrorReset, or the link might not start.
        if matches!(collision.reader, Reader::Stalled | Reader::Full(_)) {
            line!(self, "UUT_DATA_CHECK INSERT_DELAY ({} ns + {sweep})", 4 * delay);
            if let Reader::Full(size) = collision.reader
                && let Some(filler) = filler(size)
            {
                line!(self, "UUT_DATA_CHECK RECEIVE_PACKET {patience} 01 {filler}");
            }
            line!(self, "UUT_DATA_CHECK READ_THROUGH {patience} {LAST}");
        }
        line!(self, "TB_SPWR_STATUS STATE VAL_BECOMES 200 us 0 {state}");
        line!(self, "TB WAIT ({delay} ns + {sweep})");
        line!(self, "UUT_DATA_CTRL SEND {patience} {}", collision.outward.after());
        line!(self, "TB_SPWR_DATA_CTRL SEND {patience} {}", collision.inward.after());
        line!(self, "TB_SPWR_STATUS {AWAIT_RUN}");
        if collision.reader == Reader::Late {
            line!(self, "TB WAIT {} us", 2 + 100 / self.rate);
            line!(self, "UUT_DATA_CHECK READ_THROUGH {patience} {LAST}");
        }
        line!(self, "TB SYNC");
    }

    fn judge(&mut self, collision: &Collision) {
        let Collision { outward, inward, ending, .. } = collision;
        let is_disable = *ending == Ending::Disable;
        // Only Rev.1 says what becomes of the packet being sent when the link is disabled.
        if !is_disable || self.subject.is_held_to(Edition::Revision1) {
            let at_risk = format!("(MIN(left - sent + {ON_THEIR_WAY}, {}))", outward.early);
            self.judge_row("TB_SPWR", "sent", "0", &at_risk, outward);
        }
        // An error condemns the N-Char before it. A disable may overtake those of a microsecond.
        let doubtful = if is_disable { 2 + self.rate / 4 } else { 1 };
        let least = format!("(MAX(crossed - received - {doubtful}, 0))");
        self.judge_row("UUT", "received", &least, &inward.early.to_string(), inward);
    }

    fn judge_row(&mut self, end: &str, way: &str, least: &str, at_risk: &str, row: &Row) {
        let (most, characters) = (row.characters.len(), row.characters.join(" "));
        line!(
            self,
            "{end}_DATA_CHECK JUDGE_RECOVERY verdict {least} {most} {at_risk} {characters}"
        );
        line!(self, "TB CHECK (verdict == \"OK\") the device recovers what it {way}: $verdict");
    }
}

/// The length of the packet that fills a buffer of this size up to the brim, if it needs one.
fn filler(buffer: u64) -> Option<u64> {
    buffer.checked_sub(BRIM + 1).filter(|&length| length > 0)
}
