//! What a call returns.

/// `spwsim_status`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Ok,
    Failed,
    Error,
    Skipped,
    Timeout,
}

/// Any other status than `Ok`, and its message.
#[derive(Clone, Debug)]
pub(crate) struct Problem(pub Status, pub String);

pub(crate) type Result<T = ()> = std::result::Result<T, Problem>;

pub(crate) fn error(message: impl std::fmt::Display) -> Problem {
    Problem(Status::Error, format!("error: {message}"))
}
