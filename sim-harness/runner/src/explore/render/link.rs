//! The steps that suit anything with a link.

use spwsim_model::Kind;

use super::{AWAIT_RUN, SETTLE, Writer, patience};

/// The components at the two ends of a packet's way, and the bytes that steer it.
struct Route {
    sender: String,
    receiver: String,
    address: String,
}

impl Writer<'_> {
    pub(super) fn partner_rate(&mut self) {
        let top = self.subject.rate("MAX_RECEIVE_RATE").unwrap_or(10).max(2);
        self.rate = (top + 1 - self.size(top)).max(2);
        let link = self.link();
        line!(self, "TB_SPWR_CTRL{} LINKCLOCK FAST {} Mb/s", self.port(link), self.rate);
    }

    pub(super) fn idle(&mut self) {
        let (time, link) = (self.size(400_000), self.link());
        line!(self, "TB_SPWR_STATUS{} STATE VAL_ALWAYS_EQUALS {time} ns 0 Run", self.port(link));
    }

    /// Breaks a link, on a codec or a router often in mid-packet, and sees it recover.
    pub(super) fn fault(&mut self) {
        const TOO_MANY_FCTS: &str = "INJECT FCT FCT FCT FCT FCT FCT FCT FCT FCT";
        const FAULTS: [&str; 6] = [
            "CUT ON",
            "INJECT BAD NULL",
            "INJECT ESC EOP",
            "INJECT ESC ESC",
            "INJECT ESC EEP",
            TOO_MANY_FCTS,
        ];
        let (fault, link) = (FAULTS[self.below(6) as usize], self.link());
        let port = self.port(link);
        let busy = self.below(3) > 0;
        let (route, length) = (self.route_over(link).filter(|_| busy), 1 + self.size(200));
        let (patience, first) = (patience(length), self.below(256));
        if let Some(Route { sender, receiver, address }) = &route {
            line!(self, "{sender} TRANSMIT_PACKET {patience} {first:02X} {length}{address}");
            line!(self, "{receiver} EXPECT {patience} {first:02X}\n{receiver} SYNC");
        }
        self.stall();
        // A device that is sending may spend credit as fast as it comes.
        let spent = if fault == TOO_MANY_FCTS && route.is_some() { length / 8 } else { 0 };
        line!(self, "TB_SPWR_CTRL{port} {fault}{}", " FCT".repeat(spent as usize));
        line!(self, "TB_SPWR_STATUS{port} STATE VAL_BECOMES {} us 0 ErrorReset", 50 + 2 * spent);
        if fault == FAULTS[0] {
            line!(self, "TB_SPWR_CTRL{port} CUT OFF");
        }
        if let Some(Route { receiver, .. }) = &route {
            line!(self, "{receiver} READ_PACKET {patience} (PATTERN({first}, 1)) rest marker");
            line!(
                self,
                "TB CHECK (marker == \"EEP\" OR rest + 1 == {length}) a packet that was cut ends in EEP"
            );
        }
        if route.is_some() {
            line!(self, "TB SYNC");
        }
        line!(self, "TB_SPWR_STATUS{port} {AWAIT_RUN}\n{SETTLE}");
        self.skip_spare_eeps();
    }

    /// A codec may mark the end of Run with an EEP that closes nothing (Rev.1 5.5.8.4).
    pub(super) fn skip_spare_eeps(&mut self) {
        if self.subject.is_codec() {
            let patience = patience(2);
            line!(self, "TB_SPWR_DATA_CTRL SEND {patience} 5A EOP");
            line!(self, "UUT_DATA_CHECK EXPECT {patience} 5A EOP AFTER_EMPTY\nTB SYNC");
        }
    }

    /// A way for a packet that crosses this link, if the device's kind tells of one.
    fn route_over(&mut self, link: usize) -> Option<Route> {
        let ((from, to), links) = (self.direction(), self.links());
        let other = (link + 1 + self.below(links.len() as u64 - 1) as usize) % links.len();
        match self.subject.configuration().kind {
            Kind::Codec => Some(Route {
                sender: format!("{from}_DATA_CTRL"),
                receiver: format!("{to}_DATA_CHECK"),
                address: String::new(),
            }),
            Kind::Router if other != link => {
                let (from, to) = if from == "UUT" { (other, link) } else { (link, other) };
                Some(Route {
                    sender: format!("TB_SPWR_DATA_CTRL{}", self.port(from)),
                    receiver: format!("TB_SPWR_DATA_CHECK{}", self.port(to)),
                    address: format!(" {:02X}", links[to]),
                })
            }
            _ => None,
        }
    }

    pub(super) fn reset(&mut self) {
        if self.below(2) == 1 && self.subject.is_codec() {
            let patience = patience(2);
            line!(
                self,
                "UUT_DATA_CTRL SEND {patience} 11 22\nTB_SPWR_DATA_CTRL SEND {patience} 33 44\nTB SYNC"
            );
        }
        self.stall();
        self.on_each_link("TB_SPWR_CTRL", "LINKRESET 6 us");
        line!(self, "UUT_CTRL RST 6 us");
        self.leave_reset();
    }
}
