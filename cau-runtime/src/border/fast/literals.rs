//! Tells rustc early that an integer of a type not yet inferred is an `i64` inside a block.
//!
//! After `let n = 3`, the view of `n` is otherwise unknown until rustc has settled on `i32`, and by
//! then it has also settled every literal that the block's result is compared with.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops;

use super::{List, Map, Range, Type};
use crate::border::data::Text;

/// Any integer type.
pub trait Integer {}

/// A type whose view is known even while the integers in it are not.
pub trait KnownView<'a> {
    /// The same as `Data::View`.
    type View;
}

macro_rules! integers {
    ($($type:ty)*) => { $(impl Integer for $type {} impl Integer for &$type {})* };
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl<T: Integer> KnownView<'_> for T {
    type View = i64;
}

macro_rules! known_views {
    ($([$($inner:ident)* $(; $($other:tt)*)?] $type:ty => $view:ty;)*) => {$(
        impl<'a, $($inner: KnownView<'a, View: 'a>,)* $($($other)*)?> KnownView<'a> for $type {
            type View = $view;
        }
    )*};
}

known_views! {
    [] f64 => f64;
    [] bool => bool;
    [] char => char;
    [] &str => &'a str;
    [] String => &'a str;
    [T] Vec<T> => List<'a, T::View>;
    [T] &Vec<T> => List<'a, T::View>;
    [T] &[T] => List<'a, T::View>;
    [T; const N: usize] [T; N] => List<'a, T::View>;
    [T; const N: usize] &[T; N] => List<'a, T::View>;
    [T] Option<T> => Option<T::View>;
    [T E] Result<T, E> => Result<T::View, E::View>;
    [T] ops::Range<T> => Range<T::View, false>;
    [T] ops::RangeInclusive<T> => Range<T::View, true>;
    [T; K: Text] BTreeMap<K, T> => Map<'a, T::View>;
    [T; K: Text, S] HashMap<K, T, S> => Map<'a, T::View>;
    [; T: Integer] BTreeSet<T> => List<'a, i64>;
    [; T: Integer, S] HashSet<T, S> => List<'a, i64>;
    [A B] (A, B) => (A::View, B::View);
    [A B C] (A, B, C) => (A::View, B::View, C::View);
    [A B C D] (A, B, C, D) => (A::View, B::View, C::View, D::View);
}

/// Its own `view_type` applies to [`KnownView`] types, and that of [`Otherwise`] to the rest.
pub struct Probe<T>(pub Type<T>);

impl<'a, T: KnownView<'a>> Probe<T> {
    /// The type of the value's view.
    #[inline(always)]
    pub fn view_type(self) -> Type<Option<T::View>> {
        Type::INFERRED
    }
}

/// The fallback of `Probe`.
pub trait Otherwise: Sized {
    /// A type left to be inferred.
    #[inline(always)]
    fn view_type<V>(self) -> Type<V> {
        Type::INFERRED
    }
}

impl<T> Otherwise for Probe<T> {}

/// A probe of this value's type.
#[inline(always)]
pub fn probe<T>(_: &T) -> Probe<T> {
    Probe(Type::INFERRED)
}
