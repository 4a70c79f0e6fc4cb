//! Writes a file piece by piece, so that it need not fit in memory.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use spwsim_results::{Error, WholeFile, failed};

/// The file appears whole, or not at all.
pub(crate) fn stream(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let mut file = WholeFile::create(path)?;
    let mut buffered = BufWriter::new(&mut file);
    write(&mut buffered).and_then(|()| buffered.flush()).map_err(failed("write", path))?;
    drop(buffered);
    file.finish()
}
