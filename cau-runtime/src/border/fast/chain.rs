//! Chains of list methods, as iterators whose items are `None` when the machine must take over.

use cau_syntax::{Opcode, op};

use super::{Accepts, Cx, List, Map, Range, Type, View};
use crate::ops::items::range_length;
use crate::program::NumberType;

/// Something that items can be drawn from.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no items to go through",
    label = "not a list, range of integers, map, `Option` or `Result`"
)]
pub trait Source<'a>: Copy {
    /// The type of its items.
    type Item: View<'a>;
    /// What `map` and `filter` turn it into.
    type Rebuilt<U: View<'a>>;

    /// The number of items, and a way to get each.
    fn open(self, cx: &'a Cx) -> Option<(u64, impl Fn(u64) -> Option<Self::Item>)>;

    /// Puts the items of an unfinished chain into a container like this one.
    fn rebuild<U: View<'a>>(self, cx: &'a Cx, items: impl Stream<U>) -> Option<Self::Rebuilt<U>>;
}

/// The items at one stage of a chain.
pub trait Stream<V>: Iterator<Item = Option<V>> {}

impl<V, I: Iterator<Item = Option<V>>> Stream<V> for I {}

macro_rules! list_sources {
    ($([$($generics:tt)*] $type:ty, $item:ty, |$this:ident, $cx:ident| $open:expr;)*) => {$(
        impl<'a, $($generics)*> Source<'a> for $type {
            type Item = $item;
            type Rebuilt<U: View<'a>> = List<'a, U>;

            #[inline]
            fn open(self, $cx: &'a Cx) -> Option<(u64, impl Fn(u64) -> Option<$item>)> {
                let $this = self;
                Some($open)
            }

            fn rebuild<U: View<'a>>(self, cx: &'a Cx, items: impl Stream<U>) -> Option<List<'a, U>> {
                collect(cx, items)
            }
        }
    )*};
}

list_sources! {
    [V: View<'a>] List<'a, V>, V, |list, cx| (list.len() as u64, move |index: u64| list.get(cx, index as usize));
    [const I: bool] Range<i64, I>, i64, |range, _cx| {
        (range_length(range.start, range.end, I), move |index: u64| Some(range.start.wrapping_add_unsigned(index)))
    };
    [V: View<'a>] Map<'a, V>, (&'a str, V), |map, cx| {
        cx.budget.spend(map.0.len() as u64).ok()?;
        let entries = map.0.entries(cx)?;
        (entries.len() as u64, move |index: u64| Some(entries[index as usize]))
    };
}

impl<'a, V: View<'a>> Source<'a> for Option<V> {
    type Item = V;
    type Rebuilt<U: View<'a>> = Option<U>;

    #[inline]
    fn open(self, _: &'a Cx) -> Option<(u64, impl Fn(u64) -> Option<V>)> {
        Some((self.is_some().into(), move |_| self))
    }

    #[inline]
    fn rebuild<U: View<'a>>(self, cx: &'a Cx, items: impl Stream<U>) -> Option<Option<U>> {
        let only = next(cx, items)?;
        cx.budget.allow_length(only.is_some().into()).ok()?;
        Some(only)
    }
}

impl<'a, V: View<'a>, E: View<'a>> Source<'a> for Result<V, E> {
    type Item = V;
    type Rebuilt<U: View<'a>> = Result<U, E>;

    #[inline]
    fn open(self, cx: &'a Cx) -> Option<(u64, impl Fn(u64) -> Option<V>)> {
        self.ok().open(cx)
    }

    #[inline]
    fn rebuild<U: View<'a>>(self, cx: &'a Cx, items: impl Stream<U>) -> Option<Result<U, E>> {
        self.map_or_else(
            |error| Some(Err(error)),
            |value| Some(value).rebuild(cx, items)?.map(Ok),
        )
    }
}

/// The items of a source, each paid for by the chain `at`.
#[inline]
pub fn draw<'a, S: Source<'a>>(cx: &'a Cx, at: u32, source: S) -> Option<impl Stream<S::Item>> {
    let (length, item) = source.open(cx)?;
    Some((0..length).map(move |index| cx.pay(1, at).and_then(|()| item(index))))
}

