//! Sends commands from a partner, and pairs the replies with those in flight.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use spwsim_component::{Call, Event, Failure};
use spwsim_protocol::rmap::{self, Expectation, Instruction, MAX_LENGTH, Reply};
use spwsim_protocol::{Changes, Character, EndMarker};

use super::addressing::Addressing;
use super::history::History;
use crate::components::byte_list::hex;
use crate::components::host::{PartnerFifo, Sink};

/// No reply is this long, so a packet that is can be judged without its end.
const ENDLESS: usize = MAX_LENGTH as usize + 64;

/// Whether a reply is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Due {
    Reply,
    /// A reply or none.
    Optional,
    /// None, and the command listens to make sure.
    Silence,
    /// None, and the command is done once it is sent. A reply fails whichever command is listening.
    Nothing,
}

/// A packet to send, and what must come of it.
pub(super) struct Request {
    /// With its path.
    pub packet: Vec<u8>,
    pub path_length: usize,
    pub end: Option<EndMarker>,
    pub due: Due,
    pub expectation: Expectation,
}

impl Request {
    pub fn header(&self) -> Option<rmap::Command> {
        rmap::Command::decode_header(&self.packet[self.path_length..]).ok()
    }

    /// The address of the first byte in which a reply's data is not as expected.
    fn first_wrong_address(&self, packet: &[u8]) -> Option<u64> {
        let reply = Reply::decode(packet.get(self.expectation.path.len()..)?).ok()?;
        let mut pairs = self.expectation.data.iter().zip(reply.data);
        let index = pairs.position(|(expected, actual)| expected.is_some_and(|it| it != actual))?;
        let header = self.header()?;
        let rises = header.instruction.has(Instruction::INCREMENT);
        Some(header.address + index as u64 * u64::from(rises))
    }
}

/// How a request ended, when it did so as expected.
pub(super) enum Answer {
    Reply(Reply),
    Silence,
    /// Nothing was checked, or a failure has been recorded already.
    Unchecked,
}

/// A request that is listening.
struct Pending {
    call: Call,
    request: Request,
    /// Its number in the history.
    number: u64,
    verdict: RefCell<Option<Result<Reply, String>>>,
    /// A packet that was nobody's has been laid at its door.
    blamed: Cell<bool>,
}

impl Pending {
    fn failure(&self, cause: &str) -> Failure {
        let end = self.request.end.map(|end| format!(" {end}")).unwrap_or_default();
        Failure::new(format!("{cause}\ncommand: {}{end}", hex(&self.request.packet)))
    }
}

/// One partner's side of RMAP.
#[derive(Default)]
pub(super) struct Initiator {
    pub defaults: RefCell<Addressing>,
    /// How many more than one may be in flight.
    pub overlap: Cell<u64>,
    /// Whether any request has failed since this was last cleared.
    pub failed: Cell<bool>,
    pub history: RefCell<History>,
    next_id: Cell<u16>,
    in_flight: Cell<u64>,
    sending: Cell<bool>,
    /// Oldest first.
    pending: RefCell<Vec<Rc<Pending>>>,
    listening: Cell<bool>,
    arriving: RefCell<Vec<u8>>,
    changed: Event,
}

impl Initiator {
    pub fn of(call: &Call) -> Rc<Self> {
        call.state(Self::default)
    }

    pub fn take_transaction_id(&self) -> u16 {
        self.next_id.replace(self.next_id.get().wrapping_add(1))
    }

    /// Waits for its turn, and leaves `request` in flight. `conclude` gets a good answer.
    pub async fn submit(
        self: &Rc<Self>,
        call: &Call,
        request: Request,
        conclude: impl FnOnce(&Call, Answer) + 'static,
    ) {
        let free = || !self.sending.get() && self.in_flight.get() <= self.overlap.get();
        call.until(&self.changed, || free().then_some(())).await;
        self.sending.set(true);
        self.in_flight.set(self.in_flight.get() + 1);
        let (initiator, own) = (self.clone(), call.clone());
        call.finish_later(async move {
            let answer = initiator.exchange(&own, request).await;
            initiator.failed.set(initiator.failed.get() || answer.is_err());
            initiator.in_flight.set(initiator.in_flight.get() - 1);
            own.notify(&initiator.changed);
            answer.map(|answer| conclude(&own, answer))
        });
    }

    /// Waits until nothing is in flight.
    pub async fn drain(&self, call: &Call) {
        call.until(&self.changed, || (self.in_flight.get() == 0).then_some(())).await;
    }

