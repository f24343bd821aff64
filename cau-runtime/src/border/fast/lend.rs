//! Arguments of host functions, owned or borrowed as each parameter asks.

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops;
use std::rc::Rc;
use std::sync::Arc;

use super::{Cx, List, Map, Range, lower};
use crate::border::data::{Data, Decoder};
use crate::program::shape;
use crate::value::Val;

/// Makes a parameter of type `P` from this view, or from the machine's value for it.
#[allow(missing_docs)]
pub trait Lend<'a, P> {
    fn lend(self, cx: &'a Cx) -> Option<P>;
    fn lend_decoded(value: &Val, cx: &'a Cx, decoder: &mut Decoder) -> Option<P>;
}

macro_rules! owned {
    ($([$($generics:tt)*] $view:ty => $owned:ty;)*) => {$(
        impl<'a, $($generics)*> Lend<'a, $owned> for $view where $owned: Data<View<'a> = Self> + 'a {
            #[inline]
            fn lend(self, cx: &'a Cx) -> Option<$owned> {
                lower(cx, self)
            }

            fn lend_decoded(value: &Val, _: &'a Cx, decoder: &mut Decoder) -> Option<$owned> {
                decoder.value(value)
            }
        }
    )*};
}

/// The parameter borrows from a snapshot's table, or from a copy of type `$owned` that the run keeps.
macro_rules! borrowed {
    ($([$($generics:tt)*] $view:ty => $owned:ty as $borrowed:ty;)*) => {$(
        impl<'a, $($generics)*> Lend<'a, &'a $borrowed> for $view where $owned: Data<View<'a> = Self> + 'static {
            fn lend(self, cx: &'a Cx) -> Option<&'a $borrowed> {
                cx.table_of::<$owned>(&self).or_else(|| cx.keep(lower::<$owned>(cx, self)?)).map(Borrow::borrow)
            }

            fn lend_decoded(value: &Val, cx: &'a Cx, decoder: &mut Decoder) -> Option<&'a $borrowed> {
                let table: Option<&$owned> = decoder.snapshot_of(value).and_then(|own| cx.table(own));
                table.or_else(|| cx.keep(decoder.value::<$owned>(value)?)).map(Borrow::borrow)
            }
        }
    )*};
}

macro_rules! both {
    ($([$($generics:tt)*] $view:ty => $owned:ty;)*) => {$(
        owned! { [$($generics)*] $view => $owned; }
        borrowed! { [$($generics)*] $view => $owned as $owned; }
    )*};
}

pub(crate) use {borrowed, both, owned};

both! {
    [] i64 => i8; [] i64 => i16; [] i64 => i32; [] i64 => i64; [] i64 => i128; [] i64 => isize;
    [] i64 => u8; [] i64 => u16; [] i64 => u32; [] i64 => u64; [] i64 => u128; [] i64 => usize;
    [] f64 => f64; [] bool => bool; [] char => char; [] () => ();
    [] &'a str => String;
    [V, T] List<'a, V> => Vec<T>;
    [V, T, const N: usize] List<'a, V> => [T; N];
    [V, T] List<'a, V> => BTreeSet<T>;
    [V, T, S] List<'a, V> => HashSet<T, S>;
    [V, K, T] Map<'a, V> => BTreeMap<K, T>;
    [V, K, T, S] Map<'a, V> => HashMap<K, T, S>;
    [V, E, T, F] Result<V, E> => Result<T, F>;
    [V, T] Range<V, false> => ops::Range<T>;
    [V, T] Range<V, true> => ops::RangeInclusive<T>;
    [V, W, A, B] (V, W) => (A, B);
    [V, W, X, A, B, C] (V, W, X) => (A, B, C);
    [V, W, X, Y, A, B, C, D] (V, W, X, Y) => (A, B, C, D);
}

#[cfg(feature = "decimal")]
both! { [] rust_decimal::Decimal => rust_decimal::Decimal; }

owned! {
    [] &'a str => Box<str>; [] &'a str => Rc<str>; [] &'a str => Arc<str>;
    [T] &'a T => T; [T] &'a T => Box<T>; [T] &'a T => Rc<T>; [T] &'a T => Arc<T>;
    [V, T] List<'a, V> => Box<[T]>;
}

borrowed! {
    [V, T] List<'a, V> => Vec<T> as [T];
    [V, T] Option<V> => Option<T> as Option<T>;
}

impl<'a> Lend<'a, &'a str> for &'a str {
    #[inline]
    fn lend(self, _: &'a Cx) -> Option<Self> {
        Some(self)
    }

    fn lend_decoded(value: &Val, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self> {
        if let Val::Text(text) = value {
            cx.text(text)
        } else {
            decoder.mismatch(value)
        }
    }
}

impl<'a, T: Data<View<'a> = &'a T>> Lend<'a, &'a T> for &'a T {
    #[inline]
    fn lend(self, _: &'a Cx) -> Option<Self> {
        Some(self)
    }

    fn lend_decoded(value: &Val, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self> {
        T::cau_into_view(decoder.value(value)?, cx)
    }
}

impl<'a, P, V: Lend<'a, P>> Lend<'a, Option<P>> for Option<V> {
    #[inline]
    fn lend(self, cx: &'a Cx) -> Option<Option<P>> {
        self.map_or(Some(None), |content| content.lend(cx).map(Some))
    }

    fn lend_decoded(value: &Val, cx: &'a Cx, decoder: &mut Decoder) -> Option<Option<P>> {
        match (value.shape(), value.children()) {
            (shape::SOME, [content]) => V::lend_decoded(content, cx, decoder).map(Some),
            (shape::NONE, _) => Some(None),
            _ => decoder.mismatch(value),
        }
    }
}
