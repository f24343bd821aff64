//! Terms.

use cau_syntax::{Arm, Arms, Precedence};
use smallvec::SmallVec;

use super::marks::{Group, Mark};
use super::{Item, Place, Printer, closed, operand_bytes, put, quoted};
use crate::program::{Construction, Delay, Kind, Literal, Name, Splices, TermId, shape, spelled};
use crate::trail::{Builder, Node, Trail};
use crate::value::Val;

/// One term being laid out as items.
pub(super) struct Layout<'l> {
    pub printer: &'l Printer<'l>,
    pub place: &'l Place,
    pub term: TermId,
    pub children: &'l [TermId],
    pub items: &'l mut Vec<Item>,
}

impl Printer<'_> {
    pub(super) fn term(
        &self,
        place: &Place,
        term: TermId,
        level: Precedence,
        items: &mut Vec<Item>,
    ) -> Precedence {
        let program = &place.scope.program;
        let replacement = self
            .replaced
            .iter()
            .find(|entry| entry.0 == term && !place.is_in_value)
            .map(|entry| &entry.1);
        let is_cut_alone: bool = !self.replaced.is_empty() && !place.is_in_value;
        let literal: Option<Val> = (program.kind(term).text())
            .filter(|_| is_cut_alone)
            .map(Val::text);
        if let Some(value) = replacement.or(literal.as_ref()) {
            put!(
                items,
                Item::Operand(closed(value, level, operand_bytes(self.bytes)))
            );
            return Precedence::Atom;
        }
        let value = match (program.kind(term), &place.env) {
            (Kind::Var { index, .. }, Some(env)) if *index >= place.bound => {
                Some(&env.get(index - place.bound).value)
            }
            (Kind::Input(index), Some(_)) => Some(&place.scope.inputs[*index as usize]),
            _ => None,
        };
        if let Some(value) = value {
            put!(items, Item::Value(value.clone(), level));
            return Precedence::Atom;
        }
        Layout {
            printer: self,
            place,
            term,
            children: program.children(term),
            items,
        }
        .lay_out(program.kind(term), level)
    }
}

