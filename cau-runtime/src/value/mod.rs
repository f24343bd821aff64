//! The machine's values.

mod converted;
mod datum;
mod env;
mod influence;
pub(crate) mod mark;
mod place;
pub(crate) mod sketch;
mod table;
mod walk;
mod wide;

use std::sync::Arc;

use cau_syntax::Strategy;

pub(crate) use datum::{Datum, MAX_NESTING, Tag, unfit};
pub(crate) use env::{Binding, Env, Spares};
pub(crate) use influence::{Bound, Influence, UnitInfluence};
pub(crate) use place::{Place, Variable};
pub(crate) use table::Table;
pub(crate) use walk::{has_unrecorded, walk, walk_outside_snapshots};
pub use wide::Wide;

use crate::base::heap::{Shared, Weigh};
use crate::foreign::Foreign;
use crate::program::shape::{self, Shape};
use crate::program::{Delay, Kind, Literal, NamedStep, Program, TermId};
use crate::trail::Trail;

/// A value of the machine.
#[derive(Clone)]
#[allow(
    missing_docs,
    reason = "public only so that derived code can pass it along"
)]
// A whole word for the tag keeps every move of a value aligned.
#[repr(u64)]
pub enum Val {
    Int(i64),
    Float(f64),
    Bool(bool),
    Char(char),
    #[cfg(feature = "decimal")]
    Decimal(rust_decimal::Decimal),
    /// `()`.
    Nothing,
    Text(Shared<String>),
    List(Slice),
    Tuple(Shared<Vec<Val>>),
    /// Keys and values in turn, in key order.
    Map(Shared<Vec<Val>>),
    Data(Shared<Object>),
    Unit(Shared<Unit>),
    /// The term is a λ.
    Function(Shared<Closure>),
    /// The term is a `thunk` or `lazy`, or an argument that is not evaluated yet.
    Delayed(Delay, Shared<Closure>),
    /// A function or delayed value under `observe`. Exists only while observations are taken.
    Observed(Shared<Observed>),
    Wide(Shared<Wide>),
    /// A date, a span or an id.
    Foreign(Shared<Foreign>),
}

// Any crate can align decimals to 16 bytes, with a feature of `rust_decimal`.
const _: () = assert!(size_of::<Val>() <= 24_usize.next_multiple_of(align_of::<Val>()));

impl From<&Literal> for Val {
    #[inline]
    fn from(literal: &Literal) -> Self {
        match literal {
            Literal::Int(int) => Self::Int(*int),
            Literal::Float(float) => Self::Float(*float),
            Literal::Bool(flag) => Self::Bool(*flag),
            Literal::Char(letter) => Self::Char(*letter),
            #[cfg(feature = "decimal")]
            Literal::Decimal(decimal) => Self::Decimal(*decimal),
            Literal::Nothing => Self::Nothing,
            Literal::Text(text) => Self::Text(text.clone()),
            Literal::Foreign(own) => Self::Foreign(own.clone()),
        }
    }
}

/// The values that hold no others. A match that treats them alike names them by this pattern.
#[cfg(not(feature = "decimal"))]
macro_rules! scalar {
    () => {
        Val::Int(_)
            | Val::Wide(_)
            | Val::Foreign(_)
            | Val::Float(_)
            | Val::Bool(_)
            | Val::Char(_)
            | Val::Nothing
            | Val::Text(_)
    };
}

/// The values that hold no others. A match that treats them alike names them by this pattern.
#[cfg(feature = "decimal")]
macro_rules! scalar {
    () => {
        Val::Int(_)
            | Val::Wide(_)
            | Val::Foreign(_)
            | Val::Float(_)
            | Val::Bool(_)
            | Val::Char(_)
            | Val::Decimal(_)
            | Val::Nothing
            | Val::Text(_)
    };
}

/// The values that have children.
macro_rules! container {
    () => {
        Val::List(_) | Val::Tuple(_) | Val::Map(_) | Val::Data(_)
    };
}

/// The values that only their run can rebuild. A record calls them the parts of a result.
macro_rules! part {
    () => {
        Val::Unit(_) | Val::Function(_) | Val::Delayed(..) | Val::Observed(_)
    };
}

pub(crate) use {container, part, scalar};

/// Part of a list, so that taking the rest of one copies nothing.
#[derive(Clone)]
pub struct Slice {
    items: Shared<Vec<Val>>,
    start: u32,
    end: u32,
}

impl Slice {
    pub(crate) fn items(&self) -> &[Val] {
        &self.items[self.start as usize..self.end as usize]
    }

    pub(crate) fn slice(&self, start: usize, end: usize) -> Option<Val> {
        self.items().get(start..end)?;
        let (start, end) = (self.start + start as u32, self.start + end as u32);
        Some(Val::List(Self {
            items: self.items.clone(),
            start,
            end,
        }))
    }
}

/// A struct or a variant.
pub struct Object {
    pub(crate) shape: Shape,
    pub(crate) fields: Vec<Val>,
}

impl Object {
    pub(crate) fn index_of(&self, field: &str) -> Option<usize> {
        shape::fields(self.shape.text()).position(|name| name == field)
    }
}

/// A value with its history.
pub struct Unit {
    pub(crate) value: Val,
    /// `None` in a run that keeps no trails.
    pub(crate) trail: Option<Trail>,
    /// Each name in the history once, ordered by its last occurrence.
    pub(crate) named_steps: Box<[NamedStep]>,
    /// Empty in a run that follows no influence.
    pub(crate) influence: Shared<UnitInfluence>,
}

