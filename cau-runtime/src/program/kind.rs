//! The forms of terms and patterns.

use std::sync::OnceLock;

use cau_syntax::{Arms, Bounds, Connective, Op, Stage, Strategy};

use super::rust_type::RustType;
use super::shape::Shape;
use super::typed::Typed;
use super::{Literal, Name, TermId};
use crate::trail::Template;

/// The name of a host call, `fn` call or note.
#[derive(Clone)]
pub(crate) struct NamedStep {
    pub name: Name,
    pub is_note: bool,
}

/// Why a term is not evaluated yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delay {
    /// `thunk { … }`.
    Thunk,
    /// `lazy { … }`.
    Lazy,
    /// An argument under call by name.
    ByName,
    /// An argument under call by need.
    ByNeed,
}

impl Delay {
    /// `None` if arguments are not delayed.
    #[inline]
    pub(crate) fn of_arguments(strategy: Strategy) -> Option<Self> {
        match strategy {
            Strategy::Value => None,
            Strategy::Name => Some(Self::ByName),
            Strategy::Need => Some(Self::ByNeed),
        }
    }
}

pub(crate) struct Lambda {
    pub parameter: Name,
    /// The `fn` item whose last parameter this is.
    pub completes: Option<NamedStep>,
}

/// What a `let!` or a unit splices into the trail.
#[derive(Default)]
pub(crate) struct Splices {
    /// The `let!` variables that occur in the body outside nested units, outermost first: each
    /// one's binder, and its index at the start of the body.
    pub variables: Vec<(TermId, u32)>,
    pub(super) template: OnceLock<Template>,
}

/// A struct literal or a constructor call.
pub(crate) struct Construction {
    pub shape: Shape,
    /// The constructor and the fields in the order of the source.
    pub written: Name,
    /// For each written field, its place in the shape.
    pub places: Vec<usize>,
    /// Whether a last operand supplies the other fields.
    pub has_base: bool,
}

/// A term's form. Its children are in the program's table.
pub(crate) enum Kind {
    Literal(Literal),
    Var {
        index: u32,
        name: Name,
        binder: TermId,
    },
    Input(u32),
    /// A `fn` item.
    Item(u32),
    Lam(Box<Lambda>),
    /// A function and one or more arguments.
    Apply,
    Let(Name),
    Open(Name, Box<Splices>),
    Unit(Box<Splices>),
    Inspect(Arms),
    If,
    ShortCircuit(Connective),
    /// The scrutinee and the arms.
    Match,
    /// The pattern, perhaps a guard, and the body.
    Arm(Box<[Name]>),
    Op(Op),
    /// An operation with the meaning that it has on this type.
    TypedOp(Box<Typed>),
    /// Makes its child a value of this type, or fails. Like `Observe`, it takes no step.
    Fit(Box<RustType>),
    Field(Name),
    Tuple,
    List,
    New(Box<Construction>),
    /// `site` counts the host calls in the source; `tried` says that a `?` follows.
    Host {
        path: Name,
        step: Box<NamedStep>,
        site: u32,
        tried: bool,
        /// Set if the function is audited. Then its answers come between two of the call's own.
        routine: Option<u32>,
    },
    /// Calls the first routine. If `true`, an error in its result is recorded by its message.
    Routine(bool),
    Note(NamedStep),
    /// `contains` with one name, or `since` with two.
    History,
    /// The source, and each stage's operands.
    Chain(Box<[Stage]>),
    /// With a name, the body can refer to the delayed value itself.
    Delay(Delay, Option<Name>),
    Force,
    Observe(Name),
    Pattern(Pattern),
}

impl Kind {
    /// The text of a string literal.
    pub fn text(&self) -> Option<&str> {
        if let Self::Literal(Literal::Text(text)) = self {
            Some(text)
        } else {
            None
        }
    }

    /// The variables that it brings into scope at its child `place`, for that and the later ones.
    pub(super) fn binders(&self, place: usize) -> &[Name] {
        let (first, names): (usize, &[Name]) = match self {
            Self::Lam(lambda) => (0, std::slice::from_ref(&lambda.parameter)),
            Self::Delay(_, own_name) => (0, own_name.as_slice()),
            Self::Let(name) | Self::Open(name, _) => (1, std::slice::from_ref(name)),
            Self::Arm(names) => (1, names),
            Self::Literal(_)
            | Self::Var { .. }
            | Self::Input(_)
            | Self::Item(_)
            | Self::Apply
            | Self::Unit(_)
            | Self::Inspect(_)
            | Self::History
            | Self::Observe(_)
            | Self::Fit(_)
            | Self::Pattern(_)
            | extension!() => (0, &[]),
        };
        if place == first { names } else { &[] }
    }
}

/// The forms that are a constant applied to its operands, and take one `δ` step. A match that
/// treats them alike names them by this pattern; `machine::extension` tells them apart.
macro_rules! extension {
    () => {
        Kind::If
            | Kind::ShortCircuit(_)
            | Kind::Match
            | Kind::Op(_)
            | Kind::TypedOp(..)
            | Kind::Field(_)
            | Kind::Tuple
            | Kind::List
            | Kind::New(_)
            | Kind::Host { .. }
            | Kind::Routine(_)
            | Kind::Note(_)
            | Kind::Chain(_)
            | Kind::Force
    };
}
pub(crate) use extension;

pub(crate) enum Pattern {
    Any,
    /// `..` in a sequence.
    Rest,
    /// Binds this slot of the arm, and matches its child.
    Bind(u32, Name),
    /// Its child is a literal or an input.
    Is,
    Range(Bounds),
    Tuple,
    List,
    /// A constructor with positional fields or none.
    Variant(Name),
    /// A constructor and the fields that the children stand for.
    Fields(Name),
    Either,
}

impl Pattern {
    /// Whether it needs its value evaluated.
    pub fn looks_at_value(&self) -> bool {
        match self {
            Self::Any | Self::Rest | Self::Bind(..) => false,
            Self::Is
            | Self::Range(_)
            | Self::Tuple
            | Self::List
            | Self::Variant(_)
            | Self::Fields(_)
            | Self::Either => true,
        }
    }
}
