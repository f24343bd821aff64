//! Operations on the fast path. Scalars use the rows of `ops` as they are. Containers have other
//! representations here, and so bodies of their own, which must spend the same fuel.

use cau_syntax::op;

use super::{Cx, List, Map, Range, Source, View};
use crate::border::data::Data;
use crate::ops::Compute;
use crate::ops::collection::{grow, join_chars, sorted};
use crate::ops::text::{join, offset};

/// An operation on the fast path. `None` hands the run to the machine.
#[diagnostic::on_unimplemented(
    message = "the operands `{Operands}` cannot be ordered or combined in `cau!`",
    label = "not defined for these types",
    note = "`cau!` orders numbers, strings, `char`s, dates and tuples of these; map anything else to one of them first"
)]
pub trait Accepts<'a, Operands> {
    /// The result's type.
    type Output;

    /// Runs the operation.
    fn apply(cx: &'a Cx, operands: Operands) -> Option<Self::Output>;
}

#[diagnostic::do_not_recommend]
impl<'a, O: Compute<Operands, Plain: Data + 'a>, Operands> Accepts<'a, Operands> for O {
    type Output = <O::Plain as Data>::View<'a>;

    #[inline]
    fn apply(cx: &'a Cx, operands: Operands) -> Option<Self::Output> {
        Data::cau_into_view(O::compute(&cx.budget, operands).ok()?, cx)
    }
}

macro_rules! view_rows {
    ($cx:ident; $($op:ident[$($generics:tt)*]($($operand:ident: $type:ty),+) -> $result:ty = $body:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Accepts<'a, ($($type,)+)> for op::$op {
            type Output = $result;

            #[inline]
            fn apply($cx: &'a Cx, ($($operand,)+): ($($type,)+)) -> Option<$result> {
                let _ = $cx;
                let result: $result = $body;
                Some(result)
            }
        }
    )*};
}

