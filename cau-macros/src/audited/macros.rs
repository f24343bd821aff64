//! Lists macro calls. One that is not known here runs as it is, and its result is an answer.

use cau_syntax::Form;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Ident, Lit, Pat, Token};

use super::expression::Use;
use super::tap::{Changeable, bare};
use super::walker::Walker;
use super::{own, replaced};
use crate::syntax::plain;

type Arguments = Punctuated<Expr, Token![,]>;

/// The template with a number in each hole, and the variables that it names without an argument.
/// `names` has one entry for each argument.
fn numbered(template: &str, names: &[Option<String>]) -> Option<(String, Vec<String>)> {
    let (mut out, mut captured, mut next, mut rest): (String, Vec<String>, usize, &str) =
        (String::new(), Vec::new(), 0, template);
    while let Some(brace) = rest.find('{') {
        let is_escape: bool = rest[brace..].starts_with("{{");
        out += &rest[..=brace + usize::from(is_escape)];
        rest = &rest[brace + 1 + usize::from(is_escape)..];
        if is_escape {
            continue;
        }
        let name: &str;
        (name, rest) = rest.split_at(rest.find([':', '}'])?);
        let named: Option<usize> = names.iter().position(|own| own.as_deref() == Some(name));
        let operand: usize = named.or(name.parse().ok()).unwrap_or_else(|| {
            if name.is_empty() {
                next += 1;
                return next - 1;
            }
            captured.push(name.into());
            names.len() + captured.len() - 1
        });
        out += &operand.to_string();
    }
    Some((out + rest, captured))
}

