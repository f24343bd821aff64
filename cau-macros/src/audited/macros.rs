//! Lists macro calls. One that is not known here runs as it is, and its result is an answer.

use cau_syntax::{Form, ONLOOKERS};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Lit, Pat, Token};

use super::expression::Use;
use super::mentions::Mentions;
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

/// The tokens as text, the same with every compiler and layout.
fn spelling(tokens: TokenStream) -> String {
    let (mut text, mut is_tight): (String, bool) = (String::new(), true);
    for token in tokens {
        let own: String = match &token {
            TokenTree::Group(group) => {
                let marks = [
                    (Delimiter::Parenthesis, ["(", ")"]),
                    (Delimiter::Bracket, ["[", "]"]),
                    (Delimiter::Brace, ["{ ", " }"]),
                ];
                let [open, close]: [&str; 2] = marks
                    .iter()
                    .find(|own| own.0 == group.delimiter())
                    .map_or([""; 2], |own| own.1);
                format!("{open}{}{close}", spelling(group.stream()))
            }
            other => other.to_string(),
        };
        let is_joined: bool = is_tight
            || own.starts_with([',', ';', '.', ':', '(', '[', '!'])
            || own == "=" && text.ends_with(['=', '<', '>', '+', '-', '*']);
        text.extend((!is_joined).then_some(' '));
        is_tight = [".", "&", "!", "%"].contains(&&*own) || own == ":" && text.ends_with(':');
        text += &own;
    }
    text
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
            ("panic" | "unreachable" | "todo" | "unimplemented", _) => {
                return self.leaf(Form::Assert, name, span);
            }
            ("bail", _) if self.is_in_closure() => return self.leaf(Form::Assert, name, span),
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
            ("assert", Some(all)) if !all.is_empty() => return self.assertion(mac, all),
            ("ensure" | "require", Some(all)) if all.len() > 1 => {
                return self.requirement(expr, name, all);
            }
            ("format", Some(all)) => self.format(mac, all, &mut before),
            (own, _) if ONLOOKERS.contains(&own) => Some(self.leaf(Form::Macro, own, span)),
            _ => None,
        };
        let is_written: bool = name.starts_with("write");
        let node: usize = node.unwrap_or_else(|| {
            self.node(
                Form::Macro,
                if name == "format" {
                    "format_args"
                } else {
                    &name
                },
                span,
                |own, node| {
                    (changeable, before) = own.mentioned(
                        node,
                        mac.tokens.clone(),
                        if is_written {
                            1
                        } else if name.contains("assert") {
                            0
                        } else {
                            usize::MAX
                        },
                    );
                },
            )
        });
        let tokens: String = spelling(mac.tokens.clone());
        self.tap(expr, node, &before, &changeable, is_written);
        if !self.nodes[node].text.starts_with("format ") {
            self.nodes[node].text += &format!("\n{tokens}");
        }
        node
    }

    /// Lists the variables in tokens that stay as they are, of which the first `changed` may change.
    /// Also gives the code that names their types. The node's text gets the fields that are read.
    pub fn mentioned(
        &mut self,
        node: usize,
        tokens: TokenStream,
        changed: usize,
    ) -> (Vec<Changeable>, TokenStream) {
        let (mut found, mut changeable, mut typed): (Mentions, Vec<Changeable>, TokenStream) =
            Default::default();
        found.search(tokens);
        self.nodes[node]
            .text
            .extend(found.fields.iter().map(|field| format!(" .{field}")));
        found.variables.retain(|own| self.find(&own.0).is_some());
        for (operand, (name, is_whole)) in found.variables.into_iter().enumerate() {
            let mut variable: Expr = syn::parse_quote!(#name);
            changeable.extend(
                self.changeable(operand, &variable, true)
                    .filter(|_| operand < changed),
            );
            let is_whole: bool = is_whole && self.nodes[node].form == Form::Macro;
            if is_whole {
                self.typed(&mut variable, Use::Part)
            } else {
                self.expr(&mut variable, Use::Part)
            };
            typed.extend((is_whole && !self.is_live()).then(|| own!(let _ = &#variable;)));
        }
        (changeable, typed)
    }

    /// A macro that returns unless its first argument holds.
    fn requirement(&mut self, expr: &mut Expr, name: String, mut all: Arguments) -> usize {
        let Expr::Macro(syn::ExprMacro { mac, .. }) = expr else {
            unreachable!("the caller has matched it")
        };
        let mut found: Mentions = Mentions::default();
        all.iter()
            .skip(1)
            .for_each(|own| found.search(own.to_token_stream()));
        // No tap follows a closure's return, so there the error stays unknown.
        let flags = (!self.is_in_closure())
            .then(|| " host".into())
            .into_iter()
            .chain(found.fields.iter().map(|field| format!(" .{field}")));
        let text: String = std::iter::once(name).chain(flags).collect();
        let mut condition: Expr = std::mem::replace(&mut all[0], Expr::Verbatim(own!(_holds)));
        let node: usize = self.node(Form::Assert, text, mac.path.span(), |own, _| {
            _ = own.expr(&mut condition, Use::Value)
        });
        mac.tokens = all.into_token_stream();
        *expr = Expr::Verbatim(match self.is_live() && !self.is_in_closure() {
            true => {
                own!((match (#condition) { _holds => { let _watch = _routine.watch(#node); #mac; _watch.stay() } }))
            }
            false => own!((match (#condition) { _holds => { #mac; } })),
        });
        node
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

    fn assertion(&mut self, mac: &mut syn::Macro, mut all: Arguments) -> usize {
        // The message must show the condition without its taps.
        if all.len() == 1 {
            let condition: &Expr = &all[0];
            let message: TokenStream = own!(
                "{}",
                ::core::concat!("assertion failed: ", ::core::stringify!(#condition))
            );
            all.push(Expr::Verbatim(message));
        }
        let node: usize = self.node(Form::Assert, "assert", mac.path.span(), |own, _| {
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
