//! Closures that a host call gets. A replay does not run them, so it misses what they change.

use cau_syntax::Form;

use super::Evaluator;
use super::place::is_opaque;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::program::routine::{Meaning, Node, NodeId, Target};
use crate::value::{Datum, Place, Tag};

/// How much of the operands is searched. No Rust type holds its closures among more values.
const MOST_VALUES: usize = 1_000;

#[derive(Clone, Copy, PartialEq)]
enum Change {
    /// A host method is called on the variable, and may take `&mut self`.
    Possible,
    Written,
}

impl Evaluator<'_, '_, '_> {
    /// Fails if a closure among the operands changes a recorded variable, and warns if it may.
    pub(super) fn check_lent_closures(&mut self, host: &str, operands: &[Place]) -> Fallible<()> {
        let mut pending: Vec<Datum> = operands.iter().map(|own| own.clone().into()).collect();
        for _ in 0..MOST_VALUES {
            let Some(value) = pending.pop() else { break };
            match value.bare() {
                Datum::Ref(place) => pending.extend(place.whole(&self.machine.allowance)),
                Datum::Group(Tag::Function(id), captured) => {
                    self.check_closure(host, *id, captured)?;
                    pending.extend(captured.iter().cloned());
                }
                // The items of a collection are of one type.
                Datum::Group(Tag::List | Tag::Map, items) => pending.extend(items.first().cloned()),
                Datum::Group(Tag::Tuple | Tag::Data(_) | Tag::Iterator(_), children) => {
                    pending.extend(children.iter().take(MOST_VALUES).cloned());
                }
                Datum::Int(_) | Datum::Big(_) | Datum::Atom(_) | Datum::Marked(_) => {}
            }
        }
        Ok(())
    }

    fn check_closure(&mut self, host: &str, id: NodeId, captured: &[Datum]) -> Fallible<()> {
        let closure: &Node = self.node(id);
        let Meaning::Captures(_, slots) = &closure.meaning else {
            return Ok(());
        };
        let mut pending: Vec<NodeId> = vec![id];
        while let Some(node) = pending.pop().map(|own| self.node(own)) {
            pending.extend(node.children.iter());
            let Some((change, variable)) = self.change_at(node) else {
                continue;
            };
            let is_own =
                |slot: &u32| matches!(variable.meaning, Meaning::Slot(own) if own == *slot);
            let Some(Datum::Ref(place)) = slots
                .iter()
                .position(is_own)
                .and_then(|own| captured.get(own))
            else {
                continue;
            };
            let value: Datum = place.whole(&self.machine.allowance)?;
            let is_copy: bool = !closure.text.is_empty() && !matches!(value.bare(), Datum::Ref(_));
            if is_opaque(&value.loaded(&self.machine.allowance)?) {
                continue;
            }
            let name: &str = &variable.text;
            if change == Change::Written && !is_copy {
                let message: String = format!(
                    "`{host}` is not audited, and gets a closure that changes `{name}`; put `#[audited]` on it, or write a loop"
                );
                return Err(Fault::new(ErrorKind::Type, message));
            }
            self.warn(&format!(
                "`{host}` gets a closure that may change `{name}`, and such a change is not recorded"
            ));
        }
        Ok(())
    }

    /// What the node does to the variable that its first child is part of.
    fn change_at(&self, node: &Node) -> Option<(Change, &Node)> {
        let change: Change = match node.target() {
            _ if matches!(node.form, Form::Assign | Form::Compound | Form::BorrowMut) => {
                Change::Written
            }
            Some(Target::Host {
                has_changes: true,
                path,
                ..
            }) if node.form == Form::Method || path.starts_with("write") => Change::Possible,
            Some(target) if node.form == Form::Method && self.takes_mutably(target, node) => {
                Change::Written
            }
            Some(_) | None => return None,
        };
        let mut place: &Node = self.node(*node.children.first()?);
        while matches!(
            place.form,
            Form::Field | Form::Index | Form::Deref | Form::Peek | Form::Poke | Form::Tuple
        ) {
            place = self.node(*place.children.first()?);
        }
        (place.form == Form::Var).then_some((change, place))
    }

    fn takes_mutably(&self, target: &Target, call: &Node) -> bool {
        match target {
            Target::Standard(op) => super::call::row_of(op, call.children.len())
                .is_ok_and(|row| row.signature.starts_with(['m', 'p'])),
            Target::Defined(index, _) => (self.code.definition(*index))
                .and_then(|own| self.node(own.0).children.first())
                .is_some_and(|&own| self.node(own).has_flag("&mut")),
            Target::Host { .. } | Target::Constructor(_) => false,
        }
    }
}
