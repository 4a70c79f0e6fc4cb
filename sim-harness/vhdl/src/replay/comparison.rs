//! Compares the model's outputs with the VHDL's, at the end of each step.

use super::bench;
use super::traffic::{Instance, Uses};

/// The first output on which the two cannot be said to agree.
pub(super) struct Mismatch {
    pub step: usize,
    pub output: usize,
    /// The VHDL gives no value, rather than another one.
    pub is_undefined: bool,
    pub vhdl: String,
    pub model: String,
}

#[derive(Clone, Default)]
struct Output {
    model: Vec<u8>,
    vhdl: Vec<u8>,
    /// The uses of those bits that the VHDL leaves undefined.
    undefined: Uses,
    has_been_defined: bool,
    changes: u32,
}

/// Looks at the first `steps` steps, each of which has a next. `uses` has an entry for each digit of
/// each output, and a bit that has none is not compared. Unless it is `the_top`, nothing tells when
/// an output matters: it need only have a value at some time, if it moves in the model.
pub(super) fn compare(
    instance: &Instance,
    steps: usize,
    response: &str,
    uses: &[Vec<Uses>],
    the_top: bool,
) -> Option<Mismatch> {
    let mut outputs = vec![Output::default(); uses.len()];
    let mut changed: Vec<_> = (0..outputs.len()).collect();
    let mut response = response.lines().filter_map(bench::change).peekable();
    let (mut done, mut undefined) = (0, 0);
    let mismatch = |outputs: &[Output], step, output: usize, is_undefined| {
        let text = |digits: &[u8]| String::from_utf8_lossy(digits).into_owned();
        let (vhdl, model) = (text(&outputs[output].vhdl), text(&outputs[output].model));
        Mismatch { step, output, is_undefined, vhdl, model }
    };
    for (index, pair) in instance.steps.windows(2).take(steps).enumerate() {
        let (step, counts) = (&pair[0], pair[0].settled && pair[0].moment.counts);
        while let Some((number, rest)) =
            instance.changes[done..step.changes_end].split_first_chunk()
        {
            let number = u32::from_ne_bytes(*number) as usize;
            let digits = &rest[..instance.output_spans[number].len()];
            digits.clone_into(&mut outputs[number].model);
            outputs[number].changes += u32::from(step.moment.counts);
            changed.push(number);
            done += 4 + digits.len();
        }
        while let Some((_, number, digits)) = response.next_if(|it| it.0 < pair[1].femtoseconds) {
            if let Some(output) = outputs.get_mut(number) {
                digits.clone_into(&mut output.vhdl);
                changed.push(number);
            }
        }
        if !counts {
            continue;
        }
        if !changed.is_empty() {
            for number in changed.drain(..) {
                let output = &mut outputs[number];
                let mut differs = output.vhdl.len() != output.model.len();
                output.undefined = 0;
                for ((&vhdl, &model), &uses) in
                    output.vhdl.iter().zip(&output.model).zip(&uses[number])
                {
                    output.undefined |= if vhdl == b'X' { uses } else { 0 };
                    output.has_been_defined |= vhdl != b'X';
                    differs |= vhdl != b'X' && vhdl != model && uses != 0;
                }
                if differs {
                    return Some(mismatch(&outputs, index, number, false));
                }
            }
            undefined = outputs.iter().fold(0, |all, output| all | output.undefined);
        }
        if the_top && undefined & step.moment.needed != 0 {
            let number = outputs.iter().position(|it| it.undefined & step.moment.needed != 0)?;
            return Some(mismatch(&outputs, index, number, true));
        }
    }
    let number =
        outputs.iter().position(|it| !the_top && !it.has_been_defined && it.changes > 1)?;
    Some(mismatch(&outputs, steps - 1, number, true))
}
