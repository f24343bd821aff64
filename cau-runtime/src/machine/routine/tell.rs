//! Words the steps of a routine for a watcher, as they happen. Its values change in place, so they
//! cannot be kept for later.

use cau_syntax::Form;

use super::{Evaluator, Exit, Flow};
use crate::machine::watch::{Told, Topic};
use crate::print::readable;
use crate::print::routine::code;
use crate::program::routine::{Node, NodeId, Sort, Target};
use crate::value::{Datum, Val};

const MAX_OPERANDS: usize = 24;

#[derive(Default)]
pub(super) struct OpenStep {
    expression: Option<NodeId>,
    /// The nodes whose values are put into its expression, and those so far.
    wanted: Vec<NodeId>,
    operands: Vec<(NodeId, String)>,
    /// Where its value is from, and what else there is to say.
    source: String,
    remark: String,
}

/// Whether the expression comes to something that no step of its own tells.
pub(super) fn is_worked_out(node: &Node) -> bool {
    let is_operation: bool = matches!(
        node.target(),
        Some(Target::Standard(_) | Target::Constructor(_))
    );
    let is_built: bool = matches!(
        node.form,
        Form::Struct
            | Form::Tuple
            | Form::Array
            | Form::Field
            | Form::Matches
            | Form::And
            | Form::Or
    );
    (is_built || is_operation && node.form != Form::Compound) && !node.children.is_empty()
}

/// Whether it is a standard operation on a value that says more than its name.
fn has_small_receiver(node: &Node) -> bool {
    let is_small =
        |sort: Sort| sort.is_number() || matches!(sort, Sort::Bool | Sort::Option | Sort::Result);
    matches!(node.target(), Some(Target::Standard(op)) if is_small(op.owner.sort) && !op.name.contains("insert") && !["take", "replace"].contains(&&*op.name))
}

/// Whether an expression keeps this form when its operands' values are put in.
fn is_spelled_out(node: &Node) -> bool {
    let is_standard: bool = matches!(node.target(), Some(Target::Standard(_)));
    has_small_receiver(node) && node.form == Form::Method
        || node.form == Form::Try
        || is_standard && matches!(node.form, Form::Infix | Form::Prefix | Form::Cast)
        || matches!(node.target(), Some(Target::Constructor(_)))
        || matches!(
            node.form,
            Form::Literal | Form::Closure | Form::Tuple | Form::Struct | Form::Range | Form::Test
        )
        || node.form.is_pattern()
}

