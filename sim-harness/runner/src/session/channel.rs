//! The socket to the program, and a record of what has come on it.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::{self, BufReader};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use spwsim_session::{Answer, Frame, Reply, Request};

use crate::error::Error;

/// The most bytes of requests that are kept, to run a failed bench again.
const RECORD_LIMIT: usize = 64 << 20;

/// Runs are deterministic, so the same requests make the same run again without the program.
pub(super) struct Channel {
    socket: RefCell<BufReader<UnixStream>>,
    /// `None` if there are too many to keep.
    record: RefCell<Option<VecDeque<Frame>>>,
    recorded_bytes: Cell<usize>,
    is_replaying: Cell<bool>,
    /// How long it has waited for the program.
    pub waited: Cell<Duration>,
    /// Off while it waits, so that a slow program is not taken for a model that hangs.
    pub simulating: Arc<AtomicBool>,
}

impl Channel {
    pub fn on_standard_input() -> Result<Self, Error> {
        let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
        socket.local_addr().map_err(|_| {
            Error::new(
                "this command serves the Python package and the C library",
                "use one of them",
            )
        })?;
        Ok(Self {
            socket: RefCell::new(BufReader::new(socket)),
            record: RefCell::default(),
            recorded_bytes: Cell::new(0),
            is_replaying: Cell::new(false),
            waited: Cell::default(),
            simulating: Arc::default(),
        })
    }

    pub fn start_recording(&self) {
        self.record.replace(Some(VecDeque::new()));
        self.waited.take();
    }

    /// Does `work` with the recorded requests in place of the program, if all have been kept.
    pub fn replay<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        self.record.borrow().as_ref()?;
        self.is_replaying.set(true);
        let result = work();
        self.is_replaying.set(false);
        Some(result)
    }

    /// The next request and its payload, unless the program has gone.
    pub fn receive(&self) -> Option<(Request, Vec<u8>)> {
        loop {
            let frame = match self.is_replaying.get() {
                true => self.record.borrow_mut().as_mut()?.pop_front()?,
                false => self.read()?,
            };
            match frame.parse() {
                Ok(request) => return Some((request, frame.payload)),
                Err(cause) => self.answer(Answer::Refused(format!("error: bad argument: {cause}"))),
            }
        }
    }

    fn read(&self) -> Option<Frame> {
        let (was_simulating, start) = (self.simulating.swap(false, Relaxed), Instant::now());
        let frame = Frame::read_from(&mut *self.socket.borrow_mut()).ok()?;
        self.simulating.store(was_simulating, Relaxed);
        self.waited.update(|waited| waited + start.elapsed());
        self.recorded_bytes.update(|bytes| bytes + frame.header.len() + frame.payload.len());
        let mut record = self.record.borrow_mut();
        record.take_if(|_| self.recorded_bytes.get() > RECORD_LIMIT);
        record.iter_mut().for_each(|record| record.push_back(frame.clone()));
        Some(frame)
    }

    /// If the program has gone, the next [`receive`](Self::receive) says so.
    pub fn send(&self, reply: &Reply, payload: Vec<u8>) {
        if !self.is_replaying.get() {
            let was_simulating = self.simulating.swap(false, Relaxed);
            _ = Frame::new(reply, payload)
                .and_then(|it| it.write_to(self.socket.borrow().get_ref()));
            self.simulating.store(was_simulating, Relaxed);
        }
    }

    pub fn answer(&self, answer: Answer) {
        self.send(&answer.into(), Vec::new());
    }
}
