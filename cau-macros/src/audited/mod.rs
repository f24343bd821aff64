//! `#[audited]` and `audit!`.
//!
//! A function gets three bodies: its own, which runs outside `audit!`; one with a tap after each
//! call; and one that never runs, in which rustc names the type of each operand.

mod audit;
mod call;
mod disguise;
mod expression;
mod function;
mod instrument;
mod liveness;
mod macros;
mod mentions;
mod pattern;
mod recursion;
mod tap;
mod walker;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::spanned::Spanned;
use syn::{Ident, ImplItem, Item};

pub use audit::audit;
use function::Surroundings;

/// Tokens with the macro's own hygiene.
macro_rules! own {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}
use own;

#[derive(Default)]
struct Options {
    skipped: Vec<Ident>,
    krate: Option<syn::Path>,
}

impl Options {
    fn parse(tokens: TokenStream) -> syn::Result<Self> {
        let mut options: Self = Self::default();
        let parser = syn::meta::parser(|meta| {
            if meta.path.is_ident("crate") {
                options.krate = Some(meta.value()?.parse()?);
                Ok(())
            } else if meta.path.is_ident("skip") {
                meta.parse_nested_meta(|name| {
                    name.path
                        .require_ident()
                        .map(|own| options.skipped.push(own.clone()))
                })
            } else {
                Err(meta.error("the options are `skip(parameter, …)` and `crate = path::to::cau`"))
            }
        });
        parser.parse2(tokens).map(|()| options)
    }

    /// The attribute's own path also names the module with what its code needs.
    fn runtime(&self) -> TokenStream {
        let attribute = |text: String| syn::Attribute::parse_outer.parse_str(&text).ok()?.pop();
        match (
            &self.krate,
            Span::call_site().source_text().and_then(attribute),
        ) {
            (Some(krate), _) => quote!(#krate::audited),
            (None, Some(written)) => written.path().to_token_stream(),
            (None, None) => quote!(::cau::audited),
        }
    }
}

/// After an error the item stays as it was, so that nothing else fails with it.
pub fn attribute(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let Ok(parsed) = syn::parse2::<Item>(item.clone()) else {
        return item;
    };
    let expanded = Options::parse(arguments).and_then(|options| expand(parsed, &options));
    expanded.unwrap_or_else(|error| error.into_compile_error().into_iter().chain(item).collect())
}

fn expand(mut item: Item, options: &Options) -> syn::Result<TokenStream> {
    let (runtime, mut unused): (TokenStream, Vec<Ident>) =
        (options.runtime(), options.skipped.clone());
    let mut around: Surroundings<'_> = Surroundings {
        runtime: &runtime,
        owner: None,
        skipped: &options.skipped,
        recurses: matches!(&item, Item::Fn(own) if recursion::is_plain(own)),
    };
    match &mut item {
        Item::Fn(own) => function::rewrite(&mut own.sig, &mut own.block, &around, &mut unused)?,
        Item::Impl(own) => {
            let whole: syn::ItemImpl = own.clone();
            around.owner = Some(&whole);
            for member in &mut own.items {
                let ImplItem::Fn(member) = member else {
                    continue;
                };
                let is_own = |attribute: &mut syn::Attribute| {
                    attribute
                        .path()
                        .segments
                        .last()
                        .is_some_and(|own| own.ident == "audited")
                };
                let mut skipped: Vec<Ident> = options.skipped.clone();
                for attribute in member.attrs.extract_if(.., is_own) {
                    let more: Vec<Ident> = attribute
                        .meta
                        .require_list()
                        .map_or(Ok(Options::default()), |own| {
                            Options::parse(own.tokens.clone())
                        })?
                        .skipped;
                    unused.extend(more.clone());
                    skipped.extend(more);
                }
                // These cannot hold a tap, and stay host functions.
                if function::obstacle(&member.sig).is_none() {
                    let around: Surroundings<'_> = Surroundings {
                        skipped: &skipped,
                        ..around
                    };
                    function::rewrite(&mut member.sig, &mut member.block, &around, &mut unused)?;
                }
            }
        }
        other => {
            return Err(syn::Error::new(
                other.span(),
                "`#[audited]` stands on a `fn` with a body, or on an `impl` block",
            ));
        }
    }
    match unused.first() {
        Some(name) => Err(syn::Error::new(name.span(), "no parameter has this name")),
        None => Ok(item.into_token_stream()),
    }
}

/// The tokens, with each that `change` has something for replaced. It sees those that follow too,
/// and says how many it takes.
fn replaced(
    tokens: TokenStream,
    change: &impl Fn(&[TokenTree]) -> Option<(usize, TokenStream)>,
) -> TokenStream {
    let (all, mut out): (Vec<TokenTree>, TokenStream) =
        (tokens.into_iter().collect(), TokenStream::new());
    let mut rest: &[TokenTree] = &all;
    while let Some(first) = rest.first() {
        let (taken, new): (usize, TokenStream) = change(rest).unwrap_or_else(|| match first {
            TokenTree::Group(group) => {
                let mut new =
                    proc_macro2::Group::new(group.delimiter(), replaced(group.stream(), change));
                new.set_span(group.span());
                (1, new.into_token_stream())
            }
            other => (1, other.into_token_stream()),
        });
        out.extend(new);
        rest = &rest[taken..];
    }
    out
}

fn mentions(tokens: TokenStream, word: &str) -> bool {
    let all: Vec<TokenTree> = tokens.into_iter().collect();
    all.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Group(group) => mentions(group.stream(), word),
        TokenTree::Ident(ident) => ident == word && !(word == "self" && is_module(&all[index..])),
        TokenTree::Punct(_) | TokenTree::Literal(_) => false,
    })
}

/// Whether the first token begins a path.
fn is_module(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [_, TokenTree::Punct(first), TokenTree::Punct(second), ..] if first.as_char() == ':' && second.as_char() == ':')
}
