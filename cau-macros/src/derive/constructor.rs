//! The derived code for a struct, or for one variant of an enum.

use cau_syntax::IntType;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Fields, Member};

use super::options::Treatment;
use crate::syntax::{hidden, member_name, plain};

struct Field {
    member: Member,
    ty: syn::Type,
    treatment: Treatment,
}

pub(super) struct Constructor {
    path: TokenStream,
    name: String,
    /// In the order of the runtime's shapes.
    fields: Vec<Field>,
}

/// `quote!` with the macro's hygiene, shown at a field's type.
macro_rules! at {
    ($field:expr => $($tokens:tt)*) => { quote_spanned!(Span::mixed_site().located_at($field.ty.span())=> $($tokens)*) };
}

impl Constructor {
    pub fn new(path: TokenStream, name: &Ident, fields: &Fields) -> Self {
        let field = |(member, own): (Member, &syn::Field)| Field {
            member,
            ty: own.ty.clone(),
            treatment: Treatment::of(own).unwrap_or(Treatment::Skipped),
        };
        let mut sorted: Vec<Field> = fields.members().zip(fields).map(field).collect();
        if let Fields::Named(_) = fields {
            sorted.sort_by_key(|field| member_name(&field.member));
        }
        Self {
            path,
            name: plain(name),
            fields: sorted,
        }
    }

    pub fn names(&self) -> Vec<String> {
        let fields = self.fields.iter().map(|field| member_name(&field.member));
        std::iter::once(self.name.clone()).chain(fields).collect()
    }

    /// Its value, if it has no fields.
    pub fn constant(&self) -> Option<(&str, TokenStream)> {
        self.fields
            .is_empty()
            .then(|| (&*self.name, self.with(Vec::new())))
    }

    /// One piece of code for each field, given its number and the variable `stem` with that number.
    fn each(
        &self,
        stem: &str,
        code: impl Fn(&Field, usize, Ident) -> TokenStream,
    ) -> Vec<TokenStream> {
        let one = |(index, field): (usize, &Field)| {
            code(
                field,
                index,
                hidden(&format!("__{stem}{index}"), field.ty.span()),
            )
        };
        self.fields.iter().enumerate().map(one).collect()
    }

