//! Holds a verdict on converted VHDL against the VHDL itself.

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use spwsim_model::{Builder, Configuration, Doubt, Error, Recording, Replay};
use spwsim_report::{Case, Confirmation, Fault, Status, timestamp};

/// Which cases on VHDL are replayed in GHDL's simulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Confirm {
    /// Every case, but for the longest.
    All,
    /// Those that fail.
    Failures,
    /// None.
    None,
}

impl Confirm {
    /// The word for it after `--confirm`.
    pub fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Failures => "failures",
            Self::None => "none",
        }
    }
}

impl FromStr for Confirm {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let known = [Self::All, Self::Failures, Self::None];
        let found = known.into_iter().find(|it| it.name().eq_ignore_ascii_case(text));
        found.ok_or_else(|| "expected all, failures or none".into())
    }
}

/// What GHDL has to add to the cases of one unit.
#[derive(Default)]
pub(crate) struct Ruling {
    /// `None` if there is no VHDL.
    confirmation: Option<Confirmation>,
    warning: Option<String>,
    /// A failed assertion or an overflow: its place, its time and its message.
    fault: Option<Fault>,
}

/// What must happen after a unit has run on the converted model.
pub(crate) enum Next {
    Accept(Ruling),
    /// The unit is run in GHDL, whose verdict stands. Unless the model `is_wrong`, so does a failure
    /// on the model: it may come of a register's random first value.
    RunInGhdl {
        doubt: Doubt,
        is_wrong: bool,
    },
}

pub(crate) fn has_failed(cases: &[Case]) -> bool {
    cases.iter().any(|case| case.status == Status::Failed)
}

/// Replays what `builder`'s models have just done on this thread, if `confirm` asks for that.
/// With no choice made, all are, but a long case that has passed only in its start.
pub(crate) fn replay(
    confirm: Option<Confirm>,
    builder: &Builder,
    configuration: &Configuration,
    cases: &[Case],
) -> Result<Next, Error> {
    let recordings = builder.take_recordings();
    let accept = |confirmation, warning| Ok(Next::Accept(Ruling::new(confirmation, warning)));
    if !configuration.has_vhdl() {
        let warning = builder.conversion_warning(configuration);
        return Ok(Next::Accept(Ruling { warning, ..Ruling::default() }));
    } else if builder.runs_vhdl_as_written(configuration) {
        return accept(Confirmation::RanInGhdl, builder.conversion_warning(configuration));
    } else if recordings.is_empty() || (confirm == Some(Confirm::Failures) && !has_failed(cases)) {
        return accept(Confirmation::NotAsked, None);
    }
    if confirm.is_none() && !has_failed(cases) {
        recordings.iter().for_each(Recording::make_brief);
    }
    match builder.replay(&recordings) {
        Replay::Agrees => accept(Confirmation::Replayed, builder.conversion_warning(configuration)),
        Replay::TooLong => accept(Confirmation::TooLong, None),
        Replay::Waived => accept(Confirmation::Waived, None),
        Replay::Fault { place, picoseconds, message } => Ok(Next::Accept(Ruling {
            fault: Some(Fault::new(place, picoseconds, message)),
            ..Ruling::new(Confirmation::Replayed, None)
        })),
        Replay::Differs(doubt) if !doubt.ghdl_can_run_it => {
            Err(doubt.as_error("no simulator can run this design, since GHDL runs no Verilog"))
        }
        Replay::Differs(doubt) => Ok(Next::RunInGhdl { doubt, is_wrong: true }),
        Replay::Inconclusive(doubt) if !doubt.ghdl_can_run_it => {
            Ok(Next::Accept(Ruling::inconclusive(&doubt)))
        }
        Replay::Inconclusive(doubt) => Ok(Next::RunInGhdl { doubt, is_wrong: false }),
    }
}

impl Ruling {
    pub fn new(confirmation: Confirmation, warning: Option<String>) -> Self {
        Self { confirmation: Some(confirmation), warning, fault: None }
    }

    pub fn inconclusive(doubt: &Doubt) -> Self {
        Self::new(Confirmation::Inconclusive, Some(doubt.as_warning("the case is not confirmed")))
    }

    pub fn with_warning(self, warning: String) -> Self {
        Self { warning: Some(warning), ..self }
    }

    pub fn apply(&self, cases: &mut [Case]) {
        let ran = |case: &&mut Case| case.status != Status::Skipped || case.simulated_ps > 0;
        let (mut end, mut fault) = (0, self.fault.as_ref());
        let mut confirmation = self.confirmation;
        let count = cases.iter_mut().filter(ran).count();
        // A unit in which nothing took any time can still have met a fault in its reset.
        let has_none = count == 0 && fault.is_some();
        for (index, case) in cases.iter_mut().filter(|case| has_none || ran(case)).enumerate() {
            case.confirmation = confirmation;
            case.vhdl_warning.clone_from(&self.warning);
            self.warning
                .iter()
                .filter(|_| index == 0)
                .for_each(|it| case.log += &format!("{it}\n"));
            end += case.simulated_ps;
            if let Some(fault) = fault.take_if(|fault| fault.time_ps < end || index + 1 >= count) {
                let Fault { place, time_ps, message, .. } = fault;
                case.log += &format!("ERROR {place} at {}: {message}\n", timestamp(*time_ps));
                let later = case.faults.partition_point(|other| other.time_ps < *time_ps);
                case.faults.insert(later, fault.clone());
                (case.status, case.skip, case.reason) = (Status::Failed, None, None);
                confirmation = Some(Confirmation::Inconclusive);
            }
        }
    }
}
