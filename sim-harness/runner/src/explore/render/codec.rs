//! The steps that use a codec's host side.

use super::{Writer, patience};

/// Bytes that decoders and buffers tend to get wrong.
const AWKWARD_BYTES: [u64; 8] = [0x00, 0xFF, 0x01, 0x80, 0x2E, 0x74, 0x55, 0xAA];

impl Writer<'_> {
    pub(super) fn bytes(&mut self) {
        let ((from, to), marker, count) =
            (self.direction(), ["EOP", "EEP"][self.below(2) as usize], 1 + self.below(5));
        let mut byte = || match self.below(512) {
            awkward @ ..256 => AWKWARD_BYTES[awkward as usize / 32],
            any => any - 256,
        };
        let bytes: String = (0..count).map(|_| format!("{:02X} ", byte())).collect();
        let patience = patience(count);
        line!(self, "{from}_DATA_CTRL SEND {patience} {bytes}{marker}");
        line!(self, "{to}_DATA_CHECK EXPECT {patience} {bytes}{marker}\nTB SYNC");
    }

    fn packet_arguments(&mut self, longest: u64) -> String {
        let (first, length) = (self.below(256), self.size(longest));
        format!("{} {first:02X} {length}", patience(length))
    }

    pub(super) fn packet(&mut self) {
        let ((from, to), packet) = (self.direction(), self.packet_arguments(1200));
        line!(self, "{from}_DATA_CTRL TRANSMIT_PACKET {packet}");
        self.stall();
        line!(self, "{to}_DATA_CHECK RECEIVE_PACKET {packet}\nTB SYNC");
    }

    pub(super) fn duplex(&mut self) {
        let packets = [self.packet_arguments(300), self.packet_arguments(300)];
        // A receiver at its top rate has no time to spare for jitter.
        let spare =
            self.subject.rate("MAX_RECEIVE_RATE").is_some_and(|top| top >= 2 * self.rate.max(10));
        let jitter = self.below(if spare { 125_000 / self.rate.max(10) } else { 1 });
        if jitter > 0 {
            // A character that began at an earlier, faster rate has to end first.
            line!(self, "TB WAIT 2 us\nTB_SPWR_CTRL JITTER {jitter} ps");
        }
        line!(
            self,
            "UUT_DATA_CTRL TRANSMIT_PACKET {}\nTB_SPWR_DATA_CTRL TRANSMIT_PACKET {}",
            packets[0],
            packets[1]
        );
        self.stall();
        line!(
            self,
            "TB_SPWR_DATA_CHECK RECEIVE_PACKET {}\nUUT_DATA_CHECK RECEIVE_PACKET {}",
            packets[0],
            packets[1]
        );
        if self.below(2) == 1 {
            self.time_code();
        }
        line!(self, "TB SYNC");
        if jitter > 0 {
            line!(self, "TB_SPWR_CTRL JITTER 0");
        }
    }

    pub(super) fn time_code(&mut self) {
        let (from, to) = self.direction();
        let needs = if from == "UUT" { ["TICK_IN", "TIME_IN"] } else { ["TICK_OUT", "TIME_OUT"] };
        if !needs.iter().all(|signal| self.subject.has(signal)) {
            return;
        }
        let code = self.below(256) & (self.subject.time_code_flags() << 6 | 0x3F);
        // Some cores tick only for the last count plus one.
        if to == "UUT" {
            line!(
                self,
                "TB_SPWR_TICK_CTRL TIMECODEIN {:02X}\nTB WAIT 20 us",
                code & 0xC0 | (code + 63) & 0x3F
            );
        }
        line!(
            self,
            "{from}_TICK_CTRL TIMECODEIN {code:02X}\n{to}_TICK_CHECK RECEIVE_TIMECODE 50 us {code:02X}"
        );
    }

    pub(super) fn device_rate(&mut self) {
        let base =
            self.subject.rate("TXRATE_BASE").or(self.subject.number("CFG_BITCLK").map(|_| 200));
        if let Some((base, width)) = base.zip(self.subject.width("TXRATE")) {
            let divider = self.size((base / 3).clamp(1, 1 << width)) - 1;
            line!(self, "UUT_CTRL TXRATE {divider:X}");
        }
    }

    /// Changes a clock that no timer and no bit rate depends on.
    pub(super) fn clock(&mut self) {
        let host = &self.subject.configuration().host;
        let megahertz = 20 + self.below(230);
        match self.below(2) {
            0 if host.transmit_clock == "TX_WRCLK" => {
                line!(self, "UUT_DATA_CTRL TX_WRCLK {megahertz} MHz")
            }
            1 if host.receive_clock == "RDCLK" => line!(self, "UUT_CTRL RDCLK ON {megahertz} MHz"),
            _ => {}
        }
    }
}
