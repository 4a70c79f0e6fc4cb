//! Text beside the signals in a wave file.
//!
//! A character is known only after it has passed, so the labels come from the timeline of an
//! earlier run without waves. Runs are deterministic, so they fall exactly on their bits.

use spwsim_component::Context;
use spwsim_model::{LABELS, Pin};
use spwsim_results::{Span, Timeline};

use super::names::{CASE, Content, LaneName, Side};

pub(crate) fn start_labelling(context: &Context, timeline: &Timeline) {
    let of_end = |side, content| {
        timeline.lanes.iter().find(|lane| {
            LaneName::parse(&lane.name)
                .is_some_and(|name| (name.side, name.content) == (side, content))
        })
    };
    let lanes = [
        timeline.lanes.iter().find(|lane| lane.name == CASE),
        of_end(Side::Device, Content::State),
        of_end(Side::Device, Content::Characters),
        of_end(Side::Partner, Content::State),
        of_end(Side::Partner, Content::Characters),
    ];
    for (label, lane) in LABELS.into_iter().zip(lanes) {
        if let Some((pin, lane)) = context.pins().signal(label).zip(lane) {
            context.spawn(play(context.clone(), pin, lane.spans.clone()));
        }
    }
}

async fn play(context: Context, pin: Pin, spans: Vec<Span>) {
    let origin = context.tasks().time_zero().unwrap_or_default();
    for Span(start, end, _, text) in spans {
        context.sleep_until(origin + start).await;
        // Nothing in the design reads a label, so it needs no evaluation.
        pin.set_words(&ascii(&text, pin.width()));
        context.sleep_until(origin + end.max(start + 1000)).await;
        pin.set_words(&ascii("", pin.width()));
    }
}

/// Text as a Verilog vector holds it, padded with blanks, in words from the lowest.
fn ascii(text: &str, width: u32) -> Vec<u32> {
    let letters = text.chars().map(|letter| if letter.is_ascii() { letter as u8 } else { b'?' });
    let bytes: Vec<u8> = letters.chain(std::iter::repeat(b' ')).take(width as usize / 8).collect();
    bytes
        .rchunks(4)
        .map(|word| word.iter().fold(0, |word, &byte| word << 8 | u32::from(byte)))
        .collect()
}
