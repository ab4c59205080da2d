//! Threads for large jobs only.
//!
//! Work is cut by the size of the data, never by the number of threads, so the bytes of a result
//! do not depend on the machine. A job of one part runs on the caller's thread and starts no pool.
//! Each part begins with a look at whether the job is cancelled.

use crate::cancel;
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};

/// Calls `work` for each index. It is not generic, since each copy of rayon's machinery is slow to
/// compile.
fn spread(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let signal = cancel::current();
    // While it waits, this thread may take up other jobs' parts, which must not see this signal.
    cancel::under(None, || {
        (0..count).into_par_iter().for_each(|index| cancel::under(signal.clone(), || work(index)));
    });
}

/// Maps each part, in order.
pub(crate) fn map<T: Send, R: Send>(
    parts: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    let slots: Vec<_> = parts.into_iter().map(|part| Mutex::new((Some(part), None))).collect();
    let fill = |index: usize| {
        let mut slot = slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        slot.1 = slot.0.take().map(&work);
    };
    cancel::checkpoint();
    match slots.len() {
        0 => {}
        1 => fill(0),
        count => spread(count, &fill),
    }
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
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
    if !large {
        return (a(), b());
    }
    let (first, second) = (cancel::current(), cancel::current());
    cancel::under(None, || rayon::join(|| cancel::under(first, a), || cancel::under(second, b)))
}
