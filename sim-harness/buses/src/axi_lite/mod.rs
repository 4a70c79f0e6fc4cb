//! `AXI_LITE`: an AXI4-Lite master, with one access at a time.

pub(super) mod checker;

use std::collections::VecDeque;

use spwsim_component::bus::clock::MAX_WAIT;
use spwsim_component::{
    Binding, BusClock, BusType, Call, Component, Context, Failure, Form, Level, Line, MemoryBus,
    Observer, Outcome, Release, Role, Setting,
};
use spwsim_script::Diagnostic;

const RESPONSES: &[&str] = &["OKAY", "EXOKAY", "SLVERR", "DECERR"];
const EXOKAY: u64 = 1;
const EXPECTED: Setting = Setting::new("expected_response", Form::Choice(RESPONSES), 0);
const SEVERITY: Setting = Setting::level("expected_response_severity", Level::TbFailure);
/// In the order of their codes: bit 0 is privileged, bit 1 unsecure and bit 2 instruction.
const PROTECTIONS: &[&str] = &[
    "UNPRIVILEGED_SECURE_DATA",
    "PRIVILEGED_SECURE_DATA",
    "UNPRIVILEGED_UNSECURE_DATA",
    "PRIVILEGED_UNSECURE_DATA",
    "UNPRIVILEGED_SECURE_INSTRUCTION",
    "PRIVILEGED_SECURE_INSTRUCTION",
    "UNPRIVILEGED_UNSECURE_INSTRUCTION",
    "PRIVILEGED_UNSECURE_INSTRUCTION",
];
const PROTECTION: Setting = Setting::new("protection_setting", Form::Choice(PROTECTIONS), 0b010);
const VALID_FIRST: Setting = Setting::switch("ready_waits_for_valid", true);
const STAGES: [Setting; 5] = [
    Setting::count("num_aw_pipe_stages", 1),
    Setting::count("num_w_pipe_stages", 1),
    Setting::count("num_b_pipe_stages", 1),
    Setting::count("num_ar_pipe_stages", 1),
    Setting::count("num_r_pipe_stages", 1),
];

static AXI_LITE: BusType = BusType {
    name: "axi4-lite",
    roles: &[
        Role::driven("awaddr").bits(1..=64),
        Role::driven("awprot").bits(3..=3).optional().resting_at(PROTECTION.default),
        Role::driven("awvalid"),
        Role::sampled("awready").known_when(&["awvalid"]),
        Role::driven("wdata").bits(1..=64),
        Role::driven("wstrb").bits(4..=8).optional(),
        Role::driven("wvalid"),
        Role::sampled("wready").known_when(&["wvalid"]),
        Role::sampled("bresp").bits(2..=2).known_when(&["bvalid", "bready"]),
        Role::sampled("bvalid").known_when(&[]),
        Role::driven("bready"),
        Role::driven("araddr").bits(1..=64),
        Role::driven("arprot").bits(3..=3).optional().resting_at(PROTECTION.default),
        Role::driven("arvalid"),
        Role::sampled("arready").known_when(&["arvalid"]),
        Role::sampled("rdata").bits(1..=64).known_when(&["rvalid", "rready"]),
        Role::sampled("rresp").bits(2..=2).known_when(&["rvalid", "rready"]),
        Role::sampled("rvalid").known_when(&[]),
        Role::driven("rready"),
    ],
    settings: &[
        &[EXPECTED, SEVERITY, PROTECTION, VALID_FIRST],
        &STAGES,
        &BusClock::waits(10, Level::TbFailure),
        BusClock::TIMING,
    ],
    check: check_widths,
    ..BusType::BLANK
};

fn check_widths(bus: &Binding) -> Result<(), Diagnostic> {
    let data = bus.width("wdata").unwrap_or(0);
    if !matches!(data, 32 | 64)
        || bus.width("rdata") != Some(data)
        || bus.width("wstrb").is_some_and(|lanes| lanes * 8 != data)
    {
        return Err(bus.error(
            "",
            "wdata and rdata must both have 32 or 64 bits, and wstrb one for each byte",
        ));
    } else if bus.width("awaddr") != bus.width("araddr") {
        return Err(bus.error("", "awaddr and araddr differ in width"));
    }
    Ok(())
}

