//! Why a command ends without a verdict.

/// Bad input or a missing tool. Its text is the whole message.
pub(crate) struct Refusal(pub String);

impl Refusal {
    pub fn new(message: impl std::fmt::Display, help: impl std::fmt::Display) -> Self {
        Self(format!("error: {message}\n    help: {help}"))
    }
}

/// The libraries' errors already name the place and the cure.
impl<E: std::error::Error> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}
