//! Plays a run's own traffic to the VHDL in GHDL's simulator, which shares no code with its
//! synthesis, and compares the answers with the converted model's.

mod bench;
mod comparison;
mod registers;
mod traffic;

use std::fs;
use std::path::Path;

use spwsim_text::Place;

use crate::conversion::Conversion;
use crate::{Converted, Design, Error, Message, Severity, data_files};
use comparison::compare;
use traffic::Instance;
pub use traffic::{Moment, Traffic, Uses};

/// The code that decides what a replay finds. It is part of cache keys.
pub const RECIPE: [&str; 5] = [
    include_str!("bench.rs"),
    include_str!("comparison.rs"),
    include_str!("mod.rs"),
    include_str!("registers.rs"),
    include_str!("traffic.rs"),
];

/// How the harness uses a bit of a port.
pub type UsesOf<'a> = &'a dyn Fn(&str, usize) -> Uses;

/// A signal's value in the VHDL and in the model.
#[derive(Clone, Debug)]
pub struct Values {
    pub name: String,
    pub place: Place,
    pub picoseconds: u64,
    pub vhdl: String,
    pub model: String,
}

/// The first thing that went wrong in a replay.
#[derive(Clone, Debug)]
pub enum Problem {
    /// An assertion failed, or the simulator stopped.
    Message(Message),
    /// An output has another value.
    Differs(Values),
    /// An output has no value when one is needed.
    Undefined(Values),
}

/// A problem, and where and when it was met.
pub struct Finding {
    pub problem: Problem,
    pub moment: Moment,
    /// The instance's place in the Verilog hierarchy.
    pub instance: String,
}

/// What a replay found.
pub struct Replayed {
    pub finding: Option<Finding>,
    /// Whether the VHDL opened a file that is in no key, so that the result must not be kept.
    pub opened_a_file: bool,
}

impl Converted {
    /// Gets each entity ready for [`Traffic::replay`].
    pub fn add_benches(&self, design: &Design) -> Result<(), Error> {
        self.conversions.iter().try_for_each(|conversion| bench::add(design, conversion))
    }
}

/// What one run of the bench left.
struct Response {
    text: String,
    printed: String,
    steps_ended: usize,
}

impl Traffic<'_> {
    /// Ends the last step of each instance. Call it once, after the last [`Self::add`].
    pub fn end(&mut self) {
        if let Some(last) = self.last {
            self.instances.iter_mut().for_each(|instance| instance.begin_step(last));
        }
    }

    /// Only a top entity has `uses`. Inside Verilog, every output is compared.
    pub fn replay(&self, uses: Option<UsesOf>) -> Result<Replayed, Error> {
        if !self.is_whole || self.instances.is_empty() {
            let message = "the model did not report all that crossed the ports of its VHDL";
            return Err(Error::tool(message, "look for ports of thousands of bits"));
        }
        let mut replayed = Replayed { finding: None, opened_a_file: false };
        for instance in &self.instances {
            let conversion = &self.converted.conversions[instance.conversion];
            let response = run(conversion, instance, None)?;
            replayed.opened_a_file |= data_files::reported(&response.printed).next().is_some();
            let found = judge(conversion, instance, &response, uses)?;
            let both = replayed.finding.into_iter().chain(found);
            replayed.finding = both.min_by_key(|finding| finding.moment.evaluation);
        }
        Ok(replayed)
    }

    /// The first register inside an instance that differs; failing that, the first other signal.
    /// `vcd` has the model's waves for this traffic, with each evaluation's number as its time.
    pub fn first_to_differ(&self, instance: &str, vcd: &Path) -> Option<Values> {
        let instance = self.instances.iter().find(|each| each.path == instance)?;
        let conversion = &self.converted.conversions[instance.conversion];
        let ghw = vcd.with_extension("ghw");
        run(conversion, instance, Some(&ghw)).ok()?;
        registers::first_to_differ(conversion, instance, &fs::read(ghw).ok()?, vcd)
    }
}

