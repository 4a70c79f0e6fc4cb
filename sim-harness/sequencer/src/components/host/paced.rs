//! FIFOs whose data or flags come some cycles after each write or read.

use std::cell::Cell;
use std::rc::Rc;

use spwsim_component::{Context, Event, Strobe};
use spwsim_link::Fifo;
use spwsim_protocol::Character;

use super::Unread;

/// One side of such a host. It moves a word at a time.
pub(super) struct Paced {
    context: Context,
    latency: u32,
    idle_cycles: u32,
    rest: Rc<Rest>,
}

/// The cycles after a word. They go on if its command is cut off, so that no word is lost.
#[derive(Default)]
struct Rest {
    is_on: Cell<bool>,
    ended: Event,
}

impl Paced {
    pub fn new(context: Context, latency: u32, idle_cycles: u32) -> Self {
        Self { context, latency, idle_cycles, rest: Rc::default() }
    }

    pub async fn rested(&self) {
        self.context.until(&self.rest.ended, || (!self.rest.is_on.get()).then_some(())).await;
    }

    /// Raises the enable for one edge at which the flag allows it, and ends just before that edge.
    /// With `looks_first` it gives the data as it was an edge earlier, since the enable may change it.
    async fn strobe(&self, fifo: &Fifo, looks_first: bool) -> Option<u64> {
        let mut enable = Strobe::new(&self.context, &fifo.enable);
        loop {
            self.context.pins().until_value(&fifo.blocked, 0).await;
            let mut shown = None;
            if looks_first {
                self.context.clocks().rising_edge(fifo.clock).await;
                shown = (fifo.blocked.get() == 0).then(|| fifo.data.get());
                self.context.settle().await;
                if shown.is_none() || fifo.blocked.get() != 0 {
                    continue;
                }
            }
            enable.drive(true);
            self.context.clocks().rising_edge(fifo.clock).await;
            if fifo.blocked.get() == 0 {
                return shown;
            }
            enable.drive(false);
        }
    }

    /// Starts the rest, in which a read's data goes to `unread`.
    fn begin_rest(&self, fifo: &Fifo, unread: Option<Rc<Unread>>, shown: Option<u64>) {
        let (context, fifo, rest) = (self.context.clone(), fifo.clone(), self.rest.clone());
        let (latency, idle_cycles) = (self.latency, self.idle_cycles);
        rest.is_on.set(true);
        self.context.spawn(async move {
            let cycles = async |count| {
                for _ in 0..count {
                    context.clocks().rising_edge(fifo.clock).await;
                    context.settle().await;
                }
            };
            context.settle().await;
            cycles(latency.saturating_sub(1)).await;
            let word = shown.unwrap_or_else(|| fifo.data.get());
            unread.inspect(|it| it.borrow_mut().push_back(Character::from_host(word as u16)));
            cycles(idle_cycles).await;
            rest.is_on.set(false);
            context.notify(&rest.ended);
        });
    }

    pub async fn write(&self, fifo: &Fifo, word: u64) {
        self.rested().await;
        self.context.pins().drive(&fifo.data, word);
        self.strobe(fifo, false).await;
        self.begin_rest(fifo, None, None);
    }

    pub async fn read(&self, fifo: &Fifo, unread: &Rc<Unread>) {
        self.rested().await;
        if unread.borrow().is_empty() {
            let shown = self.strobe(fifo, self.latency == 0).await;
            self.begin_rest(fifo, Some(unread.clone()), shown);
            self.rested().await;
        }
    }
}
