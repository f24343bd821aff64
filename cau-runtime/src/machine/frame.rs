//! The stack: terms that wait for the value of a subterm.

use super::chain::Chain;
use super::inspect::Inspection;
use super::matching::Matching;
use crate::base::heap::Shared;
use crate::ops::equal::Comparison;
use crate::program::{Program, TermId};
use crate::trail::{Builder, Node};
use crate::value::{Closure, Env, Scope};

/// `outer` is the waiting term's own trail so far, `spine` that of its children before `index`.
#[repr(u32)]
pub(super) enum Frame {
    Operand {
        term: TermId,
        index: u32,
        outer: Node,
        spine: Node,
        env: Env,
    },
    /// An `Operand` whose one predecessor is an integer.
    RightOperand {
        term: TermId,
        left: i64,
        outer: Node,
        spine: Node,
    },
    /// Waits for the function that the children from `index` on are given to.
    Function {
        term: TermId,
        env: Env,
        index: u32,
        outer: Node,
    },
    /// The function is on the value stack.
    Argument {
        term: TermId,
        index: u32,
        outer: Node,
        spine: Node,
        env: Env,
    },
    Let {
        term: TermId,
        env: Env,
        outer: Node,
    },
    Open {
        term: TermId,
        env: Env,
        outer: Node,
    },
    Unit {
        term: TermId,
        outer: Node,
    },
    Arms(Box<Inspection>),
    /// Returns to another program.
    Scope(Shared<Scope>),
    /// Waits for a guard, a chain's function or a field that an extension needs.
    Aside {
        outer: Node,
    },
    /// The second argument of `fold`'s function is on the value stack.
    SecondArgument {
        term: TermId,
    },
    Match(Box<Matching>),
    Chain(Box<Chain>),
    Compare {
        term: TermId,
        comparison: Box<Comparison>,
    },
    /// Keeps the value of a shared delayed term for the rest of the unit.
    Remember(Shared<Closure>),
    Observe(u32),
    Fit(TermId),
}

const _: () = assert!(size_of::<Frame>() <= 32 || align_of::<Frame>() > 8);

impl Frame {
    /// Figure 6: the waiting term's trail, given that of the subterm it waits for.
    pub fn around(&self, inner: Node, program: &Program, builder: &mut Builder) -> Node {
        let after = |term: TermId, index: u32| program.children(term).len() - index as usize;
        let (outer, congruence) = match *self {
            Self::Operand {
                term,
                index,
                outer,
                spine,
                ..
            }
            | Self::Argument {
                term,
                index,
                outer,
                spine,
                ..
            } => {
                let spine = builder.app(spine, inner);
                (outer, builder.app_idle(spine, after(term, index + 1)))
            }
            Self::RightOperand { outer, spine, .. } => (outer, builder.app(spine, inner)),
            Self::Function {
                term, index, outer, ..
            } => (outer, builder.app_idle(inner, after(term, index))),
            Self::Let { outer, .. } | Self::Aside { outer } => {
                (outer, builder.app(Node::REFL, inner))
            }
            Self::Open { outer, .. } => (outer, builder.let_bang(inner, Node::REFL)),
            Self::Arms(ref inspection) => (inspection.outer, inspection.branches(inner, builder)),
            Self::SecondArgument { .. } => (Node::REFL, builder.app(inner, Node::REFL)),
            Self::Unit { .. }
            | Self::Scope(_)
            | Self::Match(_)
            | Self::Chain(_)
            | Self::Compare { .. }
            | Self::Remember(_)
            | Self::Observe(_)
            | Self::Fit(_) => return inner,
        };
        builder.then(outer, congruence)
    }
}
