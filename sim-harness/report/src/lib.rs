//! Stored spwsim results, and the reports made from them.

mod coverage;
mod junit;
mod log;
mod mutation;
mod results;
mod store;
mod traceability;

pub use coverage::{Bin, Coverage, CoverageTotals, Point, PointKind, Score};
pub use log::{failure_summary, log, timestamp};
pub use mutation::{Fate, MutantRecord, MutationResults, MutationScore};
pub use results::{Case, ConfigurationRecord, Fault, Measurement, Results, Status, Tally};
pub use store::{Error, prepare_folder, write_whole};