impl Evaluator<'_, '_, '_> {
    fn bytes(&self) -> usize {
        self.machine
            .audience
            .watcher
            .as_ref()
            .map_or(0, |watcher| watcher.text_bytes())
    }

    pub(super) fn source(&self, id: NodeId) -> String {
        code(self.code, id, &[], self.bytes())
    }

    pub(super) fn shown(&self, value: &Datum) -> String {
        readable(
            &value.to_val(&mut self.bytes().saturating_add(2), &self.machine.allowance),
            self.bytes(),
        )
    }

    /// Says whether the step is shown. If so, it must be closed.
    pub(super) fn open_step(&mut self, topic: Topic, expression: Option<NodeId>) -> bool {
        let machine = &mut *self.machine;
        let Some(watcher) = &mut machine.audience.watcher else {
            return false;
        };
        if !watcher.open(topic, &machine.scope, self.is_told) {
            return false;
        }
        let mut step: OpenStep = OpenStep {
            expression,
            ..OpenStep::default()
        };
        let mut waiting: Vec<NodeId> =
            expression.map_or_else(Vec::new, |own| self.operands_of(own));
        while let Some(id) = waiting.pop().filter(|_| step.wanted.len() < MAX_OPERANDS) {
            match self.node(id) {
                node if node.form == Form::Closure || node.form.is_pattern() => {}
                node if is_spelled_out(node) => {
                    waiting.extend(node.children.iter().rev().take(MAX_OPERANDS))
                }
                _ => step.wanted.push(id),
            }
        }
        self.open.push(step);
        true
    }

    /// Last first. What is assigned to or changed keeps its name.
    fn operands_of(&self, id: NodeId) -> Vec<NodeId> {
        let node: &Node = self.node(id);
        // The remark has the value.
        if node.form == Form::Assign && !is_spelled_out(self.node(node.children[1])) {
            return Vec::new();
        }
        let is_call: bool =
            node.target().is_some() && !matches!(node.form, Form::Compound | Form::Try);
        let skipped: usize = if matches!(
            node.form,
            Form::Assign | Form::Compound | Form::Method | Form::Index
        ) {
            usize::from(!is_call || !has_small_receiver(node))
        } else if is_call
            || is_spelled_out(node)
            || matches!(
                node.form,
                Form::Return | Form::Break | Form::Matches | Form::Array
            )
        {
            0
        } else {
            return Vec::new();
        };
        node.children
            .iter()
            .skip(skipped)
            .take(MAX_OPERANDS)
            .rev()
            .copied()
            .collect()
    }

    pub(super) fn close_step(&mut self, mut told: Told) {
        let OpenStep { source, remark, .. } = self.open.pop().unwrap_or_default();
        told.remark = source + &told.remark + &remark;
        if let Some(watcher) = &mut self.machine.audience.watcher {
            watcher.close(told);
        }
    }

    /// Sets what stands before the expression of the next step.
    pub(super) fn lead_next(&mut self, lead: impl FnOnce(&Self) -> String) {
        if self.is_told {
            self.lead = lead(self);
        }
    }

    /// Does the work as a step about this expression. `finish` adds what it came to.
    #[inline]
    pub(super) fn told<T>(
        &mut self,
        topic: Topic,
        id: NodeId,
        work: impl FnOnce(&mut Self) -> Flow<T>,
        finish: impl FnOnce(&Self, &mut Told, &T),
    ) -> Flow<T> {
        let lead: String = std::mem::take(&mut self.lead);
        // The step around it has the same words, and lacks only the remark.
        if self.is_told
            && topic == Topic::Answer
            && self
                .open
                .last()
                .is_some_and(|own| own.expression == Some(id))
        {
            let (outcome, mut told): (Flow<T>, Told) = (work(self), Told::default());
            if let Ok(value) = &outcome {
                finish(self, &mut told, value);
            }
            self.open
                .last_mut()
                .into_iter()
                .for_each(|own| own.source = told.remark.clone());
            return outcome;
        }
        let is_shown: bool = self.open_step(topic, Some(id));
        let outcome: Flow<T> = work(self);
        if is_shown {
            let operands: &[(NodeId, String)] = self.open.last().map_or(&[], |own| &own.operands);
            let working: Vec<String> =
                vec![self.source(id), code(self.code, id, operands, self.bytes())];
            let mut told: Told = Told {
                lead,
                working,
                ..Told::default()
            };
            match &outcome {
                Ok(value) => finish(self, &mut told, value),
                Err(Exit::Fault(_)) => told.working.push("failed".into()),
                Err(Exit::Return(_) | Exit::Break(..) | Exit::Continue(_)) => {}
            }
            self.close_step(told);
        }
        outcome
    }

    pub(super) fn wants_operand(&self, id: NodeId) -> bool {
        self.is_told && self.open.last().is_some_and(|own| own.wanted.contains(&id))
    }

    #[inline]
    pub(super) fn show_operand(&mut self, id: NodeId, value: &Datum) {
        if self.wants_operand(id) {
            let shown: String = self.shown(value);
            // A name says more than that its value cannot be shown.
            if let Some(step) = self.open.last_mut().filter(|_| !shown.starts_with('<')) {
                step.operands.push((id, shown));
            }
        }
    }

    pub(super) fn give(&self, told: &mut Told, value: &Datum) {
        told.working
            .extend(Some(self.shown(value)).filter(|own| own != "()"));
    }

    pub(super) fn give_answer(&self, told: &mut Told, value: &Datum) {
        self.give(told, value);
        told.remark += match value {
            Datum::Atom(Val::Nothing) => " (run by the host)",
            Datum::Int(_)
            | Datum::Big(_)
            | Datum::Atom(_)
            | Datum::Group(..)
            | Datum::Ref(_)
            | Datum::Marked(_) => " (the host's answer, taken on trust)",
        };
    }

    fn change(&self, place: NodeId, old: &Datum, new: &Datum) -> String {
        let (place, is_first, old, new) = (
            self.source(place),
            old.shape() == "unset",
            self.shown(old),
            self.shown(new),
        );
        if is_first || old.starts_with('<') {
            String::new()
        } else if old == new {
            format!(", so {place} stays {new}")
        } else {
            format!(", so {place} goes from {old} to {new}")
        }
    }

    pub(super) fn give_change(&self, told: &mut Told, place: NodeId, old: &Datum, new: &Datum) {
        told.remark += &self.change(place, old, new);
    }

    pub(super) fn remark_change(&mut self, place: NodeId, old: &Datum, new: &Datum) {
        let remark: String = if self.is_told {
            self.change(place, old, new)
        } else {
            String::new()
        };
        self.remark(&remark);
    }

    /// Adds to the step that is under way.
    pub(super) fn remark(&mut self, remark: &str) {
        if let Some(step) = self.open.last_mut() {
            step.remark += remark;
        }
    }

    pub(super) fn call_title(&self, id: NodeId, arguments: &[Datum]) -> String {
        let node: &Node = self.node(id);
        let given = node.children.iter().zip(arguments).take(MAX_OPERANDS);
        let given: Vec<String> = given
            .map(|(&own, value)| format!("{} = {}", self.source(own), self.shown(value)))
            .collect();
        match node.definition() {
            Some(own) => format!("{}({})", own.path, given.join(", ")),
            None if given.is_empty() => "the closure".into(),
            None => format!("the closure for {}", given.join(", ")),
        }
    }

    /// What the run's function has left in a `&mut` parameter.
    pub(super) fn tell_outcome(&mut self, parameter: NodeId, value: &Datum) {
        if self.open_step(Topic::Binding, None) {
            let working: Vec<String> = vec![format!(
                "{} ends as {}",
                self.node(parameter).first_word(),
                self.shown(value)
            )];
            self.close_step(Told {
                working,
                ..Told::default()
            });
        }
    }

    /// A note stays visible however deep it is.
    pub(super) fn tell_note(&mut self, label: &str, value: &Datum) {
        let shown = value.to_val(&mut self.bytes().saturating_add(2), &self.machine.allowance);
        if let Some(watcher) = &mut self.machine.audience.watcher {
            watcher.mark(&label.into(), Some(shown));
        }
    }

    /// So does a warning.
    pub(super) fn warn(&mut self, warning: &str) {
        if let Some(watcher) = &mut self.machine.audience.watcher {
            watcher.mark(&warning.into(), None);
        }
    }
}
