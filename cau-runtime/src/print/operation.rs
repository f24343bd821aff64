//! Operators, methods and chains.

use cau_syntax::foreign::ForeignType;
use cau_syntax::{Notation, Op, Precedence, Stage};

use super::marks::{Group, Mark};
use super::term::Layout;
use super::{Item, put};
use crate::program::typed::Typed;
use crate::program::{Kind, Literal, Program, TermId, name};

impl Layout<'_> {
    pub(super) fn infix(&mut self, symbol: &'static str, own: Precedence) -> Precedence {
        let left = if own.chains() { own } else { own.tighter() };
        let space = if own == Precedence::Range { "" } else { " " };
        let (left, right) = (self.child(0, left), self.child(1, own.tighter()));
        put!(
            self.items,
            Mark::Open(Group::Operators(symbol)),
            left,
            Mark::Break,
            space,
            symbol,
            space,
            right,
            Mark::Close
        );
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
            Notation::Slice => self.slice(),
            Notation::Filled => put!(self.items, "[", operand(0), "; ", operand(1), "]"),
            Notation::Format => self.list("format!(", 0, ")"),
            Notation::Method(_) | Notation::Implied(_) => self.link(|own| {
                put!(own.items, op.name());
                own.list("(", 1, ")");
            }),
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
            self.link(|own| {
                put!(own.items, name.to_owned());
                own.list("(", 1, ")");
            });
        }
        Precedence::Postfix
    }

    pub(super) fn cast(&mut self, target: Item) -> Precedence {
        put!(self.items, self.child(0, Precedence::Cast), " as ", target);
        Precedence::Cast
    }

    /// The first child and a dot, before what `write` adds.
    pub(super) fn link(&mut self, write: impl FnOnce(&mut Self)) {
        let receiver: Item = self.child(0, Precedence::Postfix);
        put!(
            self.items,
            Mark::Open(Group::Chain),
            receiver,
            Mark::Break,
            "."
        );
        write(self);
        put!(self.items, Mark::Close);
    }

    /// The macro has put in the start of `..b`, and has added one to the end of `..=b`.
    fn slice(&mut self) {
        let program: &Program = &self.place.scope.program;
        let is = |term: TermId, number: i64| {
            !self.printer.exact
                && matches!(program.kind(term), Kind::Literal(Literal::Int(own)) if *own == number)
        };
        let is_replaced: bool = self
            .printer
            .replaced
            .iter()
            .any(|own| own.0 == self.children[2]);
        let (dots, end): (&str, TermId) = match (self.kind(2), program.children(self.children[2])) {
            (Kind::Op(Op::Add), &[last, one]) if is(one, 1) && !is_replaced => ("..=", last),
            _ => ("..", self.children[2]),
        };
        let start: Item = if is(self.children[1], 0) {
            "".into()
        } else {
            self.child(1, Precedence::Or)
        };
        let end: Item = Item::Term(self.place.clone(), end, Precedence::Or);
        put!(
            self.items,
            self.child(0, Precedence::Postfix),
            "[",
            start,
            dots,
            end,
            "]"
        );
    }

    pub(super) fn chain(&mut self, stages: &[Stage]) {
        put!(
            self.items,
            Mark::Open(Group::Chain),
            self.child(0, Precedence::Postfix)
        );
        let mut is_option: Option<bool> =
            (self.printer.receivers).and_then(|all| all.is_option(&self.place.scope, self.term));
        let mut end = 1;
        for &stage in stages.iter().filter(|&&stage| stage != Stage::Rebuild) {
            end += stage.operands();
            put!(self.items, Mark::Break, ".", stage_name(stage, is_option));
            self.some("(", end - stage.arguments()..end, ")");
            is_option = is_option.filter(|_| matches!(stage, Stage::Map | Stage::Filter));
        }
        put!(self.items, Mark::Close);
    }
}

/// `is_option` is `None` unless the stage takes an `Option` or a `Result`.
fn stage_name(stage: Stage, is_option: Option<bool>) -> &'static str {
    match (stage, is_option) {
        (Stage::Any, Some(true)) => "is_some_and",
        (Stage::Any, Some(false)) => "is_ok_and",
        (Stage::All, Some(true)) => "is_none_or",
        _ => stage.name(),
    }
}
