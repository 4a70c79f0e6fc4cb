//! The coding, the partner and the monitor, against each other and against an outside capture.

mod capture;
mod monitor;
mod partner;
