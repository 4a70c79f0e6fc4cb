//! Why a design could not be built or started. The model crate, which builds on this one, shares it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use spwsim_text::{Diagnostic, Diagnostics};

/// A failure to build or start a model. Its text is the whole message for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The device file or a source file is wrong.
    #[error("{0}")]
    Input(#[from] Diagnostics),
    /// The VHDL is right, and GHDL can simulate it, but it cannot be turned into Verilog.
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
    #[doc(hidden)]
    pub fn tool(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Tool { message: message.into(), help: help.into() }
    }

    /// For `map_err`, on an operation inside the cache.
    #[doc(hidden)]
    pub fn cache(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Cache { path: path.to_owned(), cause }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic.into())
    }
}

/// Fails if a tool that has just written into `folder` may have run out of room. Verilator and GHDL
/// do not notice, and what they leave would stay in the cache.
pub fn check_room(folder: &Path) -> Result<(), Error> {
    let written = tempfile::tempfile_in(folder).and_then(|mut file| file.write_all(&[1; 8192]));
    written.map_err(Error::cache(folder))
}
