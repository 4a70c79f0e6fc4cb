//! A queue that holds the rounds of a loop only once.

use std::collections::VecDeque;

/// The longest loop body, in items, whose repetition is noticed.
const LONGEST_PATTERN: usize = 256;

/// The first `length` items of `pattern` repeated for ever, less the first `taken`.
struct Run<T> {
    pattern: Vec<T>,
    length: usize,
    taken: usize,
}

/// First in, first out. The sequencer hands out a whole `REPEAT` in no time, so without this a
/// loop would be unrolled in memory after all.
pub(crate) struct Queue<T> {
    runs: VecDeque<Run<T>>,
    stored: usize,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self { runs: VecDeque::new(), stored: 0 }
    }
}

impl<T: Clone + PartialEq> Queue<T> {
    /// How many items take up memory.
    pub fn stored(&self) -> usize {
        self.stored
    }

    pub fn push(&mut self, item: T) {
        if let Some(run) = self.runs.back_mut() {
            if run.pattern[run.length % run.pattern.len()] == item {
                run.length += 1;
                return;
            }
            // A short repetition may be part of a longer one, so look for the next shortest.
            if run.length < LONGEST_PATTERN {
                let period = run.pattern.len();
                let mut items = std::mem::take(&mut run.pattern);
                (period..run.length).for_each(|index| items.push(items[index - period].clone()));
                items.push(item);
                run.length += 1;
                let repeats = |&shift: &usize| items[shift..] == items[..run.length - shift];
                items.truncate((period + 1..run.length).find(repeats).unwrap_or(run.length));
                self.stored += items.len() - period;
                run.pattern = items;
                return;
            }
        }
        self.runs.push_back(Run { pattern: vec![item], length: 1, taken: 0 });
        self.stored += 1;
    }

    pub fn pop(&mut self) -> Option<T> {
        let run = self.runs.front_mut()?;
        let item = run.pattern[run.taken % run.pattern.len()].clone();
        run.taken += 1;
        if run.taken == run.length {
            self.stored -= run.pattern.len();
            self.runs.pop_front();
        }
        Some(item)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loops_take_little_room_and_come_out_in_order() {
        for body in [&[1][..], &[1, 2], &[1, 1, 1, 2, 3, 3], &[1, 2, 1, 2, 3]] {
            let rounds = body.iter().copied().cycle().take(100_000);
            let items: Vec<u8> = [7, 8, 9].into_iter().chain(rounds).chain([4]).collect();
            let mut queue = Queue::default();
            items.iter().for_each(|&item| queue.push(item));
            assert!(queue.stored() < 2 * LONGEST_PATTERN, "{body:?}");
            assert!(std::iter::from_fn(|| queue.pop()).eq(items));
            assert_eq!(queue.stored(), 0);
        }
    }

    #[test]
    fn any_mix_of_pushes_and_pops_keeps_the_order() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut queue, mut plain) = (Queue::default(), VecDeque::new());
        for _ in 0..100_000 {
            if random.u8(..5) < 3 {
                let item = random.u8(..20) / 19;
                queue.push(item);
                plain.push_back(item);
            } else {
                assert_eq!(queue.pop(), plain.pop_front());
            }
        }
    }
}
