//! Patterns.

use cau_syntax::Precedence;

use super::put;
use super::term::Layout;
use crate::program::{Kind, Pattern, shape, spelled};

impl Layout<'_> {
    fn is_bare_name(&self, index: usize) -> bool {
        let program = &self.place.scope.program;
        matches!(
            program.kind(program.child(self.children[index], 0)),
            Kind::Pattern(Pattern::Any)
        )
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) -> Precedence {
        match pattern {
            Pattern::Any => put!(self.items, "_"),
            Pattern::Rest => put!(self.items, ".."),
            Pattern::Bind(_, name) => {
                put!(self.items, &self.variable(self.term, name));
                if !matches!(self.kind(0), Kind::Pattern(Pattern::Any)) {
                    put!(self.items, " @ ", self.child(0, Precedence::Range));
                }
            }
            Pattern::Is => put!(self.items, self.child(0, Precedence::Open)),
            Pattern::Range(bounds) => {
                let (has_start, has_end) = (bounds.has_start(), bounds.has_end());
                self.items
                    .extend(has_start.then(|| self.child(0, Precedence::Open)));
                put!(self.items, if bounds.is_inclusive() { "..=" } else { ".." });
                self.items
                    .extend(has_end.then(|| self.child(usize::from(has_start), Precedence::Open)));
            }
            Pattern::Tuple => self.list("(", 0, if self.children.len() == 1 { ",)" } else { ")" }),
            Pattern::List => self.list("[", 0, "]"),
            Pattern::Variant(name) => {
                put!(self.items, spelled(name).into_owned());
                if !self.children.is_empty() {
                    self.list("(", 0, ")");
                }
            }
            Pattern::Fields(written) => {
                put!(self.items, shape::constructor(written).to_owned(), " { ");
                for (index, field) in shape::fields(written).enumerate() {
                    let is_short = matches!(self.kind(index), Kind::Pattern(Pattern::Bind(_, name)) if *self.variable(self.children[index], name) == *field)
                        && self.is_bare_name(index);
                    let label = if is_short {
                        String::new()
                    } else {
                        format!("{field}: ")
                    };
                    put!(self.items, label, self.child(index, Precedence::Open), ", ");
                }
                put!(self.items, ".. }");
            }
            Pattern::Either => {
                for index in 0..self.children.len() {
                    put!(
                        self.items,
                        if index == 0 { "" } else { " | " },
                        self.child(index, Precedence::Open)
                    );
                }
                return Precedence::Open;
            }
        }
        Precedence::Atom
    }
}
