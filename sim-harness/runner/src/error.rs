//! Why there is no verdict.

use std::fmt::Display;

/// Bad input or a missing tool. Its text is the whole message for the user.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

impl Error {
    pub(crate) fn new(message: impl Display, help: impl Display) -> Self {
        Self(format!("error: {message}\n    help: {help}"))
    }
}

/// The libraries' errors already name the place and the cure.
macro_rules! by_their_text {
    ($($source:ty),*) => {$(
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                Self(error.to_string())
            }
        }
    )*};
}

by_their_text!(
    std::io::Error,
    serde_json::Error,
    spwsim_model::Error,
    spwsim_report::Error,
    spwsim_script::Diagnostic,
    spwsim_script::Diagnostics
);
