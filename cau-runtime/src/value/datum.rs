//! The values of routines. Unlike the machine's own, they can be changed in place.
//!
//! A shared reference is its value, since the borrow checker lets nothing change under it. A
//! container is copied when it is changed while another value still holds it.

use std::cmp::Ordering;

use super::mark::Marked;
use super::table::Piece;
use super::{Place, Val, converted};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap::{self, Shared};
use crate::base::limits::Budget;
use crate::program::routine::{NodeId, OPAQUE};
use crate::program::shape::{self, Shape};

/// No Rust value at the border is deeper, and neither is a chain of references.
pub(crate) const MAX_NESTING: usize = 5_000;

#[derive(Clone)]
pub(crate) enum Datum {
    Int(i128),
    /// Only beyond `i128`.
    Big(u128),
    /// Any other value without children, or a unit or function of another run.
    Atom(Val),
    Group(Tag, Shared<Vec<Datum>>),
    /// `&mut`.
    Ref(Shared<Place>),
    /// Only in a traced run.
    Marked(Shared<Marked>),
}

#[derive(Clone)]
pub(crate) enum Tag {
    /// Also a set, or a map whose keys are no strings, in ascending order.
    List,
    Tuple,
    /// Pairs with strings as keys, in ascending order.
    Map,
    Data(Shape),
    /// A closure with its captured variables, or a path.
    Function(NodeId),
    /// An iterator of this kind, with its state.
    Iterator(u8),
}

/// While a snapshot's table is converted, what is told of each container in it.
type WithinTable<'w> = Option<&'w mut dyn FnMut(&Val, &Datum)>;

/// For a value that the code which Rust compiled cannot have had.
#[cold]
pub(crate) fn unfit() -> Box<Fault> {
    let message = "a replay met a value that it cannot follow: one that is not `Data`, or that unaudited code has changed";
    Fault::new(ErrorKind::Mismatch, message)
}

impl Datum {
    pub const NOTHING: Self = Self::Atom(Val::Nothing);

    pub fn group(tag: Tag, items: Vec<Self>) -> Self {
        Self::Group(tag, Shared::new(items))
    }

    pub fn list(items: Vec<Self>) -> Self {
        Self::group(Tag::List, items)
    }

    pub fn tuple(items: Vec<Self>) -> Self {
        if items.is_empty() {
            Self::NOTHING
        } else {
            Self::group(Tag::Tuple, items)
        }
    }

    pub fn data(shape: &'static str, fields: Vec<Self>) -> Self {
        Self::group(Tag::Data(Shape::Static(shape)), fields)
    }

    pub fn opaque() -> Self {
        Self::data(OPAQUE, Vec::new())
    }

    pub fn unsigned(number: u128) -> Self {
        number.try_into().map_or(Self::Big(number), Self::Int)
    }

    pub fn shape(&self) -> &str {
        if let Self::Group(Tag::Data(shape), _) = self.seen() {
            shape.text()
        } else {
            ""
        }
    }

    pub fn items(&self) -> &[Self] {
        if let Self::Group(_, items) = self.seen() {
            items
        } else {
            &[]
        }
    }

    /// The children, whose number must stay the same.
    pub fn items_mut(&mut self, budget: &Budget) -> Fallible<&mut [Self]> {
        let Self::Group(_, items) = self.bare_mut() else {
            return Err(unfit());
        };
        if !items.is_unique() {
            budget.check(budget.spend(items.len() as u64))?;
        }
        Ok(items.make_mut())
    }

    pub fn edit<R>(
        &mut self,
        budget: &Budget,
        change: impl FnOnce(&mut Vec<Self>) -> R,
    ) -> Fallible<R> {
        self.items_mut(budget)?;
        let Self::Group(_, items) = self.bare_mut() else {
            return Err(unfit());
        };
        let result: R = items.edit(change);
        budget
            .check(budget.allow_length(items.len() as u64))
            .map(|()| result)
    }

