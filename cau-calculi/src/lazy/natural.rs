//! Figures 2 and 4: Sestoft's natural semantics, with observations.

use std::collections::VecDeque;

use super::demand::{Consumer, Demand};
use super::outcome::{Outcome, summary};
use super::print;
use super::store::{Annotation, File, Heap};
use super::syntax::{Node, Node::*, Port, Tree, observed, pointers};
use crate::error::{Error, Result};
use crate::limits::{check_depth, check_size};
use crate::steps::Transitions;

pub(super) struct Derivation {
    pub(super) heap: Heap<Tree>,
    file: File,
    /// Each rule with its expression, from the moment when the premises so far decide the rule.
    rules: VecDeque<(&'static str, Tree)>,
    limit: u64,
}

/// What remains of a rule after its other premises.
enum Rest {
    Value(Tree),
    /// The last premise, which has the value of the conclusion.
    Premise(Tree),
}

impl Derivation {
    pub(super) fn new(limit: u64) -> Self {
        Self {
            heap: Heap(Vec::new()),
            file: File::default(),
            rules: VecDeque::new(),
            limit,
        }
    }

    pub(super) fn run(&mut self, program: &Tree, demand: Demand) -> Outcome {
        let value = self.consume(program, Consumer::new(demand));
        Outcome {
            value,
            file: self.file.clone(),
        }
    }

    fn consume(&mut self, program: &Tree, mut consumer: Consumer) -> Result<String> {
        let mut value = self.evaluate(program.clone(), 0)?;
        while let Some(field) = consumer.receive(&value)? {
            value = self.evaluate(Ptr(field).into(), 0)?;
        }
        Ok(consumer.text())
    }

    /// `Γ : e ⇓ Δ : w`. Only a premise that is not the last counts as depth.
    fn evaluate(&mut self, mut e: Tree, depth: usize) -> Result<Tree> {
        check_depth(depth)?;
        loop {
            let rest = match e.node() {
                Observe(label, p) => self.labelled(&e, label, p),
                Observed(port, p) => self.observed(&e, *port, p, depth + 1),
                App(function, argument) => self.application(&e, function, argument, depth + 1),
                _ => self.sestoft(&e, depth + 1),
            };
            match rest? {
                Rest::Value(value) => return Ok(value),
                Rest::Premise(next) => e = next,
            }
        }
    }

    fn sestoft(&mut self, e: &Tree, depth: usize) -> Result<Rest> {
        match e.node() {
            Lam(..) => self.apply("Lam", e).map(|()| Rest::Value(e.clone())),
            Watched(..) => self.apply("Lam@", e).map(|()| Rest::Value(e.clone())),
            Con(..) => self.apply("Cons", e).map(|()| Rest::Value(e.clone())),
            Letrec(_, definitions, body) => {
                self.apply("Letrec", e)?;
                self.allocate(definitions, body).map(Rest::Premise)
            }
            Case(subject, alternatives) => {
                self.apply("Case", e)?;
                let value = self.evaluate(subject.clone(), depth)?;
                let (body, fields) = value.select(alternatives)?;
                body.instantiate(fields).map(Rest::Premise)
            }
            Op(operator, left, right) => {
                self.apply("Op", e)?;
                let left = self.evaluate(left.clone(), depth)?.constant();
                let right = self.evaluate(right.clone(), depth)?.constant();
                operator
                    .apply(left, right)
                    .map(Node::of_constant)
                    .map(Rest::Value)
            }
            _ => {
                let pointer = e.pointer()?;
                self.apply("Var", e)?;
                let value = self
                    .heap
                    .take(pointer)
                    .and_then(|bound| self.evaluate(bound, depth))?;
                self.heap.fill(pointer, value.clone());
                Ok(Rest::Value(value))
            }
        }
    }

    fn allocate(&mut self, definitions: &[Tree], body: &Tree) -> Result<Tree> {
        let fresh = self.heap.reserve(definitions.len())?;
        let names = pointers(fresh.clone());
        for (pointer, definition) in fresh.zip(definitions) {
            self.heap.fill(pointer, definition.instantiate(&names)?);
        }
        body.instantiate(&names)
    }

    fn application(&mut self, e: &Tree, function: &Tree, p: &Tree, depth: usize) -> Result<Rest> {
        let function = self.evaluate(function.clone(), depth)?;
        let (observers, body) = function.function()?;
        if observers.is_empty() {
            self.apply("App", e)?;
            return body.substitute(p).map(Rest::Premise);
        }
        self.apply("App@", e)?;
        let line = self.file.write(Annotation::Fun(observers))?;
        let argument = self.heap.allocate(observed(p, line, 0))?;
        let result = self
            .heap
            .allocate(body.substitute(&Ptr(argument).into())?)?;
        Ok(Rest::Premise(observed(&Ptr(result).into(), line, 1)))
    }

    fn labelled(&mut self, e: &Tree, label: &str, p: &Tree) -> Result<Rest> {
        self.apply("Var@S", e)?;
        let line = self.file.write(Annotation::Observe(label.into()))?;
        Ok(Rest::Premise(observed(p, line, 0)))
    }

    fn observed(&mut self, e: &Tree, port: Port, p: &Tree, depth: usize) -> Result<Rest> {
        self.file.write(Annotation::Enter(port))?;
        let value = self.evaluate(p.clone(), depth)?;
        self.mark(e, port, value).map(Rest::Value)
    }

    /// The conclusion for an observed pointer `e` that has evaluated to `value`.
    fn mark(&mut self, e: &Tree, port: Port, value: Tree) -> Result<Tree> {
        match value.node() {
            Con(tag, fields) => {
                self.apply("Var@C", e)?;
                let line = self
                    .file
                    .write(Annotation::Cons(port, fields.len(), tag.clone()))?;
                let watch = |(child, field)| self.heap.allocate(observed(field, line, child));
                let fresh: Vec<_> = (1..).zip(fields).map(watch).collect::<Result<_>>()?;
                Ok(Con(tag.clone(), pointers(fresh)).into())
            }
            Watched(..) => self
                .apply("Var@FO", e)
                .map(|()| Watched(port, value).into()),
            _ => self.apply("Var@F", e).map(|()| Watched(port, value).into()),
        }
    }

    fn apply(&mut self, rule: &'static str, e: &Tree) -> Result<()> {
        if self.rules.len() as u64 == self.limit {
            return Err(Error::limit(self.limit));
        }
        check_size(self.rules.len())?;
        self.rules.push_back((rule, e.clone()));
        Ok(())
    }
}

/// A finished derivation, handed out one rule at a time.
pub(super) struct Replay {
    rules: VecDeque<(&'static str, Tree)>,
    current: Tree,
    outcome: Outcome,
}

impl Replay {
    pub(super) fn new(program: &Tree, limit: u64) -> Self {
        let mut derivation = Derivation::new(limit);
        let outcome = derivation.run(program, Demand::Full);
        Self {
            rules: derivation.rules,
            current: program.clone(),
            outcome,
        }
    }
}

impl Transitions for Replay {
    fn step(&mut self) -> Result<Option<&'static str>> {
        let Some((rule, e)) = self.rules.pop_front() else {
            return self.outcome.value().map(|_| None);
        };
        self.current = e;
        Ok(Some(rule))
    }

    fn show(&self) -> String {
        print::excerpt(&self.current)
    }

    fn summary(&self) -> Option<String> {
        summary(self.outcome.value().ok(), &self.outcome.file)
    }
}
