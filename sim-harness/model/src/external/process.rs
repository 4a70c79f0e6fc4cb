//! The simulator's process. It cannot outlive the thread that started it.

use std::io::{self, PipeReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};

use super::affinity::Affinity;
use super::protocol::{Reply, Request};

/// The exit code with which the VPI module ends a simulator that makes no headway.
pub(super) const HUNG: i32 = 124;
/// Bounds the memory that a design can take by printing in one step.
const PRINTED_LIMIT: usize = 16 << 20;

pub(super) struct Process {
    child: Child,
    /// Its standard output and its standard error.
    output: PipeReader,
    received: Vec<u8>,
    block: Box<[u8]>,
    affinity: Affinity,
}

impl Process {
    pub fn start(mut command: Command) -> io::Result<Self> {
        let (output, writer) = io::pipe()?;
        command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer);
        #[cfg(target_os = "linux")]
        die_with_this_thread(&mut command);
        let child = command.env("LC_ALL", "C").spawn()?;
        let (block, affinity) = (vec![0; 1 << 16].into(), Affinity::new());
        Ok(Self { child, output, received: Vec::new(), block, affinity })
    }

    pub fn send(&mut self, request: &mut Request) {
        self.affinity.next_trip().inspect(|&processor| request.move_to(processor));
        // If it has gone, its output says why.
        self.child.stdin.as_mut().map(|input| input.write_all(request.bytes()));
        request.clear();
    }

    /// Waits for the next reply. False if the simulator ends instead.
    pub fn receive(&mut self, reply: &mut Reply) -> bool {
        while !reply.take_from(&mut self.received) {
            match self.output.read(&mut self.block) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Ok(0) | Err(_) => return false,
                Ok(count) => self.received.extend_from_slice(&self.block[..count]),
            }
            if reply.printed.len() > PRINTED_LIMIT {
                // It is in a loop, which it is no use waiting for.
                _ = self.child.kill();
                return false;
            }
        }
        true
    }

    /// Waits for it to end, and adds what it prints meanwhile.
    pub fn wait(mut self, printed: &mut Vec<u8>) -> Option<ExitStatus> {
        let mut rest = Reply::default();
        while self.receive(&mut rest) {}
        printed.append(&mut rest.printed);
        self.child.wait().ok()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn die_with_this_thread(command: &mut Command) {
    use std::os::unix::process::CommandExt;
    // SAFETY: `prctl` is a plain system call, which may be made between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
}
