//! Iterators that draw one item at a time. Each is a source, an operand and a state.

use super::compare::{compare, satisfies};
use super::{Call, Runner, panic, rows};
use crate::base::fault::{ErrorKind, Fallible};
use crate::base::heap;
use crate::base::limits::Budget;
use crate::program::shape;
use crate::value::{Datum, Place, Tag, Val, unfit};

/// No type that Rust compiles has more adaptors.
const MAX_CHAIN: usize = 500;

macro_rules! kinds {
    ($($kind:ident)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub(super) enum Kind { $($kind),* }

        const KINDS: &[Kind] = &[$(Kind::$kind),*];
    };
}

kinds! {
    Items Count Letters Repeat Map Inspect Cloned Filter FilterMap Flatten TakeWhile SkipWhile MapWhile Scan
    Take Skip StepBy Enumerate Zip Chain Rev Peekable
}

rows! { ROWS, call;
    "into_iter fuse" "i" => source(call)?;
    "by_ref" "p" => call.given(0);
    "clone" "v" => call.given(0);
    "copied cloned" "i" => state(Kind::Cloned, source(call)?, (), ());
    "map" "if" => with_operand(call, Kind::Map)?;
    "inspect" "if" => with_operand(call, Kind::Inspect)?;
    "filter" "if" => with_operand(call, Kind::Filter)?;
    "filter_map" "if" => with_operand(call, Kind::FilterMap)?;
    "take_while" "if" => with_operand(call, Kind::TakeWhile)?;
    "skip_while" "if" => with_operand(call, Kind::SkipWhile)?;
    "map_while" "if" => with_operand(call, Kind::MapWhile)?;
    "scan" "ivf" => state(Kind::Scan, source(call)?, call.given(2), Place::holding(call.given(1)));
    "flatten" "i" => state(Kind::Flatten, source(call)?, (), ());
    "flat_map" "if" => state(Kind::Flatten, with_operand(call, Kind::Map)?, (), ());
    "take" "in" => state(Kind::Take, source(call)?, (), call.value(1)?);
    "skip" "in" => state(Kind::Skip, source(call)?, (), call.value(1)?);
    "step_by" "in" => match call.index(1)? {
        0 => return Err(panic(ErrorKind::Panic, "the step is zero")),
        step => state(Kind::StepBy, source(call)?, step - 1, 0usize),
    };
    "enumerate" "i" => state(Kind::Enumerate, source(call)?, (), 0usize);
    "zip" "ii" => state(Kind::Zip, source(call)?, iterator(call.given(1), call.budget())?, ());
    "chain" "ii" => state(Kind::Chain, source(call)?, iterator(call.given(1), call.budget())?, ());
    "rev" "i" => state(Kind::Rev, source(call)?, (), ());
    "peekable" "i" => state(Kind::Peekable, source(call)?, (), ());
}

rows! { RANGE, call;
    "contains" "vp e" => within(call, "start", &call.operands[1])? && within(call, "end", &call.operands[1])?;
    "is_empty" "v e" => !within(call, "end", call.own().items().last().ok_or_else(unfit)?)?;
    "start" "v" => call.own().items().last().cloned().ok_or_else(unfit)?;
    "end" "v" => call.own().items().first().cloned().ok_or_else(unfit)?;
}

/// Whether the range's bound of this name, if it has one, lets the item in.
fn within(call: &Call<'_>, bound: &str, item: &Datum) -> Fallible<bool> {
    let Some(place) = shape::fields(call.own().shape()).position(|own| own == bound) else {
        return Ok(true);
    };
    let is_inclusive: bool = shape::constructor(call.own().shape()).ends_with("Inclusive");
    let method: &str = if bound == "start" {
        "ge"
    } else if is_inclusive {
        "le"
    } else {
        "lt"
    };
    Ok(satisfies(
        compare(item, &call.own().items()[place], call.budget())?,
        method,
    ))
}

pub(super) fn state(
    kind: Kind,
    source: Datum,
    operand: impl Into<Datum>,
    state: impl Into<Datum>,
) -> Datum {
    Datum::group(
        Tag::Iterator(kind as u8),
        vec![source, operand.into(), state.into()],
    )
}