impl Walker<'_> {
    pub fn macro_call(&mut self, expr: &mut Expr) -> usize {
        let Expr::Macro(syn::ExprMacro { mac, .. }) = expr else {
            unreachable!("the caller has matched it")
        };
        let span: Span = mac.path.span();
        let name: String = mac
            .path
            .segments
            .last()
            .map(|own| plain(&own.ident))
            .unwrap_or_default();
        let arguments: Option<Arguments> =
            Arguments::parse_terminated.parse2(mac.tokens.clone()).ok();
        let (mut changeable, mut before): (Vec<Changeable>, TokenStream) = Default::default();
        let node: Option<usize> = match (name.as_str(), arguments) {
            ("dec", _) => return self.constant_in_place(expr, String::new()),
            ("panic" | "unreachable" | "todo" | "unimplemented" | "bail", _) => {
                return self.leaf(Form::Assert, name, span);
            }
            ("vec", Some(mut items)) => {
                let node: usize = self.node(Form::Array, "vec", span, |own, _| {
                    items
                        .iter_mut()
                        .for_each(|item| _ = own.expr(item, Use::Value))
                });
                mac.tokens = items.into_token_stream();
                return node;
            }
            ("vec" | "matches", _) => match if name == "vec" {
                self.repeated(mac)
            } else {
                self.matches(mac)
            } {
                Some(node) => return node,
                None => None,
            },
            ("assert" | "ensure", Some(all)) if !all.is_empty() => {
                return self.assertion(mac, name, all);
            }
            ("format", Some(all)) => self.format(mac, all, &mut before),
            ("write" | "writeln", Some(all)) if !all.is_empty() => {
                Some(self.node(Form::Macro, &name, span, |own, _| {
                    changeable.extend(own.changeable(0, &all[0], true));
                    // The macro's own tokens stay as they are, so the operand is only listed.
                    if let (false, Some(name)) =
                        (changeable.is_empty(), own.plain_variable(&all[0]))
                    {
                        own.variable(&name.0, name.1);
                    } else {
                        changeable.clear();
                    }
                }))
            }
            _ => None,
        };
        let node: usize = node.unwrap_or_else(|| self.leaf(Form::Macro, name, span));
        self.tap(expr, node, &before, &changeable, true);
        node
    }

    /// A variable, perhaps after `&mut`, and its binder.
    fn plain_variable(&self, expr: &Expr) -> Option<(Ident, usize)> {
        match bare(expr) {
            Expr::Reference(own) => self.plain_variable(&own.expr),
            Expr::Path(own) => own
                .path
                .get_ident()
                .and_then(|name| Some((name.clone(), self.find(name)?.binder))),
            _ => None,
        }
    }

    fn repeated(&mut self, mac: &mut syn::Macro) -> Option<usize> {
        let parts = |input: ParseStream<'_>| {
            Ok((
                input.parse::<Expr>()?,
                input.parse::<Token![;]>()?,
                input.parse::<Expr>()?,
            ))
        };
        let (mut item, semicolon, mut count) = parts.parse2(mac.tokens.clone()).ok()?;
        let node: usize = self.node(Form::Repeat, "vec", semicolon.span, |own, _| {
            _ = [&mut item, &mut count].map(|part| own.expr(part, Use::Value))
        });
        mac.tokens = quote!(#item #semicolon #count);
        Some(node)
    }

    fn matches(&mut self, mac: &mut syn::Macro) -> Option<usize> {
        let parts = |input: ParseStream<'_>| {
            let (value, _, pattern) = (
                input.parse::<Expr>()?,
                input.parse::<Token![,]>()?,
                Pat::parse_multi_with_leading_vert(input)?,
            );
            let guard: Option<(Token![if], Expr)> = input
                .peek(Token![if])
                .then(|| syn::Result::Ok((input.parse()?, input.parse()?)))
                .transpose()?;
            input
                .parse::<Option<Token![,]>>()
                .map(|_| (value, pattern, guard))
        };
        let (mut value, mut pattern, mut guard) = parts.parse2(mac.tokens.clone()).ok()?;
        let node: usize = self.node(Form::Matches, "", mac.path.span(), |own, _| {
            own.typed(&mut value, Use::Place);
            own.scoped(|own| {
                own.pattern(&mut pattern);
                guard
                    .iter_mut()
                    .for_each(|guard| _ = own.expr(&mut guard.1, Use::Value));
            });
        });
        let guard: Option<TokenStream> = guard.map(|(word, guard)| quote!(#word #guard));
        mac.tokens = quote!(#value, #pattern #guard);
        Some(node)
    }

    fn assertion(&mut self, mac: &mut syn::Macro, name: String, mut all: Arguments) -> usize {
        // The message must show the condition without its taps.
        if all.len() == 1 && name == "assert" {
            let condition: &Expr = &all[0];
            let message: TokenStream = own!(
                "{}",
                ::core::concat!("assertion failed: ", ::core::stringify!(#condition))
            );
            all.push(Expr::Verbatim(message));
        }
        let node: usize = self.node(Form::Assert, name, mac.path.span(), |own, _| {
            _ = own.expr(&mut all[0], Use::Value)
        });
        mac.tokens = all.into_token_stream();
        node
    }

    fn format(
        &mut self,
        mac: &mut syn::Macro,
        mut all: Arguments,
        before: &mut TokenStream,
    ) -> Option<usize> {
        let Expr::Lit(syn::ExprLit {
            lit: Lit::Str(template),
            ..
        }) = bare(all.first()?).clone()
        else {
            return None;
        };
        let name = |own: &Expr| {
            if let Expr::Assign(own) = own {
                Some(own.left.to_token_stream().to_string())
            } else {
                None
            }
        };
        let (text, captured) = numbered(
            &template.value(),
            &Vec::from_iter(all.iter().skip(1).map(name)),
        )?;
        let captured = captured
            .iter()
            .map(|name| syn::parse_str::<Expr>(name).ok());
        let respanned = |own: Expr| {
            let tokens = replaced(own.into_token_stream(), &|tokens| {
                let mut token: proc_macro2::TokenTree = tokens[0].clone();
                token.set_span(template.span());
                Some((1, token.into()))
            });
            syn::parse2::<Expr>(tokens).ok()
        };
        let captured: Vec<Expr> = captured.map(|own| respanned(own?)).collect::<Option<_>>()?;
        let node: usize = self.node(
            Form::Macro,
            format!("format {text}"),
            template.span(),
            |own, _| {
                for argument in all.iter_mut().skip(1) {
                    own.typed(
                        if let Expr::Assign(named) = argument {
                            &mut named.right
                        } else {
                            argument
                        },
                        Use::Shared,
                    );
                }
                for mut variable in captured {
                    own.typed(&mut variable, Use::Shared);
                    before.extend((!own.is_live()).then(|| own!(let _ = &#variable;)));
                }
            },
        );
        mac.tokens = all.into_token_stream();
        Some(node)
    }
}
