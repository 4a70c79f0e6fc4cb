//! A seeded mutation fuzzer. It is included by path, so that it reaches private parsers too.
//!
//! A test makes a fixed number of rounds. `ci/fuzz.sh` sets `SPWSIM_FUZZ` to `SECONDS SEED FOLDER`
//! for a long run, which keeps its latest input in that folder in case it hangs or aborts.

// Each fuzzer uses a part of this.
#![allow(dead_code)]

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fastrand::Rng;

const NUMBERS: &str = "0 1 2 3 7 8 9 31 32 33 63 64 65 255 256 65536 4294967295 4294967296 -1 0.5 \
                       18446744073709551615 FFFFFFFFFFFFFFFF 170141183460469231731687303715884105727 1e30";
const MARKS: &str = "\n\r\t \"'\\()[]{};:,.-+*/#$&=<>_%é€\u{A0}\u{FEFF}";

/// What inputs are made from.
pub struct Corpus {
    /// Good inputs.
    pub samples: Vec<Vec<u8>>,
    /// Words that mean something to the parser, besides those in the samples.
    pub words: Vec<String>,
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte > 127
}

/// The run of bytes of one kind around a random place.
fn some_run(random: &mut Rng, text: &[u8], kind: fn(u8) -> bool) -> std::ops::Range<usize> {
    let at = random.usize(..=text.len());
    let at = text[at..].iter().position(|&byte| kind(byte)).map_or(at, |skip| at + skip);
    let start = text[..at].iter().rposition(|&byte| !kind(byte)).map_or(0, |end| end + 1);
    start..text[at..].iter().position(|&byte| !kind(byte)).map_or(text.len(), |end| at + end)
}

impl Corpus {
    /// A sample with a few changes.
    pub fn mutant(&self, random: &mut Rng) -> Vec<u8> {
        let mut input = self.samples[random.usize(..self.samples.len())].clone();
        for _ in 0..random.choice([1, 1, 1, 2, 3, 8]).unwrap() {
            self.change(random, &mut input);
        }
        input
    }

    fn change(&self, random: &mut Rng, input: &mut Vec<u8>) {
        let kinds: [fn(u8) -> bool; 3] = [is_in_word, |b| b != b'\n', |b| b.is_ascii_digit()];
        let (kind, at) = (kinds[random.usize(..3)], random.usize(..=input.len()));
        let other = &self.samples[random.usize(..self.samples.len())];
        let run = some_run(random, input, kind);
        let number = random.choice(NUMBERS.split(' ').collect::<Vec<_>>()).unwrap();
        let word = random.choice(&self.words).map_or(number, String::as_str);
        let (span, new): (_, Vec<u8>) = match random.u8(..12) {
            0 => (run, Vec::new()),
            1 | 2 => (run, other[some_run(random, other, kind)].into()),
            3 => (run, input[some_run(random, input, kind)].into()),
            4 | 5 => (some_run(random, input, kinds[2]), number.into()),
            6 => (some_run(random, input, is_in_word), word.into()),
            7 => (run.end..run.end, format!(" {word}").into()),
            8 => (run.end..run.end, format!(" {word} {number}").into()),
            9 => {
                let mark = random.choice(MARKS.chars().collect::<Vec<_>>()).unwrap();
                (at..at, mark.to_string().into())
            }
            10 => (at..input.len().min(at + 1), vec![random.u8(..)]),
            _ => (at..input.len().min(at + (1 << random.u8(..16))), Vec::new()),
        };
        input.splice(span, new);
    }
}

thread_local!(static LAST_PANIC: RefCell<(String, String)> = RefCell::default());

/// Gives `attempt` inputs from `make`, and fails with a short one for each place that panicked.
/// `attempt` says whether the input was accepted; both answers must occur.
pub fn fuzz(
    name: &str,
    rounds: u32,
    mut make: impl FnMut(&mut Rng) -> Vec<u8>,
    mut attempt: impl FnMut(&[u8]) -> bool,
) {
    let long = std::env::var("SPWSIM_FUZZ").ok().map(|given| {
        let words: Vec<_> = given.splitn(3, ' ').collect();
        let [seconds, seed] = [0, 1].map(|at| words[at].parse::<u64>().unwrap());
        (
            Instant::now() + Duration::from_secs(seconds),
            seed,
            File::create(Path::new(words[2]).join(name)).unwrap(),
        )
    });
    let mut random = Rng::with_seed(long.as_ref().map_or(1, |long| long.1));
    panic::set_hook(Box::new(|panic| {
        LAST_PANIC.set((panic.location().unwrap().to_string(), panic.to_string()));
    }));
    let mut survive = |input: &[u8]| {
        long.iter().for_each(|(.., file)| overwrite(file, input));
        panic::catch_unwind(AssertUnwindSafe(|| attempt(input))).map_err(|_| LAST_PANIC.take())
    };
    let (mut faults, mut counts) = (BTreeMap::new(), [0, 0]);
    for round in 0.. {
        if long.as_ref().map_or(round == rounds, |long| Instant::now() > long.0) {
            break;
        }
        let input = make(&mut random);
        match survive(&input) {
            Ok(accepted) => counts[usize::from(accepted)] += 1,
            Err((place, message)) => {
                faults.entry(place.clone()).or_insert_with(|| {
                    let fails = |less: &[u8]| survive(less).is_err_and(|other| other.0 == place);
                    format!("{message}\non:\n{}", String::from_utf8_lossy(&shrunk(input, fails)))
                });
            }
        }
    }
    drop(panic::take_hook());
    println!("{name}: {} accepted, {} refused", counts[1], counts[0]);
    assert!(faults.is_empty(), "{}", Vec::from_iter(faults.into_values()).join("\n\n"));
    assert!(!counts.contains(&0), "these inputs try only one path");
}

/// Much quicker than emptying the file first, which makes the system flush it.
pub fn overwrite(file: &File, contents: &[u8]) {
    file.write_all_at(contents, 0).and_then(|()| file.set_len(contents.len() as u64)).unwrap();
}

/// Takes away lines for as long as the input still fails.
fn shrunk(input: Vec<u8>, mut fails: impl FnMut(&[u8]) -> bool) -> Vec<u8> {
    let mut lines: Vec<_> = input.split_inclusive(|&byte| byte == b'\n').collect();
    for length in (0..=lines.len().max(1).ilog2()).rev().map(|power| 1 << power) {
        for start in (0..lines.len()).step_by(length).rev() {
            let rest = [&lines[..start], &lines[lines.len().min(start + length)..]].concat();
            if fails(&rest.concat()) {
                lines = rest;
            }
        }
    }
    lines.concat()
}

/// The files that match a pattern, from the folder of the package under test.
pub fn files(pattern: &str) -> Vec<PathBuf> {
    let found: Vec<_> = glob::glob(pattern).unwrap().flatten().collect();
    assert!(!found.is_empty(), "nothing matches {pattern}");
    found
}

pub fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(String::from).collect()
}
