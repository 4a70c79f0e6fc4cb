//! Scenarios as numbers, which can be varied and made simpler without knowing what they mean.

use fastrand::Rng;

/// What a step does. Each starts and ends with the link in Run and nothing left in any FIFO, so
/// any steps in any order make a fair scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Bytes,
    Packet,
    Duplex,
    TimeCode,
    PartnerRate,
    DeviceRate,
    Clock,
    Fault,
    /// Run ends while both hosts are at work, a clock later in each round.
    Collision,
    /// Something happens as the link comes up, a clock later in each round.
    Restart,
    /// The partner's wires rest at other levels than 0,0.
    Levels,
    Reset,
    Idle,
    Rmap,
    Flows,
    /// One of the device's own steps.
    Own(usize),
}

/// An action, and the choices that it makes. For each choice, 0 is the simplest.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub action: Action,
    pub choices: [u16; CHOICES],
}

#[derive(Clone, Debug)]
pub(crate) struct Scenario(pub Vec<Step>);

/// How many choices a step can make.
pub(super) const CHOICES: usize = 16;
/// The most steps in a scenario.
const LONGEST: usize = 16;

impl Step {
    fn random(random: &mut Rng, actions: &[Action]) -> Self {
        Self {
            action: actions[random.usize(..actions.len())],
            choices: [(); CHOICES].map(|()| random.u16(..)),
        }
    }
}

impl Scenario {
    pub fn random(random: &mut Rng, actions: &[Action]) -> Self {
        Self((0..random.usize(2..=8)).map(|_| Step::random(random, actions)).collect())
    }

    /// A copy with a few steps added, repeated or changed.
    pub fn varied(&self, random: &mut Rng, actions: &[Action]) -> Self {
        let mut steps = self.0.clone();
        for _ in 0..random.usize(1..=4) {
            let at = random.usize(..steps.len());
            match random.u8(..4) {
                0 => steps.insert(at, Step::random(random, actions)),
                1 => steps.insert(random.usize(..=steps.len()), steps[at].clone()),
                2 => steps[at] = Step::random(random, actions),
                _ => steps[at].choices[random.usize(..CHOICES)] = random.u16(..),
            }
        }
        steps.truncate(LONGEST);
        Self(steps)
    }

    /// Every scenario that is one move simpler, the boldest first.
    pub fn simpler(&self) -> Vec<Self> {
        let mut simpler = Vec::new();
        for length in [8, 4, 2, 1].into_iter().filter(|&length| length <= self.0.len()) {
            let without = |at| Self([&self.0[..at], &self.0[at + length..]].concat());
            simpler.extend((0..=self.0.len() - length).rev().step_by(length).map(without));
        }
        for (at, step) in self.0.iter().enumerate() {
            for (which, &choice) in step.choices.iter().enumerate() {
                for smaller in [0, choice / 2, choice - choice / 8]
                    .into_iter()
                    .filter(|&smaller| smaller < choice)
                {
                    let mut scenario = self.clone();
                    scenario.0[at].choices[which] = smaller;
                    simpler.push(scenario);
                }
            }
        }
        simpler
    }
}
