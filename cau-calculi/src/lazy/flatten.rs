//! Section 6: from the file of annotations to the output of Hood.

use std::collections::HashMap;
use std::sync::Arc;

use super::print::data;
use super::store::{Annotation, File};
use super::syntax::{Port, Tag};
use crate::text::Level::{Atom, Open};
use crate::text::{Form, Print, Scope, form, separated};
use crate::tree::{Shape, Tree};

/// Observers can share parts, so the text can be exponentially longer than the file.
const MAX_BYTES: usize = 1 << 20;

/// As much of a value as was demanded.
#[derive(Clone, PartialEq)]
pub(super) enum Seen {
    Undemanded,
    Data(Tag, Vec<Tree<Seen>>),
    /// A function whose calls nobody recorded.
    Opaque,
    /// The calls of a function, the latest first.
    Function(Vec<Tree<Seen>>),
    /// Arguments and a result.
    Call(Vec<Tree<Seen>>, Tree<Seen>),
}

use Seen::*;

impl Shape for Seen {
    const LEAF: Self = Undemanded;

    fn visit(&mut self, visitor: &mut dyn FnMut(&mut Tree<Self>, usize)) {
        let (parts, result) = match self {
            Undemanded | Opaque => return,
            Data(_, parts) | Function(parts) => (parts, None),
            Call(arguments, result) => (arguments, Some(result)),
        };
        parts
            .iter_mut()
            .chain(result)
            .for_each(|part| visitor(part, 0));
    }
}

impl Print for Seen {
    fn form(&self, _: &Scope) -> Form<Self> {
        match self {
            Undemanded => form![Atom; "_"],
            Data(tag, fields) => data(tag, fields),
            Opaque => form![Atom; "<function>"],
            Function(calls) => form![Atom; "{ ", separated(", ", calls), " }"],
            Call(arguments, result) => match result.node() {
                // A curried function shows as one function of several arguments.
                Function(calls) => {
                    let join = |call: &Tree<Self>| {
                        let mut parts = [&arguments[..], &call.children()].concat();
                        parts.pop().map(|result| Tree::new(Call(parts, result)))
                    };
                    separated(", ", &calls.iter().filter_map(join).collect::<Vec<_>>())
                }
                _ => {
                    let arguments = separated(" ", arguments.iter().map(|seen| (seen, Atom)));
                    form![Open; "\\ ", arguments, " -> ", result]
                }
            },
        }
    }
}

pub(super) fn text(seen: &Tree<Seen>) -> String {
    seen.print_in(Scope::default(), MAX_BYTES)
}

/// The label and the tree of each `Observe` line, the latest first.
pub(super) fn trees(file: &File) -> Vec<(Arc<str>, Tree<Seen>)> {
    let mut roots = Vec::new();
    let mut at_port: HashMap<Port, Seen> = HashMap::new();
    // A child is written after its parent, so from the end every tree is complete when needed.
    for (line, annotation) in file.lines.iter().enumerate().rev() {
        let mut child =
            |child| Tree::new(at_port.remove(&Port { line, child }).unwrap_or(Undemanded));
        match annotation {
            Annotation::Observe(label) => roots.push((label.clone(), child(0))),
            Annotation::Enter(_) => {}
            Annotation::Cons(port, arity, tag) => {
                let fields = (1..=*arity).map(child).collect();
                at_port.insert(*port, Data(tag.clone(), fields));
            }
            Annotation::Fun(observers) => {
                let call = Tree::new(Call(vec![child(0)], child(1)));
                for port in observers {
                    if let Function(calls) = at_port.entry(*port).or_insert(Function(Vec::new())) {
                        calls.push(call.clone());
                    }
                }
            }
        }
    }
    roots
}
