//! Simulation in child processes, so that a model that crashes or hangs fails only its own case.
//!
//! The parent writes the [`Settings`] and then one [`Job`] a line. The child answers each job
//! with one line that starts with [`MARK`]; any other line is something that a model has printed.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::os::unix::process::parent_id;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use serde::Serialize;

use super::job::{Findings, Job};
use super::simulator::Simulator;
use crate::console;
use crate::error::Error;
use crate::settings::Settings;

const MARK: &str = "\u{1}spwsim ";
/// A model hangs when one evaluation outlasts this many looks at it.
const PATIENCE: u32 = 60;
const LOOK_INTERVAL: Duration = Duration::from_millis(250);

/// The parent's end of a child process.
pub(super) struct Process {
    child: Child,
    replies: BufReader<ChildStdout>,
    complaints: std::fs::File,
}

/// Why a job has no findings.
pub(super) enum Loss {
    /// The process has died, for this reason.
    Died(String),
    Refused(Error),
}

impl Process {
    pub fn start(program: &Path, arguments: &[OsString], settings: &Settings) -> io::Result<Self> {
        let complaints = tempfile::tempfile()?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(complaints.try_clone()?).spawn()?;
        let replies = BufReader::new(child.stdout.take().expect("it is piped"));
        let mut worker = Self { child, replies, complaints };
        worker.send(settings)?;
        Ok(worker)
    }

    fn send(&mut self, message: &impl Serialize) -> io::Result<()> {
        let line = serde_json::to_string(message)? + "\n";
        self.child.stdin.as_mut().expect("it is piped").write_all(line.as_bytes())
    }

    pub fn run(&mut self, job: &Job) -> Result<Findings, Loss> {
        let mut line = Vec::new();
        let sent = self.send(job).is_ok();
        while sent && self.replies.read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
            let reply =
                line.strip_prefix(MARK.as_bytes()).map(serde_json::from_slice::<Result<_, _>>);
            match reply {
                Some(Ok(reply)) => return reply.map_err(|text| Loss::Refused(Error(text))),
                Some(Err(_)) => break,
                None => line.clear(),
            }
        }
        _ = self.child.kill();
        let status = self.child.wait().map_or_else(|error| error.to_string(), |it| it.to_string());
        let mut said = Vec::new();
        _ = self
            .complaints
            .seek(io::SeekFrom::End(-2000))
            .or_else(|_| self.complaints.rewind().map(|()| 0));
        _ = self.complaints.read_to_end(&mut said);
        let said = String::from_utf8_lossy(&said);
        Err(Loss::Died(
            format!("the simulation ended abruptly ({status})\n{said}").trim_end().into(),
        ))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        _ = self.child.wait();
    }
}

/// Makes this process a [worker](crate::Workers::Processes): it does the jobs that come on standard
/// input, until there are no more.
pub fn serve() -> Result<(), Error> {
    let mut lines = io::stdin().lines();
    let settings = serde_json::from_str(&lines.next().transpose()?.unwrap_or_default())?;
    let mut simulator = Simulator::new(settings)?;
    let (heartbeat, simulating) = (simulator.heartbeat.clone(), simulator.simulating.clone());
    std::thread::spawn(move || watch(&heartbeat, &simulating));
    for line in lines {
        let reply = simulator.run(&serde_json::from_str(&line?)?).map_err(|Error(text)| text);
        simulator.simulating.store(false, Relaxed);
        let reply = format!("\n{MARK}{}\n", serde_json::to_string(&reply)?);
        io::stdout().write_all(reply.as_bytes())?;
    }
    Ok(())
}

/// Ends the process when its model hangs or its parent has gone.
pub(crate) fn watch(heartbeat: &AtomicU64, simulating: &AtomicBool) {
    let (parent, mut last, mut still) = (parent_id(), 0, 0);
    while still < PATIENCE && parent_id() == parent {
        std::thread::sleep(LOOK_INTERVAL);
        let beat = heartbeat.load(Relaxed);
        still = if std::mem::replace(&mut last, beat) == beat && simulating.load(Relaxed) {
            still + 1
        } else {
            0
        };
    }
    let time = (LOOK_INTERVAL * PATIENCE).as_secs();
    console::note(format_args!(
        "the model hangs: one evaluation has run for {time} s; look for an endless loop in it"
    ));
    std::process::exit(1);
}
