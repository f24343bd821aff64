//! What Rust leaves open, or to a user's code. The run has recorded what happened, and a replay checks
//! that it could have.

use super::adaptors::{drain, iterator};
use super::keyed::search;
use super::list::merge_sort;
use super::{Call, Runner, compare};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap;
use crate::base::limits::Budget;
use crate::program::routine::Sort;
use crate::value::{Datum, Tag, Val, unfit};

fn impossible(message: &str) -> Box<Fault> {
    Fault::new(ErrorKind::Mismatch, message)
}

/// Whether two values are recorded alike.
pub(crate) fn is_identical(left: &Datum, right: &Datum, budget: &Budget) -> Fallible<bool> {
    budget.check(budget.spend(1))?;
    let (left, right): (Datum, Datum) =
        (left.clone().loaded(budget)?, right.clone().loaded(budget)?);
    match (&left, &right) {
        (Datum::Atom(Val::Float(left)), Datum::Atom(Val::Float(right))) => {
            Ok(left == right || left.is_nan() && right.is_nan())
        }
        (Datum::Atom(Val::Unit(_)), Datum::Atom(Val::Unit(_))) => Ok(true),
        (Datum::Group(Tag::Function(_) | Tag::Iterator(_), _), _) => Err(unfit()),
        (Datum::Group(_, lefts), Datum::Group(_, rights)) => {
            let mut is_same: bool = left.shape() == right.shape() && lefts.len() == rights.len();
            for (left, right) in lefts.iter().zip(rights.iter()) {
                is_same = is_same && heap::deeper(|| is_identical(left, right, budget))?;
            }
            Ok(is_same)
        }
        _ => Ok(compare(&left, &right, budget)
            .is_ok_and(|order| order.is_some_and(std::cmp::Ordering::is_eq))),
    }
}

/// A replay compares keys by their fields, and the run has used their own `Eq` or `Ord`.
pub(crate) fn confirm(call: &mut Call<'_>, result: &Datum) -> Fallible<()> {
    let recorded: Datum = call.runner.answer()?;
    let message: &str = "the keys of a map or set do not compare as their fields do; use it in a function that is not audited";
    is_identical(result, &recorded, call.budget())?
        .then_some(())
        .ok_or_else(|| impossible(message))
}

/// An iterator that has one item for each of a map or set, in the order of the recorded keys.
pub(crate) fn in_recorded_order(
    runner: &mut dyn Runner,
    all: &Datum,
    is_map: bool,
    items: Datum,
) -> Fallible<Datum> {
    let (all, keys): (Datum, Datum) = (all.clone().loaded(runner.budget())?, runner.answer()?);
    let mut waiting: Vec<Option<Datum>> = drain(runner, items)?.into_iter().map(Some).collect();
    let other_keys =
        || impossible("the recorded order of a map or set does not have its keys, each once");
    (keys.items().len() == waiting.len())
        .then_some(())
        .ok_or_else(other_keys)?;
    let item = |key: &Datum| {
        let index: Option<usize> = search(&all, key, is_map, runner.budget())?.ok();
        index
            .and_then(|index| waiting.get_mut(index)?.take())
            .ok_or_else(other_keys)
    };
    iterator(
        Datum::list(keys.items().iter().map(item).collect::<Fallible<_>>()?),
        runner.budget(),
    )
}

/// The same for the receiver, if its order is not fixed.
pub(super) fn arranged(call: &mut Call<'_>, items: Datum) -> Fallible<Datum> {
    let sort: Sort = call.op.owner.sort;
    if !matches!(sort, Sort::HashMap | Sort::HashSet) {
        return Ok(items);
    }
    in_recorded_order(call.runner, &call.operands[0], sort == Sort::HashMap, items)
}

/// An unstable sort. The list is not recorded if nothing reads it again, and then any order does.
pub(super) fn sort(call: &mut Call<'_>) -> Fallible<()> {
    let items: Vec<Datum> = call.own().items().to_vec();
    let mut sorted: Vec<Datum> =
        merge_sort(items, &mut |left, right| call.order_by_name(left, right))?;
    let (_, changes): (Datum, Datum) = (call.runner.answer()?, call.runner.answer()?);
    if let [_, recorded] = changes.items().first().map_or(&[][..], Datum::items) {
        let unsorted = || impossible("the recorded result of a sort is not its list in order");
        (recorded.items().len() == sorted.len())
            .then_some(())
            .ok_or_else(unsorted)?;
        for (index, wanted) in recorded.items().iter().enumerate() {
            // It must be among those that tie with the one in its place.
            let mut tied: usize = index;
            while !is_identical(&sorted[tied], wanted, call.budget())? {
                tied += 1;
                let next: &Datum = sorted.get(tied).ok_or_else(unsorted)?;
                call.order_by_name(&sorted[index], next)?
                    .is_eq()
                    .then_some(())
                    .ok_or_else(unsorted)?;
            }
            sorted.swap(index, tied);
        }
    }
    call.edit(|own| *own = sorted)
}
