//! The memory behind a device's masters, and the commands that all its buses share.

use std::cell::{Cell, RefCell};
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use spwsim_component::pages::{Full, PagedMemory};
use spwsim_component::{Call, Context, Event, Failure, Objection, Outcome, Slot, Target, Verb};
use spwsim_script::{Command, Kind, Parameter, Value};

pub(crate) const ADDRESS: Parameter = Parameter::new("addr", Kind::Hex(32));
pub(crate) const NAME: Parameter = Parameter::new("name", Kind::Target);
/// The most bytes that one command fills, compares or sends.
const BYTES: Parameter = Parameter::new("num", Kind::Count(1 << 24));
pub(crate) const PATTERN: &[Parameter] = &[ADDRESS, Parameter::new("init", Kind::Hex(8)), BYTES];

/// The most that may be written, counted in whole pages.
const CAPACITY: u64 = 64 << 20;
const COUNTERS: &[&str] =
    &["TRANSFERS", "WAIT_STATES", "ERRORS", "RETRIES", "SPLITS", "LOST_GRANTS", "LONGEST_BURST"];

/// In the order of [`COUNTERS`].
#[derive(Clone, Copy)]
pub(crate) enum Counter {
    Transfers,
    WaitStates,
    Errors,
    Retries,
    Splits,
    LostGrants,
    LongestBurst,
}

/// Where in a word the first byte of a pattern goes: at the top, or at the bottom.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ByteOrder {
    Big,
    Little,
}

/// The pattern bytes of a command as words, with zeros after the last.
pub(crate) fn pattern_words(call: &Call, order: ByteOrder) -> Vec<u32> {
    let (init, count) =
        (call.command().integer("init") as u8, call.command().integer("num") as usize);
    let mut bytes: Vec<u8> = spwsim_protocol::pattern(init).take(count).collect();
    bytes.resize(count.next_multiple_of(4), 0);
    let word = if order == ByteOrder::Big { u32::from_be_bytes } else { u32::from_le_bytes };
    bytes.as_chunks().0.iter().copied().map(word).collect()
}

/// Buffers of a program's own, which stand in front of a device's memory. Addresses are those of
/// whole words.
#[doc(hidden)]
pub trait Buffers {
    /// The word, if it is in a buffer.
    fn read(&self, address: u64) -> Option<u32>;
    /// Writes the bits that are in `mask`, if the word is in a buffer. An error is why it may not.
    fn write(&self, address: u64, data: u32, mask: u32) -> Option<Result<(), String>>;
}

/// Puts `buffers` in front of a device's memory, or says that they may have changed. From then on,
/// the device may touch nothing but those and the words that a script has written.
#[doc(hidden)]
pub fn use_buffers(device: &Context, buffers: Rc<dyn Buffers>) {
    let store = device.state(Store::default);
    store.buffers.replace(Some(buffers));
    store.note_write(device);
}

/// The words that have been written, by address. All the buses of a device see the same ones.
struct Store {
    words: RefCell<PagedMemory<Option<u32>, 4>>,
    /// How often that has been.
    writes: Cell<u64>,
    changed: Event,
    buffers: RefCell<Option<Rc<dyn Buffers>>>,
}

impl Store {
    fn note_write(&self, context: &Context) {
        self.writes.update(|writes| writes + 1);
        context.notify(&self.changed);
    }

    fn write_to_buffer(&self, address: u64, data: u32, mask: u32) -> Option<Result<(), String>> {
        self.buffers.borrow().as_ref()?.write(address, data, mask)
    }
}

impl Default for Store {
    fn default() -> Self {
        Self {
            words: RefCell::new(PagedMemory::new(CAPACITY)),
            writes: Cell::new(0),
            changed: Event::default(),
            buffers: RefCell::default(),
        }
    }
}

/// One word's address, and the direction if only one is meant.
#[derive(Clone, Copy)]
struct Trigger(u64, Option<bool>);

impl Trigger {
    fn of(command: &Command) -> Self {
        Self(
            command.integer("addr"),
            command.has("direction").then(|| command.text("direction") == "WRITES"),
        )
    }

    fn matches(self, bytes: &Range<u64>, write: bool) -> bool {
        (bytes.start & !3..bytes.end).contains(&self.0)
            && self.1.is_none_or(|wanted| wanted == write)
    }
}

