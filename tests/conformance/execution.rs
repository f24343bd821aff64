//! Lets a generated program choose between the two executions, and see what a block gave.

use std::cell::Cell;
use std::fmt::Debug;

use cau::{Audited, Error};

thread_local! {
    static SKIPS_FAST_PATH: Cell<bool> = const { Cell::new(false) };
    static FAST_PATH_FINISHED: Cell<bool> = const { Cell::new(false) };
}

/// Stands in for `cau::native`, so that the fast path can be switched off and seen to finish.
pub mod native {
    pub use cau::native::*;

    pub fn attempt<T>(fast_path: impl FnOnce() -> Option<T>) -> Option<T> {
        if super::SKIPS_FAST_PATH.get() {
            return None;
        }
        let result = cau::native::attempt(fast_path);
        super::FAST_PATH_FINISHED.set(result.is_some());
        result
    }
}

pub fn on_machine(block: impl FnOnce() -> Outcome) -> Outcome {
    SKIPS_FAST_PATH.set(true);
    let outcome = block();
    SKIPS_FAST_PATH.set(false);
    outcome
}

/// Whether the fast path finished a block since the last time.
pub fn take_finished_fast() -> bool {
    FAST_PATH_FINISHED.take()
}

/// The result of a block, whatever its type.
pub trait Unit: Debug {
    fn value(&self) -> &dyn Debug;
    fn replays(&self) -> Result<(), String>;
    fn record(&self) -> cau::Record;
}

impl<T: Debug> Unit for Audited<T> {
    fn value(&self) -> &dyn Debug {
        self.value()
    }

    fn record(&self) -> cau::Record {
        self.record()
    }

    fn replays(&self) -> Result<(), String> {
        self.trail().map_err(|error| error.to_string())?;
        told(self.explain().to_string())?;
        told(self.observations().to_string())
    }
}

pub fn told(story: String) -> Result<(), String> {
    match story.contains("This cannot be ") {
        true => Err(story),
        false => Ok(()),
    }
}

pub type Outcome = Result<Box<dyn Unit>, Error>;

pub fn outcome<T: Debug + 'static>(result: Result<Audited<T>, Error>) -> Outcome {
    Ok(Box::new(result?))
}
