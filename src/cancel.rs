//! Stops work that is under way, from another thread.
//!
//! The thread that does the work holds the signal in a thread-local, and `parallel` hands it on to
//! each part of a job. A [`checkpoint`] that finds it set unwinds to [`Cancel::run`]. That is no
//! panic: no hook is called and nothing is printed. So the numerics need no error of their own for
//! it, and whatever they hold is dropped on the way, temporary files included.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A signal that stops work. Its clones are the same signal.
///
/// ```
/// use loftsman::{Cancel, Points, fit};
///
/// let points = Points::of([(0.0, 0.0), (1.0, 2.0), (3.0, 1.0)])?;
/// let cancel = Cancel::new();
/// cancel.clone().cancel(); // as another thread would
/// assert!(cancel.run(|| fit::curve(&points, &Default::default())).is_err());
/// # Ok::<(), loftsman::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

/// The work was stopped by a [`Cancel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the work was cancelled")]
#[non_exhaustive]
pub struct Cancelled;

thread_local! {
    static CURRENT: RefCell<Option<Cancel>> = const { RefCell::new(None) };
}

impl Cancel {
    /// A signal that is not set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the signal, for good.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the signal is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs calls of this crate, and leaves them soon after the signal is set. They are left by
    /// unwinding, so a program built with `panic = "abort"` lets `work` finish once it has begun.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Cancelled> {
        self.check()?;
        panic::catch_unwind(AssertUnwindSafe(|| under(Some(self.clone()), work))).map_err(
            |payload| {
                if payload.is::<Cancelled>() { Cancelled } else { panic::resume_unwind(payload) }
            },
        )
    }

    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }
}

/// The signal of the work that this thread is doing.
pub(crate) fn current() -> Option<Cancel> {
    CURRENT.with_borrow(Clone::clone)
}

/// Runs `work` with `signal` as this thread's own, and then puts the earlier one back.
pub(crate) fn under<T>(signal: Option<Cancel>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Cancel>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0.take());
        }
    }
    let _restore = Restore(CURRENT.replace(signal));
    checkpoint();
    work()
}

/// Leaves the work if it is cancelled. A long loop that does not use `parallel` calls this.
pub(crate) fn checkpoint() {
    let is_set = CURRENT.with_borrow(|signal| signal.as_ref().is_some_and(Cancel::is_cancelled));
    if cfg!(panic = "unwind") && is_set {
        panic::resume_unwind(Box::new(Cancelled));
    }
}
