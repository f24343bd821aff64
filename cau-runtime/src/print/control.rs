//! Bindings, branches and closures.

use cau_syntax::Precedence;

use super::marks::{Body, Group, Mark};
use super::sugar::{self, Parameter, Sugar};
use super::term::Layout;
use super::{Item, Place, put};
use crate::program::{Kind, Pattern, Program, TermId};

impl Place {
    pub(super) fn parameters(&self, all: &[Parameter], items: &mut Vec<Item>) {
        let program: &Program = &self.scope.program;
        for (index, &(lambda, pattern)) in all.iter().enumerate() {
            let is_nothing = |&own: &TermId| {
                matches!(program.kind(own), Kind::Pattern(Pattern::Tuple))
                    && program.children(own).is_empty()
            };
            let parameter: Item = match pattern {
                Some(own) if all.len() == 1 && is_nothing(&own) => return,
                Some(own) => self.pattern(own),
                None => Item::Name(program.labels().of(lambda)),
            };
            put!(items, if index == 0 { "" } else { ", " }, parameter);
        }
    }

    /// In parentheses if it has alternatives, whose bars could be a closure's.
    fn pattern(&self, pattern: TermId) -> Item {
        Item::Term(self.clone(), pattern, Precedence::Range)
    }
}

impl<'l> Layout<'l> {
    fn program(&self) -> &'l Program {
        &self.place.scope.program
    }

    /// Only where variables print as their names, since it does not count the binders on the way.
    fn inner(&self, term: TermId, level: Precedence) -> Item {
        Item::Term(self.place.clone(), term, level)
    }

    /// What follows a `{`.
    pub(super) fn braced(&mut self, content: Item) {
        put!(
            self.items,
            Mark::Open(Group::Braces),
            Mark::Break,
            " ",
            content,
            Mark::End,
            " }",
            Mark::Close
        );
    }

    pub(super) fn binding(
        &mut self,
        keyword: &'static str,
        name: Item,
        rest: Item,
        level: Precedence,
    ) -> Precedence {
        let is_braced: bool = level != Precedence::Block;
        if is_braced {
            put!(self.items, "{", Mark::Open(Group::Lines), Mark::Break, " ");
        }
        let value: Item = self.child(0, Precedence::Open);
        put!(
            self.items,
            keyword,
            name,
            " =",
            Mark::Open(Group::Value),
            Mark::Break,
            " ",
            value
        );
        put!(self.items, Mark::Close, ";", Mark::Line, " ", rest);
        if is_braced {
            put!(self.items, Mark::End, " }", Mark::Close);
        }
        Precedence::Open
    }

    fn branch(&mut self, index: usize) {
        let (body, choice): (u32, Option<u32>) = (self.children[index].0, Some(self.term.0));
        put!(self.items, Mark::Enter { body, choice }, Mark::Break, " ");
        put!(
            self.items,
            self.child(index, Precedence::Block),
            Mark::End,
            " ",
            Mark::Leave,
            "}"
        );
    }

    pub(super) fn choice(&mut self) -> Precedence {
        let above: TermId = self.program().term(self.term).parent;
        let follows_else: bool = matches!(self.program().kind(above), Kind::If)
            && self.program().child(above, 2) == self.term;
        let goes_on: bool = matches!(self.kind(2), Kind::If);
        let group: Group = if follows_else || goes_on {
            Group::Lines
        } else {
            Group::Choice
        };
        put!(
            self.items,
            Mark::Open(group),
            "if ",
            self.child(0, Precedence::Range),
            Mark::Brace,
            " {"
        );
        self.branch(1);
        if goes_on {
            let rest: Mark = Mark::Enter {
                body: self.children[2].0,
                choice: None,
            };
            put!(
                self.items,
                " else ",
                rest,
                self.child(2, Precedence::Open),
                Mark::Leave
            );
        } else {
            put!(self.items, " else {");
            self.branch(2);
        }
        put!(self.items, Mark::Close);
        Precedence::Open
    }

    fn body(&self, term: TermId) -> Body {
        match (self.program().kind(term), sugar::of(self.program(), term)) {
            (Kind::Let(_) | Kind::Open(..), _) | (_, Some(Sugar::Let | Sugar::Parameter)) => {
                Body::Block
            }
            (Kind::Match, None) | (Kind::New(_), _) => Body::Braced,
            _ => Body::Bare,
        }
    }

    pub(super) fn closure(&mut self) -> Precedence {
        let (parameters, body) = sugar::parameters(self.program(), self.term);
        put!(self.items, "|");
        self.place.parameters(&parameters, self.items);
        self.closure_body(body);
        Precedence::Open
    }

    fn closure_body(&mut self, body: TermId) {
        put!(
            self.items,
            "|",
            Mark::Open(Group::Closure(self.body(body))),
            Mark::Break,
            " "
        );
        put!(self.items, self.inner(body, Precedence::Open), Mark::Close);
    }

    pub(super) fn matching(&mut self, level: Precedence) -> Precedence {
        let first_arm = || self.program().children(self.children[1]);
        match sugar::of(self.program(), self.term).filter(|_| !self.printer.exact) {
            Some(Sugar::Let | Sugar::Parameter) => {
                let rest: Item = self.inner(first_arm()[1], Precedence::Block);
                return self.binding("let ", self.place.pattern(first_arm()[0]), rest, level);
            }
            Some(Sugar::Matches) => {
                let arm: &[TermId] = first_arm();
                put!(
                    self.items,
                    "matches!(",
                    Mark::Open(Group::Arguments),
                    Mark::Break,
                    self.child(0, Precedence::Open)
                );
                put!(
                    self.items,
                    ",",
                    Mark::Break,
                    " ",
                    self.inner(arm[0], Precedence::Open)
                );
                if let &[_, guard, _] = arm {
                    put!(self.items, " if ", self.inner(guard, Precedence::Open));
                }
                put!(self.items, Mark::End, ")", Mark::Close);
            }
            Some(Sugar::Method(name, parameter, body)) => self.link(|own| {
                put!(
                    own.items,
                    name,
                    "(",
                    Mark::Open(Group::Arguments),
                    Mark::Break,
                    "|"
                );
                own.items
                    .extend(parameter.map(|pattern| own.place.pattern(pattern)));
                own.closure_body(body);
                put!(own.items, Mark::EndOfItems, ")", Mark::Close);
            }),
            None => {
                put!(
                    self.items,
                    Mark::Open(Group::Lines),
                    "match ",
                    self.child(0, Precedence::Range),
                    Mark::Brace,
                    " {"
                );
                for index in 1..self.children.len() {
                    self.item_start(index == 1, " ");
                    put!(self.items, self.child(index, Precedence::Open));
                }
                put!(self.items, Mark::End, " }", Mark::Close);
                return Precedence::Open;
            }
        }
        Precedence::Postfix
    }

    pub(super) fn arm(&mut self, binders: usize) -> Precedence {
        let last: usize = self.children.len() - 1;
        let (body, choice): (TermId, TermId) =
            (self.children[last], self.program().term(self.term).parent);
        put!(
            self.items,
            Mark::Enter {
                body: body.0,
                choice: Some(choice.0)
            },
            self.child(0, Precedence::Open)
        );
        if last == 2 {
            put!(self.items, " if ", self.under(binders, 1, Precedence::Open));
        }
        put!(
            self.items,
            " =>",
            Mark::Open(Group::Arm(self.body(body))),
            Mark::Break,
            " "
        );
        put!(
            self.items,
            self.under(binders, last, Precedence::Open),
            Mark::Close,
            Mark::Leave
        );
        Precedence::Open
    }
}
