//! A host side that is registers behind a Wishbone slave. The harness plays the driver, and polls.
//!
//! The device file makes the words to write from the usual harness inputs, and the usual harness
//! outputs from the words that were last read. So nothing here knows a register's layout.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use spwsim_component::unknown::report;
use spwsim_component::{ClockId, Context, Event, Strobe};
use spwsim_model::Pin;
use spwsim_protocol::Character;

use super::Unread;

/// The most cycles that a slave may take to answer.
const PATIENCE: u32 = 1000;

/// What commands have asked the driver for.
#[derive(Default)]
pub(super) struct Registers {
    to_send: Cell<Option<u64>>,
    /// Where the next character goes, while a command wants one.
    reader: RefCell<Option<Rc<Unread>>>,
    /// Whether a word that the driver has begun to write or read has yet to be counted.
    is_writing: Cell<bool>,
    is_reading: Cell<bool>,
    done: Event,
}

/// Withdraws a request, however its command ends.
struct Withdrawal<F: Fn()>(F);

impl<F: Fn()> Drop for Withdrawal<F> {
    fn drop(&mut self) {
        self.0();
    }
}

impl Registers {
    pub fn of(context: &Context) -> Rc<Self> {
        context.state(Self::default)
    }

    pub async fn write(&self, context: &Context, word: u64) {
        let _withdrawal = Withdrawal(|| self.to_send.set(None));
        self.to_send.set(Some(word));
        let is_done = || self.to_send.get().is_none() && !self.is_writing.get();
        context.until(&self.done, || is_done().then_some(())).await;
    }

    pub async fn read(&self, context: &Context, unread: &Rc<Unread>) {
        let _withdrawal = Withdrawal(|| drop(self.reader.take()));
        // A read for a command that was cut off brings this one its character.
        self.reader.replace((!self.is_reading.get()).then(|| unread.clone()));
        let is_done = || self.reader.borrow().is_none() && !self.is_reading.get();
        context.until(&self.done, || is_done().then_some(())).await;
    }

    /// Drives the bus for ever.
    pub async fn serve(self: Rc<Self>, context: Context) {
        let Some(bus) = Bus::new(&context) else { return };
        let mut after_reset = None;
        loop {
            context.pins().until_value(&bus.awake, 1).await;
            context.clocks().rising_edge(bus.clock).await;
            let mut control = None;
            while self.round(&bus, &mut control, &mut after_reset).await.is_some() {}
            // No status can be read in reset, and the last one no longer holds.
            bus.show("HOST_STATUS", after_reset.unwrap_or(0));
            self.is_writing.set(false);
            self.is_reading.set(false);
            context.notify(&self.done);
        }
    }

    /// Reads the status, and makes each access that is due. `None` if a reset cuts that short.
    async fn round(
        &self,
        bus: &Bus<'_>,
        control: &mut Option<u64>,
        first_status: &mut Option<u64>,
    ) -> Option<()> {
        let status = bus.access("status", None).await?;
        first_status.get_or_insert(status);
        bus.show("HOST_STATUS", status);
        bus.idle(None).await;
        let wanted = bus.value("HOST_CONTROL");
        if std::mem::replace(control, wanted) != wanted {
            bus.access("control", wanted).await?;
            bus.idle(None).await;
        }
        if bus.value("TX_FULL") == Some(0)
            && let Some(word) = self.to_send.take()
        {
            self.is_writing.set(true);
            bus.show("TX_DATA", word);
            bus.idle(Some("TX_WRITE")).await;
            bus.access("transmit", bus.value("HOST_TRANSMIT")).await?;
            self.is_writing.set(false);
            bus.context.notify(&self.done);
            bus.idle(None).await;
        }
        if bus.value("RX_EMPTY") == Some(0)
            && let Some(unread) = self.reader.take()
        {
            self.is_reading.set(true);
            bus.show("HOST_RECEIVED", bus.access("receive", None).await?);
            bus.idle(Some("RX_READ")).await;
            unread.borrow_mut().push_back(Character::from_host(bus.value("RX_DATA")? as u16));
            // Until the next status, RX_EMPTY would still show this character.
            bus.show("HOST_STATUS", bus.access("status", None).await?);
            bus.idle(None).await;
            self.is_reading.set(false);
            bus.context.notify(&self.done);
        }
        Some(())
    }
}

/// A Wishbone master: classic, or pipelined if the device file maps `HOST_STALL`.
struct Bus<'a> {
    context: &'a Context,
    clock: ClockId,
    awake: Pin,
    cycle: Option<Pin>,
    strobe: Pin,
    write: Pin,
    address: Pin,
    write_data: Option<Pin>,
    read_data: Pin,
    acknowledge: Pin,
    stall: Option<Pin>,
}

impl<'a> Bus<'a> {
    fn new(context: &'a Context) -> Option<Self> {
        let signal = |name| context.pins().signal(name);
        Some(Self {
            context,
            clock: context.clocks().find(&context.target().configuration().host.transmit_clock)?,
            awake: signal("RST_N")?,
            cycle: signal("HOST_CYC"),
            strobe: signal("HOST_STB")?,
            write: signal("HOST_WE")?,
            address: signal("HOST_ADR")?,
            write_data: signal("HOST_WDATA"),
            read_data: signal("HOST_RDATA")?,
            acknowledge: signal("HOST_ACK")?,
            stall: signal("HOST_STALL"),
        })
    }

    fn value(&self, signal: &str) -> Option<u64> {
        self.context.pins().signal(signal).map(|pin| pin.get())
    }

    fn show(&self, signal: &str, value: u64) {
        self.context.pins().signal(signal).inspect(|pin| self.context.pins().drive(pin, value));
    }

    /// One cycle between accesses. A `strobe` shows monitors and waves the character that moves.
    async fn idle(&self, strobe: Option<&str>) {
        strobe.inspect(|signal| self.show(signal, 1));
        self.context.clocks().rising_edge(self.clock).await;
        strobe.inspect(|signal| self.show(signal, 0));
    }

    /// Writes or reads a register. `None` if a reset comes first, or no answer.
    async fn access(&self, register: &str, written: Option<u64>) -> Option<u64> {
        let (context, pins) = (self.context, self.context.pins());
        let address = *context.target().configuration().host.registers.get(register)?;
        pins.drive(&self.address, address.into());
        pins.drive(&self.write, written.is_some().into());
        self.write_data.iter().for_each(|pin| pins.drive(pin, written.unwrap_or(0)));
        let mut cycle = self.cycle.as_ref().map(|pin| Strobe::new(context, pin));
        let mut strobe = Strobe::new(context, &self.strobe);
        cycle.iter_mut().chain([&mut strobe]).for_each(|line| line.drive(true));
        for _ in 0..PATIENCE {
            context.clocks().rising_edge(self.clock).await;
            if self.awake.get() == 0 {
                return None;
            }
            report(context, "HOST_ACK", 1, self.acknowledge.unknown());
            if self.acknowledge.get() == 1 {
                report(context, "HOST_RDATA", 32, written.map_or(self.read_data.unknown(), |_| 0));
                return Some(self.read_data.get());
            } else if self.stall.as_ref().is_some_and(|stall| stall.get() == 0) {
                strobe.drive(false);
            }
        }
        context.report(&format!(
            "Wishbone: the device has not acknowledged an access to `{register}`, at {address:X}, in \
             {PATIENCE} cycles"
        ));
        None
    }
}
