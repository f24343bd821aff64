//! What each answer is an answer to. A replay takes them in order, but a run on other inputs must find
//! them by function and arguments.

use cau_syntax::Form;

use super::Evaluator;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap;
use crate::machine::Asking;
use crate::ops::library::{Row, compare};
use crate::print::readable;
use crate::print::routine::code;
use crate::program::routine::{Node, NodeId, OPAQUE, Sort, Standard};
use crate::program::shape::Shape;
use crate::value::{Datum, MAX_NESTING, Place, Tag, Val, mark};

/// The name of an answer to a standard operation, which is no source of its own.
pub(super) const STANDARD: &str = "a standard function";
/// What these give depends on a type that a program does not hold.
const GENERIC: [&str; 9] = [
    "cast", "collect", "default", "from", "from_str", "into", "parse", "try_from", "try_into",
];
const WHOLE: usize = 1 << 20;
/// A longer set is a table, whose check at each lookup would cost too much.
const MOST_CHECKED: usize = 1_000;

impl Evaluator<'_, '_, '_> {
    fn has_questions(&self) -> bool {
        self.machine.answers.asking() != Asking::InOrder
    }

    pub(super) fn take_answer(&mut self, name: &str) -> Fallible<Datum> {
        self.answer_as(name, name != STANDARD)
    }

    fn answer_as(&mut self, name: &str, is_source: bool) -> Fallible<Datum> {
        let (name, arguments): (&str, &[Val]) = self
            .question
            .as_ref()
            .map_or((name, &[]), |own| (&own.0, &own.1));
        if let Some(tracer) = &mut self.machine.tracer {
            return tracer.answer(name, arguments, is_source);
        }
        let (value, chosen) = self.machine.answers.answer(name, self.site, arguments)?;
        self.machine.track(|tracker| tracker.absorb(&chosen));
        Datum::of(&value, self.budget())
    }

    /// For an answer that adds nothing to what a run can work out, should none be recorded.
    pub(super) fn answer_or_own(&mut self, name: &str, own: &Datum) -> Fallible<Datum> {
        match self.answer_as(name, false) {
            Err(fault) if fault.kind == ErrorKind::Unknown => {
                let value: Val = own.to_val(&mut { usize::MAX }, self.budget());
                self.machine.answers.supply(Ok(&value));
                Ok(own.clone())
            }
            answer => answer,
        }
    }

    pub(super) fn ask(&mut self, name: &str, operands: &[Datum]) {
        if self.has_questions() {
            self.question = Some((
                name.into(),
                operands.iter().map(|own| self.argument(own, 0)).collect(),
            ));
        }
    }

    pub(super) fn ask_host(&mut self, id: NodeId, path: &str, operands: &[Place]) {
        if self.has_questions() {
            let (node, last): (&Node, &str) =
                (self.node(id), path.rsplit("::").next().unwrap_or(path));
            let name: String = match node.form == Form::Macro {
                true => format!("{path}!\n{}", node.text),
                false if GENERIC.contains(&last) => format!("{path}\n{}", id.0),
                false => path.into(),
            };
            self.ask(
                &name,
                &Vec::from_iter(operands.iter().cloned().map(Datum::from)),
            );
        }
    }

    /// What a failed check returns may hold any variable of its function.
    pub(super) fn ask_assertion(&mut self, id: NodeId) {
        if self.has_questions() {
            let variables = self.frame.iter().flatten().map(|own| own.borrow().clone());
            let (name, variables): (String, Vec<Datum>) = (
                format!("{}!\n{}", self.node(id).first_word(), id.0),
                variables.collect(),
            );
            mark::unread(|| self.ask(&name, &variables));
        }
    }

    /// A read from a handle goes by its text, and by the variables in that.
    pub(super) fn ask_handle(&mut self, id: NodeId) {
        if self.has_questions() {
            let (mut waiting, mut variables): (Vec<NodeId>, Vec<Datum>) = (vec![id], Vec::new());
            while let Some(node) = waiting.pop().map(|own| self.node(own)) {
                variables.extend(self.variable(node).map(|own| own.borrow().clone()));
                waiting.extend(&node.children);
            }
            self.ask(&code(self.code, id, &[], WHOLE), &variables);
        }
    }

    pub(super) fn ask_order(&mut self, keyed: &Datum, is_map: bool) -> Fallible<()> {
        if self.has_questions() {
            let key = |item: &Datum| {
                if is_map {
                    item.items().first().cloned()
                } else {
                    Some(item.clone())
                }
            };
            let keys: Fallible<Vec<Datum>> = mark::unread(|| {
                Ok(self
                    .dereferenced(keyed.clone())?
                    .items()
                    .iter()
                    .filter_map(key)
                    .collect())
            });
            let keys: Datum = Datum::list(keys?);
            mark::unread(|| self.ask("the order of a map or set", &[keys]));
        }
        Ok(())
    }

    pub(super) fn ask_library(
        &mut self,
        node: &Node,
        op: &Standard,
        row: &Row,
        operands: &[Datum],
    ) -> Fallible<()> {
        if !self.has_questions() {
            return Ok(());
        }
        mark::unread(|| {
            self.check_operands(node, op, operands)?;
            let conditions: &str = row.signature.split_once(' ').map_or("", |own| own.1);
            if conditions.contains('o') && matches!(op.owner.sort, Sort::HashMap | Sort::HashSet) {
                self.ask_order(&operands[0], op.owner.sort == Sort::HashMap)?;
            } else if conditions.contains(['a', 'U']) || op.is_confirmed {
                self.ask(&op.name, operands);
            }
            Ok(())
        })
    }

    /// Rust's types have kept a recorded run's values in range and in order, but not a changed input.
    fn check_operands(&self, node: &Node, op: &Standard, operands: &[Datum]) -> Fallible<()> {
        let refuse = |value: &Datum| {
            let shown: String = readable(&value.to_val(&mut 80, self.budget()), 80);
            Err(Fault::new(
                ErrorKind::Type,
                format!(
                    "`{shown}` is not of the type `{}` that the rule has there",
                    op.owner.sort.name()
                ),
            ))
        };
        let alike: usize = 1 + usize::from(node.form == Form::Infix && !op.name.starts_with("sh"));
        let is_checked: bool =
            self.machine.answers.asking() == Asking::ByArguments && node.form != Form::Call;
        for operand in operands.iter().take(if is_checked { alike } else { 0 }) {
            let value: Datum = operand.clone().loaded(self.budget())?;
            if let (Sort::Int(int), Ok(own)) = (op.owner.sort, value.int())
                && !int.holds(own)
            {
                return refuse(&value);
            }
            let is_map: bool = matches!(op.owner.sort, Sort::Map | Sort::HashMap);
            if matches!(value, Datum::Group(Tag::List, _))
                && (is_map || matches!(op.owner.sort, Sort::Set | Sort::HashSet))
                && !self.is_traced()
            {
                let key = |item: &Datum| {
                    if is_map {
                        item.items().first().cloned().unwrap_or(Datum::NOTHING)
                    } else {
                        item.clone()
                    }
                };
                let ascends = |pair: &[Datum]| {
                    compare(&key(&pair[0]), &key(&pair[1]), &self.machine.allowance)
                        .is_ok_and(|own| own.is_some_and(|own| own.is_lt()))
                };
                if value.items().len() <= MOST_CHECKED && !value.items().windows(2).all(ascends) {
                    return refuse(&value);
                }
            }
        }
        Ok(())
    }

    /// A value that is not recorded. Where answers go by their arguments, it has a child that tells it
    /// from others: what it was made of.
    pub(super) fn standing_for(&self, id: NodeId, held: &[Datum]) -> Datum {
        if !self.has_questions() {
            return Datum::opaque();
        }
        let text: String = code(self.code, id, &[], WHOLE);
        let held = held
            .iter()
            .map(|own| readable(&self.argument(own, 0), WHOLE))
            .filter(|own| *own != text);
        let label: String = std::iter::once(text.clone())
            .chain(held)
            .collect::<Vec<String>>()
            .join(" of ");
        Datum::data(OPAQUE, vec![label.into()])
    }

    /// All that a host can learn from a value, which thereby counts as read.
    fn argument(&self, value: &Datum, depth: usize) -> Val {
        let Ok(value) = self.dereferenced(value.clone()) else {
            return Val::Nothing;
        };
        let inner = |items: &[Datum]| {
            items
                .iter()
                .map(|own| heap::deeper(|| self.argument(own, depth + 1)))
                .collect::<Vec<Val>>()
        };
        let budget = &self.machine.allowance;
        match value.through() {
            _ if depth == MAX_NESTING || budget.spend(1).is_err() => Val::Nothing,
            Datum::Group(Tag::Function(id), held) => {
                let text: Val = Val::text(code(self.code, *id, &[], WHOLE));
                Val::data(
                    Shape::Static("<function> 0 1"),
                    vec![text, Val::list(inner(held))],
                )
            }
            Datum::Group(Tag::Iterator(kind), state) => Val::data(
                Shape::Static("<iterator> 0 1"),
                vec![Val::Int((*kind).into()), Val::list(inner(state))],
            ),
            Datum::Group(Tag::Data(shape), fields) if !fields.is_empty() => {
                Val::data(shape.clone(), inner(fields))
            }
            Datum::Group(Tag::Tuple, items) => Val::tuple(inner(items)),
            Datum::Group(Tag::List, _) => Val::list(inner(value.items())),
            Datum::Group(Tag::Map | Tag::Data(_), _)
            | Datum::Int(_)
            | Datum::Big(_)
            | Datum::Atom(_)
            | Datum::Ref(_)
            | Datum::Marked(_) => value.to_val(&mut { usize::MAX }, budget),
        }
    }
}
