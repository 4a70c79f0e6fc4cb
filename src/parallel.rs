//! Work shared between threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Does `work` on every item, on up to `jobs` threads that each keep a `State`. The results are
/// in the order of the items. After an error, no further item is started.
pub(crate) fn try_map<'a, Item: Sync, State: Default, Output: Send, Error: Send>(
    items: &'a [Item],
    jobs: usize,
    work: impl Fn(&mut State, &'a Item) -> Result<Output, Error> + Sync,
) -> Result<Vec<Output>, Error> {
    let (next, results) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let serve = || {
        let mut state = State::default();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return };
            let result = work(&mut state, item);
            if result.is_err() {
                next.store(items.len(), Ordering::Relaxed);
            }
            results.lock().expect("no thread panics while it pushes").push((index, result));
        }
    };
    std::thread::scope(|scope| {
        (1..jobs.min(items.len())).for_each(|_| _ = scope.spawn(serve));
        serve();
    });
    let mut results = results.into_inner().expect("no thread panics while it pushes");
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
