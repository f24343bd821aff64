//! Says what each name is, and checks all that can be checked without types.

mod call;
mod pattern;
mod queries;
mod scope;
mod standard;

use cau_syntax::{Opcode, Precedence, Stage};
use proc_macro2::{Ident, Span, TokenStream};

use crate::syntax::{
    Binder, Binding, Block, Chain, Construction, Erased, Extent, Form, Guess, Lambda, Literal,
    Path, PatternShape, Program, TOO_LARGE, Term, Type,
};
use queries::Queries;
use scope::{Scope, Source};

/// What a block takes from the Rust around it.
#[derive(Default)]
pub struct Names {
    pub inputs: Vec<Path>,
    /// Each `fn` item's name and number of parameters.
    pub items: Vec<(Ident, usize)>,
    pub hosts: Vec<SharedHost>,
    /// The host functions that history queries name.
    pub queried: Vec<Path>,
    pub queries: Queries,
    /// Each `sum` and `product`, with its type if the source says it.
    pub sums: Vec<(Span, Option<Type>)>,
    pub has_lazy: bool,
    pub guesses: Vec<Guess>,
}

/// A host function that may be a variable, and so can be borrowed only once.
pub struct SharedHost {
    pub path: Path,
    pub arguments: usize,
    /// The last token of its first call.
    pub end: Span,
}

struct Resolver<'e> {
    untyped: bool,
    is_strict: bool,
    /// After a syntax error, a variable's only use may be in what was skipped.
    is_complete: bool,
    scope: Scope,
    /// Whether the current term may come to run inside a unit.
    may_be_in_unit: bool,
    names: Names,
    /// The free names that a `fn` item has tried to capture.
    captured: Vec<String>,
    errors: &'e mut Vec<syn::Error>,
}

pub fn program(program: &mut Program, errors: &mut Vec<syn::Error>) -> Names {
    let mut resolver = Resolver {
        untyped: program.untyped,
        is_strict: program.strategy.is_none(),
        is_complete: errors.is_empty(),
        scope: Scope::default(),
        may_be_in_unit: false,
        names: Names::default(),
        captured: Vec::new(),
        errors,
    };
    resolver.term(&mut program.main);
    let mut names = resolver.names;
    names.queries = Queries::of(program);
    names.guesses.append(&mut program.guesses);
    // An input is `Data`, so it is no function that a call could have meant.
    let is_input = |name: &Ident| {
        names
            .inputs
            .iter()
            .any(|input| input.as_ident() == Some(name))
    };
    (names.guesses).retain(|guess| !matches!(guess, Guess::BuiltIn(name) if is_input(name)));
    names
}

