//! Whatever wellen can stream.

use std::io::{BufRead, Seek};

use spwsim_protocol::Time;
use wellen::stream::{Filter, StreamError, StreamingWaveform};
use wellen::{LoadOptions, SignalValueRef};

use super::follower::{Candidates, Follower, Request, damaged};
use crate::levels::{Sink, Stop};

pub(super) fn options() -> LoadOptions {
    LoadOptions { multi_thread: false, ..LoadOptions::default() }
}

pub(super) fn stream(
    request: Request,
    opened: wellen::Result<StreamingWaveform<impl BufRead + Seek>>,
    sink: &mut dyn Sink,
) -> Result<Time, Stop> {
    let mut waves = opened.map_err(|cause| damaged(request, cause))?;
    let (hierarchy, mut candidates) = (waves.hierarchy(), Candidates::new());
    let scale = hierarchy.timescale().and_then(|scale| {
        Some(f64::from(scale.factor) * 10_f64.powi(i32::from(scale.unit.to_exponent()?) + 12))
    });
    for variable in hierarchy.all_vars().map(|reference| &hierarchy[reference]) {
        let width = variable.length(hierarchy).unwrap_or(0);
        let range = variable.index().map(|index| (index.msb(), index.lsb()));
        candidates.add(&variable.full_name(hierarchy), variable.signal_ref(), width, range);
    }
    let mut follower = Follower::new(request, sink, scale, candidates)?;
    let signals: Vec<_> = follower.signals().collect();
    let streamed =
        waves.stream_changes(Filter::include_signals(&signals), |time, signal, value| {
            let SignalValueRef::BitVec(value) = value else { return Ok(()) };
            follower.change(time, signal, |bit| value.get_bit(bit).as_ascii())
        });
    match streamed {
        Ok(()) => follower.finish(),
        Err(StreamError::Wellen(cause)) => Err(damaged(request, cause).into()),
        Err(StreamError::Callback(cause)) => Err(cause.into()),
    }
}
