//! The view that the fast path holds for a written type.

use proc_macro2::{Group, Span, TokenStream, TokenTree};

use super::at;
use crate::syntax::{Type, TypeShape};

/// With `in_signature`, lifetimes are the `fn`'s own; otherwise they are inferred.
pub fn view(ty: &Type, in_signature: bool) -> TokenStream {
    let place = ty.extent.start;
    let life = if in_signature {
        at!(place => 'cau)
    } else {
        at!(place => '_)
    };
    let views = |types: &[Type]| -> Vec<TokenStream> {
        types.iter().map(|ty| view(ty, in_signature)).collect()
    };
    match &ty.shape {
        TypeShape::Inferred => at!(place => _),
        TypeShape::Tuple(parts) => {
            let parts = views(parts);
            at!(place => (#(#parts,)*))
        }
        TypeShape::List(item) => {
            let item = view(item, in_signature);
            at!(place => cau_native::List<#life, #item>)
        }
        TypeShape::Function(parameters, result) => views(parameters).into_iter().rfold(
            view(result, in_signature),
            |result, parameter| at!(place => cau_native::Func<#life, #parameter, #result>),
        ),
        TypeShape::Named(tokens, _, arguments) => match (ty.name().as_str(), &views(arguments)[..])
        {
            ("str", []) => at!(place => &#life cau_native::prelude::str),
            // The others are left to rustc, which also sees that their imports are used.
            _ if arguments.iter().all(is_data) => {
                let tokens = with_lifetime(tokens.clone(), &life);
                at!(place => <#tokens as cau_native::Data>::View<#life>)
            }
            ("Vec" | "BTreeSet" | "HashSet", [item]) => {
                at!(place => cau_native::List<#life, #item>)
            }
            ("Option", [content]) => at!(place => cau_native::prelude::Option<#content>),
            ("Result", [value, error]) => at!(place => cau_native::prelude::Result<#value, #error>),
            ("Audited", [value]) => at!(place => cau_native::Unit<#value>),
            ("Thunk", [value]) => at!(place => cau_native::Thunk<#life, #value>),
            ("Box" | "Rc" | "Arc", [value]) => value.clone(),
            _ => at!(place => _),
        },
    }
}

/// Whether the type is complete, and one that Rust values have.
pub fn is_data(ty: &Type) -> bool {
    match &ty.shape {
        TypeShape::Inferred | TypeShape::Function(..) => false,
        TypeShape::List(item) => is_data(item),
        TypeShape::Tuple(parts) | TypeShape::Named(_, _, parts) => parts.iter().all(is_data),
    }
}

/// Gives every reference and lifetime argument the lifetime `life`.
pub fn with_lifetime(tokens: TokenStream, life: &TokenStream) -> TokenStream {
    let (mut result, mut tokens) = (TokenStream::new(), tokens.into_iter().peekable());
    let is = |token: &TokenTree, wanted: char| matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted);
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), with_lifetime(group.stream(), life));
                inner.set_span(group.span());
                result.extend([TokenTree::Group(inner)]);
            }
            _ if is(&token, '\'') => result.extend(tokens.next().map(|_| life.clone())),
            _ if is(&token, '&') && !tokens.peek().is_some_and(|next| is(next, '\'')) => {
                result.extend(quote::quote!(#token #life))
            }
            _ => result.extend([token]),
        }
    }
    result
}

/// A value that stands for the type, or for one that rustc is to infer.
pub fn witness(ty: Option<&Type>, place: Span) -> TokenStream {
    let ty = ty.map_or_else(|| at!(place => _), |ty| view(ty, false));
    at!(place => cau_native::Type::<#ty>::INFERRED)
}
