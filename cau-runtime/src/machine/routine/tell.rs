//! Words the steps of a routine for a watcher, as they happen. Its values change in place, so they
//! cannot be kept for later.

use cau_syntax::Form;

use super::{Evaluator, Exit, Flow};
use crate::machine::watch::{LONGEST_CHOICE, Told, Topic, refusals, turn_of};
use crate::print::routine::{code, method};
use crate::print::{MAX_COMPARED, difference, operand, operand_bytes, readable};
use crate::program::routine::{Meaning, Node, NodeId, Routines, Sort, Target};
use crate::program::{Literal, Name};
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
    /// For `==` and `!=`, the two sides, and whether either is cut in print.
    compared: Vec<Datum>,
    is_cut: bool,
    note: Option<(Name, Val)>,
}

/// Whether the expression comes to something that no step of its own tells.
pub(super) fn is_worked_out(code: &Routines, id: NodeId) -> bool {
    let node: &Node = code.node(id);
    // A call's own step has only the values of its arguments.
    if node.form == Form::Apply || matches!(node.target(), Some(Target::Defined(..))) {
        let is_arithmetic =
            |&own: &NodeId| matches!(code.node(own).form, Form::Infix | Form::Prefix | Form::Cast);
        return node.form != Form::Compound && node.children.iter().any(is_arithmetic);
    }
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

fn is_note(node: &Node) -> bool {
    matches!(node.target(), Some(Target::Standard(op)) if &*op.name == "note")
}

/// The variable that a `let` binds this closure to. Nodes are numbered in the order of the source.
fn name_of_closure(code: &Routines, id: NodeId) -> Option<&str> {
    let (binding, pattern): (&Node, NodeId) =
        (code.node(NodeId(id.0.checked_sub(2)?)), NodeId(id.0 - 1));
    let is_named: bool = binding.form == Form::Let
        && binding.children == [pattern, id]
        && code.node(pattern).form == Form::BindPattern;
    is_named.then(|| code.node(pattern).first_word())
}

/// Whether the number has come through a cast unchanged.
fn is_kept(before: &Datum, after: &Datum) -> bool {
    // The bounds keep `as` from saturating, which would hide a rounding at the very end of a type.
    let is_exactly = |float: f64, integer: &Datum| match *integer {
        _ if float.fract() != 0.0 => false,
        Datum::Int(own) => {
            (-(2f64.powi(127))..2f64.powi(127)).contains(&float) && float as i128 == own
        }
        Datum::Big(own) => float < 2f64.powi(128) && float as u128 == own,
        Datum::Atom(_) | Datum::Group(..) | Datum::Ref(_) | Datum::Marked(_) => true,
    };
    match (before, after) {
        (Datum::Atom(Val::Float(before)), Datum::Atom(Val::Float(after))) => {
            before == after || before.is_nan()
        }
        (Datum::Atom(Val::Float(float)), integer) | (integer, Datum::Atom(Val::Float(float))) => {
            is_exactly(*float, integer)
        }
        (Datum::Int(before), Datum::Int(after)) => before == after,
        (Datum::Atom(Val::Char(letter)), Datum::Int(after)) => {
            i128::from(u32::from(*letter)) == *after
        }
        (Datum::Int(_), Datum::Big(_)) | (Datum::Big(_), Datum::Int(_)) => false,
        _ => true,
    }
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

    /// A closure or a long choice without the code within, which is told where it runs.
    fn outline(&self, id: NodeId) -> Option<String> {
        let node: &Node = self.node(id);
        let first = || self.source(node.children[0]);
        let is_long = || self.source(id).len() > LONGEST_CHOICE;
        match (node.form, node.children.len()) {
            (Form::Closure, _) => Some(code(
                self.code,
                id,
                &[(node.last_child(), "…".into())],
                self.bytes(),
            )),
            (Form::If, 3) if is_long() => Some(format!("if {} {{ … }} else {{ … }}", first())),
            (Form::Match, _) if is_long() => Some(format!("match {} {{ … }}", first())),
            (Form::Block, _) if is_long() => Some("{ … }".into()),
            _ => None,
        }
    }

    fn shown_val(&self, value: &Datum) -> Val {
        value.to_val(&mut self.bytes().saturating_add(2), &self.machine.allowance)
    }

    pub(super) fn shown(&self, value: &Datum) -> String {
        readable(&self.shown_val(value), self.bytes())
    }

    /// Its pattern and its guard, which together tell it from the other arms.
    fn arm_head(&self, arm: NodeId) -> String {
        match self.node(arm).children[..] {
            [pattern, guard, _] => format!("{} if {}", self.source(pattern), self.source(guard)),
            _ => self.source(self.node(arm).children[0]),
        }
    }

    pub(super) fn guard_lead(&self, pattern: NodeId) -> String {
        if self.is_told {
            format!("the arm {} if ", self.source(pattern))
        } else {
            String::new()
        }
    }

    pub(super) fn give_arm(&self, told: &mut Told, choice: &Node, arm: NodeId) {
        told.turn.0 = Some(arm);
        if let [pattern, _] = self.node(arm).children[..]
            && self.node(pattern).form == Form::AnyPattern
        {
            let earlier = choice.children[1..].iter().take_while(|&&own| own != arm);
            let refused: String = refusals(earlier.map(|&own| self.arm_head(own)), self.bytes());
            if !refused.is_empty() {
                told.remark += &format!(", {refused}");
            }
        }
        told.remark += &format!(", so the arm {} is taken", self.arm_head(arm));
    }

    #[inline]
    pub(super) fn tell_start(&mut self, id: NodeId) {
        if let Some(watcher) = &mut self.machine.audience.watcher {
            watcher.evaluates(id, &self.machine.scope);
        }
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
                // A long text is cut on its own, as any operand is.
                node if matches!(node.meaning, Meaning::Literal(Literal::Text(_))) => {
                    step.wanted.push(id)
                }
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
        let is_call: bool = node.form == Form::Apply
            || node.target().is_some() && !matches!(node.form, Form::Compound | Form::Try);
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
        let step: OpenStep = self.open.pop().unwrap_or_default();
        let parted: String = self.where_they_part(&step, told.turn.1).unwrap_or_default();
        told.remark = step.source + &parted + &told.remark + &step.remark;
        told.turn.0 = told.turn.0.or(step.expression);
        told.note = step.note;
        if let Some(watcher) = &mut self.machine.audience.watcher {
            watcher.close(told);
        }
    }

    fn where_they_part(&mut self, step: &OpenStep, truth: Option<bool>) -> Option<String> {
        let are_unequal: bool = truth? == (method(self.node(step.expression?)) == "ne");
        let ([left, right], true) = (&step.compared[..], step.is_cut && are_unequal) else {
            return None;
        };
        let (bytes, machine) = (operand_bytes(self.bytes()), &mut *self.machine);
        let all: &mut usize = machine.audience.watcher.as_mut()?.room_to_compare();
        let before: usize = MAX_COMPARED.min(*all);
        let mut room: usize = before;
        let [left, right] = [left, right].map(|own| own.to_val(&mut room, &machine.allowance));
        *all -= before - room;
        // Copies that were cut short would differ where the values do not.
        (room > 0).then(|| difference(&left, &right, bytes))?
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
            let working: Vec<String> = match self.outline(id) {
                Some(outline) => vec![outline],
                None => vec![self.source(id), code(self.code, id, operands, self.bytes())],
            };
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
            self.add_operand(id, value);
        }
    }

    fn add_operand(&mut self, id: NodeId, value: &Datum) {
        let (code, bytes): (&Routines, usize) = (self.code, operand_bytes(self.bytes()));
        let shown: String = operand(&self.shown_val(value), bytes);
        // A name says more than that its value cannot be shown.
        let Some(step) = self.open.last_mut().filter(|_| !shown.starts_with('<')) else {
            return;
        };
        let whole: Option<&Node> = step.expression.map(|own| code.node(own));
        if whole.is_some_and(|own| {
            own.form == Form::Infix
                && ["eq", "ne"].contains(&method(own))
                && own.children.contains(&id)
        }) {
            step.compared.push(value.clone());
            step.is_cut |= shown.len() > bytes;
        }
        step.operands.push((id, shown));
    }

    pub(super) fn give(&self, told: &mut Told, value: &Datum) {
        let shown: Val = self.shown_val(value);
        told.turn.1 = turn_of(&shown);
        let shown: String = readable(&shown, self.bytes());
        told.working
            .extend(Some(shown).filter(|own| own != "()" && own != "<function>"));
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
        match (node.definition().map(|own| &*own.path)).or_else(|| name_of_closure(self.code, id)) {
            Some(name) => format!("{name}({})", given.join(", ")),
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
        let mut note: Option<(Name, Val)> = Some((label.into(), self.shown_val(value)));
        let (code, is_told): (&Routines, bool) = (self.code, self.is_told);
        // The step whose expression it is tells it. Of nested notes, that is the last.
        if let Some(step) = self.open.last_mut().filter(|_| is_told)
            && step.expression.is_some_and(|own| is_note(code.node(own)))
        {
            note = std::mem::replace(&mut step.note, note);
        }
        if let (Some(watcher), Some((label, value))) = (&mut self.machine.audience.watcher, note) {
            watcher.note(&label, value);
        }
    }

    /// So does a warning.
    pub(super) fn warn(&mut self, warning: &str) {
        if let Some(watcher) = &mut self.machine.audience.watcher {
            watcher.warn(&warning.into(), String::new());
        }
    }

    /// What is cast, if this is a cast and anyone watches.
    #[inline]
    pub(super) fn cast_operand(&self, node: &Node, operands: &[Datum]) -> Option<Datum> {
        let is_watched: bool = node.form == Form::Cast && self.machine.audience.watcher.is_some();
        operands.first().filter(|_| is_watched).cloned()
    }

    pub(super) fn tell_cast(&mut self, node: &Node, before: &Datum, after: &Datum) {
        if is_kept(before, after) {
            return;
        }
        let Some(Target::Standard(op)) = node.target() else {
            return;
        };
        let (source, target): (String, &str) =
            (self.source(node.children[0]), op.result.sort.name());
        let warning: String = format!("the cast of {source} to {target} loses data");
        let detail: String = format!(": {} becomes {}", self.shown(before), self.shown(after));
        if let Some(watcher) = &mut self.machine.audience.watcher {
            watcher.warn(&warning.into(), detail);
        }
    }
}
