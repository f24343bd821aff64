//! Unification that never fails. rustc has checked the block's shapes already, but a block may mix
//! types that Rust keeps apart, such as two integer widths. Those are marked, and mean what they
//! mean on the machine.

use cau_syntax::foreign::Operand;

use crate::program::rust_type::{Fields, Head, RustType};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Variable(usize);

struct Class {
    parent: Variable,
    head: Head,
    arguments: Vec<Variable>,
    is_mixed: bool,
}

/// What follows once a variable's head is known.
pub(super) enum Then<'p> {
    /// The other is the type of its items.
    Item,
    /// The other is the type of this constructor's field, or of any's.
    Field(Option<&'p str>, String),
    /// The same for a positional field, this far from the last.
    FromEnd(Option<&'p str>, usize),
    /// The other is what `map` makes of it, with these items.
    Rebuilt(Variable),
    /// The other is the unsigned type of its width.
    Unsigned,
    /// The other is a slice of it.
    Sliced,
    /// The other is what indexing it by this key gives.
    Indexed(Variable),
    /// The other is the same without its outer layer.
    Flattened,
}

#[derive(Default)]
pub(super) struct Solver<'p> {
    classes: Vec<Class>,
    /// By the class that they wait for.
    waiting: Vec<Vec<(Then<'p>, Variable)>>,
    ready: Vec<(Variable, Then<'p>, Variable)>,
}

impl<'p> Solver<'p> {
    pub fn make(&mut self, head: Head, arguments: impl Into<Vec<Variable>>) -> Variable {
        let (parent, arguments) = (Variable(self.classes.len()), arguments.into());
        self.classes.push(Class {
            parent,
            head,
            arguments,
            is_mixed: false,
        });
        self.waiting.push(Vec::new());
        parent
    }

    pub fn unknown(&mut self) -> Variable {
        self.make(Head::Unknown, [])
    }

    /// Each use gets variables of its own, so that mixing one leaves the others alone.
    pub fn of(&mut self, own: &RustType) -> Variable {
        let arguments: Vec<Variable> = own.arguments.iter().map(|own| self.of(own)).collect();
        self.make(own.head, arguments)
    }

    fn root(&mut self, mut variable: Variable) -> usize {
        while self.classes[variable.0].parent != variable {
            let above = self.classes[self.classes[variable.0].parent.0].parent;
            self.classes[variable.0].parent = above;
            variable = above;
        }
        variable.0
    }

    /// `Unknown` if it is mixed.
    pub fn head(&mut self, variable: Variable) -> Head {
        let root = self.root(variable);
        let class = &self.classes[root];
        if class.is_mixed {
            Head::Unknown
        } else {
            class.head
        }
    }

    pub fn argument(&mut self, variable: Variable, index: usize) -> Option<Variable> {
        let root = self.root(variable);
        self.classes[root].arguments.get(index).copied()
    }

    /// Whether it has exactly this type, as far as that is made of integers and containers.
    pub fn is_exactly(&mut self, variable: Variable, wanted: &RustType) -> bool {
        let root = self.root(variable);
        let mut arguments = self.classes[root]
            .arguments
            .clone()
            .into_iter()
            .zip(&wanted.arguments);
        !self.classes[root].is_mixed && arguments.all(|(own, wanted)| self.is_exactly(own, wanted))
    }

    pub fn unify(&mut self, left: Variable, right: Variable) {
        let mut pairs: Vec<(Variable, Variable)> = vec![(left, right)];
        while let Some((left, right)) = pairs.pop() {
            let (mut kept, mut merged) = (self.root(left), self.root(right));
            if kept == merged {
                continue;
            }
            if self.says_less(kept, merged) {
                (kept, merged) = (merged, kept);
            }
            self.classes[merged].parent = Variable(kept);
            let (own, other) = (&self.classes[kept], &self.classes[merged]);
            let is_coerced = own.head.is(Head::Array) && other.head.is(Head::List);
            let agrees = other.head.is(Head::Unknown) || other.head.is(own.head) || is_coerced;
            pairs.extend(
                own.arguments
                    .iter()
                    .copied()
                    .zip(other.arguments.iter().copied()),
            );
            self.classes[kept].is_mixed |= other.is_mixed || !agrees;
            for (then, other) in std::mem::take(&mut self.waiting[merged]) {
                self.when_known(Variable(kept), then, other);
            }
        }
    }

    fn says_less(&self, own: usize, other: usize) -> bool {
        match (self.classes[own].head, self.classes[other].head) {
            (Head::Unknown, Head::Unknown) => self.waiting[own].len() < self.waiting[other].len(),
            (Head::Unknown, _) | (Head::List, Head::Array) => true,
            _ => false,
        }
    }

    pub fn is(&mut self, variable: Variable, head: Head, arguments: impl Into<Vec<Variable>>) {
        let made = self.make(head, arguments);
        self.unify(variable, made);
    }

    pub fn when_known(&mut self, variable: Variable, then: Then<'p>, other: Variable) {
        let root = self.root(variable);
        if self.classes[root].head.is(Head::Unknown) {
            self.waiting[root].push((then, other));
        } else {
            self.ready.push((variable, then, other));
        }
    }

    pub fn item_of(&mut self, source: Variable) -> Variable {
        let item = self.unknown();
        self.when_known(source, Then::Item, item);
        item
    }

    /// The same, but for a map the type of its values.
    pub fn item_value(&mut self, source: Variable) -> Variable {
        let (key, value) = (self.unknown(), self.unknown());
        self.when_known(source, Then::Indexed(key), value);
        value
    }

    /// Draws every conclusion that is due.
    pub fn settle(&mut self) {
        while let Some((known, then, other)) = self.ready.pop() {
            let root = self.root(known);
            let (head, arguments) = (
                self.classes[root].head,
                self.classes[root].arguments.clone(),
            );
            if let Some(found) = self.conclude(known, head, &arguments, then) {
                self.unify(other, found);
            }
        }
    }

    fn conclude(
        &mut self,
        known: Variable,
        head: Head,
        arguments: &[Variable],
        then: Then<'p>,
    ) -> Option<Variable> {
        let first = arguments.first().copied();
        let is_optional = matches!(head, Head::Option | Head::Result);
        Some(match (then, head) {
            (Then::Item, Head::Map) => {
                let key = self.unknown();
                self.make(Head::Tuple, [key, first?])
            }
            (Then::Item, Head::Keyed) => self.make(Head::Tuple, [*arguments.get(1)?, first?]),
            (Then::Item, _) => first?,
            (Then::Field(Some(variant), _), Head::Foreign(own)) => {
                let made_of: Operand = own.signatures(variant, 1).next()?.operands[0];
                super::foreign::variable(self, made_of)
            }
            (Then::Field(constructor, name), Head::Derived(fields)) => {
                self.of(&Fields::find(fields, constructor, &name)?)
            }
            (Then::Field(_, name), Head::Tuple) => *arguments.get(name.parse::<usize>().ok()?)?,
            (Then::Field(Some("Err"), _), Head::Result) => *arguments.get(1)?,
            (Then::Field(..), _) => first?,
            (Then::FromEnd(constructor, distance), _) => {
                let count = if let Head::Derived(fields) = head {
                    Fields::of(fields, constructor).count()
                } else if is_optional {
                    1
                } else {
                    arguments.len()
                };
                let field = Then::Field(constructor, count.checked_sub(distance + 1)?.to_string());
                return self.conclude(known, head, arguments, field);
            }
            (Then::Rebuilt(item), _) if is_optional || head.is(Head::Array) => {
                self.make(head, [&[item], arguments.get(1..)?].concat())
            }
            (Then::Rebuilt(item), _) => self.make(Head::List, [item]),
            (Then::Unsigned, Head::Int(_)) => {
                let Head::Int(int) = self.head(known) else {
                    return None;
                };
                self.make(Head::Int(int.unsigned()), [])
            }
            (Then::Sliced, _) => self.make(Head::List, [first?]),
            (Then::Unsigned, _) => return None,
            (Then::Indexed(key), Head::Set) => {
                self.unify(key, first?);
                first?
            }
            (Then::Indexed(_), _) => first?,
            (Then::Flattened, _) if is_optional => first?,
            (Then::Flattened, _) => {
                let item = self.item_of(first?);
                self.make(Head::List, [item])
            }
        })
    }
}
