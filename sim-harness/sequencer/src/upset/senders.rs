//! Tasks that send the traffic, and that empty the host's FIFO.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use spwsim_component::{Context, Event, Slot};
use spwsim_device::HostBus;
use spwsim_protocol::{Changes, Character};

use super::traffic::{Item, Load, Sender};
use crate::components::host::{ReceiveFifo, Sink, Source, TransmitFifo};

/// What one sender has yet to write.
#[derive(Default)]
struct Queue {
    characters: RefCell<VecDeque<Character>>,
    filled: Event,
}

impl Queue {
    fn front(&self) -> Option<Character> {
        self.characters.borrow().front().copied()
    }
}

pub(super) struct Senders {
    context: Context,
    /// One for each link's partner, and then the host's.
    queues: Vec<Rc<Queue>>,
    host_reads: Rc<(Cell<bool>, Event)>,
}

impl Senders {
    pub fn new(context: &Context) -> Self {
        let links = context.target().configuration().links.len();
        let queues = (0..=links).map(|_| Rc::default()).collect();
        Self { context: context.clone(), queues, host_reads: Rc::default() }
    }

    pub fn start(&self) {
        let context = &self.context;
        let (own, partners) = self.queues.split_last().expect("the host has a queue");
        for (link, queue) in partners.iter().enumerate() {
            context.spawn(feed_partner(context.at(Slot::new(0, link)), queue.clone()));
        }
        let maps =
            |signals: &[&str]| signals.iter().all(|name| context.pins().signal(name).is_some());
        if maps(TransmitFifo::SIGNALS) {
            context.spawn(write(context.clone(), own.clone()));
        }
        if maps(ReceiveFifo::SIGNALS) {
            context.spawn(read(context.clone(), self.host_reads.clone()));
        }
    }

    pub fn let_host_read(&self, reads: bool) {
        self.host_reads.0.set(reads);
        self.context.notify(&self.host_reads.1);
    }

    pub fn send(&self, Item { sender, load, .. }: &Item) {
        let position = match sender {
            Sender::Partner(link) => *link,
            Sender::Host => self.queues.len() - 1,
        };
        match (load, sender) {
            (Load::Packet(packet), _) => {
                self.queues[position].characters.borrow_mut().extend(packet);
                self.context.notify(&self.queues[position].filled);
            }
            (Load::TimeCode(code), Sender::Host) => {
                self.context.spawn(tick(self.context.clone(), *code))
            }
            (Load::TimeCode(code), _) => {
                let end = self.context.at(Slot::new(0, position));
                end.link().with_partner(|partner, now| partner.send_time_code(now, *code));
            }
        }
    }

    /// How many characters each sender has yet to write.
    pub fn backlog(&self) -> impl Iterator<Item = usize> {
        self.queues.iter().map(|queue| queue.characters.borrow().len())
    }
}

async fn feed_partner(context: Context, queue: Rc<Queue>) {
    loop {
        let character = context.until(&queue.filled, || queue.front()).await;
        let write = |partner: &mut spwsim_protocol::Partner, now| {
            partner.write(now, character).then_some(())
        };
        // A link error makes room too, as the rest of a packet is dropped.
        context.link().until_partner(Changes::SENT.and(Changes::STATUS), write).await;
        queue.characters.borrow_mut().pop_front();
    }
}

async fn write(context: Context, queue: Rc<Queue>) {
    let fifo = TransmitFifo::of(&context);
    // A stream may have to mark a packet's last byte. Otherwise the queue shows each step.
    let is_stream = context.target().configuration().host.bus == HostBus::AxiStream;
    loop {
        context.until(&queue.filled, || queue.front()).await;
        let last = queue.characters.borrow().iter().position(|it| it.is_end_marker() || !is_stream);
        let count = last.map_or(1, |last| last + 1);
        let characters = Vec::from_iter(queue.characters.borrow().iter().copied().take(count));
        fifo.write(characters.into_iter(), &mut 0).await;
        queue.characters.borrow_mut().drain(..count);
    }
}

async fn read(context: Context, switch: Rc<(Cell<bool>, Event)>) {
    let (fifo, (reads, switched)) = (ReceiveFifo::of(&context), &*switch);
    loop {
        context.until(switched, || reads.get().then_some(())).await;
        fifo.read(|_| reads.get()).await;
    }
}

async fn tick(context: Context, code: u8) {
    let signal = |name| context.pins().signal(name).expect("the traffic has codes only with it");
    let (tick, time) = (signal("TICK_IN"), signal("TIME_IN"));
    let name = match context.target().interface().signal("SYSCLK") {
        Some(_) => "SYSCLK",
        None => &context.target().configuration().host.receive_clock,
    };
    let clock = context.clocks().find(name).expect("a host clock is a harness clock");
    context.pins().drive(&time, code.into());
    context.pins().drive(&tick, 1);
    context.clocks().rising_edge(clock).await;
    context.pins().drive(&tick, 0);
}
