//! Stored spwsim results, and the reports made from them.

mod coverage;
mod crossings;
mod junit;
mod log;
mod merging;
mod mutation;
mod page;
mod requirement;
mod results;
mod review;
mod shard;
mod spool;
mod store;
mod stream;
mod subject;
mod summary;
mod traceability;
mod upsets;
mod verdict;
mod writer;

pub use coverage::{Coverage, CoverageTotals, Point, PointKind, Score};
#[doc(hidden)]
pub use crossings::CrossingResults;
pub use log::{failure_summary, log};
pub use mutation::{Fate, MutantRecord, MutationResults, MutationScore};
pub use requirement::{Requirement, Standing};
pub use results::{ConfigurationRecord, Part, Results, ShardRecord};
#[doc(hidden)]
pub use review::refusals;
pub use spwsim_results::{
    Bin, Case, Confirmation, Confirmations, Error, Fault, Lane, Measurement, Remark, Skip, Span,
    Status, Tally, Timeline, Tone, WholeFile, timestamp, write_whole,
};
pub use store::{prepare_folder, refresh_page};
#[doc(hidden)]
pub use store::{prepare_netlist_folder, publish_netlist_run};
pub use subject::{NetlistRecord, StandIn, Subject, Suite};
pub use upsets::{
    RegisterRecord, UpsetCounts, UpsetExample, UpsetOutcome, UpsetResults, UpsetShard,
};
pub use verdict::Verdict;
pub use writer::ResultsWriter;
#[doc(hidden)]
pub use {
    log::case_logs,
    merging::{Merged, Shards},
    summary::Summary,
};
