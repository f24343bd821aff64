//! Maps and sets, as lists in ascending order. A map's items are pairs.

use std::cmp::Ordering;

use super::adaptors::{drain, iterator};
use super::list::{merge_sort, moved};
use super::unordered::arranged;
use super::{Call, compare, convert, out_of_bounds, rows};
use crate::base::fault::Fallible;
use crate::base::limits::Budget;
use crate::value::{Datum, Place, unfit};

const ENTRY_SHAPE: &str = "Entry key map";

rows! { MAP, call;
    "get" "vy" => found(call, true)?.ok().map(|index| half(&call.own().items()[index], 1)).transpose()?;
    "index" "vy" => half(&call.own().items()[found(call, true)?.map_err(|_| out_of_bounds())?], 1)?;
    "contains_key" "vy" => found(call, true)?.is_ok();
    "first_key_value" "v O" => call.own().items().first().cloned();
    "last_key_value" "v O" => call.own().items().last().cloned();
    "keys into_keys" "v o" => arranged(call, halves(call, 0)?)?;
    "values into_values" "v o" => arranged(call, halves(call, 1)?)?;
    "insert" "myv" => { let pair: Datum = (call.value(1)?, call.given(2)).into(); insert(call, pair)? };
    "remove" "my" => match found(call, true)? {
        Ok(index) => Some(half(&moved(call, |own| own.remove(index))?, 1)?),
        Err(_) => None,
    };
    "extend" "mi" => {
        for pair in drain(call.runner, call.operands[1].clone())? {
            insert(call, pair)?;
        }
    };
    "pop_first" "m O" => moved(call, |own| (!own.is_empty()).then(|| own.remove(0)))?;
    "pop_last" "m O" => call.edit(Vec::pop)?;
    "get_mut" "py" => {
        let own: Place = call.place(0)?;
        let index = search(&own.read(call.budget())?, &call.operands[1], true, call.budget())?;
        index.ok().map(|index| own.child(index).child(1))
    };
    "iter_mut" "p o" => arranged(call, borrowed(call, true)?)?;
    "into_iter" "i o" => arranged(call, if call.place(0).is_ok() { borrowed(call, true)? } else { iterator(call.given(0), call.budget())? })?;
    "drain" "m o" => emptied(call)?;
    "retain" "mf o" => retain(call, true)?;
    "values_mut" "p o" => arranged(call, borrowed(call, false)?)?;
    "entry" "py" => Datum::data(ENTRY_SHAPE, vec![call.value(1)?, call.given(0)]);
}

rows! { ENTRY, call;
    "or_insert" "vv" => filled(call, |call| Ok(call.given(1)))?;
    "or_insert_with" "vf" => filled(call, |call| call.apply(1, &[]))?;
    "or_default" "v r" => filled(call, |call| convert::default(&call.op.result))?;
    "and_modify" "vf" => {
        if let (map, _, Ok(index)) = entry(call)? {
            call.apply(1, &[map.child(index).child(1).into()])?;
        }
        call.given(0)
    };
}

rows! { SET, call;
    "contains" "vy" => found(call, false)?.is_ok();
    "get" "vy" => found(call, false)?.ok().map(|index| call.own().items()[index].clone());
    "first" "v O" => call.own().items().first().cloned();
    "last" "v O" => call.own().items().last().cloned();
    "insert" "my" => add(call, call.value(1)?)?;
    "remove" "my" => found(call, false)?.ok().map(|index| moved(call, |own| own.remove(index))).transpose()?.is_some();
    "extend" "mi" => {
        for item in drain(call.runner, call.operands[1].clone())? {
            add(call, item)?;
        }
    };
    "retain" "mf o" => retain(call, false)?;
    "drain" "m o" => emptied(call)?;
    "pop_first" "m O" => moved(call, |own| (!own.is_empty()).then(|| own.remove(0)))?;
    "pop_last" "m O" => call.edit(Vec::pop)?;
    "is_subset" "vy" => among(call, 0, false)?.is_empty();
    "is_superset" "vy" => among(call, 1, false)?.is_empty();
    "is_disjoint" "vy" => among(call, 0, true)?.is_empty();
    "intersection" "vy O" => iterator(among(call, 0, true)?.into(), call.budget())?;
    "difference" "vy O" => iterator(among(call, 0, false)?.into(), call.budget())?;
    "union" "vy O" => {
        let all: Vec<Datum> = [call.own().items(), &among(call, 1, false)?].concat();
        iterator(ascending(call, all, false)?.into(), call.budget())?
    };
}

fn half(pair: &Datum, index: usize) -> Fallible<Datum> {
    pair.items().get(index).cloned().ok_or_else(unfit)
}

fn key(item: &Datum, is_map: bool) -> Fallible<&Datum> {
    if is_map {
        item.items().first().ok_or_else(unfit)
    } else {
        Ok(item)
    }
}

/// Where the key is, or where it belongs.
pub(crate) fn search(
    all: &Datum,
    wanted: &Datum,
    is_map: bool,
    budget: &Budget,
) -> Fallible<Result<usize, usize>> {
    let (mut low, mut high): (usize, usize) = (0, all.items().len());
    while low < high {
        let middle: usize = low.midpoint(high);
        match compare(key(&all.items()[middle], is_map)?, wanted, budget)?.ok_or_else(unfit)? {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Ok(Ok(middle)),
            Ordering::Greater => high = middle,
        }
    }
    Ok(Err(low))
}

