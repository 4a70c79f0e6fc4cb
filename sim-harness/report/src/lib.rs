//! Stored spwsim results, and the reports made from them.

mod junit;
mod log;
mod results;
mod store;
mod traceability;

pub use log::{failure_summary, log, timestamp};
pub use results::{Case, ConfigurationRecord, Fault, Measurement, Results, Status, Tally};
pub use store::{Error, prepare_folder, write_whole};
