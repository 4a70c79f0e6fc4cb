//! Work shared between threads.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::ThreadPoolBuilder;
use rayon::iter::{ParallelBridge, ParallelIterator};

/// Does `work` on every item, on up to `jobs` threads that each keep a `State`. Items are started
/// in their order, and so are the results. After an error, no further item is started.
pub(crate) fn try_map<'a, Item: Sync, State: Default, Output: Send, Error: Send>(
    items: &'a [Item],
    jobs: usize,
    work: impl Fn(&mut State, &'a Item) -> Result<Output, Error> + Sync,
) -> Result<Vec<Output>, Error> {
    let threads = Some(jobs.min(items.len())).filter(|&threads| threads > 1);
    let Some(Ok(pool)) = threads.map(|count| ThreadPoolBuilder::new().num_threads(count).build())
    else {
        let mut state = State::default();
        return items.iter().map(|item| work(&mut state, item)).collect();
    };
    let failed = AtomicBool::new(false);
    let queue = items.iter().enumerate().take_while(|_| !failed.load(Relaxed));
    let numbered = |state: &mut State, (index, item)| {
        (index, work(state, item).inspect_err(|_| failed.store(true, Relaxed)))
    };
    let mut results: Vec<_> =
        pool.install(|| queue.par_bridge().map_init(State::default, numbered).collect());
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