fn found(call: &Call<'_>, is_map: bool) -> Fallible<Result<usize, usize>> {
    search(call.own(), &call.operands[1], is_map, call.budget())
}

/// Of items with one key, the last stays.
pub(super) fn ascending(call: &Call<'_>, items: Vec<Datum>, is_map: bool) -> Fallible<Vec<Datum>> {
    let mut order = |left: &Datum, right: &Datum| {
        call.spend(1)?;
        call.total_order(key(left, is_map)?, key(right, is_map)?)
    };
    let mut distinct: Vec<Datum> = Vec::new();
    for item in merge_sort(items, &mut order)? {
        if distinct.last().map(|last| order(last, &item)).transpose()? == Some(Ordering::Equal) {
            distinct.pop();
        }
        distinct.push(item);
    }
    Ok(distinct)
}

fn halves(call: &Call<'_>, index: usize) -> Fallible<Datum> {
    call.make(call.own().items().len())?;
    let items = call.own().items().iter().map(|pair| half(pair, index));
    iterator(Datum::list(items.collect::<Fallible<_>>()?), call.budget())
}

fn borrowed(call: &Call<'_>, has_keys: bool) -> Fallible<Datum> {
    let own: Place = call.place(0)?.followed(call.budget())?;
    let map: Datum = own.read(call.budget())?;
    call.budget()
        .check(call.budget().make_pairs(map.items().len() as u64))?;
    let item = |(index, pair): (usize, &Datum)| {
        let value: Place = own.child(index).child(1);
        Ok(if has_keys {
            (half(pair, 0)?, value).into()
        } else {
            value.into()
        })
    };
    iterator(
        Datum::list(
            map.items()
                .iter()
                .enumerate()
                .map(item)
                .collect::<Fallible<_>>()?,
        ),
        call.budget(),
    )
}

fn emptied(call: &mut Call<'_>) -> Fallible<Datum> {
    let items: Datum = arranged(call, iterator(call.given(0), call.budget())?)?;
    call.edit(Vec::clear).map(|()| items)
}

/// The function of a map may change the values that it keeps.
fn retain(call: &mut Call<'_>, is_map: bool) -> Fallible<()> {
    let (items, mut kept): (Datum, Vec<Datum>) = (emptied(call)?, Vec::new());
    for item in drain(call.runner, items)? {
        if is_map {
            let (key, value): (Datum, Place) = (half(&item, 0)?, Place::holding(half(&item, 1)?));
            let keeps: bool = call
                .apply(1, &[key.clone(), value.clone().into()])?
                .truth()?;
            kept.extend(keeps.then_some((key, value.read(call.budget())?).into()));
        } else if call.holds(1, &item)? {
            kept.push(item);
        }
    }
    let kept: Vec<Datum> = ascending(call, kept, is_map)?;
    call.edit(|own| *own = kept)
}

/// Gives the value that the key had.
fn insert(call: &mut Call<'_>, pair: Datum) -> Fallible<Option<Datum>> {
    let value: Datum = half(&pair, 1)?;
    match search(call.own(), key(&pair, true)?, true, call.budget())? {
        Ok(index) => {
            let budget: &Budget = call.runner.budget();
            let old = call.operands[0].items_mut(budget)?[index]
                .items_mut(budget)?
                .get_mut(1);
            Ok(Some(std::mem::replace(old.ok_or_else(unfit)?, value)))
        }
        Err(index) => moved(call, |own| own.insert(index, pair)).map(|()| None),
    }
}

/// Says whether the item is new.
fn add(call: &mut Call<'_>, item: Datum) -> Fallible<bool> {
    match search(call.own(), &item, false, call.budget())? {
        Ok(_) => Ok(false),
        Err(index) => moved(call, |own| own.insert(index, item)).map(|()| true),
    }
}

/// The items of one operand that the other has, or lacks.
fn among(call: &Call<'_>, of: usize, is_shared: bool) -> Fallible<Vec<Datum>> {
    let (own, other, mut kept): (Datum, Datum, Vec<Datum>) =
        (call.value(of)?, call.value(1 - of)?, Vec::new());
    call.make(own.items().len())?;
    for item in own.items() {
        kept.extend(
            (search(&other, item, false, call.budget())?.is_ok() == is_shared)
                .then(|| item.clone()),
        );
    }
    Ok(kept)
}

/// An entry's map and key, and where that is or belongs.
fn entry(call: &Call<'_>) -> Fallible<(Place, Datum, Result<usize, usize>)> {
    let (ENTRY_SHAPE, [key, Datum::Ref(map)]) = (call.own().shape(), call.own().items()) else {
        return Err(unfit());
    };
    let index: Result<usize, usize> = search(&map.read(call.budget())?, key, true, call.budget())?;
    Ok(((**map).clone(), key.clone(), index))
}

fn filled(
    call: &mut Call<'_>,
    value: impl Fn(&mut Call<'_>) -> Fallible<Datum>,
) -> Fallible<Place> {
    let (map, key, found): (Place, Datum, Result<usize, usize>) = entry(call)?;
    let (Ok(index) | Err(index)) = found;
    if found.is_err() {
        let pair: Datum = (key, value(call)?).into();
        let mut all: Datum = map.take(call.budget())?;
        call.spend(all.items().len() / 16)?;
        all.edit(call.budget(), |own| own.insert(index.min(own.len()), pair))?;
        map.replace(all, call.budget())?;
    }
    Ok(map.child(index).child(1))
}