fn source(call: &Call<'_>) -> Fallible<Datum> {
    iterator(call.given(0), call.budget())
}

fn with_operand(call: &Call<'_>, kind: Kind) -> Fallible<Datum> {
    Ok(state(kind, source(call)?, call.given(1), false))
}

fn kind_of(value: &Datum) -> Option<Kind> {
    if let Datum::Group(Tag::Iterator(kind), _) = value {
        KINDS.get(usize::from(*kind)).copied()
    } else {
        None
    }
}

/// `into_iter`. A reference to an iterator stays one.
pub(crate) fn iterator(value: Datum, budget: &Budget) -> Fallible<Datum> {
    let whole: Datum = value.clone().loaded(budget)?;
    let is_range: bool = whole.shape().starts_with("Range");
    if kind_of(&whole).is_some() || is_range && matches!(value, Datum::Ref(_)) {
        return Ok(value);
    }
    if is_range {
        let number = |own: &Datum| {
            own.letter()
                .map_or_else(|_| own.int(), |letter| Ok(u32::from(letter).into()))
        };
        let (start, end): (&Datum, i128) = match (whole.shape(), whole.items()) {
            (shape::RANGE, [end, start]) => (start, number(end)?),
            (shape::RANGE_INCLUSIVE, [end, start]) => {
                (start, number(end)?.checked_add(1).ok_or_else(unfit)?)
            }
            ("RangeFrom start", [start]) => (start, i128::MAX),
            _ => return Err(unfit()),
        };
        let kind: Kind = if start.letter().is_ok() {
            Kind::Letters
        } else {
            Kind::Count
        };
        return Ok(state(
            kind,
            Datum::NOTHING,
            Datum::Int(end),
            Datum::Int(number(start)?),
        ));
    }
    let count: usize = match &whole {
        Datum::Group(Tag::List | Tag::Map, items) => items.len(),
        Datum::Group(..) | Datum::Int(_) | Datum::Big(_) | Datum::Atom(_) | Datum::Ref(_) => {
            whole.split()?.is_ok().into()
        }
    };
    let source: Datum = if let Datum::Ref(place) = &value {
        (**place).clone().followed(budget)?.into()
    } else {
        value
    };
    Ok(state(Kind::Items, source, count, 0usize))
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

/// How many items are left, where Rust's type can say.
pub(super) fn remaining(own: &Datum, budget: &Budget, depth: usize) -> Fallible<i128> {
    let own: Datum = iterator(own.clone().loaded(budget)?, budget)?;
    let (Some(kind), [source, operand, state], true) =
        (kind_of(&own), own.items(), depth < MAX_CHAIN)
    else {
        return Err(unfit());
    };
    budget.check(budget.spend(1))?;
    let of = |inner: &Datum| heap::deeper(|| remaining(inner, budget, depth + 1));
    Ok(match kind {
        Kind::Items | Kind::Count => operand.int()?.saturating_sub(state.int()?).max(0),
        Kind::Repeat => i128::MAX,
        Kind::Map | Kind::Inspect | Kind::Cloned | Kind::Enumerate | Kind::Rev => of(source)?,
        Kind::Peekable => of(source)?.saturating_add(state.items().len() as i128),
        Kind::Take => of(source)?.min(state.int()?),
        Kind::Skip => of(source)?.saturating_sub(state.int()?).max(0),
        Kind::StepBy => match of(source)? - state.int()? {
            ..=0 => 0,
            left => (left - 1) / (operand.int()? + 1) + 1,
        },
        Kind::Zip => of(source)?.min(of(operand)?),
        Kind::Letters
        | Kind::Filter
        | Kind::FilterMap
        | Kind::Flatten
        | Kind::TakeWhile
        | Kind::SkipWhile
        | Kind::MapWhile
        | Kind::Scan
        | Kind::Chain => return Err(unfit()),
    })
}

/// `next`, or `next_back`.
pub(crate) fn pull(
    runner: &mut dyn Runner,
    own: &mut Datum,
    from_back: bool,
) -> Fallible<Option<Datum>> {
    Drawing { runner, depth: 0 }.pull(own, from_back)
}

/// Draws the next item ahead, and keeps it for the next `pull`.
pub(super) fn peek(runner: &mut dyn Runner, own: &mut Datum) -> Fallible<Option<Datum>> {
    let item: Option<Datum> = pull(runner, own, false)?;
    (kind_of(own) == Some(Kind::Peekable))
        .then_some(())
        .ok_or_else(unfit)?;
    own.items_mut(runner.budget())?[2] = item.clone().into();
    Ok(item)
}

struct Drawing<'r> {
    runner: &'r mut dyn Runner,
    depth: usize,
}