pub(super) fn component() -> Component {
    Component::new(
        "AXI_LITE AXILITE AXI4_LITE",
        "An [AXI4-Lite](buses.md#axi4-lite) master.",
        AxiLite::verbs(),
    )
    .bound_to(&AXI_LITE, &[])
    .monitored_by(monitor)
}

/// One of the five channels.
struct Channel {
    /// The bench's half of the handshake, and the device's.
    offer: Line,
    answer: Line,
    answer_name: &'static str,
    /// An address or data, and the protection, strobes or response beside it.
    payload: [Line; 2],
    stages: Setting,
}

impl Channel {
    /// The payload, if the device's half of the handshake is high.
    fn answered(&self) -> Option<[u64; 2]> {
        self.answer.is_high().then(|| self.payload.each_ref().map(Line::get))
    }

    fn transfer(&self) -> Option<[u64; 2]> {
        self.answered().filter(|_| self.offer.is_high())
    }
}

struct AxiLite {
    clock: BusClock,
    /// AW, W, B, AR and R.
    channels: [Channel; 5],
}

impl AxiLite {
    /// Makes one transfer on each of `channels`, side by side. Gives what `response` offered too early, if anything.
    async fn request(
        &self,
        call: &Call,
        channels: &[(&Channel, [u64; 2])],
        response: &Channel,
    ) -> Result<Option<[u64; 2]>, Failure> {
        let (settings, mut open, mut early, mut cycle) =
            (call.settings(), channels.to_vec(), None, 0);
        let ends = [channels[0], channels[channels.len() - 1]];
        let _release = Release(call, ends.map(|(channel, _)| &channel.offer));
        while !open.is_empty() {
            self.clock.launch(call).await;
            for (channel, payload) in open.iter().filter(|one| settings.get(one.0.stages) == cycle)
            {
                channel.offer.set(call, true);
                channel
                    .payload
                    .iter()
                    .zip(payload)
                    .for_each(|(line, &value)| line.set(call, value));
            }
            let look = || {
                let is_taken =
                    |at: usize| open.get(at).is_some_and(|one| one.0.transfer().is_some());
                ([0, 1].map(is_taken), response.answered())
            };
            let (taken, offered) = self.clock.sample(call, look).await;
            self.clock.hold(call).await;
            early = offered.or(early);
            for at in [1, 0].into_iter().filter(|&at| taken[at]) {
                open.remove(at).0.offer.rest(call);
            }
            for (channel, _) in &open {
                if let Some(waited) = cycle.checked_sub(settings.get(channel.stages)) {
                    BusClock::keep_waiting(call, waited, channel.answer_name)?;
                }
            }
            cycle += 1;
        }
        Ok(early)
    }

    /// Takes the response. One that was `offered` and withdrawn has had its alert from the checker,
    /// and stands in for one that never comes back.
    async fn response(
        &self,
        call: &Call,
        channel: &Channel,
        mut offered: Option<[u64; 2]>,
    ) -> Result<[u64; 2], Failure> {
        let settings = call.settings();
        let (stages, most) = (settings.get(channel.stages), settings.get(MAX_WAIT));
        // Only a response that has to wait can show whether it holds still.
        let withholds = settings.is_on(VALID_FIRST) && stages > 0;
        let (_release, mut cycle) = (Release(call, [&channel.offer]), 0_u64);
        loop {
            let waited = cycle.checked_sub(stages);
            let is_late = waited.is_some_and(|waited| waited > most);
            let is_ready = waited.is_some() && (!withholds || offered.is_some() || is_late);
            self.clock.launch(call).await;
            channel.offer.set(call, is_ready);
            let seen = self.clock.sample(call, || channel.answered()).await;
            self.clock.hold(call).await;
            match (seen, offered, waited) {
                (Some(payload), ..) if is_ready => return Ok(payload),
                (None, Some(withdrawn), Some(waited)) if waited >= most => return Ok(withdrawn),
                (None, None, Some(waited)) => {
                    if waited == most
                        && withholds
                        && let Some(payload) = self.coax(call, channel).await
                    {
                        let what = format!(
                            "{}, which came as soon as ready rose; AXI rule: VALID must not wait for READY",
                            channel.answer_name
                        );
                        return BusClock::keep_waiting(call, waited, &what).map(|()| payload);
                    }
                    BusClock::keep_waiting(call, waited, channel.answer_name)?;
                }
                _ => offered = seen.or(offered),
            }
            cycle += 1;
        }
    }