impl Resolver<'_> {
    fn report(&mut self, extent: Extent, message: impl std::fmt::Display) -> Form {
        self.errors.push(extent.error(message));
        Form::Error(Vec::new())
    }

    fn term(&mut self, term: &mut Term) {
        let (outer, mark) = (self.may_be_in_unit, self.scope.mark());
        self.may_be_in_unit |= match term.form {
            Form::Unit(_) | Form::Lambda(_) | Form::Delay(_) => true,
            // An unevaluated argument runs wherever it is used.
            Form::Apply { .. } | Form::Block(_) | Form::New(_) | Form::Tuple(_) => !self.is_strict,
            _ => false,
        };
        if let Some(form) = self.form(term) {
            term.form = form;
        }
        self.note_receiver(term);
        self.may_be_in_unit = outer;
        for unused in self.scope.leave(mark) {
            if !self.untyped && self.is_complete {
                self.report(unused.span().into(), format!(
                    "`{unused}` is never used, so its unit's history is lost; use it, or call it `_{unused}` if that is meant"
                ));
            }
        }
    }

    /// Resolves the term's parts, and gives the form to replace it with, if any.
    fn form(&mut self, term: &mut Term) -> Option<Form> {
        let extent = term.extent;
        match &mut term.form {
            Form::Literal(literal) => return self.check_literal(literal, extent),
            Form::Name(path) => return Some(self.name(path)),
            Form::Apply { .. } => {
                let erased = std::mem::take(&mut term.erased);
                *term = Term {
                    extent,
                    ..self.application(term.take())
                };
                term.erased.extend(erased);
                return None;
            }
            Form::Try(operand) => return Some(self.tried(operand.take(), extent)),
            Form::History(history, names) => {
                return Some(self.query(history.clone(), std::mem::take(names), extent));
            }
            Form::Inspect(_) => self.require_unit(extent.start.into()),
            Form::Unit(_) => self.scope.enter_unit(),
            Form::Lambda(lambda) => self.parameters(lambda),
            Form::Block(block) => {
                self.block(block);
                return None;
            }
            Form::Match(scrutinee, arms) => {
                self.term(scrutinee);
                let mut is_sound = true;
                for arm in arms {
                    let mark = self.scope.mark();
                    is_sound &= self.pattern(&mut arm.pattern, true);
                    arm.guard
                        .iter_mut()
                        .chain([&mut arm.body])
                        .for_each(|part| self.term(part));
                    self.scope.leave(mark);
                }
                return (!is_sound).then(|| Form::Error(vec![scrutinee.take()]));
            }
            Form::New(construction) => self.check_constructor(&construction.path),
            Form::Chain(chain) => {
                let is_sound = self.chain(chain);
                if !is_sound {
                    self.term(&mut chain.source);
                    return Some(Form::Error(vec![chain.source.take()]));
                }
            }
            Form::Delay(delay) => {
                self.names.has_lazy |= delay.opcode == Opcode::Lazy;
                if delay.opcode == Opcode::Rec && self.is_strict {
                    self.report(extent, "a recursive value must be delayed: `let rec x = lazy { … };`; for a recursive function, write a `fn`");
                }
                delay
                    .own_name
                    .iter()
                    .for_each(|name| self.scope.bind(name, Source::Plain));
            }
            Form::Sugar(_)
            | Form::Local { .. }
            | Form::Input(_)
            | Form::Item(_)
            | Form::Host(_)
            | Form::If(_)
            | Form::ShortCircuit(..)
            | Form::Op { .. }
            | Form::Foreign(..)
            | Form::Format(..)
            | Form::Field(..)
            | Form::Tuple(_)
            | Form::List(_)
            | Form::Note(..)
            | Form::Observe(..)
            | Form::Force(_)
            | Form::ToSet(_)
            | Form::Error(_) => {}
        }
        term.form
            .children()
            .into_iter()
            .for_each(|child| self.term(child));
        None
    }

    /// Only for a part of an input is the receiver's Rust type at hand.
    fn note_receiver(&mut self, term: &Term) {
        if let (Some(Erased::Receives(name, arguments)), false) =
            (term.erased.first(), self.untyped)
            && let Some(place) = self.place(term)
        {
            self.names
                .guesses
                .push(Guess::Method(place, name.clone(), *arguments));
        }
    }

    fn place(&self, term: &Term) -> Option<TokenStream> {
        if let Form::Field(object, member) = &term.form {
            let object = self.place(object).filter(|_| object.erased.is_empty())?;
            Some(quote::quote!(#object.#member))
        } else if let Form::Input(index) = term.form {
            Some(self.names.inputs[index].tokens.clone())
        } else {
            None
        }
    }

    fn check_literal(&mut self, literal: &Literal, extent: Extent) -> Option<Form> {
        matches!(literal, Literal::Int(int) if i64::try_from(*int).is_err())
            .then(|| self.report(extent, TOO_LARGE))
    }

    fn check_constructor(&mut self, path: &Path) {
        if path.name() == "Self" {
            self.report(
                path.extent(),
                "write the type's own name here instead of `Self`",
            );
        }
    }

    fn require_unit(&mut self, extent: Extent) {
        if !self.may_be_in_unit {
            self.report(extent, "no unit can ever enclose this, so it has no history to inspect; put it inside `!{ … }`");
        }
    }

    fn name(&mut self, path: &Path) -> Form {
        let extent = path.extent();
        let Some(found) = path.as_ident().and_then(|name| self.scope.find(name)) else {
            let name = path.text();
            return match () {
                () if path.is_unit_variant() => {
                    self.check_constructor(path);
                    Form::New(Box::new(Construction {
                        path: path.clone(),
                        delimiter: None,
                        fields: Vec::new(),
                        base: None,
                    }))
                }
                () if self.scope.is_in_item()
                    && !self.untyped
                    && path.as_ident().is_some()
                    && !path.is_capitalised() =>
                {
                    if self.captured.contains(&name) {
                        return Form::Error(Vec::new());
                    }
                    self.captured.push(name.clone());
                    self.report(extent, format!("cannot find `{name}` in this `fn`, which captures nothing; pass it as a parameter, or use a closure"))
                }
                () => Form::Input(self.input(path)),
            };
        };
        let name = &found.binder;
        match found.source {
            Source::Item(index) => return Form::Item(index),
            Source::Broken if found.crosses_item => return Form::Error(Vec::new()),
            _ if found.crosses_item => {
                self.scope.mark_broken(&found);
                return self.report(
                    extent,
                    format!(
                        "a `fn` captures nothing; pass `{name}` as a parameter, or use a closure"
                    ),
                );
            }
            Source::Plain if found.crosses_unit && !self.untyped => {
                self.scope.mark_broken(&found);
                self.report(extent, format!(
                    "`{name}` would enter this unit without its history; compute it in a unit of its own and bind it with `let!`: `let! {name} = !{{ … }};`"
                ));
            }
            _ => {}
        }
        Form::Local {
            index: found.index,
            binder: found.binder,
        }
    }

    fn input(&mut self, path: &Path) -> usize {
        let known = self
            .names
            .inputs
            .iter()
            .position(|input| scope::same_path(input, path));
        known.unwrap_or_else(|| {
            self.names.inputs.push(path.clone());
            self.names.inputs.len() - 1
        })
    }

    /// Every parameter is one binder. Patterns are matched after the last of them.
    fn parameters(&mut self, lambda: &mut Lambda) {
        for Binder { pattern, .. } in &lambda.parameters {
            self.scope.bind(
                &pattern
                    .simple_name()
                    .unwrap_or_else(|| Ident::new("_", pattern.extent.start)),
                Source::Plain,
            );
        }
        for Binder { pattern, .. } in lambda
            .parameters
            .iter_mut()
            .filter(|binder| binder.pattern.simple_name().is_none())
        {
            self.pattern(pattern, false);
        }
    }

    fn block(&mut self, block: &mut Block) {
        for item in &mut block.items {
            item.index = self.names.items.len();
            self.names
                .items
                .push((item.name.clone(), item.lambda.parameters.len()));
            self.scope.bind(&item.name, Source::Item(item.index));
        }
        for item in &mut block.items {
            let (mark, outer) = (
                self.scope.mark(),
                std::mem::replace(&mut self.may_be_in_unit, true),
            );
            self.scope.enter_item();
            for Binder {
                pattern,
                annotation,
            } in &item.lambda.parameters
            {
                let is_nothing =
                    matches!(&pattern.shape, PatternShape::Tuple(parts) if parts.is_empty());
                if annotation.is_none() && !is_nothing && !self.untyped {
                    self.report(
                        pattern.extent,
                        "a parameter of a `fn` needs its type, as in `n: i64`",
                    );
                }
            }
            self.parameters(&mut item.lambda);
            self.term(&mut item.lambda.body);
            self.scope.leave(mark);
            self.may_be_in_unit = outer;
        }
        for statement in &mut block.statements {
            self.term(&mut statement.value);
            let is_open = statement.kind == Binding::Open;
            let is_no_unit = matches!(
                statement.value.form,
                Form::Literal(_)
                    | Form::Lambda(_)
                    | Form::Item(_)
                    | Form::Tuple(_)
                    | Form::List(_)
                    | Form::New(_)
                    | Form::ShortCircuit(..)
            ) || matches!(&statement.value.form, Form::Op { op, .. }
                if self.untyped && matches!(op.precedence(), Some(Precedence::Sum | Precedence::Product)));
            if is_open && is_no_unit {
                statement.value.form = self.report(
                    statement.value.extent,
                    "`let!` needs a unit, and this is none; use `let`, or wrap it in `!{ … }`",
                );
            }
            let source = match statement.value.form {
                Form::Error(_) => Source::Broken,
                _ if is_open => Source::Opened,
                _ => Source::Plain,
            };
            match statement.binder.pattern.simple_name() {
                Some(name) => self.scope.bind(&name, source),
                None => {
                    self.pattern(&mut statement.binder.pattern, false);
                }
            }
        }
        self.term(&mut block.tail);
    }

    /// Says whether its stages are sound.
    fn chain(&mut self, chain: &mut Chain) -> bool {
        let mut is_sound = true;
        for link in &mut chain.links {
            if let (Some(parameters), Some(function)) =
                (link.stage.parameters(), link.operands.last_mut())
            {
                self.expand_free_function(function, parameters);
            }
            let (name, hint) = (
                link.stage.name(),
                link.hint.as_ref().map(Type::name).unwrap_or_default(),
            );
            if link.stage == Stage::Collect
                && ![
                    "", "Vec", "String", "HashMap", "BTreeMap", "HashSet", "BTreeSet", "Box",
                ]
                .contains(&hint.as_str())
            {
                self.report(link.at.into(), "`collect` in `cau!` makes a `Vec`, a `String`, a map or a set; for anything else, use `.fold(…)`");
                is_sound = false;
            }
            if link.stage.starts_from_identity() {
                if link.hint.is_none() && self.scope.is_in_item() && !self.untyped {
                    self.report(
                        link.at.into(),
                        format!("say this {name}'s type, as in `.{name}::<i64>()`"),
                    );
                }
                if matches!(hint.as_str(), "Option" | "Result") {
                    self.report(link.at.into(), format!("`{name}` in `cau!` takes only numbers; pick them out with `.flatten()`, and check for the rest with `.any(…)`"));
                    is_sound = false;
                    continue;
                }
                link.sum = Some(self.names.sums.len());
                self.names.sums.push((link.at, link.hint.clone()));
            }
        }
        is_sound
    }
}
