//! The steps that disturb a link while it comes up.

use spwsim_device::Edition;

use super::{AWAIT_RUN, ROUNDS, SETTLE, Writer, patience};

/// Where a device changes state: after a state of its partner, from one time to another in ns. The
/// partner falls about 1 us after the device does.
const WINDOWS: [(&str, u64, u64); 5] = [
    ("Connecting", 0, 2_000),      // into Run
    ("Started", 0, 2_000),         // into Connecting
    ("ErrorWait", 10_000, 14_000), // into Ready and Started
    ("ErrorReset", 4_000, 7_000),  // into ErrorWait
    ("ErrorReset", 0, 24_000),     // anywhere
];

#[derive(Clone, Copy, PartialEq)]
enum Upset {
    PartnerReset,
    /// Nothing is wrong, but each end's host writes a packet.
    Writes,
    Disable,
    Reset,
    Glitch(&'static str),
}

impl Writer<'_> {
    pub(super) fn restart(&mut self) {
        let (rounds, upset, link) = (self.size(ROUNDS / 2), self.upset(), self.link());
        let (state, from, to) = WINDOWS[self.below(WINDOWS.len() as u64) as usize];
        let (delay, length) = (from + self.below(to - from), self.size(30_000));
        let (port, cycle) = (self.port(link), self.subject.cycle());
        // A partner of either edition is a correct peer for any device.
        if self.below(2) == 1 {
            line!(self, "TB_SPWR_CTRL{port} EDITION REV1");
        }
        self.sweep(rounds, |writer| {
            writer.end_run(&port);
            line!(writer, "TB_SPWR_STATUS{port} STATE VAL_BECOMES 200 us 0 {state}");
            line!(writer, "TB WAIT ({delay} ns + round * {cycle})");
            writer.apply(upset, length, &port);
            // An end in Connecting may take its whole time-out to notice.
            line!(writer, "TB WAIT 16 us\nTB_SPWR_STATUS{port} {AWAIT_RUN}\n{SETTLE}");
            writer.check_after(upset);
        });
    }

    /// The device must start by itself, whatever levels a silent partner has left on the wires.
    pub(super) fn levels(&mut self) {
        let (data, strobe) = [(1, 0), (0, 1), (1, 1)][self.below(3) as usize];
        if !self.subject.has("LINK_START")
            || self.subject.number("STARTS_FROM_ANY_LEVEL") == Some(0)
        {
            return;
        }
        for setting in [
            &format!("DATARESVAL {data}"),
            &format!("STROBERESVAL {strobe}"),
            "LINKSTART OFF",
            "LINKAUTO ON",
        ] {
            line!(self, "TB_SPWR_CTRL {setting}");
        }
        self.end_run("");
        line!(self, "TB_SPWR_STATUS {AWAIT_RUN}\n{SETTLE}");
        for setting in ["DATARESVAL 0", "STROBERESVAL 0", "LINKSTART ON"] {
            line!(self, "TB_SPWR_CTRL {setting}");
        }
        self.skip_spare_eeps();
    }

    fn end_run(&mut self, port: &str) {
        line!(self, "TB_SPWR_CTRL{port} INJECT ESC EOP");
        line!(self, "TB_SPWR_STATUS{port} STATE VAL_BECOMES 50 us 0 ErrorReset");
    }

    fn upset(&mut self) -> Upset {
        let mut upsets = vec![Upset::PartnerReset];
        if self.subject.is_codec() {
            upsets.extend([Upset::Writes, Upset::Writes, Upset::Reset]);
            upsets.extend(["BOTH", "WireOutD", "WireOutS"].map(Upset::Glitch));
            upsets.extend(self.subject.has("LINK_DISABLE").then_some(Upset::Disable));
        }
        upsets[self.below(upsets.len() as u64) as usize]
    }

    /// `length` is in ns.
    fn apply(&mut self, upset: Upset, length: u64, port: &str) {
        let patience = patience(3);
        match upset {
            Upset::PartnerReset => line!(self, "TB_SPWR_CTRL{port} LINKRESET 1 us"),
            Upset::Writes => {
                line!(self, "UUT_DATA_CTRL SEND {patience} 11 12 EOP");
                line!(self, "TB_SPWR_DATA_CTRL SEND {patience} 51 52 EOP");
            }
            Upset::Reset => line!(self, "UUT_CTRL RST 6 us\nTB WAIT 6 us"),
            Upset::Glitch(wire) => {
                // The device and the monitor may each see it or not, and then disagree.
                for rule in ["STATE", "START_RATE", "CREDIT"] {
                    line!(self, "TB_SPWR_CTRL MONITOR {rule} OFF");
                }
                line!(self, "TB_SPWR_CTRL GLITCH {wire} {} ns", 1 + length / 50);
            }
            Upset::Disable => {
                line!(self, "UUT_CTRL LINK_DISABLE ON\nTB WAIT {length} ns");
                line!(self, "UUT_CTRL LINK_DISABLE OFF");
                // By then the line has stopped. Rev.1 has all of ErrorWait still to come (5.5.7.2).
                if length >= 8_000 && self.subject.is_held_to(Edition::Revision1) {
                    line!(self, "TB_WIRE_CHECK SILENT 11.6 us");
                }
            }
        }
    }

    fn check_after(&mut self, upset: Upset) {
        let patience = patience(3);
        match upset {
            _ if !self.subject.is_codec() => return,
            Upset::Writes => {
                line!(self, "UUT_DATA_CHECK EXPECT {patience} 51 52 EOP AFTER_EMPTY");
            }
            // Parity does not catch every glitch, so one may have forged data or credit.
            Upset::Glitch(_) => {
                line!(self, "TB_SPWR_CTRL LINKRESET 2 us\nTB WAIT 2 us");
                line!(self, "TB_SPWR_STATUS {AWAIT_RUN}\nTB_SPWR_CTRL MONITOR ALL ON");
                line!(self, "TB_SPWR_DATA_CTRL SEND {patience} 5B EOP");
                line!(self, "UUT_DATA_CHECK READ_THROUGH {patience} 5B");
            }
            _ => {}
        }
        if upset != Upset::Writes {
            line!(self, "UUT_DATA_CTRL SEND {patience} 11 12 EOP");
        }
        line!(self, "TB_SPWR_DATA_CHECK EXPECT {patience} 11 12 EOP");
        self.skip_spare_eeps();
    }
}
