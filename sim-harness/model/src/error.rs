//! Why a model could not be built or started.

use std::io;
use std::path::{Path, PathBuf};

use spwsim_text::{Diagnostic, Diagnostics};

/// A failure to build or start a model. Its text is the whole message for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The device file or a source file is wrong.
    #[error("{0}")]
    Input(#[from] Diagnostics),
    /// GHDL can simulate the VHDL, but it cannot be converted, and nothing else will do.
    #[error("{0}")]
    Conversion(Diagnostics),
    /// A tool is missing or failed, or what it made cannot be used.
    #[error("error: {message}\n    help: {help}")]
    Tool {
        /// What happened.
        message: String,
        /// What to do about it.
        help: String,
    },
    /// The cache cannot be read or written.
    #[error(
        "error: cannot use {} in the model cache: {cause}\n    \
         help: set SPWSIM_CACHE to a writable folder with free space",
        path.display()
    )]
    Cache {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

impl Error {
    pub(crate) fn tool(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Tool { message: message.into(), help: help.into() }
    }

    /// For `map_err`, on an operation inside the cache.
    pub(crate) fn cache(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Cache { path: path.to_owned(), cause }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic.into())
    }
}

impl From<spwsim_vhdl::Error> for Error {
    fn from(error: spwsim_vhdl::Error) -> Self {
        match error {
            spwsim_vhdl::Error::Input(errors) => Self::Input(errors),
            spwsim_vhdl::Error::Conversion(errors) => Self::Conversion(errors),
            spwsim_vhdl::Error::Tool { message, help } => Self::Tool { message, help },
            spwsim_vhdl::Error::Cache { path, cause } => Self::Cache { path, cause },
        }
    }
}
