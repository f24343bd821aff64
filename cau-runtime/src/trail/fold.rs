//! Folds a normal trail from its leaves up, visiting each shared node once.

use rustc_hash::FxHashMap;

use super::node::{Form, Node, Rule};
use super::normal::Normal;

/// One node of a trail, with the results that [`Trail::fold`](crate::Trail::fold) has for its
/// children.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrailNode<T> {
    /// `r`: nothing happened.
    Refl,
    /// `β`, `β!`, `ti` or `δ`.
    Step(Rule),
    /// `t(q, q)`: one thing, then another.
    Trans(T, T),
    /// `lam(q)`: in the body of a function.
    Lam(T),
    /// `app(q, q)`: in a function and in its argument.
    App(T, T),
    /// `let!(q, q)`: in the unit and in the body of a `let!`.
    LetBang(T, T),
    /// `tb(q, …)`: in the nine arms of an inspection.
    Branches(Vec<T>),
}

pub(super) fn fold<T: Clone>(
    normal: &Normal,
    root: Node,
    mut combine: impl FnMut(TrailNode<T>) -> T,
) -> T {
    // A result is kept only until its last use, since the caller's may be large.
    let mut slots: FxHashMap<Node, (u32, Option<T>)> = FxHashMap::default();
    let mut order: Vec<Node> = Vec::new();
    let mut stack: Vec<(Node, bool)> = vec![(root, false)];
    while let Some((node, expanded)) = stack.pop() {
        if expanded {
            order.push(node);
            continue;
        }
        let (uses, _) = slots.entry(node).or_insert((0, None));
        *uses += 1;
        if *uses == 1 {
            stack.push((node, true));
            stack.extend(
                normal
                    .children(node)
                    .into_iter()
                    .rev()
                    .map(|child| (child, false)),
            );
        }
    }
    let take = |slots: &mut FxHashMap<Node, (u32, Option<T>)>, node: Node| -> T {
        let (uses, result) = slots.get_mut(&node).expect("every node was counted");
        *uses -= 1;
        if *uses == 0 {
            result.take()
        } else {
            result.clone()
        }
        .expect("children come first")
    };
    for node in order {
        let children = normal.children(node);
        let mut child = |index: usize| take(&mut slots, children[index]);
        let result = combine(match node.form() {
            Form::Trans => TrailNode::Trans(child(0), child(1)),
            Form::App => TrailNode::App(child(0), child(1)),
            Form::LetBang => TrailNode::LetBang(child(0), child(1)),
            Form::Lam => TrailNode::Lam(child(0)),
            Form::Branches => TrailNode::Branches((0..9).map(child).collect()),
            Form::Leaf | Form::Splice | Form::Hole => {
                node.rule().map_or(TrailNode::Refl, TrailNode::Step)
            }
        });
        slots.entry(node).or_insert((0, None)).1 = Some(result);
    }
    take(&mut slots, root)
}
