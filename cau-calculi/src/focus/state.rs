//! Section 4: the closures, stacks and configurations that the machines have in common.

use super::syntax::{Language, Node::*, Tree, name_head};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Work, check_depth};
use crate::steps::{EXCERPT_BYTES, listed};
use crate::text::Scope;
use crate::tree::{Hint, Shape, Variable};

pub(super) type Env = crate::tree::Tree<Bindings>;

#[derive(Clone, PartialEq)]
pub(super) enum Bindings {
    Empty,
    /// `e, x : p[g]`
    Entry(Env, Hint, Closure),
}

impl Shape for Bindings {
    const LEAF: Self = Self::Empty;

    fn visit(&mut self, visitor: &mut dyn FnMut(&mut Env, usize)) {
        if let Self::Entry(rest, _, closure) = self {
            visitor(rest, 0);
            visitor(&mut closure.env, 0);
        }
    }
}

/// `r[e]`
#[derive(Clone, PartialEq)]
pub(super) struct Closure {
    pub(super) code: Tree,
    pub(super) env: Env,
}

#[derive(Clone, PartialEq)]
pub(super) enum Frame {
    Argument(Closure),
    /// `x.t[e]`, which waits for a value.
    Then(Hint, Closure),
}

#[derive(Clone, PartialEq)]
pub(super) enum Mode {
    /// `⟨e | t | c⟩`
    Term,
    /// `⟨e | t ‖ b | k[g] + c⟩`, with `b` in the order of the list.
    List(Vec<Frame>, Closure),
    /// `⟨e | p ⋆ x.t[g] | c⟩`
    Value(Hint, Closure),
    /// `⟨e | p ⋆ F | c⟩`
    Forcing,
}

#[derive(Clone, PartialEq)]
pub(super) struct State {
    pub(super) focus: Closure,
    pub(super) mode: Mode,
    /// The top is last.
    pub(super) stack: Vec<Frame>,
}

impl Closure {
    pub(super) fn closed(code: &Tree) -> Self {
        Self {
            code: code.clone(),
            env: Bindings::Empty.into(),
        }
    }

    /// A part of this closure's code, in the same environment.
    pub(super) fn part(&self, code: &Tree) -> Self {
        Self {
            code: code.clone(),
            env: self.env.clone(),
        }
    }

    /// This closure, which is the body of a binder, with a value for the bound variable.
    pub(super) fn given(&self, name: &Hint, value: Closure) -> Self {
        Self {
            code: self.code.clone(),
            env: Bindings::Entry(self.env.clone(), name.clone(), value).into(),
        }
    }

    /// The bindings, nearest first.
    fn entries(&self) -> impl Iterator<Item = (&Hint, &Closure)> {
        let mut env = &self.env;
        std::iter::from_fn(move || {
            let Bindings::Entry(rest, name, value) = env.node() else {
                return None;
            };
            env = rest;
            Some((name, value))
        })
    }

    /// What the environment has for a bound variable. Any other part stands for itself.
    pub(super) fn resolve(&self, part: &Tree) -> Self {
        let entry = match part.node() {
            Var(Variable::Bound(index)) => self.entries().nth(*index),
            _ => None,
        };
        entry.map_or_else(|| self.part(part), |(_, value)| value.clone())
    }

    /// The error for a value that is not the `wanted` kind.
    pub(super) fn mismatch(&self, wanted: &str) -> Error {
        match self.code.node() {
            Var(Variable::Free(name)) => {
                Error::new(ErrorKind::Unbound, format!("nothing binds `{name}`"))
            }
            _ => Error::new(
                ErrorKind::Type,
                format!("expected {wanted}, found `{}`", self.show()),
            ),
        }
    }

    /// The code with its environment substituted.
    pub(super) fn read_back(&self, language: Language) -> Result<Tree> {
        let substituted = self.substituted(0, &mut Work::default())?;
        let mend_head = |form: Tree| match (language, form.node()) {
            (Language::Cbpv, _) => form,
            (Language::Ljt, Call(t, k)) if t.variable().is_none() => {
                Apply(t.clone(), k.clone()).into()
            }
            _ => name_head(form),
        };
        substituted.rebuild(|_, _| None, mend_head).bounded()
    }

    fn substituted(&self, depth: usize, work: &mut Work) -> Result<Tree> {
        check_depth(depth)?;
        work.spend(self.code.size())?;
        let used = self.code.dangling();
        let mut values = Vec::new();
        for (index, (_, value)) in self.entries().enumerate() {
            let is_used = used.contains(&index);
            values.push(if is_used {
                value.substituted(depth + 1, work)?
            } else {
                Nil.into()
            });
        }
        values.reverse();
        self.code.instantiate(&values)
    }

    fn scope(&self) -> Scope {
        let mut names: Vec<Hint> = self.entries().map(|(name, _)| name.clone()).collect();
        names.reverse();
        Scope::around(&self.code, &names)
    }

    /// The code alone. Environments nest, and written out would swamp it.
    fn show(&self) -> String {
        self.code.print_in(self.scope(), EXCERPT_BYTES)
    }
}

impl Frame {
    fn show(&self) -> String {
        match self {
            Self::Argument(value) => value.show(),
            Self::Then(x, body) => body
                .part(&Kappa(x.clone(), body.code.clone()).into())
                .show(),
        }
    }
}

impl State {
    pub(super) fn start(term: &Tree) -> Self {
        Self {
            focus: Closure::closed(term),
            mode: Mode::Term,
            stack: Vec::new(),
        }
    }

    pub(super) fn show(&self) -> String {
        let scope = self.focus.scope();
        let bindings = scope.bound().iter().rev().zip(self.focus.entries());
        let env = listed(bindings.map(|(name, (_, value))| format!("{name}: {}", value.show())));
        let mode = match &self.mode {
            Mode::Term => " |".into(),
            Mode::List(b, k) => {
                format!(" ‖ {} | {} +", listed(b.iter().map(Frame::show)), k.show())
            }
            Mode::Value(x, body) => format!(" ⋆ {} |", Frame::Then(x.clone(), body.clone()).show()),
            Mode::Forcing => " ⋆ F |".into(),
        };
        let stack = listed(self.stack.iter().rev().map(Frame::show));
        format!("⟨{env} | {}{mode} {stack}⟩", self.focus.show())
    }
}
