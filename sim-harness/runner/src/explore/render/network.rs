//! The steps for the network layer: RMAP commands, and flows through a router.

use super::{Writer, patience};

impl Writer<'_> {
    pub(super) fn rmap(&mut self) {
        let (commands, in_flight, faults, longest, waits) =
            (self.size(60), self.size(16), self.below(60), self.size(120), self.below(12));
        let subject = self.subject;
        let number =
            |name: &str, default| subject.number(&format!("RMAP_{name}")).unwrap_or(default);
        let switch = |name, default| if number(name, default) == 0 { "OFF" } else { "ON" };
        if subject.has("MEM_ACK") {
            line!(self, "TB_MEMORY WAIT_STATES 1 {}", 1 + waits);
        }
        // A command may wait for all those in flight, and the first ones fill the memory.
        let patience = patience(in_flight * (longest + 80) + 256);
        line!(self, "TB_RMAP IN_FLIGHT {in_flight}");
        line!(
            self,
            "TB_RMAP RANDOM {patience} {commands} {:X} 128 FAULTS {faults} LONGEST {} WORD {} VERIFY_BUFFER {} UNALIGNED {} \
             ZERO_LENGTH {} RMW {} FIXED {} WRONG_KEY {} WRONG_TARGET {} TARGET {:X} KEY {:X}\nTB SYNC",
            number("BASE", 0),
            if number("VERIFY_BYTES", 0) == 0 { 8 } else { longest.max(8) },
            number("WORD_BYTES", 4),
            number("VERIFY_BYTES", 0xFF_FFFF),
            switch("UNALIGNED", 0),
            switch("ZERO_LENGTH", 0),
            switch("RMW", 1),
            switch("FIXED", 1),
            switch("CHECKS_KEY", 1),
            switch("CHECKS_LOGICAL_ADDRESS", 1),
            number("LOGICAL_ADDRESS", 0xFE),
            number("KEY", 0),
        );
    }

    /// Flows by path address, which may meet at an output.
    pub(super) fn flows(&mut self) {
        let ports = self.links();
        let (count, packets, longest, first, shift) = (
            self.size(4),
            self.size(6),
            4 + self.size(100),
            self.below(ports.len() as u64),
            self.below(1 << 16),
        );
        for flow in 0..count.min(ports.len() as u64) as usize {
            let from = (first as usize + flow) % ports.len();
            let to = (from + 1 + (shift >> (4 * flow) & 15) as usize % (ports.len() - 1).max(1))
                % ports.len();
            line!(
                self,
                "TB_TRAFFIC FLOW {} {} {packets} 4 {longest} {:02X}",
                ports[from],
                ports[to],
                ports[to]
            );
        }
        line!(
            self,
            "TB_TRAFFIC RUN {} QUIET 60 us\nTB SYNC",
            patience(count * packets * (longest + 2))
        );
    }
}
