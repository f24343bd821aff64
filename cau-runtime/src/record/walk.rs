//! Visits the runs that a run draws on, where asking what is done can fail.

use std::cell::{Cell, RefCell};

use crate::base::fault::{Fallible, Fault};
use crate::run::{Run, RunRef};

/// Visits each that is not done, after its own sources. `visit` must make its run done.
pub(super) fn each_source<S>(
    run: &Run,
    state: &mut S,
    is_done: impl Fn(&S, &RunRef) -> Fallible<bool>,
    mut visit: impl FnMut(&mut S, &RunRef) -> Fallible<()>,
) -> Fallible<()> {
    let state: RefCell<&mut S> = RefCell::new(state);
    let failure: Cell<Option<Box<Fault>>> = Cell::new(None);
    let check = || failure.take().map_or(Ok(()), Err);
    let is_passed = |run: &RunRef| {
        is_done(&state.borrow(), run).unwrap_or_else(|fault| {
            failure.set(Some(fault));
            true
        })
    };
    for source in run.tape.sources() {
        source.run.after_sources(is_passed, |run| {
            check()?;
            visit(&mut state.borrow_mut(), run)
        })?;
    }
    check()
}
