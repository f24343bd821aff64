//! Immutable syntax trees, shared by all the calculi.
//!
//! Trails and environments grow as deep as a run is long, so nothing here recurses.

mod binding;
mod cursor;

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(crate) use binding::{Binding, Hint, Variable};
pub(crate) use cursor::Cursor;

use crate::error::Result;
use crate::limits::{Work, check_size};

/// The name of a rule and what it rewrites a redex to, if the rule applies.
pub(crate) type Rewrite<N> = Option<(&'static str, Tree<N>)>;

/// One layer of a syntax.
pub(crate) trait Shape: Clone + PartialEq {
    /// Any node without children.
    const LEAF: Self;

    /// Visits the children in order, each with the number of variables that this node binds in it.
    fn visit(&mut self, visitor: &mut dyn FnMut(&mut Tree<Self>, usize));

    fn variable(&self) -> Option<&Variable> {
        None
    }
}

#[derive(Clone)]
pub(crate) struct Tree<N: Shape>(Arc<Cell<N>>);

struct Cell<N: Shape> {
    node: N,
    depth: usize,
    size: usize,
    /// How many enclosing binders the tree refers to.
    reach: usize,
    /// Set by `normalise`, which then need not look inside again.
    normal: AtomicBool,
}

impl<N: Shape> Tree<N> {
    pub(crate) fn new(mut node: N) -> Self {
        let (mut depth, mut size) = (0, 1_usize);
        let mut reach = match node.variable() {
            Some(Variable::Bound(index)) => index + 1,
            _ => 0,
        };
        node.visit(&mut |child, binders| {
            depth = depth.max(child.0.depth);
            size = size.saturating_add(child.0.size);
            reach = reach.max(child.0.reach.saturating_sub(binders));
        });
        Self(Arc::new(Cell {
            node,
            depth: depth + 1,
            size,
            reach,
            normal: AtomicBool::new(false),
        }))
    }

    pub(crate) fn node(&self) -> &N {
        &self.0.node
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.depth
    }

    pub(crate) fn size(&self) -> usize {
        self.0.size
    }

    /// The tree itself, unless it is too large to walk.
    pub(crate) fn bounded(self) -> Result<Self> {
        check_size(self.size()).map(|()| self)
    }

    pub(crate) fn children(&self) -> Vec<Self> {
        let mut children = Vec::new();
        self.node()
            .clone()
            .visit(&mut |child, _| children.push(child.clone()));
        children
    }

    /// The same constructor over new children, each made from its position and the old child.
    pub(crate) fn map(&self, mut replace: impl FnMut(usize, &Self, usize) -> Self) -> Self {
        let mut node = self.node().clone();
        let mut position = 0;
        node.visit(&mut |child, binders| {
            *child = replace(position, child, binders);
            position += 1;
        });
        Self::new(node)
    }

    pub(crate) fn with_child(&self, position: usize, new: &Self) -> Self {
        self.map(|at, old, _| if at == position { new } else { old }.clone())
    }

    /// Every subtree, outermost and leftmost first.
    pub(crate) fn subtrees(&self) -> impl Iterator<Item = Self> + use<N> {
        let mut pending = vec![self.clone()];
        std::iter::from_fn(move || {
            let tree = pending.pop()?;
            pending.extend(tree.children().into_iter().rev());
            Some(tree)
        })
    }

    /// Rebuilds the tree from its leaves. `replace` sees each subtree and the number of binders
    /// above it; where it answers, the subtree is not entered. `finish` sees each rebuilt node.
    pub(crate) fn rebuild(
        &self,
        mut replace: impl FnMut(&Self, usize) -> Option<Self>,
        mut finish: impl FnMut(Self) -> Self,
    ) -> Self {
        let mut tasks = vec![Task::Enter(self.clone(), 0)];
        let mut done = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(tree, binders) => match replace(&tree, binders) {
                    Some(new) => done.push(new),
                    None => tree.schedule(binders, done.len(), &mut tasks),
                },
                Task::Assemble(tree, first) => {
                    let new = tree.assemble(first, &mut done);
                    done.push(finish(new));
                }
            }
        }
        done.swap_remove(0)
    }

    /// Applies `rule`, innermost first, until it applies nowhere.
    ///
    /// Normal subtrees are remembered, so a syntax must always be given the same rule.
    pub(crate) fn normalise(&self, rule: impl Fn(&Self) -> Rewrite<N>) -> Result<Self> {
        let mut tasks = vec![Task::Enter(self.clone(), 0)];
        let mut done = Vec::new();
        let mut work = Work::default();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(tree, _) if tree.0.normal.load(Relaxed) => done.push(tree),
                Task::Enter(tree, _) => tree.schedule(0, done.len(), &mut tasks),
                Task::Assemble(tree, first) => {
                    work.spend(1)?;
                    let tree = tree.assemble(first, &mut done);
                    match rule(&tree) {
                        Some((_, reduct)) => tasks.push(Task::Enter(reduct, 0)),
                        None => {
                            tree.0.normal.store(true, Relaxed);
                            done.push(tree);
                        }
                    }
                }
            }
        }
        done.swap_remove(0).bounded()
    }

    fn schedule(self, above: usize, first_result: usize, tasks: &mut Vec<Task<N>>) {
        let mut node = self.node().clone();
        tasks.push(Task::Assemble(self, first_result));
        let start = tasks.len();
        node.visit(&mut |child, binders| tasks.push(Task::Enter(child.clone(), above + binders)));
        tasks[start..].reverse();
    }

    fn assemble(self, first_result: usize, done: &mut Vec<Self>) -> Self {
        if done.len() == first_result {
            return self;
        }
        let new = self.map(|position, _, _| done[first_result + position].clone());
        done.truncate(first_result);
        new
    }
}

