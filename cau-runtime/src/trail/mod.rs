//! Trails: graphs of steps that share the histories spliced into them.

mod builder;
mod fold;
mod node;
mod normal;
#[cfg(test)]
mod tests;

use std::fmt;

use smallvec::SmallVec;

pub(crate) use builder::{Builder, Template};
pub use fold::TrailNode;
pub use node::Rule;
use node::{Form, Pair};
pub(crate) use node::{MAX_PAIRS, Node};
use normal::Normal;

use crate::base::heap::{Shared, Weigh};

/// How many nodes `Display` prints before it cuts.
pub(crate) const PRINTED_NODES: usize = 1_000_000;

/// How a unit's value came about: its steps, and where in the term each took place.
///
/// Printing, comparing and folding see the normal form. `Display` is exact up to a million nodes,
/// and cuts the rest with `…`.
///
/// ```
/// use cau::{Rule, TrailNode, cau};
///
/// let trail = cau! { !{ let n = 1 + 1; n * n } }?.trail()?;
/// assert_eq!(trail.to_string(), "t(app(r, δ), t(β, δ))");
/// assert_eq!(trail.count(Rule::Delta), 2);
/// let steps = trail.fold(|node: TrailNode<u32>| match node {
///     TrailNode::Step(_) => 1,
///     TrailNode::Trans(left, right) | TrailNode::App(left, right) => left + right,
///     _ => 0,
/// });
/// assert_eq!(steps, 3);
/// # Ok::<(), cau::Error>(())
/// ```
#[derive(Clone)]
pub struct Trail(Shared<Graph>);

struct Graph {
    root: Node,
    pairs: Box<[Pair]>,
    splices: Box<[Splice]>,
    counts: [u64; 4],
}

#[derive(Clone)]
struct Splice {
    shape: Trail,
    fills: SmallVec<[Trail; 1]>,
}

impl Weigh for Graph {
    fn owned_bytes(&self) -> usize {
        size_of_val(&*self.pairs) + size_of_val(&*self.splices)
    }
}

impl Trail {
    /// How many steps of this kind the trail holds, at most `u64::MAX`. Takes constant time.
    pub fn count(&self, rule: Rule) -> u64 {
        self.0.counts[rule as usize]
    }

    /// Combines the nodes from the leaves up.
    ///
    /// Equal subtrails are combined once and their result is cloned, so a trail that would print
    /// 2⁶⁰ nodes folds at once. `combine` should therefore depend on its argument alone.
    pub fn fold<T: Clone>(&self, combine: impl FnMut(TrailNode<T>) -> T) -> T {
        let mut normal = Normal::default();
        let root = normal.add(self);
        fold::fold(&normal, root, combine)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.root == Node::REFL
    }

    /// Prints at most `nodes_left` nodes, and takes what it printed off that number.
    pub(crate) fn print(&self, out: &mut dyn fmt::Write, nodes_left: &mut usize) -> fmt::Result {
        let mut normal = Normal::default();
        let mut stack: Vec<Result<Node, &str>> = vec![Ok(normal.add(self))];
        while let Some(item) = stack.pop() {
            let node = match item {
                Ok(node) => node,
                Err(punctuation) => {
                    out.write_str(punctuation)?;
                    continue;
                }
            };
            let Some(left) = nodes_left.checked_sub(1) else {
                return out.write_str("…");
            };
            *nodes_left = left;
            out.write_str(match node.form() {
                Form::Trans => "t(",
                Form::App => "app(",
                Form::LetBang => "let!(",
                Form::Lam => "lam(",
                Form::Branches => "tb(",
                Form::Leaf | Form::Splice | Form::Hole => node
                    .rule()
                    .map_or("r", |rule| ["β", "β!", "ti", "δ"][rule as usize]),
            })?;
            for (index, child) in normal.children(node).into_iter().rev().enumerate() {
                stack.extend([Err(if index == 0 { ")" } else { ", " }), Ok(child)]);
            }
        }
        Ok(())
    }
}

impl PartialEq for Trail {
    fn eq(&self, other: &Self) -> bool {
        let mut normal = Normal::default();
        self.0.address() == other.0.address()
            || self.0.counts == other.0.counts && normal.add(self) == normal.add(other)
    }
}

impl Eq for Trail {}

impl fmt::Display for Trail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, &mut { PRINTED_NODES })
    }
}

impl fmt::Debug for Trail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
