//! `AVALON_MEMORY`: a memory for a device's Avalon-MM master.

use std::collections::VecDeque;

use spwsim_component::bus::line::until_any_high;
use spwsim_component::bus::memory::check_has_port;
use spwsim_component::bus::rules::{Checker, Handshake, Unsteady};
use spwsim_component::{Binding, BusClock, BusType, Component, Context, Role, Setting, Verb};
use spwsim_script::Diagnostic;

use super::store::{Counter, Port, check_arguments};
use super::{check_whole_bytes, enables, within_memory};

const WORD_ADDRESSES: Setting = Setting::switch("word_addresses", false);
const SLAVE_ERROR: u64 = 2;
/// No read is taken while this many words are still to be given.
const DEPTH: usize = 64;

static AVALON_MEMORY: BusType = BusType {
    name: "avalon-mm-memory",
    roles: &[
        Role::sampled("address").bits(1..=64).known_when(&["write"]),
        Role::sampled("read").optional().known_when(&[]),
        Role::sampled("write").optional().known_when(&[]),
        Role::sampled("writedata")
            .bits(8..=1024)
            .optional()
            .known_when(&["write"])
            .in_bytes_of("byte_enable"),
        Role::sampled("byte_enable byteenable").bits(1..=128).optional().known_when(&["write"]),
        Role::sampled("burstcount").bits(1..=11).optional().resting_at(1).known_when(&["write"]),
        Role::driven("waitrequest").resting_at(1),
        Role::driven("readdata").bits(8..=1024).optional(),
        Role::driven("readdatavalid").optional(),
        Role::driven("response").bits(2..=2).optional(),
    ],
    settings: &[&[WORD_ADDRESSES]],
    check: check_binding,
    start: |context| context.spawn(serve(context.clone())),
    ..BusType::BLANK
};

fn check_binding(bus: &Binding) -> Result<(), Diagnostic> {
    check_whole_bytes(bus, ["writedata", "readdata"], "byte_enable")?;
    if bus.width("read").is_some() {
        bus.check_pair("burstcount", "readdatavalid")?;
    }
    let pairs = [
        ["read", "readdata"],
        ["readdata", "read"],
        ["write", "writedata"],
        ["writedata", "write"],
    ];
    pairs.into_iter().try_for_each(|[role, needed]| bus.check_pair(role, needed))
}

pub(super) fn component() -> Component {
    let help = "A [memory](memories.md#avalon-mm) for an Avalon-MM master of the device, whose protocol it checks.";
    let adapt = |verb: Verb| {
        Some(match verb.syntax.names[0] {
            "ERROR_AT" => verb.checked_by(|command, target| {
                check_arguments(command, target).and(check_has_port(
                    command,
                    target.bus(command)?,
                    "response",
                ))
            }),
            _ => verb,
        })
    };
    super::component("AVALON_MEMORY", help, &AVALON_MEMORY, adapt)
}

/// What a master holds until `waitrequest` is low.
#[derive(Clone, PartialEq)]
struct Request {
    /// The address and the length of a burst, unless this goes on with one.
    start: Option<(u64, u64)>,
    enables: u128,
    written: Option<Vec<u32>>,
}

