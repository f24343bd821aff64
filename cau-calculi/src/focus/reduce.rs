//! Sections 2, 3 and 6: cut elimination as reduction, for λκ, LJT and LJQ.

use super::syntax::{Language, Node::*, Rewrite, Side, Tree};
use crate::error::Result;
use crate::primitive::{Constant, Operator};
use crate::steps::Transitions;
use crate::tree::Variable::Bound;

impl Language {
    /// The rule that applies at the root. CBPV has none: its semantics is a machine.
    pub(super) fn rule(self, tree: &Tree) -> Result<Rewrite> {
        match self {
            Self::LambdaKappa => lambda_kappa(tree),
            Self::Ljt => Ok(ljt(tree)),
            Self::Ljq => ljq(tree),
            Self::Cbpv => Ok(None),
        }
    }
}

/// The cut `p to x.` or `[u/x]`, put around `part` of its body, which lies beneath `binders`
/// (0 or 1) binders of that body.
fn carry(cut: &Tree, part: &Tree, binders: usize) -> Tree {
    let exchange = |index| {
        if binders == 1 && index < 2 {
            1 - index
        } else {
            index
        }
    };
    cut.map(|at, bound, _| {
        if at == 0 {
            bound.shift(binders)
        } else {
            part.renumber(exchange)
        }
    })
}

/// The cut moved into every part of its body.
fn distribute(cut: &Tree, body: &Tree) -> Tree {
    body.map(|_, part, binders| carry(cut, part, binders))
}

/// The same, for a body whose head is a variable other than the cut's.
fn pass_head(cut: &Tree, body: &Tree, head: &Tree) -> Tree {
    distribute(cut, body).with_child(0, &outside(head))
}

/// A variable or constant other than the cut's variable, as seen from outside the cut.
fn outside(leaf: &Tree) -> Tree {
    leaf.renumber(|index| index - 1)
}

fn is_cut_variable(head: &Tree) -> bool {
    matches!(**head, Var(Bound(0)))
}

fn apply(term: &Tree, list: &Tree) -> Tree {
    Apply(term.clone(), list.clone()).into()
}

fn append(first: &Tree, second: &Tree) -> Tree {
    Append(first.clone(), second.clone()).into()
}

/// The computation that returns `left operator right`. True is `inl 0` and false is `inr 0`.
pub(super) fn calculate(operator: Operator, left: &Tree, right: &Tree) -> Result<Tree> {
    let constant = |value: &Tree| {
        if let Int(n) = **value {
            Some(Constant::Int(n))
        } else {
            None
        }
    };
    let value = match operator.apply(constant(left), constant(right))? {
        Constant::Int(n) => Int(n),
        Constant::Bool(true) => Inject(Side::Left, Int(0).into()),
        Constant::Bool(false) => Inject(Side::Right, Int(0).into()),
    };
    Ok(Return(value.into()).into())
}

/// The rules about lists that systems (2) and (3) share.
fn lists(tree: &Tree) -> Rewrite {
    let (Apply(first, m) | Append(first, m)) = tree.node() else {
        return None;
    };
    Some(match first.node() {
        Call(x, k) => ("call-list", Call(x.clone(), append(k, m)).into()),
        Nil => ("ε-@", m.clone()),
        Push(p, k) => ("::-@", Push(p.clone(), append(k, m)).into()),
        Kappa(x, t) => ("κ-@", Kappa(x.clone(), apply(t, &m.shift(1))).into()),
        _ => return None,
    })
}

/// System (2), and the rules of section 6 for disjunction.
fn lambda_kappa(tree: &Tree) -> Result<Rewrite> {
    Ok(Some(match tree.node() {
        Apply(t, k) => match (t.node(), k.node()) {
            (Lam(x, t), Push(q, k)) => (
                "λ-::",
                apply(&To(q.clone(), x.clone(), t.clone()).into(), k),
            ),
            (Return(q), Kappa(x, t)) => ("return-κ", To(q.clone(), x.clone(), t.clone()).into()),
            // The paper lacks these two, and without them some typed cuts could not be removed.
            (Return(_), Nil) => ("return-ε", t.clone()),
            (Case(..), _) => {
                let branch = |_, part: &Tree, binders| match binders {
                    0 => part.clone(),
                    _ => apply(part, &k.shift(1)),
                };
                ("case-list", t.map(branch))
            }
            _ => return Ok(lists(tree)),
        },
        To(p, _, body) if matches!(**p, Var(_)) => ("rename", body.substitute(p)?),
        To(p, _, body) => return Ok(value_cut(tree, p, body)),
        Op(operator, a, b) if matches!((a.node(), b.node()), (Int(_), Int(_))) => {
            ("δ", calculate(*operator, a, b)?)
        }
        _ => return Ok(lists(tree)),
    }))
}

