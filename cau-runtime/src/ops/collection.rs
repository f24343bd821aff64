//! Lists, ranges and maps, and equality on everything.

use std::collections::BTreeMap;

use super::items::Items;
use super::rows::{Operand, container_rows};
use super::text::{join, offset};
use super::{OUT_OF_BOUNDS, OVERFLOW, Trap, WRONG_TYPES};
use crate::heap::Shared;
use crate::limits::Budget;
use crate::native::{Cx, List, Map, Range, Source, View};
use crate::value::Val;
use crate::value::equal::{equal, order};
use crate::value::shape::{self, Shape};

container_rows! { cx, budget;
    eq {
        fast[V: View<'a>](a: V, b: V) -> bool = a.same(b, cx)?;
        machine[2] { [a, b] => Val::Bool(equal(a, b, budget)?), }
    }
    ne {
        fast[V: View<'a>](a: V, b: V) -> bool = !a.same(b, cx)?;
        machine[2] { [a, b] => Val::Bool(!equal(a, b, budget)?), }
    }
    range {
        fast[V: View<'a> + PartialOrd](start: V, end: V) -> Range<V, false> = Range { start, end };
        machine[2] { [start, end] => Val::data(Shape::Static(shape::RANGE), vec![end.clone(), start.clone()]), }
    }
    range_inclusive {
        fast[V: View<'a> + PartialOrd](start: V, end: V) -> Range<V, true> = Range { start, end };
        machine[2] { [start, end] => Val::data(Shape::Static(shape::RANGE_INCLUSIVE), vec![end.clone(), start.clone()]), }
    }
    len {
        fast[](text: &'a str) -> i64 = text.len() as i64;
        fast[V: View<'a>](list: List<'a, V>) -> i64 = list.len() as i64;
        fast[V](map: Map<'a, V>) -> i64 = map.0.len() as i64;
        fast[const I: bool](range: Range<i64, I>) -> i64 = range.open(cx)?.0.try_into().ok()?;
        machine[1] { [sized] => Val::Int(length(sized, budget)?.try_into().or(Err(OVERFLOW))?), }
    }
    is_empty {
        fast[](text: &'a str) -> bool = text.is_empty();
        fast[V: View<'a>](list: List<'a, V>) -> bool = list.len() == 0;
        fast[V](map: Map<'a, V>) -> bool = map.0.len() == 0;
        fast[const I: bool](range: Range<i64, I>) -> bool = range.open(cx)?.0 == 0;
        machine[1] { [sized] => Val::Bool(length(sized, budget)? == 0), }
    }
    contains {
        fast[V: View<'a>](list: List<'a, V>, wanted: V) -> bool = list_contains(cx, list, wanted)?;
        fast[V: View<'a> + PartialOrd, const I: bool](range: Range<V, I>, item: V) -> bool =
            range.start <= item && (item < range.end || I && item == range.end);
        machine[2] {
            [Val::List(list), wanted] => Val::Bool(items_contain(list.items(), wanted, budget)?),
            [range, item] => Val::Bool(range_contains(range, item).ok_or(WRONG_TYPES)?),
        }
    }
    get {
        fast[V: View<'a>](list: List<'a, V>, index: i64) -> Option<V> = list.find(cx, index)?;
        fast[V](map: Map<'a, V>, key: &'a str) -> Option<V> = map.find(cx, key)?;
        machine[2] { [container, key] => Val::option(find(container, key, budget)?), }
    }
    index {
        fast[V: View<'a>](list: List<'a, V>, index: i64) -> V = list.find(cx, index)??;
        fast[V](map: Map<'a, V>, key: &'a str) -> V = map.find(cx, key)??;
        machine[2] { [container, key] => find(container, key, budget)?.ok_or(OUT_OF_BOUNDS)?, }
    }
    contains_key {
        fast[V](map: Map<'a, V>, key: &'a str) -> bool = map.find(cx, key)?.is_some();
        machine[2] { [map @ Val::Map(_), key] => Val::Bool(find(map, key, budget)?.is_some()), }
    }
    first {
        fast[V: View<'a>](list: List<'a, V>) -> Option<V> = list.find(cx, 0)?;
        machine[1] { [Val::List(list)] => Val::option(list.items().first().cloned()), }
    }
    last {
        fast[S: Source<'a>](source: S) -> Option<S::Item> = match source.open(cx)? {
            (0, _) => None,
            (length, item) => Some(item(length - 1)?),
        };
        machine[1] {
            [source] => {
                let items = Items::of(source, budget)?;
                Val::option(items.length.checked_sub(1).map(|index| items.get(index)))
            },
        }
    }
    slice {
        fast[V: View<'a>](list: List<'a, V>, start: i64, end: i64) -> List<'a, V> =
            List::Slice(list.as_slice(cx)?.get(offset(start).ok()?..offset(end).ok()?)?);
        machine[3] {
            [Val::List(list), &Val::Int(start), &Val::Int(end)] => list.part(offset(start)?, offset(end)?).ok_or(OUT_OF_BOUNDS)?,
        }
    }
    slice_from {
        fast[V: View<'a>](list: List<'a, V>, start: i64) -> List<'a, V> =
            List::Slice(list.as_slice(cx)?.get(offset(start).ok()?..)?);
        machine[2] {
            [Val::List(list), &Val::Int(start)] => list.part(offset(start)?, list.items().len()).ok_or(OUT_OF_BOUNDS)?,
        }
    }
    keys {
        fast[V: View<'a>](map: Map<'a, V>) -> List<'a, &'a str> = {
            let entries = map.0.entries(cx)?;
            made(cx, entries.len() as u64, |index| Some(entries[index as usize].0))?
        };
        machine[1] { [Val::Map(map)] => make(budget, map.len() as u64 / 2, |index| map[index as usize * 2].clone())?, }
    }
    values {
        fast[V: View<'a>](map: Map<'a, V>) -> List<'a, V> = {
            let entries = map.0.entries(cx)?;
            made(cx, entries.len() as u64, |index| Some(entries[index as usize].1))?
        };
        machine[1] { [Val::Map(map)] => make(budget, map.len() as u64 / 2, |index| map[index as usize * 2 + 1].clone())?, }
    }
    to_map {
        fast[V: View<'a>](pairs: List<'a, (&'a str, V)>) -> Map<'a, V> = {
            let pairs = pairs.as_slice(cx)?;
            Map::new(cx, &sorted(&cx.budget, pairs.iter().copied()).ok()?)?
        };
        machine[1] {
            [Val::List(list)] => {
                let pairs: Option<Vec<(&str, &[Val])>> = list.items().iter().map(|pair| match pair.parts() {
                    [Val::Text(key), _] => Some((key.as_str(), pair.parts())),
                    _ => None,
                }).collect();
                let entries = sorted(budget, pairs.ok_or(WRONG_TYPES)?.into_iter())?;
                Val::Map(Shared::new(entries.into_iter().flat_map(|entry| entry.1).cloned().collect()))
            },
        }
    }
    filled {
        fast[V: View<'a>](item: V, count: i64) -> List<'a, V> = made(cx, count.try_into().ok()?, |_| Some(item))?;
        machine[2] { [item, &Val::Int(count)] => make(budget, count.try_into().or(Err(OVERFLOW))?, |_| item.clone())?, }
    }
    rev {
        fast[S: Source<'a>](source: S) -> List<'a, S::Item> = {
            let (length, item) = source.open(cx)?;
            made(cx, length, |index| item(length - 1 - index))?
        };
        machine[1] {
            [source] => {
                let items = Items::of(source, budget)?;
                make(budget, items.length, |index| items.get(items.length - 1 - index))?
            },
        }
    }
    zip {
        fast[S: Source<'a>, T: Source<'a>](source: S, other: T) -> S::Rebuilt<(S::Item, T::Item)> = {
            let (left, right) = (source.open(cx)?, other.open(cx)?);
            let length = left.0.min(right.0);
            cx.budget.make_pairs(length).ok()?;
            source.rebuild(cx, (0..length).map(|index| Some((left.1(index)?, right.1(index)?))))?
        };
        machine[2] {
            [left, right] => {
                let (left, right) = (Items::of(left, budget)?, Items::of(right, budget)?);
                let length = left.length.min(right.length);
                budget.make_pairs(length)?;
                left.rebuild((0..length).map(|index| Val::tuple(vec![left.get(index), right.get(index)])).collect())?
            },
        }
    }
    chain {
        fast[S: Source<'a>, T: Source<'a, Item = S::Item>](first: S, second: T) -> List<'a, S::Item> = {
            let (first, second) = (first.open(cx)?, second.open(cx)?);
            let item = |index: u64| index.checked_sub(first.0).map_or_else(|| first.1(index), &second.1);
            made(cx, first.0.saturating_add(second.0), item)?
        };
        machine[2] {
            [first, second] => {
                let (first, second) = (Items::of(first, budget)?, Items::of(second, budget)?);
                let item = |index: u64| index.checked_sub(first.length).map_or_else(|| first.get(index), |index| second.get(index));
                make(budget, first.length.saturating_add(second.length), item)?
            },
        }
    }
    flatten {
        fast[V](nested: Option<Option<V>>) -> Option<V> = nested.flatten();
        fast[V, E](nested: Result<Result<V, E>, E>) -> Result<V, E> = nested.and_then(|inner| inner);
        fast[S: Source<'a> + View<'a>](nested: List<'a, S>) -> List<'a, S::Item> = {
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
        machine[1] {
            [Val::List(nested)] => {
                let mut flat: Vec<Val> = Vec::new();
                for source in nested.items() {
                    let items = Items::of(source, budget)?;
                    grow(budget, flat.len(), items.length)?;
                    flat.extend((0..items.length).map(|index| items.get(index)));
                }
                Val::list(flat)
            },
            [nested] if matches!(nested.shape(), shape::SOME | shape::OK) => nested.parts()[0].clone(),
            [nested] if matches!(nested.shape(), shape::NONE | shape::ERR) => nested.clone(),
        }
    }
    join {
        fast[](list: List<'a, &'a str>, separator: &'a str) -> &'a str =
            cx.text(&join(&cx.budget, list.as_slice(cx)?, separator).ok()?)?;
        fast[](list: List<'a, char>, separator: &'a str) -> &'a str =
            cx.text(&join_chars(&cx.budget, list.as_slice(cx)?, separator).ok()?)?;
        machine[2] {
            [Val::List(list), Val::Text(separator)] => Val::text(match (all(list.items()), all(list.items())) {
                (Some(pieces), _) => join(budget, &pieces, separator)?,
                (_, Some(chars)) => join_chars(budget, &chars, separator)?,
                _ => return Err(WRONG_TYPES),
            }),
        }
    }
}

fn made<'a, V: View<'a>>(
    cx: &'a Cx,
    length: u64,
    item: impl Fn(u64) -> Option<V>,
) -> Option<List<'a, V>> {
    cx.budget.make_list(length).ok()?;
    cx.slice(length, item).map(List::Slice)
}

fn make(budget: &Budget, length: u64, item: impl Fn(u64) -> Val) -> Result<Val, Trap> {
    budget.make_list(length)?;
    Ok(Val::list((0..length).map(item).collect()))
}

fn grow(budget: &Budget, length: usize, added: u64) -> Result<(), Trap> {
    budget.allow_length(added.saturating_add(length as u64))?;
    Ok(budget.spend(added + 1)?)
}

fn all<'a, T: Operand<'a>>(items: &'a [Val]) -> Option<Vec<T>> {
    items.iter().map(T::from_val).collect()
}

fn join_chars(budget: &Budget, chars: &[char], separator: &str) -> Result<String, Trap> {
    let text: String = chars.iter().collect();
    let pieces: Vec<&str> = text.split_inclusive(|_| true).collect();
    join(budget, &pieces, separator)
}

/// In key order, keeping the last value of a repeated key.
fn sorted<'a, V>(
    budget: &Budget,
    pairs: impl Iterator<Item = (&'a str, V)>,
) -> Result<Vec<(&'a str, V)>, Trap> {
    let mut map = BTreeMap::new();
    for (key, value) in pairs {
        budget.make_pairs(1)?;
        budget.read_text(key.len())?;
        map.insert(key, value);
    }
    Ok(map.into_iter().collect())
}

fn length(sized: &Val, budget: &Budget) -> Result<u64, Trap> {
    Ok(match sized {
        Val::Text(text) => text.len() as u64,
        Val::Map(entries) => entries.len() as u64 / 2,
        _ => Items::of(sized, budget)?.length,
    })
}

fn find(container: &Val, key: &Val, budget: &Budget) -> Result<Option<Val>, Trap> {
    match (container, key) {
        (Val::List(list), &Val::Int(index)) => Ok(offset(index)
            .ok()
            .and_then(|index| list.items().get(index).cloned())),
        (Val::Map(map), Val::Text(key)) => {
            budget.read_text(key.len())?;
            let (entries, _) = map.as_chunks::<2>();
            let place = entries
                .binary_search_by_key(&Some(key.as_str()), |entry| <&str>::from_val(&entry[0]));
            Ok(place.ok().map(|place| entries[place][1].clone()))
        }
        _ => Err(WRONG_TYPES),
    }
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

fn items_contain(items: &[Val], wanted: &Val, budget: &Budget) -> Result<bool, Trap> {
    for item in items {
        budget.spend(1)?;
        if equal(item, wanted, budget)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn range_contains(range: &Val, item: &Val) -> Option<bool> {
    let (inclusive, [end, start]) = (range.shape() == shape::RANGE_INCLUSIVE, range.parts()) else {
        return None;
    };
    (inclusive || range.shape() == shape::RANGE).then_some(())?;
    let below_end =
        order(item, end)?.is_some_and(|order| order.is_lt() || inclusive && order.is_eq());
    Some(order(start, item)?.is_some_and(std::cmp::Ordering::is_le) && below_end)
}