async fn serve(context: Context) {
    let (port, clock) = (Port::of(&context), BusClock::new(&context, 0));
    let checker = Checker::new(&context, "AVALON_MEMORY", "Avalon");
    let [address, read, write, written, enabled, count, wait, fetched, valid, response] = [
        "address",
        "read",
        "write",
        "writedata",
        "byte_enable",
        "burstcount",
        "waitrequest",
        "readdata",
        "readdatavalid",
        "response",
    ]
    .map(|role| context.line(role));
    let (width, is_pipelined) =
        (u64::from(written.width().max(fetched.width()) / 8), valid.width() > 0);
    // The addresses of the words to give, and of those that a write burst has yet to bring.
    let (mut reads, mut writes) = (VecDeque::<u64>::new(), VecDeque::<u64>::new());
    let (mut handshake, mut request_waits, mut read_waits) = (Handshake::IDLE, None, None);
    context.time_zero().await;
    loop {
        if !handshake.is_waiting() && reads.is_empty() && writes.is_empty() && !valid.is_high() {
            until_any_high(&context, &[&read, &write]).await;
        }
        let look = || {
            let start =
                (writes.is_empty() || !write.is_high()).then(|| (address.get(), count.get()));
            let request = || Request {
                start,
                enables: enables(&enabled, width),
                written: write.is_high().then(|| written.words()),
            };
            (
                (read.is_high() || write.is_high()).then(request),
                read.is_high(),
                checker.is_in_reset(),
            )
        };
        let (request, is_read, in_reset) = clock.sample(&context, look).await;
        context.settle().await;
        let (request, is_taken) = (request.filter(|_| !in_reset), !wait.is_high());
        match handshake.edge(request.as_ref(), is_taken) {
            _ if in_reset => (reads, writes, request_waits, read_waits) = Default::default(),
            Some(Unsteady::Withdrawn) => {
                checker.broken("read or write must stay high until the command is taken", "")
            }
            Some(Unsteady::Changed(_)) => {
                checker.broken("a command must hold still until it is taken", "")
            }
            None if is_read
                && request.as_ref().is_some_and(|request| request.written.is_some()) =>
            {
                checker.broken("read and write must not be high together", "");
            }
            None if is_read && !writes.is_empty() => {
                checker.broken("a read must not come inside a write burst", "")
            }
            None => {}
        }

        // The first word that the request is for.
        let unit = if checker.settings().is_on(WORD_ADDRESSES) { width } else { 1 };
        let first = |request: &Request| match request.start {
            Some((address, _)) => {
                within_memory(&checker, address.saturating_mul(unit)) / width * width
            }
            None => writes[0],
        };
        let (mut is_ready, mut word) = (false, None);
        match request.map(|request| (first(&request), request)) {
            Some((first, Request { start, enables, written })) if is_taken => {
                if let Some((address, count)) = start {
                    if count == 0 {
                        checker.broken("burstcount must be at least 1", "");
                    } else if unit == 1 && !address.is_multiple_of(width) {
                        checker.broken(
                            "an address must be aligned to the data bus",
                            format_args!("it is {address:X}"),
                        );
                    }
                    port.counter(Counter::LongestBurst).update(|longest| longest.max(count));
                    let words = (0..count.max(1)).map(|beat| (first + beat * width) & 0xFFFF_FFFF);
                    match written {
                        Some(_) => writes.extend(words),
                        None => reads.extend(words.filter(|_| is_pipelined)),
                    }
                }
                if let Some(data) = written.filter(|_| {
                    writes.pop_front().is_some() && !port.fails(first..first + width, true)
                }) {
                    port.count(Counter::Transfers);
                    port.write_bytes(&context, first, &data, enables);
                }
                request_waits = None;
            }
            Some((_, Request { written: None, .. })) if is_pipelined => {
                is_ready = reads.len() < DEPTH
            }
            Some((first, Request { written, .. })) => {
                let left = request_waits.get_or_insert_with(|| port.draw_wait_states());
                // A write must not pass a read that was taken before it.
                is_ready = !port.waits(&context, first..first + width, written.is_some(), left)
                    && reads.is_empty();
                word = Some(first).filter(|_| is_ready && written.is_none());
            }
            None => {}
        }
        if let Some(&first) = reads.front()
            && !port.waits(
                &context,
                first..first + width,
                false,
                read_waits.get_or_insert_with(|| port.draw_wait_states()),
            )
        {
            (word, read_waits) = (reads.pop_front(), None);
        }
        let failed = word.is_some_and(|word| port.fails(word..word + width, false));
        let data = word
            .filter(|_| !failed)
            .map(|word| port.fetch_bytes(&context, word..word + width, width));
        port.counter(Counter::Transfers).update(|count| count + u64::from(data.is_some()));
        fetched.set_words(&context, &data.unwrap_or_else(|| port.noise(width)));
        valid.set(&context, word.is_some());
        response.set(&context, SLAVE_ERROR * u64::from(failed));
        wait.set(&context, !is_ready);
        context.settle().await;
    }
}
