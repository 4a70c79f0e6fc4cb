//! One program on the caller's thread, for tests whose body is Rust.

use std::path::Path;
use std::sync::Arc;

use spwsim_model::{Builder, Configuration, Error};
use spwsim_report::Case;
use spwsim_script::Program;
use spwsim_sequencer::{Options, Target, Vocabulary, simulate};

use crate::confirm::{self, Next, Ruling};
use crate::settings::Settings;
use crate::verdict::Policy;

/// Builds the model, runs the program's one unit and judges its cases. `options` takes the place
/// of the device, seed and time limit of `settings`.
pub fn run_on_this_thread(
    settings: &Settings,
    configuration: &Configuration,
    vocabulary: Arc<Vocabulary>,
    program: &Arc<Program>,
    options: &Options,
) -> Result<Vec<Case>, Error> {
    let is_vcd = |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("vcd"));
    let settings = Settings { vcd: options.waves.as_deref().map(is_vcd), ..settings.clone() };
    let (builder, build) = (settings.recording_builder()?, settings.build_options());
    let (model, target) = Target::build(&builder, configuration, &build, vocabulary)?;
    let cases = simulate(&model, &target, program, 0, options)?.cases;
    judge_only_run(&settings, &builder, settings.policy(configuration, true), cases)
}

/// Confirms and judges the cases that a model of `builder` has just run on this thread.
pub(crate) fn judge_only_run(
    settings: &Settings,
    builder: &Builder,
    policy: Policy,
    mut cases: Vec<Case>,
) -> Result<Vec<Case>, Error> {
    // The body of a test runs only once, so GHDL cannot take over.
    let ruling = match confirm::replay(settings.confirm, builder, policy.configuration, &cases)? {
        Next::Accept(ruling) => ruling,
        Next::RunInGhdl { doubt, is_wrong } if !is_wrong || doubt.is_of_delays => {
            Ruling::inconclusive(&doubt)
        }
        Next::RunInGhdl { doubt, .. } => {
            return Err(doubt.as_error("set the test bench's `simulator` to GHDL"));
        }
    };
    ruling.apply(&mut cases);
    for case in &mut cases {
        policy.expect_deviation(case);
        policy.judge(case);
    }
    Ok(cases)
}
