//! What a step of a trace is, and how it reads.

#![allow(
    clippy::wildcard_enum_match_arm,
    reason = "any other form only passes a value on"
)]

use cau_syntax::{Form, Notation, Op};
use rustc_hash::FxHashSet;

use super::Trace;
use crate::base::heap::Shared;
use crate::machine::trace::{Evaluation, UNIT};
use crate::machine::watch::Site;
use crate::print::{readable, routine, source};
use crate::program::routine::{NodeId, Target};
use crate::program::{Kind, Program, TermId};
use crate::value::mark::Mark;
use crate::value::{Scope, Val};

const CODE_BYTES: usize = 72;
const VALUE_BYTES: usize = 48;
/// How far back `direct_sources` looks.
const MOST_VISITED: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// An operator, whose operands can be put in.
    Operator,
    /// Any other standard operation, or a test of a pattern.
    Operation,
    Answer,
    /// A variable, a field or an input.
    Read,
    /// `!`, `&&` or `||`.
    Connective,
    If,
    Match,
    Try,
    Note,
    Literal,
    Other,
}

pub(super) fn shown(value: &Val) -> String {
    readable(
        value
            .children()
            .first()
            .filter(|_| value.shape() == UNIT)
            .unwrap_or(value),
        VALUE_BYTES,
    )
}

impl Trace {
    pub(super) fn step(&self, step: Mark) -> &Evaluation {
        &self.graph.steps[step.index()]
    }

    pub(super) fn place(&self, step: Mark) -> Option<(&Shared<Scope>, Site)> {
        self.step(step)
            .key
            .map(|(run, site, _)| (&self.graph.runs[run as usize].scope, site))
    }

    pub(super) fn role(&self, step: Mark) -> Role {
        let Some((scope, site)) = self.place(step) else {
            return Role::Other;
        };
        let program: &Program = &scope.program;
        match site {
            Site::Term(term) => match program.kind(term) {
                Kind::Op(Op::Not) | Kind::ShortCircuit(_) => Role::Connective,
                Kind::Op(Op::Index) | Kind::Var { .. } | Kind::Input(_) | Kind::Field(_) => {
                    Role::Read
                }
                Kind::Op(op)
                    if matches!(
                        op.notation(),
                        Notation::Infix(..) | Notation::Prefix(..) | Notation::Cast(..)
                    ) =>
                {
                    Role::Operator
                }
                Kind::Op(_) | Kind::TypedOp(_) | Kind::Chain(_) | Kind::History => Role::Operation,
                Kind::Host { routine: None, .. } => Role::Answer,
                Kind::If => Role::If,
                Kind::Match if program.children(term).len() > 2 => Role::Match,
                Kind::Note(_) => Role::Note,
                Kind::Literal(_) => Role::Literal,
                _ => Role::Other,
            },
            Site::Node(id) => match (
                program.routines.node(id).form,
                program.routines.node(id).target(),
            ) {
                (Form::Try, _) => Role::Try,
                (
                    Form::Var
                    | Form::Field
                    | Form::Deref
                    | Form::Borrow
                    | Form::Index
                    | Form::Peek
                    | Form::Path,
                    _,
                ) => Role::Read,
                (_, Some(Target::Standard(op))) if &*op.name == "not" => Role::Connective,
                (_, Some(Target::Standard(op))) if &*op.name == "note" => Role::Note,
                (
                    Form::Infix | Form::Prefix | Form::Cast | Form::Compound,
                    Some(Target::Standard(_)),
                ) => Role::Operator,
                (_, Some(Target::Standard(_))) | (Form::Test | Form::Matches, _) => Role::Operation,
                (_, Some(Target::Host { .. })) => Role::Answer,
                (Form::And | Form::Or, _) => Role::Connective,
                (Form::If | Form::While | Form::Assert, _) => Role::If,
                (Form::Match, _) => Role::Match,
                (Form::Literal, _) => Role::Literal,
                _ => Role::Other,
            },
        }
    }

    /// A note's label and value.
    pub(super) fn note(&self, step: Mark) -> String {
        let label: Option<Val> = match self.place(step) {
            Some((scope, Site::Term(term))) => {
                if let Kind::Note(own) = scope.program.kind(term) {
                    Some(Val::text(&*own.name))
                } else {
                    None
                }
            }
            Some(_) | None => self
                .operands(step)
                .first()
                .and_then(|&own| self.step(own).value.clone()),
        };
        Vec::from_iter(label.iter().chain(&self.step(step).value).map(shown)).join(": ")
    }

    pub(super) fn is_sum(&self, step: Mark) -> bool {
        match self.place(step) {
            Some((scope, Site::Term(term))) => {
                matches!(scope.program.kind(term), Kind::Chain(stages) if stages.last() == Some(&cau_syntax::Stage::Sum))
            }
            Some((scope, Site::Node(id))) => {
                matches!(scope.program.routines.node(id).target(), Some(Target::Standard(op)) if &*op.name == "sum")
            }
            None => false,
        }
    }

