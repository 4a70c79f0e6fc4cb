//! Moves characters between a client and the link partner, and decides when time passes.
//!
//! The simulation runs in short slices, with a look at the connection after each. When there is
//! nothing to simulate the whole process sleeps in a socket call, and simulated time stands still.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, TcpListener};
use std::time::Duration;

use spwsim_protocol::{Changes, Character, MICROSECOND, Time};
use spwsim_sequencer::{Call, Failure, Outcome};

use super::client::Client;
use super::recorder::Recorder;
use crate::console;

/// At 200 Mb/s, less than either of the partner's FIFOs passes in this time.
const SLICE: Time = 2 * MICROSECOND;
/// How long a client that holds things up keeps its place when another is waiting.
const PATIENCE: Duration = Duration::from_secs(2);
/// How often such a client is looked at.
const LOOK_INTERVAL: Duration = Duration::from_millis(200);
/// A packet from the device counts as a stream once it has run for this many bytes.
const STREAM_BYTES: u64 = 256;

/// What the command line has chosen.
pub(super) struct Policy {
    pub linger: Time,
    pub time_codes: bool,
    pub once: bool,
    /// Told the address when clients may come.
    pub ready: fn(SocketAddr),
}

pub(super) struct Bridge {
    listener: TcpListener,
    policy: Policy,
    recorder: Recorder,
    client: Option<Client>,
    /// The client that takes over once the device has finished with the present one.
    successor: Option<Client>,
    /// When a character last moved, unless the link has been quiet since.
    last_moved: Option<Time>,
    /// Whether the device is in the middle of receiving a packet.
    feeding: bool,
    /// The length so far of the packet that the device is sending.
    arriving: u64,
    /// Packets that the device has been given and may yet answer.
    unanswered: u64,
    /// Whether the device has begun a stream since it was last given a packet.
    may_interject: bool,
}

/// What the bridge does after a look at the connection.
enum Next {
    Simulate,
    Look,
    Exit,
}

impl Bridge {
    pub fn new(listener: TcpListener, policy: Policy, recorder: Recorder) -> Self {
        Self {
            listener,
            policy,
            recorder,
            client: None,
            successor: None,
            last_moved: None,
            feeding: false,
            arriving: 0,
            unanswered: 0,
            may_interject: false,
        }
    }

    pub async fn run(mut self, call: &Call) -> Outcome {
        self.serve(call).await.map_err(|cause| Failure::fatal(cause.to_string()))
    }

    async fn serve(&mut self, call: &Call) -> io::Result<()> {
        (self.policy.ready)(self.listener.local_addr()?);
        let mut ticks = call.partner().status().ticks;
        loop {
            self.exchange(call)?;
            match self.decide(call)? {
                Next::Exit => return Ok(()),
                Next::Look => continue,
                Next::Simulate => {}
            }
            let tick = call.until_partner(Changes::TICK, |partner, _| {
                Some(partner.status()).filter(|status| status.ticks != ticks)
            });
            if let Some(status) = call.within(SLICE, tick).await {
                ticks = status.ticks;
                let code = Character::TimeCode(status.time_code);
                self.recorder.received(call.now(), code)?;
                if let Some(client) = self.client.as_mut().filter(|_| self.policy.time_codes) {
                    client.deliver(code);
                }
            }
        }
    }

    fn exchange(&mut self, call: &Call) -> io::Result<()> {
        // What the device sends before anyone has connected waits for the first client.
        let streaming =
            self.client.is_some() && self.collect(call)? && self.arriving > STREAM_BYTES;
        let Some(client) = &mut self.client else { return Ok(()) };
        client.send();
        client.receive();
        // A packet that its sender can no longer finish has been cut short.
        if !client.talking && client.input.is_empty() && self.feeding {
            client.input.push_back(Character::Eep);
        }
        while let Some(&character) = client.input.front() {
            // One command goes in for each long reply that comes out. Otherwise a client could fill
            // the device's buffers with long reads, and leave the next client to wait for them all.
            let starts = !self.feeding && character.is_n_char();
            if starts && streaming && !self.may_interject {
                break;
            }
            let taken = call.with_partner(|partner, now| match character {
                Character::TimeCode(code) => partner.send_time_code(now, code),
                _ => partner.write(now, character),
            });
            if !taken {
                break;
            }
            client.input.pop_front();
            self.recorder.sent(call.now(), character)?;
            self.last_moved = Some(call.now());
            self.may_interject &= !starts;
            self.unanswered += u64::from(character.is_end_marker());
            if character.is_n_char() {
                self.feeding = !character.is_end_marker();
            }
        }
        Ok(())
    }

