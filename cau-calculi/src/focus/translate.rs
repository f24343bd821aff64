//! The translations between the languages. Each also works on values and lists.

use super::syntax::{Node::*, Tree, name_head};

fn thunk(term: &Tree) -> Tree {
    Thunk(term.clone()).into()
}

/// Rewrites each node, whose parts are already translated.
fn each_node(tree: &Tree, translate: impl Fn(&Tree) -> Option<Tree>) -> Tree {
    tree.rebuild(|_, _| None, |node| translate(&node).unwrap_or(node))
}

/// Definition 3.1: LJT to λκ. Arguments become thunks.
pub(super) fn from_ljt(tree: &Tree) -> Tree {
    each_node(tree, |node| match node.node() {
        Push(u, k) => Some(Push(thunk(u), k.clone()).into()),
        Subst(u, x, body) => Some(To(thunk(u), x.clone(), body.clone()).into()),
        _ => None,
    })
}

/// Definition 3.5: LJQ to λκ. Functions become thunks, and results are awaited with `κ`.
pub(super) fn from_ljq(tree: &Tree) -> Tree {
    each_node(tree, |node| match node.node() {
        Lam(..) => Some(thunk(node)),
        Subst(u, x, t) => Some(Apply(u.clone(), Kappa(x.clone(), t.clone()).into()).into()),
        LetCall(x, p, z, t) => {
            let list = Push(p.clone(), Kappa(z.clone(), t.clone()).into());
            Some(Call(x.clone(), list.into()).into())
        }
        _ => None,
    })
}

/// Section 5's encoding of `P ⊃ N` as `↑↓(P ⊃ N)`, within CBPV.
pub(super) fn delay_functions(tree: &Tree) -> Tree {
    each_node(tree, |node| match node.node() {
        Lam(..) => Some(Return(thunk(node)).into()),
        App(t, p) => {
            let call = App(Force(Tree::bound(0)).into(), p.shift(1));
            Some(Bind(t.clone(), "f".into(), call.into()).into())
        }
        _ => None,
    })
}

/// `Pc(t)` and `Pv(p)`: CBPV to λκ. The caller bounds the depth.
pub(super) fn from_cbpv(tree: &Tree) -> Tree {
    match tree.node() {
        Bind(u, x, t) => from_cbpv_onto(u, Kappa(x.clone(), from_cbpv(t)).into()),
        App(..) | Force(_) => from_cbpv_onto(tree, Nil.into()),
        _ => name_head(tree.map(|_, part, _| from_cbpv(part))),
    }
}

/// `Pc(t | k)`
fn from_cbpv_onto(term: &Tree, list: Tree) -> Tree {
    match term.node() {
        App(t, p) => from_cbpv_onto(t, Push(from_cbpv(p), list).into()),
        Force(p) => name_head(Call(from_cbpv(p), list).into()),
        _ => Apply(from_cbpv(term), list).into(),
    }
}

/// `Ft(t)` and `Fv(p)`: a program of λκ to CBPV.
pub(super) fn to_cbpv(tree: &Tree) -> Tree {
    each_node(tree, |node| match node.node() {
        Call(x, k) => Some(eliminate(Force(x.clone()).into(), k)),
        Apply(t, k) => Some(eliminate(t.clone(), k)),
        To(p, x, t) => Some(App(Lam(x.clone(), t.clone()).into(), p.clone()).into()),
        _ => None,
    })
}

/// `Fk(t | k)`
fn eliminate(mut term: Tree, mut list: &Tree) -> Tree {
    while let Push(p, rest) = list.node() {
        (term, list) = (App(term, p.clone()).into(), rest);
    }
    match list.node() {
        Kappa(x, t) => Bind(term, x.clone(), t.clone()).into(),
        _ => term,
    }
}
