//! The program's end: a child process, and a socket that is its standard input.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::frame::Frame;

/// How often a waiting program is asked whether to go on.
const LOOK_INTERVAL: Duration = Duration::from_millis(100);
/// How much of the end of a dead process's output explains its death.
const LAST_WORDS: i64 = 2000;

/// A `spwsim session` process. It ends, with all that it has started, when this is dropped.
pub struct Connection {
    child: Child,
    socket: BufReader<UnixStream>,
    output: File,
    /// A copy in a forked process must leave the child alone.
    owner: u32,
    has_ended: bool,
}

/// Why a request has no reply. The process is gone.
#[derive(Debug)]
pub enum Loss {
    /// It has died, for this reason.
    Died(String),
    /// The program has stopped waiting.
    Interrupted,
}

/// Reads for as long as the child lives and the program is willing.
struct Patient<'a> {
    connection: &'a mut Connection,
    goes_on: &'a mut dyn FnMut() -> bool,
    has_given_up: bool,
}

impl Read for Patient<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use ErrorKind::{Interrupted, TimedOut, WouldBlock};
        loop {
            match self.connection.socket.read(buffer) {
                Err(cause) if matches!(cause.kind(), Interrupted | TimedOut | WouldBlock) => {}
                other => return other,
            }
            self.has_given_up = !(self.goes_on)();
            // A compiler that the child has left behind would keep the socket open.
            if self.has_given_up || matches!(self.connection.child.try_wait(), Ok(Some(_))) {
                self.connection.socket.get_ref().set_nonblocking(true)?;
                return match self.has_given_up {
                    true => Ok(0),
                    false => self.connection.socket.read(buffer),
                };
            }
        }
    }
}

impl Connection {
    /// Starts `command`, which is the `spwsim` command without arguments.
    pub fn start(mut command: Command) -> io::Result<Self> {
        let ((ours, theirs), output) = (UnixStream::pair()?, tempfile::tempfile()?);
        ours.set_read_timeout(Some(LOOK_INTERVAL))?;
        command.arg("session").stdin(OwnedFd::from(theirs));
        command.stdout(output.try_clone()?).stderr(output.try_clone()?);
        // Ctrl-C is for the program to deal with, and this group is what it then ends.
        let child = command.process_group(0).spawn()?;
        let (socket, owner) = (BufReader::new(ours), std::process::id());
        Ok(Self { child, socket, output, owner, has_ended: false })
    }

    /// Sends a request and waits for the reply, for as long as it `goes_on`.
    pub fn call(
        &mut self,
        request: &Frame,
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Result<Frame, Loss> {
        if self.has_ended || self.owner != std::process::id() {
            return Err(Loss::Died("the simulation has ended, or is another process's".into()));
        }
        let sent = request.write_to(self.socket.get_ref());
        let mut patient = Patient { connection: self, goes_on, has_given_up: false };
        match sent.and_then(|()| Frame::read_from(&mut patient)) {
            Ok(reply) => Ok(reply),
            Err(_) if patient.has_given_up => {
                self.end();
                Err(Loss::Interrupted)
            }
            Err(_) => Err(Loss::Died(self.last_words())),
        }
    }

    fn last_words(&mut self) -> String {
        let status = self.end();
        let mut said = Vec::new();
        _ = self
            .output
            .seek(SeekFrom::End(-LAST_WORDS))
            .or_else(|_| self.output.seek(SeekFrom::Start(0)));
        _ = self.output.read_to_end(&mut said);
        let said = String::from_utf8_lossy(&said);
        format!("the simulation ended abruptly ({status})\n{said}").trim_end().into()
    }

    /// Ends the process and any tools that it is running, and says how it ended.
    fn end(&mut self) -> String {
        if !std::mem::replace(&mut self.has_ended, true)
            && matches!(self.child.try_wait(), Ok(None))
        {
            // The standard library signals only single processes. This one has not been reaped, so
            // the number is still that of its group.
            let mut kill = Command::new("/bin/sh");
            kill.args(["-c", "kill -s KILL -- \"$0\""]).arg(format!("-{}", self.child.id()));
            _ = kill.stdin(Stdio::null()).stderr(Stdio::null()).status();
            _ = self.child.kill();
        }
        self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string())
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if self.owner == std::process::id() {
            self.end();
        }
    }
}
