//! FST a block at a time, with wellen's own reader. wellen itself keeps every time in the file.

use std::io::{BufRead, Seek};

use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType,
    ReadSignalsError,
};
use spwsim_protocol::Time;

use super::follower::{Candidates, Follower, Request, damaged};
use crate::levels::{Sink, Stop};

pub(super) fn stream(
    request: Request,
    mut reader: FstReader<impl BufRead + Seek>,
    sink: &mut dyn Sink,
) -> Result<Time, Stop> {
    let (mut scopes, mut candidates) = (Vec::new(), Candidates::new());
    let declare = |entry| match entry {
        FstHierarchyEntry::Scope { name, .. } => scopes.push(name + "."),
        FstHierarchyEntry::UpScope => _ = scopes.pop(),
        FstHierarchyEntry::Var { tpe, name, length, handle, .. } if has_levels(tpe) => {
            let (name, range) = with_range(&name);
            candidates.add(
                &(scopes.concat() + &name.replace(" [", "[")),
                handle.get_index(),
                length,
                range,
            );
        }
        _ => {}
    };
    reader.read_hierarchy(declare).map_err(|cause| damaged(request, cause))?;
    let scale = 10_f64.powi(i32::from(reader.get_header().timescale_exponent) + 12);
    let mut follower = Follower::new(request, sink, Some(scale), candidates)?;
    let handles = follower.signals().map(FstSignalHandle::from_index).collect();
    let streamed =
        reader.read_signals(&FstFilter::filter_signals(handles), |time, handle, value| {
            let FstSignalValue::String(letters) = value else { return Ok(()) };
            let letter = |bit| letters.iter().nth_back(bit as usize).map_or('x', |&it| it.into());
            follower.change(time, handle.get_index(), letter)
        });
    match streamed {
        Ok(()) => follower.finish(),
        Err(ReadSignalsError::ReadError(cause)) => Err(damaged(request, cause).into()),
        Err(ReadSignalsError::CallbackError(cause)) => Err(cause.into()),
    }
}

fn has_levels(kind: FstVarType) -> bool {
    !kind.is_real() && !matches!(kind, FstVarType::GenericString | FstVarType::Event)
}

/// Splits a name such as `bus [7:0]`.
fn with_range(declared: &str) -> (&str, Option<(i64, i64)>) {
    let split = || {
        let (name, range) = declared.trim_end().strip_suffix(']')?.rsplit_once('[')?;
        let (high, low) = range.split_once(':')?;
        Some((name.trim_end(), Some((high.trim().parse().ok()?, low.trim().parse().ok()?))))
    };
    split().unwrap_or((declared, None))
}
