//! `AXI_MEMORY`: a memory for a device's AXI4 or AXI4-Lite master. It answers in order.

use std::collections::VecDeque;
use std::rc::Rc;

use spwsim_component::bus::line::until_any_high;
use spwsim_component::bus::rules::{Checker, Handshake, QuietInReset, Unsteady};
use spwsim_component::{Binding, BusClock, BusType, Component, Context, Line, Role};
use spwsim_script::Diagnostic;

use super::axi_rules::{Burst, INCR};
use super::store::{Counter, Port};
use super::{all_enabled, check_whole_bytes, enables, within_memory};

const SLVERR: u64 = 2;
/// How many bursts may be under way in each direction.
const DEPTH: usize = 8;

static AXI_MEMORY: BusType = BusType {
    name: "axi4-memory",
    roles: &[
        Role::sampled("awvalid").optional().known_when(&[]),
        Role::driven("awready").optional(),
        Role::sampled("awaddr").bits(1..=64).optional().known_when(&["awvalid"]),
        Role::sampled("awid").bits(1..=64).optional().known_when(&["awvalid"]),
        Role::sampled("awlen").bits(1..=8).optional().known_when(&["awvalid"]),
        Role::sampled("awsize").bits(3..=3).optional().known_when(&["awvalid"]),
        Role::sampled("awburst").bits(2..=2).optional().resting_at(INCR).known_when(&["awvalid"]),
        Role::sampled("awlock").bits(1..=2).optional(),
        Role::sampled("awcache").bits(4..=4).optional(),
        Role::sampled("awprot").bits(3..=3).optional(),
        Role::sampled("wvalid").optional().known_when(&[]),
        Role::driven("wready").optional(),
        Role::sampled("wdata")
            .bits(8..=1024)
            .optional()
            .known_when(&["wvalid"])
            .in_bytes_of("wstrb"),
        Role::sampled("wstrb").bits(1..=128).optional().known_when(&["wvalid"]),
        Role::sampled("wlast").optional().known_when(&["wvalid"]),
        Role::driven("bvalid").optional(),
        Role::sampled("bready").optional().resting_at(1).known_when(&["bvalid"]),
        Role::driven("bid").bits(1..=64).optional(),
        Role::driven("bresp").bits(2..=2).optional(),
        Role::sampled("arvalid").optional().known_when(&[]),
        Role::driven("arready").optional(),
        Role::sampled("araddr").bits(1..=64).optional().known_when(&["arvalid"]),
        Role::sampled("arid").bits(1..=64).optional().known_when(&["arvalid"]),
        Role::sampled("arlen").bits(1..=8).optional().known_when(&["arvalid"]),
        Role::sampled("arsize").bits(3..=3).optional().known_when(&["arvalid"]),
        Role::sampled("arburst").bits(2..=2).optional().resting_at(INCR).known_when(&["arvalid"]),
        Role::sampled("arlock").bits(1..=2).optional(),
        Role::sampled("arcache").bits(4..=4).optional(),
        Role::sampled("arprot").bits(3..=3).optional(),
        Role::driven("rvalid").optional(),
        Role::sampled("rready").optional().resting_at(1).known_when(&["rvalid"]),
        Role::driven("rid").bits(1..=64).optional(),
        Role::driven("rdata").bits(8..=1024).optional(),
        Role::driven("rresp").bits(2..=2).optional(),
        Role::driven("rlast").optional(),
    ],
    check: check_binding,
    start: |context| context.spawn(serve(context.clone())),
    ..BusType::BLANK
};

/// Each direction is bound whole or not at all.
fn check_binding(bus: &Binding) -> Result<(), Diagnostic> {
    check_whole_bytes(bus, ["wdata", "rdata"], "wstrb")?;
    let writing =
        ["awvalid", "awready", "awaddr", "wvalid", "wready", "wdata", "bvalid", "awvalid"];
    let reading = ["arvalid", "arready", "araddr", "rvalid", "rdata", "arvalid"];
    writing
        .windows(2)
        .chain(reading.windows(2))
        .try_for_each(|pair| bus.check_pair(pair[0], pair[1]))
}

pub(super) fn component() -> Component {
    let help = "A [memory](memories.md#axi4) for an AXI4 or AXI4-Lite master of the device, whose protocol it checks.";
    super::component("AXI_MEMORY", help, &AXI_MEMORY, Some)
}

/// A channel that the device drives.
struct Offers<Payload> {
    name: &'static str,
    valid: Line,
    ready: Line,
    handshake: Handshake<Payload>,
    quiet: QuietInReset,
}

