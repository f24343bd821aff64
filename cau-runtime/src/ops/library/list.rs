//! `Vec`, slices, arrays and `VecDeque`.

use std::cmp::Ordering;
use std::ops::Range;

use super::adaptors::{drain, iterator};
use super::{Call, out_of_bounds, panic, rows, text};
use crate::base::fault::{ErrorKind, Fallible};
use crate::program::routine::Sort;
use crate::program::shape;
use crate::value::{Datum, Place, unfit};

rows! { ROWS, call;
    "to_vec into_vec as_slice into_boxed_slice" "v" => call.given(0);
    "as_mut_slice" "p" => call.given(0);
    "index" "vx" => part(call)?.ok_or_else(out_of_bounds)?;
    "get" "vx" => part(call)?;
    "first front" "v" => call.own().items().first().cloned();
    "last back" "v" => call.own().items().last().cloned();
    "split_first" "v" => copied(call)?.split_first().map(|(own, rest)| (own.clone(), rest.to_vec()));
    "split_last" "v" => copied(call)?.split_last().map(|(own, rest)| (own.clone(), rest.to_vec()));
    "split_at" "vn" => {
        let (front, back) = copied(call)?.split_at_checked(call.index(1)?).ok_or_else(out_of_bounds)?;
        (front.to_vec(), back.to_vec())
    };
    "contains" "vp e" => {
        let is_it = |item: &Datum| call.is_same(item, &call.operands[1]).map(|is| is.then_some(())).transpose();
        copied(call)?.iter().find_map(is_it).transpose()?.is_some()
    };
    "windows chunks chunks_exact" "vn" => groups(call)?;
    "join" "vt L" => joined(call, Some(call.given(1)))?;
    "concat" "v" => match call.op.result.sort == Sort::Text {
        true => joined(call, None)?,
        false => {
            call.make(copied(call)?.iter().map(|own| own.items().len()).sum())?;
            Datum::list(call.own().items().iter().flat_map(Datum::items).cloned().collect())
        }
    };
    "map" "vf" => {
        let items: Vec<Datum> = copied(call)?.to_vec();
        items.into_iter().map(|item| call.apply(1, &[item])).collect::<Fallible<Vec<Datum>>>()?
    };

    "iter_mut" "p" => iterator(call.given(0), call.budget())?;
    "get_mut" "px" => {
        let (own, index): (Place, Datum) = (call.place(0)?, call.value(1)?);
        let length: usize = own.len(call.budget())?;
        match index.index() {
            Ok(index) => (index < length).then(|| own.child(index)),
            Err(_) => window(&index, length)?.map(|range| own.slice(range)),
        }
    };
    "first_mut front_mut last_mut back_mut" "p" => {
        let (own, is_first): (Place, bool) = (call.place(0)?, call.name().starts_with('f'));
        own.len(call.budget())?.checked_sub(1).map(|last| own.child(if is_first { 0 } else { last }))
    };

    "push push_back" "mv" => { let item: Datum = call.given(1); call.edit(|own| own.push(item))? };
    "pop pop_back" "m" => call.edit(Vec::pop)?;
    "push_front" "mv" => { let item: Datum = call.given(1); moved(call, |own| own.insert(0, item))? };
    "pop_front" "m" => moved(call, |own| (!own.is_empty()).then(|| own.remove(0)))?;
    "insert" "mnv" => {
        let (index, item): (usize, Datum) = (call.index(1)?, call.given(2));
        moved(call, |own| (index <= own.len()).then(|| own.insert(index, item)))?.ok_or_else(out_of_bounds)?
    };
    "remove" "mn" => {
        let index: usize = call.index(1)?;
        let item: Option<Datum> = moved(call, |own| (index < own.len()).then(|| own.remove(index)))?;
        // A `VecDeque` gives an `Option` of its item.
        match call.op.result == *call.op.owner.argument(0) {
            true => item.ok_or_else(out_of_bounds)?,
            false => item.into(),
        }
    };
    "swap_remove" "mn" => {
        let index: usize = call.index(1)?;
        call.edit(|own| (index < own.len()).then(|| own.swap_remove(index)))?.ok_or_else(out_of_bounds)?
    };
    "swap" "mnn" => {
        let (a, b): (usize, usize) = (call.index(1)?, call.index(2)?);
        call.edit(|own| (a.max(b) < own.len()).then(|| own.swap(a, b)))?.ok_or_else(out_of_bounds)?
    };
    "truncate" "mn" => { let length: usize = call.index(1)?; call.edit(|own| own.truncate(length))? };
    "resize" "mnv" => {
        let (length, item): (usize, Datum) = (call.index(1)?, call.given(2));
        call.make(length)?;
        call.edit(|own| own.resize(length, item))?
    };
    "fill" "mv" => { let item: Datum = call.given(1); moved(call, |own| own.fill(item))? };
    "reverse" "m" => moved(call, |own| own.reverse())?;
    "split_off" "mn" => {
        let index: usize = call.index(1)?;
        moved(call, |own| (index <= own.len()).then(|| own.split_off(index)))?.ok_or_else(out_of_bounds)?
    };
    "drain" "mx" => {
        let range: Range<usize> = window(&call.value(1)?, call.own().items().len())?.ok_or_else(out_of_bounds)?;
        iterator(Datum::list(moved(call, |own| own.drain(range).collect())?), call.budget())?
    };
    "extend extend_from_slice" "mi" => {
        let added: Vec<Datum> = drain(call.runner, call.operands[1].clone())?;
        call.edit(|own| own.extend(added))?
    };
    "append" "mv" => {
        let added: Datum = call.place(1)?.replace(Datum::list(Vec::new()), call.budget())?;
        call.spend(added.items().len())?;
        call.edit(|own| own.extend_from_slice(added.items()))?
    };
    "retain" "mf" => retain(call, |call, _, item| call.holds(1, item))?;
    "dedup" "m e" => retain(call, |call, kept, item| Ok(!kept.map_or(Ok(false), |own| call.is_same(own, item))?))?;
    "sort sort_unstable" "m e" => sort(call)?;
    "sort_by" "mc" => sort(call)?;
    "sort_by_key sort_by_cached_key" "mk" => sort(call)?;
}

