//! Terms, and the parts of their larger forms.

use std::cell::Cell;

use cau_syntax::{Connective, IntType, Op, Opcode, Stage};
use proc_macro2::{Ident, Span};

use super::{Extent, Literal, Path, Pattern, Sugar, Type};

pub struct Term {
    pub form: Form,
    pub extent: Extent,
    /// The levels of nesting in it.
    pub height: usize,
    /// The most `else if`s on a path through it. They do not count as levels.
    pub alternatives: usize,
    /// The innermost first.
    pub erased: Vec<Erased>,
}

/// What the source says of a term, and no instruction does.
pub enum Erased {
    /// A literal's suffix, or the type in `u8::method(…)`.
    Int(IntType),
    /// A turbofish.
    Type(Type),
    Into,
    /// `.iter()`, or another method that gives its items.
    Iter,
    /// A method that no type of the user's gets from the standard library.
    StandardOnly(Span),
    /// `.as_str()`, which the refinement puts back on JSON.
    AsStr(Span),
    /// It is the receiver of a method with this many arguments.
    Receives(Ident, usize),
    /// It is written as `cmp::max(…)`.
    Cmp,
    Concat,
    /// It is `.get(…)` of a plain number.
    Index,
}

/// What the fast path must know of a term's place in the listing.
#[derive(Clone, Copy, Default)]
pub struct Meter {
    /// The instruction that is blamed if the fuel runs out.
    pub at: u32,
    /// The fuel that running the body takes.
    pub cost: u64,
}

pub enum Form {
    Literal(Literal),
    /// Not lowered yet.
    Sugar(Box<Sugar>),
    /// Not resolved yet.
    Name(Path),
    /// `operand?`, not resolved yet.
    Try(Box<Term>),
    /// `binder` is the identifier that bound it.
    Local {
        index: usize,
        binder: Ident,
    },
    Input(usize),
    Item(usize),
    Lambda(Box<Lambda>),
    /// `grouped` is how many arguments the first parentheses held. `f()` has the argument `()`.
    Apply {
        head: Box<Term>,
        arguments: Vec<Term>,
        grouped: Option<usize>,
    },
    Host(Box<HostCall>),
    Unit(Box<Term>),
    Block(Box<Block>),
    /// The written arms in their order of evaluation.
    Inspect(Vec<(cau_syntax::Arm, Term)>),
    If(Box<[Term; 3]>),
    ShortCircuit(Connective, Box<[Term; 2]>),
    Match(Box<Term>, Vec<Arm>),
    /// `at` is the operator. `mention` is Rust that the source named and the
    /// operation does not need, kept so that its import counts as used.
    Op {
        op: Op,
        at: Span,
        operands: Vec<Term>,
        mention: Option<Path>,
        /// Its place in the listing.
        index: Cell<u32>,
    },
    /// A method that only dates, ids or JSON have, with its receiver and arguments.
    Foreign(Ident, Vec<Term>),
    Format(String, Vec<Term>),
    Field(Box<Term>, syn::Member),
    Tuple(Vec<Term>),
    List(Vec<Term>),
    New(Box<Construction>),
    Note(String, Box<Term>),
    Observe(String, Box<Term>),
    /// `history.contains(…)` or `history.since(…)`: the receiver, and string literals or names.
    History(Path, Vec<Term>),
    Chain(Box<Chain>),
    Delay(Box<Delay>),
    Force(Box<Term>),
    /// The items of a list, in ascending order and each once.
    ToSet(Box<Term>),
    /// Something that has been reported. Its sound parts are kept, for their own errors.
    Error(Vec<Term>),
}

pub struct Binder {
    pub pattern: Pattern,
    pub annotation: Option<Type>,
}

pub struct Lambda {
    /// Never empty: `||` takes `()`.
    pub parameters: Vec<Binder>,
    pub result: Option<Type>,
    pub body: Term,
    pub meter: Cell<Meter>,
}

pub struct Item {
    pub name: Ident,
    pub index: usize,
    pub lambda: Lambda,
}

pub struct Block {
    pub items: Vec<Item>,
    pub statements: Vec<Statement>,
    pub tail: Term,
}

pub struct Statement {
    pub kind: Binding,
    pub binder: Binder,
    pub value: Term,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Binding {
    Let,
    /// `let!`.
    Open,
    /// `let rec`, whose value is a `Delay` with a name.
    Recursive,
}

pub struct HostCall {
    pub path: Path,
    pub arguments: Vec<Term>,
    pub tried: bool,
    /// The call's last token before any `?`.
    pub end: Span,
    pub is_in_item: bool,
    /// Its place in `Names::hosts`, if the function may be a variable.
    pub shared: Option<usize>,
}

pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Term>,
    pub body: Term,
}

pub struct Construction {
    pub path: Path,
    /// `None` for a unit struct or variant.
    pub delimiter: Option<proc_macro2::Delimiter>,
    pub fields: Vec<(syn::Member, Term)>,
    pub base: Option<Term>,
}

pub struct Chain {
    pub source: Term,
    pub links: Vec<Link>,
    /// How many of them come before an `.iter()` in the middle.
    pub eager: Option<usize>,
    pub meter: Cell<Meter>,
}

impl Chain {
    /// Whether its last stage gives a result, so that no other can follow.
    pub fn has_end(&self) -> bool {
        self.links
            .last()
            .is_some_and(|last| last.stage.ends_chain())
    }
}

