//! One syntax tree for the four languages, and the part of it that each may use.

use crate::primitive::Operator;
use crate::tree::{Binding, Hint, Shape, Variable};

pub(super) type Tree = crate::tree::Tree<Node>;
pub(super) type Rewrite = crate::tree::Rewrite<Node>;

/// A calculus of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// λκ, the proof terms of LJF, with disjunction and integers.
    LambdaKappa,
    /// The call-by-name calculus of LJT.
    Ljt,
    /// The call-by-value calculus of LJQ.
    Ljq,
    /// Call by push value, with disjunction and integers.
    Cbpv,
}

impl Language {
    pub(super) fn name(self) -> &'static str {
        ["λκ", "LJT", "LJQ", "CBPV"][self as usize]
    }

    pub(super) fn is_polarised(self) -> bool {
        matches!(self, Self::LambdaKappa | Self::Cbpv)
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Node {
    Var(Variable),
    Int(i64),
    Thunk(Tree),
    Inject(Side, Tree),

    Lam(Hint, Tree),
    Return(Tree),
    /// `x k`
    Call(Tree, Tree),
    /// `t k`
    Apply(Tree, Tree),
    /// `p to x. r`, which has the sort of `r`.
    To(Tree, Hint, Tree),
    Case(Tree, [(Hint, Tree); 2]),
    Op(Operator, Tree, Tree),

    Nil,
    /// `p :: k`
    Push(Tree, Tree),
    Kappa(Hint, Tree),
    /// `k @ m`
    Append(Tree, Tree),

    /// `r[u/x]` of LJT and LJQ, with `u` first.
    Subst(Tree, Hint, Tree),
    /// `t[z = x p]` of LJQ, with `x` and `p` first.
    LetCall(Tree, Tree, Hint, Tree),

    /// `t p` of CBPV.
    App(Tree, Tree),
    Force(Tree),
    /// `u to x. t` of CBPV.
    Bind(Tree, Hint, Tree),
}

use Node::*;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

impl Shape for Node {
    const LEAF: Self = Nil;

    fn visit(&mut self, visitor: &mut dyn FnMut(&mut Tree, usize)) {
        let mut each = |plain: &mut [&mut Tree], bodies: &mut [&mut Tree]| {
            plain.iter_mut().for_each(|child| visitor(child, 0));
            bodies.iter_mut().for_each(|body| visitor(body, 1));
        };
        match self {
            Var(_) | Int(_) | Nil => {}
            Thunk(a) | Inject(_, a) | Return(a) | Force(a) => each(&mut [a], &mut []),
            Lam(_, body) | Kappa(_, body) => each(&mut [], &mut [body]),
            Call(a, b) | Apply(a, b) | Op(_, a, b) | Push(a, b) | Append(a, b) | App(a, b) => {
                each(&mut [a, b], &mut []);
            }
            To(a, _, body) | Subst(a, _, body) | Bind(a, _, body) => each(&mut [a], &mut [body]),
            Case(a, [(_, left), (_, right)]) => each(&mut [a], &mut [left, right]),
            LetCall(a, b, _, body) => each(&mut [a, b], &mut [body]),
        }
    }

    fn variable(&self) -> Option<&Variable> {
        match self {
            Var(variable) => Some(variable),
            _ => None,
        }
    }
}

impl Binding for Node {
    const VARIABLE: fn(Variable) -> Self = Var;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Term,
    Value,
    List,
}

impl Language {
    pub(super) fn sort(self, mut tree: &Tree) -> Sort {
        while let To(_, _, body) | Subst(_, _, body) = tree.node() {
            tree = body;
        }
        match tree.node() {
            Var(_) | Int(_) | Thunk(_) | Inject(..) => Sort::Value,
            Lam(..) if self == Self::Ljq => Sort::Value,
            Nil | Push(..) | Kappa(..) | Append(..) => Sort::List,
            _ => Sort::Term,
        }
    }

    /// The grammars: whether the root is a form of this language, over parts of the right sorts.
    pub(super) fn admits(self, tree: &Tree) -> bool {
        use Language::{Cbpv, LambdaKappa, Ljq, Ljt};
        use Sort::{List, Term, Value};
        let parts: Vec<Sort> = tree.children().iter().map(|part| self.sort(part)).collect();
        match (self, tree.node(), &parts[..]) {
            (LambdaKappa | Ljt, Call(head, _), [_, List])
            | (LambdaKappa, Case(head, _), [_, Term, Term])
            | (Ljq, LetCall(head, ..), [_, Value, Term]) => head.variable().is_some(),
            (_, Var(_), _)
            | (_, Lam(..), [Term])
            | (LambdaKappa | Ljq | Cbpv, Return(_), [Value])
            | (LambdaKappa | Ljt, Apply(..), [Term, List])
            | (LambdaKappa | Ljt, Nil | Append(..), [] | [List, List])
            | (LambdaKappa | Cbpv, Thunk(_), [Term])
            | (LambdaKappa | Cbpv, Int(_) | Inject(..) | Op(..), [] | [Value] | [Value, Value])
            | (LambdaKappa, To(..), [Value, _])
            | (LambdaKappa, Push(..), [Value, List])
            | (LambdaKappa, Kappa(..), [Term])
            | (Ljt, Push(..), [Term, List])
            | (Ljt, Subst(..), [Term, Term | List])
            | (Ljq, To(..), [Value, Term | Value])
            | (Ljq, Subst(..), [Term, Term])
            | (Cbpv, App(..), [Term, Value])
            | (Cbpv, Force(_), [Value])
            | (Cbpv, Bind(..), [Term, Term])
            | (Cbpv, Case(..), [Value, Term, Term]) => true,
            _ => false,
        }
    }

    /// Section 4: whether the term is free of the extra cuts, which only reduction creates.
    pub(super) fn is_program(self, term: &Tree) -> bool {
        term.subtrees().all(|part| match part.node() {
            Append(..) | Subst(..) => false,
            To(..) => self.sort(&part) == Sort::Term,
            _ => true,
        })
    }
}

/// Gives a form that needs a variable at its head a name for the value that stands there.
pub(super) fn name_head(form: Tree) -> Tree {
    match form.node() {
        Call(head, _) | Case(head, _) | LetCall(head, ..) if head.variable().is_none() => To(
            head.clone(),
            "v".into(),
            form.shift(1).with_child(0, &Tree::bound(0)),
        )
        .into(),
        _ => form,
    }
}
