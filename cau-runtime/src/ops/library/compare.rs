//! The standard order of values whose types have no code of the user's in them.

use std::cmp::Ordering;

use super::{Call, rows};
use crate::base::fault::Fallible;
use crate::base::heap;
use crate::base::limits::Budget;
use crate::ops::equal::order;
use crate::program::routine::OPAQUE;
use crate::value::{Datum, MAX_NESTING, Val, unfit};

/// The variants of `Option`, `Result` and `Ordering`, each in its order.
const VARIANTS: [&str; 7] = [
    "None", "Some 0", "Ok 0", "Err 0", "Less", "Equal", "Greater",
];

rows! { ORDERING, call;
    "reverse" "v" => call.own().ordering()?.reverse();
    "then" "vv" => call.own().ordering()?.then(call.value(1)?.ordering()?);
    "then_with" "vf" => if call.own().ordering()?.is_eq() { call.apply(1, &[])? } else { call.given(0) };
    "is_eq is_ne is_lt is_le is_gt is_ge" "v" => satisfies(Some(call.own().ordering()?), &call.name()[3..]);
}

pub(crate) fn compare(left: &Datum, right: &Datum, budget: &Budget) -> Fallible<Option<Ordering>> {
    nested(left, right, budget, 0)
}

fn nested(
    left: &Datum,
    right: &Datum,
    budget: &Budget,
    depth: usize,
) -> Fallible<Option<Ordering>> {
    let inner = |left: &Datum, right: &Datum| {
        (depth < MAX_NESTING).then_some(()).ok_or_else(unfit)?;
        budget.check(budget.spend(1))?;
        heap::deeper(|| nested(left, right, budget, depth + 1))
    };
    let (left, right): (&Datum, &Datum) = (left.seen(), right.seen());
    Ok(Some(match (left, right) {
        (Datum::Int(left), Datum::Int(right)) => left.cmp(right),
        (Datum::Big(left), Datum::Big(right)) => left.cmp(right),
        (Datum::Int(_), Datum::Big(_)) => Ordering::Less,
        (Datum::Big(_), Datum::Int(_)) => Ordering::Greater,
        (Datum::Ref(place), other) => return inner(&place.read(budget)?, other),
        (other, Datum::Ref(place)) => return inner(other, &place.read(budget)?),
        (Datum::Atom(Val::Nothing), Datum::Atom(Val::Nothing)) => Ordering::Equal,
        (Datum::Atom(Val::Text(left)), Datum::Atom(Val::Text(right))) => {
            budget.check(budget.read_text(left.len().min(right.len())))?;
            left.as_str().cmp(right)
        }
        (Datum::Atom(left), Datum::Atom(right)) => return order(left, right).ok_or_else(unfit),
        _ if left.shape() == OPAQUE || right.shape() == OPAQUE => return Err(unfit()),
        (Datum::Group(..), Datum::Group(..)) if left.shape() != right.shape() => {
            // Users' variants go by their names, which orders the keys of a map and nothing else.
            // Those that have a standard name come first, or the order could go in a circle.
            let rank = |own: &Datum| {
                VARIANTS
                    .iter()
                    .take_while(|&&name| name != own.shape())
                    .count()
            };
            (rank(left), left.shape()).cmp(&(rank(right), right.shape()))
        }
        (Datum::Group(_, left), Datum::Group(_, right)) => {
            for (left, right) in left.iter().zip(right.iter()) {
                let order: Option<Ordering> = inner(left, right)?;
                if order != Some(Ordering::Equal) {
                    return Ok(order);
                }
            }
            left.len().cmp(&right.len())
        }
        _ => return Err(unfit()),
    }))
}

/// Whether the comparison operator with this method holds.
pub(crate) fn satisfies(order: Option<Ordering>, method: &str) -> bool {
    order.map_or(method == "ne", |order| match method {
        "eq" => order.is_eq(),
        "ne" => order.is_ne(),
        "lt" => order.is_lt(),
        "le" => order.is_le(),
        "gt" => order.is_gt(),
        _ => order.is_ge(),
    })
}

impl Call<'_> {
    pub(super) fn total_order(&self, left: &Datum, right: &Datum) -> Fallible<Ordering> {
        compare(left, right, self.budget())?.ok_or_else(unfit)
    }

    pub(super) fn is_same(&self, left: &Datum, right: &Datum) -> Fallible<bool> {
        Ok(compare(left, right, self.budget())? == Some(Ordering::Equal))
    }

    /// By the comparator, the key or the values themselves, as the operation's name says.
    pub(super) fn order_by_name(&mut self, left: &Datum, right: &Datum) -> Fallible<Ordering> {
        self.spend(1)?;
        if self.name().ends_with("_by") {
            self.apply(1, &[left.clone(), right.clone()])?.ordering()
        } else if self.name().ends_with("_key") {
            let keys: [Datum; 2] = [
                self.apply(1, std::slice::from_ref(left))?,
                self.apply(1, std::slice::from_ref(right))?,
            ];
            self.total_order(&keys[0], &keys[1])
        } else {
            self.total_order(left, right)
        }
    }
}
