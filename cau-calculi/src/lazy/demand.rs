//! The consumer of a program's result. Without one, a lazy program stops at its first constructor.

use super::flatten::{self, Seen};
use super::syntax::{Node, Pointer, Tag};
use crate::error::Result;
use crate::limits::check_size;
use crate::tree::Tree;

/// How much of its result a run evaluates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Demand {
    /// The outermost constructor or `λ`, as in the paper.
    Head,
    /// Every field too, depth first and from left to right, as printing the result would.
    Full,
}

pub(super) struct Consumer {
    demand: Demand,
    /// The fields that are still to be evaluated, the next last.
    pending: Vec<Pointer>,
    /// The tag and arity of each value so far, or `None` for a function.
    received: Vec<Option<(Tag, usize)>>,
}

impl Consumer {
    pub(super) fn new(demand: Demand) -> Self {
        Self {
            demand,
            pending: Vec::new(),
            received: Vec::new(),
        }
    }

    /// Takes a value whose fields are pointers, and says what to evaluate next.
    pub(super) fn receive(&mut self, value: &Node) -> Result<Option<Pointer>> {
        check_size(self.received.len() + self.pending.len())?;
        let Node::Con(tag, fields) = value else {
            self.received.push(None);
            return Ok(self.pending.pop());
        };
        self.received.push(Some((tag.clone(), fields.len())));
        if self.demand == Demand::Full {
            for field in fields.iter().rev() {
                self.pending.push(field.pointer()?);
            }
        }
        Ok(self.pending.pop())
    }

    /// The result, with `_` for a field that was not demanded.
    pub(super) fn text(&self) -> String {
        let mut finished: Vec<Tree<Seen>> = Vec::new();
        let next =
            |finished: &mut Vec<_>| finished.pop().unwrap_or_else(|| Seen::Undemanded.into());
        for value in self.received.iter().rev() {
            let seen = match value {
                Some((tag, arity)) => Seen::Data(
                    tag.clone(),
                    (0..*arity).map(|_| next(&mut finished)).collect(),
                ),
                None => Seen::Opaque,
            };
            finished.push(seen.into());
        }
        flatten::text(&next(&mut finished))
    }
}
