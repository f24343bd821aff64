//! One Rust expression for each term.

use cau_syntax::{Connective, Notation, Op, Opcode, Precedence, name_hash};
use proc_macro2::{Delimiter, Span, TokenStream};
use quote::quote;

use super::function::payment;
use super::pattern::constructor;
use super::{FastPath, at, fallible, given, mention, numbered, or_machine, shaped, some, used_at};
use crate::syntax::{
    Binding, Block, Construction, Delay, Erased, Extent, Form, Literal, Term, hidden, member_name,
};

/// `option?`, in a form whose first and last tokens make rustc underline the whole term.
pub(super) fn tried(option: TokenStream, extent: Extent) -> TokenStream {
    let mut index = proc_macro2::Literal::u8_unsuffixed(0);
    index.set_span(Span::mixed_site().located_at(extent.end));
    let value = or_machine(option, extent.start);
    at!(extent.start => (#value,).#index)
}

/// The view, checked to be of a type that declares this name.
pub(super) fn declared(name: &str, view: TokenStream, place: Span) -> TokenStream {
    let hash = name_hash(name);
    at!(place => cau_native::declares::<#hash, _>(#view))
}

pub(super) fn literal(literal: &Literal, place: Span) -> TokenStream {
    use proc_macro2::Literal as Token;
    let (negative, mut token) = match literal {
        Literal::Int(int) => (
            *int < 0,
            format!("{}i64", int.unsigned_abs())
                .parse()
                .unwrap_or_else(|_| Token::i64_suffixed(0)),
        ),
        Literal::Float(float) => (float.is_sign_negative(), Token::f64_suffixed(float.abs())),
        Literal::Char(letter) => (false, Token::character(*letter)),
        Literal::Text(text) => (false, Token::string(text)),
        Literal::Bool(true) => return at!(place => true),
        Literal::Bool(false) => return at!(place => false),
        Literal::Decimal(mantissa, scale) => {
            return tried(
                at!(place => cau_native::decimal(#mantissa, #scale)),
                place.into(),
            );
        }
    };
    token.set_span(Span::mixed_site().located_at(place));
    if negative {
        at!(place => -#token)
    } else {
        quote!(#token)
    }
}

/// The runtime's trait for an operation, which words the error if its operands do not fit.
fn kind(op: Op) -> &'static str {
    match op.notation() {
        Notation::Infix(..) if matches!(op, Op::Eq | Op::Ne) => "Method",
        Notation::Infix(_, Precedence::Comparison) => "Orders",
        Notation::Infix(_, Precedence::Range) => "Method",
        Notation::Infix(..) => "Binary",
        Notation::IntegerCast => "Casts",
        Notation::Index => "Indexes",
        Notation::Prefix(_) | Notation::Cast(_) | Notation::Method(0) | Notation::Implied(0) => {
            "Unary"
        }
        Notation::SliceFrom | Notation::Filled | Notation::Method(1) | Notation::Implied(1) => {
            "Method"
        }
        Notation::Slice | Notation::Format | Notation::Method(_) | Notation::Implied(_) => {
            "Ternary"
        }
    }
}

/// Whether other types have it too, under a row that rustc must not see while it infers the receiver.
fn is_shared(op: Op) -> bool {
    use Op::*;
    op.is_checked()
        || matches!(
            op,
            Index
                | Get
                | ContainsKey
                | Keys
                | Values
                | First
                | IsZero
                | IsPositive
                | IsNegative
                | AbsDiff
        )
}

impl FastPath<'_> {
    pub(super) fn term(&mut self, term: &Term) -> TokenStream {
        self.in_position(term, false)
    }

    pub(super) fn terms(&mut self, terms: &[Term]) -> Vec<TokenStream> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    /// `is_tail` says that the term's value is that of the `fn` item around it.
    pub(super) fn in_position(&mut self, term: &Term, is_tail: bool) -> TokenStream {
        let value = self.unchecked(term, is_tail);
        let method = term.erased.iter().find_map(|erased| {
            if let Erased::StandardOnly(at) = erased {
                Some(*at)
            } else {
                None
            }
        });
        match method {
            Some(at) => at!(at => cau_native::HasStandardMethods::checked(#value)),
            None => value,
        }
    }

    /// Without the check of the methods that were erased from it.
    pub(super) fn unchecked(&mut self, term: &Term, is_tail: bool) -> TokenStream {
        let mut value: TokenStream = self.form(term, is_tail);
        for erased in &term.erased {
            if let Erased::AsStr(at) = *erased {
                value = tried(at!(at => cau_native::AsStr::seen(#value, _cx)), term.extent);
            }
        }
        value
    }

    fn form(&mut self, term: &Term, is_tail: bool) -> TokenStream {
        let (extent, place) = (term.extent, term.extent.start);
        match &term.form {
            Form::Literal(value) => literal(value, place),
            Form::Sugar(_) | Form::Name(_) | Form::Try(_) => self.broken.clone(),
            Form::Error(kept) => {
                let (kept, broken) = (self.terms(kept), &self.broken);
                at!(place => ({ #(let _ = #kept;)* #broken }))
            }
            Form::Local { binder, .. } => {
                quote::ToTokens::into_token_stream(used_at(binder, place))
            }
            Form::Input(index) if self.item.is_some() => {
                let constant = &self.names.inputs[*index].tokens;
                tried(
                    at!(place => cau_native::read(_cx, const { &#constant })),
                    extent,
                )
            }
            Form::Input(index) => {
                quote::ToTokens::into_token_stream(numbered("input", *index, place))
            }
            Form::Item(index) => self.item_value(*index, extent),
            Form::Lambda(lambda) => self.closure(lambda, extent),
            Form::Apply {
                head, arguments, ..
            } => self.application(head, arguments, extent, is_tail),
            Form::Host(call) => self.host(call, extent),
            Form::Unit(body) => {
                let body = self.term(body);
                let arguments = at!(extent.end => (#body));
                let unit = at!(place => cau_native::Unit #arguments);
                if self.names.has_lazy {
                    at!(place => cau_native::leave_unit(_cx, cau_native::enter_unit(_cx), #unit))
                } else {
                    unit
                }
            }
            Form::Block(block) => self.block(block, place, is_tail),
            Form::Inspect(arms) => self.inspection(arms, extent),
            Form::If(parts) => self.conditional(parts, extent, is_tail),
            Form::ShortCircuit(connective, operands) => {
                let [left, right] = [0, 1].map(|index| self.term(&operands[index]));
                match connective {
                    Connective::And => at!(place => (#left && #right)),
                    Connective::Or => at!(place => (#left || #right)),
                }
            }
            Form::Match(scrutinee, arms) => self.matching(scrutinee, arms, place, is_tail),
            Form::Op { .. } => tried(self.operation(term), extent),
            Form::Foreign(name, operands) => {
                let (at, text): (Span, String) = (name.span(), name.to_string());
                let is_bounded: bool = text == "checked_sub" || text.starts_with("saturating_");
                let kind = hidden(if is_bounded { "Bounded" } else { "Known" }, at);
                let (operands, hash): (Vec<TokenStream>, u64) =
                    (self.terms(operands), name_hash(&text));
                tried(
                    at!(at => cau_native::#kind::run(_cx, (#(#operands,)*), cau_native::ByName::<#hash>)),
                    extent,
                )
            }
            Form::ToSet(list) => {
                let list = self.term(list);
                tried(
                    at!(place => cau_native::Element::to_set(_cx, #list)),
                    extent,
                )
            }
            Form::Format(template, operands) => {
                let pieces: Vec<TokenStream> = (operands.iter())
                    .map(|operand| {
                        let value = self.term(operand);
                        at!(operand.extent.start => cau_native::Formats::formatted(#value))
                    })
                    .collect();
                tried(
                    at!(place => cau_native::format(_cx, #template, &[#(#pieces),*])),
                    extent,
                )
            }
            Form::Field(object, member) => {
                let object = declared(&member_name(member), self.term(object), extent.end);
                tried(
                    match member {
                        syn::Member::Named(name) => {
                            at!(extent.end => cau_native::read(_cx, &#object.#name))
                        }
                        syn::Member::Unnamed(index) => {
                            // In one tuple, so that a missing field leaves no type to report again.
                            at!(extent.end => {
                                let _whole = #object;
                                let (_whole, _field) = (&_whole, &_whole.#index);
                                cau_native::Positional::reader(_whole).read(_cx, _field)
                            })
                        }
                    },
                    extent,
                )
            }
            // Clippy would object to `()` as the value of a block.
            Form::Tuple(parts) if parts.is_empty() => at!(place => cau_native::NOTHING),
            Form::Tuple(parts) => {
                let parts = self.terms(parts);
                at!(place => (#(#parts,)*))
            }
            Form::List(items) => {
                let items = self.terms(items);
                tried(at!(place => cau_native::list(_cx, [#(#items),*])), extent)
            }
            Form::New(construction) => self.construction(construction, extent),
            Form::Note(label, value) => match (self.term(value), self.step(label, place)) {
                (value, step) if step.is_empty() => value,
                (value, step) => at!(place => ({ let _noted = #value; #step _noted })),
            },
            Form::Observe(_, value) => self.term(value),
            Form::History(_, names) => tried(self.query(names, place), extent),
            Form::Chain(chain) => self.chain(chain, extent),
            Form::Delay(delay) => self.delay(delay, place),
            Form::Force(delayed) => {
                let delayed = shaped("Forces", self.term(delayed), delayed.extent.start);
                tried(
                    at!(place => cau_native::force(_cx, _depth, #delayed)),
                    extent,
                )
            }
        }
    }

    /// Its result is an `Option`.
    fn operation(&mut self, term: &Term) -> TokenStream {
        let Form::Op {
            op,
            at,
            ref operands,
            ref mention,
            ref index,
        } = term.form
        else {
            return self.broken.clone();
        };
        let (kind, name) = (hidden(kind(op), at), hidden(op.name(), at));
        let (operands, index) = (self.terms(operands), index.get());
        let operation = if term.has(|erased| matches!(erased, Erased::Concat)) {
            at!(at => cau_native::concat)
        } else {
            at!(at => cau_native::op::#name)
        };
        match (op, &operands[..]) {
            (Op::Eq | Op::Ne, [left, right]) => {
                return at!(at => {
                    let _operands = cau_native::Compared { left: #left, right: #right };
                    cau_native::HasEquality::check(_operands.verdict());
                    cau_native::#kind::run(_cx, _operands.left, _operands.right, #operation)
                });
            }
            (_, [left, right]) if term.has(|erased| matches!(erased, Erased::Cmp)) => {
                let operands = or_machine(at!(at => cau_native::untied(_cx, #left, #right)), at);
                return at!(at => {
                    let _operands = #operands;
                    cau_native::#kind::run(_cx, _operands.0, _operands.1, #operation)
                });
            }
            _ => {}
        }
        // With braces, it can only be a variant.
        let mention = mention.iter().map(|path| &path.tokens);
        let result = match &operands[..] {
            [first, rest @ ..] if is_shared(op) => {
                let hash: u64 = name_hash(op.name());
                at!(at => {
                    let _subject = cau_native::Subject(#first);
                    cau_native::#kind::run(_cx, _subject.0, #(#rest,)* _subject.operation::<#hash, _>(#operation))
                })
            }
            _ => at!(at => cau_native::#kind::run(_cx, #(#operands,)* {
                #(let _ = #mention {};)*
                #operation
            })),
        };
        if op.is_checked() || op == Op::Shl {
            at!(at => _cx.within_width(#index, #result))
        } else {
            result
        }
    }

    /// A loop, since a chain of `else if` may be far longer than other terms are deep.
    fn conditional(&mut self, mut parts: &[Term; 3], extent: Extent, is_tail: bool) -> TokenStream {
        let (mut tokens, mut place) = (TokenStream::new(), extent.start);
        loop {
            let [condition, then, otherwise] = parts;
            let (condition, then) = (self.term(condition), self.in_position(then, is_tail));
            tokens.extend(at!(place => if (#condition) { #then }));
            place = otherwise.extent.start;
            match &otherwise.form {
                Form::If(next) => parts = next,
                Form::Tuple(nothing) if nothing.is_empty() => break,
                _ => {
                    let otherwise = self.in_position(otherwise, is_tail);
                    tokens.extend(at!(extent.end => else { #otherwise }));
                    break;
                }
            }
            tokens.extend(at!(place => else));
        }
        at!(extent.start => (#tokens))
    }

    fn block(&mut self, block: &Block, place: Span, is_tail: bool) -> TokenStream {
        let mut statements: Vec<TokenStream> =
            block.items.iter().map(|item| self.item(item)).collect();
        for statement in &block.statements {
            let (mut value, start) = (self.term(&statement.value), statement.value.extent.start);
            if statement.kind == Binding::Open {
                let unit = shaped("Opens", value, start);
                let join: TokenStream = self.join(&statement.value);
                value = at!(start => { let cau_native::Unit(_value) = #unit; #join _value });
            }
            statements.push(self.bind(&statement.binder, value, false));
            // An unused `let!` variable has an error of its own, and a broken one may be used
            // in what was skipped.
            if statement.kind == Binding::Open || !self.broken.is_empty() {
                statements.extend(statement.binder.pattern.names().iter().filter_map(mention));
            }
        }
        let tail = self.in_position(&block.tail, is_tail);
        at!(place => ({ #(#statements)* #tail }))
    }

    fn construction(&mut self, new: &Construction, extent: Extent) -> TokenStream {
        let (place, path) = (extent.start, constructor(&new.path));
        let mut lowered = |term: &Term| match (new.path.is_built_in(), self.term(term)) {
            (true, value) => value,
            (false, value) => {
                let (value, start) = (given(value, term.extent), term.extent.start);
                or_machine(at!(start => cau_native::lower(_cx, #value)), start)
            }
        };
        let values: Vec<TokenStream> = new.fields.iter().map(|field| lowered(&field.1)).collect();
        let (names, base) = (
            new.fields.iter().map(|field| &field.0),
            new.base.as_ref().map(lowered).into_iter(),
        );
        // With braces, the path can only be a struct or a variant, and no constant or function.
        let mut value = match (new.path.is_built_in(), new.delimiter) {
            (true, None) => path,
            (true, Some(Delimiter::Parenthesis)) => at!(extent.end => #path(#(#values),*)),
            _ => at!(extent.end => #path { #(#names: #values,)* #(..#base)* }),
        };
        let witness = self.witnesses().and_then(|own| own.made(new));
        if let (Some(witness), Some(_)) = (witness, new.delimiter) {
            value = at!(place => #witness.has(#value));
        }
        let view = match new.delimiter {
            _ if new.path.is_built_in() => return value,
            None if witness.is_some() => at!(place => {
                #witness.is_of(const { &#value });
                cau_native::read(_cx, const { &#value })
            }),
            None => at!(place => cau_native::read(_cx, const { &#value })),
            Some(_) => at!(place => cau_native::adopt(_cx, #value)),
        };
        declared(&new.path.name(), tried(view, extent), place)
    }

    fn delay(&mut self, delay: &Delay, place: Span) -> TokenStream {
        let (payment, body) = (
            payment(delay.meter.get(), place),
            some(self.term(&delay.body), place),
        );
        let is_thunk = delay.opcode == Opcode::Thunk;
        let keyword = hidden(if is_thunk { "thunk" } else { "lazy" }, place);
        let body = fallible(
            at!(place => { let _depth = _cx.deeper(_depth)?; #payment #body }),
            place,
        );
        let delayed = at!(place => cau_native::#keyword(_cx, _cx.hold(move |_depth| #body)));
        let never = or_machine(at!(place => cau_native::on_machine()), place);
        let used = delay.own_name.as_ref().and_then(mention);
        match &delay.own_name {
            // Only the machine can tie the knot, so here the type is checked and nothing run.
            Some(name) => at!(place => ({
                let ty = cau_native::Type::INFERRED;
                let #name = ty.has(#never);
                #used
                ty.has(#delayed)
            })),
            None => delayed,
        }
    }
}
