//! The methods that draw an iterator's items.

use super::adaptors::{drain, iterator, peek, pull, remaining};
use super::{Call, convert, integer, rows};
use crate::base::fault::Fallible;
use crate::program::routine::{Sort, Ty};
use crate::value::{Datum, unfit};

rows! { ROWS, call;
    "next" "m" => next(call)?;
    "next_back" "m" => pull(call.runner, &mut call.operands[0], true)?;
    "peek" "m" => peek(call.runner, &mut call.operands[0])?;
    "next_if" "mf" => match peek(call.runner, &mut call.operands[0])? {
        Some(item) if call.holds(1, &item)? => next(call)?,
        Some(_) | None => None,
    };
    "len" "v" => Datum::Int(remaining(call.own(), call.budget(), 0)?);
    "nth" "mn" => {
        let wanted: usize = call.index(1)?;
        first(call, |_, index, item| Ok((index == wanted).then_some(item)))?
    };
    "any" "mf" => first(call, |call, _, item| Ok(call.holds(1, &item)?.then_some(())))?.is_some();
    "all" "mf" => first(call, |call, _, item| Ok((!call.holds(1, &item)?).then_some(())))?.is_none();
    "find" "mf" => first(call, |call, _, item| Ok(call.holds(1, &item)?.then_some(item)))?;
    "find_map" "mf" => first(call, |call, _, item| Ok(call.apply(1, &[item])?.split()?.ok()))?;
    "position" "mf" => first(call, |call, index, item| Ok(call.holds(1, &item)?.then_some(index)))?;
    "try_fold" "mvf T" => tried(call, call.given(1), |call, all, item| call.apply(2, &[all, item]))?;
    "try_for_each" "mf T" => tried(call, Datum::NOTHING, |call, _, item| call.apply(1, &[item]))?;
    "count" "i" => fold(call, 0usize, |_, count, _| Ok(count + 1))?;
    "last" "i" => fold(call, None, |_, _, item| Ok(Some(item)))?;
    "for_each" "if" => fold(call, (), |call, (), item| call.apply(1, &[item]).map(drop))?;
    "fold" "ivf" => fold(call, call.given(1), |call, all, item| call.apply(2, &[all, item]))?;
    "reduce" "if" => reduce(call, |call, all, item| call.apply(1, &[all, item]))?;
    "min max" "i R" => extreme(call)?;
    "min_by max_by" "if" => extreme(call)?;
    "min_by_key max_by_key" "iK" => {
        let is_max: bool = call.name().starts_with("max");
        let best = fold(call, None, |call, best: Option<(Datum, Datum)>, item| {
            let key: Datum = call.apply(1, std::slice::from_ref(&item))?;
            Ok(Some(match best {
                Some(best) if call.total_order(&best.0, &key)?.is_gt() == is_max => best,
                Some(_) | None => (key, item),
            }))
        })?;
        best.map(|best| best.1)
    };
    "sum product" "i N" => { let ty: &Ty = &call.op.result; shunted(call, ty, total)? };
    "collect" "i r" => collect(call)?;
    "partition" "if r" => {
        let halves = fold(call, [Vec::new(), Vec::new()], |call, mut halves, item| {
            halves[usize::from(!call.holds(1, &item)?)].push(item);
            Ok(halves)
        })?;
        both(call, halves)?
    };
    "unzip" "i r" => {
        let pairs: Vec<Datum> = drain(call.runner, call.operands[0].clone())?;
        let half = |index: usize| pairs.iter().filter_map(|pair| pair.items().get(index).cloned()).collect();
        both(call, [half(0), half(1)])?
    };
}

fn next(call: &mut Call<'_>) -> Fallible<Option<Datum>> {
    pull(call.runner, &mut call.operands[0], false)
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
    next(call)?.map(|first| fold(call, first, step)).transpose()
}

/// Of equal items, `min` keeps the first and `max` the last.
fn extreme(call: &mut Call<'_>) -> Fallible<Option<Datum>> {
    reduce(call, |call, best, item| {
        let is_greater: bool = call.order_by_name(&best, &item)?.is_gt();
        Ok(if is_greater == call.name().starts_with("max") {
            best
        } else {
            item
        })
    })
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
        let (result, overflows): (Datum, bool) = integer::overflowing(int, op, &all, &item)?;
        return if overflows {
            call.runner.overflow().map(|()| result)
        } else {
            Ok(result)
        };
    }
    let operands = [all, item].into_iter().collect();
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
    shunted(call, ty, |call, ty, all, item| match (all, item) {
        (Some(mut all), Some(item)) => all.edit(call.budget(), |own| own.push(item)).map(|()| all),
        (Some(all), None) => convert::gathered(call, all.items().to_vec(), ty),
        (None, _) => Ok(Datum::list(Vec::new())),
    })
}

fn both(call: &Call<'_>, halves: [Vec<Datum>; 2]) -> Fallible<(Datum, Datum)> {
    let ([first, second], [of_first, of_second]) = (halves, &call.op.result.arguments[..]) else {
        return Err(unfit());
    };
    Ok((
        convert::gathered(call, first, of_first)?,
        convert::gathered(call, second, of_second)?,
    ))
}