impl<Payload: Clone + PartialEq> Offers<Payload> {
    fn new(context: &Context, name: &'static str) -> Self {
        let [valid, ready] = ["valid", "ready"].map(|role| context.line(&format!("{name}{role}")));
        Self { name, valid, ready, handshake: Handshake::IDLE, quiet: QuietInReset::default() }
    }

    /// Takes one edge, and gives what it transfers.
    fn edge(
        &mut self,
        checker: &Checker,
        offered: Option<Payload>,
        in_reset: bool,
    ) -> Option<Payload> {
        let (name, ready) = (self.name, self.ready.is_high());
        if self.quiet.edge(in_reset, offered.is_some()) && checker.knows_reset() {
            checker.broken(&format!("{name}valid must be low in reset"), "");
        }
        let offered = offered.filter(|_| !in_reset);
        match self.handshake.edge(offered.as_ref(), ready).filter(|_| !in_reset) {
            Some(Unsteady::Withdrawn) => {
                checker.broken(&format!("{name}valid must stay high until {name}ready"), "")
            }
            Some(Unsteady::Changed(_)) => {
                checker.broken(
                    &format!("the channel must hold still while {name}valid waits for {name}ready"),
                    "",
                );
            }
            None => {}
        }
        offered.filter(|_| ready)
    }
}

/// What goes on the W channel.
#[derive(Clone, PartialEq)]
struct Beat {
    data: Vec<u32>,
    strobes: u128,
    /// `None` if `wlast` has no port.
    is_last: Option<bool>,
}

/// The bursts of one direction, and how far the first has come.
#[derive(Default)]
struct Queue {
    bursts: VecDeque<Burst>,
    beat: u64,
    /// What is left of that beat's wait states, once they are drawn.
    wait_states: Option<u64>,
}

impl Queue {
    fn advance(&mut self) {
        (self.beat, self.wait_states) = (self.beat + 1, None);
        if self.bursts.front().is_some_and(|burst| burst.beats == self.beat) {
            self.bursts.pop_front();
            self.beat = 0;
        }
    }
}

struct Memory {
    context: Context,
    checker: Checker,
    port: Rc<Port>,
    /// The bytes of the data bus.
    width: u64,
    writes: Queue,
    reads: Queue,
    has_write_failed: bool,
    /// The identifier and the code of each write response to come.
    responses: VecDeque<(u64, u64)>,
}

impl Memory {
    fn accept(&self, mut burst: Burst) -> Burst {
        burst.address = within_memory(&self.checker, burst.address);
        if let Some(rule) = burst.fault(self.width) {
            let Burst { address, beats, size, .. } = burst;
            self.checker.broken(rule, format_args!("{beats} beats of {size} bytes at {address:X}"));
        }
        self.port.counter(Counter::LongestBurst).update(|longest| longest.max(burst.beats));
        Burst { size: burst.size.min(self.width), ..burst }
    }

    /// Whether the next beat of a direction can go in the coming cycle.
    fn is_due(&mut self, write: bool) -> bool {
        let queue = if write { &mut self.writes } else { &mut self.reads };
        let Some(burst) = queue.bursts.front() else { return false };
        let left = queue.wait_states.get_or_insert_with(|| self.port.draw_wait_states());
        !self.port.waits(&self.context, burst.bytes(queue.beat), write, left)
    }

    fn write(&mut self, beat: &Beat, has_strobes: bool) {
        let Some(&burst) = self.writes.bursts.front() else { return };
        let (bytes, is_last) = (burst.bytes(self.writes.beat), self.writes.beat + 1 == burst.beats);
        let own = all_enabled(bytes.end - bytes.start) << (bytes.start % self.width);
        let place =
            format_args!("beat {} of {} at {:X}", self.writes.beat + 1, burst.beats, burst.address);
        if beat.is_last.is_some_and(|marked| marked != is_last) {
            self.checker.broken("wlast must be high on the last beat, and on no other", place);
        }
        if has_strobes && beat.strobes & !own != 0 {
            self.checker
                .broken("wstrb must be low for bytes that the beat does not address", place);
        }
        if self.port.fails(bytes.clone(), true) {
            self.has_write_failed = true;
        } else {
            self.port.count(Counter::Transfers);
            self.port.write_bytes(
                &self.context,
                bytes.start - bytes.start % self.width,
                &beat.data,
                beat.strobes & own,
            );
        }
        if is_last {
            self.responses.push_back((
                burst.id,
                SLVERR * u64::from(std::mem::take(&mut self.has_write_failed)),
            ));
        }
        self.writes.advance();
    }

