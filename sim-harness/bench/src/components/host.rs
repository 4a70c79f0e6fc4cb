//! The two ends' FIFOs, behind one interface.

use std::rc::Rc;

use spwsim_model::Pin;
use spwsim_protocol::{Changes, Character};

use crate::{Call, ClockId, Context, Strobe};

/// Something that takes characters to send.
pub(super) trait Sink: Sized {
    fn of(call: &Call) -> Rc<Self>;

    /// Writes every character, and counts them in `written` as they are taken.
    async fn write(
        &self,
        context: &Context,
        characters: impl Iterator<Item = Character>,
        written: &mut u64,
    );

    /// What a write that makes no headway is waiting for.
    fn obstacle(&self, context: &Context) -> String;
}

/// Something that gives the characters it has received.
pub(super) trait Source: Sized {
    fn of(call: &Call) -> Rc<Self>;

    /// Reads characters for as long as `wants_more` says so of the last.
    async fn read(&self, context: &Context, wants_more: impl FnMut(Character) -> bool);

    /// Waits until there is a character, and leaves it unread. Gives it if it can be seen.
    async fn arrival(&self, context: &Context) -> Option<Character>;

    /// Why nothing can be read, if it is for another reason than that nothing has come.
    fn obstacle(&self, context: &Context) -> Option<String>;
}

pub(super) struct PartnerFifo;

impl Sink for PartnerFifo {
    fn of(_: &Call) -> Rc<Self> {
        Rc::new(Self)
    }

    async fn write(
        &self,
        context: &Context,
        characters: impl Iterator<Item = Character>,
        written: &mut u64,
    ) {
        let mut characters = characters.peekable();
        let attempt = context.until_partner(Changes::SENT, |partner, now| {
            while characters.next_if(|&character| partner.write(now, character)).is_some() {
                *written += 1;
            }
            characters.peek().is_none().then_some(())
        });
        attempt.await;
    }

    fn obstacle(&self, context: &Context) -> String {
        let status = context.partner().status();
        format!(
            "room in the partner's transmit FIFO (in {}, with credit for {})",
            status.state, status.credit
        )
    }
}

impl Source for PartnerFifo {
    fn of(_: &Call) -> Rc<Self> {
        Rc::new(Self)
    }

    async fn read(&self, context: &Context, mut wants_more: impl FnMut(Character) -> bool) {
        let attempt = context.until_link(Changes::RECEIVED, false, || {
            while wants_more(context.with_partner(|partner, _| partner.read())?) {}
            Some(())
        });
        attempt.await;
    }

    async fn arrival(&self, context: &Context) -> Option<Character> {
        Some(
            context
                .until_partner(Changes::RECEIVED, |partner, _| partner.status().next_received)
                .await,
        )
    }

    fn obstacle(&self, _: &Context) -> Option<String> {
        None
    }
}

/// One of the device's two FIFO interfaces.
pub(super) struct Fifo {
    clock: ClockId,
    enable: Pin,
    data: Pin,
    /// `TX_FULL` or `RX_EMPTY`.
    blocked: Pin,
}

impl Fifo {
    fn new(call: &Call, clock: &str, signals: &[&str]) -> Self {
        let [enable, data, blocked] = [0, 1, 2].map(|index| call.signal(signals[index]));
        Self {
            clock: call.clock(clock).expect("a host clock is a harness clock"),
            enable,
            data,
            blocked,
        }
    }

    /// Moves one word, and gives the data lines as the clock edge saw them. The enable is raised
    /// only while the flag allows, since some cores do not guard against that themselves.
    async fn transfer(&self, context: &Context, enable: &mut Strobe<'_>) -> u64 {
        loop {
            if self.blocked.get() != 0 {
                enable.drive(false);
                context.until_value(&self.blocked, 0).await;
            }
            enable.drive(true);
            context.rising_edge(self.clock).await;
            let (blocked, data) = (self.blocked.get(), self.data.get());
            context.settle().await;
            if blocked == 0 {
                return data;
            }
        }
    }
}

/// Says so if a task would wait for ever on `clock`.
pub(super) fn stopped_clock(context: &Context, clock: ClockId) -> Option<String> {
    let name = || context.node().clocks.name(clock).to_owned();
    context.period(clock).is_none().then(|| format!("an edge of {}, which is stopped", name()))
}

pub(super) struct TransmitFifo(Fifo);

impl TransmitFifo {
    pub const SIGNALS: &[&str] = &["TX_WRITE", "TX_DATA", "TX_FULL"];
}

impl Sink for TransmitFifo {
    fn of(call: &Call) -> Rc<Self> {
        let clock = &call.target().configuration().host.transmit_clock;
        call.state(|| Self(Fifo::new(call, clock, Self::SIGNALS)))
    }

    async fn write(
        &self,
        context: &Context,
        characters: impl Iterator<Item = Character>,
        written: &mut u64,
    ) {
        let mut enable = Strobe::new(context, &self.0.enable);
        for code in characters.filter_map(Character::to_host) {
            context.drive(&self.0.data, code.into());
            self.0.transfer(context, &mut enable).await;
            *written += 1;
        }
    }

    fn obstacle(&self, context: &Context) -> String {
        let flag =
            if self.0.blocked.get() == 1 { "TX_FULL to fall" } else { "the next clock edge" };
        stopped_clock(context, self.0.clock).unwrap_or_else(|| flag.into())
    }
}

pub(super) struct ReceiveFifo {
    fifo: Fifo,
    /// Whether the data follows the read by a cycle.
    late: bool,
}

impl ReceiveFifo {
    pub const SIGNALS: &[&str] = &["RX_READ", "RX_DATA", "RX_EMPTY"];
}

impl Source for ReceiveFifo {
    fn of(call: &Call) -> Rc<Self> {
        let host = &call.target().configuration().host;
        call.state(|| Self {
            fifo: Fifo::new(call, &host.receive_clock, Self::SIGNALS),
            late: host.read_latency == 1,
        })
    }

    async fn read(&self, context: &Context, mut wants_more: impl FnMut(Character) -> bool) {
        let mut enable = Strobe::new(context, &self.fifo.enable);
        loop {
            let early = self.fifo.transfer(context, &mut enable).await;
            let code = if self.late { self.fifo.data.get() } else { early };
            if !wants_more(Character::from_host(code as u16)) {
                return;
            }
        }
    }

    async fn arrival(&self, context: &Context) -> Option<Character> {
        context.until_value(&self.fifo.blocked, 0).await;
        (!self.late).then(|| Character::from_host(self.fifo.data.get() as u16))
    }

    fn obstacle(&self, context: &Context) -> Option<String> {
        stopped_clock(context, self.fifo.clock)
    }
}
