//! The spwsim command-script language: text to a checked program.

mod diagnostic;
mod quantity;
mod source;
mod value;

pub use diagnostic::{Diagnostic, Diagnostics, Place, nearest};
pub use quantity::Quantity;
pub use source::Source;
pub use value::Value;
