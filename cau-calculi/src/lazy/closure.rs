//! Expressions with environments: the only thing in which Mark-1@ and Mark-2@ differ.

use super::print;
use super::syntax::{Node::*, Pointer, Tree, pointers};
use crate::error::Result;
use crate::steps::listed;
use crate::tree::{Shape, Variable::Bound};

type Env = crate::tree::Tree<Bindings>;

#[derive(Clone, PartialEq)]
enum Bindings {
    Empty,
    /// The pointer for index 0, and the rest.
    Entry(Pointer, Env),
}

impl Shape for Bindings {
    const LEAF: Self = Self::Empty;

    fn visit(&mut self, visitor: &mut dyn FnMut(&mut Env, usize)) {
        if let Self::Entry(_, rest) = self {
            visitor(rest, 0);
        }
    }
}

#[derive(Clone)]
pub(super) struct Closure {
    pub(super) code: Tree,
    /// `None` in Mark-1@, which substitutes pointers into the code.
    env: Option<Env>,
}

impl Closure {
    pub(super) fn mark1(program: &Tree) -> Self {
        Self {
            code: program.clone(),
            env: None,
        }
    }

    pub(super) fn mark2(program: &Tree) -> Self {
        Self {
            code: program.clone(),
            env: Some(Bindings::Empty.into()),
        }
    }

    /// Other code in the same environment.
    pub(super) fn with(&self, code: &Tree) -> Self {
        Self {
            code: code.clone(),
            env: self.env.clone(),
        }
    }

    /// Each of `bodies` with `fresh` for the variables of its binder.
    pub(super) fn bind_all(&self, bodies: &[Tree], fresh: &[Pointer]) -> Result<Vec<Self>> {
        let Some(env) = &self.env else {
            let fresh = pointers(fresh.iter().copied());
            return bodies
                .iter()
                .map(|body| Ok(self.with(&body.instantiate(&fresh)?)))
                .collect();
        };
        let env = fresh.iter().fold(env.clone(), |rest, pointer| {
            Bindings::Entry(*pointer, rest).into()
        });
        Ok(bodies
            .iter()
            .map(|body| Self {
                code: body.clone(),
                env: Some(env.clone()),
            })
            .collect())
    }

    pub(super) fn bind(&self, body: &Tree, fresh: &[Pointer]) -> Result<Self> {
        Ok(self
            .bind_all(std::slice::from_ref(body), fresh)?
            .swap_remove(0))
    }

    /// New code that has no variables but those for `fresh`.
    pub(super) fn only(&self, code: &Tree, fresh: &[Pointer]) -> Result<Self> {
        let empty = Self {
            code: code.clone(),
            env: self.env.as_ref().map(|_| Bindings::Empty.into()),
        };
        empty.bind(code, fresh)
    }

    fn entries(&self) -> impl Iterator<Item = Pointer> {
        let mut env = self.env.as_ref();
        std::iter::from_fn(move || {
            let Bindings::Entry(pointer, rest) = env?.node() else {
                return None;
            };
            env = Some(rest);
            Some(*pointer)
        })
    }

    /// The pointer that an argument, a field or a variable of this code stands for.
    pub(super) fn pointer(&self, variable: &Tree) -> Result<Pointer> {
        let entry = match variable.node() {
            Var(Bound(index)) => self.entries().nth(*index),
            _ => None,
        };
        entry.map_or_else(|| variable.pointer(), Ok)
    }

    /// Definition 6: the code with its environment applied.
    pub(super) fn applied(&self) -> Result<Tree> {
        let mut entries = pointers(self.entries());
        entries.reverse();
        self.code.instantiate(&entries)
    }

    /// In Mark-2@ a free variable is an index into the list that follows the code.
    pub(super) fn show(&self) -> String {
        let code = print::excerpt(&self.code);
        match self.env {
            Some(_) => format!(
                "{code} | {}",
                listed(self.entries().map(|pointer| format!("&{pointer}")))
            ),
            None => code,
        }
    }
}
