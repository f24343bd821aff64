//! Maps whose keys are no strings, and sets of anything but strings, integers and characters. A run
//! holds one as a list, of pairs or of items, in the order in which it searches for a key.
//!
//! That order is of the keys as they are recorded, so it needs no `Ord` and runs none.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};

use super::{Data, Decoder, Encoder};
use crate::base::fault::{ErrorKind, Fault};
use crate::base::limits::{Budget, Limits};
use crate::border::fast::{Cx, List};
use crate::ops::library::compare;
use crate::program::rust_type::{Head, RustType};
use crate::run::{Token, values};
use crate::value::{Datum, Val};

/// The view of something that is no string.
pub trait Key {}

/// The view of something that is no string, integer or character.
pub trait Compound {}

impl Key for i64 {}
impl Key for char {}

macro_rules! compound {
    ($($(#[$condition:meta])? [$($generics:tt)*] $type:ty;)*) => {$(
        $(#[$condition])? impl<$($generics)*> Key for $type {}
        $(#[$condition])? impl<$($generics)*> Compound for $type {}
    )*};
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        compound! { [$first $(, $rest)*] ($first, $($rest,)*); }
        tuples!($($rest)*);
    };
}

compound! {
    [] (); [] bool; #[cfg(feature = "decimal")] [] rust_decimal::Decimal;
    [T] &T; [V] Option<V>; [V, E] Result<V, E>; [V] List<'_, V>;
}
tuples!(A B C D E F G H I J K L);

/// The entries in the order of their keys.
fn ascending<'k, K: Data + 'k, T>(
    entries: impl Iterator<Item = (&'k K, T)>,
    out: &mut Encoder,
) -> Option<Vec<(Datum, &'k K, T)>> {
    // Taking an input costs no fuel.
    let unlimited: Limits = Limits::DEFAULT.fuel(u64::MAX);
    let (budget, mut scratch): (Budget, Encoder) = (Budget::new(&unlimited), Encoder::default());
    let order = |a: &Datum, b: &Datum| compare(a, b, &budget).ok().flatten();
    let mut sorted: Vec<(Datum, &K, T)> = Vec::with_capacity(entries.size_hint().0);
    for (key, value) in entries {
        let mut cursor: usize = scratch.tape.len();
        if scratch.value(key).is_none() {
            out.fault = scratch.fault;
            return None;
        }
        let no_source = |_: &_| Err(Fault::new(ErrorKind::Type, ""));
        let held = values::read(&scratch.tape, &mut cursor, no_source);
        match held.and_then(|own| Datum::of(&own, &budget)) {
            Ok(own) if order(&own, &own).is_some() => sorted.push((own, key, value)),
            _ => return out.fail(ErrorKind::Type, "a key of a map or set has no order".into()),
        }
    }
    sorted.sort_by(|a, b| order(&a.0, &b.0).unwrap_or(Ordering::Equal));
    if !sorted.is_sorted_by(|a, b| order(&a.0, &b.0) == Some(Ordering::Less)) {
        let cause: &str = "two keys of a map or set are the same as they are recorded";
        return out.fail(ErrorKind::Type, cause.into());
    }
    Some(sorted)
}

fn pairs<'m, K: Data + 'm, T: Data + 'm>(
    entries: impl Iterator<Item = (&'m K, &'m T)>,
    out: &mut Encoder,
) -> Option<()> {
    let sorted: Vec<(Datum, &K, &T)> = ascending(entries, out)?;
    let count: u32 = out.count(sorted.len())?;
    out.token(Token::List(count))?;
    (sorted.into_iter()).try_for_each(|(_, key, value)| out.value(&(key, value)))
}

fn items<'s, K: Data + 's>(items: impl Iterator<Item = &'s K>, out: &mut Encoder) -> Option<()> {
    let sorted: Vec<(Datum, &K, ())> = ascending(items.map(|item| (item, ())), out)?;
    let count: u32 = out.count(sorted.len())?;
    out.token(Token::List(count))?;
    sorted.into_iter().try_for_each(|own| out.value(own.1))
}

/// The fast path sees these through a reference, which keeps their Rust type for a result.
macro_rules! keyed {
    ($([$($generics:tt)*] $type:ty, $key:ident, $item:ty, $encode:ident, $head:ident $arguments:expr;)*) => {$(
        impl<$($generics)*> Data for $type where K: Data + 'static, K::View<'static>: $key {
            type View<'a> = &'a Self;

            fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                $encode(this.iter(), out)
            }

            fn cau_type() -> RustType {
                RustType::new(Head::$head, $arguments)
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                decoder.value::<Vec<$item>>(value).map(Self::from_iter)
            }

            fn cau_word(this: &Self) -> u64 {
                this.len() as u64
            }

            fn cau_view<'a>(this: &'a Self, _: &'a Cx) -> Option<&'a Self> {
                Some(this)
            }

            fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                cx.keep(this)
            }

            /// Only the machine rebuilds one, since that runs the user's `Ord` or `Hash`.
            fn cau_from_view<'a>(_: Self::View<'a>, _: &'a Cx, _: &mut Decoder) -> Option<Self> where Self: 'a {
                None
            }
        }
    )*};
}

keyed! {
    [K: Ord, T: Data + 'static] BTreeMap<K, T>, Key, (K, T), pairs, Keyed [T::cau_type(), K::cau_type()];
    [K: Hash + Eq, T: Data + 'static, S: BuildHasher + Default + 'static] HashMap<K, T, S>,
        Key, (K, T), pairs, Keyed [T::cau_type(), K::cau_type()];
    [K: Ord] BTreeSet<K>, Compound, K, items, Set [K::cau_type()];
    [K: Hash + Eq, S: BuildHasher + Default + 'static] HashSet<K, S>, Compound, K, items, Set [K::cau_type()];
}
