//! Reads frames off a line, and holds their edges to the bit time.

use std::cell::Cell;

use spwsim_component::bus::rules::Checker;
use spwsim_component::{Context, Event, Line, Setting, Settings, span};
use spwsim_protocol::Time;

use super::{
    BIT_TIME, DATA_BITS, IDLE, MIN_PERIOD, PARITY, PARITY_ERROR, RATE_CHECK, STOP_BITS, STOP_ERROR,
    TOLERANCE, extra_stop, parity_bit,
};

/// A transmitter that divides its clock may put any edge this fraction of a bit out of place.
const JITTER_DIVISOR: Time = 16;

pub(super) struct Frame {
    pub byte: u64,
    pub errors: Vec<&'static str>,
    /// The rule on times that it breaks, and what was seen.
    pub mistimed: Option<(&'static str, String)>,
}

/// The settings that both ends must agree on.
type Format = [u64; 5];

fn format_of(settings: &Settings) -> Format {
    [BIT_TIME, DATA_BITS, PARITY, STOP_BITS, IDLE].map(|setting| settings.get(setting))
}

/// How far out of place an edge may be, this long after the one that it is measured from.
fn allowance(settings: &Settings, distance: Time) -> Time {
    let drift = u128::from(distance) * u128::from(settings.get(TOLERANCE));
    (drift / u128::from(Setting::CERTAIN)) as Time + settings.get(BIT_TIME) / JITTER_DIVISOR
}

/// The first of a frame's edges, as times since its start, that is out of place.
fn misplaced(settings: &Settings, edges: &[Time]) -> Option<(&'static str, String)> {
    let (bit_time, mut last) = (settings.get(BIT_TIME), 0);
    edges.iter().find_map(|&edge| {
        let width = edge - std::mem::replace(&mut last, edge);
        let nominal = (edge + bit_time / 2) / bit_time * bit_time;
        if edge.abs_diff(nominal) > allowance(settings, nominal) {
            let (edge, bit_time) = (span(edge), span(bit_time));
            let seen = format!("one came {edge} after the start, with bits of {bit_time}");
            return Some(("each edge must fall on a bit boundary", seen));
        }
        (width < bit_time / 2)
            .then(|| ("a bit must hold still", format!("it has a pulse of {}", span(width))))
    })
}

pub(super) struct Receiver {
    line: Line,
    /// The format of the last frame, when its stop bits were to end, and how much sooner they may.
    last: Cell<Option<(Format, Time, Time)>>,
    /// How many commands are waiting for a frame.
    listeners: Cell<usize>,
    changed: Event,
}

impl Receiver {
    pub fn new(line: Line) -> Self {
        Self { line, last: Cell::new(None), listeners: Cell::new(0), changed: Event::default() }
    }

    /// Like [`next_frame`](Self::next_frame), for a command: the checker stands back meanwhile.
    pub async fn listen(&self, context: &Context, settings: &Settings) -> Frame {
        struct Listening<'a>(&'a Receiver, &'a Context);
        impl Drop for Listening<'_> {
            fn drop(&mut self) {
                self.0.listeners.update(|listeners| listeners - 1);
                self.1.notify(&self.0.changed);
            }
        }
        self.listeners.update(|listeners| listeners + 1);
        context.notify(&self.changed);
        let _listening = Listening(self, context);
        self.next_frame(context, settings).await
    }

