//! Stored spwsim results, and the reports made from them.

mod coverage;
mod junit;
mod log;
mod mutation;
mod page;
mod results;
mod shard;
mod spool;
mod store;
mod timeline;
mod traceability;
mod writer;

pub use coverage::{Bin, Coverage, CoverageTotals, Point, PointKind, Score};
pub use log::{failure_summary, log, timestamp};
pub use mutation::{Fate, MutantRecord, MutationResults, MutationScore};
pub use results::{Case, ConfigurationRecord, Fault, Measurement, Results, Status, Tally};
pub use shard::ShardRecord;
pub use store::{Error, WholeFile, prepare_folder, refresh_page, write_whole};
pub use timeline::{Lane, Span, Timeline, Tone};
pub use writer::ResultsWriter;
