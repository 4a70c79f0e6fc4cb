//! What crossed the ports of each VHDL instance, as its adapter printed it.

use std::collections::BTreeMap;

use super::MARK;

/// One set of input values, and the outputs that followed.
pub(super) struct Step {
    pub inputs: String,
    pub outputs: String,
    /// The time, if the outputs had settled and reset was over.
    pub compared_at: Option<u64>,
}

/// The steps of each instance.
#[derive(Default)]
pub struct Recording {
    /// By the conversion's number and the instance's path.
    pub(super) instances: BTreeMap<(usize, String), Vec<Step>>,
}

impl Recording {
    /// Adds what one evaluation printed. An instance prints whenever a port may have changed, so
    /// only its last line shows settled outputs.
    pub fn add(&mut self, printed: &str, compared_at: Option<u64>) {
        for line in printed.lines().filter_map(|line| Some(line.split_once(MARK)?.1)) {
            let words: Vec<_> = line.trim_start().splitn(4, ' ').collect();
            let [number, inputs, outputs, path] = words[..] else { continue };
            // Each starts with a spare bit, so that it is never empty.
            let (Ok(number), Some(inputs), Some(outputs)) =
                (number.parse(), inputs.get(1..), outputs.get(1..))
            else {
                continue;
            };
            let steps = self.instances.entry((number, path.to_owned())).or_default();
            steps.pop_if(|last| last.inputs == inputs);
            steps.push(Step {
                inputs: inputs.to_owned(),
                outputs: outputs.to_owned(),
                compared_at: None,
            });
        }
        for last in self.instances.values_mut().filter_map(|steps| steps.last_mut()) {
            last.compared_at = last.compared_at.or(compared_at);
        }
    }
}
