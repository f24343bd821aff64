//! `Vec`, slices, arrays and `VecDeque`.

use std::ops::Range;
use std::slice::from_ref;

use super::adaptors::{drain, iterator};
pub(super) use super::sorted::merge_sort;
use super::{Call, out_of_bounds, panic, rows, text};
use crate::base::fault::{ErrorKind, Fallible};
use crate::program::routine::Sort;
use crate::program::shape;
use crate::value::{Datum, Place, unfit};

rows! { ROWS, call;
    "to_vec into_vec as_slice into_boxed_slice" "v" => call.given(0);
    "as_mut_slice make_contiguous" "p" => call.given(0);
    "index" "vx" => part(call)?.ok_or_else(out_of_bounds)?;
    "get" "vx" => part(call)?;
    "first front" "v" => call.own().items().first().cloned();
    "last back" "v" => call.own().items().last().cloned();
    "split_first" "v" => copied(call)?.split_first().map(|(own, rest): (&Datum, &[Datum])| (own.clone(), rest.to_vec()));
    "split_last" "v" => copied(call)?.split_last().map(|(own, rest): (&Datum, &[Datum])| (own.clone(), rest.to_vec()));
    "split_at" "vn" => halves(call)?.ok_or_else(out_of_bounds)?;
    "split_at_checked" "vn" => halves(call)?;
    "contains" "vy E" => {
        let is_it = |item: &Datum| call.is_same(item, &call.operands[1]).map(|is: bool| is.then_some(())).transpose();
        copied(call)?.iter().find_map(is_it).transpose()?.is_some()
    };
    "starts_with ends_with" "vp e" => stripped(call)?.is_some();
    "strip_prefix strip_suffix" "vp e" => stripped(call)?.map(|rest: Range<usize>| copied(call).map(|own: &[Datum]| own[rest].to_vec())).transpose()?;
    "windows chunks chunks_exact rchunks" "vn" => {
        let (items, spans): (&[Datum], Vec<Range<usize>>) = (call.own().items(), groups(call, call.own().items().len())?);
        call.make(spans.iter().map(Range::len).fold(0, usize::saturating_add))?;
        iterator(Datum::list(spans.into_iter().map(|own: Range<usize>| Datum::list(items[own].to_vec())).collect()), call.budget())?
    };
    "repeat" "vn" => {
        let length: usize = call.own().items().len().saturating_mul(call.index(1)?);
        call.make(length)?;
        Vec::from_iter(call.own().items().iter().cycle().take(length).cloned())
    };
    "join" "vt L" => joined(call, Some(call.given(1)))?;
    "concat" "v" => match call.op.result.sort == Sort::Text {
        true => joined(call, None)?,
        false => {
            call.make(copied(call)?.iter().map(|own: &Datum| own.items().len()).sum())?;
            Datum::list(call.own().items().iter().flat_map(Datum::items).cloned().collect())
        }
    };
    "map" "vf" => {
        let items: Vec<Datum> = copied(call)?.to_vec();
        items.into_iter().map(|item: Datum| call.apply(1, &[item])).collect::<Fallible<Vec<Datum>>>()?
    };

    "iter_mut" "p" => iterator(call.given(0), call.budget())?;
    "get_mut" "px" => {
        let (own, index): (Place, Datum) = (call.place(0)?, call.value(1)?);
        let length: usize = own.len(call.budget())?;
        match index.index() {
            Ok(index) => (index < length).then(|| own.child(index)),
            Err(_) => window(&index, length)?.map(|range: Range<usize>| own.slice(range)),
        }
    };
    "first_mut front_mut last_mut back_mut" "p" => {
        let (own, is_first): (Place, bool) = (call.place(0)?, call.name().starts_with('f'));
        own.len(call.budget())?.checked_sub(1).map(|last: usize| own.child(if is_first { 0 } else { last }))
    };
    "split_at_mut" "pn" => {
        let (own, middle): (Place, usize) = (call.place(0)?, call.index(1)?);
        let length: usize = own.len(call.budget())?;
        (middle <= length).then(|| (own.slice(0..middle), own.slice(middle..length))).ok_or_else(out_of_bounds)?
    };
    "split_first_mut split_last_mut" "p" => {
        let (own, is_first): (Place, bool) = (call.place(0)?, call.name() == "split_first_mut");
        own.len(call.budget())?.checked_sub(1).map(|last: usize| match is_first {
            true => (own.child(0), own.slice(1..last + 1)),
            false => (own.child(last), own.slice(0..last)),
        })
    };
    "chunks_mut chunks_exact_mut rchunks_mut" "pn" => {
        let own: Place = call.place(0)?;
        let spans: Vec<Range<usize>> = groups(call, own.len(call.budget())?)?;
        iterator(Datum::list(spans.into_iter().map(|span: Range<usize>| own.slice(span).into()).collect()), call.budget())?
    };

    "push push_back" "mv" => { let item: Datum = call.given(1); call.edit(|own: &mut Vec<Datum>| own.push(item))? };
    "pop pop_back" "m" => call.edit(Vec::pop)?;
    "pop_if" "pf" => match call.place(0)?.len(call.budget())?.checked_sub(1) {
        Some(last) if call.holds(1, &call.place(0)?.child(last).into())? => edit_there(call, Vec::pop)?,
        Some(_) | None => None,
    };
    "push_front" "mv" => { let item: Datum = call.given(1); moved(call, |own: &mut Vec<Datum>| own.insert(0, item))? };
    "pop_front" "m" => moved(call, |own: &mut Vec<Datum>| (!own.is_empty()).then(|| own.remove(0)))?;
    "insert" "mnv" => {
        let (index, item): (usize, Datum) = (call.index(1)?, call.given(2));
        moved(call, |own: &mut Vec<Datum>| (index <= own.len()).then(|| own.insert(index, item)))?.ok_or_else(out_of_bounds)?
    };
    "remove" "mn" => {
        let index: usize = call.index(1)?;
        let item: Option<Datum> = moved(call, |own: &mut Vec<Datum>| (index < own.len()).then(|| own.remove(index)))?;
        // A `VecDeque` gives an `Option` of its item.
        match call.op.result == *call.op.owner.argument(0) {
            true => item.ok_or_else(out_of_bounds)?,
            false => item.into(),
        }
    };
    "swap_remove" "mn" => {
        let index: usize = call.index(1)?;
        call.edit(|own: &mut Vec<Datum>| (index < own.len()).then(|| own.swap_remove(index)))?.ok_or_else(out_of_bounds)?
    };
    "swap" "mnn" => {
        let (a, b): (usize, usize) = (call.index(1)?, call.index(2)?);
        call.edit(|own: &mut Vec<Datum>| (a.max(b) < own.len()).then(|| own.swap(a, b)))?.ok_or_else(out_of_bounds)?
    };
    "truncate" "mn" => { let length: usize = call.index(1)?; call.edit(|own: &mut Vec<Datum>| own.truncate(length))? };
    "resize" "mnv" => {
        let (length, item): (usize, Datum) = (call.index(1)?, call.given(2));
        call.make(length)?;
        call.edit(|own: &mut Vec<Datum>| own.resize(length, item))?
    };
    "resize_with" "mnf" => {
        let length: usize = call.index(1)?;
        let added: Vec<Datum> = made(call, length.saturating_sub(call.own().items().len()))?;
        call.edit(|own: &mut Vec<Datum>| { own.truncate(length); own.extend(added) })?
    };
    "fill" "mv" => { let (item, length): (Datum, usize) = (call.given(1), copied(call)?.len()); call.edit(|own: &mut Vec<Datum>| *own = vec![item; length])? };
    "fill_with" "mf" => { call.operands[0] = made(call, call.own().items().len())?.into(); };
    "copy_from_slice clone_from_slice" "mv" => match call.value(1)? {
        new if new.items().len() == call.own().items().len() => call.operands[0] = new,
        _ => return Err(panic(ErrorKind::Panic, "the lengths differ")),
    };
    "rotate_left rotate_right" "mn" => {
        let (by, is_left): (usize, bool) = (call.index(1)?, call.name() == "rotate_left");
        let rest: usize = call.own().items().len().checked_sub(by).ok_or_else(out_of_bounds)?;
        moved(call, |own: &mut Vec<Datum>| own.rotate_left(if is_left { by } else { rest }))?
    };
    "reverse" "m" => moved(call, |own: &mut Vec<Datum>| own.reverse())?;
    "split_off" "mn" => {
        let index: usize = call.index(1)?;
        moved(call, |own: &mut Vec<Datum>| (index <= own.len()).then(|| own.split_off(index)))?.ok_or_else(out_of_bounds)?
    };
    "drain" "mx" => {
        let range: Range<usize> = window(&call.value(1)?, call.own().items().len())?.ok_or_else(out_of_bounds)?;
        iterator(Datum::list(moved(call, |own: &mut Vec<Datum>| own.drain(range).collect())?), call.budget())?
    };
    "extend" "mi" => {
        let added: Vec<Datum> = drain(call.runner, call.operands[1].clone())?;
        call.edit(|own: &mut Vec<Datum>| own.extend(added))?
    };
    "extend_from_slice" "mi" => {
        let added: Datum = call.value(1)?;
        call.spend(added.items().len())?;
        call.edit(|own: &mut Vec<Datum>| own.extend_from_slice(added.items()))?
    };
    "append" "mv" => {
        let added: Datum = call.place(1)?.replace(Datum::list(Vec::new()), call.budget())?;
        call.spend(added.items().len())?;
        call.edit(|own: &mut Vec<Datum>| own.extend_from_slice(added.items()))?
    };
    "retain" "mf" => retain(call, |call: &mut Call<'_>, _: Option<&Datum>, item: &Datum| call.holds(1, item))?;
    "dedup" "m E" => retain(call, |call: &mut Call<'_>, kept: Option<&Datum>, item: &Datum| {
        Ok(!kept.map_or(Ok(false), |own: &Datum| call.is_same(own, item))?)
    })?;
    "retain_mut" "mf" => retain_lent(call, |call: &mut Call<'_>, _: Option<&Datum>, item: &Datum| call.holds(1, item))?;
    "dedup_by" "mf" => retain_lent(call, |call: &mut Call<'_>, kept: Option<&Datum>, item: &Datum| {
        kept.map_or(Ok(true), |own: &Datum| Ok(!call.apply(1, &[item.clone(), own.clone()])?.truth()?))
    })?;
    "dedup_by_key" "mK" => retain_lent(call, |call: &mut Call<'_>, kept: Option<&Datum>, item: &Datum| {
        kept.map_or(Ok(true), |own: &Datum| {
            let keys: [Datum; 2] = [call.apply(1, from_ref(item))?, call.apply(1, from_ref(own))?];
            Ok(!call.is_same(&keys[0], &keys[1])?)
        })
    })?;
}

