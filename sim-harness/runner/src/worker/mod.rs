//! Workers: each does one job at a time, on a thread or in a process of its own.

mod job;
mod process;
mod simulator;
mod waves;

use crate::error::Error;
use crate::settings::{Settings, Workers};
pub(crate) use job::{Findings, Job};
pub use process::serve;
pub(crate) use process::watch;
use process::{Loss, Process};
use simulator::Simulator;
pub(crate) use simulator::mark_unrepeated;
pub(crate) use waves::check_whole;

/// A worker, which is started for its first job and again after it has died. It must always be
/// given the same settings.
#[derive(Default)]
pub(crate) struct Worker {
    process: Option<Process>,
    simulator: Option<Simulator>,
}

impl Worker {
    /// Does a job. The inner error is why the worker's process has died.
    pub fn run(
        &mut self,
        kind: &Workers,
        settings: &Settings,
        job: &Job,
    ) -> Result<Result<Findings, String>, Error> {
        let outcome = match kind {
            Workers::Threads => {
                let start = || Simulator::new(settings.clone());
                let simulator = self.simulator.take().map_or_else(start, Ok)?;
                self.simulator.insert(simulator).run(job).map_err(Loss::Refused)
            }
            Workers::Processes(program, arguments) => {
                let start = || Process::start(program, arguments, settings);
                let mut process = self.process.take().map_or_else(start, Ok).map_err(|cause| {
                    let message = format!("cannot start a simulation process: {cause}");
                    Error::new(message, "try fewer --jobs")
                })?;
                process.run(job).inspect(|_| self.process = Some(process))
            }
        };
        if let (Some(path), Ok(_) | Err(Loss::Died(_))) = (&job.waves, &outcome) {
            waves::check_whole(path, outcome.is_ok())?;
        }
        match outcome {
            Ok(findings) => Ok(Ok(findings)),
            Err(Loss::Died(reason)) => Ok(Err(reason)),
            Err(Loss::Refused(error)) => Err(error),
        }
    }
}
