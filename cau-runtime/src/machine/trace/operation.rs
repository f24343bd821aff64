//! A block's operations on marked values. The machine's own rows compute them.

use cau_syntax::Op;

use super::block::{Evaluator, stuck};
use super::untraceable;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap;
use crate::ops::library::{is_identical, search};
use crate::ops::{self, Trap, typed};
use crate::program::rust_type::RustType;
use crate::program::shape::{self, Shape};
use crate::program::typed::Typed;
use crate::value::{Datum, Tag, Val, mark};

/// Stands for an item that an operation only moves. Its field is the item's number.
const MOVED: &str = "<moved> 0";

/// The operations that move the items of their operands and look at none.
const MOVING: [Op; 22] = [
    Op::Index,
    Op::Get,
    Op::Slice,
    Op::SliceFrom,
    Op::Filled,
    Op::First,
    Op::Last,
    Op::Keys,
    Op::Values,
    Op::Rev,
    Op::Zip,
    Op::Chain,
    Op::IsSome,
    Op::IsNone,
    Op::IsOk,
    Op::IsErr,
    Op::Unwrap,
    Op::Expect,
    Op::UnwrapOr,
    Op::Ok,
    Op::OkOr,
    Op::Or,
];

impl Evaluator<'_, '_, '_> {
    fn finished(&self, result: Result<Val, Trap>) -> Fallible<Datum> {
        match result {
            Ok(value) => Datum::of(&value, self.budget()),
            Err(Trap::Limit(limit)) => Err(self.budget().exceeded(limit)),
            Err(Trap::Fault(kind, message)) => Err(Fault::new(kind, message)),
        }
    }

    pub(super) fn operate(&mut self, op: Op, operands: &[Datum]) -> Fallible<Datum> {
        if let Some(result) = self.look_up(op, operands)? {
            return Ok(result);
        }
        let mut moved: Vec<Datum> = Vec::new();
        let operand = |(index, value): (usize, &Datum)| match (op, index) {
            (Op::UnwrapOr | Op::OkOr | Op::ThenSome, 1) | (Op::Filled, 0) => {
                stand_in(value, &mut moved)
            }
            _ if MOVING.contains(&op) => self.outline(value, &mut moved),
            _ => self.whole(value),
        };
        let values: Vec<Val> = operands.iter().enumerate().map(operand).collect();
        let mut result: Datum =
            self.finished(ops::run(op, self.budget(), &Vec::from_iter(&values)))?;
        if !moved.is_empty() {
            self.put_back(&mut result, &moved)?;
        }
        Ok(result)
    }

    /// Those that must not take time for every item.
    fn look_up(&mut self, op: Op, operands: &[Datum]) -> Fallible<Option<Datum>> {
        let Some((container, Datum::Group(tag @ (Tag::List | Tag::Map), items))) =
            operands.first().map(|own| (own, own.bare()))
        else {
            return Ok(None);
        };
        let found: Option<Datum> = match (op, tag, operands.get(1)) {
            (Op::Len, ..) => return Ok(Some(container.items().len().into())),
            (Op::IsEmpty, ..) => return Ok(Some(container.items().is_empty().into())),
            (Op::Index | Op::Get | Op::ContainsKey, Tag::Map, Some(key)) => {
                let map: Datum = self.tracer()?.look_up(container, key);
                search(&map, key, true, self.budget())?
                    .ok()
                    .and_then(|index| items[index].items().get(1).cloned())
            }
            (Op::Index | Op::Get, Tag::List, Some(index)) if index.bare().index().is_ok() => {
                let item: Option<&Datum> = container.through().items().get(index.index()?);
                mark::note(if op == Op::Index && item.is_some() {
                    mark::Mark::NONE
                } else {
                    container.outline()
                });
                item.cloned()
            }
            _ => return Ok(None),
        };
        Ok(Some(if op == Op::Index {
            found.ok_or_else(|| stuck(ErrorKind::Index))?
        } else if op == Op::Get {
            found.into()
        } else {
            found.is_some().into()
        }))
    }

    /// A list, a map, an `Option` or a `Result` with stand-ins for its items. Anything else whole.
    fn outline(&self, value: &Datum, moved: &mut Vec<Datum>) -> Val {
        let mut each = |items: &[Datum]| {
            items
                .iter()
                .map(|own| stand_in(own, moved))
                .collect::<Vec<Val>>()
        };
        if let Datum::Group(Tag::List, _) = value.bare() {
            Val::list(each(value.items()))
        } else if let Datum::Group(Tag::Map, _) = value.bare() {
            let entry = |pair: &Datum| {
                pair.items()
                    .split_first()
                    .map(|(key, rest)| [vec![self.whole(key)], each(rest)].concat())
            };
            Val::Map(heap::Shared::new(
                value.items().iter().filter_map(entry).flatten().collect(),
            ))
        } else if let Some(known) = [shape::SOME, shape::OK, shape::ERR]
            .into_iter()
            .find(|own| *own == value.bare().shape())
        {
            Val::data(Shape::Static(known), each(value.items()))
        } else {
            self.whole(value)
        }
    }

    fn put_back(&self, value: &mut Datum, moved: &[Datum]) -> Fallible<()> {
        if let (MOVED, [number]) = (value.shape(), value.items()) {
            *value = moved
                .get(number.index()?)
                .cloned()
                .ok_or_else(untraceable)?;
        } else if !value.items().is_empty() {
            value
                .items_mut(self.budget())?
                .iter_mut()
                .try_for_each(|own| heap::deeper(|| self.put_back(own, moved)))?;
        }
        Ok(())
    }

    pub(super) fn operate_at(&self, typed: &Typed, operands: &[Datum]) -> Fallible<Datum> {
        self.finished(typed::run(
            typed,
            &Vec::from_iter(operands.iter().map(|own| self.whole(own))),
            self.budget(),
        ))
    }

    /// A value that fits as it is keeps its marks.
    pub(super) fn fit(&self, value: Datum, wanted: &RustType) -> Fallible<Datum> {
        let start: usize = mark::noted();
        let fitted: Datum = match typed::fit(&self.whole(&value), wanted, self.budget()) {
            Ok(fitted) => self.finished(Ok(fitted))?,
            Err(typed::Misfit::Trap(trap)) => return self.finished(Err(trap)),
            Err(typed::Misfit::Integer(..)) => return Err(stuck(ErrorKind::Overflow)),
        };
        if wanted.has(|head| head.is(crate::program::rust_type::Head::Set))
            || !is_identical(&value, &fitted, self.budget())?
        {
            return Ok(fitted);
        }
        mark::take_noted(start);
        Ok(value)
    }
}

fn stand_in(item: &Datum, moved: &mut Vec<Datum>) -> Val {
    moved.push(item.clone());
    Val::data(Shape::Static(MOVED), vec![Val::Int(moved.len() as i64 - 1)])
}