    async fn exchange(self: &Rc<Self>, call: &Call, request: Request) -> Result<Answer, Failure> {
        let due = request.due;
        let (number, verdict) = (self.history.borrow_mut().add(call, &request), RefCell::default());
        let pending =
            Rc::new(Pending { call: call.clone(), request, number, verdict, blamed: false.into() });
        if due != Due::Nothing {
            self.pending.borrow_mut().push(pending.clone());
            self.listen(call);
        }
        let (sent, mut written) = (Cell::new(false), 0);
        let judged = || call.until(&self.changed, || pending.verdict.take());
        let whole = async {
            self.send(call, &pending.request, &mut written).await;
            sent.set(true);
            self.end_turn(call);
            if due == Due::Reply { Some(judged().await) } else { None }
        };
        let mut verdict = call.in_time(whole).await.flatten();
        if !sent.get() {
            self.end_turn(call);
        } else if matches!(due, Due::Optional | Due::Silence) {
            verdict = call.in_time(judged()).await;
        }

        self.pending.borrow_mut().retain(|other| !Rc::ptr_eq(other, &pending));
        let alone = self.pending.borrow().is_empty();
        let unended = if alone { self.arriving.take() } else { Vec::new() };
        match verdict {
            _ if !sent.get() => Err(call.timed_out(format_args!(
                "{} after {written} characters",
                PartnerFifo::of(call).obstacle()
            ))),
            Some(verdict) => verdict.map(Answer::Reply).map_err(|cause| pending.failure(&cause)),
            None if due == Due::Nothing || pending.blamed.get() => Ok(Answer::Unchecked),
            None if !unended.is_empty() => {
                Err(call.timed_out(format_args!("the end of the packet {}", hex(&unended))))
            }
            None if due == Due::Reply => Err(call.timed_out(format_args!(
                "a reply, and got nothing{}\ncommand: {}",
                self.history.borrow().cause_of_upset(number),
                hex(&pending.request.packet)
            ))),
            None => Ok(Answer::Silence),
        }
    }

    async fn send(&self, call: &Call, request: &Request, written: &mut u64) {
        let bytes = request.packet.iter().copied().map(Character::Data);
        PartnerFifo::of(call).write(bytes.chain(request.end.map(Character::from)), written).await;
        // Silence proves nothing about a packet that has not left.
        if matches!(request.due, Due::Optional | Due::Silence) {
            let gone = call.link().until_partner(Changes::SENT, |partner, _| {
                partner.status().transmit_empty.then_some(())
            });
            gone.await;
        }
    }

    fn end_turn(&self, call: &Call) {
        self.sending.set(false);
        call.notify(&self.changed);
    }

    /// Reads the receive FIFO for as long as a request is pending, and no longer.
    fn listen(self: &Rc<Self>, call: &Call) {
        if self.listening.replace(true) {
            return;
        }
        let (initiator, link) = (self.clone(), call.link().clone());
        call.spawn(async move {
            let read = link.until(Changes::RECEIVED, false, || {
                while !initiator.pending.borrow().is_empty() {
                    initiator.take(link.with_partner(|partner, _| partner.read())?);
                }
                Some(())
            });
            read.await;
            initiator.listening.set(false);
        });
    }

    fn take(&self, character: Character) {
        let mut arriving = self.arriving.borrow_mut();
        match character {
            Character::Data(byte) if arriving.len() < ENDLESS => arriving.push(byte),
            // The standard lets a receiver drop empty packets.
            _ if arriving.is_empty() => {}
            end => {
                let end = EndMarker::from_character(end).unwrap_or(EndMarker::Eep);
                self.judge(&std::mem::take(&mut *arriving), end);
            }
        }
    }

    fn judge(&self, packet: &[u8], end: EndMarker) {
        let mut pending = self.pending.borrow_mut();
        let claimant = pending.iter().position(|one| one.request.expectation.claims(packet));
        let owner = pending[claimant.unwrap_or(0)].clone();
        let verdict = match owner.request.due {
            Due::Silence => Err("expected no reply".to_owned()),
            _ => owner.request.expectation.check(packet, end).map_err(|why| why.to_string()),
        };
        let verdict = verdict.map_err(|why| {
            let history = self.history.borrow();
            let cause = match claimant.and(owner.request.first_wrong_address(packet)) {
                Some(address) => history.cause_of_byte(address, owner.number),
                None => history.cause_of_upset(owner.number),
            };
            format!("{why}{cause}\narrived: {} {end}", hex(packet))
        });
        match (claimant, verdict) {
            // The owner goes on waiting, so that one stray packet does not fail all that follow.
            (None, Err(cause)) => {
                owner.blamed.set(true);
                self.failed.set(true);
                let cause = format!("a packet answers no command in flight: {cause}");
                owner.call.fail(owner.failure(&cause));
            }
            (_, verdict) => {
                pending.remove(claimant.unwrap_or(0));
                owner.verdict.replace(Some(verdict));
                owner.call.notify(&self.changed);
            }
        }
    }
}
