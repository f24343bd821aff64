//! Flat terms: shallow trees of operators on variables and constants. They take no frames, and
//! their trails depend on nothing but their shape.

use super::{Kind, Program, TermId};
use crate::trail::{Builder, Node, Rule};

/// The commonest operators, which the machine tries on integers before it looks up their rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IntOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl IntOp {
    pub fn named(name: &str) -> Option<Self> {
        use IntOp::*;
        let names = [
            "add", "sub", "mul", "div", "rem", "eq", "ne", "lt", "le", "gt", "ge",
        ];
        Some(
            [Add, Sub, Mul, Div, Rem, Eq, Ne, Lt, Le, Gt, Ge]
                [names.iter().position(|own| *own == name)?],
        )
    }

    #[inline(always)]
    pub fn compares(self) -> bool {
        self as u8 >= Self::Eq as u8
    }

    /// A comparison gives 0 or 1. `None` leaves it to the operator's row to name the error.
    #[inline(always)]
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Sub => a.checked_sub(b),
            Self::Mul => a.checked_mul(b),
            Self::Div => a.checked_div(b),
            Self::Rem => a.checked_rem(b),
            Self::Eq => Some((a == b).into()),
            Self::Ne => Some((a != b).into()),
            Self::Lt => Some((a < b).into()),
            Self::Le => Some((a <= b).into()),
            Self::Gt => Some((a > b).into()),
            Self::Ge => Some((a >= b).into()),
        }
    }
}

/// An operand of an [`IntOp`], copied next to it so that it takes no further lookup.
#[derive(Clone, Copy)]
pub(crate) enum IntOperand {
    Const(i32),
    Var(u32),
    Other(TermId),
}

/// What the machine may do with a term at once, if nothing watches and nothing is suspended.
#[derive(Clone, Copy, Default)]
pub(crate) enum Shortcut {
    #[default]
    None,
    Int(IntOp, [IntOperand; 2]),
    /// An `if` or a `let` whose first part is flat.
    FlatFirst,
    /// A call of a `fn` item with all its arguments, all flat; the λ of its last parameter.
    Call(TermId),
}

impl Program {
    pub(super) fn shortcut(&self, id: TermId) -> Shortcut {
        let is_flat = |id: &TermId| self.term(*id).flat_height > 0;
        let operand = |id: TermId| match *self.kind(id) {
            Kind::Const(crate::value::Val::Int(int)) => int
                .try_into()
                .map_or(IntOperand::Other(id), IntOperand::Const),
            Kind::Var { index, .. } => IntOperand::Var(index),
            _ => IntOperand::Other(id),
        };
        match (self.kind(id), self.children(id)) {
            (Kind::Op(op), &[left, right]) => IntOp::named(op.name).map_or(Shortcut::None, |op| {
                Shortcut::Int(op, [left, right].map(operand))
            }),
            (Kind::If | Kind::Let(_), [first, ..]) if is_flat(first) => Shortcut::FlatFirst,
            (Kind::Apply, [head, arguments @ ..]) if arguments.iter().all(is_flat) => {
                let Kind::Item(item) = *self.kind(*head) else {
                    return Shortcut::None;
                };
                let first = self.items[item as usize].1;
                let completes = |index: u32| matches!(self.kind(TermId(index)), Kind::Lam(lambda) if lambda.completes.is_some());
                let last = (first.0..)
                    .take(arguments.len())
                    .find(|&index| completes(index));
                last.filter(|last| (last - first.0) as usize + 1 == arguments.len())
                    .map_or(Shortcut::None, |last| Shortcut::Call(TermId(last)))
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

    /// The steps that a term with a `FlatFirst` or `Call` shortcut takes before it goes on.
    pub fn shortcut_trail(&self, id: TermId, builder: &mut Builder) -> Node {
        let children = self.children(id);
        let (operands, idle, rule) = match self.kind(id) {
            Kind::If => (&children[..1], 2, Rule::Delta),
            Kind::Let(_) => (&children[..1], 0, Rule::Beta),
            _ => (&children[1..], 0, Rule::Beta),
        };
        operands.iter().fold(Node::REFL, |before, &operand| {
            let trail = self.flat_trail(operand, builder);
            let spine = builder.app(before, trail);
            let spine = builder.app_idle(spine, idle);
            builder.step(spine, rule)
        })
    }
}
