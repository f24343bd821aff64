//! Flat terms: shallow trees of operators on variables and constants. They take no frames, and
//! their trails depend on nothing but their shape.

use cau_syntax::{Op, Precedence};

use super::{Kind, Literal, Program, TermId};
use crate::trail::{Builder, Node, Rule};

/// An operand of [`Shortcut::Int`], copied next to it so that it takes no further lookup.
#[derive(Clone, Copy)]
pub(crate) enum IntOperand {
    Const(i32),
    Var(u32),
    Input(u32),
    Other(TermId),
}

/// What the machine may do with a term at once, if nothing watches and nothing is suspended.
#[derive(Clone, Copy, Default)]
#[repr(u8)]
pub(crate) enum Shortcut {
    #[default]
    None,
    /// Arithmetic or a comparison, which the machine tries on integers first.
    Int(Op, [IntOperand; 2]),
    /// An `if` or a `let` whose first part is flat, with its parts.
    If([TermId; 3]),
    Let([TermId; 2]),
    /// An application of the variable with this index.
    ApplyVariable(u32),
    /// A call of a `fn` item with all its arguments, all flat; the λ of its last parameter, and its body.
    Call(TermId, TermId),
}

impl Program {
    pub(super) fn shortcut(&self, id: TermId) -> Shortcut {
        let is_flat = |id: &TermId| self.term(*id).flat_height > 0;
        let operand = |id: TermId| {
            if let Kind::Var { index, .. } = *self.kind(id) {
                IntOperand::Var(index)
            } else if let Kind::Input(index) = *self.kind(id) {
                IntOperand::Input(index)
            } else if let Kind::Literal(Literal::Int(int)) = *self.kind(id) {
                int.try_into()
                    .map_or(IntOperand::Other(id), IntOperand::Const)
            } else {
                IntOperand::Other(id)
            }
        };
        let is_common = |op: Op| {
            use Precedence::{Comparison, Product, Sum};
            matches!(op.precedence(), Some(Sum | Product | Comparison))
        };
        match (self.kind(id), self.children(id)) {
            (&Kind::Op(op), &[left, right]) if is_common(op) => {
                Shortcut::Int(op, [left, right].map(operand))
            }
            (Kind::If, &[first, yes, no]) if is_flat(&first) => Shortcut::If([first, yes, no]),
            (Kind::Let(_), &[first, body]) if is_flat(&first) => Shortcut::Let([first, body]),
            (Kind::Apply, [head, arguments @ ..]) => {
                if let Kind::Var { index, .. } = *self.kind(*head) {
                    return Shortcut::ApplyVariable(index);
                }
                let (&Kind::Item(item), true) = (self.kind(*head), arguments.iter().all(is_flat))
                else {
                    return Shortcut::None;
                };
                let first = self.items[item as usize].1;
                let completes = |index: u32| matches!(self.kind(TermId(index)), Kind::Lam(lambda) if lambda.completes.is_some());
                let last = (first.0..)
                    .take(arguments.len())
                    .find(|&index| completes(index));
                last.filter(|last| (last - first.0) as usize + 1 == arguments.len())
                    .map_or(Shortcut::None, |last| {
                        Shortcut::Call(TermId(last), self.child(TermId(last), 0))
                    })
            }
            _ => Shortcut::None,
        }
    }

    /// Recursion is bounded by the term's `flat_height`.
    pub fn flat_trail(&self, id: TermId, builder: &mut Builder) -> Node {
        let operands = self.children(id);
        if operands.is_empty() {
            return Node::REFL;
        }
        let spine = operands.iter().fold(Node::REFL, |spine, &operand| {
            let trail = self.flat_trail(operand, builder);
            builder.app(spine, trail)
        });
        builder.step(spine, Rule::Delta)
    }

    /// The steps that a term with an `If`, `Let` or `Call` shortcut takes before it goes on.
    pub fn shortcut_trail(&self, id: TermId, builder: &mut Builder) -> Node {
        let children = self.children(id);
        let (operands, idle, rule) = if let Kind::If = self.kind(id) {
            (&children[..1], 2, Rule::Delta)
        } else if let Kind::Let(_) = self.kind(id) {
            (&children[..1], 0, Rule::Beta)
        } else {
            (&children[1..], 0, Rule::Beta)
        };
        operands.iter().fold(Node::REFL, |before, &operand| {
            let trail = self.flat_trail(operand, builder);
            let spine = builder.app(before, trail);
            let spine = builder.app_idle(spine, idle);
            builder.step(spine, rule)
        })
    }
}
