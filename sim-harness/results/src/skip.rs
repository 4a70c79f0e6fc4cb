//! Why a case has no verdict.

use serde::{Deserialize, Serialize};

/// The kind of reason for which a case did not run to its end, or checked nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Skip {
    /// The device file does not map a signal, or give a value, that the case needs.
    Unmapped,
    /// The core, in this configuration, lacks an optional feature.
    Feature,
    /// The case is for another device.
    OtherDevice,
    /// The case ran to its end, and its script holds no check.
    NoCheck,
    /// The case ran to its end, and reached none of the checks that its script holds.
    ChecksBypassed,
    /// The script stopped before the case was done.
    Stopped,
    /// The case failed, as the device file says that it does.
    Deviation,
}
