//! Threads for large jobs only.
//!
//! Work is cut by the size of the data, never by the number of threads, so the bytes of a result
//! do not depend on the machine. A job of one part runs on the caller's thread and starts no pool.

use rayon::prelude::*;

/// Maps each part, in order.
pub(crate) fn map<T: Send, R: Send>(
    parts: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    let parts: Vec<T> = parts.into_iter().collect();
    if parts.len() <= 1 {
        parts.into_iter().map(work).collect()
    } else {
        parts.into_par_iter().map(work).collect()
    }
}

/// Calls `work` on each run of `size` items, with the index of the run's first item.
pub(crate) fn chunks<T: Send, R: Send>(
    items: &mut [T],
    size: usize,
    work: impl Fn(usize, &mut [T]) -> R + Sync + Send,
) -> Vec<R> {
    map(items.chunks_mut(size).enumerate(), |(index, chunk)| work(index * size, chunk))
}

/// Calls `work` on each run of `size` indices below `count`.
pub(crate) fn ranges<R: Send>(
    count: usize,
    size: usize,
    work: impl Fn(std::ops::Range<usize>) -> R + Sync + Send,
) -> Vec<R> {
    map((0..count).step_by(size), |start| work(start..count.min(start + size)))
}

/// Sorts items that are equal only if they are alike in all.
pub(crate) fn sort<T: Ord + Send>(items: &mut [T]) {
    if items.len() < 1 << 16 { items.sort_unstable() } else { items.par_sort_unstable() }
}

/// Runs two halves of a job, on two threads if it is `large`.
pub(crate) fn both<A: Send, B: Send>(
    large: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if large { rayon::join(a, b) } else { (a(), b()) }
}
