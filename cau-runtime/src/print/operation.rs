//! Operators, methods and chains.

use cau_syntax::foreign::ForeignType;
use cau_syntax::{Notation, Op, Precedence, Stage};

use super::term::Layout;
use super::{Item, put};
use crate::program::name;
use crate::program::typed::Typed;

impl Layout<'_> {
    pub(super) fn infix(&mut self, symbol: &'static str, own: Precedence) -> Precedence {
        let left = if own.chains() { own } else { own.tighter() };
        let space = if own == Precedence::Range { "" } else { " " };
        let (left, right) = (self.child(0, left), self.child(1, own.tighter()));
        put!(self.items, left, space, symbol, space, right);
        own
    }

    pub(super) fn operation(&mut self, op: Op) -> Precedence {
        let receiver = self.child(0, Precedence::Postfix);
        let operand = |index: usize| self.child(index, Precedence::Or);
        match op.notation() {
            Notation::Infix(symbol, own) => return self.infix(symbol, own),
            Notation::Prefix(symbol) => {
                put!(
                    self.items,
                    symbol,
                    self.child(0, Precedence::Prefix.tighter())
                );
                return Precedence::Prefix;
            }
            Notation::Cast(target) => return self.cast(target.into()),
            Notation::IntegerCast => {
                let target = self.kind(1).text().filter(|text| name::is_identifier(text));
                return self.cast(target.map_or_else(|| operand(1), |name| name.to_owned().into()));
            }
            Notation::Index => put!(self.items, receiver, "[", operand(1), "]"),
            Notation::SliceFrom => put!(self.items, receiver, "[", operand(1), "..]"),
            Notation::Slice => put!(self.items, receiver, "[", operand(1), "..", operand(2), "]"),
            Notation::Filled => put!(self.items, "[", operand(0), "; ", operand(1), "]"),
            Notation::Format => self.list("format!(", 0, ")"),
            Notation::Method(_) | Notation::Implied(_) => {
                put!(self.items, receiver, ".", op.name());
                self.list("(", 1, ")");
            }
        }
        Precedence::Postfix
    }

    pub(super) fn typed(&mut self, typed: &Typed) -> Precedence {
        let (owner, name, is_by_path): (&'static str, &str, bool) = match typed {
            Typed::Checked(int, op) => (int.name(), op.name(), true),
            Typed::Keyed(op) => return self.operation(*op),
            Typed::Foreign {
                owner,
                name,
                is_by_path,
            } => {
                let path: &str = owner.map_or("_", ForeignType::name);
                let is_variant: bool = name.starts_with(char::is_uppercase);
                let is_function: bool = *is_by_path || is_variant || self.children.is_empty();
                (path.rsplit("::").next().unwrap_or(path), name, is_function)
            }
        };
        if is_by_path {
            put!(self.items, owner, "::", name.to_owned());
            if name != "Null" {
                self.list("(", 0, ")");
            }
        } else if let Some(op) =
            Op::named(name).filter(|&op| op.takes(self.children.len()) && op != Op::AsF64)
        {
            return self.operation(op);
        } else {
            put!(
                self.items,
                self.child(0, Precedence::Postfix),
                ".",
                name.to_owned()
            );
            self.list("(", 1, ")");
        }
        Precedence::Postfix
    }

    pub(super) fn cast(&mut self, target: Item) -> Precedence {
        put!(self.items, self.child(0, Precedence::Cast), " as ", target);
        Precedence::Cast
    }

    pub(super) fn chain(&mut self, stages: &[Stage]) {
        put!(self.items, self.child(0, Precedence::Postfix));
        let mut end = 1;
        for stage in stages.iter().filter(|&&stage| stage != Stage::Rebuild) {
            end += stage.operands();
            put!(self.items, ".", stage.name());
            self.some("(", end - stage.arguments()..end, ")");
        }
    }
}
