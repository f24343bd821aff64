//! Programs: flat tables of terms, with de Bruijn indices for variables.

mod build;
mod decode;
mod edit;
mod flat;
mod inspection;
mod kind;
mod labels;
mod literal;
pub(crate) mod name;
pub(crate) mod refine;
pub(crate) mod routine;
pub(crate) mod rust_type;
pub(crate) mod shape;
mod site;
mod steps;
mod template;
pub(crate) mod typed;

use std::sync::Arc;

use cau_syntax::{Instruction, Opcode, Strategy};

pub(crate) use flat::{IntOperand, Shortcut};
pub use kind::Delay;
pub(crate) use kind::{Construction, Kind, Lambda, NamedStep, Pattern, Splices, extension};
pub(crate) use labels::spelled;
pub(crate) use literal::Literal;
pub use site::{NumberType, Site};

use crate::base::fault::Position;

pub(crate) type Name = Arc<str>;
pub(crate) type Alias = [Name; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(pub u32);

impl TermId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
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

impl Term {
    /// Tells it from all others in a run, which keeps every program that has flat terms alive.
    /// Neighbours differ in the lowest bits.
    #[inline(always)]
    pub fn key(&self) -> usize {
        std::ptr::from_ref(self).addr() >> size_of::<Self>().trailing_zeros()
    }
}

#[derive(Default)]
pub(crate) struct Program {
    pub instructions: Vec<Instruction<'static>>,
    /// One for each instruction, or none for a program that was read from a file.
    positions: Vec<Position>,
    terms: Vec<Term>,
    children: Vec<TermId>,
    pub strategy: Strategy,
    pub inputs: Vec<Name>,
    /// Each `fn` item's name and outermost λ.
    pub items: Vec<(Name, TermId)>,
    pub routines: routine::Routines,
    pub inspects: bool,
    pub has_queries: bool,
    /// Set if history queries see every influence on a unit, and not its trail alone.
    pub sees_influence: bool,
    /// Names that host functions were called by, each with the one that it was declared with.
    pub aliases: Vec<Alias>,
    steps: std::sync::OnceLock<Option<steps::Steps>>,
    labels: std::sync::OnceLock<labels::Labels>,
    #[cfg(feature = "records")]
    pub digest: std::sync::OnceLock<[u8; 32]>,
    /// That of its rule, or `None` if that depends on a run's constants.
    #[cfg(feature = "records")]
    pub rule_digest: std::sync::OnceLock<Option<[u8; 32]>>,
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

    /// For a loop that keeps them at hand.
    #[inline]
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    #[inline]
    pub fn children(&self, id: TermId) -> &[TermId] {
        self.children_of(self.term(id))
    }

    #[inline]
    pub fn children_of(&self, term: &Term) -> &[TermId] {
        &self.children[term.first_child as usize..][..term.child_count as usize]
    }

    #[inline]
    pub fn child(&self, id: TermId, index: usize) -> TermId {
        self.children[self.term(id).first_child as usize + index]
    }

    pub fn ids(&self) -> impl Iterator<Item = TermId> + use<> {
        (0..self.terms.len() as u32).map(TermId)
    }

    /// The term and all its descendants.
    fn within(&self, id: TermId) -> impl Iterator<Item = TermId> + use<> {
        (id.0..self.term(id).end).map(TermId)
    }

    /// Whether the term is inside a function that is not just a stage's operand, or is delayed.
    fn is_in_function(&self, id: TermId) -> bool {
        let above = |&own: &TermId| Some(self.term(own).parent).filter(|&parent| parent != own);
        std::iter::successors(Some(id), above).any(|own| {
            matches!(self.kind(own), Kind::Lam(_) | Kind::Delay(..))
                && !self.is_called_by_chain(own)
        })
    }

    /// Whether the term is the function of a stage.
    fn is_called_by_chain(&self, id: TermId) -> bool {
        let parent = self.term(id).parent;
        let Kind::Chain(stages) = self.kind(parent) else {
            return false;
        };
        let mut last = 0;
        stages.iter().any(|stage| {
            last += stage.operands();
            stage.parameters().is_some() && self.child(parent, last) == id
        })
    }

    /// The place of `..` or `name @ ..` among these patterns.
    pub fn rest_among(&self, patterns: &[TermId]) -> Option<usize> {
        let is_rest = |id: TermId| matches!(self.kind(id), Kind::Pattern(Pattern::Rest));
        let binds_rest = |id: TermId| {
            matches!(self.kind(id), Kind::Pattern(Pattern::Bind(..))) && is_rest(self.child(id, 0))
        };
        patterns
            .iter()
            .position(|&id| is_rest(id) || binds_rest(id))
    }

    /// Whether any variable refers to this binder.
    pub fn is_used(&self, id: TermId) -> bool {
        let inside = &self.terms[id.index()..self.term(id).end as usize];
        inside
            .iter()
            .any(|term| matches!(term.kind, Kind::Var { binder, .. } if binder == id))
    }

    /// The variable that a `let` binds this term's value to.
    pub fn name_of(&self, id: TermId) -> Option<&Name> {
        let parent = self.term(id).parent;
        let Kind::Let(name) = self.kind(parent) else {
            return None;
        };
        (self.child(parent, 0) == id).then_some(name)
    }

    /// The first version of the file format that has all its instructions.
    #[cfg(feature = "records")]
    pub fn format_version(&self) -> u32 {
        let versions = self
            .instructions
            .iter()
            .map(|own| own.opcode.format_version());
        let of_ops = self.ids().map(|id| {
            if let Kind::Op(op) = self.kind(id) {
                op.format_version()
            } else {
                1
            }
        });
        versions.chain(of_ops).max().unwrap_or(1)
    }

    pub fn position(&self, id: TermId) -> Option<Position> {
        self.positions.get(id.index()).copied()
    }

    pub fn input_position(&self, input: usize) -> Option<Position> {
        let names = self
            .instructions
            .iter()
            .zip(&self.positions)
            .filter(|entry| entry.0.opcode == Opcode::Name);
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
