//! What crossed the ports of each VHDL instance, as its adapter printed it.

use std::ops::Range;

use super::bench::Stimulus;
use crate::Converted;
use crate::adapter::MARK;
use crate::simulation::Leaf;

/// A set of the ways in which the harness may use an output bit.
pub type Uses = u8;

/// How long a step lasts, in femtoseconds, when delays are to have no effect.
const SLOW_STEP: u64 = 1_000_000_000;

/// One evaluation of the model.
#[derive(Clone, Copy)]
pub struct Moment {
    /// Counted from 0.
    pub evaluation: u32,
    pub picoseconds: u64,
    /// Whether the first reset is over.
    pub counts: bool,
    /// The uses that need a defined value now. Data that is not marked valid needs none.
    pub needed: Uses,
}

/// One set of inputs, which lasts until the next step.
pub(super) struct Step {
    /// Steps of one picosecond follow one another by a femtosecond.
    pub femtoseconds: u64,
    pub moment: Moment,
    /// Whether it is the last of its evaluation. Only then are the model's outputs up to date.
    pub settled: bool,
    /// Where this step's part of [`Instance::changes`] ends.
    pub changes_end: usize,
}

/// The traffic of one instance of an entity.
pub(super) struct Instance {
    pub conversion: usize,
    /// Its adapter's place in the Verilog hierarchy.
    pub path: String,
    pub first_inputs: String,
    pub stimulus: Stimulus,
    pub steps: Vec<Step>,
    /// For each change of an output, its number in four bytes and then its digits.
    pub changes: Vec<u8>,
    pub output_spans: Vec<Range<usize>>,
    /// Each with whether it is a clock.
    input_spans: Vec<(Range<usize>, bool)>,
    shortest_step: u64,
    inputs: Vec<u8>,
    outputs: Vec<u8>,
}

/// The traffic of every instance in one run.
pub struct Traffic<'a> {
    pub(super) converted: &'a Converted,
    pub(super) instances: Vec<Instance>,
    pub(super) last: Option<Moment>,
    /// False once a line has been cut short or lost.
    pub(super) is_whole: bool,
    is_slow: bool,
}

impl<'a> Traffic<'a> {
    /// If it `is_slow`, each step is drawn out until any `after` has passed.
    pub fn new(converted: &'a Converted, is_slow: bool) -> Self {
        Self { converted, instances: Vec::new(), last: None, is_whole: true, is_slow }
    }

    /// Adds what one evaluation printed. An adapter prints whenever a port may have changed.
    pub fn add(&mut self, printed: &str, moment: Moment) {
        for line in printed.lines() {
            self.is_whole &= match line.split_once(MARK) {
                Some((_, line)) => self.add_line(line, moment).is_some(),
                None => line != "(further output was dropped)",
            };
        }
        let begins_to_count = moment.counts && self.last.is_some_and(|last| !last.counts);
        for instance in &mut self.instances {
            if begins_to_count && !instance.has_step_at(moment) {
                instance.begin_step(moment);
            }
            if instance.has_step_at(moment)
                && let Some(step) = instance.steps.last_mut()
            {
                step.settled = true;
            }
        }
        self.last = Some(moment);
    }

    fn add_line(&mut self, line: &str, moment: Moment) -> Option<()> {
        let mut words = line.trim_start().splitn(4, ' ');
        let conversion = words.next()?.parse().ok()?;
        // Each starts with a spare bit, so that it is never empty.
        let (inputs, outputs) = (words.next()?.get(1..)?, words.next()?.get(1..)?);
        let path = words.next()?.strip_suffix(" .")?;
        let index = self.instances.iter().position(|instance| instance.path == path);
        if index.is_none() {
            let instance = Instance::new(self.converted, conversion, path, inputs, moment)?;
            let shortest_step = if self.is_slow { SLOW_STEP } else { instance.shortest_step };
            self.instances.push(Instance { shortest_step, ..instance });
        }
        let index = index.unwrap_or(self.instances.len() - 1);
        self.instances[index].add(inputs.as_bytes(), outputs.as_bytes(), moment)
    }
}

fn spans<'l>(leaves: impl Iterator<Item = &'l Leaf>) -> Vec<Range<usize>> {
    let span = |end: &mut usize, leaf: &Leaf| {
        let start = std::mem::replace(end, *end + leaf.port.width as usize);
        Some(start..*end)
    };
    leaves.scan(0, span).collect()
}

impl Instance {
    fn new(
        converted: &Converted,
        number: usize,
        path: &str,
        inputs: &str,
        moment: Moment,
    ) -> Option<Self> {
        let conversion = converted.conversions.get(number)?;
        let (input_spans, output_spans) = (spans(conversion.inputs()), spans(conversion.outputs()));
        let width = |spans: &[Range<usize>]| spans.last().map_or(0, |span| span.end);
        (width(&input_spans) == inputs.len()).then(|| Self {
            conversion: number,
            path: path.to_owned(),
            first_inputs: inputs.to_owned(),
            stimulus: Stimulus::default(),
            steps: vec![Step { femtoseconds: 0, moment, settled: false, changes_end: 0 }],
            changes: Vec::new(),
            outputs: vec![b'X'; width(&output_spans)],
            output_spans,
            input_spans: input_spans.into_iter().zip(conversion.clocks.iter().copied()).collect(),
            shortest_step: 1,
            inputs: inputs.into(),
        })
    }

    fn has_step_at(&self, moment: Moment) -> bool {
        self.steps.last().is_some_and(|step| step.moment.evaluation == moment.evaluation)
    }

    pub fn begin_step(&mut self, moment: Moment) {
        let before = self.steps.last().map_or(0, |step| step.femtoseconds);
        let femtoseconds = moment.picoseconds.saturating_mul(1000).max(before + self.shortest_step);
        self.stimulus.begin_step(femtoseconds - before);
        let changes_end = self.changes.len();
        self.steps.push(Step { femtoseconds, moment, settled: false, changes_end });
    }

    fn add(&mut self, inputs: &[u8], outputs: &[u8], moment: Moment) -> Option<()> {
        if inputs.len() != self.inputs.len() || outputs.len() != self.outputs.len() {
            return None;
        }
        // Where data and a clock change together, the model's registers take the new data.
        for clocks in [false, true] {
            let mut has_begun = false;
            for number in 0..self.input_spans.len() {
                let (span, is_clock) = self.input_spans[number].clone();
                if is_clock == clocks && inputs[span.clone()] != self.inputs[span.clone()] {
                    if !std::mem::replace(&mut has_begun, true) {
                        self.begin_step(moment);
                    }
                    self.stimulus.set(number, &inputs[span]);
                }
            }
        }
        self.inputs.copy_from_slice(inputs);
        if outputs != self.outputs {
            if !self.has_step_at(moment) {
                self.begin_step(moment);
            }
            for (number, span) in (0_u32..).zip(&self.output_spans) {
                if outputs[span.clone()] != self.outputs[span.clone()] {
                    self.changes.extend_from_slice(&number.to_ne_bytes());
                    self.changes.extend_from_slice(&outputs[span.clone()]);
                }
            }
            self.outputs.copy_from_slice(outputs);
            self.steps.last_mut()?.changes_end = self.changes.len();
        }
        Some(())
    }
}
