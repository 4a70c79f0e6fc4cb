//! The coding, the partner and the monitor, against each other and against an outside capture.

mod analysis;
mod capture;
mod monitor;
mod partner;
mod recovery;
