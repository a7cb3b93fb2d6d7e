//! Spreads a large table over the cores. The threads end with each call, so a process that forks
//! afterwards, as Python's do, inherits no pool.

use std::num::NonZero;
use std::panic::resume_unwind;
use std::thread;

/// Below this many cells, starting a thread costs more than it saves.
const FEW_CELLS: usize = 100_000;

/// Reading is bound by memory, which more threads than this do not speed up.
const MOST_THREADS: usize = 8;

/// How many threads work on this many cells deserves.
pub(crate) fn threads_for(cells: usize) -> usize {
    match cells / FEW_CELLS {
        0 | 1 => 1,
        shares => allowed_threads().min(MOST_THREADS).min(shares),
    }
}

/// A caller that limits its threads reads from within a pool of that size.
fn allowed_threads() -> usize {
    match rayon::current_thread_index() {
        Some(_) => rayon::current_num_threads(),
        None => thread::available_parallelism().map_or(1, NonZero::get),
    }
}

/// Does `work` on each share, each on a thread of its own, and keeps their order.
pub(crate) fn map<T: Send, U: Send>(
    shares: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let (mut shares, work) = (shares.into_iter(), &work);
    let first = shares.next();
    thread::scope(|scope| {
        let others: Vec<_> = shares.map(|share| scope.spawn(move || work(share))).collect();
        let joined = others
            .into_iter()
            .map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic)));
        first.map(work).into_iter().chain(joined).collect()
    })
}

/// Does two jobs, side by side if they concern enough `cells`.
pub(crate) fn both<A, B: Send>(
    cells: usize,
    here: impl FnOnce() -> A,
    beside: impl FnOnce() -> B + Send,
) -> (A, B) {
    if threads_for(cells) == 1 {
        return (here(), beside());
    }
    thread::scope(|scope| {
        let other = scope.spawn(beside);
        (here(), other.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}
