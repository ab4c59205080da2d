//! Does the library's work away from the interpreter.
//!
//! Work runs on a pool of threads. The calling thread lets go of the interpreter's lock and waits,
//! and wakes now and then to let Python handle signals. If that raises, as Ctrl-C does, the work is
//! cancelled.

use crate::errors::raise;
use loftsman::Cancel;
use loftsman::pipeline::Stage;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::ThreadPool;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How often signals are looked at. Shorter would take the lock from other threads to no purpose.
const POLL: Duration = Duration::from_millis(20);

/// How long cancelled work gets to end and remove its temporary files, before the caller goes on
/// without it. It writes no file either way.
const GRACE: Duration = Duration::from_millis(500);

/// The pool of this process. A fork has its parent's pool but not its threads, and would wait on
/// them for ever, so it gets its own.
pub fn pool() -> PyResult<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = slot.as_ref().filter(|(process, _)| *process == std::process::id()) {
        return Ok(Arc::clone(pool));
    }
    // The stack of a main thread, on which the command does the same work.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(8 << 20).build();
    let pool = Arc::new(pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?);
    std::mem::forget(slot.replace((std::process::id(), Arc::clone(&pool))));
    Ok(pool)
}

enum News<T> {
    Stage(Stage),
    Done(std::thread::Result<T>),
}

/// Does `work`, and raises its error.
pub fn attempt<T: Send + 'static, E: Into<loftsman::Error>>(
    py: Python,
    work: impl FnOnce() -> Result<T, E> + Send + 'static,
) -> PyResult<T> {
    let cancellable = |cancel: &Cancel, _: &dyn Fn(Stage)| cancel.run(work)?.map_err(Into::into);
    watch::<loftsman::Result<T>>(py, None, cancellable)?.map_err(raise)
}

/// Does `work`, which cannot fail.
pub fn compute<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    attempt(py, || loftsman::Result::<T>::Ok(work()))
}

/// Does `work`, which is given its signal and a way to tell of its stages. `progress` hears of
/// them on the calling thread, and if it raises, the work is cancelled too.
pub fn watch<T: Send + 'static>(
    py: Python,
    progress: Option<&Bound<PyAny>>,
    work: impl FnOnce(&Cancel, &dyn Fn(Stage)) -> T + Send + 'static,
) -> PyResult<T> {
    let (cancel, (sender, receiver), (go_on, answers)) =
        (Cancel::new(), mpsc::channel(), mpsc::channel());
    let (signal, is_heard) = (cancel.clone(), progress.is_some());
    pool()?.spawn(move || {
        // The work waits for the listener, which can so stop it before the stage begins.
        let tell = |stage| {
            if is_heard && sender.send(News::Stage(stage)).is_ok() {
                let _ = answers.recv();
            }
        };
        // If no one is left to receive it, the result is not wanted.
        let _ = sender.send(News::Done(catch_unwind(AssertUnwindSafe(|| work(&signal, &tell)))));
    });
    let mut receiver = receiver;
    let interruption = loop {
        let heard = match (wait(py, &mut receiver, POLL), progress) {
            (Ok(News::Done(result)), _) => {
                return Ok(result.unwrap_or_else(|panic| resume_unwind(panic)));
            }
            (Ok(News::Stage(stage)), Some(progress)) => progress
                .call1((stage.name(), stage.fraction()))
                .map(|_| go_on.send(()).unwrap_or(())),
            _ => py.check_signals(),
        };
        if let Err(interruption) = heard {
            break interruption;
        }
    };
    cancel.cancel();
    drop(go_on);
    let deadline = Instant::now() + GRACE;
    while let Ok(News::Stage(_)) =
        wait(py, &mut receiver, deadline.saturating_duration_since(Instant::now()))
    {}
    Err(interruption)
}

fn wait<T: Send>(
    py: Python,
    receiver: &mut Receiver<T>,
    time: Duration,
) -> Result<T, RecvTimeoutError> {
    py.detach(move || {
        // Only a unique borrow of a receiver may go to another thread.
        let receiver = receiver;
        receiver.recv_timeout(time)
    })
}
