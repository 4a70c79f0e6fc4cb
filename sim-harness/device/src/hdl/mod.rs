//! What sources declare, read from their text alone.

mod declarations;
pub mod flatten;
pub mod lexer;
pub mod outline;
pub mod verilog;

/// This module's code, which is part of the keys of cached models.
pub const RECIPE: &str =
    concat!(include_str!("lexer.rs"), include_str!("outline.rs"), include_str!("verilog.rs"));
