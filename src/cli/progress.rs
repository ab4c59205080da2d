//! A progress bar that appears once a job has run for a second, and only on a terminal.

use crate::pipeline::Stage;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

pub(super) struct Progress {
    bar: ProgressBar,
    /// The thread that draws, which stops when the sender is dropped.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start(wanted: bool) -> Self {
        let bar = ProgressBar::with_draw_target(Some(100), ProgressDrawTarget::hidden());
        let painter = (wanted && std::io::stderr().is_terminal()).then(|| {
            let (bar, (sender, stop)) = (bar.clone(), mpsc::channel());
            let goes_on = move |millis| {
                stop.recv_timeout(Duration::from_millis(millis)) == Err(RecvTimeoutError::Timeout)
            };
            let paint = move || {
                if goes_on(1000) {
                    let style =
                        ProgressStyle::with_template("{spinner} {msg:10} [{bar:25}] {elapsed}");
                    bar.set_style(
                        style
                            .unwrap_or_else(|_| ProgressStyle::default_bar())
                            .progress_chars("=> "),
                    );
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.tick();
                    while goes_on(100) {
                        bar.tick();
                    }
                    bar.finish_and_clear();
                }
            };
            (sender, thread::spawn(paint))
        });
        Self { bar, painter }
    }

    pub fn enter(&self, stage: Stage) {
        self.bar.set_position((100.0 * stage.fraction()) as u64);
        self.bar.set_message(stage.name());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, painter)) = self.painter.take() {
            drop(sender);
            // The bar must be gone before anything else is printed; it has no result.
            let _ = painter.join();
        }
    }
}
