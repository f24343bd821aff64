//! The terms, trails and substitutions of CAU⁻σ. CAU⁻ is the part without explicit operators.

use crate::primitive::{Constant, Operator};
use crate::tree::{Binding, Hint, Shape, Variable};

pub(super) type Tree = crate::tree::Tree<Node>;
pub(super) type Rewrite = crate::tree::Rewrite<Node>;
pub(super) type Cursor = crate::tree::Cursor<Node>;

/// The arms of an inspection, in the order of evaluation.
pub(super) const ARMS: [&str; 9] = [
    "r",
    "t",
    "beta",
    "beta_bang",
    "ti",
    "lam",
    "app",
    "let_bang",
    "tb",
];

#[derive(Clone, PartialEq)]
pub(super) enum Node {
    Var(Variable),
    Lam(Hint, Tree),
    App(Tree, Tree),
    LetBang(Hint, Tree, Tree),
    /// `!q M`
    Bang(Tree, Tree),
    /// `q ▷ M`
    After(Tree, Tree),
    Inspect(Vec<Tree>),
    Const(Constant),
    Op(Operator, Tree, Tree),
    If(Tree, Tree, Tree),
    /// `M[s]`
    Closure(Tree, Tree),
    /// `⌊M⌋`
    Erase(Tree),

    Refl,
    Trans(Tree, Tree),
    Did(Contraction),
    Cong(Congruence, Vec<Tree>),
    /// `⌈M⌉`
    Extract(Tree),

    Id,
    Shift,
    Cons(Tree, Tree),
    Compose(Tree, Tree),
}

use Node::*;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Contraction {
    Beta,
    BetaBang,
    Ti,
    Delta,
}

impl Contraction {
    pub(super) fn name(self) -> &'static str {
        ["β", "β!", "ti", "δ"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Congruence {
    Lam,
    App,
    LetBang,
    Tb,
}

impl Congruence {
    pub(super) fn name(self) -> &'static str {
        ["lam", "app", "let!", "tb"][self as usize]
    }

    pub(super) fn arity(self) -> usize {
        [1, 2, 2, ARMS.len()][self as usize]
    }
}

impl Shape for Node {
    const LEAF: Self = Refl;

    fn visit(&mut self, visitor: &mut dyn FnMut(&mut Tree, usize)) {
        match self {
            Var(_) | Const(_) | Refl | Did(_) | Id | Shift => {}
            Lam(_, body) => visitor(body, 1),
            LetBang(_, unit, body) => {
                visitor(unit, 0);
                visitor(body, 1);
            }
            Erase(term) | Extract(term) => visitor(term, 0),
            App(a, b)
            | Bang(a, b)
            | After(a, b)
            | Op(_, a, b)
            | Closure(a, b)
            | Trans(a, b)
            | Cons(a, b)
            | Compose(a, b) => {
                visitor(a, 0);
                visitor(b, 0);
            }
            If(a, b, c) => [a, b, c].into_iter().for_each(|child| visitor(child, 0)),
            Inspect(children) | Cong(_, children) => {
                children.iter_mut().for_each(|child| visitor(child, 0));
            }
        }
    }

    fn variable(&self) -> Option<&Variable> {
        if let Var(variable) = self {
            Some(variable)
        } else {
            None
        }
    }
}

impl Binding for Node {
    const VARIABLE: fn(Variable) -> Self = Var;
}

impl Node {
    pub(super) fn constant(&self) -> Option<Constant> {
        if let Const(constant) = self {
            Some(*constant)
        } else {
            None
        }
    }

    /// The trail of this term former when its subterms have the trails `parts`.
    pub(super) fn congruence(&self, parts: Vec<Tree>) -> Tree {
        match self {
            Lam(..) => Cong(Congruence::Lam, parts).into(),
            App(..) => Cong(Congruence::App, parts).into(),
            LetBang(..) => Cong(Congruence::LetBang, parts).into(),
            Inspect(_) => Cong(Congruence::Tb, parts).into(),
            // An extension stands in the trail as a constant applied to its operands.
            _ => parts
                .into_iter()
                .fold(refl(), |f, a| Cong(Congruence::App, vec![f, a]).into()),
        }
    }
}

pub(super) fn refl() -> Tree {
    Refl.into()
}

pub(super) fn trans(first: &Tree, second: &Tree) -> Tree {
    Trans(first.clone(), second.clone()).into()
}

pub(super) fn after(trail: &Tree, term: &Tree) -> Tree {
    After(trail.clone(), term.clone()).into()
}

pub(super) fn closure(term: &Tree, substitution: &Tree) -> Tree {
    Closure(term.clone(), substitution.clone()).into()
}

pub(super) fn erase(term: &Tree) -> Tree {
    Erase(term.clone()).into()
}

pub(super) fn extract(term: &Tree) -> Tree {
    Extract(term.clone()).into()
}

pub(super) fn cons(term: &Tree, substitution: &Tree) -> Tree {
    Cons(term.clone(), substitution.clone()).into()
}

pub(super) fn compose(first: &Tree, second: &Tree) -> Tree {
    Compose(first.clone(), second.clone()).into()
}

/// `M[N]`, which is short for `M[N · ⟨⟩]`.
pub(super) fn close_over(term: &Tree, argument: &Tree) -> Tree {
    closure(term, &cons(argument, &Id.into()))
}

/// `1 · (s ∘ ↑)`: the substitution `s` beneath one more binder.
pub(super) fn lift(substitution: &Tree) -> Tree {
    cons(&Tree::bound(0), &compose(substitution, &Shift.into()))
}
