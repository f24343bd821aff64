//! Paths and identifiers.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};

use super::Extent;

#[derive(Clone)]
pub struct Path {
    /// As written, with any generic arguments.
    pub tokens: TokenStream,
    pub segments: Vec<Ident>,
}

impl Path {
    pub fn single(ident: Ident) -> Self {
        Self {
            tokens: quote::quote!(#ident),
            segments: vec![ident],
        }
    }

    pub fn extent(&self) -> Extent {
        Extent {
            start: self.segments[0].span(),
            end: self.last().span(),
        }
    }

    pub fn last(&self) -> &Ident {
        &self.segments[self.segments.len() - 1]
    }

    pub fn name(&self) -> String {
        plain(self.last())
    }

    /// Its segments, without generic arguments.
    pub fn text(&self) -> String {
        self.segments
            .iter()
            .map(plain)
            .collect::<Vec<String>>()
            .join("::")
    }

    pub fn as_ident(&self) -> Option<&Ident> {
        (self.tokens.clone().into_iter().count() == 1).then(|| self.last())
    }

    /// All but its last segment, without generic arguments.
    pub fn parent(&self) -> Self {
        let segments: Vec<Ident> = self.segments[..self.segments.len() - 1].to_vec();
        let is_global = matches!(
            self.tokens.clone().into_iter().next(),
            Some(TokenTree::Punct(_))
        );
        let root = is_global.then(|| quote::quote!(::));
        Self {
            tokens: quote::quote!(#root #(#segments)::*),
            segments,
        }
    }

    /// The name in `name` or `cau::name`, and whether it is the second, which nothing can shadow.
    pub fn built_in_name(&self) -> Option<(&Ident, bool)> {
        match &self.segments[..] {
            [owner, name] if owner == "cau" => Some((name, true)),
            _ => self.as_ident().map(|name| (name, false)),
        }
    }

    pub fn is_capitalised(&self) -> bool {
        self.name().starts_with(char::is_uppercase)
    }

    /// A name in capitals only may be a constant, and is read as an input, which suits a variant too.
    pub fn is_unit_variant(&self) -> bool {
        self.is_capitalised() && self.name().contains(char::is_lowercase)
    }

    /// Whether it is a constructor of `Option` or `Result`.
    pub fn is_built_in(&self) -> bool {
        let text = self.text();
        let mut segments = text.rsplit("::");
        matches!(
            (segments.next(), segments.next()),
            (Some("Some" | "None"), None | Some("Option"))
                | (Some("Ok" | "Err"), None | Some("Result"))
        )
    }
}

/// An identifier without its `r#`.
pub fn plain(ident: &Ident) -> String {
    ident.to_string().trim_start_matches("r#").to_owned()
}

pub fn member_name(member: &syn::Member) -> String {
    match member {
        syn::Member::Named(name) => plain(name),
        syn::Member::Unnamed(index) => index.index.to_string(),
    }
}

/// A name that the user's code can neither see nor shadow, shown at `place` in errors.
pub fn hidden(name: &str, place: Span) -> Ident {
    Ident::new(name, Span::mixed_site().located_at(place))
}
