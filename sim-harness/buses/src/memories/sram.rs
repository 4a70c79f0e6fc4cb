//! `SRAM`: a plain memory that is written at a clock edge, and read with a fixed latency.

use std::collections::VecDeque;

use spwsim_component::bus::rules::Checker;
use spwsim_component::words::ones;
use spwsim_component::{
    Binding, BusClock, BusType, Component, Context, Form, Line, Role, Setting, Verb,
};
use spwsim_script::Diagnostic;

use super::store::{Counter, Port};
use super::{check_data, enables, within_memory};

const LATENCY: Setting = Setting::new("read_latency", Form::Count(0, 64), 1);
const HOLDS: Setting = Setting::switch("holds_read_data", true);

static SRAM: BusType = BusType {
    name: "sram",
    roles: &[
        Role::sampled("addr address waddr").bits(1..=32).known_when(&["en", "we"]),
        Role::sampled("raddr").bits(1..=32).optional(),
        Role::sampled("en cs ce").optional().resting_at(1).known_when(&[]),
        Role::sampled("we wr wen write").optional().known_when(&["en"]),
        Role::sampled("re rd ren read").optional().known_when(&["en"]),
        Role::sampled("be byteenable wstrb").bits(1..=8).optional().known_when(&["en", "we"]),
        Role::sampled("wdata writedata")
            .bits(1..=64)
            .optional()
            .known_when(&["en", "we"])
            .in_bytes_of("be"),
        Role::driven("rdata readdata").bits(1..=64).optional(),
    ],
    settings: &[&[LATENCY, HOLDS]],
    check: check_binding,
    start: |context| context.spawn(serve(context.clone())),
    ..BusType::BLANK
};

fn check_binding(bus: &Binding) -> Result<(), Diagnostic> {
    check_data(bus, ["wdata", "rdata"], "be")?;
    let pairs = [["we", "wdata"], ["wdata", "we"], ["re", "rdata"], ["raddr", "rdata"]];
    pairs.into_iter().try_for_each(|[role, needed]| bus.check_pair(role, needed))
}

fn needs_handshake(verb: &Verb) -> bool {
    matches!(
        verb.syntax.names[0],
        "WAIT_STATES" | "ERROR_AT" | "NO_ERRORS" | "HOLD_AT" | "AWAIT_HOLD" | "RELEASE"
    )
}

pub(super) fn component() -> Component {
    let help = "A plain [memory](memories.md#sram) for the device.";
    super::component("SRAM", help, &SRAM, |verb| Some(verb).filter(|verb| !needs_handshake(verb)))
}

fn joined(words: &[u32]) -> u64 {
    words.iter().rev().fold(0, |bits, &word| bits << 32 | u64::from(word))
}

async fn serve(context: Context) {
    let (port, clock) = (Port::of(&context), BusClock::new(&context, 0));
    let checker = Checker::new(&context, "SRAM", "SRAM");
    let [address, second_address, enable, write, read, enabled, written, fetched] =
        ["addr", "raddr", "en", "we", "re", "be", "wdata", "rdata"].map(|role| context.line(role));
    let has_two_ports = second_address.width() > 0;
    let read_address = if has_two_ports { &second_address } else { &address };
    let bits = written.width().max(fetched.width());
    let (settings, width) = (checker.settings(), u64::from(bits.div_ceil(8).next_power_of_two()));
    let is_reading = || {
        enable.is_high()
            && if read.width() > 0 { read.is_high() } else { has_two_ports || !write.is_high() }
    };
    // Between edges the address may pass through any value, so STRICT does not apply.
    let follow_address = || {
        let first = (read_address.get() * width) & 0xFFFF_FFFF;
        let words = [first & !3, (first & !3) + 4].map(|word| port.word(word).unwrap_or(0));
        if settings.get(LATENCY) == 0 {
            fetched.set(&context, joined(&words) >> (8 * (first % 4)) & ones(bits));
        }
        None
    };
    let edges = async {
        let mut pipeline = VecDeque::new();
        context.time_zero().await;
        loop {
            let look = || {
                let flags =
                    [enable.is_high() && write.is_high(), is_reading() && fetched.width() > 0];
                let flags = flags.map(|flag| flag && !checker.is_in_reset());
                (flags, [&address, read_address, &written].map(Line::get), enables(&enabled, width))
            };
            let ([writes, reads], [address, read_address, data], enables) =
                clock.sample(&context, look).await;
            let first = |address: u64| {
                port.count(Counter::Transfers);
                within_memory(&checker, address * width)
            };
            let word = reads.then(|| first(read_address));
            pipeline.push_back(
                word.map(|word| joined(&port.fetch_bytes(&context, word..word + width, width))),
            );
            if writes {
                port.write_bytes(
                    &context,
                    first(address),
                    &[data as u32, (data >> 32) as u32],
                    enables,
                );
            }
            while pipeline.len() as u64 >= settings.get(LATENCY).max(1) {
                let noise = || (!settings.is_on(HOLDS)).then(|| joined(&port.noise(width)));
                let word = pipeline
                    .pop_front()
                    .flatten()
                    .or_else(noise)
                    .filter(|_| settings.get(LATENCY) > 0);
                word.inspect(|word| fetched.set(&context, word & ones(bits)));
            }
            follow_address();
            context.settle().await;
        }
    };
    let between = async {
        loop {
            context
                .race(
                    context.until_lines(&[read_address], follow_address),
                    port.until_written(&context),
                )
                .await;
        }
    };
    context.race(edges, between).await
}
