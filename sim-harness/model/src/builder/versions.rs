//! The versions of the tools that builds use.

use crate::Error;
use crate::store::tools::{Compiler, version_of};
use crate::verilator::Verilator;

/// The version of each tool that builds models, or why it cannot be used.
#[derive(Debug)]
#[non_exhaustive]
pub struct ToolVersions {
    /// Verilator's.
    pub verilator: Result<String, Error>,
    /// The C++ compiler's.
    pub compiler: Result<String, Error>,
    /// GHDL's, which only VHDL needs.
    pub ghdl: Result<String, Error>,
    /// Icarus Verilog's, which only its engine needs.
    pub iverilog: Result<String, Error>,
    /// Yosys's, which mutation, crossings and netlists need.
    pub yosys: Result<String, Error>,
}

/// Asks each tool for its version.
pub fn tool_versions() -> ToolVersions {
    ToolVersions {
        verilator: Verilator::version(),
        compiler: Compiler::version(),
        ghdl: crate::vhdl::ghdl_version(),
        iverilog: version_of("iverilog"),
        yosys: version_of("yosys"),
    }
}