/// One stage of a chain.
pub struct Link {
    pub stage: Stage,
    /// The method's name.
    pub at: Span,
    pub operands: Vec<Term>,
    /// The result's type, if the source says it.
    pub hint: Option<Type>,
    /// For a sum or product, its place in `Names::sums`.
    pub sum: Option<usize>,
}

pub struct Delay {
    /// `thunk`, `lazy`, or `rec` for any other recursive value.
    pub opcode: Opcode,
    pub own_name: Option<Ident>,
    pub body: Term,
    pub meter: Cell<Meter>,
}

impl Term {
    pub fn new(mut form: Form, extent: impl Into<Extent>) -> Self {
        let (mut height, mut alternatives) = (0, 0);
        let is_if = matches!(form, Form::If(_));
        // A method may turn out to be no step at all.
        let has_receiver = matches!(&form, Form::Sugar(own) if matches!(**own, Sugar::Methods(..)));
        for (index, child) in form.children().into_iter().enumerate() {
            let is_else_if = is_if && index == 2 && matches!(child.form, Form::If(_));
            let is_level = !(is_else_if || has_receiver && index == 0);
            height = height.max(child.height + usize::from(is_level));
            alternatives = alternatives.max(child.alternatives + usize::from(is_else_if));
        }
        Self {
            form,
            extent: extent.into(),
            height,
            alternatives,
            erased: Vec::new(),
        }
    }

    pub fn with(mut self, erased: Erased) -> Self {
        self.erased.push(erased);
        self
    }

    pub fn has(&self, is_wanted: fn(&Erased) -> bool) -> bool {
        self.erased.iter().any(is_wanted)
    }

    pub fn error(extent: impl Into<Extent>) -> Self {
        Self::new(Form::Error(Vec::new()), extent)
    }

    pub fn nothing(extent: impl Into<Extent>) -> Self {
        Self::new(Form::Tuple(Vec::new()), extent)
    }

    pub fn literal(literal: Literal, extent: impl Into<Extent>) -> Self {
        Self::new(Form::Literal(literal), extent)
    }

    pub fn text(text: &str, extent: impl Into<Extent>) -> Self {
        Self::literal(Literal::Text(text.into()), extent)
    }

    pub fn name(path: Path) -> Self {
        let extent = path.extent();
        Self::new(Form::Name(path), extent)
    }

    pub fn op(op: Op, at: Span, operands: Vec<Self>, extent: Extent) -> Self {
        Self::new(
            Form::Op {
                op,
                at,
                operands,
                mention: None,
                index: Cell::default(),
            },
            extent,
        )
    }

    pub fn lambda(
        parameters: Vec<Binder>,
        result: Option<Type>,
        body: Self,
        extent: Extent,
    ) -> Self {
        Self::new(
            Form::Lambda(Box::new(Lambda {
                parameters,
                result,
                body,
                meter: Cell::default(),
            })),
            extent,
        )
    }

    /// Moves the term out, for it to be wrapped or replaced.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::error(self.extent))
    }
}

impl Form {
    /// The terms directly inside, in the order of the source.
    pub fn children(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Literal(_)
            | Self::Name(_)
            | Self::Local { .. }
            | Self::Input(_)
            | Self::Item(_) => Vec::new(),
            Self::Try(only)
            | Self::Unit(only)
            | Self::Field(only, _)
            | Self::Note(_, only)
            | Self::Observe(_, only)
            | Self::ToSet(only)
            | Self::Force(only) => vec![only],
            Self::Op { operands: all, .. }
            | Self::Foreign(_, all)
            | Self::Format(_, all)
            | Self::Tuple(all)
            | Self::List(all)
            | Self::History(_, all)
            | Self::Error(all) => all.iter_mut().collect(),
            Self::Sugar(sugar) => sugar.children(),
            Self::Lambda(lambda) => vec![&mut lambda.body],
            Self::Delay(delay) => vec![&mut delay.body],
            Self::Apply {
                head, arguments, ..
            } => [&mut **head].into_iter().chain(arguments).collect(),
            Self::Host(call) => call.arguments.iter_mut().collect(),
            Self::Block(block) => {
                let items = block.items.iter_mut().map(|item| &mut item.lambda.body);
                items
                    .chain(
                        block
                            .statements
                            .iter_mut()
                            .map(|statement| &mut statement.value),
                    )
                    .chain([&mut block.tail])
                    .collect()
            }
            Self::Inspect(arms) => arms.iter_mut().map(|arm| &mut arm.1).collect(),
            Self::If(parts) => parts.iter_mut().collect(),
            Self::ShortCircuit(_, operands) => operands.iter_mut().collect(),
            Self::Match(scrutinee, arms) => [&mut **scrutinee]
                .into_iter()
                .chain(
                    arms.iter_mut()
                        .flat_map(|arm| arm.guard.iter_mut().chain([&mut arm.body])),
                )
                .collect(),
            Self::New(new) => new
                .fields
                .iter_mut()
                .map(|field| &mut field.1)
                .chain(&mut new.base)
                .collect(),
            Self::Chain(chain) => [&mut chain.source]
                .into_iter()
                .chain(chain.links.iter_mut().flat_map(|link| &mut link.operands))
                .collect(),
        }
    }
}