view_rows! { cx;
    eq[V: View<'a>](a: V, b: V) -> bool = a.same(b, cx)?;
    ne[V: View<'a>](a: V, b: V) -> bool = !a.same(b, cx)?;
    range[V: View<'a> + PartialOrd](start: V, end: V) -> Range<V, false> = Range { start, end };
    range_inclusive[V: View<'a> + PartialOrd](start: V, end: V) -> Range<V, true> = Range { start, end };
    len[](text: &'a str) -> i64 = text.len() as i64;
    len[V: View<'a>](list: List<'a, V>) -> i64 = list.len() as i64;
    len[V](map: Map<'a, V>) -> i64 = map.0.len() as i64;
    len[const I: bool](range: Range<i64, I>) -> i64 = range.open(cx)?.0.try_into().ok()?;
    is_empty[](text: &'a str) -> bool = text.is_empty();
    is_empty[V: View<'a>](list: List<'a, V>) -> bool = list.len() == 0;
    is_empty[V](map: Map<'a, V>) -> bool = map.0.len() == 0;
    is_empty[const I: bool](range: Range<i64, I>) -> bool = range.open(cx)?.0 == 0;
    contains[V: View<'a>](list: List<'a, V>, wanted: V) -> bool = list_contains(cx, list, wanted)?;
    contains[V: View<'a> + PartialOrd, const I: bool](range: Range<V, I>, item: V) -> bool =
        range.start.order(item).is_some_and(|order| order.is_le())
            && item.order(range.end).is_some_and(|order| order.is_lt() || I && order.is_eq());
    get[V: View<'a>](list: List<'a, V>, index: i64) -> Option<V> = list.find(cx, index)?;
    get[V](map: Map<'a, V>, key: &'a str) -> Option<V> = map.find(cx, key)?;
    index[V: View<'a>](list: List<'a, V>, index: i64) -> V = list.find(cx, index)??;
    index[V](map: Map<'a, V>, key: &'a str) -> V = map.find(cx, key)??;
    contains_key[V](map: Map<'a, V>, key: &'a str) -> bool = map.find(cx, key)?.is_some();
    first[V: View<'a>](list: List<'a, V>) -> Option<V> = list.find(cx, 0)?;
    last[S: Source<'a>](source: S) -> Option<S::Item> = match source.open(cx)? {
        (0, _) => None,
        (u64::MAX, _) => return None,
        (length, item) => Some(item(length - 1)?),
    };
    slice[V: View<'a>](list: List<'a, V>, start: i64, end: i64) -> List<'a, V> =
        List::Slice(list.as_slice(cx)?.get(offset(start).ok()?..offset(end).ok()?)?);
    slice_from[V: View<'a>](list: List<'a, V>, start: i64) -> List<'a, V> =
        List::Slice(list.as_slice(cx)?.get(offset(start).ok()?..)?);
    keys[V: View<'a>](map: Map<'a, V>) -> List<'a, &'a str> = {
        let entries = map.0.entries(cx)?;
        made(cx, entries.len() as u64, |index| Some(entries[index as usize].0))?
    };
    values[V: View<'a>](map: Map<'a, V>) -> List<'a, V> = {
        let entries = map.0.entries(cx)?;
        made(cx, entries.len() as u64, |index| Some(entries[index as usize].1))?
    };
    to_map[V: View<'a>](pairs: List<'a, (&'a str, V)>) -> Map<'a, V> = {
        let pairs = pairs.as_slice(cx)?;
        Map::new(cx, &sorted(&cx.budget, pairs.iter().copied()).ok()?)?
    };
    filled[V: View<'a>](item: V, count: i64) -> List<'a, V> = made(cx, count.try_into().ok()?, |_| Some(item))?;
    rev[S: Source<'a>](source: S) -> List<'a, S::Item> = {
        let (length, item) = source.open(cx)?;
        made(cx, length, |index| item(length - 1 - index))?
    };
    zip[S: Source<'a>, T: Source<'a>](source: S, other: T) -> S::Rebuilt<(S::Item, T::Item)> = {
        let (left, right) = (source.open(cx)?, other.open(cx)?);
        let length = left.0.min(right.0);
        cx.budget.make_pairs(length).ok()?;
        source.rebuild(cx, (0..length).map(|index| Some((left.1(index)?, right.1(index)?))))?
    };
    chain[S: Source<'a>, T: Source<'a, Item = S::Item>](first: S, second: T) -> List<'a, S::Item> = {
        let (first, second) = (first.open(cx)?, second.open(cx)?);
        let item = |index: u64| index.checked_sub(first.0).map_or_else(|| first.1(index), &second.1);
        made(cx, first.0.saturating_add(second.0), item)?
    };
    flatten[V](nested: Option<Option<V>>) -> Option<V> = nested.flatten();
    flatten[V, E](nested: Result<Result<V, E>, E>) -> Result<V, E> = nested.and_then(|inner| inner);
    flatten[S: Source<'a> + View<'a>](nested: List<'a, S>) -> List<'a, S::Item> = {
        let mut flat: Vec<S::Item> = Vec::new();
        for source in nested.as_slice(cx)? {
            let (length, item) = source.open(cx)?;
            grow(&cx.budget, flat.len(), length).ok()?;
            cx.reserve(length, size_of::<S::Item>())?;
            for index in 0..length {
                flat.push(item(index)?);
            }
        }
        List::of(cx, &flat)?
    };
    join[](list: List<'a, &'a str>, separator: &'a str) -> &'a str =
        cx.text(&join(&cx.budget, list.as_slice(cx)?, separator).ok()?)?;
    join[](list: List<'a, char>, separator: &'a str) -> &'a str =
        cx.text(&join_chars(&cx.budget, list.as_slice(cx)?, separator).ok()?)?;

    is_some[V](option: Option<V>) -> bool = option.is_some();
    is_none[V](option: Option<V>) -> bool = option.is_none();
    is_ok[V, E](result: Result<V, E>) -> bool = result.is_ok();
    is_err[V, E](result: Result<V, E>) -> bool = result.is_err();
    unwrap[V](option: Option<V>) -> V = option?;
    unwrap[V, E](result: Result<V, E>) -> V = result.ok()?;
    expect[V](option: Option<V>, _message: &'a str) -> V = option?;
    expect[V, E](result: Result<V, E>, _message: &'a str) -> V = result.ok()?;
    unwrap_or[V](option: Option<V>, default: V) -> V = option.unwrap_or(default);
    unwrap_or[V, E](result: Result<V, E>, default: V) -> V = result.unwrap_or(default);
    ok[V, E](result: Result<V, E>) -> Option<V> = result.ok();
    ok_or[V, E](option: Option<V>, error: E) -> Result<V, E> = option.ok_or(error);
    or[V](option: Option<V>, other: Option<V>) -> Option<V> = option.or(other);
    then_some[V](condition: bool, value: V) -> Option<V> = condition.then_some(value);
}

fn made<'a, V: View<'a>>(
    cx: &'a Cx,
    length: u64,
    item: impl Fn(u64) -> Option<V>,
) -> Option<List<'a, V>> {
    cx.budget.make_list(length).ok()?;
    cx.slice(length, item).map(List::Slice)
}

fn list_contains<'a, V: View<'a>>(cx: &'a Cx, list: List<'a, V>, wanted: V) -> Option<bool> {
    for index in 0..list.len() {
        cx.budget.spend(1).ok()?;
        if list.get(cx, index)?.same(wanted, cx)? {
            return Some(true);
        }
    }
    Some(false)
}
