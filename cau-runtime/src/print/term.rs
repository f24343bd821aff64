//! Terms.

use smallvec::SmallVec;

use super::{Item, Level, Place, Printer, put, quoted};
use crate::program::{ARMS, Construction, Delay, Kind, Name, Splices, Stage, TermId, arm_slots};
use crate::trail::{Builder, Node, Trail};
use crate::value::{Val, shape};

/// One term being laid out as items.
pub(super) struct Layout<'l> {
    printer: &'l Printer<'l>,
    pub place: &'l Place,
    pub children: &'l [TermId],
    pub items: &'l mut Vec<Item>,
}

impl Printer<'_> {
    pub(super) fn term(
        &self,
        place: &Place,
        term: TermId,
        level: Level,
        items: &mut Vec<Item>,
    ) -> Level {
        let program = &place.scope.program;
        let replacement = self
            .replaced
            .iter()
            .find(|entry| entry.0 == term && !place.is_in_value)
            .map(|entry| &entry.1);
        let value = replacement.or(match (program.kind(term), &place.env) {
            (Kind::Const(value), _) => Some(value),
            (Kind::Var { index, .. }, Some(env)) if *index >= place.bound => {
                Some(&env.get(index - place.bound).value)
            }
            (Kind::Input(index), Some(_)) => Some(&place.scope.inputs[*index as usize]),
            _ => None,
        });
        if let Some(value) = value {
            put!(items, Item::Value(value.clone(), level));
            return Level::Atom;
        }
        Layout {
            printer: self,
            place,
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

    pub fn child(&self, index: usize, level: Level) -> Item {
        self.under(0, index, level)
    }

    fn under(&self, binders: usize, index: usize, level: Level) -> Item {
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

    fn some(&mut self, open: &'static str, range: std::ops::Range<usize>, close: &'static str) {
        put!(self.items, open);
        for index in range.clone() {
            put!(
                self.items,
                if index == range.start { "" } else { ", " },
                self.child(index, Level::Open)
            );
        }
        put!(self.items, close);
    }

    fn lay_out(&mut self, kind: &Kind, level: Level) -> Level {
        let program = &self.place.scope.program;
        match kind {
            Kind::Const(_) => Level::Atom,
            Kind::Var { name, .. } => self.name(name),
            Kind::Input(index) => self.name(&program.inputs[*index as usize]),
            Kind::Item(index) => self.name(&program.items[*index as usize].0),
            Kind::Lam(_) if !self.printer.exact && self.takes_parameter_apart() => {
                let arm = program.children(program.child(self.children[0], 1));
                let part = |index: usize| Item::Term(self.place.clone(), arm[index], Level::Open);
                put!(self.items, "|", part(0), "| ", part(1));
                Level::Open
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
                    &lambda.parameter,
                    close,
                    self.under(1, 0, Level::Open)
                );
                Level::Open
            }
            Kind::Apply if self.printer.exact => {
                put!(self.items, self.child(0, Level::Juxtaposed));
                for index in 1..self.children.len() {
                    put!(self.items, " ", self.child(index, Level::Atom));
                }
                Level::Juxtaposed
            }
            Kind::Apply => {
                put!(self.items, self.child(0, Level::Postfix));
                let takes_nothing =
                    self.children.len() == 2 && matches!(self.kind(1), Kind::Const(Val::Nothing));
                self.list("(", 1 + usize::from(takes_nothing), ")");
                Level::Postfix
            }
            Kind::Let(name) | Kind::Open(name, _) => {
                let keyword = if matches!(kind, Kind::Let(_)) {
                    "let "
                } else {
                    "let! "
                };
                let (open, close) = if level == Level::Block {
                    ("", "")
                } else {
                    ("{ ", " }")
                };
                put!(
                    self.items,
                    open,
                    keyword,
                    name,
                    " = ",
                    self.child(0, Level::Open),
                    "; "
                );
                put!(self.items, self.under(1, 1, Level::Block), close);
                Level::Open
            }
            Kind::Unit(splices) => {
                self.printer.unit_opening(self.spliced(splices), self.items);
                put!(self.items, self.child(0, Level::Block), " }");
                Level::Prefix
            }
            Kind::Inspect(written) => {
                for (index, slot) in arm_slots(*written).enumerate() {
                    put!(
                        self.items,
                        if index == 0 { "inspect { " } else { ", " },
                        ARMS[slot],
                        " => ",
                        self.child(index, Level::Open)
                    );
                }
                put!(
                    self.items,
                    if written & 0x1FF == 0x1FF {
                        " }"
                    } else {
                        ", .. }"
                    }
                );
                Level::Open
            }
            Kind::If => {
                put!(
                    self.items,
                    "if ",
                    self.child(0, Level::Range),
                    " { ",
                    self.child(1, Level::Block)
                );
                match self.kind(2) {
                    Kind::If => put!(self.items, " } else ", self.child(2, Level::Open)),
                    _ => put!(self.items, " } else { ", self.child(2, Level::Block), " }"),
                }
                Level::Open
            }
            Kind::ShortCircuit { decides: true } => {
                self.infix(" || ", Level::Or, Level::Or, Level::And)
            }
            Kind::ShortCircuit { decides: false } => {
                self.infix(" && ", Level::And, Level::And, Level::Comparison)
            }
            Kind::Match => {
                put!(self.items, "match ", self.child(0, Level::Range));
                self.list(" { ", 1, " }");
                Level::Open
            }
            Kind::Arm(names) => {
                put!(self.items, self.child(0, Level::Open));
                if self.children.len() == 3 {
                    put!(self.items, " if ", self.under(names.len(), 1, Level::Open));
                }
                put!(
                    self.items,
                    " => ",
                    self.under(names.len(), self.children.len() - 1, Level::Open)
                );
                Level::Open
            }
            Kind::Op(op) => self.operation(op.name),
            Kind::Delay(delay, own_name) => self.delay(*delay, own_name.as_ref()),
            Kind::Pattern(pattern) => self.pattern(pattern),
            Kind::Tuple => {
                self.list("(", 0, if self.children.len() == 1 { ",)" } else { ")" });
                Level::Atom
            }
            _ => {
                self.postfix(kind);
                Level::Postfix
            }
        }
    }

    /// Whether this λ is what a closure with a pattern for its parameter becomes.
    fn takes_parameter_apart(&self) -> bool {
        let (program, body) = (&self.place.scope.program, self.children[0]);
        matches!((program.kind(body), program.children(body)), (Kind::Match, &[scrutinee, arm])
            if matches!(program.kind(scrutinee), Kind::Var { index: 0, name, .. } if &**name == "it") && program.children(arm).len() == 2)
    }

    fn postfix(&mut self, kind: &Kind) {
        let label = |label: &str| quoted(label, self.printer.bytes_left);
        match kind {
            Kind::Field(name) => put!(self.items, self.child(0, Level::Postfix), ".", name),
            Kind::List => self.list("[", 0, "]"),
            Kind::New(construction) => self.construction(construction),
            Kind::Host { path, tried, .. } => {
                put!(self.items, path);
                self.list("(", 0, if *tried { ")?" } else { ")" });
            }
            Kind::Note(step) => put!(
                self.items,
                "note(",
                label(&step.name),
                ", ",
                self.child(0, Level::Open),
                ")"
            ),
            Kind::Observe(name) => put!(
                self.items,
                "observe(",
                label(name),
                ", ",
                self.child(0, Level::Open),
                ")"
            ),
            Kind::History => self.list(
                if self.children.len() == 1 {
                    "history.contains("
                } else {
                    "history.since("
                },
                0,
                ")",
            ),
            Kind::Chain(stages) => {
                put!(self.items, self.child(0, Level::Postfix));
                let mut first = 1;
                for stage in stages.iter().filter(|&&stage| stage != Stage::Rebuild) {
                    let hidden = usize::from(matches!(stage, Stage::Sum | Stage::Product));
                    put!(self.items, ".", stage.name());
                    self.some("(", first + hidden..first + stage.operands(), ")");
                    first += stage.operands();
                }
            }
            _ => self.list("force(", 0, ")"),
        }
    }

    fn name(&mut self, name: &Name) -> Level {
        put!(self.items, name);
        Level::Atom
    }

    fn infix(&mut self, symbol: &'static str, own: Level, left: Level, right: Level) -> Level {
        put!(
            self.items,
            self.child(0, left),
            symbol,
            self.child(1, right)
        );
        own
    }

    fn operation(&mut self, name: &'static str) -> Level {
        if let Some((symbol, own, left, right)) = infix(name) {
            return self.infix(symbol, own, left, right);
        }
        let receiver = self.child(0, Level::Postfix);
        let operand = |index: usize| self.child(index, Level::Or);
        match name {
            "neg" | "not" => {
                put!(
                    self.items,
                    if name == "neg" { "-" } else { "!" },
                    self.child(0, Level::Juxtaposed)
                );
                return Level::Prefix;
            }
            "as_integer" | "as_f64" | "as_char" | "as_decimal" => {
                let target: Item = match (name, self.children.len() > 1) {
                    ("as_decimal", _) => "Decimal".into(),
                    (_, false) => name[3..].into(),
                    _ => match self.kind(1) {
                        Kind::Const(Val::Text(target)) if shape::is_name(target) => {
                            target.to_string().into()
                        }
                        _ => operand(1),
                    },
                };
                put!(self.items, self.child(0, Level::Cast), " as ", target);
                return Level::Cast;
            }
            "index" => put!(self.items, receiver, "[", operand(1), "]"),
            "slice_from" => put!(self.items, receiver, "[", operand(1), "..]"),
            "slice" => put!(self.items, receiver, "[", operand(1), "..", operand(2), "]"),
            "filled" => put!(self.items, "[", operand(0), "; ", operand(1), "]"),
            "format" => self.list("format!(", 0, ")"),
            _ => {
                put!(self.items, receiver, ".", name);
                self.list("(", 1, ")");
            }
        }
        Level::Postfix
    }

    fn construction(&mut self, construction: &Construction) {
        let written: &str = &construction.written;
        put!(self.items, shape::constructor(written).to_owned());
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
                self.child(index, Level::Open)
            );
        }
        put!(self.items, " }");
    }

    fn delay(&mut self, delay: Delay, own_name: Option<&Name>) -> Level {
        let keyword = match delay {
            Delay::Thunk => "thunk { ",
            Delay::Lazy => "lazy { ",
            Delay::ByName | Delay::ByNeed => "{ ",
        };
        match own_name {
            None => put!(self.items, keyword, self.child(0, Level::Block), " }"),
            Some(name) => put!(
                self.items,
                "{ let rec ",
                name,
                " = ",
                keyword,
                self.under(1, 0, Level::Block),
                " }; ",
                name,
                " }"
            ),
        }
        Level::Open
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

/// An operator's symbol, its own level, and the levels of its two operands.
pub(super) fn infix(name: &str) -> Option<(&'static str, Level, Level, Level)> {
    use Level::*;
    let (symbol, own, right) = match name {
        "range" => return Some(("..", Range, Or, Or)),
        "range_inclusive" => return Some(("..=", Range, Or, Or)),
        "eq" => (" == ", Comparison, BitOr),
        "ne" => (" != ", Comparison, BitOr),
        "lt" => (" < ", Comparison, BitOr),
        "le" => (" <= ", Comparison, BitOr),
        "gt" => (" > ", Comparison, BitOr),
        "ge" => (" >= ", Comparison, BitOr),
        "bitor" => (" | ", BitOr, BitXor),
        "bitxor" => (" ^ ", BitXor, BitAnd),
        "bitand" => (" & ", BitAnd, Shift),
        "shl" => (" << ", Shift, Sum),
        "shr" => (" >> ", Shift, Sum),
        "add" => (" + ", Sum, Product),
        "sub" => (" - ", Sum, Product),
        "mul" => (" * ", Product, Cast),
        "div" => (" / ", Product, Cast),
        "rem" => (" % ", Product, Cast),
        _ => return None,
    };
    Some((
        symbol,
        own,
        if own == Comparison { right } else { own },
        right,
    ))
}
