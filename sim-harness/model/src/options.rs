//! What a caller can choose about a model.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// What runs a design.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Simulator {
    /// Verilog, and VHDL after conversion, with two values. It alone has coverage and mutation.
    #[default]
    Verilator,
    /// VHDL as it is written, with its nine values, delays and assertions.
    Ghdl,
    /// Verilog as it is written, with X, Z and delays.
    Icarus,
}

impl Simulator {
    /// Every simulator.
    pub const ALL: &[Self] = &[Self::Verilator, Self::Ghdl, Self::Icarus];

    /// `verilator`, `ghdl` or `icarus`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Verilator => "verilator",
            Self::Ghdl => "ghdl",
            Self::Icarus => "icarus",
        }
    }
}

impl fmt::Display for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Simulator {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|one| one.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| "expected `verilator`, `ghdl` or `icarus`".into())
    }
}

/// A file format for waves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WaveFormat {
    /// Value change dump: text.
    Vcd,
    /// GTKWave's compressed format.
    Fst,
}

/// What to build into a model besides the design.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct BuildOptions {
    /// Code to write waves in this format.
    pub waves: Option<WaveFormat>,
    /// Line, branch and toggle counters.
    pub coverage: bool,
    /// More macros, as `NAME` or `NAME=TEXT`.
    pub defines: Vec<String>,
}
