//! One bench that a program drives, from its model to its verdict.

use std::cell::Cell;
use std::fs;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use spwsim_model::Model;
use spwsim_report::{Case, Skip, Status, Verdict, timestamp};
use spwsim_sequencer::{Options, Run, Target, Test, Vocabulary, simulate};
use spwsim_session::{Answer, Choices, Ending, Outcome, Reply};

use super::buffers::ProgramBuffers;
use super::channel::Channel;
use super::choices::settings;
use super::conversation::Conversation;
use super::failure::{timeline_of, with_history};
use crate::catalogue::configuration;
use crate::direct::judge_only_run;
use crate::error::Error;
use crate::run::is_vcd;
use crate::verdict::verdict_on;
use crate::worker::{check_whole, watch};

/// A failed bench is run again for its timeline, unless it has worked for longer than this.
const LONGEST_RERUN: Duration = Duration::from_secs(10);
/// How many spans of each row of that are kept.
const TIMELINE_SPANS: usize = 40;

struct Bench {
    channel: Rc<Channel>,
    device: String,
    model: Model,
    target: Arc<Target>,
    vocabulary: Arc<Vocabulary>,
}

/// A run, and what the program has yet to hear of it.
struct Finished {
    run: Run,
    /// Whether the program asked for its end.
    was_closed: bool,
    buffers: Rc<ProgramBuffers>,
}

/// Opens a bench and serves it until it ends. An error means that it could not be opened.
pub(super) fn serve(
    channel: &Rc<Channel>,
    choices: &Choices,
    config: Option<u32>,
    waves: Option<PathBuf>,
) -> Result<(), Error> {
    let mut settings = settings(choices)?;
    let mut options = settings.options();
    let (heartbeat, simulating) = (options.heartbeat.clone(), channel.simulating.clone());
    std::thread::spawn(move || watch(&heartbeat, &simulating));

    settings.vcd = waves.as_deref().map(is_vcd).transpose()?;
    // Waves of an earlier run must not pass for those of one that gets no further.
    waves.iter().filter(|path| path.is_file()).for_each(|path| _ = fs::remove_file(path));
    (options.waves, options.stop_at_first_fault) = (waves, true);
    let device = settings.load()?;
    let configuration = configuration(&device, config)?;
    let (builder, build) = (settings.recording_builder()?, settings.build_options());
    let vocabulary = Arc::new(Vocabulary::with([Test::component()]));
    let (model, target) = Target::build(&builder, configuration, &build, vocabulary.clone())?;
    let bench =
        Bench { channel: channel.clone(), device: device.name.clone(), model, target, vocabulary };

    channel.start_recording();
    let start = Instant::now();
    let Finished { run, was_closed, buffers } = bench.simulate(&options)?;
    let is_short = start.elapsed().saturating_sub(channel.waited.get()) < LONGEST_RERUN;
    let now = run.cases.iter().map(|case| case.simulated_ps).sum();
    let judge = || {
        options.waves.iter().try_for_each(|path| check_whole(path, true))?;
        let policy = settings.policy(configuration, false);
        let mut cases = judge_only_run(&settings, &builder, policy, run.cases)?;
        if is_short && cases.iter().any(|case| case.status == Status::Failed) {
            bench.add_timelines(&mut cases, &options);
        }
        ending(cases, was_closed)
    };
    let ending = judge().unwrap_or_else(|Error(text)| Ending::bare(Outcome::Refused, text));
    let (answer, written) = (Answer::Ended(ending), buffers.take_written());
    channel.send(&Reply { answer, now, interrupts: Vec::new(), written }, Vec::new());
    Ok(())
}

impl Bench {
    fn simulate(&self, options: &Options) -> Result<Finished, Error> {
        let buffers = Rc::new(ProgramBuffers::new(&self.channel));
        let was_closed = Rc::new(Cell::new(false));
        let (channel, device, limit) =
            (self.channel.clone(), self.device.clone(), options.time_limit);
        let (own_buffers, ends) = (buffers.clone(), was_closed.clone());
        let body = async move |test: &Test| {
            ends.set(Conversation::new(test, channel, own_buffers, limit).run(device).await);
        };
        let program = Arc::new(Test::named_program("bench".as_ref(), body, &self.vocabulary));
        self.channel.simulating.store(true, Relaxed);
        let run = simulate(&self.model, &self.target, &program, 0, options);
        self.channel.simulating.store(false, Relaxed);
        Ok(Finished { run: run?, was_closed: was_closed.get(), buffers })
    }

    /// Runs it again from the record of its requests, so that a bench that passes pays nothing.
    fn add_timelines(&self, cases: &mut [Case], options: &Options) {
        let mut options = options.clone();
        (options.waves, options.timeline) = (None, true);
        let Some(Ok(again)) = self.channel.replay(|| self.simulate(&options)) else { return };
        for case in cases {
            let time = case.faults.first().map(|fault| fault.time_ps);
            case.timeline = time.map(|time| again.run.timeline.around(time, TIMELINE_SPANS));
        }
    }
}

/// The program's own assertions are checks too, so a bench need not have made any.
fn ending(cases: Vec<Case>, was_closed: bool) -> Result<Ending, Error> {
    let has_failed = matches!(verdict_on(&cases), Verdict::Failed | Verdict::Unreliable);
    let failed = cases.iter().find(|case| has_failed && case.status == Status::Failed);
    let is_cut_short = |case: &&Case| {
        !matches!(case.skip, None | Some(Skip::NoCheck | Skip::ChecksBypassed | Skip::Stopped))
    };
    let mut ending = match (failed, cases.iter().rfind(is_cut_short)) {
        (Some(case), _) => {
            let heading = case.faults.first().map(|fault| {
                let message = fault.message.replace('\n', "\n    ");
                format!("{} at {}: {message}", fault.place, timestamp(fault.time_ps))
            });
            let message = with_history(heading.unwrap_or_default(), case);
            Ending { timeline: timeline_of(case), ..Ending::bare(Outcome::Failed, message) }
        }
        (None, Some(case)) => {
            Ending::bare(Outcome::Skipped, case.reason.clone().unwrap_or_default())
        }
        (None, None) if was_closed => Ending::bare(Outcome::Closed, String::new()),
        (None, None) => {
            Ending::bare(Outcome::Refused, "error: the run stopped before its end".into())
        }
    };
    for case in &cases {
        ending.warnings.extend(case.warnings.iter().map(|remark| remark.message.clone()));
        ending.warnings.extend(case.vhdl_warning.clone());
    }
    ending.warnings.dedup();
    ending.cases = serde_json::to_value(cases)?;
    Ok(ending)
}
