//! What each kind of iterator does when it is asked for an item, call for call as in Rust.

use super::Runner;
use super::adaptors::{Kind, MAX_CHAIN, copy, iterator, kind_of};
use super::range;
use crate::base::fault::Fallible;
use crate::base::heap;
use crate::base::limits::Budget;
use crate::program::shape;
use crate::value::{Datum, Place, Val, unfit};

/// The length of an iterator without an end. No sum of two lengths overflows.
const ENDLESS: i128 = i128::MAX / 4;

/// An item or the end, or `None` if the iterator must try again.
type Attempt = Option<Option<Datum>>;

/// `next`, or `next_back`.
pub(crate) fn pull(
    runner: &mut dyn Runner,
    own: &mut Datum,
    from_back: bool,
) -> Fallible<Option<Datum>> {
    Drawing { runner, depth: 0 }.pull(own, from_back)
}

/// `nth`, or `nth_back`.
pub(super) fn nth(
    runner: &mut dyn Runner,
    own: &mut Datum,
    index: usize,
    from_back: bool,
) -> Fallible<Option<Datum>> {
    Drawing { runner, depth: 0 }.nth(own, index as i128, from_back)
}

/// All the items.
pub(super) fn drain(runner: &mut dyn Runner, iterable: Datum) -> Fallible<Vec<Datum>> {
    let (mut own, mut items): (Datum, Vec<Datum>) =
        (iterator(iterable, runner.budget())?, Vec::new());
    while let Some(item) = pull(runner, &mut own, false)? {
        items.push(item);
        runner
            .budget()
            .check(runner.budget().allow_length(items.len() as u64))?;
    }
    Ok(items)
}

/// Draws the next item ahead, and keeps it as the state for the next `pull`.
pub(super) fn peek(runner: &mut dyn Runner, own: &mut Datum) -> Fallible<Option<Datum>> {
    let item: Option<Datum> = pull(runner, own, false)?;
    let (Some(Kind::Peekable), [_, _, state]) = (kind_of(own), own.items_mut(runner.budget())?)
    else {
        return Err(unfit());
    };
    *state = item.clone().into();
    Ok(item)
}

/// A `usize` in a state. A program from a file can put anything there.
fn count(state: &Datum) -> Fallible<i128> {
    state.index().map(|own: usize| own as i128)
}

/// How many items are left, where Rust's type can say.
pub(super) fn remaining(own: &Datum, budget: &Budget, depth: usize) -> Fallible<i128> {
    if is_gone(own) {
        return Ok(0);
    }
    let own: Datum = iterator(own.clone().loaded(budget)?, budget)?;
    let (Some(kind), [source, operand, state], true) =
        (kind_of(&own), own.items(), depth < MAX_CHAIN)
    else {
        return Err(unfit());
    };
    budget.check(budget.spend(1))?;
    let of =
        |inner: &Datum| -> Fallible<i128> { heap::deeper(|| remaining(inner, budget, depth + 1)) };
    Ok(match kind {
        Kind::Items | Kind::Pieces | Kind::Count => operand
            .int()?
            .saturating_sub(state.int()?)
            .clamp(0, ENDLESS),
        Kind::Repeat | Kind::RepeatWith => ENDLESS,
        Kind::Map | Kind::Inspect | Kind::Cloned | Kind::Enumerate | Kind::Rev | Kind::Fuse => {
            of(source)?
        }
        Kind::Peekable if state.shape() == shape::NONE => 0,
        Kind::Peekable => of(source)? + i128::from(!is_gone(state)),
        Kind::Take => of(source)?.min(count(state)?),
        Kind::Skip => (of(source)? - count(state)?).max(0),
        Kind::StepBy => match of(source)? - count(state)? {
            ..=0 => 0,
            left => (left - 1) / (count(operand)? + 1) + 1,
        },
        Kind::Zip => of(source)?.min(of(operand)?),
        Kind::Letters
        | Kind::Endless
        | Kind::FromFn
        | Kind::Successors
        | Kind::Filter
        | Kind::FilterMap
        | Kind::Flatten
        | Kind::TakeWhile
        | Kind::SkipWhile
        | Kind::MapWhile
        | Kind::Scan
        | Kind::Chain
        | Kind::Cycle => return Err(unfit()),
    })
}