/// One bus's way into the memory, as the script has set it up.
pub(crate) struct Port {
    store: Rc<Store>,
    strict: Cell<bool>,
    wait_states: RefCell<RangeInclusive<u64>>,
    errors: RefCell<Vec<Trigger>>,
    hold: Cell<Option<Trigger>>,
    holding: Cell<bool>,
    counts: [Cell<u64>; COUNTERS.len()],
    pub random: RefCell<fastrand::Rng>,
}

impl Port {
    pub fn of(context: &Context) -> Rc<Self> {
        context.state(|| Self {
            store: context.at(Slot::new(context.slot().node, 0)).state(Store::default),
            strict: Cell::new(false),
            wait_states: RefCell::new(0..=0),
            errors: RefCell::default(),
            hold: Cell::new(None),
            holding: Cell::new(false),
            counts: Default::default(),
            random: RefCell::new(context.random()),
        })
    }

    pub fn counter(&self, counter: Counter) -> &Cell<u64> {
        &self.counts[counter as usize]
    }

    pub fn count(&self, counter: Counter) {
        self.counter(counter).update(|count| count + 1);
    }

    pub fn draw_wait_states(&self) -> u64 {
        self.random.borrow_mut().u64(self.wait_states.borrow().clone())
    }

    /// Whether a transfer must wait another cycle. It uses up one of `wait_states`.
    pub fn waits(
        &self,
        context: &Context,
        bytes: Range<u64>,
        write: bool,
        wait_states: &mut u64,
    ) -> bool {
        let held = self.hold.get().is_some_and(|hold| hold.matches(&bytes, write));
        if held && !self.holding.replace(true) {
            context.notify(&self.store.changed);
        }
        let waits = held || *wait_states > 0;
        *wait_states = wait_states.saturating_sub(1);
        self.counter(Counter::WaitStates).update(|count| count + u64::from(waits));
        waits
    }

    /// Whether a transfer is to get an error response.
    pub fn fails(&self, bytes: Range<u64>, write: bool) -> bool {
        let fails = self.errors.borrow().iter().any(|error| error.matches(&bytes, write));
        self.counter(Counter::Errors).update(|count| count + u64::from(fails));
        fails
    }

    /// The word that the device is about to read or write.
    pub fn fetch(&self, context: &Context, address: u64, write: bool) -> u32 {
        let word = self.word(address & !3);
        let has_buffers = || self.store.buffers.borrow().is_some();
        if word.is_none() && (self.strict.get() || has_buffers()) {
            let (bus, verb) = (context.binding().name(), if write { "writes" } else { "reads" });
            let why = match has_buffers() {
                true => "is in no buffer that the program has mapped",
                false => "the script has not written (STRICT)",
            };
            context.report(&format!("bus `{bus}`: the device {verb} {address:08X}, which {why}"));
        }
        word.unwrap_or(0)
    }

    /// The device writes the bits of `data` that are in `mask`.
    pub fn write(&self, context: &Context, address: u64, data: u32, mask: u32) {
        if let Some(written) = self.store.write_to_buffer(address & !3, data, mask) {
            if let Err(why) = written {
                context.report(&format!("bus `{}`: the device {why}", context.binding().name()));
            }
            return self.store.note_write(context);
        }
        let word = self.fetch(context, address, true) & !mask | data & mask;
        if let Err(message) = self.put(context, address & !3, [word]) {
            context.report(&message);
        }
    }

    /// The device reads `bytes` on a little-endian bus that is `width` bytes wide. Its other bytes carry noise.
    pub fn fetch_bytes(&self, context: &Context, bytes: Range<u64>, width: u64) -> Vec<u32> {
        let mut data = self.noise(width);
        for word in (bytes.start & !3..bytes.end).step_by(4) {
            let fetched = self.fetch(context, word, false).to_le_bytes();
            for address in word.max(bytes.start)..bytes.end.min(word + 4) {
                let (slot, shift) =
                    (&mut data[(address % width / 4) as usize], 8 * (address % width % 4));
                *slot =
                    *slot & !(0xFF << shift) | u32::from(fetched[(address % 4) as usize]) << shift;
            }
        }
        data
    }

    /// The device writes the enabled bytes of a little-endian bus, whose lowest byte is at `first`.
    pub fn write_bytes(&self, context: &Context, first: u64, data: &[u32], enables: u128) {
        for position in (0..128).filter(|position| enables >> position & 1 == 1) {
            let (address, byte) =
                (first + position as u64, data[position / 4] >> (8 * (position % 4)) & 0xFF);
            self.write(context, address, byte << (8 * (address % 4)), 0xFF << (8 * (address % 4)));
        }
    }

