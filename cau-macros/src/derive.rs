//! `#[derive(Data)]`.
//!
//! The impl names nothing of `cau` but the trait, and reaches the rest through `Self`. Its own names
//! start with `__`, since a constant or a variant of the same name would capture them.

use cau_syntax::name_hash;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Fields, GenericParam, Member};

use crate::syntax::{hidden, member_name, plain};

/// A struct, or one variant of an enum.
struct Constructor {
    path: TokenStream,
    name: String,
    /// In the order of the runtime's shapes, each with its type.
    fields: Vec<(Member, syn::Type)>,
}

impl Constructor {
    fn new(path: TokenStream, name: &Ident, fields: &Fields) -> Self {
        let mut sorted: Vec<(Member, syn::Type)> = fields
            .members()
            .zip(fields.iter().map(|field| field.ty.clone()))
            .collect();
        if let Fields::Named(_) = fields {
            sorted.sort_by_key(|field| member_name(&field.0));
        }
        Self {
            path,
            name: plain(name),
            fields: sorted,
        }
    }

    fn names(&self) -> Vec<String> {
        [self.name.clone()]
            .into_iter()
            .chain(self.fields.iter().map(|field| member_name(&field.0)))
            .collect()
    }

    /// One piece of code for each field, given the variable `stem` and its number.
    fn each(&self, stem: &str, code: impl Fn(Ident, Span) -> TokenStream) -> Vec<TokenStream> {
        self.numbered(stem, |_, name, span| code(name, span))
    }

    fn numbered(
        &self,
        stem: &str,
        code: impl Fn(usize, Ident, Span) -> TokenStream,
    ) -> Vec<TokenStream> {
        let one = |(index, field): (usize, &(Member, syn::Type))| {
            code(
                index,
                hidden(&format!("__{stem}{index}"), field.1.span()),
                Span::mixed_site().located_at(field.1.span()),
            )
        };
        self.fields.iter().enumerate().map(one).collect()
    }

    /// The constructor as a pattern or an expression, with these for its fields.
    fn with(&self, values: Vec<TokenStream>) -> TokenStream {
        let (path, members) = (&self.path, self.fields.iter().map(|field| &field.0));
        quote!(#path { #(#members: #values),* })
    }

    fn pattern(&self, stem: &str) -> TokenStream {
        self.with(self.each(stem, |name, _| quote!(ref #name)))
    }

    fn shape(&self) -> String {
        self.names().join(" ")
    }

    /// Its arm in `cau_encode`.
    fn encode(&self) -> TokenStream {
        let (pattern, shape) = (self.pattern("own"), self.shape());
        let fields = self.each("own", |field, span| {
            quote_spanned!(span=>
                Self::__CauContext::field().is_of(#field);
                __out.value(#field)?;
            )
        });
        quote_spanned!(Span::mixed_site()=>
            #pattern => __out.object(&#shape, |__out| {
                let _ = &__out;
                #(#fields)*
                ::core::option::Option::Some(())
            }),
        )
    }

    fn decode(&self) -> TokenStream {
        let shape: String = self.shape();
        let decoded = self.rebuild(|index, _, span| {
            quote_spanned!(span=> Self::__CauContext::field().has(__decoder.field(__value, #shape, #index)?))
        });
        quote_spanned!(Span::mixed_site()=>
            if __decoder.is_of(__value, #shape) {
                __decoder.has_no_other_field(__value, #shape)?;
                return #decoded;
            }
        )
    }
    /// Its arm in `cau_from_view`.
    fn copy(&self) -> TokenStream {
        let pattern = self.pattern("own");
        let copied = self.rebuild(|_, field, span| {
            quote_spanned!(span=> {
                Self::__CauContext::field().is_of(#field);
                __decoder.copy(#field, __cx)?
            })
        });
        quote_spanned!(Span::mixed_site()=> #pattern => #copied,)
    }

    fn rebuild(&self, field: impl Fn(usize, Ident, Span) -> TokenStream) -> TokenStream {
        let value = self.with(self.numbered("own", field));
        quote_spanned!(Span::mixed_site()=> __decoder.object(|__decoder| {
            let _ = &__decoder;
            ::core::option::Option::Some(#value)
        }))
    }

    /// Its lines in `cau_type`.
    fn describe(&self) -> TokenStream {
        let field = |(member, ty): &(Member, syn::Type)| {
            let (constructor, name) = (&self.name, member_name(member));
            quote_spanned!(Span::mixed_site().located_at(ty.span())=>
                let __own = Self::__CauContext::field().describe(::core::marker::PhantomData::<#ty>);
                __fields.add(#constructor, #name, __own);
            )
        };
        self.fields.iter().map(field).collect()
    }

    /// Its case in `cau_same`.
    fn same(&self) -> TokenStream {
        let (own, other) = (self.pattern("own"), self.pattern("other"));
        let fields = self.each("own", |own, span| {
            let other = hidden(&own.to_string().replace("own", "other"), span);
            quote_spanned!(span=> {
                Self::__CauContext::field().is_of(#own);
                __cx.same(#own, #other)?
            })
        });
        quote_spanned!(Span::mixed_site()=>
            if let (&#own, &#other) = (__this, __other) {
                return ::core::option::Option::Some(true #(&& #fields)*);
            }
        )
    }
}

/// Only a `&str` can be rebuilt without something to borrow from.
fn check_references(ty: TokenStream) -> syn::Result<()> {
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
fn trait_path(input: &DeriveInput) -> syn::Result<TokenStream> {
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
            let value = meta.value()?;
            krate = Some(if value.peek(syn::LitStr) {
                value.parse::<syn::LitStr>()?.parse()?
            } else {
                value.parse()?
            });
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
fn misplaced_attributes(input: &DeriveInput, fields: &[&syn::Field]) -> Vec<syn::Error> {
    let mut attributes: Vec<&syn::Attribute> = fields.iter().flat_map(|own| &own.attrs).collect();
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
    let message = "`#[cau(…)]` has no option here, and every field is recorded; the only one is `#[cau(crate = path::to::cau)]` on the type";
    let own = attributes
        .into_iter()
        .filter(|own| own.path().is_ident("cau"));
    own.map(|own| syn::Error::new_spanned(own, message))
        .collect()
}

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
        .filter_map(|field| check_references(field.ty.to_token_stream()).err())
        .chain(misplaced_attributes(&input, &fields))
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
    for parameter in input.generics.type_params_mut() {
        parameter.bounds.extend::<[syn::TypeParamBound; 2]>([
            syn::parse2(data.clone())?,
            syn::parse2(quote!('static))?,
        ]);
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

fn methods(constructors: &[Constructor], keep: &TokenStream, data: &TokenStream) -> TokenStream {
    let site = Span::mixed_site();
    let (option, some) = (
        quote!(::core::option::Option),
        quote!(::core::option::Option::Some),
    );
    let [encode, decode, copy, same, describe] = [
        Constructor::encode,
        Constructor::decode,
        Constructor::copy,
        Constructor::same,
        Constructor::describe,
    ]
    .map(|code| constructors.iter().map(code));
    quote_spanned!(site=>
        #[inline]
        fn cau_encode(__this: &Self, __out: &mut Self::__CauEncoder) -> #option<()> {
            match *__this { #(#encode)* }
        }

        fn cau_decode(__value: &Self::__CauValue, __decoder: &mut Self::__CauDecoder) -> #option<Self> {
            #(#decode)*
            __decoder.mismatch(__value)
        }

        fn cau_type() -> Self::__CauType {
            Self::__CauType::derived(|__fields| { #(#describe)* })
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