/// Whether there is no inner iterator, or no more.
fn is_gone(own: &Datum) -> bool {
    matches!(own, Datum::Atom(Val::Nothing))
}

struct Drawing<'r> {
    runner: &'r mut dyn Runner,
    depth: usize,
}

impl Drawing<'_> {
    fn budget(&self) -> &Budget {
        self.runner.budget()
    }

    /// Works on the iterator, or on the one that it refers to.
    fn inside(
        &mut self,
        own: &mut Datum,
        work: &dyn Fn(&mut Self, &mut Datum) -> Fallible<Option<Datum>>,
    ) -> Fallible<Option<Datum>> {
        (self.depth < MAX_CHAIN).then_some(()).ok_or_else(unfit)?;
        self.depth += 1;
        let item: Fallible<Option<Datum>> = heap::deeper(|| {
            let Datum::Ref(place) = own else {
                return work(self, own);
            };
            let mut inner: Datum = place.take(self.budget())?;
            let item: Option<Datum> = self.inside(&mut inner, work)?;
            place.replace(inner, self.budget()).map(|_| item)
        });
        self.depth -= 1;
        item
    }

    fn pull(&mut self, own: &mut Datum, back: bool) -> Fallible<Option<Datum>> {
        self.inside(own, &|drawing: &mut Self, own: &mut Datum| {
            drawing.pull_here(own, back)
        })
    }

    fn pull_here(&mut self, own: &mut Datum, back: bool) -> Fallible<Option<Datum>> {
        if kind_of(own).is_none() {
            if let Some(item) = range::narrow(self.runner, own, back)? {
                return Ok(item);
            }
            *own = iterator(own.clone(), self.budget())?;
        }
        let (Some(kind), [source, operand, state]) = (kind_of(own), own.items_mut(self.budget())?)
        else {
            return Err(unfit());
        };
        loop {
            self.budget().check(self.budget().spend(1))?;
            if let Some(item) = self.attempt(kind, [source, operand, state], back)? {
                return Ok(item);
            }
        }
    }

    /// Pulls from an iterator that is dropped at its first end.
    fn fused(&mut self, own: &mut Datum, back: bool) -> Fallible<Option<Datum>> {
        let item: Option<Datum> = self.unless_gone(own, back)?;
        if item.is_none() {
            *own = Datum::NOTHING;
        }
        Ok(item)
    }

    fn unless_gone(&mut self, own: &mut Datum, back: bool) -> Fallible<Option<Datum>> {
        if is_gone(own) {
            Ok(None)
        } else {
            self.pull(own, back)
        }
    }

    fn nth(&mut self, own: &mut Datum, index: i128, back: bool) -> Fallible<Option<Datum>> {
        self.inside(own, &|drawing: &mut Self, own: &mut Datum| {
            drawing.nth_here(own, index, back)
        })
    }

    /// It jumps where nothing can tell, so that a wide step over a range costs no more than in Rust.
    fn nth_here(
        &mut self,
        own: &mut Datum,
        mut index: i128,
        back: bool,
    ) -> Fallible<Option<Datum>> {
        if let (Some(kind), true) = (kind_of(own), index > 0) {
            let [source, operand, state] = own.items_mut(self.budget())? else {
                return Err(unfit());
            };
            if matches!(
                kind,
                Kind::Items | Kind::Pieces | Kind::Count | Kind::Endless
            ) {
                let (start, end): (i128, i128) = (state.int()?, operand.int()?);
                let jump: i128 = end.saturating_sub(start).clamp(0, index);
                *(if back { operand } else { state }) =
                    Datum::Int(if back { end - jump } else { start + jump });
                index -= jump;
            } else if kind == Kind::Repeat {
                index = 0;
            } else if kind == Kind::Rev {
                return self.nth(source, index, !back);
            } else if kind == Kind::Enumerate && !back {
                // What it passed is not counted if the source ends first.
                let Some(item) = self.nth(source, index, false)? else {
                    return Ok(None);
                };
                let place: i128 = count(state)? + index;
                *state = Datum::Int(place + 1);
                return Ok(Some((Datum::Int(place), item).into()));
            } else if kind == Kind::Take && !back && count(state)? > 0 {
                let left: i128 = count(state)?;
                *state = Datum::Int((left - index - 1).max(0));
                let item: Option<Datum> = self.nth(source, index.min(left - 1), false)?;
                return Ok(item.filter(|_| index < left));
            }
        }
        for _ in 0..index {
            if self.pull_here(own, back)?.is_none() {
                return Ok(None);
            }
        }
        self.pull_here(own, back)
    }

    fn left(&self, own: &Datum) -> Fallible<i128> {
        remaining(own, self.budget(), 0)
    }

    fn attempt(&mut self, kind: Kind, parts: [&mut Datum; 3], back: bool) -> Fallible<Attempt> {
        let [source, operand, state]: [&mut Datum; 3] = parts;
        Ok(Some(match kind {
            Kind::Items | Kind::Pieces | Kind::Count | Kind::Letters => {
                return self.counted(kind, [source, operand, state], back);
            }
            Kind::Endless => {
                self.runner.round()?;
                let next: Datum = match state.int()? {
                    item if item < operand.int()? => Datum::Int(item + 1),
                    _ => self.runner.overflow().map(|()| source.clone())?,
                };
                Some(std::mem::replace(state, next))
            }
            Kind::Repeat => self.runner.round().map(|()| Some(source.clone()))?,
            Kind::RepeatWith => Some(self.runner.apply(operand, &[])?),
            Kind::FromFn => self.runner.apply(operand, &[])?.split()?.ok(),
            Kind::Successors => {
                let item: Option<Datum> = state.split()?.ok();
                if item.is_some() {
                    *state = self.runner.apply(operand, item.as_slice())?;
                }
                item
            }
            Kind::Rev => self.pull(source, !back)?,
            Kind::Fuse => self.fused(source, back)?,
            Kind::Cloned => self
                .pull(source, back)?
                .map(|own: Datum| own.loaded(self.budget()))
                .transpose()?,
            Kind::TakeWhile if state.truth()? => None,
            Kind::SkipWhile if state.truth()? => self.pull(source, back)?,
            Kind::Map
            | Kind::Inspect
            | Kind::Filter
            | Kind::FilterMap
            | Kind::TakeWhile
            | Kind::SkipWhile
            | Kind::MapWhile => {
                let Some(item) = self.pull(source, back)? else {
                    return Ok(Some(None));
                };
                let given: Datum = self.runner.apply(operand, std::slice::from_ref(&item))?;
                return judged(kind, item, given, state);
            }
            Kind::Scan => {
                let Some(item) = self.pull(source, back)? else {
                    return Ok(Some(None));
                };
                let lent: Place = Place::holding(std::mem::replace(state, Datum::NOTHING));
                let given: Datum = self.runner.apply(operand, &[lent.clone().into(), item])?;
                *state = lent.take(self.budget())?;
                given.split()?.ok()
            }
            Kind::Flatten => {
                // The inner iterators at the front and at the back.
                let (near, far): (&mut Datum, &mut Datum) = if back {
                    (operand, state)
                } else {
                    (state, operand)
                };
                if let Some(item) = self.fused(near, back)? {
                    return Ok(Some(Some(item)));
                }
                let Some(inner) = self.fused(source, back)? else {
                    return self.fused(far, back).map(Some);
                };
                *near = iterator(inner, self.budget())?;
                return Ok(None);
            }
            Kind::Take if count(state)? == 0 => None,
            Kind::Take => {
                let is_uniform: bool = kind_of(source) == Some(Kind::Repeat);
                let excess: i128 = if back && !is_uniform {
                    self.left(source)? - count(state)?
                } else {
                    0
                };
                *state = Datum::Int(count(state)? - 1);
                self.nth(source, excess, back)?
            }
            Kind::Skip if back && self.left(source)? <= count(state)? => None,
            Kind::Skip if back => self.pull(source, true)?,
            Kind::Skip => self.nth(
                source,
                count(&std::mem::replace(state, Datum::Int(0)))?,
                false,
            )?,
            Kind::StepBy if back => {
                let beyond: i128 =
                    (self.left(source)? - count(state)? - 1).rem_euclid(count(operand)? + 1);
                self.nth(source, beyond, true)?
            }
            Kind::StepBy => self.nth(
                source,
                count(&std::mem::replace(state, operand.clone()))?,
                false,
            )?,
            Kind::Enumerate => {
                let Some(item) = self.pull(source, back)? else {
                    return Ok(Some(None));
                };
                let index: i128 = count(state)? + if back { self.left(source)? } else { 0 };
                *state = Datum::Int(count(state)? + i128::from(!back));
                Some((Datum::Int(index), item).into())
            }
            Kind::Zip => self.pair([source, operand, state], back)?,
            Kind::Chain => {
                let (near, far): (&mut Datum, &mut Datum) = if back {
                    (operand, source)
                } else {
                    (source, operand)
                };
                match self.fused(near, back)? {
                    Some(item) => Some(item),
                    None => self.unless_gone(far, back)?,
                }
            }
            Kind::Cycle => match self.pull(source, false)? {
                Some(item) => Some(item),
                None => {
                    *source = copy(operand, self.budget(), 0)?;
                    self.pull(source, false)?
                }
            },
            Kind::Peekable if is_gone(state) => self.pull(source, back)?,
            Kind::Peekable if back && state.shape() == shape::NONE => None,
            Kind::Peekable if back => match self.pull(source, true)? {
                Some(item) => Some(item),
                None => std::mem::replace(state, None::<Datum>.into()).split()?.ok(),
            },
            Kind::Peekable => std::mem::replace(state, Datum::NOTHING).split()?.ok(),
        }))
    }

    /// For the kinds that go from one number to another.
    fn counted(
        &mut self,
        kind: Kind,
        [source, end, start]: [&mut Datum; 3],
        back: bool,
    ) -> Fallible<Attempt> {
        let (low, high): (i128, i128) = (start.int()?, end.int()?);
        if low >= high {
            return Ok(Some(None));
        }
        self.runner.round()?;
        let index: i128 = if back { high - 1 } else { low };
        (*start, *end) = (
            Datum::Int(low + i128::from(!back)),
            Datum::Int(high - i128::from(back)),
        );
        Ok(match (kind, &*source) {
            (Kind::Count, _) => Some(Some(Datum::Int(index))),
            (Kind::Letters, _) => char::from_u32(index as u32).map(|own: char| Some(own.into())),
            (_, Datum::Ref(place)) => Some(Some(
                place
                    .child(u32::try_from(index).map_err(|_| unfit())? as usize)
                    .into(),
            )),
            (_, all) => Some(all.items().get(index as usize).cloned()),
        })
    }

    fn pair(
        &mut self,
        [first, second, is_indexed]: [&mut Datum; 3],
        back: bool,
    ) -> Fallible<Option<Datum>> {
        if is_indexed.truth()? && self.left(first)?.min(self.left(second)?) == 0 {
            return Ok(None);
        }
        let excess: i128 = if back {
            self.left(first)? - self.left(second)?
        } else {
            0
        };
        if excess != 0 {
            self.nth(
                if excess > 0 {
                    &mut *first
                } else {
                    &mut *second
                },
                excess.abs() - 1,
                true,
            )?;
        }
        let Some(left) = self.pull(first, back)? else {
            return Ok(None);
        };
        Ok(self
            .pull(second, back)?
            .map(|right: Datum| (left, right).into()))
    }
}

/// What an adaptor makes of its function's result on an item.
fn judged(kind: Kind, item: Datum, given: Datum, state: &mut Datum) -> Fallible<Attempt> {
    if matches!(kind, Kind::Map | Kind::Inspect) {
        return Ok(Some(Some(if kind == Kind::Map { given } else { item })));
    } else if kind == Kind::FilterMap {
        return Ok(given.split()?.ok().map(Some));
    } else if kind == Kind::MapWhile {
        return Ok(Some(given.split()?.ok()));
    }
    let holds: bool = given.truth()?;
    *state = (!holds).into();
    Ok(if kind == Kind::TakeWhile {
        Some(holds.then_some(item))
    } else {
        (holds == (kind == Kind::Filter)).then_some(Some(item))
    })
}
