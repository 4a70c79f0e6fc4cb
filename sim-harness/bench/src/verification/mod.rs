//! What every component shares: alerts, log filters, settings, data routes, scoreboards and
//! transaction records.

pub(crate) mod alerts;
pub(crate) mod bits;
pub(crate) mod files;
pub(crate) mod logging;
pub(crate) mod routing;
pub(crate) mod scoreboard;
pub(crate) mod settings;
pub(crate) mod transaction;
