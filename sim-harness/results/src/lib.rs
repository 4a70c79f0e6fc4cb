//! What a simulation finds. `spwsim-report` stores these and makes the reports from them.

mod bin;
mod case;
mod confirmation;
mod file;
mod skip;
mod tally;
mod timeline;

pub use bin::Bin;
pub use case::{Case, Fault, Measurement, Remark, Status, timestamp};
pub use confirmation::{Confirmation, Confirmations};
pub use file::{Error, WholeFile, write_whole};
#[doc(hidden)]
pub use file::{csv_text, failed};
pub use skip::Skip;
pub use tally::Tally;
pub use timeline::{Lane, Span, Timeline, Tone};