fn run(
    conversion: &Conversion,
    instance: &Instance,
    waves: Option<&Path>,
) -> Result<Response, Error> {
    let parent = &conversion.elaborated.workspace.folder;
    let folder = tempfile::tempdir_in(parent).map_err(Error::cache(parent))?;
    let path = |name| folder.path().join(name);
    fs::write(path(bench::STIMULUS), &instance.stimulus.0).map_err(Error::cache(folder.path()))?;
    let name = folder.path().file_name().unwrap_or_default().to_string_lossy();
    let mut options = bench::generics(&name, &instance.first_inputs).to_vec();
    // This ends any clock that the design makes for itself.
    let end = instance.steps.last().map_or(0, |step| step.femtoseconds);
    options.push(format!("--stop-time={end}fs"));
    options.extend(waves.map(|path| format!("--wave={}", path.display())));
    let options: Vec<_> = options.iter().map(String::as_str).collect();
    let progress = path(bench::PROGRESS);
    let printed = conversion.elaborated.ghdl().simulate(bench::BENCH, &options, Some(&progress))?;
    Ok(Response {
        text: fs::read_to_string(path(bench::RESPONSE)).unwrap_or_default(),
        printed,
        steps_ended: fs::metadata(progress).map_or(0, |data| data.len() as usize),
    })
}

fn judge(
    conversion: &Conversion,
    instance: &Instance,
    response: &Response,
    uses: Option<UsesOf>,
) -> Result<Option<Finding>, Error> {
    let (steps, last) = (&instance.steps, instance.steps.len() - 1);
    let ended = response.steps_ended.min(last);
    let step_of = |message: &Message| match message.femtoseconds {
        Some(time) => steps.partition_point(|step| step.femtoseconds <= time) - 1,
        None => ended,
    };
    let is_fault = |message: &Message| match message.severity {
        Severity::Remark => false,
        // Before reset, Verilog may give an entity anything.
        Severity::Assertion if message.is_fatal && uses.is_some() => true,
        Severity::Assertion => steps[step_of(message)].moment.counts,
        Severity::Overflow | Severity::Stop => true,
    };
    let messages = Message::all(&conversion.elaborated.workspace, &response.printed);
    let fault = messages.into_iter().find(is_fault);
    let is_ghdls_own = |it: &Message| it.text == crate::message::CRASH;
    if fault.as_ref().map_or(ended < last, is_ghdls_own) {
        let said = response.printed.lines().rfind(|line| line.contains(char::is_alphabetic));
        let message = format!("GHDL's simulator ended early: {:.200}", said.unwrap_or(""));
        return Err(Error::tool(message, "try another release of GHDL"));
    }

    let of_bit = |name: &str, bit| uses.map_or(Uses::MAX, |uses| uses(name, bit));
    let outputs: Vec<_> = conversion.outputs().collect();
    let table: Vec<Vec<_>> = (outputs.iter().map(|leaf| &leaf.port))
        .map(|port| (0..port.width as usize).rev().map(|bit| of_bit(&port.name, bit)).collect())
        .collect();
    // After a difference, the recorded inputs are no longer those that the VHDL would have had.
    let compared = fault.as_ref().map_or(last, step_of);
    let mismatch = compare(instance, compared, &response.text, &table, uses.is_some())
        .filter(|mismatch| !mismatch.is_undefined || uses.is_some() || fault.is_none());
    let (step, problem) = match (mismatch, fault) {
        (Some(mismatch), _) => {
            let leaf = outputs[mismatch.output];
            let values = Values {
                name: leaf.port.name.clone(),
                place: leaf.place.clone(),
                picoseconds: steps[mismatch.step].moment.picoseconds,
                vhdl: mismatch.vhdl,
                model: mismatch.model,
            };
            let kind = if mismatch.is_undefined { Problem::Undefined } else { Problem::Differs };
            (mismatch.step, kind(values))
        }
        (None, Some(fault)) => (compared, Problem::Message(fault)),
        (None, None) => return Ok(None),
    };
    Ok(Some(Finding { problem, moment: steps[step].moment, instance: instance.path.clone() }))
}
