//! Functional coverage.

use serde::{Deserialize, Serialize};

/// One situation on the link that the scripts should bring about.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bin {
    /// The kind of situation.
    pub group: String,
    /// Which one.
    pub name: String,
    /// How often it came about.
    pub count: u64,
    /// Why none of the configurations that were run can reach it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unreachable: Option<String>,
}

impl Bin {
    /// Its name as a waiver writes it.
    #[doc(hidden)]
    pub fn full_name(&self) -> String {
        format!("{}: {}", self.group, self.name)
    }
}