    /// The evaluations of its own operands, without those within the functions that it calls.
    pub(super) fn operands(&self, step: Mark) -> Vec<Mark> {
        let Some((scope, site)) = self.place(step) else {
            return Vec::new();
        };
        let sites: Vec<Site> = match site {
            Site::Term(term) => scope
                .program
                .children(term)
                .iter()
                .map(|&own| Site::Term(own))
                .collect(),
            Site::Node(id) => scope
                .program
                .routines
                .node(id)
                .children
                .iter()
                .map(|&own| Site::Node(own))
                .collect(),
        };
        let own = self.graph.children(step).take(sites.len());
        own.filter(|&own| self.step(own).key.is_some_and(|key| sites.contains(&key.1)))
            .collect()
    }

    pub(super) fn code_at(&self, scope: &Shared<Scope>, site: Site, replaced: &[Mark]) -> String {
        let values = replaced
            .iter()
            .filter_map(|&own| Some((self.step(own).key?.1, self.step(own).value.as_ref()?)));
        match site {
            Site::Term(term) => {
                let replaced: Vec<(TermId, Val)> = values
                    .filter_map(|(site, value)| {
                        if let Site::Term(own) = site {
                            Some((own, value.clone()))
                        } else {
                            None
                        }
                    })
                    .collect();
                source(scope, term, &replaced, CODE_BYTES)
            }
            Site::Node(id) => {
                let replaced: Vec<(NodeId, String)> = values
                    .filter_map(|(site, value)| {
                        if let Site::Node(own) = site {
                            Some((own, shown(value)))
                        } else {
                            None
                        }
                    })
                    .collect();
                routine::code(&scope.program.routines, id, &replaced, CODE_BYTES)
            }
        }
    }

    pub(super) fn code(&self, step: Mark) -> String {
        self.place(step)
            .map_or_else(String::new, |(scope, site)| self.code_at(scope, site, &[]))
    }

    /// The operands whose values say more than their code. With `is_deep`, those of its operators too.
    pub(super) fn leaves(&self, step: Mark, is_deep: bool) -> Vec<Mark> {
        let (mut waiting, mut found): (Vec<Mark>, Vec<Mark>) = (self.operands(step), Vec::new());
        // What is assigned to keeps its name.
        let is_compound: bool = matches!(self.place(step), Some((scope, Site::Node(id))) if scope.program.routines.node(id).form == Form::Compound);
        waiting.retain(|&own| {
            !is_compound
                || self.step(own).key.map(|key| key.1)
                    != self.step(step).key.map(|key| first_child(key.1))
        });
        while let Some(own) = waiting.pop() {
            let is_small = |value: &Val| {
                value.children().len() <= 1
                    && !matches!(value, Val::List(_) | Val::Map(_))
                    && !value.shape().starts_with(['<', '_'])
            };
            if is_deep && self.role(own) == Role::Operator && found.len() < 16 {
                waiting.extend(self.operands(own));
            } else if self.role(own) != Role::Literal
                && self.step(own).value.as_ref().is_some_and(is_small)
            {
                found.push(own);
            }
        }
        found.sort_unstable();
        found
    }

    /// Its code, the same with its operands' values, and its own.
    pub(super) fn working(&self, step: Mark, is_deep: bool, value: Option<String>) -> String {
        let Some((scope, site)) = self.place(step) else {
            return String::new();
        };
        let leaves: Vec<Mark> = if self.role(step) == Role::Read {
            Vec::new()
        } else {
            self.leaves(step, is_deep)
        };
        let value: Option<String> = value.or_else(|| self.step(step).value.as_ref().map(shown));
        let mut stages: Vec<String> = [self.code(step), self.code_at(scope, site, &leaves)]
            .into_iter()
            .chain(value)
            .collect();
        stages.dedup();
        stages.join(" → ")
    }

    /// The step that made the value which this one passes on.
    pub(super) fn origin(&self, mut step: Mark) -> Mark {
        while !matches!(self.role(step), Role::Operator | Role::Operation) {
            step = match (self.step(step).from, self.graph.reads_of(step)) {
                // What an assignment has stored.
                (Mark::NONE, &[only]) if self.step(step).key.is_none() => only,
                (Mark::NONE, _) => break,
                (from, _) => from,
            };
        }
        step
    }

    /// The sources that went into its value, without those that only chose the way.
    pub(super) fn direct_sources(&self, step: Mark) -> Vec<Mark> {
        let (mut waiting, mut seen, mut found): (Vec<Mark>, FxHashSet<Mark>, Vec<Mark>) =
            (vec![step], FxHashSet::default(), Vec::new());
        while let Some(own) = waiting.pop().filter(|_| seen.len() < MOST_VISITED) {
            if own != Mark::NONE && seen.insert(own) {
                let (from, role): (Mark, Role) = (self.step(own).from, self.role(own));
                found.extend(self.graph.source_of(own).map(|_| own));
                let computes: bool = matches!(role, Role::Operator | Role::Operation)
                    || from == Mark::NONE && !matches!(role, Role::Read | Role::Answer);
                waiting.push(from);
                waiting.extend(self.graph.reads_of(own).iter().filter(|_| computes));
            }
        }
        found.sort_unstable();
        found
    }
}

/// Nodes and terms are numbered in prefix order.
fn first_child(site: Site) -> Site {
    match site {
        Site::Term(own) => Site::Term(TermId(own.0 + 1)),
        Site::Node(own) => Site::Node(NodeId(own.0 + 1)),
    }
}
