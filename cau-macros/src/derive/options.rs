//! Reads `#[cau(…)]`, and checks what can be recorded.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Data, DeriveInput, GenericParam};

/// How a field is recorded.
pub(super) enum Treatment {
    Plain,
    Skipped,
    /// Through `to_data` and `from_data` of this module.
    Converted(syn::Path),
}

impl Treatment {
    pub fn of(field: &syn::Field) -> syn::Result<Self> {
        let mut treatment: Self = Self::Plain;
        for attribute in field.attrs.iter().filter(|own| own.path().is_ident("cau")) {
            let message: &str = "a field takes one of `#[cau(skip)]` and `#[cau(with = module)]`";
            attribute.parse_nested_meta(|meta| {
                treatment = match treatment {
                    Self::Plain if meta.path.is_ident("skip") => Self::Skipped,
                    Self::Plain if meta.path.is_ident("with") => {
                        Self::Converted(path(meta.value()?)?)
                    }
                    _ => return Err(meta.error(message)),
                };
                Ok(())
            })?;
            if let Self::Plain = treatment {
                return Err(syn::Error::new_spanned(attribute, message));
            }
        }
        Ok(treatment)
    }
}

/// As it is, or in quotes.
fn path(value: syn::parse::ParseStream<'_>) -> syn::Result<syn::Path> {
    if value.peek(syn::LitStr) {
        value.parse::<syn::LitStr>()?.parse()
    } else {
        value.parse()
    }
}

/// Only a `&str` can be rebuilt without something to borrow from.
pub(super) fn check_references(ty: TokenStream) -> syn::Result<()> {
    let tokens: Vec<TokenTree> = ty.into_iter().collect();
    for (index, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => check_references(group.stream())?,
            TokenTree::Punct(punct) if punct.as_char() == '&' => {
                let has_lifetime = tokens
                    .get(index + 1)
                    .is_some_and(|next| next.to_string() == "'");
                let path = tokens.iter().skip(index + if has_lifetime { 3 } else { 1 });
                let mut path = path.map(TokenTree::to_string).filter(|token| token != ":");
                let target =
                    path.find(|name| !["std", "core", "primitive"].contains(&name.as_str()));
                if target.is_none_or(|target| target != "str") {
                    return Err(syn::Error::new(
                        punct.span(),
                        "the only reference that a `Data` type can hold is `&str`; use an owned type, such as `Vec<T>` or `Arc<T>`",
                    ));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// The derive and the trait share their name, so the path that reached one reaches the other.
pub(super) fn trait_path(input: &DeriveInput) -> syn::Result<TokenStream> {
    let mut krate: Option<syn::Path> = None;
    for attribute in input
        .attrs
        .iter()
        .filter(|attribute| attribute.path().is_ident("cau"))
    {
        attribute.parse_nested_meta(|meta| {
            if !meta.path.is_ident("crate") {
                return Err(meta.error("the only option is `#[cau(crate = path::to::cau)]`"));
            }
            krate = Some(path(meta.value()?)?);
            Ok(())
        })?;
    }
    let written = Span::call_site()
        .source_text()
        .and_then(|text| syn::parse_str::<syn::Path>(&text).ok());
    Ok(match (krate, written) {
        (Some(krate), _) => quote!(#krate::Data),
        // A type parameter of the same name would hide the trait.
        (None, Some(written))
            if !input
                .generics
                .type_params()
                .any(|own| written.is_ident(&own.ident)) =>
        {
            quote!(#written)
        }
        (None, _) => quote!(::cau::Data),
    })
}

/// An option that did nothing could leave a secret in a record.
pub(super) fn misplaced_attributes(input: &DeriveInput) -> Vec<syn::Error> {
    let mut attributes: Vec<&syn::Attribute> = Vec::new();
    if let Data::Enum(own) = &input.data {
        attributes.extend(own.variants.iter().flat_map(|variant| &variant.attrs));
    }
    attributes.extend(
        input
            .generics
            .params
            .iter()
            .flat_map(|parameter| match parameter {
                GenericParam::Lifetime(own) => &own.attrs,
                GenericParam::Type(own) => &own.attrs,
                GenericParam::Const(own) => &own.attrs,
            }),
    );
    let message = "`#[cau(…)]` has no option here; `skip` and `with` stand on a field, and `crate` on the type";
    let own = attributes
        .into_iter()
        .filter(|own| own.path().is_ident("cau"));
    own.map(|own| syn::Error::new_spanned(own, message))
        .collect()
}
