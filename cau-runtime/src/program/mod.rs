//! Programs: flat tables of terms, with de Bruijn indices for variables.

mod build;
mod decode;
mod flat;
mod inspection;
mod instruction;
mod stage;
mod template;

use std::sync::{Arc, OnceLock};

pub(crate) use flat::{IntOp, IntOperand, Shortcut};
pub(crate) use inspection::{ARMS, arm_slots};
pub(crate) use instruction::Instruction;
pub use instruction::{NumberType, Site};
pub(crate) use stage::Stage;

use crate::fault::Position;
use crate::ops::Op;
use crate::trail::Template;
use crate::value::shape::Shape;
use crate::value::{NamedStep, Val};

pub(crate) type Name = Arc<str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(pub u32);

impl TermId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Strategy {
    #[default]
    Value,
    Name,
    Need,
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
    template: OnceLock<Template>,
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
    Const(Val),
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
    /// One bit for each arm that is written, in the order of `ARMS`.
    Inspect(u16),
    If,
    /// `&&` or `||`, told apart by the left value that decides it.
    ShortCircuit {
        decides: bool,
    },
    /// The scrutinee and the arms.
    Match,
    /// The pattern, perhaps a guard, and the body.
    Arm(Box<[Name]>),
    Op(&'static Op),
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
    },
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

pub(crate) enum Pattern {
    Any,
    /// `..` in a sequence.
    Rest,
    /// Binds this slot of the arm, and matches its child.
    Bind(u32, Name),
    /// Its child is a constant or an input.
    Is,
    Range {
        has_start: bool,
        has_end: bool,
        inclusive: bool,
    },
    Tuple,
    List,
    /// A constructor with positional fields or none.
    Variant(Name),
    /// A constructor and the fields that the children stand for.
    Fields(Name),
    Either,
}

pub(crate) struct Term {
    pub kind: Kind,
    /// The term itself, if it is the main one or an item's.
    pub parent: TermId,
    first_child: u32,
    child_count: u32,
    /// The term after this one's last descendant.
    end: u32,
    /// The fuel that running this term as a function's body or as delayed work costs, in calls.
    pub cost: u32,
    /// For a shallow tree of operators over variables and constants, its height; otherwise 0.
    pub flat_height: u8,
    pub shortcut: Shortcut,
}

#[derive(Default)]
pub(crate) struct Program {
    pub instructions: Vec<Instruction>,
    /// One for each instruction, or none for a program that was read from a file.
    positions: Vec<Position>,
    terms: Vec<Term>,
    children: Vec<TermId>,
    pub strategy: Strategy,
    pub inputs: Vec<Name>,
    /// Each `fn` item's name and outermost λ.
    pub items: Vec<(Name, TermId)>,
    pub inspects: bool,
    #[cfg(feature = "records")]
    pub digest: OnceLock<[u8; 32]>,
}

impl Program {
    /// The main term comes first.
    pub const MAIN: TermId = TermId(0);

    #[inline]
    pub fn term(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }

    #[inline]
    pub fn kind(&self, id: TermId) -> &Kind {
        &self.term(id).kind
    }

    #[inline]
    pub fn children(&self, id: TermId) -> &[TermId] {
        let term = self.term(id);
        &self.children[term.first_child as usize..][..term.child_count as usize]
    }

    #[inline]
    pub fn child(&self, id: TermId, index: usize) -> TermId {
        self.children[self.term(id).first_child as usize + index]
    }

    /// Whether any variable refers to this binder.
    pub fn is_used(&self, id: TermId) -> bool {
        let inside = &self.terms[id.index()..self.term(id).end as usize];
        inside
            .iter()
            .any(|term| matches!(term.kind, Kind::Var { binder, .. } if binder == id))
    }

    pub fn position(&self, id: TermId) -> Option<Position> {
        self.positions.get(id.index()).copied()
    }

    pub fn input_position(&self, input: usize) -> Option<Position> {
        let names = self
            .instructions
            .iter()
            .zip(&self.positions)
            .filter(|entry| entry.0.op == "name");
        names.map(|entry| *entry.1).nth(input)
    }

    fn push(&mut self, kind: Kind, children: impl ExactSizeIterator<Item = TermId>) -> TermId {
        let (id, first_child) = (self.terms.len() as u32, self.children.len() as u32);
        let child_count = children.len() as u32;
        self.children.extend(children);
        self.terms.push(Term {
            kind,
            parent: TermId(id),
            first_child,
            child_count,
            end: id + 1,
            cost: 1,
            flat_height: 0,
            shortcut: Shortcut::None,
        });
        TermId(id)
    }
}
