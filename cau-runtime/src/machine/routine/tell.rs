//! Words the steps of a routine for a watcher, as they happen. Its values change in place, so they
//! cannot be kept for later.

use cau_syntax::Form;

use super::{Evaluator, Exit, Flow};
use crate::machine::watch::{Told, Topic};
use crate::print::readable;
use crate::print::routine::code;
use crate::program::routine::{Node, NodeId, Target};
use crate::value::Datum;

const MAX_OPERANDS: usize = 24;

#[derive(Default)]
pub(super) struct OpenStep {
    /// The nodes whose values are put into its expression, and those so far.
    wanted: Vec<NodeId>,
    operands: Vec<(NodeId, String)>,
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

/// Whether an expression keeps this form when its operands' values are put in.
fn is_spelled_out(node: &Node) -> bool {
    let is_standard: bool = matches!(node.target(), Some(Target::Standard(_)));
    is_standard && matches!(node.form, Form::Infix | Form::Prefix | Form::Cast)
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
        let mut step: OpenStep = OpenStep::default();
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
        let is_call: bool =
            node.target().is_some() && !matches!(node.form, Form::Compound | Form::Try);
        let skipped: usize = if matches!(
            node.form,
            Form::Assign | Form::Compound | Form::Method | Form::Index
        ) {
            usize::from(!is_call || !self.is_scalar_receiver(node))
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

    fn is_scalar_receiver(&self, node: &Node) -> bool {
        matches!(node.target(), Some(Target::Standard(op)) if op.owner.sort.is_number())
    }

    pub(super) fn close_step(&mut self, mut told: Told) {
        told.remark += &self.open.pop().unwrap_or_default().remark;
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
            if let Some(step) = self
                .open
                .last_mut()
                .filter(|_| !shown.starts_with('<') && shown != "Opaque")
            {
                step.operands.push((id, shown));
            }
        }
    }

    pub(super) fn give(&self, told: &mut Told, value: &Datum) {
        told.working
            .extend(Some(self.shown(value)).filter(|own| own != "()"));
    }

    pub(super) fn give_answer(&self, told: &mut Told, value: &Datum) {
        told.working.push(self.shown(value));
        told.remark += " (the host's answer, taken on trust)";
    }

    fn change(&self, place: NodeId, old: &Datum, new: &Datum) -> String {
        let (place, is_first, old, new) = (
            self.source(place),
            old.shape() == "unset",
            self.shown(old),
            self.shown(new),
        );
        if is_first || old == "Opaque" {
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
        if let Some(step) = self.open.last_mut() {
            step.remark += &remark;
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
            None => format!(
                "the closure for {}",
                if given.is_empty() {
                    "nothing".into()
                } else {
                    given.join(", ")
                }
            ),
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
