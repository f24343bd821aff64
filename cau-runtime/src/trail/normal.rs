//! The τ-normal form, computed on the shared graph.
//!
//! A normal trail is a right-nested sequence in which no two neighbours have the same
//! congruence. It is built from the right: `Prepend` puts a raw trail in front of a normal one,
//! merging at the seam. Equal normal trails get the same node.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::node::{Form, Node, Pair};
use super::{Graph, Trail};

type Children = SmallVec<[Node; 9]>;

/// A node of a raw trail, with what its indices and holes refer to.
#[derive(Clone, Copy)]
struct Raw<'t> {
    node: Node,
    graph: &'t Graph,
    fills: &'t [Trail],
}

impl<'t> Raw<'t> {
    fn root(trail: &'t Trail, fills: &'t [Trail]) -> Self {
        Self {
            node: trail.0.root,
            graph: &trail.0,
            fills,
        }
    }
}

/// Each task leaves one more normal node on the stack of results, or replaces the topmost.
enum Task<'t> {
    /// Pushes the normal form of the raw trail followed by this normal one.
    Start(Raw<'t>, Node),
    /// Puts the raw trail in front of the topmost result.
    Prepend(Raw<'t>),
    /// Pops the children of a congruence, and puts it in front of the result beneath them.
    Close(Form),
    Remember((usize, Node)),
}

#[derive(Default)]
pub(crate) struct Normal {
    pairs: Vec<Pair>,
    interned: FxHashMap<Pair, u32>,
}

fn arity(form: Form) -> usize {
    match form {
        Form::Lam => 1,
        Form::Trans | Form::App | Form::LetBang => 2,
        Form::Branches => 9,
        Form::Leaf | Form::Splice | Form::Hole => 0,
    }
}

fn children(pairs: &[Pair], node: Node) -> Children {
    if node.form() != Form::Branches {
        let count = arity(node.form());
        return if count == 0 {
            Children::new()
        } else {
            pairs[node.index()][..count].into()
        };
    }
    let (mut arms, mut rest) = (Children::from_elem(Node::REFL, 9), node);
    for arm in &mut arms {
        if rest != Node::REFL {
            [*arm, rest] = pairs[rest.index()];
        }
    }
    arms
}

impl Normal {
    pub fn add(&mut self, trail: &Trail) -> Node {
        let mut known: FxHashMap<(usize, Node), Node> = FxHashMap::default();
        let mut results: Vec<Node> = Vec::new();
        let mut tasks: Vec<Task<'_>> = vec![Task::Start(Raw::root(trail, &[]), Node::REFL)];
        while let Some(task) = tasks.pop() {
            let top = results.len().wrapping_sub(1);
            match task {
                Task::Start(raw, rest) if raw.node == Node::REFL => results.push(rest),
                Task::Start(raw, rest) => {
                    // The machine puts nothing after a spliced history, so this memo is what
                    // keeps the work linear in the graph.
                    if rest == Node::REFL && raw.fills.is_empty() && raw.node.form() != Form::Leaf {
                        let key = (std::ptr::from_ref(raw.graph).addr(), raw.node);
                        if let Some(&normal) = known.get(&key) {
                            results.push(normal);
                            continue;
                        }
                        tasks.push(Task::Remember(key));
                    }
                    results.push(rest);
                    tasks.push(Task::Prepend(raw));
                }
                Task::Prepend(raw) => self.prepend(raw, &mut results, &mut tasks),
                Task::Close(form) => {
                    let first = results.len() - arity(form);
                    let head = self.congruence(form, &results[first..]);
                    results.truncate(first);
                    results[first - 1] = self.then(head, results[first - 1]);
                }
                Task::Remember(key) => drop(known.insert(key, results[top])),
            }
        }
        results[0]
    }

    fn prepend<'t>(&mut self, raw: Raw<'t>, results: &mut Vec<Node>, tasks: &mut Vec<Task<'t>>) {
        let top = results.len() - 1;
        let rest = results[top];
        match raw.node.form() {
            Form::Leaf => results[top] = self.then(raw.node, rest),
            Form::Trans => {
                let halves = raw.graph.pairs[raw.node.index()];
                tasks.extend(halves.map(|node| Task::Prepend(Raw { node, ..raw })));
            }
            Form::Splice => {
                let splice = &raw.graph.splices[raw.node.index()];
                tasks.push(Task::Prepend(Raw::root(&splice.shape, &splice.fills)));
            }
            Form::Hole => {
                results.truncate(top);
                tasks.push(Task::Start(
                    Raw::root(&raw.fills[raw.node.index()], &[]),
                    rest,
                ));
            }
            form @ (Form::App | Form::LetBang | Form::Lam | Form::Branches) => {
                let [head, tail] = if rest.form() == Form::Trans {
                    self.pairs[rest.index()]
                } else {
                    [rest, Node::REFL]
                };
                let mut later = Children::from_elem(Node::REFL, arity(form));
                if head.form() == form {
                    (later, results[top]) = (self.children(head), tail);
                }
                tasks.push(Task::Close(form));
                let earlier = children(&raw.graph.pairs, raw.node);
                for (node, rest) in earlier.into_iter().zip(later).rev() {
                    tasks.push(Task::Start(Raw { node, ..raw }, rest));
                }
            }
        }
    }

    fn pair(&mut self, form: Form, pair: Pair) -> Node {
        if pair == [Node::REFL; 2] {
            return Node::REFL;
        }
        let index = *self.interned.entry(pair).or_insert_with(|| {
            self.pairs.push(pair);
            self.pairs.len() as u32 - 1
        });
        Node::new(form, index as usize)
    }

    fn then(&mut self, head: Node, tail: Node) -> Node {
        match (head, tail) {
            (Node::REFL, only) | (only, Node::REFL) => only,
            _ => self.pair(Form::Trans, [head, tail]),
        }
    }

    fn congruence(&mut self, form: Form, parts: &[Node]) -> Node {
        match *parts {
            [body] => self.pair(form, [body, Node::REFL]),
            [left, right] => self.pair(form, [left, right]),
            _ => parts
                .iter()
                .rev()
                .fold(Node::REFL, |rest, &arm| self.pair(form, [arm, rest])),
        }
    }

    pub(super) fn children(&self, node: Node) -> Children {
        children(&self.pairs, node)
    }
}
