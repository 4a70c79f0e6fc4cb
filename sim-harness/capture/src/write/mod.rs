//! The forms in which events are written.

mod json;
mod pcapng;
mod replay;
mod text;

pub use json::Json;
pub use pcapng::Pcapng;
pub use replay::Replay;
pub use text::Text;
