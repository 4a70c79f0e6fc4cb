//! The two ends' FIFOs, behind one interface.

use std::rc::Rc;

use spwsim_component::unknown::known_value;
use spwsim_component::{Call, ClockId, Clocks, Failure, Link};
use spwsim_link::{Access, Batch, Fifo, Host};
use spwsim_protocol::{Changes, Character, Partner};

/// Something that takes characters to send.
pub(super) trait Sink: Sized {
    fn of(call: &Call) -> Rc<Self>;

    /// Writes every character, and counts them in `written` as they are taken.
    async fn write(&self, characters: impl Iterator<Item = Character>, written: &mut u64);

    /// What a write that makes no progress is waiting for.
    fn obstacle(&self) -> String;
}

/// Something that gives the characters it has received.
pub(super) trait Source: Sized {
    fn of(call: &Call) -> Rc<Self>;

    /// Reads characters for as long as `wants_more` says so of the last.
    async fn read(&self, wants_more: impl FnMut(Character) -> bool) {
        self.read_beyond(&Rc::default(), wants_more).await;
    }

    /// Like [`read`](Self::read), but `wants_more` is spared those that `foreseen` takes.
    async fn read_beyond(&self, foreseen: &Rc<Batch>, wants_more: impl FnMut(Character) -> bool);

    /// Waits until there is a character, and leaves it unread. Gives it if it can be seen.
    async fn arrival(&self, call: &Call) -> Result<Option<Character>, Failure>;

    /// Why nothing can be read, if it is for another reason than that nothing has come.
    fn obstacle(&self) -> Option<String>;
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

pub(super) struct PartnerFifo(pub Link);

impl Sink for PartnerFifo {
    fn of(call: &Call) -> Rc<Self> {
        Rc::new(Self(call.link().clone()))
    }

    async fn write(&self, characters: impl Iterator<Item = Character>, written: &mut u64) {
        let (mut characters, writing) =
            (characters.map(Some), Writing { batch: Rc::default(), written });
        let batch = &writing.batch;
        let attempt = self.0.until_beyond(batch, Changes::SENT, || {
            while batch.top_up(&mut characters) > 0 {
                if self.0.with_partner(|partner, now| batch.feed(partner, now)) {
                    return None;
                }
            }
            Some(())
        });
        attempt.await;
    }

    fn obstacle(&self) -> String {
        let status = self.0.partner().status();
        format!(
            "room in the partner's transmit FIFO (in {}, with credit for {})",
            status.state, status.credit
        )
    }
}

impl Source for PartnerFifo {
    fn of(call: &Call) -> Rc<Self> {
        Rc::new(Self(call.link().clone()))
    }

    async fn read_beyond(
        &self,
        foreseen: &Rc<Batch>,
        mut wants_more: impl FnMut(Character) -> bool,
    ) {
        let attempt = self.0.until_beyond(foreseen, Changes::RECEIVED, || {
            while wants_more(self.0.with_partner(|partner, _| partner.read())?) {}
            Some(())
        });
        attempt.await;
    }

    async fn arrival(&self, _: &Call) -> Result<Option<Character>, Failure> {
        let next = |partner: &mut Partner, _| partner.status().next_received;
        Ok(Some(self.0.until_partner(Changes::RECEIVED, next).await))
    }

    fn obstacle(&self) -> Option<String> {
        None
    }
}

/// `signals` are the enable, the data and the flag.
fn host(call: &Call, clock: &str, signals: &[&str], access: Access) -> Host {
    let [enable, data, blocked] = [0, 1, 2].map(|index| call.signal(signals[index]));
    let clock = call.clocks().find(clock).expect("a host clock is a harness clock");
    let fifo = Fifo { clock, enable, data, blocked, access };
    Host::new(call.link().siblings(), call.pins(), call.clocks(), fifo)
}

/// Says so if a task would wait for ever on `clock`.
pub(super) fn stopped_clock(clocks: &Clocks, clock: ClockId) -> Option<String> {
    let is_stopped = clocks.period(clock).is_none();
    is_stopped.then(|| format!("an edge of {}, which is stopped", clocks.name(clock)))
}

pub(super) struct TransmitFifo(Host);

impl TransmitFifo {
    pub const SIGNALS: &[&str] = &["TX_WRITE", "TX_DATA", "TX_FULL"];
}

impl Sink for TransmitFifo {
    fn of(call: &Call) -> Rc<Self> {
        let clock = &call.target().configuration().host.transmit_clock;
        call.state(|| Self(host(call, clock, Self::SIGNALS, Access::Write)))
    }

    async fn write(&self, characters: impl Iterator<Item = Character>, written: &mut u64) {
        let mut characters = characters.filter(|one| one.to_host().is_some()).map(Some);
        let writing = Writing { batch: Rc::default(), written };
        let handshake = self.0.handshake(&writing.batch);
        while writing.batch.top_up(&mut characters) > 0 {
            handshake.run().await;
        }
    }

    fn obstacle(&self) -> String {
        let flag = if self.0.fifo().blocked.get() == 1 {
            "TX_FULL to fall"
        } else {
            "the next clock edge"
        };
        stopped_clock(self.0.clocks(), self.0.fifo().clock).unwrap_or_else(|| flag.into())
    }
}

pub(super) struct ReceiveFifo(Host);

impl ReceiveFifo {
    pub const SIGNALS: &[&str] = &["RX_READ", "RX_DATA", "RX_EMPTY"];
}

impl Source for ReceiveFifo {
    fn of(call: &Call) -> Rc<Self> {
        let facts = &call.target().configuration().host;
        let access = if facts.read_latency == 1 { Access::ReadLate } else { Access::Read };
        call.state(|| Self(host(call, &facts.receive_clock, Self::SIGNALS, access)))
    }

    async fn read_beyond(
        &self,
        foreseen: &Rc<Batch>,
        mut wants_more: impl FnMut(Character) -> bool,
    ) {
        let handshake = self.0.handshake(foreseen);
        while handshake.run().await.is_none_or(&mut wants_more) {}
    }

    async fn arrival(&self, call: &Call) -> Result<Option<Character>, Failure> {
        let Fifo { blocked, data, access, .. } = self.0.fifo();
        self.0.pins().until_value(blocked, 0).await;
        known_value(call, "RX_EMPTY", blocked)?;
        Ok((*access == Access::Read).then(|| Character::from_host(data.get() as u16)))
    }

    fn obstacle(&self) -> Option<String> {
        stopped_clock(self.0.clocks(), self.0.fifo().clock)
    }
}