    /// What a bus of that many bytes carries while it is not valid.
    pub fn noise(&self, width: u64) -> Vec<u32> {
        (0..width.div_ceil(4)).map(|_| self.random.borrow_mut().u32(..)).collect()
    }

    /// Waits until the script or any bus writes to the memory.
    pub async fn until_written(&self, context: &Context) {
        let before = self.store.writes.get();
        context
            .until(&self.store.changed, || (self.store.writes.get() != before).then_some(()))
            .await;
    }

    pub fn word(&self, address: u64) -> Option<u32> {
        let buffered = self.store.buffers.borrow().as_ref().and_then(|it| it.read(address));
        buffered.or_else(|| self.store.words.borrow().read(address))
    }

    fn put(
        &self,
        context: &Context,
        first: u64,
        words: impl IntoIterator<Item = u32>,
    ) -> Result<(), String> {
        let mut memory = self.store.words.borrow_mut();
        for (address, word) in addresses(first).zip(words) {
            if let Some(written) = self.store.write_to_buffer(address, word, u32::MAX) {
                written.map_err(|why| format!("the script {why}"))?;
                continue;
            }
            memory.write(address, Some(word)).map_err(|Full| {
                format!("the memory is full at its limit of {} MiB", CAPACITY >> 20)
            })?;
        }
        self.store.note_write(context);
        Ok(())
    }
}

fn addresses(first: u64) -> impl Iterator<Item = u64> {
    (first..).step_by(4).map(|address| address & 0xFFFF_FFFF)
}

pub(crate) fn verbs(order: ByteOrder) -> Vec<Verb> {
    let word = Parameter::new("data", Kind::Hex(32));
    let (timeout, mask) =
        (Parameter::new("timeout", Kind::Time), Parameter::option("MASK", Kind::Hex(32)));
    let trigger =
        [ADDRESS, Parameter::new("direction", Kind::Choice(&["READS", "WRITES"])).optional()];
    let cycles = |name| Parameter::new(name, Kind::Count(1 << 32));
    let read = |call: &Call| {
        let word = Port::of(call).word(call.command().integer("addr")).unwrap_or(0);
        call.assign(call.command().text("name"), Value::integer(word));
    };
    let wait_states = |call: &Call| {
        let least = call.command().integer("min");
        Port::of(call)
            .wait_states
            .replace(least..=call.command().optional_integer("max").unwrap_or(least));
    };
    let hold = |call: &Call| {
        Port::of(call).hold.set(call.command().has("addr").then(|| Trigger::of(call.command())));
        Port::of(call).holding.set(false);
    };
    let count = |call: &Call| {
        let counter =
            COUNTERS.iter().position(|name| *name == call.command().text("what")).unwrap_or(0);
        call.assign(
            call.command().text("name"),
            Value::integer(Port::of(call).counts[counter].get()),
        );
    };
    let verbs = [
        Verb::new(
            "WRITE",
            &[ADDRESS, word.repeated()],
            |call| put(listed(&call), call),
            "Puts words at successive addresses.",
        ),
        Verb::new(
            "FILL",
            PATTERN,
            move |call| put(pattern_words(&call, order), call),
            match order {
                ByteOrder::Big => "Puts pattern bytes there, the first in bits 31:24.",
                ByteOrder::Little => "Puts pattern bytes there, the first in bits 7:0.",
            },
        ),
        Verb::instant("READ", &[ADDRESS, NAME], read, "Sets a named value to a word."),
        Verb::new(
            "CHECK",
            &[ADDRESS, word.repeated(), mask],
            move |call| compare(listed(&call), order, call),
            "Compares successive words, or the bits of each in the mask.",
        ),
        Verb::new(
            "CHECK_PATTERN",
            PATTERN,
            move |call| compare(pattern_words(&call, order), order, call),
            "Compares pattern bytes.",
        ),
        Verb::new(
            "AWAIT",
            &[timeout, ADDRESS, word, mask],
            await_word,
            "Waits until a word has this value.",
        )
        .backgroundable(),
        Verb::instant(
            "STRICT",
            &[Parameter::new("state", Kind::Switch)],
            |call| Port::of(call).strict.set(call.command().is_on("state")),
            "While on, the case fails if the device touches a word that was never written. Otherwise such a word reads 0.",
        ),
        Verb::instant(
            "WAIT_STATES",
            &[cycles("min"), cycles("max").optional()],
            wait_states,
            "Each transfer gets that many, or a random number in that range.",
        ),
        Verb::instant(
            "ERROR_AT",
            &trigger,
            |call| Port::of(call).errors.borrow_mut().push(Trigger::of(call.command())),
            "Transfers to that word get an error response.",
        ),
        Verb::instant(
            "NO_ERRORS",
            &[],
            |call| Port::of(call).errors.borrow_mut().clear(),
            "Ends every `ERROR_AT`.",
        ),
        Verb::instant(
            "HOLD_AT",
            &trigger,
            hold,
            "A transfer to that word gets wait states until `RELEASE`.",
        ),
        Verb::new("AWAIT_HOLD", &[timeout], await_hold, "Waits until a transfer is being held."),
        Verb::instant("RELEASE", &[], hold, "Ends the `HOLD_AT`."),
        Verb::instant(
            "COUNT",
            &[Parameter::new("what", Kind::Choice(COUNTERS)), NAME],
            count,
            "Sets a named value to a count since time zero. `TRANSFERS` are those that ended well.",
        ),
    ];
    verbs.map(|verb| verb.checked_by(check_arguments)).into()
}

