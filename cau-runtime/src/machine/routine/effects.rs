//! What a piece of code may change, whether or not it runs. All of that depends on what decides it.

use cau_syntax::Form;

use super::place::is_place;
use crate::base::heap;
use crate::ops::library;
use crate::program::routine::{Meaning, Node, NodeId, Routines, Target};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// The place itself.
    Written,
    /// What any reference in it points to.
    Lent,
    /// The same, unless it is itself a reference, which is then only read through.
    Shared,
}

#[derive(Default)]
pub(in crate::machine) struct Effects {
    pub(super) places: Vec<(NodeId, Reach)>,
    /// Whether it may jump out, or panic on purpose.
    pub(super) escapes: bool,
}

struct Search<'s> {
    code: &'s Routines,
    start: NodeId,
    closures: usize,
    found: Effects,
}

pub(super) fn borrows_mutably(code: &Routines, pattern: NodeId) -> bool {
    let node: &Node = code.node(pattern);
    node.form == Form::BindPattern && node.has_flag("ref") && node.has_flag("mut")
        || (node.form.is_pattern() || node.form == Form::Arm)
            && node
                .children
                .iter()
                .any(|&own| heap::deeper(|| borrows_mutably(code, own)))
}

impl Effects {
    pub(super) fn of(code: &Routines, id: NodeId) -> Self {
        let mut search: Search<'_> = Search {
            code,
            start: id,
            closures: 0,
            found: Self::default(),
        };
        search.visit(id, Reach::Lent);
        search.found
    }
}

impl Search<'_> {
    fn visit(&mut self, id: NodeId, reach: Reach) {
        let node: &Node = self.code.node(id);
        if is_place(node) {
            self.found.places.push((id, reach));
            return self.visit_within(id);
        }
        let is_outward: bool =
            matches!(node.meaning, Meaning::Jump(target) if target.0 < self.start.0);
        let leaves: bool = matches!(node.form, Form::Return | Form::Try)
            || node.form == Form::Macro
                && matches!(node.target(), Some(Target::Host { .. }))
                && !node.children.is_empty();
        self.found.escapes |=
            node.form == Form::Assert || self.closures == 0 && (leaves || is_outward);
        self.closures += usize::from(node.form == Form::Closure);
        let is_lent: bool = matches!(
            node.form,
            Form::Let | Form::Test | Form::Match | Form::Matches
        ) && node
            .children
            .iter()
            .any(|&own| borrows_mutably(self.code, own));
        for (place, &child) in node.children.iter().enumerate() {
            let inner: Reach = match is_lent
                || reach == Reach::Written && matches!(node.form, Form::Tuple | Form::Array)
            {
                true => Reach::Written,
                false => self.reach(node, place),
            };
            heap::deeper(|| self.visit(child, inner));
        }
        self.closures -= usize::from(node.form == Form::Closure);
    }

    /// The indexes of a place, and whatever it starts from that is no place.
    fn visit_within(&mut self, mut id: NodeId) {
        while let [base, indexes @ ..] = &self.code.node(id).children[..] {
            indexes
                .iter()
                .for_each(|&own| heap::deeper(|| self.visit(own, Reach::Shared)));
            if !is_place(self.code.node(*base)) {
                return heap::deeper(|| self.visit(*base, Reach::Lent));
            }
            id = *base;
        }
    }

    fn reach(&self, parent: &Node, place: usize) -> Reach {
        let is_receiver: bool = place == 0 && parent.form != Form::Call;
        let is_written: bool = match parent.target() {
            Some(Target::Standard(op)) => {
                let row = library::find(op.owner.sort, &op.name, Some(parent.children.len()))
                    .and_then(|own| library::row(op.owner.sort, own));
                place == 0 && row.is_some_and(|own| own.signature.starts_with(['m', 'p']))
            }
            Some(Target::Defined(index, _)) => {
                let first: Option<&NodeId> = self
                    .code
                    .definitions
                    .get(*index)
                    .and_then(|&own| self.code.node(own).children.first());
                is_receiver && first.is_some_and(|&own| self.code.node(own).has_flag("&mut"))
            }
            Some(Target::Host { has_changes, .. }) => *has_changes,
            Some(Target::Constructor(_)) | None => false,
        };
        if is_written
            || place == 0 && matches!(parent.form, Form::Assign | Form::Compound | Form::BorrowMut)
        {
            Reach::Written
        } else if matches!(parent.form, Form::Borrow | Form::Infix)
            || is_receiver && parent.form == Form::Method && !self.consumes(parent)
        {
            Reach::Shared
        } else {
            Reach::Lent
        }
    }

    /// Whether the method hands its receiver on, so that a reference stays one.
    fn consumes(&self, method: &Node) -> bool {
        matches!(method.target(), Some(Target::Standard(op)) if &*op.name == "into_iter" || op.owner.sort == crate::program::routine::Sort::Iterator)
    }
}