    /// Raises ready for a response that has not come without it, and gives what comes at once.
    async fn coax(&self, call: &Call, channel: &Channel) -> Option<[u64; 2]> {
        channel.offer.set(call, true);
        // A slave that registers READY answers at the second edge.
        for _ in 0..2 {
            let seen = self.clock.sample(call, || channel.transfer()).await;
            self.clock.hold(call).await;
            if seen.is_some() {
                return seen;
            }
        }
        None
    }

    async fn access(
        &self,
        call: &Call,
        request: &[(&Channel, [u64; 2])],
        response: &Channel,
    ) -> Result<u64, Failure> {
        self.clock.check(call)?;
        let early = self.request(call, request, response).await?;
        let [data, code] = self.response(call, response, early).await?;
        let [expected, actual] =
            [call.settings().get(EXPECTED), code].map(|code| RESPONSES[code as usize]);
        if expected != actual {
            let message = format!("expected the response {expected}, got {actual}");
            call.fail(Failure::at(call.settings().level(SEVERITY), message));
        } else if code != 0 {
            call.pass(format_args!("the response is {actual}"));
        }
        Ok(data)
    }
}

impl MemoryBus for AxiLite {
    const ROLES: [&str; 4] = ["awaddr", "wdata", "rdata", "wstrb"];

    fn new(context: &Context) -> Self {
        let roles = [
            ["awvalid", "awready", "awaddr", "awprot"],
            ["wvalid", "wready", "wdata", "wstrb"],
            ["bready", "bvalid", "bresp", "bresp"],
            ["arvalid", "arready", "araddr", "arprot"],
            ["rready", "rvalid", "rdata", "rresp"],
        ];
        let channel = |at: usize| {
            let [offer, answer, first, second] = roles[at].map(|role| context.line(role));
            Channel {
                offer,
                answer,
                answer_name: roles[at][1],
                payload: [first, second],
                stages: STAGES[at],
            }
        };
        Self { clock: BusClock::new(context, 0), channels: std::array::from_fn(channel) }
    }

    async fn write(&self, call: &Call, address: u64, data: u64, lanes: u64) -> Outcome {
        let ([aw, w, b, ..], protection) = (&self.channels, call.settings().get(PROTECTION));
        self.access(call, &[(aw, [address, protection]), (w, [data, lanes])], b).await.map(drop)
    }

    async fn read(&self, call: &Call, address: u64) -> Result<u64, Failure> {
        let [.., ar, r] = &self.channels;
        self.access(call, &[(ar, [address, call.settings().get(PROTECTION)])], r).await
    }
}

async fn monitor(observer: Observer) {
    let bus = AxiLite::new(&observer);
    let [mut write_addresses, mut words, mut read_addresses] = [const { VecDeque::new() }; 3];
    let errors = |code: u64| &RESPONSES[code as usize..][..usize::from(code != 0)];
    loop {
        let [aw, w, b, ar, r] =
            bus.clock.sample(&observer, || bus.channels.each_ref().map(Channel::transfer)).await;
        for (queue, transfer) in
            [(&mut write_addresses, aw), (&mut words, w), (&mut read_addresses, ar)]
        {
            queue.extend(transfer.map(|[first, _]| first));
        }
        if let Some([code, _]) = b {
            observer.saw(
                "WRITE",
                write_addresses.pop_front(),
                words.pop_front().as_slice(),
                errors(code),
            );
        }
        if let Some([data, code]) = r {
            observer.saw("READ", read_addresses.pop_front(), &[data], errors(code));
        }
    }
}