pub(super) fn check_arguments(command: &Command, _: &Target) -> Result<(), Objection> {
    let (argument, message) = match ["addr", "MASK", "min", "max"]
        .map(|name| command.optional_integer(name))
    {
        [Some(address), ..] if !address.is_multiple_of(4) => {
            ("addr", "the address is not aligned to a word")
        }
        [_, Some(0), ..] => ("MASK", "a mask of 0 would compare nothing"),
        [.., Some(least), Some(most)] if least > most => ("max", "the range ends before it starts"),
        _ => return Ok(()),
    };
    Err(command.error(argument, message).into())
}

fn listed(call: &Call) -> Vec<u32> {
    call.command().integers("data").iter().map(|&word| word as u32).collect()
}

async fn put(words: Vec<u32>, call: Call) -> Outcome {
    Port::of(&call).put(&call, call.command().integer("addr"), words).map_err(Failure::fatal)
}

/// Says how the word at `address` differs from `expected` under `mask`.
fn difference(port: &Port, address: u64, expected: u32, mask: u32) -> Option<String> {
    let word = port.word(address);
    word.is_none_or(|word| (word ^ expected) & mask != 0).then(|| {
        let mask = if mask == u32::MAX { String::new() } else { format!(" under mask {mask:08X}") };
        let word =
            word.map_or("a word that was never written".into(), |word| format!("{word:08X}"));
        format!("at {address:08X}: expected {expected:08X}{mask}, got {word}")
    })
}

fn mask_of(command: &Command) -> u32 {
    command.optional_integer("MASK").map_or(u32::MAX, |mask| mask as u32)
}

async fn compare(words: Vec<u32>, order: ByteOrder, call: Call) -> Outcome {
    let (port, command) = (Port::of(&call), call.command());
    let padding = command.optional_integer("num").map_or(0, |bytes| bytes.wrapping_neg() % 4);
    for (index, (address, &expected)) in addresses(command.integer("addr")).zip(&words).enumerate()
    {
        let unused = if index + 1 == words.len() { 8 * padding } else { 0 };
        let mask = if order == ByteOrder::Big {
            mask_of(command) << unused
        } else {
            mask_of(command) >> unused
        };
        difference(&port, address, expected, mask)
            .map_or(Ok(()), |wrong| Err(Failure::new(wrong)))?;
    }
    if !words.is_empty() {
        call.pass(format_args!("{} words at {:08X}", words.len(), command.integer("addr")));
    }
    Ok(())
}

async fn await_word(call: Call) -> Outcome {
    let (port, command) = (Port::of(&call), call.command());
    let (address, expected, mask) =
        (command.integer("addr"), command.integer("data") as u32, mask_of(command));
    let matches = || port.word(address).filter(|word| (word ^ expected) & mask == 0);
    match call.in_time(call.until(&port.store.changed, matches)).await {
        Some(word) => call.pass(format_args!("{word:08X} at {address:08X}")),
        None => {
            return Err(call.timed_out(format_args!(
                "the word {}",
                difference(&port, address, expected, mask).unwrap_or_default()
            )));
        }
    }
    Ok(())
}

async fn await_hold(call: Call) -> Outcome {
    let port = Port::of(&call);
    let held =
        call.in_time(call.until(&port.store.changed, || port.holding.get().then_some(()))).await;
    held.ok_or_else(|| call.timed_out("a transfer to the word that HOLD_AT names"))
}
