//! Lists patterns.

use cau_syntax::{Bounds, Form};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Pat, RangeLimits};

use super::expression::Use;
use super::own;
use super::walker::{Access, Walker};
use crate::syntax::{member_name, plain};

fn is_binding(pattern: &Pat) -> bool {
    match pattern {
        Pat::Type(own) => is_binding(&own.pat),
        Pat::Ident(own) => {
            own.subpat.is_none() && !plain(&own.ident).starts_with(char::is_uppercase)
        }
        other => matches!(other, Pat::Wild(_)),
    }
}

pub(super) fn bounds(has_start: bool, limits: &RangeLimits, has_end: bool) -> &'static str {
    Bounds::new(has_start, has_end, matches!(limits, RangeLimits::Closed(_)))
        .map_or("..", Bounds::name)
}

impl Walker<'_> {
    /// The type of what a pattern looks into must be known.
    pub fn scrutinee(&mut self, value: &mut Expr, pattern: &Pat, usage: Use) {
        if is_binding(pattern) {
            self.expr(value, usage)
        } else {
            self.typed(value, usage)
        };
    }

    pub fn pattern(&mut self, pattern: &mut Pat) {
        let span: proc_macro2::Span = pattern.span();
        let mut list = |form: Form, text: String, all: &mut Punctuated<Pat, syn::Token![,]>| {
            self.node(form, text, span, |own, _| {
                all.iter_mut().for_each(|inner| own.pattern(inner))
            });
        };
        match pattern {
            Pat::Tuple(own) => list(Form::TuplePattern, String::new(), &mut own.elems),
            Pat::Slice(own) => list(Form::ListPattern, String::new(), &mut own.elems),
            Pat::TupleStruct(own) => {
                let name: String = self.constructor(&own.path);
                self.node(Form::VariantPattern, name, span, |walker, _| {
                    own.elems.iter_mut().for_each(|inner| walker.pattern(inner))
                });
            }
            Pat::Struct(own) => {
                let fields = own
                    .fields
                    .iter()
                    .map(|field| format!(" {}", member_name(&field.member)));
                let text: String = std::iter::once(self.constructor(&own.path))
                    .chain(fields)
                    .collect();
                self.node(Form::FieldsPattern, text, span, |walker, _| {
                    for field in &mut own.fields {
                        field.colon_token.get_or_insert_default();
                        walker.pattern(&mut field.pat);
                    }
                });
            }
            Pat::Ident(own)
                if own.subpat.is_none() && plain(&own.ident).starts_with(char::is_uppercase) =>
            {
                self.named_pattern(&syn::ExprPath {
                    attrs: Vec::new(),
                    qself: None,
                    path: own.ident.clone().into(),
                });
            }
            Pat::Ident(own) => {
                let (mode, access): (&str, Access) =
                    match (own.by_ref.is_some(), own.mutability.is_some()) {
                        (true, true) => (" ref mut", Access::Borrowed),
                        (true, false) => (" ref", Access::Never),
                        (false, true) => (" mut", Access::Owned),
                        (false, false) => ("", Access::Unknown),
                    };
                self.bind(&own.ident, mode, access, false, |walker| {
                    own.subpat
                        .iter_mut()
                        .for_each(|inner| walker.pattern(&mut inner.1))
                });
                // With `@`, rustc refuses a name that is a constant's.
                if own.subpat.is_none() && !self.is_live() {
                    own.subpat = Some((Default::default(), Box::new(Pat::Verbatim(own!(_)))));
                }
            }
            Pat::Path(own) => self.named_pattern(own),
            Pat::Lit(own) => {
                _ = self.node(Form::IsPattern, "", span, |walker, _| {
                    walker.constant_pattern(&Expr::Lit(own.clone()))
                })
            }
            Pat::Range(own) => {
                self.node(
                    Form::RangePattern,
                    bounds(own.start.is_some(), &own.limits, own.end.is_some()),
                    span,
                    |walker, _| {
                        own.start
                            .iter()
                            .chain(&own.end)
                            .for_each(|bound| walker.constant_pattern(bound));
                    },
                );
            }
            Pat::Or(own) if own.cases.len() == 1 => self.pattern(&mut own.cases[0]),
            Pat::Or(own) => {
                _ = self.node(Form::EitherPattern, "", span, |walker, _| {
                    own.cases.iter_mut().for_each(|case| walker.pattern(case))
                })
            }
            Pat::Reference(own) => {
                _ = self.node(Form::RefPattern, "", span, |walker, _| {
                    walker.pattern(&mut own.pat)
                })
            }
            Pat::Paren(syn::PatParen { pat, .. }) | Pat::Type(syn::PatType { pat, .. }) => {
                self.pattern(pat)
            }
            Pat::Wild(_) => _ = self.leaf(Form::AnyPattern, "", span),
            Pat::Rest(_) => _ = self.leaf(Form::RestPattern, "", span),
            _ => self.refuse(
                span,
                "this pattern cannot be audited; write it out, or compare in a guard",
            ),
        }
    }

    /// `Self` goes by the name of the `impl` block's type.
    fn constructor(&mut self, path: &syn::Path) -> String {
        let last = |path: &syn::Path| {
            path.segments
                .last()
                .map(|own| plain(&own.ident))
                .unwrap_or_default()
        };
        match self.around.owner.map(|own| &*own.self_ty) {
            _ if !path.is_ident("Self") => last(path),
            Some(syn::Type::Path(own)) => last(&own.path),
            Some(_) | None => {
                self.refuse(path.span(), "write the type's name in this pattern, or put `#[audited]` on the `impl` block");
                String::new()
            }
        }
    }

    /// A name in capitals only may be a constant, and is compared by its value.
    fn named_pattern(&mut self, path: &syn::ExprPath) {
        let name: String = self.constructor(&path.path);
        if name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase) {
            self.leaf(Form::VariantPattern, name, path.span());
        } else {
            self.node(Form::IsPattern, "", path.span(), |own, _| {
                own.constant_pattern(&Expr::Path(path.clone()))
            });
        }
    }

    fn constant_pattern(&mut self, constant: &Expr) {
        match (constant, super::expression::literal(constant)) {
            (_, Some(text)) => _ = self.leaf(Form::Literal, text, constant.span()),
            (Expr::Path(own), None) => _ = self.constant(constant, super::call::written(&own.path)),
            (_, None) => _ = self.constant(constant, String::new()),
        }
    }
}
