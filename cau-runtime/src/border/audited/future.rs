//! Awaiting. A journal belongs to its future, and is the thread's only while that is polled.

use std::any::Any;
use std::future::IntoFuture;
use std::panic::{self, AssertUnwindSafe};
use std::pin::Pin;
use std::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::callee::Callee;
use super::journal::{Journal, install, with};
use super::routine::Routine;

/// Whether an `async fn` that starts now is awaited by `audit!` or by an audited function. Any other
/// may be polled beside more, or on another task, and so runs as itself.
#[inline]
pub fn is_awaited() -> bool {
    with(|journal| std::mem::take(&mut journal.awaits_routine)).unwrap_or(false)
}

/// Takes the journal from the thread for as long as it lives.
pub(super) struct Pause(Option<Box<Journal>>);

impl Pause {
    pub fn new() -> Self {
        Self(install(None))
    }
}

impl Drop for Pause {
    fn drop(&mut self) {
        install(self.0.take());
    }
}

pin_project! {
    /// A future that an audited function awaits.
    pub struct Awaited<F> {
        #[pin]
        future: F,
        is_routine: bool,
        has_begun: bool,
    }
}

impl Routine {
    /// What stands before `.await` at this node.
    pub fn awaited<F: IntoFuture>(&self, node: usize, future: F) -> Awaited<F::IntoFuture> {
        Awaited {
            future: future.into_future(),
            is_routine: self.has_taps() && self.nodes[node].may_enter,
            has_begun: false,
        }
    }
}

impl<F: Future> Future for Awaited<F> {
    type Output = F::Output;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<F::Output> {
        let own = self.project();
        if !*own.is_routine {
            let _pause: Pause = Pause::new();
            return own.future.poll(context);
        }
        let is_first: bool = !std::mem::replace(own.has_begun, true);
        with(|journal| journal.awaits_routine = is_first);
        let polled: Poll<F::Output> = own.future.poll(context);
        with(|journal| journal.awaits_routine = false);
        polled
    }
}

pin_project! {
    /// The future of `audit!`. It gives the call's result or panic, and its journal.
    pub(crate) struct Recording<F> {
        #[pin]
        future: Option<F>,
        journal: Option<Box<Journal>>,
    }

    impl<F> PinnedDrop for Recording<F> {
        /// What is dropped halfway must not write to the journal of whoever drops it.
        fn drop(this: Pin<&mut Self>) {
            let _pause: Pause = Pause::new();
            this.project().future.set(None);
        }
    }
}

impl<F> Recording<F> {
    pub fn new(callee: Callee, future: F) -> Self {
        let mut journal: Box<Journal> = Journal::of(callee);
        journal.awaits_routine = true;
        Self {
            future: Some(future),
            journal: Some(journal),
        }
    }
}

impl<F: Future> Future for Recording<F> {
    type Output = (Result<F::Output, Box<dyn Any + Send>>, Box<Journal>);

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let own = self.project();
        let (Some(future), Some(journal)) = (own.future.as_pin_mut(), own.journal.take()) else {
            return Poll::Pending;
        };
        let (polled, mut journal) =
            journal.resume(|| panic::catch_unwind(AssertUnwindSafe(|| future.poll(context))));
        journal.awaits_routine = false;
        match polled {
            Ok(Poll::Pending) => *own.journal = Some(journal),
            Ok(Poll::Ready(value)) => return Poll::Ready((Ok(value), journal)),
            Err(payload) => return Poll::Ready((Err(payload), journal)),
        }
        Poll::Pending
    }
}
