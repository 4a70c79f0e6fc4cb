//! Calls the program's handlers, between one request and the next.

use spwsim_session::{Answer, Request};

use crate::bench::Bench;
use crate::boundary::Handle;
use crate::status::{Result, error};

fn can_handle(bench: &Bench) -> bool {
    !bench.is_holding && !bench.is_in_handler
}

/// Handles each interrupt that waits, and those of edges that come meanwhile. True if there were any.
pub(crate) fn handle(handle: Handle) -> Result<bool> {
    // A level is handled once for each request, since its handler may leave it as it is.
    let mut handled = Vec::new();
    loop {
        let next = handle.with(|bench| {
            let is_due = |number: &usize| bench.handlers[*number].2 || !handled.contains(number);
            let number = bench.raised.iter().copied().find(is_due).filter(|_| can_handle(bench));
            Ok(number.map(|number| {
                bench.raised.remove(&number);
                bench.is_in_handler = true;
                (number, bench.handlers[number])
            }))
        })?;
        let Some((number, (handler, context, _))) = next else { return Ok(!handled.is_empty()) };
        handled.extend((!handled.contains(&number)).then_some(number));
        handler(handle.0, std::ptr::with_exposed_provenance_mut(context));
        handle.with(|bench| Ok(std::mem::take(&mut bench.is_in_handler)))?;
    }
}

/// Does `act`, and then handles the interrupts that have come.
pub(crate) fn after<T>(bench: Handle, act: impl FnOnce(&mut Bench) -> Result<T>) -> Result<T> {
    let result = bench.with(act)?;
    handle(bench).map(|_| result)
}

/// Lets `time` pass, or less if it `ends_at_interrupt`. True if it has.
pub(crate) fn wait(bench: Handle, time: u64, ends_at_interrupt: bool) -> Result<bool> {
    let until = bench.with(|bench| Ok(bench.now.saturating_add(time)))?;
    let mut has_waited = false;
    loop {
        let has_handled = handle(bench)?;
        let (one_waits, is_over) =
            bench.with(|bench| Ok((!bench.raised.is_empty(), has_waited && bench.now >= until)))?;
        if ends_at_interrupt && (has_handled || one_waits) {
            return Ok(true);
        } else if is_over {
            return Ok(false);
        }
        bench.with(|bench| {
            let is_interruptible = ends_at_interrupt || can_handle(bench);
            bench.tell(&Request::Wait { until, is_interruptible })
        })?;
        has_waited = true;
    }
}

/// The data that a command receives, and whether it ends in EEP.
pub(crate) fn fetch(
    bench: Handle,
    request: impl FnOnce(bool) -> Request,
) -> Result<(Vec<u8>, bool)> {
    let mut answer = after(bench, |bench| bench.ask(&request(can_handle(bench)), Vec::new()))?;
    loop {
        answer = match answer {
            (Answer::Data { ends_in_eep }, bytes) => return Ok((bytes, ends_in_eep)),
            (Answer::Pending(index), _) => after(bench, |bench| {
                let is_interruptible = can_handle(bench);
                bench.ask(&Request::Fetch { index, is_interruptible }, Vec::new())
            })?,
            _ => return Err(error("nothing was received")),
        };
    }
}
