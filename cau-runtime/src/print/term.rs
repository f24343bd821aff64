//! Terms.

use cau_syntax::{Arm, Arms, Precedence};
use smallvec::SmallVec;

use super::{Item, Place, Printer, put, quoted};
use crate::program::{Construction, Delay, Kind, Literal, Name, Splices, TermId, shape, spelled};
use crate::trail::{Builder, Node, Trail};

/// One term being laid out as items.
pub(super) struct Layout<'l> {
    printer: &'l Printer<'l>,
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
        let value = replacement.or(match (program.kind(term), &place.env) {
            (Kind::Var { index, .. }, Some(env)) if *index >= place.bound => {
                Some(&env.get(index - place.bound).value)
            }
            (Kind::Input(index), Some(_)) => Some(&place.scope.inputs[*index as usize]),
            _ => None,
        });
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

    fn under(&self, binders: usize, index: usize, level: Precedence) -> Item {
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
        put!(self.items, open);
        for index in range.clone() {
            put!(
                self.items,
                if index == range.start { "" } else { ", " },
                self.child(index, Precedence::Open)
            );
        }
        put!(self.items, close);
    }

    fn lay_out(&mut self, kind: &Kind, level: Precedence) -> Precedence {
        let program = &self.place.scope.program;
        match kind {
            Kind::Literal(literal) => {
                put!(self.items, Item::Value(literal.into(), level));
                Precedence::Atom
            }
            Kind::Var { name, .. } => self.name(&self.variable(self.term, name)),
            Kind::Input(index) => self.name(&program.labels().inputs[*index as usize]),
            Kind::Item(index) if self.printer.exact => self.name(&program.items[*index as usize].0),
            Kind::Item(index) => self.name(&program.labels().items[*index as usize]),
            Kind::Lam(_) if !self.printer.exact && self.takes_parameter_apart() => {
                let arm = program.children(program.child(self.children[0], 1));
                let part =
                    |index: usize| Item::Term(self.place.clone(), arm[index], Precedence::Open);
                put!(self.items, "|", part(0), "| ", part(1));
                Precedence::Open
            }
            Kind::Lam(lambda) => {
                let (open, close) = if self.printer.exact {
                    ("λ", ". ")
                } else {
                    ("|", "| ")
                };
                put!(
                    self.items,
                    open,
                    &self.variable(self.term, &lambda.parameter),
                    close,
                    self.under(1, 0, Precedence::Open)
                );
                Precedence::Open
            }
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
                let keyword = if matches!(kind, Kind::Let(_)) {
                    "let "
                } else {
                    "let! "
                };
                let (open, close) = if level == Precedence::Block {
                    ("", "")
                } else {
                    ("{ ", " }")
                };
                put!(
                    self.items,
                    open,
                    keyword,
                    &self.variable(self.term, name),
                    " = ",
                    self.child(0, Precedence::Open),
                    "; "
                );
                put!(self.items, self.under(1, 1, Precedence::Block), close);
                Precedence::Open
            }
            Kind::Unit(splices) => {
                self.printer.unit_opening(self.spliced(splices), self.items);
                put!(self.items, self.child(0, Precedence::Block), " }");
                Precedence::Prefix
            }
            Kind::Inspect(written) => self.inspection(*written),
            Kind::If => {
                put!(
                    self.items,
                    "if ",
                    self.child(0, Precedence::Range),
                    " { ",
                    self.child(1, Precedence::Block)
                );
                if let Kind::If = self.kind(2) {
                    put!(self.items, " } else ", self.child(2, Precedence::Open));
                } else {
                    put!(
                        self.items,
                        " } else { ",
                        self.child(2, Precedence::Block),
                        " }"
                    );
                }
                Precedence::Open
            }
            Kind::ShortCircuit(connective) => {
                self.infix(connective.name(), connective.precedence())
            }
            Kind::Match => {
                put!(self.items, "match ", self.child(0, Precedence::Range));
                self.list(" { ", 1, " }");
                Precedence::Open
            }
            Kind::Arm(names) => {
                put!(self.items, self.child(0, Precedence::Open));
                if self.children.len() == 3 {
                    put!(
                        self.items,
                        " if ",
                        self.under(names.len(), 1, Precedence::Open)
                    );
                }
                put!(
                    self.items,
                    " => ",
                    self.under(names.len(), self.children.len() - 1, Precedence::Open)
                );
                Precedence::Open
            }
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
            Kind::Field(name) => {
                self.postfix(|own| put!(own.items, own.child(0, Precedence::Postfix), ".", name))
            }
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
        for (index, arm) in written.iter().enumerate() {
            let before = if index == 0 { "inspect { " } else { ", " };
            put!(
                self.items,
                before,
                arm.name(),
                " => ",
                self.child(index, Precedence::Open)
            );
        }
        let is_whole = written.has_all(Arm::OF_THE_PAPER);
        put!(self.items, if is_whole { " }" } else { ", .. }" });
        Precedence::Open
    }

    fn labelled(&mut self, open: &'static str, label: &str) -> Precedence {
        let label = quoted(label, self.printer.bytes_left);
        put!(
            self.items,
            open,
            label,
            ", ",
            self.child(0, Precedence::Open),
            ")"
        );
        Precedence::Postfix
    }

    /// Whether this λ is what a closure with a pattern for its parameter becomes.
    fn takes_parameter_apart(&self) -> bool {
        let (program, body) = (&self.place.scope.program, self.children[0]);
        program.labels().uses(self.term) == 1
            && matches!((program.kind(body), program.children(body)), (Kind::Match, &[scrutinee, arm])
            if matches!(program.kind(scrutinee), Kind::Var { index: 0, name, .. } if &**name == "it") && program.children(arm).len() == 2)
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
        let labels = shape::fields(written)
            .map(|field| format!("{field}: "))
            .chain(["..".to_owned()]);
        for (index, label) in labels.take(self.children.len()).enumerate() {
            put!(
                self.items,
                if index == 0 { " { " } else { ", " },
                label,
                self.child(index, Precedence::Open)
            );
        }
        put!(self.items, " }");
    }

    fn delay(&mut self, delay: Delay, own_name: Option<&Name>) -> Precedence {
        let keyword = match delay {
            Delay::Thunk => "thunk { ",
            Delay::Lazy => "lazy { ",
            Delay::ByName | Delay::ByNeed => "{ ",
        };
        match own_name {
            None => put!(self.items, keyword, self.child(0, Precedence::Block), " }"),
            Some(name) => put!(
                self.items,
                "{ let rec ",
                name,
                " = ",
                keyword,
                self.under(1, 0, Precedence::Block),
                " }; ",
                name,
                " }"
            ),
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