    /// What it is, or what it refers to.
    pub fn loaded(mut self, budget: &Budget) -> Fallible<Self> {
        for _ in 0..MAX_NESTING {
            let Self::Ref(place) = &self else {
                return Ok(self.into_seen());
            };
            self = place.read(budget)?;
        }
        Err(unfit())
    }

    pub fn int(&self) -> Fallible<i128> {
        if let Self::Int(int) = self.seen() {
            Ok(*int)
        } else {
            Err(unfit())
        }
    }

    pub fn index(&self) -> Fallible<usize> {
        self.int()?.try_into().map_err(|_| unfit())
    }

    pub fn truth(&self) -> Fallible<bool> {
        if let Self::Atom(Val::Bool(truth)) = self.seen() {
            Ok(*truth)
        } else {
            Err(unfit())
        }
    }

    pub fn float(&self) -> Fallible<f64> {
        if let Self::Atom(Val::Float(float)) = self.seen() {
            Ok(*float)
        } else {
            Err(unfit())
        }
    }

    pub fn letter(&self) -> Fallible<char> {
        if let Self::Atom(Val::Char(letter)) = self.seen() {
            Ok(*letter)
        } else {
            Err(unfit())
        }
    }

    pub fn text(&self) -> Fallible<&str> {
        if let Self::Atom(Val::Text(text)) = self.seen() {
            Ok(text)
        } else {
            Err(unfit())
        }
    }

    /// The content of a `Some` or an `Ok`, and else the value itself.
    pub fn split(&self) -> Fallible<Result<Self, Self>> {
        match (self.shape(), self.items()) {
            (shape::SOME | shape::OK, [content]) => Ok(Ok(content.clone())),
            (shape::NONE, []) | (shape::ERR, [_]) => Ok(Err(self.clone())),
            _ => Err(unfit()),
        }
    }

    pub fn ordering(&self) -> Fallible<Ordering> {
        match self.shape() {
            "Less" => Ok(Ordering::Less),
            "Equal" => Ok(Ordering::Equal),
            "Greater" => Ok(Ordering::Greater),
            _ => Err(unfit()),
        }
    }

    pub fn of(value: &Val, budget: &Budget) -> Fallible<Self> {
        Self::of_nested(value, budget, 0, &mut None)
    }

    pub(super) fn of_nested(
        value: &Val,
        budget: &Budget,
        depth: usize,
        within: &mut WithinTable<'_>,
    ) -> Fallible<Self> {
        if within.is_none()
            && let Some(piece) = Piece::of(value).filter(|own| own.is_all_in(value))
        {
            return converted::datum(&piece);
        }
        let tag: Tag = if let Val::Data(object) = value {
            Tag::Data(object.shape.clone())
        } else if let Val::List(_) = value {
            Tag::List
        } else if let Val::Tuple(_) = value {
            Tag::Tuple
        } else if let Val::Map(_) = value {
            Tag::Map
        } else {
            let integer = value
                .to_integer()
                .map(Self::Int)
                .or_else(|| value.to_integer().map(Self::Big));
            return Ok(integer.unwrap_or_else(|| Self::Atom(value.clone())));
        };
        (depth < MAX_NESTING).then_some(()).ok_or_else(unfit)?;
        budget.check(budget.spend(value.children().len() as u64))?;
        // Collecting would round the capacity up.
        let mut items: Vec<Self> = Vec::with_capacity(value.children().len());
        heap::deeper(|| {
            value.children().iter().try_for_each(|child| {
                Self::of_nested(child, budget, depth + 1, within).map(|own| items.push(own))
            })
        })?;
        if let Tag::Map = tag {
            items = items
                .chunks(2)
                .map(|pair| Self::tuple(pair.to_vec()))
                .collect();
        }
        let group: Self = Self::group(tag, items);
        if let Some(tell) = within {
            tell(value, &group);
        }
        Ok(group)
    }

    /// The machine's form of it, cut off where `room` values are used up.
    pub fn to_val(&self, room: &mut usize, budget: &Budget) -> Val {
        self.to_nested(room, budget, 0)
    }

