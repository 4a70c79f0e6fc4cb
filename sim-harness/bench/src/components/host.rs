//! The two ends' FIFOs, behind one interface.

use std::future::poll_fn;
use std::rc::Rc;
use std::task::Poll;

use spwsim_protocol::{Changes, Character};

use crate::kernel::{Batch, Fifo, Role};
use crate::{Call, ClockId, Context};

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
    async fn read(&self, context: &Context, wants_more: impl FnMut(Character) -> bool) {
        self.read_beyond(context, &Rc::default(), wants_more).await;
    }

    /// Like [`read`](Self::read), but `wants_more` is spared those that `foreseen` takes.
    async fn read_beyond(
        &self,
        context: &Context,
        foreseen: &Rc<Batch>,
        wants_more: impl FnMut(Character) -> bool,
    );

    /// Waits until there is a character, and leaves it unread. Gives it if it can be seen.
    async fn arrival(&self, context: &Context) -> Option<Character>;

    /// Why nothing can be read, if it is for another reason than that nothing has come.
    fn obstacle(&self, context: &Context) -> Option<String>;
}

/// Characters to write. Those that were taken are counted, however the write ends.
struct Writing<'a> {
    batch: Rc<Batch>,
    written: &'a mut u64,
}

impl Drop for Writing<'_> {
    fn drop(&mut self) {
        *self.written += self.batch.moved();
    }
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
        let (mut characters, writing) =
            (characters.map(Some), Writing { batch: Rc::default(), written });
        let batch = &writing.batch;
        let attempt = context.until_link_beyond(Some(batch), Changes::SENT, false, || {
            while batch.top_up(&mut characters) > 0 {
                if context.with_partner(|partner, now| batch.feed(partner, now)) {
                    return None;
                }
            }
            Some(())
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

    async fn read_beyond(
        &self,
        context: &Context,
        foreseen: &Rc<Batch>,
        mut wants_more: impl FnMut(Character) -> bool,
    ) {
        let attempt = context.until_link_beyond(Some(foreseen), Changes::RECEIVED, false, || {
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

fn fifo(call: &Call, clock: &str, signals: &[&str], role: Role) -> Fifo {
    let [enable, data, blocked] = [0, 1, 2].map(|index| call.signal(signals[index]));
    let clock = call.clock(clock).expect("a host clock is a harness clock");
    Fifo { clock, enable, data, blocked, role }
}

/// A task's hold on one of the device's FIFOs. The enable is lowered however the command ends.
struct Handshake<'a> {
    context: &'a Context,
    fifo: &'a Fifo,
    batch: &'a Rc<Batch>,
}

impl Handshake<'_> {
    /// Writes the batch, or reads up to a character that it does not take, and gives that.
    async fn run(&self) -> Option<Character> {
        let mut started = false;
        poll_fn(|_| {
            let world = &mut *self.context.world();
            let moment = world.moment();
            let node = &mut world.nodes[self.context.slot.node];
            if !std::mem::replace(&mut started, true) {
                node.hear_rises(self.fifo.clock, moment);
                node.pumps.start(self.fifo, self.batch, &world.wakeups);
            }
            node.pumps.outcome(self.batch, &world.wakeups).map_or(Poll::Pending, Poll::Ready)
        })
        .await
    }
}

impl Drop for Handshake<'_> {
    fn drop(&mut self) {
        if self.context.node_mut().pumps.remove(self.batch) {
            self.context.drive(&self.fifo.enable, 0);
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
        call.state(|| Self(fifo(call, clock, Self::SIGNALS, Role::Write)))
    }

    async fn write(
        &self,
        context: &Context,
        characters: impl Iterator<Item = Character>,
        written: &mut u64,
    ) {
        let mut characters = characters.filter(|one| one.to_host().is_some()).map(Some);
        let writing = Writing { batch: Rc::default(), written };
        let handshake = Handshake { context, fifo: &self.0, batch: &writing.batch };
        while writing.batch.top_up(&mut characters) > 0 {
            handshake.run().await;
        }
    }

    fn obstacle(&self, context: &Context) -> String {
        let flag =
            if self.0.blocked.get() == 1 { "TX_FULL to fall" } else { "the next clock edge" };
        stopped_clock(context, self.0.clock).unwrap_or_else(|| flag.into())
    }
}

pub(super) struct ReceiveFifo(Fifo);

impl ReceiveFifo {
    pub const SIGNALS: &[&str] = &["RX_READ", "RX_DATA", "RX_EMPTY"];
}

impl Source for ReceiveFifo {
    fn of(call: &Call) -> Rc<Self> {
        let host = &call.target().configuration().host;
        let role = if host.read_latency == 1 { Role::ReadLate } else { Role::Read };
        call.state(|| Self(fifo(call, &host.receive_clock, Self::SIGNALS, role)))
    }

    async fn read_beyond(
        &self,
        context: &Context,
        foreseen: &Rc<Batch>,
        mut wants_more: impl FnMut(Character) -> bool,
    ) {
        let handshake = Handshake { context, fifo: &self.0, batch: foreseen };
        while handshake.run().await.is_none_or(&mut wants_more) {}
    }

    async fn arrival(&self, context: &Context) -> Option<Character> {
        context.until_value(&self.0.blocked, 0).await;
        (self.0.role == Role::Read).then(|| Character::from_host(self.0.data.get() as u16))
    }

    fn obstacle(&self, context: &Context) -> Option<String> {
        stopped_clock(context, self.0.clock)
    }
}
