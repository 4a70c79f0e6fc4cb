//! `AXI_LITE`: an AXI4-Lite master, with one access at a time.

use std::collections::VecDeque;

use spwsim_script::Diagnostic;

use super::clock::MAX_WAIT;
use crate::{
    Binding, BusClock, BusType, Call, Component, Context, Failure, Form, Level, Line, MemoryBus,
    Observer, Outcome, Release, Role, Setting,
};

const RESPONSES: &[&str] = &["OKAY", "EXOKAY", "SLVERR", "DECERR"];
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
        Role::sampled("awready"),
        Role::driven("wdata").bits(1..=64),
        Role::driven("wstrb").bits(4..=8).optional(),
        Role::driven("wvalid"),
        Role::sampled("wready"),
        Role::sampled("bresp").bits(2..=2),
        Role::sampled("bvalid"),
        Role::driven("bready"),
        Role::driven("araddr").bits(1..=64),
        Role::driven("arprot").bits(3..=3).optional().resting_at(PROTECTION.default),
        Role::driven("arvalid"),
        Role::sampled("arready"),
        Role::sampled("rdata").bits(1..=64),
        Role::sampled("rresp").bits(2..=2),
        Role::sampled("rvalid"),
        Role::driven("rready"),
    ],
    settings: &[
        &[EXPECTED, SEVERITY, PROTECTION],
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
    fn transfer(&self) -> Option<[u64; 2]> {
        (self.offer.is_high() && self.answer.is_high())
            .then(|| self.payload.each_ref().map(Line::get))
    }
}

struct AxiLite {
    clock: BusClock,
    /// AW, W, B, AR and R.
    channels: [Channel; 5],
}

impl AxiLite {
    /// Makes one transfer on each of `channels`, side by side, and gives the payload of the last.
    /// `response` is the channel that must wait for these.
    async fn exchange(
        &self,
        call: &Call,
        channels: &[(&Channel, Option<[u64; 2]>)],
        response: Option<&Channel>,
    ) -> Result<[u64; 2], Failure> {
        let (settings, mut open, mut seen) = (call.settings(), channels.to_vec(), [0; 2]);
        let _release = Release(
            call,
            [channels[0], channels[channels.len() - 1]].map(|(channel, _)| &channel.offer),
        );
        for cycle in 0.. {
            self.clock.launch(call).await;
            for (channel, payload) in
                open.iter().filter(|(channel, _)| settings.get(channel.stages) == cycle)
            {
                channel.offer.set(call, true);
                channel
                    .payload
                    .iter()
                    .zip(payload.iter().flatten())
                    .for_each(|(line, &value)| line.set(call, value));
            }
            let look = || {
                (
                    open.iter().map(|one| one.0.transfer()).collect::<Vec<_>>(),
                    response.filter(|one| one.answer.is_high()),
                )
            };
            let (transfers, early) = self.clock.sample(call, look).await;
            self.clock.hold(call).await;
            if let Some(Channel { answer_name, .. }) = early {
                return Err(Failure::at(
                    settings.level(SEVERITY),
                    format!("{answer_name} is high before the request has been taken"),
                ));
            }
            let mut transfers = transfers.into_iter();
            open.retain(|(channel, _)| {
                let transfer = transfers.next().flatten();
                transfer
                    .inspect(|_| channel.offer.rest(call))
                    .map(|payload| seen = payload)
                    .is_none()
            });
            match open
                .iter()
                .find(|one| cycle >= settings.get(one.0.stages) + settings.get(MAX_WAIT))
            {
                Some((late, _)) => return Err(BusClock::timed_out(call, late.answer_name)),
                None if open.is_empty() => break,
                None => {}
            }
        }
        Ok(seen)
    }

    async fn access(
        &self,
        call: &Call,
        request: &[(&Channel, Option<[u64; 2]>)],
        response: &Channel,
    ) -> Result<u64, Failure> {
        self.clock.check(call)?;
        self.exchange(call, request, Some(response)).await?;
        let [data, code] = self.exchange(call, &[(response, None)], None).await?;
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
        self.access(call, &[(aw, Some([address, protection])), (w, Some([data, lanes]))], b)
            .await
            .map(drop)
    }

    async fn read(&self, call: &Call, address: u64) -> Result<u64, Failure> {
        let [.., ar, r] = &self.channels;
        self.access(call, &[(ar, Some([address, call.settings().get(PROTECTION)]))], r).await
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
