//! Lists expressions other than calls, and rewrites them.

use cau_syntax::{Form, RETURNED};
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{BinOp, Expr, Ident, Lit, Pat, Stmt, UnOp};

use super::call::written;
use super::pattern::bounds;
use super::tap::{bare, root};
use super::walker::{Variable, Walker};
use super::{disguise, own};
use crate::syntax::{Extent, member_name, plain};

/// What the expression around does with a place. It decides where a read from a handle is noted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Value,
    Shared,
    /// It may be moved from or borrowed mutably, and is evaluated first.
    Place,
    Assigned,
    /// No read is noted here: an outer place does that, or nothing can.
    Part,
}

/// The text of a literal's node. A number's type is not known yet.
pub(super) fn literal(expr: &Expr) -> Option<String> {
    let (sign, literal): (&str, &Expr) = match bare(expr) {
        Expr::Unary(own) if matches!(own.op, UnOp::Neg(_)) => ("-", bare(&own.expr)),
        other => ("", other),
    };
    let Expr::Lit(literal) = literal else {
        return None;
    };
    Some(match &literal.lit {
        Lit::Int(own) => format!("number {sign}{}", own.base10_digits()),
        Lit::Float(own) => format!("number {sign}{}", own.base10_digits()),
        Lit::Byte(own) => format!("int {}", own.value()),
        Lit::Bool(own) => format!("bool {}", own.value),
        Lit::Char(own) => format!("char {}", own.value()),
        Lit::Str(own) => format!("str {}", own.value()),
        _ => return None,
    })
}

fn label(label: Option<&syn::Lifetime>) -> String {
    label
        .map(|own| format!("'{}", plain(&own.ident)))
        .unwrap_or_default()
}

pub(super) fn is_place(expr: &Expr) -> bool {
    matches!(
        bare(expr),
        Expr::Path(_)
            | Expr::Field(_)
            | Expr::Index(_)
            | Expr::Unary(syn::ExprUnary {
                op: UnOp::Deref(_),
                ..
            })
    )
}

