//! Records the error of a host function under `?`, with its causes.

use std::error::Error as StdError;

use super::Error;
use crate::border::fast::{Cx, Tried};
use crate::run::RunRef;

/// A chain of sources can be a circle.
const MOST_CAUSES: usize = 100;

#[diagnostic::do_not_recommend]
impl<T, E: Into<Box<dyn StdError + Send + Sync>>> Tried<T> for Result<T, E> {
    #[inline]
    fn tried(self, cx: &Cx) -> Option<T> {
        self.map_err(|error| record(error.into(), cx)).ok()
    }
}

/// The chain ends at the first error of a block, whose own run has the rest.
#[cold]
fn record(error: Box<dyn StdError + Send + Sync>, cx: &Cx) {
    let (mut causes, mut last): (Vec<String>, &(dyn StdError + 'static)) = (Vec::new(), &*error);
    while run_of(last).is_none()
        && causes.len() < MOST_CAUSES
        && let Some(cause) = last.source()
    {
        causes.push(cause.to_string());
        last = cause;
    }
    let inner: Option<RunRef> = run_of(last).cloned();
    cx.host_failed(error, &causes, inner.as_ref());
}

fn run_of<'e>(error: &'e (dyn StdError + 'static)) -> Option<&'e RunRef> {
    // An `io::Error` poses as the error that it wraps, so that is not among its sources.
    let wrapped = error
        .downcast_ref::<std::io::Error>()
        .and_then(|own| own.get_ref());
    wrapped
        .map_or(error, |own| own)
        .downcast_ref::<Error>()?
        .run()
}