/// A program with the inputs of one run.
pub(crate) struct Scope {
    pub program: Arc<Program>,
    pub inputs: Vec<Val>,
    /// What chose the units and functions in each input, in a run that follows influence.
    pub influences: Vec<Influence>,
}

/// A term with the values of its variables.
pub struct Closure {
    pub(crate) scope: Shared<Scope>,
    pub(crate) term: TermId,
    pub(crate) env: Env,
}

/// A value whose uses are reported to a port of the observer.
pub struct Observed {
    pub(crate) value: Val,
    pub(crate) port: u32,
    /// Nothing has demanded the value yet, so it behaves as an unevaluated argument.
    pub(crate) pending: bool,
}

impl Weigh for Object {
    fn owned_bytes(&self) -> usize {
        self.fields.owned_bytes()
    }
}

impl Weigh for Unit {
    fn owned_bytes(&self) -> usize {
        size_of_val(&*self.named_steps)
    }
}

impl Weigh for Scope {
    fn owned_bytes(&self) -> usize {
        self.inputs.owned_bytes()
    }
}

impl Weigh for Closure {}
impl Weigh for Observed {}

impl Scope {
    pub fn shared(program: Arc<Program>, inputs: Vec<Val>) -> Shared<Self> {
        Shared::new(Self {
            program,
            inputs,
            influences: Vec::new(),
        })
    }

    /// The term's value, if it is a literal or an input.
    #[inline(always)]
    pub fn constant(&self, id: TermId) -> Option<Val> {
        let kind = self.program.kind(id);
        if let Kind::Input(index) = kind {
            Some(self.inputs[*index as usize].clone())
        } else if let Kind::Literal(literal) = kind {
            Some(literal.into())
        } else {
            None
        }
    }

    pub fn is_strict(&self) -> bool {
        self.program.strategy == Strategy::Value
    }
}

impl Val {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Text(Shared::new(text.into()))
    }

    pub(crate) fn foreign(own: Foreign) -> Self {
        Self::Foreign(Shared::new(own))
    }

    /// `None` if it is no Rust integer.
    pub(crate) fn integer<T: TryInto<u128> + TryInto<i128> + Copy>(number: T) -> Option<Self> {
        match Wide::new(number) {
            Some(wide) => Some(Self::Wide(Shared::new(wide))),
            None => TryInto::<i128>::try_into(number)
                .ok()?
                .try_into()
                .ok()
                .map(Self::Int),
        }
    }

    /// `None` unless it is an integer that fits.
    pub(crate) fn to_integer<T: TryFrom<u128> + TryFrom<i128>>(&self) -> Option<T> {
        if let Self::Int(int) = self {
            i128::from(*int).try_into().ok()
        } else if let Self::Wide(wide) = self {
            wide.to()
        } else {
            None
        }
    }

    pub(crate) fn list(items: Vec<Self>) -> Self {
        Self::List(Slice {
            start: 0,
            end: items.len() as u32,
            items: Shared::new(items),
        })
    }

    pub(crate) fn tuple(items: Vec<Self>) -> Self {
        if items.is_empty() {
            Self::Nothing
        } else {
            Self::Tuple(Shared::new(items))
        }
    }

    pub(crate) fn data(shape: Shape, fields: Vec<Self>) -> Self {
        Self::Data(Shared::new(Object { shape, fields }))
    }

    pub(crate) fn wrapped(shape: &'static str, field: Self) -> Self {
        Self::data(Shape::Static(shape), vec![field])
    }

    pub(crate) fn option(content: Option<Self>) -> Self {
        match content {
            Some(content) => Self::wrapped(shape::SOME, content),
            None => Self::data(Shape::Static(shape::NONE), Vec::new()),
        }
    }

    /// The items or fields of a container; nothing for other values.
    pub(crate) fn children(&self) -> &[Self] {
        match self {
            Self::List(list) => list.items(),
            Self::Tuple(items) | Self::Map(items) => items,
            Self::Data(object) => &object.fields,
            scalar!() | part!() => &[],
        }
    }

    /// The same container around other children.
    pub(crate) fn with_children(&self, children: Vec<Self>) -> Self {
        match self {
            Self::List(_) => Self::list(children),
            Self::Tuple(_) => Self::tuple(children),
            Self::Map(_) => Self::Map(Shared::new(children)),
            Self::Data(object) => Self::data(object.shape.clone(), children),
            scalar!() | part!() => self.clone(),
        }
    }

    /// The shape of a struct or variant; empty for other values.
    pub(crate) fn shape(&self) -> &str {
        if let Self::Data(object) = self {
            object.shape.text()
        } else {
            ""
        }
    }

    /// The value beneath any observations.
    #[inline]
    pub(crate) fn unobserved(&self) -> &Self {
        let mut value = self;
        while let Self::Observed(observed) = value {
            value = &observed.value;
        }
        value
    }

    /// Whether this is an unevaluated argument, which is forced wherever it is used.
    #[inline]
    pub(crate) fn is_suspended(&self) -> bool {
        match self {
            Self::Delayed(delay, _) => matches!(delay, Delay::ByName | Delay::ByNeed),
            Self::Observed(observed) => observed.pending,
            scalar!() | container!() | Self::Unit(_) | Self::Function(_) => false,
        }
    }

    /// The identity of a part.
    pub(crate) fn address(&self) -> Option<usize> {
        match self {
            Self::Unit(unit) => Some(unit.address()),
            Self::Function(closure) | Self::Delayed(_, closure) => Some(closure.address()),
            Self::Observed(observed) => Some(observed.address()),
            scalar!() | container!() => None,
        }
    }
}