    /// The constructor as a pattern or an expression, with these for its fields.
    fn with(&self, values: Vec<TokenStream>) -> TokenStream {
        let (path, members) = (&self.path, self.fields.iter().map(|field| &field.member));
        quote!(#path { #(#members: #values),* })
    }

    fn pattern(&self, stem: &str) -> TokenStream {
        self.with(self.each(stem, |_, _, name| quote!(ref #name)))
    }

    fn shape(&self) -> String {
        self.names().join(" ")
    }

    /// The arguments by which the runtime knows a field.
    fn label(&self, field: &Field) -> TokenStream {
        let (constructor, name): (&str, String) = (&self.name, member_name(&field.member));
        quote!(#constructor, #name)
    }

    /// How many tokens it takes on a tape, if its fields are written as numbers, flags and letters.
    pub fn flat_tokens(&self) -> Option<usize> {
        let is_scalar =
            |name: &str| IntType::named(name).is_some() || ["bool", "char", "f64"].contains(&name);
        let is_flat = |field: &Field| matches!(&field.ty, syn::Type::Path(own) if own.path.get_ident().is_some_and(|own| is_scalar(&own.to_string())));
        self.fields
            .iter()
            .all(is_flat)
            .then(|| 1 + self.fields.len())
    }

    /// Its arm in `cau_encode`, which has this attribute for inlining.
    pub fn encode(&self, inlining: &TokenStream) -> TokenStream {
        let (pattern, shape) = (self.pattern("own"), self.shape());
        let fields: Vec<TokenStream> = self.each("own", |field, _, own| {
            let label: TokenStream = self.label(field);
            match &field.treatment {
                Treatment::Plain => at!(field => Self::__CauContext::field().is_of(#own); __out.value(#own)?;),
                Treatment::Skipped => at!(field => __out.skipped(#label)?;),
                Treatment::Converted(module) => at!(field =>
                    Self::__CauContext::is_foreign(Self::__CauContext::probe(::core::slice::from_ref(#own)).kind());
                    __out.converted(#label, &#module::to_data(#own))?;
                ),
            }
        });
        quote_spanned!(Span::mixed_site()=>
            #pattern => __out.object(&#shape, #inlining |__out| {
                let _ = &__out;
                #(#fields)*
                ::core::option::Option::Some(())
            }),
        )
    }

    /// Its arm in `cau_append`.
    pub fn append(&self) -> TokenStream {
        let (pattern, shape) = (self.pattern("own"), self.shape());
        let fields: Vec<TokenStream> = self.each("own", |field, _, own| match field.treatment {
            Treatment::Plain => at!(field => Self::__CauContext::probe(::core::slice::from_ref(#own)).append(__out)?;),
            Treatment::Skipped | Treatment::Converted(_) => at!(field => ::core::option::Option::<()>::None?;),
        });
        quote_spanned!(Span::mixed_site()=>
            #pattern => {
                __out.object(&#shape)?;
                #(#fields)*
                ::core::option::Option::Some(())
            }
        )
    }

    pub fn decode(&self) -> TokenStream {
        let shape: String = self.shape();
        let decoded: TokenStream = self.rebuild(|field, index, _| match &field.treatment {
            Treatment::Converted(module) => at!(field => __decoder.converted(__value, #shape, #index, #module::from_data)?),
            _ => at!(field => Self::__CauContext::field().has(__decoder.field(__value, #shape, #index)?)),
        });
        quote_spanned!(Span::mixed_site()=>
            if __decoder.is_of(__value, #shape) {
                __decoder.has_no_other_field(__value, #shape)?;
                return #decoded;
            }
        )
    }

    /// Its arm in `cau_from_view`.
    pub fn copy(&self) -> TokenStream {
        let pattern: TokenStream = self.pattern("own");
        let copied: TokenStream = self.rebuild(|field, _, own| match &field.treatment {
            Treatment::Converted(module) => {
                at!(field => #module::from_data(#module::to_data(#own))?)
            }
            _ => at!(field => {
                Self::__CauContext::field().is_of(#own);
                __decoder.copy(#own, __cx)?
            }),
        });
        quote_spanned!(Span::mixed_site()=> #pattern => #copied,)
    }

    /// `code` is for the fields that are not skipped.
    fn rebuild(&self, code: impl Fn(&Field, usize, Ident) -> TokenStream) -> TokenStream {
        let value: TokenStream = self.with(self.each("own", |field, index, own| {
            match (&field.treatment, self.label(field)) {
                (Treatment::Skipped, label) => at!(field => __decoder.skipped(#label)?),
                _ => code(field, index, own),
            }
        }));
        quote_spanned!(Span::mixed_site()=> __decoder.object(|__decoder| {
            let _ = &__decoder;
            ::core::option::Option::Some(#value)
        }))
    }

    /// Its lines in `cau_type`.
    pub fn describe(&self) -> TokenStream {
        let line = |field: &Field| {
            let (label, ty, is_skipped): (TokenStream, &syn::Type, bool) = (
                self.label(field),
                &field.ty,
                matches!(field.treatment, Treatment::Skipped),
            );
            match field.treatment {
                Treatment::Plain => at!(field =>
                    let __own = Self::__CauContext::field().describe(::core::marker::PhantomData::<#ty>);
                    __fields.add(#label, __own);
                ),
                _ => at!(field => __fields.hide(#label, #is_skipped);),
            }
        };
        self.fields.iter().map(line).collect()
    }

    /// Its case in `cau_same`. Only the machine can say what a skipped or converted field comes to.
    pub fn same(&self) -> TokenStream {
        let (own, other) = (self.pattern("own"), self.pattern("other"));
        let fields: Vec<TokenStream> = self.each("own", |field, index, own| {
            let other: Ident = hidden(&format!("__other{index}"), field.ty.span());
            match field.treatment {
                Treatment::Plain => at!(field => {
                    Self::__CauContext::field().is_of(#own);
                    __cx.same(#own, #other)?
                }),
                _ => at!(field => ::core::option::Option::None::<::core::primitive::bool>?),
            }
        });
        quote_spanned!(Span::mixed_site()=>
            if let (&#own, &#other) = (__this, __other) {
                return ::core::option::Option::Some(true #(&& #fields)*);
            }
        )
    }
}
