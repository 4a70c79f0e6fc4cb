//! VCD and FST files, streamed through wellen.

use std::panic::{self, AssertUnwindSafe};

use spwsim_protocol::{Time, Wires};
use wellen::stream::{Filter, StreamError};
use wellen::{Hierarchy, LoadOptions, SignalRef, SignalValueRef};

use super::{Decode, Sink, file_error};
use crate::Refusal;

/// Bits of wider vectors are not offered as wires.
const WIDEST_BUS: u32 = 64;

/// Whether a file that starts so is VCD, or FST either plain or zipped.
pub(super) fn recognises(start: &[u8]) -> bool {
    let text = start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(start).trim_ascii_start();
    text.starts_with(b"$") || matches!(start, [0 | 0xFE, 0, 0, 0, ..])
}

/// Reads the whole file, and gives the time of its last change.
pub(super) fn read(decode: &Decode, sink: &mut dyn Sink) -> Result<Time, Refusal> {
    // wellen panics on some damaged files.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(AssertUnwindSafe(|| stream(decode, sink)));
    panic::set_hook(hook);
    result.unwrap_or_else(|_| Err(file_error(&decode.file, "this wave file is damaged").into()))
}

/// Every bit that could be a wire: its name, its signal and its position there.
fn bits(hierarchy: &Hierarchy) -> (Vec<String>, Vec<(SignalRef, u32)>) {
    let mut bits = Vec::new();
    for variable in hierarchy.all_vars().map(|reference| &hierarchy[reference]) {
        let (name, signal) = (variable.full_name(hierarchy), variable.signal_ref());
        match (variable.length(hierarchy), variable.index()) {
            (Some(1), _) => bits.push((name, (signal, 0))),
            (Some(width @ 2..=WIDEST_BUS), index) => {
                let (low, step) = index
                    .map_or((0, 1), |index| (index.lsb(), (index.msb() - index.lsb()).signum()));
                bits.extend((0..width).map(|bit| {
                    (format!("{name}[{}]", low + step * i64::from(bit)), (signal, bit))
                }));
            }
            _ => {}
        }
    }
    bits.into_iter().unzip()
}

fn stream(decode: &Decode, sink: &mut dyn Sink) -> Result<Time, Refusal> {
    let damaged = |cause: &dyn std::fmt::Display| {
        file_error(&decode.file, format!("cannot read these waves: {cause}"))
    };
    let options = LoadOptions { multi_thread: false, ..LoadOptions::default() };
    let mut waves =
        wellen::stream::read_from_file(&decode.file, &options).map_err(|cause| damaged(&cause))?;
    let scale = waves.hierarchy().timescale().and_then(|scale| {
        Some(f64::from(scale.factor) * 10_f64.powi(i32::from(scale.unit.to_exponent()?) + 12))
    });
    let scale = decode.time_unit.or(scale).ok_or_else(|| {
        file_error(&decode.file, "these waves have no timescale").with_help("give --time-unit")
    })?;
    let (names, bits) = bits(waves.hierarchy());
    let pairs = decode.pairs(&names)?;
    sink.begin(
        pairs
            .iter()
            .map(|[data, _]| names[*data].rsplit('.').next().unwrap_or_default().into())
            .collect(),
    );

    let wires: Vec<_> = pairs.iter().flatten().map(|&index| bits[index]).collect();
    let signals: Vec<_> = wires.iter().map(|(signal, _)| *signal).collect();
    // `None` while a wire is X or Z.
    let (mut levels, mut instant) = (vec![None; wires.len()], 0);
    let mut flush = |levels: &[Option<bool>], instant: u64| {
        let time = (instant as f64 * scale).round() as Time;
        for (pair, levels) in levels.chunks(2).enumerate() {
            if let [Some(data), Some(strobe)] = *levels {
                sink.levels(pair, time, Wires { data, strobe })?;
            }
        }
        Ok::<_, std::io::Error>(time)
    };
    let streamed =
        waves.stream_changes(Filter::include_signals(&signals), |time, signal, value| {
            if time > instant {
                flush(&levels, std::mem::replace(&mut instant, time))?;
            }
            let SignalValueRef::BitVec(value) = value else { return Ok(()) };
            for (level, (_, bit)) in
                levels.iter_mut().zip(&wires).filter(|(_, wire)| wire.0 == signal)
            {
                *level = match value.get_bit(*bit).as_ascii() {
                    '1' | 'h' => Some(true),
                    '0' | 'l' => Some(false),
                    _ => None,
                };
            }
            Ok::<_, std::io::Error>(())
        });
    match streamed {
        Ok(()) if instant == 0 => Err(damaged(&"the wires never change").into()),
        Ok(()) => Ok(flush(&levels, instant)?),
        Err(StreamError::Wellen(cause)) => Err(damaged(&cause).into()),
        Err(StreamError::Callback(cause)) => Err(cause.into()),
    }
}
