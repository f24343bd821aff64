//! Lists, ranges and maps, and equality on everything.

use std::collections::BTreeMap;

use super::add_field::add_field;
use super::equal::{equal, order};
use super::items::Items;
use super::rows::{Operand, container_rows};
use super::text::{join, offset};
use super::{OUT_OF_BOUNDS, OVERFLOW, Trap, WRONG_TYPES, format};
use crate::base::heap::Shared;
use crate::base::limits::Budget;
use crate::program::shape::{self, Shape};
use crate::value::Val;

container_rows! { budget;
    format { [Val::Text(template), ref values @ ..] => format::values(budget, template, values)?, }
    eq { [a, b] => Val::Bool(equal(a, b, budget)?), }
    ne { [a, b] => Val::Bool(!equal(a, b, budget)?), }
    range { [start, end] => Val::data(Shape::Static(shape::RANGE), vec![end.clone(), start.clone()]), }
    range_inclusive { [start, end] => Val::data(Shape::Static(shape::RANGE_INCLUSIVE), vec![end.clone(), start.clone()]), }
    len { [sized] => Val::Int(length(sized, budget)?.try_into().or(Err(OVERFLOW))?), }
    is_empty { [sized] => Val::Bool(length(sized, budget)? == 0), }
    contains {
        [Val::List(list), wanted] => Val::Bool(items_contain(list.items(), wanted, budget)?),
        [range, item] => Val::Bool(range_contains(range, item).ok_or(WRONG_TYPES)?),
    }
    get { [container, key] => Val::option(find(container, key, budget)?), }
    index { [container, key] => find(container, key, budget)?.ok_or(OUT_OF_BOUNDS)?, }
    // `get` of a set. It costs no fuel, like the `get` that it refines.
    member {
        [Val::List(set), wanted] => {
            let place = set.items().binary_search_by(|item| order(item, wanted).flatten().unwrap_or(std::cmp::Ordering::Less));
            Val::option(place.ok().map(|_| wanted.clone()))
        },
    }
    // Of two that are equal, `std::cmp::max` gives the second.
    cmp_max { [a, b] => if order(a, b).ok_or(WRONG_TYPES)?.is_some_and(|order| order.is_gt()) { a } else { b }.clone(), }
    add_field { [value, Val::Text(shape), Val::Text(field)] => add_field(value, shape, field, budget)?, }
    contains_key { [map @ Val::Map(_), key] => Val::Bool(find(map, key, budget)?.is_some()), }
    first { [Val::List(list)] => Val::option(list.items().first().cloned()), }
    last {
        [source] => {
            let items = Items::of(source, budget)?;
            Val::option(items.last_index().map(|index| items.get(index)))
        },
    }
    slice {
        [Val::List(list), &Val::Int(start), &Val::Int(end)] => list.slice(offset(start)?, offset(end)?).ok_or(OUT_OF_BOUNDS)?,
    }
    slice_from {
        [Val::List(list), &Val::Int(start)] => list.slice(offset(start)?, list.items().len()).ok_or(OUT_OF_BOUNDS)?,
    }
    keys { [Val::Map(map)] => make(budget, map.len() as u64 / 2, |index| map[index as usize * 2].clone())?, }
    values { [Val::Map(map)] => make(budget, map.len() as u64 / 2, |index| map[index as usize * 2 + 1].clone())?, }
    to_map {
        [Val::List(list)] => {
            let pairs: Option<Vec<(&str, &[Val])>> = list.items().iter().map(|pair| match pair.children() {
                [Val::Text(key), _] => Some((key.as_str(), pair.children())),
                _ => None,
            }).collect();
            let entries = sorted(budget, pairs.ok_or(WRONG_TYPES)?.into_iter())?;
            Val::Map(Shared::new(entries.into_iter().flat_map(|entry| entry.1).cloned().collect()))
        },
    }
    filled { [item, &Val::Int(count)] => make(budget, count.try_into().or(Err(OVERFLOW))?, |_| item.clone())?, }
    rev {
        [source] => {
            let items = Items::of(source, budget)?;
            make(budget, items.length, |index| items.get(items.length - 1 - index))?
        },
    }
    zip {
        [left, right] => {
            let (left, right) = (Items::of(left, budget)?, Items::of(right, budget)?);
            let length = left.length.min(right.length);
            budget.make_pairs(length)?;
            left.rebuild((0..length).map(|index| Val::tuple(vec![left.get(index), right.get(index)])).collect())?
        },
    }
    chain {
        [first, second] => {
            let (first, second) = (Items::of(first, budget)?, Items::of(second, budget)?);
            let item = |index: u64| index.checked_sub(first.length).map_or_else(|| first.get(index), |index| second.get(index));
            make(budget, first.length.saturating_add(second.length), item)?
        },
    }
    flatten {
        [Val::List(nested)] => {
            let mut flat: Vec<Val> = Vec::new();
            for source in nested.items() {
                let items = Items::of(source, budget)?;
                grow(budget, flat.len(), items.length)?;
                flat.extend((0..items.length).map(|index| items.get(index)));
            }
            Val::list(flat)
        },
        [nested] if matches!(nested.shape(), shape::SOME | shape::OK) => nested.children()[0].clone(),
        [nested] if matches!(nested.shape(), shape::NONE | shape::ERR) => nested.clone(),
    }
    join {
        [Val::List(list), Val::Text(separator)] => Val::text(match (all(list.items()), all(list.items())) {
            (Some(pieces), _) => join(budget, &pieces, separator)?,
            (_, Some(chars)) => join_chars(budget, &chars, separator)?,
            _ => return Err(WRONG_TYPES),
        }),
    }
}

fn make(budget: &Budget, length: u64, item: impl Fn(u64) -> Val) -> Result<Val, Trap> {
    budget.make_list(length)?;
    Ok(Val::list((0..length).map(item).collect()))
}

pub(crate) fn grow(budget: &Budget, length: usize, added: u64) -> Result<(), Trap> {
    budget.allow_length(added.saturating_add(length as u64))?;
    Ok(budget.spend(added + 1)?)
}

fn all<'a, T: Operand<'a>>(items: &'a [Val]) -> Option<Vec<T>> {
    items.iter().map(T::from_val).collect()
}

pub(crate) fn join_chars(budget: &Budget, chars: &[char], separator: &str) -> Result<String, Trap> {
    let text: String = chars.iter().collect();
    let pieces: Vec<&str> = text.split_inclusive(|_| true).collect();
    join(budget, &pieces, separator)
}

/// In key order, keeping the last value of a repeated key.
pub(crate) fn sorted<'a, V>(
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
    Ok(if let Val::Text(text) = sized {
        text.len() as u64
    } else if let Val::Map(entries) = sized {
        entries.len() as u64 / 2
    } else {
        Items::of(sized, budget)?.length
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
        (Val::List(_), Val::Wide(_)) => Ok(None),
        _ => Err(WRONG_TYPES),
    }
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
    let (inclusive, [end, start]) = (range.shape() == shape::RANGE_INCLUSIVE, range.children())
    else {
        return None;
    };
    (inclusive || range.shape() == shape::RANGE).then_some(())?;
    let below_end =
        order(item, end)?.is_some_and(|order| order.is_lt() || inclusive && order.is_eq());
    Some(order(start, item)?.is_some_and(std::cmp::Ordering::is_le) && below_end)
}
