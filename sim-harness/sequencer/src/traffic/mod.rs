//! Seeded traffic between partners, and the scoreboard that judges it.

mod flow;
mod scoreboard;

use std::cell::{Cell, Ref, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

pub(crate) use flow::{Flow, MOST_NUMBERS, TAG_LENGTH};
pub(crate) use scoreboard::Figures;
use scoreboard::{Arrival, Scoreboard};
use spwsim_component::{Context, Event, Slot};
use spwsim_protocol::{Changes, Character, Partner, Time};

/// One run of some flows.
pub(crate) struct Exchange {
    scoreboard: RefCell<Scoreboard>,
    faults: RefCell<Vec<String>>,
    /// The packet that each partner is part of the way through receiving.
    incoming: RefCell<BTreeMap<usize, Arrival>>,
    /// How many partners have more to send.
    senders: Cell<usize>,
    last_movement: Cell<Time>,
    stopped: Cell<bool>,
    /// A packet has arrived, or a partner has sent its last.
    progress: Event,
    stop: Event,
}

/// The exchange that ran last, kept so that stuck packets can be named.
#[derive(Default)]
struct Latest(RefCell<Option<Rc<Exchange>>>);

/// The sending side of one partner.
struct Source<Packets> {
    packets: Packets,
    /// The rest of the packet that is being written to the transmit FIFO.
    unwritten: VecDeque<Character>,
    written: u64,
    /// For each packet whose first byte is still in the FIFO: what `written` was before it, and its flow.
    starts: VecDeque<(u64, usize)>,
    finished: bool,
}

impl Exchange {
    /// Starts to send `flows`, and to read each of `partners`.
    pub fn start(context: &Context, flows: Vec<Flow>, partners: &[(u32, Slot)]) -> Rc<Self> {
        let seed = context.random().u64(..);
        let exchange = Rc::new(Self {
            scoreboard: RefCell::new(Scoreboard::new(flows, seed)),
            faults: RefCell::default(),
            incoming: RefCell::default(),
            senders: Cell::new(partners.len()),
            last_movement: Cell::new(context.now()),
            stopped: Cell::new(false),
            progress: Event::default(),
            stop: Event::default(),
        });
        for &(number, slot) in partners {
            let (context, exchange) = (context.at(slot), exchange.clone());
            context.clone().spawn(async move {
                let stopped =
                    context.until(&exchange.stop, || exchange.stopped.get().then_some(()));
                context.race(stopped, exchange.serve(&context, number as usize, seed)).await;
            });
        }
        context.at(Slot::default()).state(Latest::default).0.replace(Some(exchange.clone()));
        exchange
    }

    pub fn scoreboard(&self) -> Ref<'_, Scoreboard> {
        self.scoreboard.borrow()
    }

    /// Waits for a fault, or else until all has been delivered and then nothing moves for `quiet`.
    pub async fn until_over(&self, context: &Context, quiet: Time) {
        let faulty = || !self.faults.borrow().is_empty();
        let over = || faulty() || (self.senders.get() == 0 && self.scoreboard().is_settled());
        context.until(&self.progress, || over().then_some(())).await;
        while !faulty() && context.now() < self.last_movement.get() + quiet {
            context.sleep_until(self.last_movement.get() + quiet).await;
        }
    }

    /// Lets go of the partners, and gives everything that is wrong. Once a fault has `ended` the run
    /// early, what is still on its way is none.
    pub fn stop(&self, context: &Context, ended: bool) -> Vec<String> {
        self.stopped.set(true);
        context.notify(&self.stop);
        let mut faults = self.faults.take();
        if faults.is_empty() || !ended {
            faults.extend(self.scoreboard().shortfalls());
            faults.extend(self.incoming.take().iter().map(|(&sink, arrival)| {
                let sink = context.whole_target().partner_name(sink);
                format!(
                    "unfinished: {} bytes of a packet arrived at {sink}, but not its end",
                    arrival.bytes.len()
                )
            }));
        }
        faults
    }

    /// Keeps one partner's transmit FIFO full and its receive FIFO empty.
    async fn serve(&self, context: &Context, number: usize, seed: u64) {
        let packets = flow::schedule(self.scoreboard().flows(), number, seed);
        let name = context.whole_target().partner_name(number);
        let mut source = Source {
            packets,
            unwritten: VecDeque::new(),
            written: 0,
            starts: VecDeque::new(),
            finished: false,
        };
        loop {
            let attend = |partner: &mut Partner, now| {
                (self.send(&mut source, partner, now) | self.receive((number, &name), partner, now))
                    .then_some(())
            };
            context.link().until_partner(Changes::SENT.and(Changes::RECEIVED), attend).await;
            context.notify(&self.progress);
        }
    }

    /// True when the source's last character has just left.
    fn send(
        &self,
        source: &mut Source<impl Iterator<Item = flow::PacketId>>,
        partner: &mut Partner,
        now: Time,
    ) -> bool {
        if source.finished {
            return false;
        }
        let mut scoreboard = self.scoreboard.borrow_mut();
        loop {
            if source.unwritten.is_empty()
                && let Some(id) = source.packets.next()
            {
                source.unwritten.extend(
                    scoreboard.packet(id).into_iter().map(Character::Data).chain([Character::Eop]),
                );
                source.starts.push_back((source.written, id.flow));
            }
            if !source.unwritten.front().is_some_and(|&next| partner.write(now, next)) {
                break;
            }
            source.unwritten.pop_front();
            source.written += 1;
        }
        let left = source.written.saturating_sub(partner.transmit_level() as u64);
        while let Some(&(_, flow)) = source.starts.front().filter(|&&(before, _)| before < left) {
            scoreboard.depart(flow, now);
            source.starts.pop_front();
        }
        source.finished = source.unwritten.is_empty() && left == source.written;
        if source.finished {
            self.senders.set(self.senders.get() - 1);
            self.last_movement.set(now);
        }
        source.finished
    }

    /// True if a packet has ended.
    fn receive(&self, sink: (usize, &str), partner: &mut Partner, now: Time) -> bool {
        let mut ended = false;
        while let Some(character) = partner.read() {
            self.last_movement.set(now);
            let mut incoming = self.incoming.borrow_mut();
            let arrival = incoming
                .entry(sink.0)
                .or_insert_with(|| Arrival { first_at: now, ..Arrival::default() });
            if let Character::Data(byte) = character {
                arrival.bytes.push(byte);
                continue;
            }
            (arrival.cut_short, arrival.last_at) = (character == Character::Eep, now);
            self.faults
                .borrow_mut()
                .extend(self.scoreboard.borrow_mut().arrive(sink, arrival).err());
            incoming.remove(&sink.0);
            ended = true;
        }
        ended
    }
}

/// What the latest traffic calls the packet that starts with `head`, if it is one of its own.
pub(crate) fn packet_name(context: &Context, head: &[u8]) -> Option<String> {
    let exchange = context.at(Slot::default()).state(Latest::default).0.borrow().clone()?;
    let scoreboard = exchange.scoreboard();
    scoreboard.recognise(head).map(|id| scoreboard.name(id))
}