    /// Puts the next beat on the R channel, or else noise.
    fn offer_read(&mut self, [valid, id, data, response, last]: &[Line; 5]) {
        let (burst, beat) = (self.is_due(false).then(|| self.reads.bursts[0]), self.reads.beat);
        let Self { context, port, width, .. } = &*self;
        let failed = burst.is_some_and(|burst| port.fails(burst.bytes(beat), false));
        let fetched = burst
            .filter(|_| !failed)
            .map(|burst| port.fetch_bytes(context, burst.bytes(beat), *width));
        port.counter(Counter::Transfers).update(|count| count + u64::from(fetched.is_some()));
        data.set_words(context, &fetched.unwrap_or_else(|| port.noise(*width)));
        valid.set(context, burst.is_some());
        id.set(context, burst.map_or(0, |burst| burst.id));
        response.set(context, SLVERR * u64::from(failed));
        last.set(context, burst.is_some_and(|burst| burst.beats == beat + 1));
    }
}

/// What is on the AW or the AR channel, whose lines these are.
fn offered_burst(valid: &Line, lines: &[Line; 8], width: u64) -> Option<Burst> {
    let [address, id, length, size, kind, attributes @ ..] = lines.each_ref().map(Line::get);
    let size = if lines[3].width() == 0 { width } else { 1 << size };
    valid.is_high().then_some(Burst { id, address, beats: length + 1, size, kind, attributes })
}

async fn serve(context: Context) {
    let (clock, line) = (BusClock::new(&context, 0), |role: &str| context.line(role));
    let [write_lines, read_lines] = ["aw", "ar"].map(|channel| {
        ["addr", "id", "len", "size", "burst", "lock", "cache", "prot"]
            .map(|role| line(&format!("{channel}{role}")))
    });
    let [data, strobes, last, bvalid, bready, bid, bresp, rready] =
        ["wdata", "wstrb", "wlast", "bvalid", "bready", "bid", "bresp", "rready"].map(line);
    let read_outputs = ["rvalid", "rid", "rdata", "rresp", "rlast"].map(line);
    let width = u64::from(data.width().max(read_outputs[2].width()) / 8);
    let (mut aw, mut w, mut ar) =
        (Offers::new(&context, "aw"), Offers::new(&context, "w"), Offers::new(&context, "ar"));
    let mut memory = Memory {
        context: context.clone(),
        checker: Checker::new(&context, "AXI_MEMORY", "AXI"),
        port: Port::of(&context),
        width,
        writes: Queue::default(),
        reads: Queue::default(),
        has_write_failed: false,
        responses: VecDeque::new(),
    };
    let mut is_idle = true;
    loop {
        if is_idle {
            until_any_high(&context, &[&aw.valid, &w.valid, &ar.valid]).await;
        }
        let look = || {
            let is_last = (last.width() > 0).then(|| last.is_high());
            let beat = w.valid.is_high().then(|| Beat {
                data: data.words(),
                strobes: enables(&strobes, width),
                is_last,
            });
            let bursts = [
                offered_burst(&aw.valid, &write_lines, width),
                offered_burst(&ar.valid, &read_lines, width),
            ];
            (bursts, beat, [&bready, &rready].map(Line::is_high), memory.checker.is_in_reset())
        };
        let ([write, read], beat, [takes_response, takes_data], in_reset) =
            clock.sample(&context, look).await;
        context.settle().await;
        is_idle = write.is_none() && read.is_none() && beat.is_none();
        if takes_response && bvalid.is_high() {
            memory.responses.pop_front();
        }
        if let Some(beat) = w.edge(&memory.checker, beat, in_reset) {
            memory.write(&beat, strobes.width() > 0);
        }
        let accepted =
            [aw.edge(&memory.checker, write, in_reset), ar.edge(&memory.checker, read, in_reset)];
        let [write, read] = accepted.map(|burst| burst.map(|burst| memory.accept(burst)));
        memory.writes.bursts.extend(write);
        memory.reads.bursts.extend(read);
        if in_reset {
            (memory.writes, memory.reads, memory.responses, memory.has_write_failed) =
                Default::default();
        } else if takes_data && read_outputs[0].is_high() {
            memory.reads.advance();
        }

        // An address waits for a cycle, which shows whether it holds still.
        let unanswered = memory.writes.bursts.len() + memory.responses.len();
        aw.ready.set(&context, aw.handshake.is_waiting() && unanswered < DEPTH);
        ar.ready.set(&context, ar.handshake.is_waiting() && memory.reads.bursts.len() < DEPTH);
        w.ready.set(&context, memory.is_due(true));
        let (id, code) = memory.responses.front().copied().unwrap_or_default();
        bvalid.set(&context, !memory.responses.is_empty());
        bid.set(&context, id);
        bresp.set(&context, code);
        if in_reset || takes_data || !read_outputs[0].is_high() {
            memory.offer_read(&read_outputs);
        }
        is_idle &= unanswered == 0 && memory.reads.bursts.is_empty();
        context.settle().await;
    }
}
