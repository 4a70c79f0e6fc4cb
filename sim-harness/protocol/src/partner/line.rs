//! The wires between the partner's transmitter and the device: skew, jitter and forced levels.

use std::collections::VecDeque;

use super::Settings;
use crate::{NEVER, Time, Wires};

/// The edges of one wire that are still on their way.
#[derive(Debug, Default)]
struct Delay(VecDeque<Time>);

impl Delay {
    fn push(&mut self, time: Time) {
        // Edges of one wire never overtake each other.
        self.0.push_back(self.0.back().map_or(time, |&last| time.max(last + 1)));
    }

    fn next(&self) -> Time {
        self.0.front().copied().unwrap_or(NEVER)
    }

    fn toggle_if_due(&mut self, now: Time, level: &mut bool) {
        while self.next() <= now {
            self.0.pop_front();
            *level = !*level;
        }
    }
}

#[derive(Debug)]
pub(super) struct Line {
    /// What the transmitter drives.
    pub driven: Wires,
    /// What has come through the delays.
    delayed: Wires,
    /// What the device sees.
    pub output: Wires,
    /// When the next delayed edge arrives.
    pub next_edge: Time,
    /// Whether `output` is simply `driven`.
    pub transparent: bool,
    data: Delay,
    strobe: Delay,
    random: fastrand::Rng,
}

impl Line {
    pub fn new(seed: u64) -> Self {
        Self {
            driven: Wires::default(),
            delayed: Wires::default(),
            output: Wires::default(),
            next_edge: NEVER,
            transparent: true,
            data: Delay::default(),
            strobe: Delay::default(),
            random: fastrand::Rng::with_seed(seed),
        }
    }

    #[inline(always)]
    pub fn drive(&mut self, now: Time, wires: Wires, settings: &Settings) {
        if self.transparent {
            (self.driven, self.delayed, self.output) = (wires, wires, wires);
        } else {
            self.delay(now, wires, settings);
        }
    }

    fn delay(&mut self, now: Time, wires: Wires, settings: &Settings) {
        let time = now.saturating_add(self.random.u64(0..=settings.jitter));
        if wires.data != self.driven.data {
            self.data.push(time.saturating_add(settings.data_delay));
        }
        if wires.strobe != self.driven.strobe {
            self.strobe.push(time.saturating_add(settings.strobe_delay));
        }
        self.driven = wires;
        self.refresh(now, settings);
    }

    /// Lets due edges through and applies the settings.
    pub fn refresh(&mut self, now: Time, settings: &Settings) {
        self.data.toggle_if_due(now, &mut self.delayed.data);
        self.strobe.toggle_if_due(now, &mut self.delayed.strobe);
        self.next_edge = self.data.next().min(self.strobe.next());
        self.output = Wires {
            data: settings.force_data.unwrap_or(self.delayed.data),
            strobe: settings.force_strobe.unwrap_or(self.delayed.strobe),
        };
        self.transparent = self.next_edge == NEVER
            && (settings.force_data, settings.force_strobe) == (None, None)
            && (settings.data_delay | settings.strobe_delay | settings.jitter) == 0;
    }
}