/// The items that a range picks from so many. `None` if it is out of bounds.
pub(crate) fn window(range: &Datum, length: usize) -> Fallible<Option<Range<usize>>> {
    let bound = |name: &str| {
        let place: Option<usize> = shape::fields(range.shape()).position(|own| own == name);
        place.map(|place| range.items()[place].int()).transpose()
    };
    let name: &str = shape::constructor(range.shape());
    name.starts_with("Range").then_some(()).ok_or_else(unfit)?;
    let end = bound("end")?.map_or(length as i128, |end| {
        end.saturating_add(name.ends_with("Inclusive").into())
    });
    let start: i128 = bound("start")?.unwrap_or(0);
    Ok((0 <= start && start <= end && end <= length as i128)
        .then_some(start as usize..end as usize))
}

fn part(call: &Call<'_>) -> Fallible<Option<Datum>> {
    let (items, index): (&[Datum], Datum) = (call.own().items(), call.value(1)?);
    if let Datum::Int(index) = index {
        return Ok(usize::try_from(index)
            .ok()
            .and_then(|index| items.get(index))
            .cloned());
    }
    let range: Option<Range<usize>> = window(&index, items.len())?;
    call.spend(range.as_ref().map_or(0, Range::len))?;
    Ok(range.map(|range| Datum::list(items[range].to_vec())))
}

/// The items, paid for.
fn copied<'c>(call: &'c Call<'_>) -> Fallible<&'c [Datum]> {
    call.spend(call.own().items().len())
        .map(|()| call.own().items())
}

/// A change that moves the items in memory, which is cheaper than looking at each.
pub(super) fn moved<R>(
    call: &mut Call<'_>,
    change: impl FnOnce(&mut Vec<Datum>) -> R,
) -> Fallible<R> {
    call.spend(call.own().items().len() / 16)?;
    call.edit(change)
}

fn groups(call: &Call<'_>) -> Fallible<Datum> {
    let (items, size): (&[Datum], usize) = (call.own().items(), call.index(1)?);
    let groups: Vec<&[Datum]> = match call.name() {
        _ if size == 0 => return Err(panic(ErrorKind::Panic, "the size is zero")),
        "windows" => items.windows(size).collect(),
        "chunks" => items.chunks(size).collect(),
        _ => items.chunks_exact(size).collect(),
    };
    call.make(groups.len().saturating_mul(size.min(items.len()) + 4))?;
    iterator(
        Datum::list(
            groups
                .into_iter()
                .map(|own| Datum::list(own.to_vec()))
                .collect(),
        ),
        call.budget(),
    )
}

fn joined(call: &Call<'_>, separator: Option<Datum>) -> Fallible<Datum> {
    let mut all: Datum = "".into();
    for (index, item) in copied(call)?.iter().enumerate() {
        let mut pieces = separator.iter().filter(|_| index > 0).chain([item]);
        pieces.try_for_each(|piece| text::append(&mut all, piece, call.budget()))?;
    }
    Ok(all)
}

/// `keeps` also gets the last item that was kept.
pub(super) fn retain(
    call: &mut Call<'_>,
    keeps: impl Fn(&mut Call<'_>, Option<&Datum>, &Datum) -> Fallible<bool>,
) -> Fallible<()> {
    let mut kept: Vec<Datum> = Vec::new();
    for item in copied(call)?.to_vec() {
        if keeps(call, kept.last(), &item)? {
            kept.push(item);
        }
    }
    call.edit(|own| *own = kept)
}

fn sort(call: &mut Call<'_>) -> Fallible<()> {
    let sorted: Vec<Datum> = merge_sort(copied(call)?.to_vec(), &mut |left, right| {
        call.order_by_name(left, right)
    })?;
    call.edit(|own| *own = sorted)
}

/// Stable. The standard sort cannot pass a failure on, and its comparisons differ between versions.
pub(super) fn merge_sort(
    mut items: Vec<Datum>,
    order: &mut dyn FnMut(&Datum, &Datum) -> Fallible<Ordering>,
) -> Fallible<Vec<Datum>> {
    if items.len() < 2 {
        return Ok(items);
    }
    let back: Vec<Datum> = items.split_off(items.len() / 2);
    let mut front = merge_sort(items, order)?.into_iter().peekable();
    let mut back = merge_sort(back, order)?.into_iter().peekable();
    let mut merged: Vec<Datum> = Vec::new();
    while let (Some(left), Some(right)) = (front.peek(), back.peek()) {
        merged.extend(if order(right, left)?.is_lt() {
            back.next()
        } else {
            front.next()
        });
    }
    merged.extend(front.chain(back));
    Ok(merged)
}
