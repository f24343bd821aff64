//! `?`, and the end of a body without a tail, in the copies of that body.
//!
//! rustc would word a mistake in these differently for each copy, and so report it several times.
//! These stand-ins accept a mistake, which leaves the one report on the function's own body.

#![allow(missing_docs, reason = "only generated code names these")]

use std::convert::Infallible;
use std::ops::ControlFlow;
use std::task::Poll;

use super::select::{Probe, Witness};

/// Stands where the function's own body does not compile, so that this is never built.
fn mistaken<T>() -> T {
    const { assert!(size_of::<*const T>() == 0, "this `?` cannot be audited") };
    super::never()
}

/// What `?` can follow.
pub trait Tried {
    type Content;
    type Failure;

    fn branch(self) -> Result<Self::Content, Self::Failure>;
}

impl<T> Tried for Option<T> {
    type Content = T;
    type Failure = Option<Infallible>;

    #[inline(always)]
    fn branch(self) -> Result<T, Self::Failure> {
        self.ok_or(None)
    }
}

impl<T, E> Tried for Result<T, E> {
    type Content = T;
    type Failure = Result<Infallible, E>;

    #[inline(always)]
    fn branch(self) -> Result<T, Self::Failure> {
        self.map_err(Err)
    }
}

/// The failure of a type that Rust's `?` takes and a replay does not.
pub struct Unsupported;

macro_rules! unsupported {
    ($([$($generics:tt)*] $type:ty => $content:ty;)*) => {$(
        impl<$($generics)*> Tried for $type {
            type Content = $content;
            type Failure = Unsupported;

            fn branch(self) -> Result<$content, Unsupported> {
                Err(Unsupported)
            }
        }
    )*};
}

unsupported! {
    [B, C] ControlFlow<B, C> => C;
    [T, E] Poll<Result<T, E>> => Poll<T>;
    [T, E] Poll<Option<Result<T, E>>> => Poll<Option<T>>;
}

/// The failure of a type that `?` cannot follow.
pub struct NoFailure;
pub struct Fitting;
pub struct NotAwaited;
pub struct Mistaken;

impl Fitting {
    #[inline(always)]
    pub fn branch<T: Tried>(self, value: T) -> Result<T::Content, T::Failure> {
        value.branch()
    }
}

impl NotAwaited {
    pub fn branch<T: Tried>(self, _: impl Future<Output = T>) -> Result<T::Content, NoFailure> {
        mistaken()
    }
}

impl Mistaken {
    pub fn branch<T>(self, _: T) -> Result<T, NoFailure> {
        mistaken()
    }
}

impl<T: Tried> Probe<T, 0> {
    #[inline(always)]
    pub fn tried(&self) -> Fitting {
        Fitting
    }
}

impl<T: Future<Output: Tried>> Probe<T, 1> {
    pub fn tried(&self) -> NotAwaited {
        NotAwaited
    }
}

impl<T> Probe<T, 2> {
    pub fn tried(&self) -> Mistaken {
        Mistaken
    }
}

/// The result of a function that is left with an `F`.
pub trait Left<F> {
    #[track_caller]
    fn with(failure: F) -> Self;
}

macro_rules! left {
    ($([$($generics:tt)*] $result:ty, |$failure:pat_param = $type:ty| $value:expr;)*) => {$(
        impl<$($generics)*> Left<$type> for $result {
            #[inline(always)]
            fn with($failure: $type) -> Self {
                $value
            }
        }
    )*};
}

left! {
    [] (), |() = ()| ();
    [T] Option<T>, |_ = Option<Infallible>| None;
    [T, E, F: From<E>] Result<T, F>, |Err(error) = Result<Infallible, E>| Err(F::from(error));
    [T, E, F: From<E>] Poll<Result<T, F>>, |failure = Result<Infallible, E>| Poll::Ready(Left::with(failure));
    [T, E, F: From<E>] Poll<Option<Result<T, F>>>, |failure = Result<Infallible, E>| Poll::Ready(Some(Left::with(failure)));
}

#[diagnostic::on_unimplemented(
    message = "in an audited function, `?` can only follow an `Option` or a `Result`",
    label = "write a `match` here"
)]
pub trait Exit<F, R> {
    #[track_caller]
    fn leave(failure: F) -> R;
}

#[diagnostic::do_not_recommend]
impl<F, R: Left<F>> Exit<F, R> for Fitting {
    #[inline(always)]
    fn leave(failure: F) -> R {
        R::with(failure)
    }
}

#[diagnostic::do_not_recommend]
impl<F, R> Exit<F, R> for Mistaken {
    fn leave(_: F) -> R {
        mistaken()
    }
}

/// The function's result. A conversion sees this call as its caller, as it would see the `?`.
#[inline(always)]
#[track_caller]
pub fn leave<F, R, E: Exit<F, R>>(_: Witness<E>, _: Witness<(F, R)>, failure: F) -> R {
    E::leave(failure)
}

impl<F, R: Left<F>> Probe<(F, R), 0> {
    pub fn exit(&self) -> Witness<Fitting> {
        Witness::NEW
    }
}

impl<R> Probe<(Unsupported, R), 1> {
    pub fn exit(&self) -> Witness<Unsupported> {
        Witness::NEW
    }
}

impl<F, R> Probe<(F, R), 2> {
    pub fn exit(&self) -> Witness<Mistaken> {
        Witness::NEW
    }
}
