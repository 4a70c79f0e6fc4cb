//! VCD and FST files, streamed.

mod follower;
mod fst;
mod general;

use std::fs::File;
use std::io::BufReader;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use fst_reader::FstReader;
use spwsim_protocol::Time;

use self::follower::Request;
use super::options::Options;
use super::source::{file_error, unreadable};
use crate::levels::{Sink, Stop};

/// Whether a file that starts so is VCD, or FST either plain or zipped.
pub(super) fn recognises(start: &[u8]) -> bool {
    let text = start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(start).trim_ascii_start();
    // The header's length tells FST from the zeroes that a failed capture leaves.
    text.starts_with(b"$")
        || matches!(start, [0, 0, 0, 0, 0, 0, 0, 1, 0x49, ..] | [0xFE, 0, 0, 0, ..])
}

/// Reads the whole file, and gives the time of its last change.
pub(super) fn read(file: &Path, options: &Options, sink: &mut dyn Sink) -> Result<Time, Stop> {
    let request = Request { file, options };
    // wellen panics on some damaged files.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(AssertUnwindSafe(|| stream(request, sink)));
    panic::set_hook(hook);
    result.unwrap_or_else(|_| Err(file_error(request.file, "this wave file is damaged").into()))
}

fn stream(request: Request, sink: &mut dyn Sink) -> Result<Time, Stop> {
    let open = || {
        let file = File::open(request.file).map_err(|cause| unreadable(request.file, cause));
        file.map(|file| BufReader::with_capacity(1 << 16, file))
    };
    if !fst_reader::is_fst_file(&mut open()?) {
        // Given the file's name, wellen would map all of it into memory.
        return general::stream(request, wellen::stream::read(open()?, &general::options()), sink);
    }
    match FstReader::open(open()?) {
        Ok(reader) => fst::stream(request, reader, sink),
        // wellen can recover the waves of a simulation that was cut off.
        Err(_) => {
            let waves = wellen::stream::read_from_file(request.file, &general::options());
            general::stream(request, waves, sink)
        }
    }
}
