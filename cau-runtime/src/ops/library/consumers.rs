//! The methods that draw an iterator's items.

use std::cmp::Ordering;

use super::adaptors::iterator;
use super::compare::{compare, satisfies};
use super::drawing::{drain, nth, peek, pull, remaining};
use super::{Call, Operands, convert, integer, rows, sorted};
use crate::base::fault::Fallible;
use crate::program::routine::{Sort, Ty};
use crate::value::{Datum, unfit};

rows! { ROWS, call;
    "next next_back" "m" => next(call)?;
    "nth nth_back" "mn" => {
        let (index, is_back): (usize, bool) = (call.index(1)?, is_backwards(call));
        nth(call.runner, &mut call.operands[0], index, is_back)?
    };
    "peek" "m" => peek(call.runner, &mut call.operands[0])?;
    "peek_mut" "p" => {
        let mut own: Datum = call.place(0)?.take(call.budget())?;
        let item: Option<Datum> = peek(call.runner, &mut own)?;
        call.place(0)?.replace(own, call.budget())?;
        item.and(Some(call.place(0)?.child(2).child(0)))
    };
    "next_if" "mf" => match peek(call.runner, &mut call.operands[0])? {
        Some(item) if call.holds(1, &item)? => next(call)?,
        Some(_) | None => None,
    };
    "next_if_eq" "mp I" => match peek(call.runner, &mut call.operands[0])? {
        Some(item) if call.is_same(&item, &call.operands[1])? => next(call)?,
        Some(_) | None => None,
    };
    "len" "v" => Datum::Int(remaining(call.own(), call.budget(), 0)?);
    "any" "mf" => first(call, |call: &mut Call<'_>, _: usize, item: Datum| Ok(call.holds(1, &item)?.then_some(())))?.is_some();
    "all" "mf" => first(call, |call: &mut Call<'_>, _: usize, item: Datum| Ok((!call.holds(1, &item)?).then_some(())))?.is_none();
    "find rfind" "mf" => first(call, |call: &mut Call<'_>, _: usize, item: Datum| Ok(call.holds(1, &item)?.then_some(item)))?;
    "find_map" "mf" => first(call, |call: &mut Call<'_>, _: usize, item: Datum| Ok(call.apply(1, &[item])?.split()?.ok()))?;
    "position" "mf" => position(call)?;
    "rposition" "mf" => {
        let length: i128 = remaining(call.own(), call.budget(), 0)?;
        position(call)?.map(|index: usize| Datum::Int(length - 1 - index as i128))
    };
    "try_fold try_rfold" "mvf T" => tried(call, call.given(1), |call: &mut Call<'_>, all: Datum, item: Datum| call.apply(2, &[all, item]))?;
    "try_for_each" "mf T" => tried(call, Datum::NOTHING, |call: &mut Call<'_>, _: Datum, item: Datum| call.apply(1, &[item]))?;
    "count" "i" => fold(call, 0usize, |_: &mut Call<'_>, count: usize, _: Datum| Ok(count + 1))?;
    "last" "i" => fold(call, None, |_: &mut Call<'_>, _: Option<Datum>, item: Datum| Ok(Some(item)))?;
    "for_each" "if" => fold(call, (), |call: &mut Call<'_>, (): (), item: Datum| call.apply(1, &[item]).map(drop))?;
    "fold rfold" "ivf" => fold(call, call.given(1), |call: &mut Call<'_>, all: Datum, item: Datum| call.apply(2, &[all, item]))?;
    "reduce" "if" => reduce(call, |call: &mut Call<'_>, all: Datum, item: Datum| call.apply(1, &[all, item]))?;
    "min max" "i R" => extreme(call)?;
    "min_by max_by" "if" => extreme(call)?;
    "min_by_key max_by_key" "iK" => extreme_by_key(call)?;
    "is_sorted" "i I" => is_sorted(call)?;
    "is_sorted_by" "if" => is_sorted(call)?;
    "is_sorted_by_key" "iK" => is_sorted(call)?;
    "eq ne lt le gt ge" "ii IQ" => satisfies(order(call)?, call.name());
    "cmp" "ii IQ" => order(call)?.ok_or_else(unfit)?;
    "partial_cmp" "ii IQ" => order(call)?;
    "sum product" "i N" => { let ty: &Ty = &call.op.result; shunted(call, ty, total)? };
    "collect" "i r" => collect(call)?;
    "partition" "if r" => {
        let mut halves: [Vec<Datum>; 2] = Default::default();
        while let Some(item) = next(call)? {
            let half: &mut Vec<Datum> = &mut halves[usize::from(!call.holds(1, &item)?)];
            half.push(item);
            call.budget().check(call.budget().allow_length(half.len() as u64))?;
        }
        let [first, second]: [Vec<Datum>; 2] = halves;
        (extended(call, first, call.op.result.argument(0))?, extended(call, second, call.op.result.argument(1))?)
    };
    "unzip" "i r" => {
        let pairs: Vec<Datum> = drain(call.runner, call.operands[0].clone())?;
        extended(call, pairs, &call.op.result)?
    };
}

fn is_backwards(call: &Call<'_>) -> bool {
    matches!(
        call.name(),
        "next_back" | "nth_back" | "rfind" | "rposition" | "rfold" | "try_rfold"
    )
}

/// From the end that the operation works on.
fn next(call: &mut Call<'_>) -> Fallible<Option<Datum>> {
    let is_back: bool = is_backwards(call);
    pull(call.runner, &mut call.operands[0], is_back)
}

fn first<T>(
    call: &mut Call<'_>,
    found: impl Fn(&mut Call<'_>, usize, Datum) -> Fallible<Option<T>>,
) -> Fallible<Option<T>> {
    let mut index: usize = 0;
    while let Some(item) = next(call)? {
        if let Some(result) = found(call, index, item)? {
            return Ok(Some(result));
        }
        index += 1;
    }
    Ok(None)
}

fn position(call: &mut Call<'_>) -> Fallible<Option<usize>> {
    first(call, |call: &mut Call<'_>, index: usize, item: Datum| {
        Ok(call.holds(1, &item)?.then_some(index))
    })
}

fn is_sorted(call: &mut Call<'_>) -> Fallible<bool> {
    let mut last: Option<Datum> = None;
    while let Some(item) = next(call)? {
        if !sorted::follows(call, &mut last, item)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Of two sequences, by their first difference.
fn order(call: &mut Call<'_>) -> Fallible<Option<Ordering>> {
    let mut other: Datum = iterator(call.given(1), call.budget())?;
    loop {
        match (next(call)?, pull(call.runner, &mut other, false)?) {
            (Some(left), Some(right)) => match compare(&left, &right, call.budget())? {
                Some(Ordering::Equal) => {}
                order @ (Some(Ordering::Less | Ordering::Greater) | None) => return Ok(order),
            },
            (left, right) => return Ok(Some(left.is_some().cmp(&right.is_some()))),
        }
    }
}

fn fold<T>(
    call: &mut Call<'_>,
    mut all: T,
    step: impl Fn(&mut Call<'_>, T, Datum) -> Fallible<T>,
) -> Fallible<T> {
    while let Some(item) = next(call)? {
        all = step(call, all, item)?;
    }
    Ok(all)
}

type Step = fn(&mut Call<'_>, Datum, Datum) -> Fallible<Datum>;

fn reduce(call: &mut Call<'_>, step: Step) -> Fallible<Option<Datum>> {
    next(call)?
        .map(|first: Datum| fold(call, first, step))
        .transpose()
}

/// Of equal items, `min` keeps the first and `max` the last.
fn extreme(call: &mut Call<'_>) -> Fallible<Option<Datum>> {
    reduce(call, |call: &mut Call<'_>, best: Datum, item: Datum| {
        let is_greater: bool = call.order_by_name(&best, &item)?.is_gt();
        Ok(if is_greater == call.name().starts_with("max") {
            best
        } else {
            item
        })
    })
}

fn extreme_by_key(call: &mut Call<'_>) -> Fallible<Option<Datum>> {
    let (is_max, mut best): (bool, Option<(Datum, Datum)>) = (call.name().starts_with("max"), None);
    while let Some(item) = next(call)? {
        let key: Datum = call.apply(1, std::slice::from_ref(&item))?;
        best = Some(match best {
            Some(best) if call.total_order(&best.0, &key)?.is_gt() == is_max => best,
            Some(_) | None => (key, item),
        });
    }
    Ok(best.map(|best: (Datum, Datum)| best.1))
}

fn succeeded(ty: &Ty, content: Datum) -> Datum {
    if ty.sort == Sort::Option {
        Some(content).into()
    } else {
        Ok::<Datum, Datum>(content).into()
    }
}

fn tried(call: &mut Call<'_>, mut all: Datum, step: Step) -> Fallible<Datum> {
    while let Some(item) = next(call)? {
        match step(call, all, item)?.split()? {
            Ok(content) => all = content,
            Err(failure) => return Ok(failure),
        }
    }
    Ok(succeeded(&call.op.result, all))
}

/// Folds into the type, or into what is inside it if it is an `Option` or a `Result`. Then the first
/// failure among the items is the result.
fn shunted(
    call: &mut Call<'_>,
    ty: &Ty,
    step: fn(&mut Call<'_>, &Ty, Option<Datum>, Option<Datum>) -> Fallible<Datum>,
) -> Fallible<Datum> {
    let is_tried: bool = matches!(ty.sort, Sort::Option | Sort::Result);
    let inner: &Ty = if is_tried { ty.argument(0) } else { ty };
    let mut all: Datum = step(call, inner, None, None)?;
    while let Some(item) = next(call)? {
        match if is_tried {
            item.loaded(call.budget())?.split()?
        } else {
            Ok(item)
        } {
            Ok(item) => all = step(call, inner, Some(all), Some(item))?,
            Err(failure) => return Ok(failure),
        }
    }
    let all: Datum = step(call, inner, Some(all), None)?;
    Ok(if is_tried { succeeded(ty, all) } else { all })
}

/// Without `all` it starts, and without an item it ends.
fn total(call: &mut Call<'_>, ty: &Ty, all: Option<Datum>, item: Option<Datum>) -> Fallible<Datum> {
    let op: &str = if call.name() == "sum" { "add" } else { "mul" };
    let (all, item): (Datum, Datum) = match (all, item) {
        (Some(all), Some(item)) => (all, item.loaded(call.budget())?),
        (Some(all), None) => return Ok(all),
        (None, _) if op == "add" && matches!(ty.sort, Sort::F32 | Sort::F64) => {
            return Ok((-0.0).into());
        }
        (None, _) => return convert::cast(&Datum::Int((op == "mul").into()), ty.sort),
    };
    if let Sort::Int(int) = ty.sort {
        let outcome: (Datum, bool) = integer::overflowing(int, op, &all, &item)?;
        return integer::noted(call, outcome);
    }
    let operands: Operands = [all, item].into_iter().collect();
    convert::cast(
        &Call {
            runner: call.runner,
            op: call.op,
            operands,
        }
        .shared(op)?,
        ty.sort,
    )
}

pub(super) fn collect(call: &mut Call<'_>) -> Fallible<Datum> {
    call.operands[0] = iterator(call.given(0), call.budget())?;
    let ty: &Ty = &call.op.result;
    shunted(
        call,
        ty,
        |call: &mut Call<'_>, ty: &Ty, all: Option<Datum>, item: Option<Datum>| match (all, item) {
            (Some(mut all), Some(item)) => all
                .edit(call.budget(), |own: &mut Vec<Datum>| own.push(item))
                .map(|()| all),
            (Some(all), None) => convert::gathered(call, all.items().to_vec(), ty),
            (None, _) => Ok(Datum::list(Vec::new())),
        },
    )
}

/// A collection of the items. A tuple of collections takes each item apart.
fn extended(call: &Call<'_>, items: Vec<Datum>, ty: &Ty) -> Fallible<Datum> {
    if ty.sort != Sort::Tuple {
        return convert::gathered(call, items, ty);
    }
    let column = |(index, ty): (usize, &Ty)| -> Fallible<Datum> {
        call.spend(items.len())?;
        let part = |item: &Datum| -> Fallible<Datum> {
            item.items().get(index).cloned().ok_or_else(unfit)
        };
        extended(call, items.iter().map(part).collect::<Fallible<_>>()?, ty)
    };
    Ok(Datum::tuple(
        ty.arguments
            .iter()
            .enumerate()
            .map(column)
            .collect::<Fallible<_>>()?,
    ))
}