/// The same if the closure that gets each item pays for it.
#[inline]
pub fn draw_unpaid<'a, S: Source<'a>>(
    cx: &'a Cx,
    _: u32,
    source: S,
) -> Option<impl Stream<S::Item>> {
    let (length, item) = source.open(cx)?;
    Some((0..length).map(item))
}

/// The end of a chain that has no last method.
#[inline]
pub fn rebuild<'a, S: Source<'a>, U: View<'a>>(
    cx: &'a Cx,
    items: impl Stream<U>,
    source: S,
) -> Option<S::Rebuilt<U>> {
    source.rebuild(cx, items)
}

/// A type that can be summed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number",
    label = "only numbers can be summed or multiplied"
)]
#[allow(missing_docs)]
pub trait Number: Copy {
    const TYPE: NumberType;
    const IDENTITIES: [Self; 2];
}

impl Number for i64 {
    const TYPE: NumberType = NumberType {
        opcode: Opcode::Int,
        identities: ["0", "1"],
    };
    const IDENTITIES: [Self; 2] = [0, 1];
}

impl Number for f64 {
    const TYPE: NumberType = NumberType {
        opcode: Opcode::Float,
        identities: ["-0.0", "1.0"],
    };
    const IDENTITIES: [Self; 2] = [-0.0, 1.0];
}

#[cfg(feature = "decimal")]
impl Number for rust_decimal::Decimal {
    const TYPE: NumberType = NumberType {
        opcode: Opcode::Decimal,
        identities: ["0", "1"],
    };
    const IDENTITIES: [Self; 2] = [Self::ZERO, Self::ONE];
}

/// What the machine must be told of a sum's type.
#[inline]
pub fn number_type<N: Number>(_: Type<N>) -> NumberType {
    N::TYPE
}

/// Each function is the method of the same name.
#[allow(missing_docs)]
mod methods {
    use super::*;

    #[inline]
    pub fn map<V, U>(
        _: &Cx,
        items: impl Stream<V>,
        f: impl Fn(V) -> Option<U>,
    ) -> Option<impl Stream<U>> {
        Some(items.map(move |item| f(item?)))
    }

    #[inline]
    pub fn filter_map<V, U>(
        _: &Cx,
        items: impl Stream<V>,
        f: impl Fn(V) -> Option<Option<U>>,
    ) -> Option<impl Stream<U>> {
        Some(
            items.filter_map(move |item| {
                item.and_then(&f).map_or(Some(None), |kept| kept.map(Some))
            }),
        )
    }

    #[inline]
    pub fn filter<V: Copy>(
        cx: &Cx,
        items: impl Stream<V>,
        f: impl Fn(V) -> Option<bool>,
    ) -> Option<impl Stream<V>> {
        filter_map(cx, items, move |item| Some(f(item)?.then_some(item)))
    }

    #[inline]
    pub fn take_while<V: Copy>(
        _: &Cx,
        items: impl Stream<V>,
        f: impl Fn(V) -> Option<bool>,
    ) -> Option<impl Stream<V>> {
        Some(items.map_while(move |item| {
            item.and_then(&f)
                .map_or(Some(None), |holds| holds.then_some(item))
        }))
    }

    #[inline]
    pub fn take<V>(_: &Cx, items: impl Stream<V>, count: i64) -> Option<impl Stream<V>> {
        Some(items.take(count.try_into().ok()?))
    }

    #[inline]
    pub fn skip<V>(_: &Cx, items: impl Stream<V>, count: i64) -> Option<impl Stream<V>> {
        let mut left = u64::try_from(count).ok()?;
        Some(items.filter(move |item| {
            item.is_none() || left.checked_sub(1).map(|less| left = less).is_none()
        }))
    }

    #[inline]
    pub fn enumerate<V>(_: &Cx, items: impl Stream<V>) -> Option<impl Stream<(i64, V)>> {
        Some(
            items
                .enumerate()
                .map(|(index, item)| Some((index as i64, item?))),
        )
    }