impl Drawing<'_> {
    fn pull(&mut self, own: &mut Datum, back: bool) -> Fallible<Option<Datum>> {
        (self.depth < MAX_CHAIN).then_some(()).ok_or_else(unfit)?;
        self.depth += 1;
        let item: Fallible<Option<Datum>> = heap::deeper(|| self.pull_here(own, back));
        self.depth -= 1;
        item
    }

    fn pull_here(&mut self, own: &mut Datum, back: bool) -> Fallible<Option<Datum>> {
        if let Datum::Ref(place) = own {
            let mut inner: Datum = place.take(self.runner.budget())?;
            let item: Option<Datum> = self.pull(&mut inner, back)?;
            return place.replace(inner, self.runner.budget()).map(|_| item);
        }
        if kind_of(own).is_none() {
            *own = iterator(own.clone(), self.runner.budget())?;
        }
        let (Some(kind), [source, operand, state]) =
            (kind_of(own), own.items_mut(self.runner.budget())?)
        else {
            return Err(unfit());
        };
        loop {
            self.runner.budget().check(self.runner.budget().spend(1))?;
            if let Some(item) = self.attempt(kind, [source, operand, state], back)? {
                return Ok(item);
            }
        }
    }

    fn skip(&mut self, source: &mut Datum, count: i128, back: bool) -> Fallible<()> {
        for _ in 0..count {
            if self.pull(source, back)?.is_none() {
                break;
            }
        }
        Ok(())
    }

    fn left(&self, own: &Datum) -> Fallible<i128> {
        remaining(own, self.runner.budget(), 0)
    }

    /// `None` if it must be tried again.
    fn attempt(
        &mut self,
        kind: Kind,
        parts: [&mut Datum; 3],
        back: bool,
    ) -> Fallible<Option<Option<Datum>>> {
        let [source, operand, state] = parts;
        Ok(Some(match kind {
            Kind::Items | Kind::Count | Kind::Letters => {
                let (start, end): (i128, i128) = (state.int()?, operand.int()?);
                if start >= end {
                    return Ok(Some(None));
                }
                self.runner.round()?;
                let index: i128 = if back { end - 1 } else { start };
                (*state, *operand) = (
                    Datum::Int(start + i128::from(!back)),
                    Datum::Int(end - i128::from(back)),
                );
                return Ok(match (kind, &*source) {
                    (Kind::Count, _) => Some(Some(Datum::Int(index))),
                    (Kind::Letters, _) => char::from_u32(index as u32).map(|own| Some(own.into())),
                    (_, Datum::Ref(place)) => Some(Some(place.child(index as usize).into())),
                    (_, all) => Some(all.items().get(index as usize).cloned()),
                });
            }
            Kind::Repeat => self.runner.round().map(|()| Some(source.clone()))?,
            Kind::Rev => self.pull(source, !back)?,
            Kind::Cloned => self
                .pull(source, back)?
                .map(|own| own.loaded(self.runner.budget()))
                .transpose()?,
            Kind::TakeWhile if state.truth()? => None,
            Kind::SkipWhile if state.truth()? => self.pull(source, back)?,
            Kind::Map
            | Kind::Inspect
            | Kind::Filter
            | Kind::FilterMap
            | Kind::TakeWhile
            | Kind::SkipWhile
            | Kind::MapWhile
            | Kind::Scan => {
                let Some(item) = self.pull(source, back)? else {
                    return Ok(Some(None));
                };
                let arguments: [Datum; 2] = [state.clone(), item.clone()];
                let given: Datum = self
                    .runner
                    .apply(operand, &arguments[usize::from(kind != Kind::Scan)..])?;
                return Self::judged(kind, item, given, state);
            }
            Kind::Flatten => {
                // The inner iterators at the front and at the back.
                let (near, far): (&mut Datum, &mut Datum) = if back {
                    (operand, state)
                } else {
                    (state, operand)
                };
                let draw = |own: &mut Self, inner: &mut Datum| match inner {
                    Datum::Atom(Val::Nothing) => Ok(None),
                    Datum::Atom(_)
                    | Datum::Int(_)
                    | Datum::Big(_)
                    | Datum::Group(..)
                    | Datum::Ref(_) => own.pull(inner, back),
                };
                if let Some(item) = draw(self, near)? {
                    return Ok(Some(Some(item)));
                }
                let Some(inner) = self.pull(source, back)? else {
                    return draw(self, far).map(Some);
                };
                *near = iterator(inner, self.runner.budget())?;
                return Ok(None);
            }
            Kind::Take if state.int()? == 0 => None,
            Kind::Take => {
                let excess: i128 = if back {
                    self.left(source)? - state.int()?
                } else {
                    0
                };
                *state = Datum::Int(state.int()? - 1);
                self.skip(source, excess, true)?;
                self.pull(source, back)?
            }
            Kind::Skip if back && self.left(source)? <= state.int()? => None,
            Kind::Skip | Kind::StepBy if !back => {
                let next: Datum = if kind == Kind::Skip {
                    Datum::Int(0)
                } else {
                    operand.clone()
                };
                self.skip(source, std::mem::replace(state, next).int()?, false)?;
                self.pull(source, false)?
            }
            Kind::Skip => self.pull(source, true)?,
            Kind::StepBy => match self.left(source)? - state.int()? {
                ..=0 => None,
                left => self
                    .skip(source, (left - 1) % (operand.int()? + 1), true)
                    .and_then(|()| self.pull(source, true))?,
            },
            Kind::Enumerate => {
                let item: Option<Datum> = self.pull(source, back)?;
                let index: i128 =
                    state
                        .int()?
                        .saturating_add(if back { self.left(source)? } else { 0 });
                *state = Datum::Int(state.int()? + i128::from(!back));
                item.map(|item| (Datum::Int(index), item).into())
            }
            Kind::Zip => {
                let excess: i128 = if back {
                    self.left(source)? - self.left(operand)?
                } else {
                    0
                };
                self.skip(source, excess, true)?;
                self.skip(operand, -excess, true)?;
                match self.pull(source, back)? {
                    Some(first) => self
                        .pull(operand, back)?
                        .map(|second| (first, second).into()),
                    None => None,
                }
            }
            Kind::Chain => {
                let (near, far): (&mut Datum, &mut Datum) = if back {
                    (operand, source)
                } else {
                    (source, operand)
                };
                self.pull(near, back)?
                    .map_or_else(|| self.pull(far, back), |item| Ok(Some(item)))?
            }
            Kind::Peekable => match if back { self.pull(source, true)? } else { None } {
                Some(item) => Some(item),
                None => match std::mem::replace(state, Datum::NOTHING).split() {
                    Ok(peeked) => peeked.ok(),
                    Err(_) => self.pull(source, back)?,
                },
            },
        }))
    }

    /// What an adaptor makes of its function's result on an item.
    fn judged(
        kind: Kind,
        item: Datum,
        given: Datum,
        state: &mut Datum,
    ) -> Fallible<Option<Option<Datum>>> {
        if matches!(kind, Kind::Map | Kind::Inspect) {
            return Ok(Some(Some(if kind == Kind::Map { given } else { item })));
        } else if kind == Kind::FilterMap {
            return Ok(given.split()?.ok().map(Some));
        } else if matches!(kind, Kind::MapWhile | Kind::Scan) {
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
}
