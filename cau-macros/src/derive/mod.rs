//! `#[derive(Data)]`.
//!
//! The impl names nothing of `cau` but the trait, and reaches the rest through `Self`. Its own names
//! start with `__`, since a constant or a variant of the same name would capture them.

mod constructor;
mod options;

use cau_syntax::name_hash;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Data, DeriveInput, GenericParam};

use constructor::Constructor;
use options::{Treatment, check_references, misplaced_attributes, trait_path};

/// Of an enum with more variants, every comparison in an audited function is a host call.
const MOST_COMPARED: usize = 300;
/// So many tokens fit in a unit beside its result.
const MOST_INLINED: usize = 6;

pub fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let mut input: DeriveInput = syn::parse2(input)?;
    let (data, name) = (trait_path(&input)?, &input.ident);
    let constructors: Vec<Constructor> = match &input.data {
        Data::Struct(own) => vec![Constructor::new(quote!(Self), name, &own.fields)],
        Data::Enum(own) => (own.variants.iter())
            .map(|syn::Variant { ident, fields, .. }| {
                Constructor::new(quote!(Self::#ident), ident, fields)
            })
            .collect(),
        Data::Union(own) => {
            return Err(syn::Error::new(
                own.union_token.span,
                "a union cannot be `Data`; use an enum",
            ));
        }
    };
    // The impl is written all the same, so that uses of the type are no further errors.
    let fields: Vec<&syn::Field> = match &input.data {
        Data::Struct(own) => own.fields.iter().collect(),
        Data::Enum(own) => own
            .variants
            .iter()
            .flat_map(|variant| &variant.fields)
            .collect(),
        Data::Union(_) => Vec::new(),
    };
    let errors: TokenStream = (fields.iter())
        .filter_map(|field| match Treatment::of(field) {
            Ok(Treatment::Plain) => check_references(field.ty.to_token_stream()).err(),
            other => other.err(),
        })
        .chain(misplaced_attributes(&input))
        .map(syn::Error::into_compile_error)
        .collect();
    let lasting: Vec<TokenStream> = (input.generics.params.iter())
        .map(|parameter| match parameter {
            GenericParam::Lifetime(_) => quote!('static),
            GenericParam::Type(syn::TypeParam { ident, .. })
            | GenericParam::Const(syn::ConstParam { ident, .. }) => quote!(#ident),
        })
        .collect();
    let site = Span::mixed_site();
    let keep = match input.generics.lifetimes().next() {
        Some(_) => quote_spanned!(site=> __cx.keep_lasting::<Self, #name<#(#lasting),*>>(&__this)),
        None => quote_spanned!(site=> __cx.keep(__this)),
    };
    let recorded = fields
        .iter()
        .filter(|own| matches!(Treatment::of(own), Ok(Treatment::Plain)));
    let (recorded, has_hidden): (String, bool) = (
        recorded
            .clone()
            .map(|own| format!("{} ", own.ty.to_token_stream()))
            .collect(),
        recorded.count() < fields.len(),
    );
    for parameter in input.generics.type_params_mut() {
        let is_recorded: bool = !has_hidden
            || recorded
                .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                .any(|word| parameter.ident == word);
        parameter.bounds.extend(
            is_recorded
                .then(|| syn::parse2::<syn::TypeParamBound>(data.clone()))
                .transpose()?,
        );
        parameter.bounds.push(syn::parse2(quote!('static))?);
    }
    let (generics, arguments, conditions) = input.generics.split_for_impl();
    let methods = methods(&constructors, &keep, &data);
    let mut names: Vec<String> = constructors.iter().flat_map(Constructor::names).collect();
    names.sort_by_cached_key(|name| name_hash(name));
    names.dedup();
    Ok(quote_spanned!(site=>
        #errors
        #[automatically_derived]
        impl #generics #data for #name #arguments #conditions {
            type View<'__cau> = &'__cau Self where Self: '__cau;
            const CAU_NAMES: &'static [&'static ::core::primitive::str] = &[#(#names),*];
            #methods
        }
    ))
}

/// For an enum without fields, the function that tries its comparisons.
fn variants(constructors: &[Constructor]) -> Option<TokenStream> {
    (cfg!(feature = "audited") && (1..=MOST_COMPARED).contains(&constructors.len()))
        .then_some(())?;
    let (names, values): (Vec<&str>, Vec<TokenStream>) = constructors
        .iter()
        .map(Constructor::constant)
        .collect::<Option<_>>()?;
    Some(quote_spanned!(Span::mixed_site()=> || {
        let __all = [#(#values),*];
        let __probe = Self::__CauContext::probe(&__all);
        Self::__CauContext::ranked(&[#(#names),*], [__probe.equality(), __probe.order(), __probe.total_order()])
    }))
}

fn methods(constructors: &[Constructor], keep: &TokenStream, data: &TokenStream) -> TokenStream {
    let site = Span::mixed_site();
    let (option, some) = (
        quote!(::core::option::Option),
        quote!(::core::option::Option::Some),
    );
    let variants: TokenStream =
        variants(constructors).map_or(quote!(#option::None), |own| quote!(#some(#own)));
    // Inlined, each token has a place that the optimiser knows. A debug build would only get larger frames.
    let tokens: Option<usize> = constructors.iter().map(Constructor::flat_tokens).sum();
    let inline = |is_forced: bool| match is_forced {
        true => quote!(#[cfg_attr(not(debug_assertions), inline(always))]),
        false => quote!(#[inline]),
    };
    let inlining: TokenStream = inline(tokens.is_some_and(|own| own <= MOST_INLINED));
    // Enums within enums would multiply.
    let appending: TokenStream = inline(constructors.len() == 1);
    let encode = constructors.iter().map(|own| own.encode(&inlining));
    let [append, decode, copy, same, describe] = [
        Constructor::append,
        Constructor::decode,
        Constructor::copy,
        Constructor::same,
        Constructor::describe,
    ]
    .map(|code| constructors.iter().map(code));
    quote_spanned!(site=>
        #inlining
        fn cau_encode(__this: &Self, __out: &mut Self::__CauEncoder) -> #option<()> {
            match *__this { #(#encode)* }
        }

        #appending
        fn cau_append(__this: &Self, __out: &mut Self::__CauAppender<'_>) -> #option<()> {
            match *__this { #(#append)* }
        }

        fn cau_decode(__value: &Self::__CauValue, __decoder: &mut Self::__CauDecoder) -> #option<Self> {
            #(#decode)*
            __decoder.mismatch(__value)
        }

        fn cau_type() -> Self::__CauType {
            Self::__CauType::derived(|__fields| {
                __fields.belong_to::<Self>(#variants);
                #(#describe)*
            })
        }

        #[inline]
        fn cau_view<'__cau>(__this: &'__cau Self, _: &'__cau Self::__CauContext) -> #option<&'__cau Self> {
            #some(__this)
        }

        #[inline]
        fn cau_into_view<'__cau>(__this: Self, __cx: &'__cau Self::__CauContext) -> #option<<Self as #data>::View<'__cau>>
        where
            Self: '__cau,
        {
            #keep
        }

        #[inline]
        fn cau_from_view<'__cau>(
            __this: <Self as #data>::View<'__cau>,
            __cx: &'__cau Self::__CauContext,
            __decoder: &mut Self::__CauDecoder,
        ) -> #option<Self>
        where
            Self: '__cau,
        {
            match *__this { #(#copy)* }
        }

        #[inline]
        fn cau_same(
            __this: &Self,
            __other: &Self,
            __cx: &Self::__CauContext,
        ) -> #option<::core::primitive::bool> {
            #(#same)*
            #some(false)
        }
    )
}
