//! Figure 3: the normalised λ-calculus with observations, and strict operators.

use std::fmt;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::primitive::{Constant, Operator};
use crate::tree::{Binding, Hint, Shape, Variable};

pub(super) type Tree = crate::tree::Tree<Node>;

/// An index into the heap.
pub(super) type Pointer = usize;

/// Arguments, fields and observed subjects are always variables or pointers.
#[derive(Clone, PartialEq)]
pub(super) enum Node {
    Var(Variable),
    Ptr(Pointer),
    Lam(Hint, Tree),
    App(Tree, Tree),
    Letrec(Vec<Hint>, Vec<Tree>, Tree),
    Con(Tag, Vec<Tree>),
    Case(Tree, Vec<Alternative>),
    Op(Operator, Tree, Tree),
    /// `x@str`
    Observe(Arc<str>, Tree),
    /// `p@(r,s)`
    Observed(Port, Tree),
    /// `λ@[(r,s), …]x.e`, as one of these around the function for each observer.
    Watched(Port, Tree),
}

use Node::*;

/// A constructor. A constant is one without fields.
#[derive(Clone, PartialEq)]
pub(super) enum Tag {
    Named(Arc<str>),
    Constant(Constant),
}

#[derive(Clone, PartialEq)]
pub(super) struct Alternative {
    /// `None` matches any data.
    pub(super) tag: Option<Tag>,
    pub(super) fields: Vec<Hint>,
    pub(super) body: Tree,
}

/// The `(r, s)` of an annotation: the line of its parent, and which child of that parent it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Port {
    pub(super) line: usize,
    pub(super) child: usize,
}

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(name),
            Self::Constant(constant) => constant.fmt(f),
        }
    }
}

impl Shape for Node {
    const LEAF: Self = Ptr(0);

    fn visit(&mut self, visitor: &mut dyn FnMut(&mut Tree, usize)) {
        match self {
            Var(_) | Ptr(_) => {}
            Lam(_, body) => visitor(body, 1),
            App(a, b) | Op(_, a, b) => [a, b].into_iter().for_each(|part| visitor(part, 0)),
            Letrec(names, definitions, body) => {
                definitions
                    .iter_mut()
                    .chain([body])
                    .for_each(|part| visitor(part, names.len()));
            }
            Con(_, fields) => fields.iter_mut().for_each(|field| visitor(field, 0)),
            Case(subject, alternatives) => {
                visitor(subject, 0);
                alternatives
                    .iter_mut()
                    .for_each(|case| visitor(&mut case.body, case.fields.len()));
            }
            Observe(_, subject) | Observed(_, subject) | Watched(_, subject) => visitor(subject, 0),
        }
    }

    fn variable(&self) -> Option<&Variable> {
        let Var(variable) = self else { return None };
        Some(variable)
    }
}

impl Binding for Node {
    const VARIABLE: fn(Variable) -> Self = Var;
}

impl Node {
    pub(super) fn of_constant(constant: Constant) -> Tree {
        Con(Tag::Constant(constant), Vec::new()).into()
    }

    pub(super) fn constant(&self) -> Option<Constant> {
        if let Con(Tag::Constant(constant), _) = self {
            Some(*constant)
        } else {
            None
        }
    }

    pub(super) fn is_value(&self) -> bool {
        matches!(self, Lam(..) | Watched(..) | Con(..))
    }

    /// The observers and the body of a function.
    pub(super) fn function(&self) -> Result<(Vec<Port>, &Tree)> {
        let (mut observers, mut function) = (Vec::new(), self);
        loop {
            match function {
                Watched(port, inner) => {
                    observers.push(*port);
                    function = inner;
                }
                Lam(_, body) => return Ok((observers, body)),
                _ => return Err(Error::not_a_function()),
            }
        }
    }

    /// The body of the first alternative that matches this value, and the fields that it binds.
    pub(super) fn select<'a>(
        &'a self,
        alternatives: &'a [Alternative],
    ) -> Result<(&'a Tree, &'a [Tree])> {
        let Con(tag, fields) = self else {
            return Err(Error::new(
                ErrorKind::Type,
                "`case` and `if` cannot examine a function",
            ));
        };
        let chosen = alternatives.iter().find_map(|case| match &case.tag {
            None => Some((&case.body, &[][..])),
            Some(wanted) if wanted == tag && case.fields.len() == fields.len() => {
                Some((&case.body, fields))
            }
            Some(_) => None,
        });
        chosen.ok_or_else(|| Error::new(ErrorKind::Type, format!("no alternative matches `{tag}`")))
    }

    /// The pointer in a place where substitution should have put one.
    pub(super) fn pointer(&self) -> Result<Pointer> {
        match self {
            Ptr(pointer) => Ok(*pointer),
            _ => Err(Error::new(
                ErrorKind::Unbound,
                "nothing binds this variable",
            )),
        }
    }
}

pub(super) fn pointers(pointers: impl IntoIterator<Item = Pointer>) -> Vec<Tree> {
    pointers
        .into_iter()
        .map(|pointer| Ptr(pointer).into())
        .collect()
}

/// `subject@(line, child)`
pub(super) fn observed(subject: &Tree, line: usize, child: usize) -> Tree {
    Observed(Port { line, child }, subject.clone()).into()
}

/// Definition 1: the expression without its observation marks.
pub(super) fn unobserved(tree: &Tree) -> Tree {
    let unmark = |part: Tree| match part.node() {
        Observe(_, subject) | Observed(_, subject) | Watched(_, subject) => subject.clone(),
        _ => part,
    };
    tree.rebuild(|_, _| None, unmark)
}