    pub fn collect<'a, V: View<'a>>(cx: &'a Cx, items: impl Stream<V>) -> Option<List<'a, V>> {
        let mut collected: Vec<V> = Vec::new();
        for item in items {
            collected.push(item?);
            cx.budget.allow_length(collected.len() as u64).ok()?;
            cx.reserve(1, size_of::<V>())?;
        }
        List::of(cx, &collected)
    }

    #[inline]
    pub fn fold<V, A>(
        _: &Cx,
        mut items: impl Stream<V>,
        start: A,
        f: impl Fn(A, V) -> Option<A>,
    ) -> Option<A> {
        items.try_fold(start, |result, item| f(result, item?))
    }

    #[inline]
    pub fn map_or<V, U>(
        cx: &Cx,
        items: impl Stream<V>,
        default: U,
        f: impl Fn(V) -> Option<U>,
    ) -> Option<U> {
        fold(cx, items, default, |_, item| f(item))
    }

    #[inline]
    pub fn sum<'a, N: Number>(cx: &'a Cx, items: impl Stream<N>, _: Type<N>) -> Option<N>
    where
        op::add: Accepts<'a, (N, N), Output = N>,
    {
        fold(cx, items, N::IDENTITIES[0], |sum, item| {
            op::add::apply(cx, (sum, item))
        })
    }

    #[inline]
    pub fn product<'a, N: Number>(cx: &'a Cx, items: impl Stream<N>, _: Type<N>) -> Option<N>
    where
        op::mul: Accepts<'a, (N, N), Output = N>,
    {
        fold(cx, items, N::IDENTITIES[1], |product, item| {
            op::mul::apply(cx, (product, item))
        })
    }

    #[inline]
    pub fn count<V>(cx: &Cx, items: impl Stream<V>) -> Option<i64> {
        fold(cx, items, 0, |count, _| Some(count + 1))
    }

    #[inline]
    pub fn next<V>(_: &Cx, mut items: impl Stream<V>) -> Option<Option<V>> {
        items.next().map_or(Some(None), |item| item.map(Some))
    }

    #[inline]
    pub fn find<V: Copy>(
        cx: &Cx,
        items: impl Stream<V>,
        f: impl Fn(V) -> Option<bool>,
    ) -> Option<Option<V>> {
        next(cx, filter(cx, items, f)?)
    }

    #[inline]
    pub fn position<V: Copy>(
        cx: &Cx,
        items: impl Stream<V>,
        f: impl Fn(V) -> Option<bool>,
    ) -> Option<Option<i64>> {
        Some(find(cx, enumerate(cx, items)?, |(_, item)| f(item))?.map(|found| found.0))
    }

    #[inline]
    pub fn any<V: Copy>(
        cx: &Cx,
        items: impl Stream<V>,
        f: impl Fn(V) -> Option<bool>,
    ) -> Option<bool> {
        Some(find(cx, items, f)?.is_some())
    }

    #[inline]
    pub fn all<V: Copy>(
        cx: &Cx,
        items: impl Stream<V>,
        f: impl Fn(V) -> Option<bool>,
    ) -> Option<bool> {
        Some(find(cx, items, |item| Some(!f(item)?))?.is_none())
    }

    /// `O` says whether a later key replaces the best so far.
    fn best<'a, O: Accepts<'a, (K, K), Output = bool>, V: Copy, K: Copy>(
        cx: &'a Cx,
        items: impl Stream<V>,
        f: impl Fn(V) -> Option<K>,
    ) -> Option<Option<V>> {
        let best = fold(cx, items, None, |best: Option<(K, V)>, item| {
            let key = f(item)?;
            let better = best.map_or(Some(true), |best| O::apply(cx, (key, best.0)))?;
            Some(if better { Some((key, item)) } else { best })
        });
        Some(best?.map(|best| best.1))
    }

    macro_rules! extremes {
        ($($plain:ident $by_key:ident $op:ident;)*) => {$(
            pub fn $plain<'a, V: Copy>(cx: &'a Cx, items: impl Stream<V>) -> Option<Option<V>>
            where
                op::$op: Accepts<'a, (V, V), Output = bool>,
            {
                best::<op::$op, V, V>(cx, items, Some)
            }

            pub fn $by_key<'a, V: Copy, K: Copy>(cx: &'a Cx, items: impl Stream<V>, f: impl Fn(V) -> Option<K>) -> Option<Option<V>>
            where
                op::$op: Accepts<'a, (K, K), Output = bool>,
            {
                best::<op::$op, V, K>(cx, items, f)
            }
        )*};
    }

    extremes! {
        min min_by_key lt;
        max max_by_key ge;
    }
}

pub use methods::*;
