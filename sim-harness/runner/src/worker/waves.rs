//! Notices a wave file that the disk had no room for. Verilator's writers then either stop the
//! model, which would look like the device's fault, or say nothing.

use std::fs::{self, File};
use std::io::{BufReader, ErrorKind, Write};
use std::path::Path;

use fst_reader::FstReader;

use crate::error::Error;

/// Refuses and removes a file that is cut short. `closed` says that its simulation came to an end.
pub(crate) fn check_whole(path: &Path, closed: bool) -> Result<(), Error> {
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let written = tempfile::tempfile_in(folder).and_then(|mut file| file.write_all(&[1; 8192]));
    let cause = match written {
        Err(cause) if matches!(cause.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded) => {
            cause.to_string()
        }
        // Closing an FST file frees the room of a temporary one beside it.
        _ if closed && is_broken_fst(path) => "the file was cut short".into(),
        _ => return Ok(()),
    };
    for file in [path.to_owned(), path.with_extension("fst.hier")] {
        _ = file.is_file().then(|| fs::remove_file(file));
    }
    let message = format!("cannot write the waves {}: {cause}", path.display());
    Err(Error::new(message, "free some space, or record fewer cases"))
}

fn is_broken_fst(path: &Path) -> bool {
    let is_fst = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fst"));
    let read = |file| FstReader::open(BufReader::new(file))?.read_hierarchy(drop);
    is_fst && path.is_file() && File::open(path).is_ok_and(|file| read(file).is_err())
}