    fn to_nested(&self, room: &mut usize, budget: &Budget, depth: usize) -> Val {
        *room = if depth < MAX_NESTING {
            room.saturating_sub(1)
        } else {
            0
        };
        let named = |name: &'static str| Val::data(Shape::Static(name), Vec::new());
        let (tag, items): (&Tag, &[Self]) = match self {
            _ if *room == 0 => return named("…"),
            Self::Int(int) => return Val::integer(*int).unwrap_or(Val::Nothing),
            Self::Big(int) => return Val::integer(*int).unwrap_or(Val::Nothing),
            Self::Atom(value) => return value.clone(),
            Self::Marked(own) => {
                // Its fields say as much as its variant.
                let has_fields: bool =
                    !own.value.shape().is_empty() && !own.value.items().is_empty();
                *room += 1;
                return if has_fields {
                    self.through()
                } else {
                    self.seen()
                }
                .to_nested(room, budget, depth);
            }
            Self::Ref(place) => {
                let shown = |own: Self| heap::deeper(|| own.to_nested(room, budget, depth + 1));
                return place.read(budget).map_or_else(|_| named("…"), shown);
            }
            Self::Group(Tag::Function(_), _) => return named("<function>"),
            Self::Group(Tag::Iterator(_), _) => return named("<iterator>"),
            Self::Group(tag, items) => (tag, items),
        };
        if let Some(table) = converted::original(self) {
            return table;
        }
        let kept: usize = if let Tag::Data(_) = tag {
            items.len()
        } else {
            items.len().min(*room)
        };
        let child = |item: &Self| item.to_nested(room, budget, depth + 1);
        let children: Vec<Val> = heap::deeper(|| items[..kept].iter().map(child).collect());
        match tag {
            Tag::Data(shape) => Val::data(shape.clone(), children),
            Tag::Map => {
                let pairs = children
                    .iter()
                    .map(Val::children)
                    .filter(|pair| matches!(pair, [Val::Text(_), _]));
                Val::Map(Shared::new(pairs.flatten().cloned().collect()))
            }
            Tag::Tuple => Val::tuple(children),
            Tag::List | Tag::Function(_) | Tag::Iterator(_) => Val::list(children),
        }
    }
}

macro_rules! conversions {
    ($($type:ty, |$own:ident| $datum:expr;)*) => {$(
        impl From<$type> for Datum {
            fn from($own: $type) -> Self {
                $datum
            }
        }
    )*};
}

conversions! {
    (), |_own| Self::NOTHING;
    bool, |own| Self::Atom(Val::Bool(own));
    char, |own| Self::Atom(Val::Char(own));
    f64, |own| Self::Atom(Val::Float(own));
    u8, |own| Self::Int(own.into());
    u32, |own| Self::Int(own.into());
    usize, |own| Self::Int(own as i128);
    &str, |own| Self::Atom(Val::text(own));
    String, |own| Self::Atom(Val::text(own));
    Vec<Datum>, |own| Self::list(own);
    Place, |own| Self::Ref(Shared::new(own));
    Ordering, |own| Self::data(["Less", "Equal", "Greater"][(own as i8 + 1) as usize], Vec::new());
}

impl<T: Into<Self>> From<Option<T>> for Datum {
    fn from(own: Option<T>) -> Self {
        match own {
            Some(content) => Self::data(shape::SOME, vec![content.into()]),
            None => Self::data(shape::NONE, Vec::new()),
        }
    }
}

impl<T: Into<Self>, E: Into<Self>> From<Result<T, E>> for Datum {
    fn from(own: Result<T, E>) -> Self {
        match own {
            Ok(content) => Self::data(shape::OK, vec![content.into()]),
            Err(error) => Self::data(shape::ERR, vec![error.into()]),
        }
    }
}

impl<A: Into<Self>, B: Into<Self>> From<(A, B)> for Datum {
    fn from((first, second): (A, B)) -> Self {
        Self::tuple(vec![first.into(), second.into()])
    }
}
