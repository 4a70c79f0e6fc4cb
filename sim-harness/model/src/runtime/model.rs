//! A compiled design.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::{CoveragePoint, Instance, Running};
use crate::{Error, Interface, Simulator};

/// What the registers hold at first, in an engine that has no value for "unknown".
#[derive(Clone, Copy)]
pub(crate) enum Start {
    Random(u64),
    /// The same, but converted VHDL prints what crosses its ports, as it does when zeroed.
    Printing(u64),
    Zeroed,
}

/// A design as an engine has built it.
pub(crate) trait Compiled: Send + Sync + RefUnwindSafe + UnwindSafe {
    fn simulator(&self) -> Simulator;

    fn version(&self) -> &str;

    fn scheduler(&self) -> Scheduler {
        Scheduler::Native
    }

    fn coverage_points(&self) -> &[CoveragePoint] {
        &[]
    }

    fn start(&self, start: Start) -> Result<Box<dyn Running>, Error>;
}

/// What decides when each part of a design's logic runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheduler {
    /// spwsim's faster stand-in for Verilator's.
    Lean,
    /// The simulator's own.
    Native,
}

impl Scheduler {
    /// `lean` or `native`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lean => "lean",
            Self::Native => "native",
        }
    }
}

/// One configuration of a device, ready to run. Clones are cheap.
#[derive(Clone)]
pub struct Model {
    shared: Arc<Shared>,
    /// A harness input that starts at a value other than 0.
    preset: Option<(&'static str, u64)>,
}

struct Shared {
    compiled: Box<dyn Compiled>,
    key: String,
    interface: Interface,
}

impl Model {
    pub(crate) fn new(
        compiled: impl Compiled + 'static,
        key: String,
        interface: Interface,
    ) -> Self {
        let shared = Shared { compiled: Box::new(compiled), key, interface };
        Self { shared: Arc::new(shared), preset: None }
    }

    /// The same model, but one harness input starts at `value`.
    pub(crate) fn with_input(&self, signal: &'static str, value: u64) -> Self {
        Self { shared: self.shared.clone(), preset: Some((signal, value)) }
    }

    pub(super) fn preset(&self) -> Option<(&'static str, u64)> {
        self.preset
    }

    /// Its signals and ports.
    pub fn interface(&self) -> &Interface {
        &self.shared.interface
    }

    /// A hash of its generated code and tools.
    pub fn key(&self) -> &str {
        &self.shared.key
    }

    /// What runs it.
    pub fn simulator(&self) -> Simulator {
        self.shared.compiled.simulator()
    }

    /// The name and version of that simulator, as it gives them.
    pub fn simulator_version(&self) -> &str {
        self.shared.compiled.version()
    }

    /// The version of Verilator that made it; empty for another simulator.
    pub fn verilator_version(&self) -> &str {
        if self.simulator() == Simulator::Verilator { self.simulator_version() } else { "" }
    }

    /// The scheduler that it runs with.
    pub fn scheduler(&self) -> Scheduler {
        self.shared.compiled.scheduler()
    }

    /// Starts a copy whose inputs are 0. Its registers hold random values from `seed`, or are
    /// unknown where the simulator [can say so](Instance::is_four_valued).
    pub fn instantiate(&self, seed: u64) -> Result<Instance, Error> {
        self.start(Start::Random(seed))
    }

    /// Like [`instantiate`](Self::instantiate), with 0 in place of random values.
    #[doc(hidden)]
    pub fn instantiate_zeroed(&self) -> Result<Instance, Error> {
        self.start(Start::Zeroed)
    }

    pub(crate) fn start(&self, start: Start) -> Result<Instance, Error> {
        Ok(Instance::new(self, self.shared.compiled.start(start)?))
    }

    /// The points that [`Instance::take_coverage`] counts; none unless it was built for coverage.
    pub fn coverage_points(&self) -> &[CoveragePoint] {
        self.shared.compiled.coverage_points()
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.key()).finish()
    }
}
