//! The two ends' FIFOs, behind one interface.

mod paced;
mod registers;
mod stream;

use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use paced::Paced;
use registers::Registers;
use spwsim_component::unknown::known_value;
use spwsim_component::{Call, ClockId, Clocks, Context, Failure, Link};
use spwsim_device::HostBus;
use spwsim_link::{Access, Batch, Fifo, Host};
use spwsim_protocol::{Changes, Character, Partner};
pub(super) use stream::Framing;

/// Something that takes characters to send.
pub(crate) trait Sink: Sized {
    fn of(call: &Context) -> Rc<Self>;

    /// Writes every character, and counts them in `written` as they are taken.
    async fn write(&self, characters: impl Iterator<Item = Character>, written: &mut u64);

    /// What a write that makes no progress is waiting for.
    fn obstacle(&self) -> String;
}

/// Something that gives the characters it has received.
pub(crate) trait Source: Sized {
    fn of(call: &Context) -> Rc<Self>;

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
    fn of(call: &Context) -> Rc<Self> {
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
    fn of(call: &Context) -> Rc<Self> {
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
fn host(call: &Context, clock: &str, signals: &[&str], access: Access) -> Host {
    let [enable, data, blocked] =
        [0, 1, 2].map(|index| call.pins().signal(signals[index]).expect("it is needed"));
    let clock = call.clocks().find(clock).expect("a host clock is a harness clock");
    let fifo = Fifo { clock, enable, data, blocked, access };
    Host::new(call.link().siblings(), call.pins(), call.clocks(), fifo)
}

/// Says so if a task would wait for ever on `clock`.
pub(super) fn stopped_clock(clocks: &Clocks, clock: ClockId) -> Option<String> {
    let is_stopped = clocks.period(clock).is_none();
    is_stopped.then(|| format!("an edge of {}, which is stopped", clocks.name(clock)))
}

/// Starts what runs beside a device's host side, at time zero.
pub(crate) fn attach(device: &Context) {
    match device.target().configuration().host.bus {
        HostBus::Fifo => {}
        HostBus::AxiStream => device.spawn(stream::check_master(device.clone())),
        HostBus::Wishbone => device.spawn(Registers::of(device).serve(device.clone())),
    }
}

/// How characters are moved. The scheduler itself works only a plain FIFO.
enum Style {
    Plain,
    Paced(Paced),
    Stream(Context, Option<Framing>),
    Registers(Context),
}

impl Style {
    /// `side` is `TX` or `RX`.
    fn of(call: &Context, side: &str) -> Self {
        let (facts, context) = (&call.target().configuration().host, Context::clone(call));
        let latency = if side == "RX" { facts.read_latency } else { 0 };
        match facts.bus {
            HostBus::Fifo if latency <= 1 && facts.idle_cycles == 0 => Self::Plain,
            HostBus::Fifo => Self::Paced(Paced::new(context, latency, facts.idle_cycles)),
            HostBus::AxiStream => Self::Stream(context, Framing::of(call, side)),
            HostBus::Wishbone => Self::Registers(context),
        }
    }
}

pub(crate) struct TransmitFifo(Host, Style);

impl TransmitFifo {
    pub const SIGNALS: &[&str] = &["TX_WRITE", "TX_DATA", "TX_FULL"];
}

impl Sink for TransmitFifo {
    fn of(call: &Context) -> Rc<Self> {
        let clock = &call.target().configuration().host.transmit_clock;
        call.state(|| Self(host(call, clock, Self::SIGNALS, Access::Write), Style::of(call, "TX")))
    }

    async fn write(&self, characters: impl Iterator<Item = Character>, written: &mut u64) {
        let characters = characters.filter(|one| one.to_host().is_some());
        let word = |character: Character| character.to_host().map_or(0, u64::from);
        match &self.1 {
            Style::Plain => {
                let mut characters = characters.map(Some);
                let writing = Writing { batch: Rc::default(), written };
                let handshake = self.0.handshake(&writing.batch);
                while writing.batch.top_up(&mut characters) > 0 {
                    handshake.run().await;
                }
            }
            Style::Paced(paced) => {
                for character in characters {
                    paced.write(self.0.fifo(), word(character)).await;
                    *written += 1;
                }
                paced.rested().await;
            }
            Style::Stream(context, framing) => {
                stream::write(context, self.0.fifo(), framing.as_ref(), characters, written).await;
            }
            Style::Registers(context) => {
                let registers = Registers::of(context);
                for character in characters {
                    registers.write(context, word(character)).await;
                    *written += 1;
                }
            }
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

pub(crate) struct ReceiveFifo {
    host: Host,
    style: Style,
    /// What has left the core, and no command has taken yet.
    unread: Rc<Unread>,
    /// Is shown each character that anyone reads.
    pub listener: OnceCell<Box<dyn Fn(Character)>>,
}

/// Characters, oldest first.
type Unread = RefCell<VecDeque<Character>>;

/// A host is reset with its core, so no character from before may come after.
async fn forget_in_reset(context: Context, unread: Rc<Unread>) {
    let Some(awake) = context.pins().signal("RST_N") else { return };
    for level in [0, 1].into_iter().cycle() {
        context.pins().until_value(&awake, level).await;
        unread.take();
    }
}

impl ReceiveFifo {
    pub const SIGNALS: &[&str] = &["RX_READ", "RX_DATA", "RX_EMPTY"];

    /// Reads from the core once. That gives any number of characters.
    async fn fetch(&self) {
        let (fifo, unread) = (self.host.fifo(), &self.unread);
        match &self.style {
            Style::Plain => unreachable!("the scheduler reads a plain FIFO"),
            Style::Paced(paced) => paced.read(fifo, unread).await,
            Style::Stream(context, framing) => {
                stream::read(context, fifo, framing.as_ref(), unread).await;
            }
            Style::Registers(context) => Registers::of(context).read(context, unread).await,
        }
    }
}

impl Source for ReceiveFifo {
    fn of(call: &Context) -> Rc<Self> {
        let facts = &call.target().configuration().host;
        let access = if facts.read_latency > 0 { Access::ReadLate } else { Access::Read };
        call.state(|| {
            let (style, unread) = (Style::of(call, "RX"), Rc::<Unread>::default());
            if !matches!(style, Style::Plain) {
                call.spawn(forget_in_reset(Context::clone(call), unread.clone()));
            }
            let host = host(call, &facts.receive_clock, Self::SIGNALS, access);
            Self { host, style, unread, listener: OnceCell::new() }
        })
    }

    async fn read_beyond(
        &self,
        foreseen: &Rc<Batch>,
        mut wants_more: impl FnMut(Character) -> bool,
    ) {
        // The scheduler would take what is foreseen without showing it.
        let (listener, nothing) = (self.listener.get(), Rc::default());
        let (unshown, foreseen) =
            if listener.is_some() { (foreseen, &nothing) } else { (&nothing, foreseen) };
        let mut wants_more = |character| {
            listener.inspect(|listener| listener(character));
            unshown.takes(character) || wants_more(character)
        };
        if matches!(self.style, Style::Plain) {
            let handshake = self.host.handshake(foreseen);
            while handshake.run().await.is_none_or(&mut wants_more) {}
            return;
        }
        loop {
            let next = self.unread.borrow_mut().pop_front();
            match next {
                Some(character) if foreseen.takes(character) || wants_more(character) => {}
                Some(_) => return,
                None => self.fetch().await,
            }
        }
    }

    async fn arrival(&self, call: &Call) -> Result<Option<Character>, Failure> {
        if let Some(&character) = self.unread.borrow().front() {
            return Ok(Some(character));
        }
        let Fifo { blocked, data, access, .. } = self.host.fifo();
        self.host.pins().until_value(blocked, 0).await;
        known_value(call, "RX_EMPTY", blocked)?;
        let shows = matches!(self.style, Style::Plain | Style::Paced(_) | Style::Stream(_, None));
        Ok((shows && *access == Access::Read).then(|| Character::from_host(data.get() as u16)))
    }

    fn obstacle(&self) -> Option<String> {
        stopped_clock(self.host.clocks(), self.host.fifo().clock)
    }
}