impl Walker<'_> {
    /// The same as `expr`, and has rustc name its type.
    pub fn typed(&mut self, expr: &mut Expr, usage: Use) -> usize {
        let (is_place, is_closure): (bool, bool) =
            (is_place(expr), matches!(bare(expr), Expr::Closure(_)));
        let outer: Extent = std::mem::replace(&mut self.extent, disguise::extent(bare(expr)));
        let node: usize = self.expr(expr, usage);
        if !is_closure {
            self.name_type(expr, node, is_place);
        }
        self.extent = outer;
        node
    }

    pub fn name_type(&mut self, expr: &mut Expr, node: usize, is_place: bool) {
        if !self.is_live() && !self.is_typed(node) {
            let witness: Ident = self.witness(node);
            *expr = if is_place {
                disguise::as_place(&witness, expr, self.extent)
            } else if literal(expr).is_some() {
                disguise::as_value(&own!(#witness.value(#expr)), self.extent)
            } else {
                Expr::Verbatim(own!(#witness.value(#expr)))
            };
        }
    }

    /// Lists an expression whose value is taken once, when the function is linked.
    pub fn constant(&mut self, expr: &Expr, name: String) -> usize {
        let node: usize = self.leaf(Form::Path, name, expr.span());
        if !self.is_live() {
            let witness: Ident = self.witness(node);
            let taken: TokenStream = own!({
                let _value = &(#expr);
                #witness.tie(&_value);
                _description.add_constant(#node, #witness.probe().recorder(), &_value);
            });
            self.constants.extend(
                self.items
                    .iter()
                    .rfold(taken, |inner, items| own!({ #items #inner })),
            );
        }
        node
    }

    /// Lists a constant, and ties it to its place in the body, which may decide its type.
    pub fn constant_in_place(&mut self, expr: &mut Expr, name: String) -> usize {
        let node: usize = self.constant(expr, name);
        if !self.is_live() {
            let witness: Ident = self.witness(node);
            *expr = disguise::as_place(&witness, expr, self.extent);
        }
        node
    }

    fn each<'e>(
        &mut self,
        form: Form,
        text: &str,
        span: Span,
        all: impl IntoIterator<Item = &'e mut Expr>,
    ) -> usize {
        self.node(form, text, span, |own, _| {
            all.into_iter()
                .for_each(|inner| _ = own.expr(inner, Use::Value))
        })
    }

    /// Gives the expression's node.
    pub fn expr(&mut self, expr: &mut Expr, usage: Use) -> usize {
        if let Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) =
            expr
        {
            return self.expr(expr, usage);
        }
        let outer: TokenStream = std::mem::take(&mut self.hoisted);
        let is_place: bool = is_place(expr);
        let around: Extent = std::mem::replace(&mut self.extent, disguise::extent(expr));
        let node: usize = if is_place {
            self.place(expr, usage)
        } else {
            self.value(expr)
        };
        self.extent = around;
        let hoisted: TokenStream = std::mem::replace(&mut self.hoisted, outer);
        match usage {
            _ if hoisted.is_empty() => {}
            Use::Place | Use::Assigned | Use::Part if is_place => self.hoisted.extend(hoisted),
            Use::Shared if is_place => *expr = Expr::Verbatim(own!((*{ #hoisted &(#expr) }))),
            _ => *expr = Expr::Verbatim(own!(({ #hoisted #expr }))),
        }
        node
    }

    fn place(&mut self, expr: &mut Expr, usage: Use) -> usize {
        let span: Span = expr.span();
        if usage != Use::Part && root(expr).is_some() && !matches!(expr, Expr::Path(_)) {
            let (form, place) = (
                if usage == Use::Assigned {
                    Form::Poke
                } else {
                    Form::Peek
                },
                own!(&&(#expr)),
            );
            let node: usize = self.node(form, "", span, |own, _| _ = own.place(expr, Use::Part));
            if self.is_live() && form == Form::Peek {
                let (tie, recorder): (TokenStream, Ident) =
                    (self.tie(node, &place), self.recorder(node));
                self.hoisted.extend(own!(#tie if _routine.is_tapped(#node) { _routine.after(#node, #recorder, #place); }));
            }
            self.name_type(expr, node, true);
            return node;
        }
        let inner: Use = if matches!(usage, Use::Part | Use::Assigned) {
            usage
        } else {
            Use::Place
        };
        match expr {
            Expr::Path(path) => match path
                .path
                .get_ident()
                .and_then(|name| Some((name.clone(), self.find(name)?.binder)))
            {
                Some((name, binder)) => self.variable(&name, binder),
                None if path.path.is_ident("None") => self.leaf(Form::Path, "None", span),
                None => {
                    let name: String = written(&path.path);
                    self.constant_in_place(expr, name)
                }
            },
            Expr::Field(own) => {
                self.node(Form::Field, member_name(&own.member), span, |walker, _| {
                    _ = walker.typed(&mut own.base, inner)
                })
            }
            Expr::Index(own) => self.node(Form::Index, "index", span, |walker, _| {
                walker.typed(&mut own.expr, inner);
                walker.typed(&mut own.index, Use::Value);
            }),
            Expr::Unary(own) => self.node(Form::Deref, "", span, |walker, _| {
                _ = walker.typed(&mut own.expr, inner)
            }),
            _ => unreachable!("`is_place` has no other forms"),
        }
    }

    fn value(&mut self, expr: &mut Expr) -> usize {
        let span: Span = expr.span();
        if let Some(text) = literal(expr) {
            let is_number: bool = text.starts_with("number ");
            let node: usize = self.leaf(Form::Literal, text, span);
            is_number.then(|| self.name_type(expr, node, false));
            return node;
        }
        match expr {
            Expr::Lit(_) | Expr::Const(_) => self.constant_in_place(expr, String::new()),
            Expr::Tuple(own) => self.each(Form::Tuple, "", span, &mut own.elems),
            Expr::Array(own) => self.each(Form::Array, "", span, &mut own.elems),
            Expr::Repeat(own) => {
                let node: usize = self.node(Form::Repeat, "", span, |walker, _| {
                    walker.expr(&mut own.expr, Use::Value);
                    walker.leaf(Form::Literal, "int 0", span);
                });
                self.name_type(expr, node, false);
                node
            }
            Expr::Range(own) => {
                let text: &str = bounds(own.start.is_some(), &own.limits, own.end.is_some());
                // Its type says where it overflows.
                if let (Some(start), None) = (&mut own.start, &own.end) {
                    return self.node(Form::Range, text, span, |walker, _| {
                        _ = walker.typed(start, Use::Value)
                    });
                }
                self.each(
                    Form::Range,
                    text,
                    span,
                    own.start
                        .iter_mut()
                        .chain(&mut own.end)
                        .map(|bound| &mut **bound),
                )
            }
            Expr::Struct(own) => {
                let name: Option<String> = own.path.segments.last().map(|last| plain(&last.ident));
                let text: String = name
                    .into_iter()
                    .chain(own.fields.iter().map(|field| member_name(&field.member)))
                    .collect::<Vec<String>>()
                    .join(" ");
                own.fields
                    .iter_mut()
                    .for_each(|field| _ = field.colon_token.get_or_insert_default());
                let node: usize = self.node(Form::Struct, &text, span, |walker, _| {
                    own.fields
                        .iter_mut()
                        .for_each(|field| _ = walker.expr(&mut field.expr, Use::Value));
                    // Only the fields that it supplies may be moved, so it must stay a place.
                    own.rest
                        .iter_mut()
                        .for_each(|base| _ = walker.expr(base, Use::Part));
                });
                self.name_type(expr, node, false);
                node
            }
            Expr::Reference(own) => {
                let form: Form = if own.mutability.is_some() {
                    Form::BorrowMut
                } else {
                    Form::Borrow
                };
                self.node(form, "", span, |walker, _| {
                    _ = walker.expr(&mut own.expr, Use::Place)
                })
            }
            Expr::Assign(own) => self.node(Form::Assign, "", span, |walker, _| {
                walker.assignee(&mut own.left);
                walker.expr(&mut own.right, Use::Value);
            }),
            Expr::Block(own) => {
                let node: usize = self.nodes.len();
                self.block(
                    &mut own.block,
                    &label(own.label.as_ref().map(|own| &own.name)),
                );
                node
            }
            Expr::If(own) => self.node(Form::If, "", span, |walker, _| {
                walker.scoped(|walker| {
                    walker.condition(&mut own.cond, Use::Place);
                    walker.apart(|walker| walker.block(&mut own.then_branch, ""));
                });
                if let Some((_, otherwise)) = &mut own.else_branch {
                    walker.expr(otherwise, Use::Value);
                    if let Expr::Verbatim(inner) = &**otherwise {
                        **otherwise = syn::parse_quote!({ #inner });
                    }
                }
            }),
            Expr::Match(own) => self.node(Form::Match, "", span, |walker, _| {
                walker.typed(&mut own.expr, Use::Place);
                for arm in &mut own.arms {
                    arm.comma.get_or_insert_default();
                    walker.node(Form::Arm, "", arm.fat_arrow_token.span(), |walker, _| {
                        walker.scoped(|walker| {
                            walker.guarded(&mut arm.pat);
                            walker.expr(&mut arm.body, Use::Value);
                        });
                    });
                }
            }),
            Expr::Loop(own) => self.node(
                Form::Loop,
                label(own.label.as_ref().map(|own| &own.name)),
                span,
                |walker, _| walker.block(&mut own.body, ""),
            ),
            Expr::While(own) => self.node(
                Form::While,
                label(own.label.as_ref().map(|own| &own.name)),
                span,
                |walker, _| {
                    walker.scoped(|walker| {
                        walker.condition(&mut own.cond, Use::Part);
                        walker.apart(|walker| walker.block(&mut own.body, ""));
                    });
                },
            ),
            Expr::ForLoop(_) => self.for_loop(expr),
            Expr::Break(own) => self.each(
                Form::Break,
                &label(own.label.as_ref()),
                span,
                own.expr.as_deref_mut(),
            ),
            Expr::Continue(own) => self.leaf(Form::Continue, label(own.label.as_ref()), span),
            Expr::Return(own) => self.each(Form::Return, "", span, own.expr.as_deref_mut()),
            Expr::Try(_) => self.try_operator(expr),
            Expr::Closure(own) if own.asyncness.is_none() => self.closure(own, false),
            Expr::Binary(own) if matches!(own.op, BinOp::And(_) | BinOp::Or(_)) => {
                let form: Form = if let BinOp::And(_) = own.op {
                    Form::And
                } else {
                    Form::Or
                };
                self.each(form, "", span, [&mut *own.left, &mut *own.right])
            }
            Expr::Binary(_)
            | Expr::Unary(_)
            | Expr::Cast(_)
            | Expr::Call(_)
            | Expr::MethodCall(_) => self.call(expr, None),
            Expr::Macro(_) => self.macro_call(expr),
            Expr::Await(_) => self.awaiting(expr),
            Expr::Async(_) | Expr::Closure(_) => self.node(Form::Async, "", span, |own, node| {
                _ = own.mentioned(node, expr.to_token_stream(), 0)
            }),
            other => {
                let advice: &str = if let Expr::Unsafe(_) = other {
                    "an `unsafe` block"
                } else {
                    "this"
                };
                self.refuse(span, &format!("{advice} cannot be audited; move it into a function without `#[audited]`, whose result is then recorded"));
                self.leaf(Form::Literal, "opaque", span)
            }
        }
    }

    /// Keeps what has been hoisted so far away from the statements of a block.
    fn apart(&mut self, work: impl FnOnce(&mut Self)) {
        let hoisted: TokenStream = std::mem::take(&mut self.hoisted);
        work(self);
        self.hoisted = hoisted;
    }

    fn assignee(&mut self, left: &mut Expr) {
        let span: Span = left.span();
        match left {
            Expr::Infer(_) => _ = self.leaf(Form::AnyPattern, "", span),
            Expr::Tuple(own) => {
                _ = self.node(Form::Tuple, "", span, |walker, _| {
                    own.elems
                        .iter_mut()
                        .for_each(|inner| walker.assignee(inner))
                })
            }
            Expr::Array(own) => {
                _ = self.node(Form::Array, "", span, |walker, _| {
                    own.elems
                        .iter_mut()
                        .for_each(|inner| walker.assignee(inner))
                })
            }
            own if is_place(own) => _ = self.expr(own, Use::Assigned),
            _ => self.refuse(
                span,
                "this assignment cannot be audited; take the value apart with `let` first",
            ),
        }
    }

    /// A pattern, and then any guard.
    pub fn guarded(&mut self, pattern: &mut Pat) {
        if let Pat::Guard(own) = pattern {
            self.pattern(&mut own.pat);
            self.condition(&mut own.guard, Use::Part);
        } else {
            self.pattern(pattern);
        }
    }

    /// Its variables stay in scope. `usage` is for the value of a `let` at its start.
    fn condition(&mut self, condition: &mut Expr, usage: Use) {
        match condition {
            Expr::Let(own) => {
                _ = self.node(Form::Test, "", own.let_token.span, |walker, _| {
                    let bound: Vec<Variable> = walker.pattern_apart(&mut own.pat);
                    walker.scrutinee(&mut own.expr, &own.pat, usage);
                    walker.scope.extend(bound);
                })
            }
            Expr::Binary(own) if matches!(own.op, BinOp::And(_)) => {
                _ = self.node(Form::And, "", own.op.span(), |walker, _| {
                    walker.condition(&mut own.left, usage);
                    walker.condition(&mut own.right, Use::Part);
                })
            }
            other => _ = self.expr(other, Use::Value),
        }
    }

    fn for_loop(&mut self, expr: &mut Expr) -> usize {
        let Expr::ForLoop(own) = expr else {
            unreachable!("the caller has matched it")
        };
        let node: usize = self.node(
            Form::For,
            label(own.label.as_ref().map(|own| &own.name)),
            own.for_token.span,
            |walker, node| {
                let bound: Vec<Variable> = walker.pattern_apart(&mut own.pat);
                let is_range: bool = matches!(bare(&own.expr), Expr::Range(_));
                walker.typed(&mut own.expr, Use::Value);
                if !is_range {
                    walker.note_order(node, &mut own.expr, None);
                }
                walker.scoped(|walker| {
                    walker.scope.extend(bound);
                    walker.block(&mut own.body, "");
                });
            },
        );
        let (pattern, noted) = (
            std::mem::replace(&mut *own.pat, Pat::Verbatim(own!(_item))),
            self.noted(node, own!(round), &own!(&_item)),
        );
        own.body.stmts.insert(
            0,
            Stmt::Expr(Expr::Verbatim(own!(#noted let (#pattern) = _item;)), None),
        );
        if self.is_live() {
            *expr = Expr::Verbatim(own!(({ #expr; _routine.end(#node); })));
        }
        node
    }

    /// Written out, so that the conversion of an error can be noted.
    fn try_operator(&mut self, expr: &mut Expr) -> usize {
        let Expr::Try(own) = expr else {
            unreachable!("the caller has matched it")
        };
        let node: usize = self.node(Form::Try, "", own.question_token.span, |walker, _| {
            _ = walker.typed(&mut own.expr, Use::Value)
        });
        let (value, left) = (
            &own.expr,
            self.leave(node, &own!(_failure), self.extent.start),
        );
        let mut noted: TokenStream = self.noted(node + RETURNED, own!(after), &own!(&_result));
        if self.is_live() {
            noted = own!(if _routine.is_tapped(#node) { #noted });
        }
        let written_out: TokenStream = own!(match (#value) {
            _value => match __cau::probe(&_value).tried().branch(_value) {
                ::core::result::Result::Ok(_content) => _content,
                ::core::result::Result::Err(_failure) => return match #left { _result => { #noted _result } },
            }
        });
        *expr = disguise::as_value(&written_out, self.extent);
        node
    }

    /// With `gives_key`, the type of its result is named.
    pub fn closure(&mut self, closure: &mut syn::ExprClosure, gives_key: bool) -> usize {
        let text: &str = if closure.capture.is_some() {
            "move"
        } else {
            ""
        };
        let node: usize = self.node(Form::Closure, text, closure.inputs_begin.span, |own, _| {
            own.scoped(|own| {
                closure
                    .inputs
                    .iter_mut()
                    .for_each(|input| own.pattern(input));
                if gives_key {
                    own.typed(&mut closure.body, Use::Value)
                } else {
                    own.expr(&mut closure.body, Use::Value)
                };
            });
        });
        // The taps must not make it borrow from its function.
        if self.nodes[node..]
            .iter()
            .all(|own| own.binder.is_none_or(|binder| binder > node) && own.form != Form::Macro)
        {
            closure.capture.get_or_insert_default();
        }
        let (first, body) = (
            if self.is_live() {
                own!(let _activation = _routine.closure();)
            } else {
                own!(loop {})
            },
            &closure.body,
        );
        *closure.body = Expr::Block(syn::ExprBlock {
            attrs: Vec::new(),
            label: None,
            block: syn::Block {
                brace_token: Default::default(),
                stmts: vec![Stmt::Expr(Expr::Verbatim(own!(#first #body)), None)],
            },
        });
        node
    }
}
