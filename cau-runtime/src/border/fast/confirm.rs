//! What lets rustc confirm that a name means what the macro took it for.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use super::{Func, List, Map, Range, Thunk, Unit};

/// The items that the macro knows by name. A glob import of these is ambiguous with any other item
/// of the same name around the block, and rustc says so.
#[allow(missing_docs)]
pub mod known {
    #[cfg(feature = "decimal")]
    pub use rust_decimal::Decimal;
    pub use std::boxed::Box;
    pub use std::rc::Rc;
    pub use std::string::String;
    pub use std::sync::Arc;
    pub use std::vec::Vec;
    pub use std::{cmp, format, matches, vec};

    pub use super::note;

    pub fn observe(_: &str, _: ()) {}
}

/// Only compiles for two names of one function.
pub fn same_function<F>(_: &F, _: &F) {}

/// A view that is no user's type, and so has no methods but those that the macro knows.
#[diagnostic::on_unimplemented(
    message = "`cau!` cannot call this method of `{Self}`",
    label = "a method of your own type",
    note = "call it as a host function, as in `Type::method(&value)`"
)]
pub trait HasStandardMethods<Checked> {
    /// The value, whose type is unknown after an error.
    fn checked(self) -> Checked;
}

macro_rules! standard {
    ($($(#[$condition:meta])? [$($generics:tt)*] $type:ty;)*) => {$(
        $(#[$condition])?
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> HasStandardMethods<Self> for $type {
            #[inline(always)]
            fn checked(self) -> Self {
                self
            }
        }
    )*};
}

standard! {
    [] i64; [] f64; [] bool; [] char; [] &str; #[cfg(feature = "decimal")] [] rust_decimal::Decimal;
    [V] List<'_, V>; [V] Map<'_, V>; [V] Option<V>; [V, E] Result<V, E>; [V, const I: bool] Range<V, I>;
    [V] Unit<V>; [V] Thunk<'_, V>; [A, B] Func<'_, A, B>; [A, B] (A, B); [A, B, C] (A, B, C);
}

/// What a probe's method gives if no trait of the user's has claimed its name.
pub struct Unclaimed;

/// Turns a probe's result into an error.
#[diagnostic::on_unimplemented(
    message = "a trait of yours has a method of this name, and `cau!` would run its own instead",
    label = "ambiguous in `cau!`",
    note = "call yours as a host function, as in `Trait::method(&value)`, or write `.iter()` or `[..]` before this for the standard one"
)]
pub trait IsUnclaimed: Sized {
    /// Only has to compile.
    fn check(self) {}
}

#[diagnostic::do_not_recommend]
impl IsUnclaimed for Unclaimed {}

/// Stands in for a receiver on which the standard method would win anyway.
pub struct Inert;

/// The last type that a method call on a container tries.
pub trait Innermost {}
/// A type that lacks the methods of the `str` or slice that it derefs to.
pub trait Owner {}

impl Innermost for Inert {}
impl Innermost for str {}
impl<T> Innermost for [T] {}
impl<T> Innermost for BTreeSet<T> {}
impl<T, S> Innermost for HashSet<T, S> {}
impl<K, T> Innermost for BTreeMap<K, T> {}
impl<K, T, S> Innermost for HashMap<K, T, S> {}
impl Owner for Inert {}
impl Owner for String {}
impl<T> Owner for Vec<T> {}
impl<T, const N: usize> Owner for [T; N] {}

/// A container, perhaps behind pointers.
pub trait Container {
    /// The container itself.
    type Own: ?Sized;
    /// The same if it is an [`Owner`], and otherwise [`Inert`].
    type AsOwner;
}

macro_rules! containers {
    ($([$($generics:tt)*] $type:ty => $own:ty, $owner:ty;)*) => {$(
        impl<$($generics)*> Container for $type {
            type Own = $own;
            type AsOwner = $owner;
        }
    )*};
}

containers! {
    [] String => Self, Self;
    [T] Vec<T> => Self, Self;
    [T, const N: usize] [T; N] => Self, Self;
    [] str => Self, Inert;
    [T] [T] => Self, Inert;
    [T] BTreeSet<T> => Self, Inert;
    [T, S] HashSet<T, S> => Self, Inert;
    [K, T] BTreeMap<K, T> => Self, Inert;
    [K, T, S] HashMap<K, T, S> => Self, Inert;
    [C: Container + ?Sized] &C => C::Own, C::AsOwner;
    [C: Container + ?Sized] &mut C => C::Own, C::AsOwner;
    [C: Container + ?Sized] Box<C> => C::Own, C::AsOwner;
    [C: Container + ?Sized] Rc<C> => C::Own, C::AsOwner;
    [C: Container + ?Sized] Arc<C> => C::Own, C::AsOwner;
}

/// The receiver of a method, in code that never runs. Its own methods apply to a [`Container`],
/// and those of [`OtherReceiver`] to the rest.
pub struct Receiver<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized> Receiver<T> {
    /// The receiver at this place.
    pub fn at(_: &T) -> Self {
        Self(PhantomData)
    }
}

#[allow(missing_docs)]
impl<T: Container + ?Sized> Receiver<T> {
    pub fn container<'a>(self) -> Option<&'a mut T::Own> {
        None
    }

    pub fn owner<'a>(self) -> Option<&'a mut T::AsOwner> {
        None
    }
}

/// The fallback of `Receiver`.
#[allow(missing_docs)]
pub trait OtherReceiver: Sized {
    fn container<'a>(self) -> Option<&'a mut Inert> {
        None
    }

    fn owner<'a>(self) -> Option<&'a mut Inert> {
        None
    }
}

impl<T: ?Sized> OtherReceiver for Receiver<T> {}

/// Names a step of an audited function, and gives `value`.
///
/// History queries and explanations know the step by `label`. Outside `audit!` this does nothing.
/// In a [`cau!`](https://docs.rs/cau) block, `note("label", value)` is the same.
#[inline(always)]
pub fn note<T>(label: &str, value: T) -> T {
    let _ = label;
    value
}
