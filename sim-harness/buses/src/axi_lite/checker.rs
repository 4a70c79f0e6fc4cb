//! The rules of AXI4-Lite, held at every clock edge for the signals that the device drives.

use spwsim_component::bus::line::until_any_high;
use spwsim_component::bus::rules::{Checker, Handshake, QuietInReset, Unsteady};
use spwsim_component::{BusClock, Context, Line};

use super::{EXOKAY, EXPECTED, SEVERITY};

/// Valid, ready and the payload of AW, W, B, AR and R.
const CHANNELS: [[&str; 4]; 5] = [
    ["awvalid", "awready", "awaddr", "awprot"],
    ["wvalid", "wready", "wdata", "wstrb"],
    ["bvalid", "bready", "bresp", "bresp"],
    ["arvalid", "arready", "araddr", "arprot"],
    ["rvalid", "rready", "rdata", "rresp"],
];

/// The channels that must each have had a transfer before a channel may offer one.
const REQUESTS: [&[usize]; 5] = [&[], &[], &[0, 1], &[], &[3]];

struct Channel {
    names: [&'static str; 4],
    is_judged: bool,
    handshake: Handshake<[u64; 2]>,
    quiet: QuietInReset,
    /// Its valid rose without a request, and has not fallen since.
    is_unasked: bool,
}

impl Channel {
    fn edge(&mut self, checker: &Checker, levels: [u64; 4], is_asked: bool, is_response: bool) {
        let ([valid, ready, first, second], offered) = (self.names, levels[0] == 1);
        let (payload, was_unasked) = ([levels[2], levels[3]], self.is_unasked);
        let unsteady = self.handshake.edge(offered.then_some(&payload), levels[1] == 1);
        self.is_unasked = offered && (was_unasked || !is_asked);
        if self.is_unasked && !was_unasked {
            let rule = format!("{valid} is high before the request has been taken");
            checker.broken_at(SEVERITY, &rule, "");
        }
        match unsteady.filter(|_| !was_unasked) {
            Some(Unsteady::Withdrawn) => {
                checker.broken(&format!("{valid} must stay high until {ready}"), "it fell");
            }
            Some(Unsteady::Changed(before)) => {
                let (name, at) = if before[0] == payload[0] { (second, 1) } else { (first, 0) };
                checker.broken(
                    &format!("{name} must hold still while {valid} waits for {ready}"),
                    format_args!("it changed from {:02X} to {:02X}", before[at], payload[at]),
                );
            }
            None => {}
        }
        let is_exclusive = is_response && offered && payload[1] == EXOKAY;
        if is_exclusive && checker.settings().get(EXPECTED) != EXOKAY {
            checker.broken(&format!("{second} must not be EXOKAY on AXI4-Lite"), "");
        }
    }
}

pub(crate) async fn check(context: Context) {
    let (checker, clock) = (Checker::new(&context, "AXI_LITE", "AXI"), BusClock::new(&context, 0));
    let lines = CHANNELS.map(|names| names.map(|role| context.line(role)));
    let valids = lines.each_ref().map(|lines| &lines[0]);
    let mut channels = CHANNELS.map(|names| Channel {
        names,
        is_judged: checker.judges(names[0]),
        handshake: Handshake::IDLE,
        quiet: QuietInReset::default(),
        is_unasked: false,
    });
    // The transfers on each channel that have had no response.
    let mut unanswered = [0_u64; 5];
    loop {
        let is_busy =
            |one: &Channel| one.handshake.is_waiting() || one.is_unasked || one.quiet.is_counting();
        if !channels.iter().any(is_busy) && unanswered == [0; 5] {
            until_any_high(&context, &valids).await;
        }
        let look = || lines.each_ref().map(|lines| lines.each_ref().map(Line::get));
        let (levels, in_reset) = clock.sample(&context, || (look(), checker.is_in_reset())).await;
        let before = unanswered;
        for (at, (channel, levels)) in channels.iter_mut().zip(levels).enumerate() {
            let (requests, is_active) = (REQUESTS[at], channel.is_judged && levels[0] == 1);
            if channel.quiet.edge(in_reset, is_active) && checker.knows_reset() {
                checker.broken(&format!("{} must be low in reset", channel.names[0]), "");
            }
            if in_reset || checker.is_unreset() {
                (channel.handshake, channel.is_unasked, unanswered) =
                    (Handshake::IDLE, false, [0; 5]);
                continue;
            }
            if channel.is_judged {
                let is_asked = requests.iter().all(|&request| before[request] > 0);
                channel.edge(&checker, levels, is_asked, !requests.is_empty());
            }
            if levels[..2] == [1, 1] {
                unanswered[at] += u64::from(requests.is_empty());
                for &request in requests {
                    unanswered[request] = unanswered[request].saturating_sub(1);
                }
            }
        }
    }
}
