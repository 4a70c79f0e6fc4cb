//! One running clock. Edges that nobody can notice take no instant, and are made up for on demand.

use spwsim_model::ClockPin;

use crate::time::{NEVER, Period, Time};

/// Which of a clock's edges need an instant of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Visited {
    None,
    Rising,
    All,
}

impl Visited {
    /// The edges that the model is sensitive to.
    pub fn needed_by(pin: &ClockPin) -> Self {
        match (pin.is_sensitive_to(false), pin.is_sensitive_to(true)) {
            (true, _) => Self::All,
            (false, true) => Self::Rising,
            (false, false) => Self::None,
        }
    }
}

/// An edge's time, and the fraction of a picosecond beyond it.
#[derive(Clone, Copy)]
struct Edge {
    time: Time,
    residue: u64,
}

impl Edge {
    #[inline(always)]
    fn after(mut self, phase: Period) -> Self {
        self.time = phase.after(self.time, &mut self.residue);
        self
    }
}

pub(super) struct Oscillator {
    /// The first edge that has not been made.
    next: Edge,
    /// The first of them that is visited.
    due: Edge,
    /// How long it stays low, and high.
    phases: [Period; 2],
    high: bool,
    visited: Visited,
    pub pin: Option<ClockPin>,
}

impl Oscillator {
    /// It first rises one period after `start`.
    pub fn new(start: Time, phases: [Period; 2]) -> Self {
        let next = Edge { time: start, residue: 0 }.after(phases[0]).after(phases[1]);
        Self { next, due: next, phases, high: false, visited: Visited::All, pin: None }
    }

    /// Its period to the picosecond.
    pub fn period(&self) -> Time {
        self.phases[0].whole().saturating_add(self.phases[1].whole())
    }

    /// The time of its next edge, visited or not. It must have caught up.
    pub fn next(&self) -> Time {
        self.next.time
    }

    /// The time of its next edge that is visited.
    #[inline(always)]
    pub fn due(&self) -> Time {
        self.due.time
    }

    #[inline(always)]
    pub fn rises_at(&self, time: Time) -> bool {
        self.due.time == time && (self.visited == Visited::Rising || !self.high)
    }

    /// The time of its next rise that is visited.
    pub fn next_rise(&self) -> Time {
        let falls_first = self.visited == Visited::All && self.high;
        if falls_first { self.due.after(self.phases[0]).time } else { self.due.time }
    }

    /// The time and the level of each edge to come. It must have caught up.
    pub fn edges(&self) -> impl Iterator<Item = (Time, bool)> {
        let after = |&(edge, level): &(Edge, bool)| {
            Some((edge.after(self.phases[usize::from(level)]), !level))
        };
        std::iter::successors(Some((self.next, !self.high)), after)
            .map(|(edge, level)| (edge.time, level))
    }

    /// Changes its pace at `now`. It must have caught up, and must then be told what is visited.
    pub fn set_phases(&mut self, now: Time, phases: [Period; 2]) {
        self.phases = phases;
        self.next.time = self.next.time.min(now + phases[usize::from(self.high)].whole() + 1);
    }

    /// It must have caught up.
    pub fn set_visited(&mut self, visited: Visited) {
        self.visited = visited;
        self.due = match visited {
            Visited::None => Edge { time: NEVER, residue: 0 },
            Visited::Rising if self.high => self.next.after(self.phases[0]),
            _ => self.next,
        };
    }

    #[inline(always)]
    pub fn drive(&self, level: bool) {
        if let Some(pin) = &self.pin {
            pin.set(level);
        }
    }

    #[inline(always)]
    fn toggle(&mut self) {
        self.high = !self.high;
        self.next = self.next.after(self.phases[usize::from(self.high)]);
        self.drive(self.high);
    }

    /// Makes the edge that is due, and the one before it if that was not visited. Says if it rose.
    #[inline(always)]
    pub fn make_due_edge(&mut self) -> bool {
        if self.visited == Visited::All {
            self.toggle();
            self.due = self.next;
            return self.high;
        }
        self.high = true;
        self.pin.as_ref().inspect(|pin| pin.rise());
        self.next = self.due.after(self.phases[1]);
        self.due = self.next.after(self.phases[0]);
        true
    }

    /// Makes the edges up to `time`, none of which is visited.
    #[inline]
    pub fn catch_up(&mut self, time: Time) {
        let (behind, longest) =
            (time.saturating_sub(self.next.time), self.period().saturating_add(2));
        if behind / 4 > longest {
            for phase in self.phases {
                self.next = self.next.after(phase.times(behind / longest));
            }
        }
        while self.next.time <= time {
            self.toggle();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_come_at_the_same_times_whichever_are_visited() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let phases = [(); 2].map(|()| Period::from_fraction(random.u128(700..90_000), 7));
            let (mut exact, mut lazy) = (Oscillator::new(5, phases), Oscillator::new(5, phases));
            let mut now = 0;
            for _ in 0..20 {
                let visited =
                    random.choice([Visited::None, Visited::Rising, Visited::All]).unwrap();
                lazy.set_visited(visited);
                let longest = 1 << random.u32(8..22);
                now += random.u64(..longest);
                while exact.due() <= now {
                    let (time, rises) = (exact.due(), !exact.high);
                    assert_eq!(lazy.rises_at(time), rises && visited != Visited::None);
                    assert_eq!(lazy.due() == time, visited == Visited::All || lazy.rises_at(time));
                    exact.make_due_edge();
                    if lazy.due() == time {
                        assert_eq!(lazy.make_due_edge(), rises);
                    }
                }
                lazy.catch_up(now);
                let state = |one: &Oscillator| (one.next.time, one.next.residue, one.high);
                assert_eq!(state(&lazy), state(&exact));
            }
        }
    }
}
