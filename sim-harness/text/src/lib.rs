//! Files as people save them: encodings, quantities, YAML with positions, and diagnostics.

mod diagnostic;
mod quantity;
mod source;
mod value;
pub mod yaml;

pub use diagnostic::{Diagnostic, Diagnostics, Place, abridged, nearest};
pub use quantity::Quantity;
pub use source::Source;
pub use value::Value;