enum Task<N: Shape> {
    Enter(Tree<N>, usize),
    /// Its new children are the results from this index on.
    Assemble(Tree<N>, usize),
}

impl<N: Shape> From<N> for Tree<N> {
    fn from(node: N) -> Self {
        Self::new(node)
    }
}

impl<N: Shape> Deref for Tree<N> {
    type Target = N;

    fn deref(&self) -> &N {
        self.node()
    }
}

impl<N: Shape> PartialEq for Tree<N> {
    fn eq(&self, other: &Self) -> bool {
        if Arc::ptr_eq(&self.0, &other.0) {
            return true;
        }
        // With one shared hole for all children, comparing two nodes does not descend.
        let hole = Self::new(N::LEAF);
        let hollow = |tree: &Self| tree.map(|_, _, _| hole.clone());
        let mut pending = vec![(self.clone(), other.clone())];
        while let Some((left, right)) = pending.pop() {
            if Arc::ptr_eq(&left.0, &right.0) {
                continue;
            }
            if left.size() != right.size() || hollow(&left).node() != hollow(&right).node() {
                return false;
            }
            pending.extend(left.children().into_iter().zip(right.children()));
        }
        true
    }
}

impl<N: Shape> Eq for Tree<N> {}

impl<N: Shape> Cell<N> {
    /// Below this depth the compiler's recursive drop is harmless, and faster.
    const SHALLOW: usize = 32;

    fn release_children(&mut self, orphans: &mut Vec<Tree<N>>) {
        std::mem::replace(&mut self.node, N::LEAF)
            .visit(&mut |child, _| orphans.push(child.clone()));
        self.depth = 1;
    }
}

impl<N: Shape> Drop for Cell<N> {
    fn drop(&mut self) {
        if self.depth < Self::SHALLOW {
            return;
        }
        let mut orphans = Vec::new();
        self.release_children(&mut orphans);
        while let Some(Tree(shared)) = orphans.pop() {
            if let Some(mut cell) = Arc::into_inner(shared) {
                cell.release_children(&mut orphans);
            }
        }
    }
}
