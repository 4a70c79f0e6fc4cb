//! Copies of this process, as snapshots of a model together with its harness and tasks.

use std::time::Duration;

/// Leave to copy this process. A copy has only the thread that made it, so there must be no other.
/// Start none while this is in use.
pub struct Forking(());

/// Which side of a fork this is.
pub enum Fork {
    /// The process that was there before.
    Original(Child),
    /// The new one.
    Copy(Answer),
}

impl Forking {
    /// `None` if there are other threads, or if the system does not say.
    pub fn new() -> Option<Self> {
        // Each page that the process holds makes a fork slower.
        #[cfg(target_env = "gnu")]
        // SAFETY: it only gives free memory back to the system.
        unsafe {
            libc::malloc_trim(0);
        }
        // A thread that has been joined stays in the list for a moment.
        for _ in 0..250 {
            if std::fs::read_dir("/proc/self/task").ok()?.count() == 1 {
                return Some(Self(()));
            }
            std::thread::sleep(Duration::from_millis(4));
        }
        None
    }

    /// `None` if the system has no room for another process.
    pub fn fork(&self) -> Option<Fork> {
        // SAFETY: there is no other thread, so the copy inherits no lock that stays held.
        match unsafe { libc::fork() } {
            0 => Some(Fork::Copy(Answer(()))),
            id @ 1.. => Some(Fork::Original(Child(id))),
            _ => None,
        }
    }
}

/// A copy that is running.
pub struct Child(libc::pid_t);

impl Child {
    /// Waits for its answer. `None` if it ended without one.
    pub fn wait(self) -> Option<u8> {
        let mut status = 0;
        // SAFETY: `status` is there to be written.
        let has_ended = unsafe { libc::waitpid(self.0, &mut status, 0) } == self.0;
        let code = (has_ended && libc::WIFEXITED(status)).then(|| libc::WEXITSTATUS(status))?;
        u8::try_from(code).ok()?.checked_sub(Answer::LEAST)
    }
}

/// The one thing that a copy may leave behind. To give or drop it ends the process, so that the copy
/// never goes on to the original's files.
pub struct Answer(());

impl Answer {
    /// Exit codes below this are no answers.
    const LEAST: u8 = 128;

    /// Gives a number below 128.
    pub fn give(self, answer: u8) -> ! {
        // SAFETY: it runs no destructor and flushes nothing, since the original does both.
        unsafe { libc::_exit((Self::LEAST + answer).into()) }
    }
}

impl Drop for Answer {
    fn drop(&mut self) {
        // SAFETY: as in `give`.
        unsafe { libc::_exit(1) }
    }
}
