//! From a device's name to a verdict: catalogue, plan, workers, verdict and campaigns.
//!
//! ```no_run
//! use spwsim_runner::{Regression, Scheduling, Settings};
//!
//! let mut settings = Settings::default();
//! settings.device.name = "device.yaml".into();
//! let outcome = Regression::default().execute(&settings, &Scheduling::default())?;
//! print!("{}", outcome.text);
//! assert!(outcome.verdict.is_success());
//! # Ok::<(), spwsim_runner::Error>(())
//! ```

mod campaign;
mod catalogue;
mod confirm;
mod console;
mod coverage;
mod crossings;
mod direct;
mod error;
mod explore;
mod export;
mod init;
mod inspect;
mod late;
mod listing;
mod merge;
mod mutation;
mod netlist;
mod outcome;
mod parallel;
mod paths;
mod plan;
mod regression;
mod roles;
mod run;
mod serve;
mod session;
mod settings;
mod upset;
mod verdict;
mod worker;

pub use catalogue::DeviceChoice;
pub use confirm::Confirm;
pub use crossings::CrossingCheck;
pub use error::Error;
pub use explore::Exploration;
pub use listing::{ListedTest, listed_tests};
pub use merge::merge;
pub use mutation::MutationCampaign;
pub use netlist::Netlist;
pub use outcome::Outcome;
pub use plan::Shard;
pub use regression::Regression;
pub use run::Run;
pub use settings::{Scheduling, Settings, Workers};
pub use spwsim_report::Verdict;
pub use upset::{SecondBit, UpsetCampaign};
pub use worker::serve;

#[doc(hidden)]
pub use {
    catalogue::{configuration, shipped},
    direct::run_on_this_thread,
    export::export,
    init::Drafting,
    inspect::{check, suite_cases, values},
    serve::Server,
    session::{end_of_timeline, serve_session},
    verdict::verdict_on,
};
