//! Host calls, from the fast path and from the machine. Each leaves one entry on the tape.

use std::cell::RefCell;
use std::error::Error;

use super::{Cx, Lend, View};
use crate::base::fault::ErrorKind;
use crate::border::data::{Data, Decoder};
use crate::run::RunRef;
use crate::value::Val;
use crate::value::sketch::Sketch;

/// A host function that several closures of a block may share, even if it is `FnMut`.
pub struct HostFunction<F>(RefCell<F>);

impl<F> HostFunction<F> {
    /// Wraps a function that takes its arguments as a tuple.
    #[inline(always)]
    pub fn new<A, R>(function: F) -> Self
    where
        F: FnMut(A) -> R,
    {
        Self(RefCell::new(function))
    }

    /// Calls it. Its arguments are values by now, so no other call is under way.
    #[inline(always)]
    pub fn call<A, R>(&self, arguments: A) -> R
    where
        F: FnMut(A) -> R,
    {
        self.0.borrow_mut()(arguments)
    }
}

/// A host function's parameter whose view is `V`.
///
/// This and the traits below serve both executions, so that a mistake gives both the same error,
/// which rustc prints once.
#[diagnostic::on_unimplemented(
    message = "a host function cannot take `{Self}` from `cau!`",
    label = "cannot be passed",
    note = "take a type that is `Data`, or a shared reference to one; a closure made before the block can supply anything else"
)]
pub trait Parameter<'a, V>: Sized {
    /// The argument on the fast path, which is added to the sketch of its call.
    fn lend(cx: &'a Cx, view: V, call: &mut Sketch) -> Option<Self>;

    /// The machine's argument at `index`.
    fn decode(call: &'a HostCall<'_>, index: usize) -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<'a, P: Data<View<'a> = V> + 'a, V: Lend<'a, P> + View<'a>> Parameter<'a, V> for P {
    #[inline(always)]
    fn lend(cx: &'a Cx, view: V, call: &mut Sketch) -> Option<P> {
        *call = call.and(view.word());
        view.lend(cx)
    }

    fn decode(call: &'a HostCall<'_>, index: usize) -> Option<P> {
        V::lend_decoded(
            call.arguments.get(index)?,
            &call.cx,
            &mut call.decoder.borrow_mut(),
        )
    }
}

/// A host function's result whose view is `V`.
#[diagnostic::on_unimplemented(
    message = "a host function cannot give `{Self}` to `cau!`",
    label = "its result is not `Data`",
    note = "put `#[derive(cau::Data)]` on your own types, and convert others in a closure made before the block",
    note = "dates, UUIDs, JSON and decimals need the feature `chrono`, `jiff`, `time`, `uuid`, `json` or `decimal` of `cau`",
    note = "if it is a `Result` with an error type, write `?` after the call"
)]
pub trait Answer<'a, V> {
    /// Records it on the fast path, and gives its view.
    fn view(self, cx: &'a Cx) -> Option<V>;

    /// Records it for the machine.
    fn record(self, cx: &Cx) -> Option<()>;
}

#[diagnostic::do_not_recommend]
impl<'a, T: Data<View<'a> = V> + 'a, V> Answer<'a, V> for T {
    #[inline(always)]
    fn view(self, cx: &'a Cx) -> Option<V> {
        let mut encoder = cx.encoder.borrow_mut();
        encoder.answer(&self)?;
        cx.avoids_hidden(&encoder)?;
        drop(encoder);
        T::cau_into_view(self, cx)
    }

    fn record(self, cx: &Cx) -> Option<()> {
        cx.encoder.borrow_mut().answer(&self)
    }
}

/// A host function's result that `?` can follow.
#[diagnostic::on_unimplemented(
    message = "`?` cannot follow a call that gives `{Self}`",
    label = "not a `Result` whose error is a `std::error::Error + Send + Sync`, or a string",
    note = "remove `?`, and use `match` or `.unwrap_or(…)` if there is a case to handle"
)]
pub trait Tried<T> {
    /// The value. An error is recorded, and ends the run.
    fn tried(self, cx: &Cx) -> Option<T>;
}

impl Cx {
    /// Notes the call that the next answer is to.
    #[inline(always)]
    pub fn calls(&self, call: Sketch) {
        let tape = &mut self.encoder.borrow_mut().tape;
        tape.calls = tape.calls.then(call);
    }

    pub(crate) fn host_failed(
        &self,
        error: Box<dyn Error + Send + Sync>,
        causes: &[String],
        inner: Option<&RunRef>,
    ) {
        let message: String = error.to_string();
        self.encoder
            .borrow_mut()
            .failure_with_causes(ErrorKind::Host, &message, causes, inner);
        self.tell_machine(|hand_over| hand_over.source = Some(error.into()));
    }
}

impl HostCall<'_> {
    /// The argument that the machine has, or else, if that has a skipped field, the input's own.
    pub fn or_input<'a, P: Parameter<'a, V>, V>(
        &'a self,
        decoded: Option<P>,
        view: impl FnOnce(&'a Cx) -> Option<V>,
    ) -> Option<P> {
        let is_hidden = || self.arguments.iter().any(crate::value::has_unrecorded);
        decoded.or_else(|| {
            P::lend(
                &self.cx,
                is_hidden().then(|| view(&self.cx))??,
                &mut Sketch::default(),
            )
        })
    }
}

/// One call that the machine asks the block's host functions for.
pub struct HostCall<'c> {
    /// Which call in the source.
    pub site: u32,
    /// Holds the tape, and whatever the arguments borrow from.
    pub cx: Cx,
    pub(super) arguments: &'c [Val],
    pub(super) decoder: RefCell<Decoder>,
}
