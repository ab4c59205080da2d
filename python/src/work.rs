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

/// A pool of threads that no one else is using, so that no call waits for another. It is in use
/// for as long as the caller keeps it. Calls at the same time get ever smaller pools.
pub fn pool() -> PyResult<Arc<ThreadPool>> {
    static POOLS: Mutex<(u32, Vec<Arc<ThreadPool>>)> = Mutex::new((0, Vec::new()));
    let (process, pools) = &mut *POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    // A fork has its parent's pools but not their threads, and would wait on them for ever.
    if std::mem::replace(process, std::process::id()) != std::process::id() {
        std::mem::forget(std::mem::take(pools));
    }
    if let Some(idle) = pools.iter().find(|pool| Arc::strong_count(pool) == 1) {
        return Ok(Arc::clone(idle));
    }
    // With 0, rayon picks the number. The stack is that of a main thread, as the command has it.
    let threads =
        pools.first().map_or(0, |first| first.current_num_threads().div_ceil(pools.len() + 1));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build();
    let pool = Arc::new(pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?);
    pools.push(Arc::clone(&pool));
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
    let pool = pool()?;
    let claim = Arc::clone(&pool);
    pool.spawn(move || {
        // The work waits for the listener, which can so stop it before the stage begins.
        let tell = |stage| {
            if is_heard && sender.send(News::Stage(stage)).is_ok() {
                let _ = answers.recv();
            }
        };
        let result = catch_unwind(AssertUnwindSafe(|| work(&signal, &tell)));
        drop(claim);
        // If no one is left to receive it, the result is not wanted.
        let _ = sender.send(News::Done(result));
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