    /// The next frame, as of the middle of its last stop bit.
    pub async fn next_frame(&self, context: &Context, settings: &Settings) -> Frame {
        let line = &self.line;
        for is_idle in [true, false] {
            let reached = || ((line.get() == settings.get(IDLE)) == is_idle).then_some(());
            context.until_lines(&[line], reached).await;
        }
        let (start, format, bit_time, idle) =
            (context.now(), format_of(settings), settings.get(BIT_TIME), settings.get(IDLE));
        let cut_short = self.last.take().filter(|last| last.0 == format && start + last.2 < last.1);
        let (mut edges, mut level) = (Vec::new(), line.get());
        let mut after = async |time| {
            let note_edge = || {
                if std::mem::replace(&mut level, line.get()) != level {
                    edges.push(context.now() - start);
                }
                None
            };
            context.race(context.sleep(time), context.until_lines(&[line], note_edge)).await;
            line.get()
        };
        let (started, mut byte) = (after(bit_time / 2).await != idle, 0);
        for bit in 0..settings.get(DATA_BITS) {
            byte |= after(bit_time).await << bit;
        }
        let mut errors = Vec::from_iter((!started).then_some("start bit error"));
        let parity = parity_bit(settings, byte);
        if let Some(parity) = parity {
            errors.extend((after(bit_time).await != parity).then_some(PARITY_ERROR));
        }
        let first = after(bit_time).await;
        let last = match extra_stop(settings) {
            0 => first,
            extra => after((bit_time + extra) / 2).await,
        };
        errors.extend((first != idle || last != idle).then_some(STOP_ERROR));

        // The stop bits are measured from the last edge, so that earlier drift does not hide a short one.
        let bits = 2 + settings.get(DATA_BITS) + u64::from(parity.is_some());
        let last_edge = edges.last().copied().unwrap_or(0);
        let rest = (bits * bit_time + extra_stop(settings))
            .saturating_sub((last_edge + bit_time / 2) / bit_time * bit_time);
        self.last.set(Some((format, start + last_edge + rest, allowance(settings, rest))));

        // Each of these has an alert of its own.
        let is_close = |pair: &[Time]| pair[1] - pair[0] < settings.get(MIN_PERIOD);
        let is_known = !started || settings.is_on(RATE_CHECK) && edges.windows(2).any(is_close);
        let short = cut_short.map(|(_, end, _)| {
            let seen = format!("this frame began {} early", span(end - start));
            ("the stop bits must last their whole time", seen)
        });
        let mistimed = misplaced(settings, &edges).filter(|_| !is_known).or(short);
        Frame { byte, errors, mistimed }
    }
}

/// Judges the frames that no command receives. It follows a command or a monitor, and stops when
/// the format changes: until a script receives, nothing says that the device has that format.
pub(crate) async fn check(context: Context) {
    let checker = Checker::new(&context, "UART_RX", "UART");
    let (receiver, executor) =
        (context.state(|| Receiver::new(context.line("rx"))), &checker.executor);
    let may_judge = || {
        let follows =
            receiver.last.get().is_some_and(|last| last.0 == format_of(&executor.settings));
        receiver.listeners.get() == 0 && (follows || executor.is_monitored.get())
    };
    loop {
        let begin = |event| context.until(event, || may_judge().then_some(()));
        context.race(begin(&receiver.changed), begin(&executor.reconfigured)).await;
        let format = format_of(&executor.settings);
        let interrupted = async {
            let has_listener = || (receiver.listeners.get() > 0).then_some(());
            let changed = || (format != format_of(&executor.settings)).then_some(());
            let command = context.until(&receiver.changed, has_listener);
            context.race(command, context.until(&executor.reconfigured, changed)).await;
            None
        };
        let reset = async {
            checker.until_reset().await;
            receiver.last.set(None);
            context.sleep(executor.settings.get(BIT_TIME)).await;
            None
        };
        let frame = async {
            let frame = receiver.next_frame(&context, &executor.settings).await;
            Some(frame).filter(|_| !checker.is_in_reset())
        };
        let Some(Frame { byte, errors, mistimed }) =
            context.race(context.race(interrupted, reset), frame).await
        else {
            continue;
        };
        mistimed.into_iter().for_each(|(rule, seen)| checker.broken(rule, seen));
        for error in errors {
            checker
                .broken(error, format_args!("in a frame of {byte:02X} that no command received"));
        }
    }
}