impl Layout<'_> {
    pub fn kind(&self, index: usize) -> &Kind {
        self.place.scope.program.kind(self.children[index])
    }

    /// The variable that a term binds or stands for. Exact printing keeps the source's name.
    pub fn variable(&self, term: TermId, written: &Name) -> Name {
        if self.printer.exact {
            written.clone()
        } else {
            self.place.scope.program.labels().of(term)
        }
    }

    pub fn child(&self, index: usize, level: Precedence) -> Item {
        self.under(0, index, level)
    }

    pub fn under(&self, binders: usize, index: usize, level: Precedence) -> Item {
        let place = Place {
            bound: self.place.bound + binders as u32,
            ..self.place.clone()
        };
        Item::Term(place, self.children[index], level)
    }

    /// The children from `first` on, with commas between.
    pub fn list(&mut self, open: &'static str, first: usize, close: &'static str) {
        self.some(open, first..self.children.len(), close);
    }

    pub fn some(&mut self, open: &'static str, range: std::ops::Range<usize>, close: &'static str) {
        let group: Group = if open == "[" {
            Group::Array
        } else {
            Group::Arguments
        };
        put!(self.items, open, Mark::Open(group));
        for index in range.clone() {
            self.item_start(index == range.start, "");
            put!(self.items, self.child(index, Precedence::Open));
        }
        let end: Mark = if close.starts_with(',') {
            Mark::End
        } else {
            Mark::EndOfItems
        };
        self.items.extend((!range.is_empty()).then(|| end.into()));
        put!(self.items, close, Mark::Close);
    }

    /// `padding` stands between the opening bracket and the first item.
    pub fn item_start(&mut self, is_first: bool, padding: &'static str) {
        let (comma, space): (&str, &str) = if is_first { ("", padding) } else { (",", " ") };
        put!(self.items, comma, Mark::Break, space);
    }

    fn lay_out(&mut self, kind: &Kind, level: Precedence) -> Precedence {
        let program = &self.place.scope.program;
        match kind {
            #[cfg(feature = "decimal")]
            Kind::Literal(Literal::Decimal(decimal)) => {
                self.postfix(|own| put!(own.items, format!("dec!({decimal})")))
            }
            Kind::Literal(literal) => {
                put!(self.items, Item::Value(literal.into(), level));
                Precedence::Atom
            }
            Kind::Var { name, .. } => self.name(&self.variable(self.term, name)),
            Kind::Input(index) => self.name(&program.labels().inputs[*index as usize]),
            Kind::Item(index) if self.printer.exact => self.name(&program.items[*index as usize].0),
            Kind::Item(index) => self.name(&program.labels().items[*index as usize]),
            Kind::Lam(lambda) if self.printer.exact => {
                put!(
                    self.items,
                    "λ",
                    &lambda.parameter,
                    ". ",
                    self.under(1, 0, Precedence::Open)
                );
                Precedence::Open
            }
            Kind::Lam(_) => self.closure(),
            Kind::Apply if self.printer.exact => {
                put!(self.items, self.child(0, Precedence::Juxtaposed));
                for index in 1..self.children.len() {
                    put!(self.items, " ", self.child(index, Precedence::Atom));
                }
                Precedence::Juxtaposed
            }
            Kind::Apply => {
                put!(self.items, self.child(0, Precedence::Postfix));
                let takes_nothing = self.children.len() == 2
                    && matches!(self.kind(1), Kind::Literal(Literal::Nothing));
                self.list("(", 1 + usize::from(takes_nothing), ")");
                Precedence::Postfix
            }
            Kind::Let(name) | Kind::Open(name, _) => {
                let keyword: &str = if matches!(kind, Kind::Let(_)) {
                    "let "
                } else {
                    "let! "
                };
                let name: Item = Item::Name(self.variable(self.term, name));
                self.binding(keyword, name, self.under(1, 1, Precedence::Block), level)
            }
            Kind::Unit(splices) => {
                self.printer.unit_opening(self.spliced(splices), self.items);
                self.braced(self.child(0, Precedence::Block));
                Precedence::Prefix
            }
            Kind::Inspect(written) => self.inspection(*written),
            Kind::If => self.choice(),
            Kind::ShortCircuit(connective) => {
                self.infix(connective.name(), connective.precedence())
            }
            Kind::Match => self.matching(level),
            Kind::Arm(names) => self.arm(names.len()),
            Kind::TypedOp(typed) => self.typed(typed),
            Kind::Fit(wanted) => self.cast(wanted.to_string().into()),
            Kind::Op(op) => self.operation(*op),
            Kind::Delay(delay, own_name) => {
                let own_name = own_name.as_ref().map(|name| self.variable(self.term, name));
                self.delay(*delay, own_name.as_ref())
            }
            Kind::Pattern(pattern) => self.pattern(pattern),
            Kind::Tuple => {
                self.list("(", 0, if self.children.len() == 1 { ",)" } else { ")" });
                Precedence::Atom
            }
            Kind::Field(name) => self.postfix(|own| own.link(|own| put!(own.items, name))),
            Kind::List => self.postfix(|own| own.list("[", 0, "]")),
            Kind::New(construction) => self.postfix(|own| own.construction(construction)),
            Kind::Host { path, tried, .. } => self.postfix(|own| {
                put!(own.items, spelled(path).into_owned());
                own.list("(", 0, if *tried { ")?" } else { ")" });
            }),
            Kind::Routine(_) => {
                let first = self
                    .place
                    .scope
                    .program
                    .routines
                    .definition(0)
                    .map(|own| own.1.path.clone());
                self.postfix(|own| {
                    put!(own.items, &first.unwrap_or_default());
                    own.list("(", 0, ")");
                })
            }
            Kind::Note(step) => self.labelled("note(", &step.name),
            Kind::Observe(label) => self.labelled("observe(", label),
            Kind::History if self.children.len() == 1 => {
                self.postfix(|own| own.list("history.contains(", 0, ")"))
            }
            Kind::History => self.postfix(|own| own.list("history.since(", 0, ")")),
            Kind::Chain(stages) => self.postfix(|own| own.chain(stages)),
            Kind::Force => self.postfix(|own| own.list("force(", 0, ")")),
        }
    }

    fn inspection(&mut self, written: Arms) -> Precedence {
        put!(self.items, "inspect {", Mark::Open(Group::Fields));
        for (index, arm) in written.iter().enumerate() {
            self.item_start(index == 0, " ");
            put!(
                self.items,
                arm.name(),
                " => ",
                self.child(index, Precedence::Open)
            );
        }
        if !written.has_all(Arm::OF_THE_PAPER) {
            self.item_start(self.children.is_empty(), " ");
            put!(self.items, "..");
        }
        put!(self.items, Mark::End, " }", Mark::Close);
        Precedence::Open
    }

    fn labelled(&mut self, open: &'static str, label: &str) -> Precedence {
        let label = quoted(label, self.printer.bytes_left);
        put!(
            self.items,
            open,
            Mark::Open(Group::Arguments),
            Mark::Break,
            label
        );
        self.item_start(false, "");
        put!(
            self.items,
            self.child(0, Precedence::Open),
            Mark::EndOfItems,
            ")",
            Mark::Close
        );
        Precedence::Postfix
    }

    fn postfix(&mut self, write: impl FnOnce(&mut Self)) -> Precedence {
        write(self);
        Precedence::Postfix
    }

    fn name(&mut self, name: &Name) -> Precedence {
        put!(self.items, name);
        Precedence::Atom
    }

    fn construction(&mut self, construction: &Construction) {
        let written: &str = &construction.written;
        put!(
            self.items,
            spelled(shape::constructor(written)).into_owned()
        );
        if self.children.is_empty() {
            return;
        }
        let in_order = construction
            .places
            .iter()
            .copied()
            .eq(0..self.children.len());
        if shape::is_positional(written) && in_order {
            return self.list("(", 0, ")");
        }
        let label = |(index, field): (usize, &str)| {
            if self.is_shorthand(index, field) {
                String::new()
            } else {
                format!("{field}: ")
            }
        };
        let labels: Vec<String> = shape::fields(written)
            .take(self.children.len())
            .enumerate()
            .map(label)
            .chain(["..".to_owned()])
            .collect();
        put!(self.items, " {", Mark::Open(Group::Fields));
        for (index, label) in labels.into_iter().take(self.children.len()).enumerate() {
            let value: Item = self.child(index, Precedence::Open);
            self.item_start(index == 0, " ");
            put!(self.items, label, value);
        }
        let end: Mark = if construction.has_base {
            Mark::End
        } else {
            Mark::EndOfItems
        };
        put!(self.items, end, " }", Mark::Close);
    }

    /// Whether the child prints as this very name.
    fn is_shorthand(&self, index: usize, field: &str) -> bool {
        let (labels, child) = (self.place.scope.program.labels(), self.children[index]);
        let is_named: bool = matches!(self.kind(index), Kind::Var { .. } if *labels.of(child) == *field)
            || matches!(self.kind(index), Kind::Input(own) if *labels.inputs[*own as usize] == *field);
        is_named && !self.printer.exact && self.printer.replaced.iter().all(|own| own.0 != child)
    }

    fn delay(&mut self, delay: Delay, own_name: Option<&Name>) -> Precedence {
        let keyword = match delay {
            Delay::Thunk => "thunk {",
            Delay::Lazy => "lazy {",
            Delay::ByName | Delay::ByNeed => "{",
        };
        if let Some(name) = own_name {
            put!(self.items, "{ let rec ", name, " = ", keyword);
            self.braced(self.under(1, 0, Precedence::Block));
            put!(self.items, "; ", name, " }");
        } else {
            put!(self.items, keyword);
            self.braced(self.child(0, Precedence::Block));
        }
        Precedence::Open
    }

    /// The history that the environment has substituted into a unit that has not run yet.
    fn spliced(&self, splices: &Splices) -> Option<Trail> {
        let env = self
            .place
            .env
            .as_ref()
            .filter(|_| !splices.variables.is_empty())?;
        let fills: SmallVec<[Trail; 1]> = (splices.variables.iter())
            .map(|&(_, index)| {
                index
                    .checked_sub(self.place.bound)
                    .and_then(|index| env.get(index).source.trail.clone())
            })
            .map(|trail| trail.unwrap_or_else(|| Builder::new(true).finish(Node::REFL)))
            .collect();
        let mut builder = Builder::new(true);
        let root = builder.splice(
            self.place.scope.program.template(self.children[0], splices),
            fills,
        );
        Some(builder.finish(root))
    }
}