/// `p to x. body` in λκ, where `p` is not a variable.
fn value_cut(cut: &Tree, p: &Tree, body: &Tree) -> Rewrite {
    Some(match (p.node(), body.node()) {
        (_, Lam(..)) => ("to-λ", distribute(cut, body)),
        (_, Return(_)) => ("to-return", distribute(cut, body)),
        (_, Call(y, _)) if !is_cut_variable(y) => ("to-call", pass_head(cut, body, y)),
        (Thunk(u), Call(_, k)) => ("force", apply(u, &carry(cut, k, 0))),
        (_, Var(Bound(0))) => ("to-same", p.clone()),
        (_, Var(_) | Int(_)) => ("to-other", outside(body)),
        (_, Thunk(_)) => ("to-thunk", distribute(cut, body)),
        (_, Nil) => ("to-ε", body.clone()),
        (_, Push(..)) => ("to-::", distribute(cut, body)),
        (_, Kappa(..)) => ("to-κ", distribute(cut, body)),
        (_, Case(y, _)) if !is_cut_variable(y) => ("to-case", pass_head(cut, body, y)),
        (Inject(side, q), Case(_, branches)) => {
            let (y, branch) = &branches[*side as usize];
            let rule = if *side == Side::Left {
                "inl-case"
            } else {
                "inr-case"
            };
            (rule, To(q.clone(), y.clone(), carry(cut, branch, 1)).into())
        }
        (_, Inject(..)) => ("to-injection", distribute(cut, body)),
        (_, Op(..)) => ("to-operator", distribute(cut, body)),
        _ => return None,
    })
}

/// System (4): the permutations of one cut over another in λκ, which the machines perform.
pub(super) fn permutation(tree: &Tree) -> Rewrite {
    Some(match tree.node() {
        Apply(inner, k) => match inner.node() {
            Apply(t, m) => ("list-list", apply(t, &append(m, k))),
            _ => return None,
        },
        To(p, _, body) if !matches!(**p, Var(_)) => match body.node() {
            Apply(..) => ("to-list", distribute(tree, body)),
            To(q, ..) if q.dangling().contains(&0) => ("to-to", distribute(tree, body)),
            _ => return None,
        },
        _ => return None,
    })
}

/// System (3).
fn ljt(tree: &Tree) -> Rewrite {
    Some(match tree.node() {
        Apply(t, k) => match (t.node(), k.node()) {
            (Lam(x, t), Push(u, k)) => (
                "λ-::",
                apply(&Subst(u.clone(), x.clone(), t.clone()).into(), k),
            ),
            _ => return lists(tree),
        },
        Subst(u, _, body) => match body.node() {
            Lam(..) => ("subst-λ", distribute(tree, body)),
            Call(x, k) if is_cut_variable(x) => ("subst-same", apply(u, &carry(tree, k, 0))),
            Call(y, _) => ("subst-other", pass_head(tree, body, y)),
            Nil => ("subst-ε", body.clone()),
            Push(..) => ("subst-::", distribute(tree, body)),
            _ => return None,
        },
        _ => return lists(tree),
    })
}

/// The rules of λq, in section 3.
fn ljq(tree: &Tree) -> Result<Rewrite> {
    Ok(Some(match tree.node() {
        To(a, _, body) => match (a.node(), body.node()) {
            (Var(_), _) => ("rename", body.substitute(a)?),
            (Lam(..), Return(_)) => ("to-return", distribute(tree, body)),
            (Lam(y, u), LetCall(x, p, z, t)) if is_cut_variable(x) => {
                let call = To(carry(tree, p, 0), y.clone(), u.clone()).into();
                ("call", Subst(call, z.clone(), carry(tree, t, 1)).into())
            }
            (Lam(..), LetCall(w, ..)) => ("to-call", pass_head(tree, body, w)),
            (Lam(..), Var(Bound(0))) => ("to-same", a.clone()),
            (Lam(..), Var(_)) => ("to-other", outside(body)),
            (Lam(..), Lam(..)) => ("to-λ", distribute(tree, body)),
            _ => return Ok(None),
        },
        Subst(u, x, t) => match u.node() {
            Return(p) => ("subst-return", To(p.clone(), x.clone(), t.clone()).into()),
            LetCall(_, _, _, v) => (
                "subst-call",
                u.with_child(2, &tree.shift(1).with_child(0, v)),
            ),
            _ => return Ok(None),
        },
        _ => return Ok(None),
    }))
}

/// Reduces the outermost, leftmost redex at each step.
pub(super) struct Reduction(pub(super) Language, pub(super) Tree);

impl Transitions for Reduction {
    fn step(&mut self) -> Result<Option<&'static str>> {
        let Self(language, term) = self;
        let first = term
            .reducts(|place| Ok([language.rule(&place.focus)?]))
            .next()
            .transpose()?;
        Ok(first.map(|(rule, reduct)| {
            *term = reduct;
            rule
        }))
    }

    fn show(&self) -> String {
        self.1.print()
    }
}