/// The items that a range picks from so many. `None` if it is out of bounds.
pub(crate) fn window(range: &Datum, length: usize) -> Fallible<Option<Range<usize>>> {
    let bound = |name: &str| -> Fallible<Option<i128>> {
        let place: Option<usize> = shape::fields(range.shape()).position(|own: &str| own == name);
        place
            .map(|place: usize| range.items().get(place).ok_or_else(unfit)?.int())
            .transpose()
    };
    let name: &str = shape::constructor(range.shape());
    name.starts_with("Range").then_some(()).ok_or_else(unfit)?;
    let end: i128 = bound("end")?.map_or(length as i128, |end: i128| {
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
            .and_then(|index: usize| items.get(index))
            .cloned());
    }
    let range: Option<Range<usize>> = window(&index, items.len())?;
    call.spend(range.as_ref().map_or(0, Range::len))?;
    Ok(range.map(|range: Range<usize>| Datum::list(items[range].to_vec())))
}

/// The items, paid for.
pub(super) fn copied<'c>(call: &'c Call<'_>) -> Fallible<&'c [Datum]> {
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

/// The same change where the receiver is a place.
fn edit_there<R>(call: &Call<'_>, change: impl FnOnce(&mut Vec<Datum>) -> R) -> Fallible<R> {
    let mut own: Datum = call.place(0)?.take(call.budget())?;
    let result: R = own.edit(call.budget(), change)?;
    call.place(0)?.replace(own, call.budget()).map(|_| result)
}

fn halves(call: &Call<'_>) -> Fallible<Option<(Vec<Datum>, Vec<Datum>)>> {
    let halves: Option<(&[Datum], &[Datum])> = copied(call)?.split_at_checked(call.index(1)?);
    Ok(halves.map(|(front, back): (&[Datum], &[Datum])| (front.to_vec(), back.to_vec())))
}

/// What is left without the operand, if that is at the end which the name says.
fn stripped(call: &Call<'_>) -> Fallible<Option<Range<usize>>> {
    let (items, end): (&[Datum], Datum) = (call.own().items(), call.value(1)?);
    let Some(rest) = items.len().checked_sub(end.items().len()) else {
        return Ok(None);
    };
    let is_front: bool = matches!(call.name(), "starts_with" | "strip_prefix");
    for (own, other) in items[if is_front { 0 } else { rest }..]
        .iter()
        .zip(end.items())
    {
        call.spend(1)?;
        if !call.is_same(own, other)? {
            return Ok(None);
        }
    }
    Ok(Some(if is_front {
        end.items().len()..items.len()
    } else {
        0..rest
    }))
}

/// Where the windows or the chunks of so many items are.
fn groups(call: &Call<'_>, length: usize) -> Fallible<Vec<Range<usize>>> {
    let (name, size): (&str, usize) = (call.name().trim_end_matches("_mut"), call.index(1)?);
    let count: usize = match name {
        _ if size == 0 => return Err(panic(ErrorKind::Panic, "the size is zero")),
        "windows" => length.saturating_sub(size - 1),
        "chunks_exact" => length / size,
        _ => length.div_ceil(size),
    };
    call.budget()
        .check(call.budget().make_pairs(count as u64))?;
    let span = |index: usize| -> Range<usize> {
        let start: usize = if name == "windows" {
            index
        } else {
            index * size
        };
        let end: usize = start.saturating_add(size).min(length);
        if name == "rchunks" {
            length - end..length - start
        } else {
            start..end
        }
    };
    Ok((0..count).map(span).collect())
}

/// The results of so many calls of the last operand.
fn made(call: &mut Call<'_>, count: usize) -> Fallible<Vec<Datum>> {
    call.make(count)?;
    (0..count)
        .map(|_| call.apply(call.operands.len() - 1, &[]))
        .collect()
}

fn joined(call: &Call<'_>, separator: Option<Datum>) -> Fallible<Datum> {
    let mut all: Datum = "".into();
    for (index, item) in copied(call)?.iter().enumerate() {
        for piece in separator.iter().filter(|_| index > 0).chain([item]) {
            text::append(&mut all, piece, call.budget())?;
        }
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
    call.edit(|own: &mut Vec<Datum>| *own = kept)
}

/// The same with a `&mut` to each item.
fn retain_lent(
    call: &mut Call<'_>,
    keeps: impl Fn(&mut Call<'_>, Option<&Datum>, &Datum) -> Fallible<bool>,
) -> Fallible<()> {
    let lent = |item: &Datum| -> Datum { Place::holding(item.clone()).into() };
    call.operands[0] = Datum::list(copied(call)?.iter().map(lent).collect());
    retain(call, keeps)?;
    let read = |item: &Datum| -> Fallible<Datum> {
        if let Datum::Ref(place) = item {
            place.read(call.budget())
        } else {
            Err(unfit())
        }
    };
    call.operands[0] = Datum::list(
        call.own()
            .items()
            .iter()
            .map(read)
            .collect::<Fallible<_>>()?,
    );
    Ok(())
}
