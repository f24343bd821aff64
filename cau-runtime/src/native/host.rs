//! Host calls, from the fast path and from the machine. Each leaves one entry on the tape.

use std::cell::RefCell;
use std::error::Error;

use super::{Cx, Lend};
use crate::data::{Data, Exit};
use crate::fault::ErrorKind;
use crate::value::Val;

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

/// Something that a history query can name.
#[diagnostic::on_unimplemented(
    message = "a history query takes a string literal or a function's name, and `{Self}` is no function",
    label = "not a function"
)]
pub trait Named<Parameters> {}

macro_rules! named {
    ($($first:ident $($rest:ident)*)?) => {
        impl<Function: FnMut($($first, $($rest),*)?) -> R, R, $($first, $($rest),*)?> Named<($($first, $($rest,)*)?)> for Function {}
        $(named!($($rest)*);)?
    };
}

named!(A B C D E F G H I J K L);

/// Checks that a name in a history query is a function's.
#[inline(always)]
pub fn is_function<Parameters>(_: &impl Named<Parameters>) {}

impl Cx {
    /// A host function's argument.
    #[inline(always)]
    pub fn lend<'a, P: Data + 'a>(&'a self, view: P::View<'a>) -> Option<P>
    where
        P::View<'a>: Lend<'a, P>,
    {
        view.lend(self)
    }

    /// Records a host function's result, and gives its view.
    #[inline]
    pub fn answer<'a, T: Data + 'a>(&'a self, result: T) -> Option<T::View<'a>> {
        self.encoder.borrow_mut().answer(&result)?;
        T::cau_into_view(result, self)
    }

    /// The `?` after a host call.
    #[inline]
    pub fn tried<T, E: Into<Box<dyn Error + Send + Sync>>>(
        &self,
        result: Result<T, E>,
    ) -> Option<T> {
        result.map_err(|error| self.host_failed(error.into())).ok()
    }

    #[cold]
    fn host_failed(&self, error: Box<dyn Error + Send + Sync>) {
        self.encoder
            .borrow_mut()
            .failure(ErrorKind::Host, &error.to_string());
        self.rarely(|rare| rare.source = Some(error));
    }
}

/// One call that the machine asks the block's host functions for.
pub struct HostCall<'c> {
    /// Which call in the source.
    pub site: u32,
    /// Holds the tape, and whatever the arguments borrow from.
    pub cx: Cx,
    pub(super) arguments: &'c [Val],
    pub(super) exit: RefCell<Exit>,
}

impl HostCall<'_> {
    /// The argument at `index`.
    pub fn argument<'a, P: Data + 'a>(&'a self, index: usize) -> Option<P>
    where
        P::View<'a>: Lend<'a, P>,
    {
        <P::View<'a>>::lend_decoded(
            self.arguments.get(index)?,
            &self.cx,
            &mut self.exit.borrow_mut(),
        )
    }

    /// Records the host function's result.
    pub fn answer<T: Data>(&self, result: T) -> Option<()> {
        self.cx.encoder.borrow_mut().answer(&result)
    }
}
