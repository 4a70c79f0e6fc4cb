//! The pauses that the bench makes in a stream, as its source or its sink.

use spwsim_component::{BusClock, Call, Form, Line, Setting};

const fn stalls(names: [&'static str; 4]) -> [Setting; 4] {
    [
        Setting::new(names[0], Form::CountOr("MULTIPLE_RANDOM"), 0),
        Setting::new(names[1], Form::Probability, Setting::CERTAIN / 2),
        Setting::new(names[2], Form::CountOr("RANDOM"), 0),
        Setting::new(names[3], Form::Count(1, 1 << 20), 5),
    ]
}
pub(crate) const VALID_LOW: [Setting; 4] = stalls([
    "valid_low_at_word_idx",
    "valid_low_multiple_random_prob",
    "valid_low_duration",
    "valid_low_max_random_duration",
]);
pub(crate) const READY_LOW: [Setting; 4] = stalls([
    "ready_low_at_word_idx",
    "ready_low_multiple_random_prob",
    "ready_low_duration",
    "ready_low_max_random_duration",
]);

/// Holds `line` low ahead of a word, if the settings say so, and then raises it.
pub(crate) async fn offer(
    call: &Call,
    clock: &BusClock,
    line: &Line,
    [at, odds, length, longest]: [Setting; 4],
    word: usize,
) {
    let settings = call.settings();
    let due = match settings.get(at) {
        _ if settings.get(length) == 0 || line.width() == 0 => false,
        Setting::SPECIAL => call.happens(odds),
        index => index == word as u64,
    };
    let cycles = match settings.get(length) {
        _ if !due => 0,
        Setting::SPECIAL => call.draw(|random| random.u64(1..=settings.get(longest))),
        cycles => cycles,
    };
    for _ in 0..cycles {
        line.set(call, false);
        clock.sample(call, || ()).await;
        clock.hold(call).await;
    }
    clock.launch(call).await;
    line.set(call, true);
}
