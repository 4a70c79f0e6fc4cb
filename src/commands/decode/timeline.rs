//! A capture as the timeline of a report.

use std::io::{self, Write};
use std::path::Path;

use spwsim_bench::Chronicle;
use spwsim_capture::{Sink, Stop, Wiring};
use spwsim_protocol::{Time, Wires};

/// The timeline shows the last this many spans of each row.
const DRAWN_SPANS: usize = 20_000;

struct Drawing(Chronicle);

impl Sink for Drawing {
    fn begin(&mut self, wiring: &Wiring) -> Result<(), Stop> {
        self.0 = Chronicle::new(&wiring.pairs);
        Ok(())
    }

    fn levels(&mut self, pair: usize, time: Time, wires: Wires) -> io::Result<()> {
        self.0.levels(pair, time, wires);
        Ok(())
    }

    fn gap(&mut self, pair: usize, time: Time) -> io::Result<()> {
        self.0.gap(pair, time);
        Ok(())
    }
}

pub(super) fn write(
    capture: &Path,
    mut writer: impl Write,
    read: impl FnOnce(&mut dyn Sink) -> Result<Time, Stop>,
) -> Result<(), Stop> {
    let mut drawing = Drawing(Chronicle::default());
    let end = read(&mut drawing)?;
    let page = drawing.0.finish(end).around(end, DRAWN_SPANS).page(&capture.display().to_string());
    writer.write_all(page.as_bytes())?;
    Ok(writer.flush()?)
}
