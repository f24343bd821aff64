//! A bar on standard error, if that is a terminal and the work takes long.

use std::sync::Arc;
use std::time::{Duration, Instant};

use cau_archive::tools::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that is through sooner gets none.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Bar {
    start: Instant,
    bar: ProgressBar,
}

impl Bar {
    pub fn new() -> Self {
        Self {
            start: Instant::now(),
            bar: ProgressBar::no_length().with_finish(ProgressFinish::AndClear),
        }
    }

    pub fn is_shown(&self) -> bool {
        !self.bar.is_hidden() && self.start.elapsed() > PATIENCE
    }

    /// What the library tells how far it is.
    pub fn progress(&self) -> Progress {
        let own: Self = self.clone();
        Arc::new(move |done, all| own.show(done, all))
    }

    fn show(&self, done: u64, all: u64) {
        if !self.is_shown() {
            return;
        }
        if self.bar.length() != Some(all) {
            let template: &str = if all == 0 {
                "{spinner} {bytes} read"
            } else {
                "{wide_bar} {percent}%, {eta} left"
            };
            self.bar.set_style(
                ProgressStyle::with_template(template)
                    .unwrap_or_else(|_| ProgressStyle::default_bar()),
            );
            self.bar.set_length(all);
        }
        self.bar.set_position(done);
    }

    /// Takes the bar off the terminal while something else is printed.
    pub fn interrupt(&self, print: impl FnOnce()) {
        if self.is_shown() {
            self.bar.suspend(print)
        } else {
            print()
        }
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