    /// Takes what the device has sent, and says whether there was any.
    fn collect(&mut self, call: &Call) -> io::Result<bool> {
        let mut any = false;
        while let Some(character) = call.with_partner(|partner, _| partner.read()) {
            any = true;
            self.recorder.received(call.now(), character)?;
            self.last_moved = Some(call.now());
            if character.is_end_marker() {
                self.unanswered = self.unanswered.saturating_sub(1);
                self.arriving = 0;
            } else {
                self.arriving += 1;
                self.may_interject |= self.arriving == STREAM_BYTES;
            }
            if let Some(client) = &mut self.client {
                client.deliver(character);
            }
        }
        Ok(any)
    }

    fn decide(&mut self, call: &Call) -> io::Result<Next> {
        if self.last_moved.is_some_and(|then| call.now() - then >= self.policy.linger) {
            (self.last_moved, self.unanswered) = (None, 0);
        }
        let quiet = self.last_moved.is_none();
        let Some(client) = &mut self.client else {
            self.client =
                self.successor.take().map_or_else(|| self.accept(true), |it| Ok(Some(it)))?;
            // A device that speaks first needs some time to do it in.
            self.last_moved = Some(call.now());
            // A device that was stuck has not taken the end of the last client's packet.
            if let Some(client) = self.client.as_mut().filter(|_| self.feeding) {
                client.input.push_back(Character::Eep);
            }
            return Ok(Next::Look);
        };
        // Replies to one client must not reach the next.
        let answered = self.unanswered == 0 && self.arriving == 0 && !self.feeding;
        let delivered = client.input.is_empty() || !client.listening;
        let finished = !client.talking && delivered && (answered || quiet);
        if !client.is_backed_up() && !quiet && !finished {
            return Ok(Next::Simulate);
        }

        self.recorder.flush()?;
        if finished && !client.has_output() {
            console::note(format_args!("{} has left", client.address));
            self.client = None;
            return Ok(if self.policy.once { Next::Exit } else { Next::Look });
        }
        let device_is_stuck = !client.has_output() && !client.input.is_empty();
        let holds_up = device_is_stuck || client.has_output() || client.is_unfinished();
        if device_is_stuck {
            // Time still creeps on, so that a time-out in the device can free it.
            std::thread::sleep(LOOK_INTERVAL);
        } else {
            client.wait(holds_up.then_some(LOOK_INTERVAL))?;
        }
        if holds_up && client.last_heard.elapsed() >= PATIENCE {
            self.make_way()?;
        }
        Ok(if device_is_stuck { Next::Simulate } else { Next::Look })
    }

    /// Drops the client, if another is waiting.
    fn make_way(&mut self) -> io::Result<()> {
        if self.successor.is_none() {
            self.successor = self.accept(false)?;
        }
        if let (Some(client), Some(_)) = (&mut self.client, &self.successor) {
            console::note(format_args!("{} has stalled, and another is waiting", client.address));
            client.abandon();
        }
        Ok(())
    }

    fn accept(&self, wait: bool) -> io::Result<Option<Client>> {
        self.listener.set_nonblocking(!wait)?;
        match self.listener.accept() {
            Ok((stream, address)) => {
                console::note(format_args!("{address} has connected"));
                // Setting it up fails only if it has gone again.
                Ok(Client::new(stream, address).ok())
            }
            Err(error) => match error.kind() {
                ErrorKind::WouldBlock | ErrorKind::ConnectionAborted => Ok(None),
                _ => Err(error),
            },
        }
    }
}
