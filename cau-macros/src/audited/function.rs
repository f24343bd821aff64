//! Puts one function's three bodies and its listing together.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{
    Block, FnArg, GenericParam, Ident, ImplItem, Item, ItemImpl, Pat, ReceiverKind, Signature,
    Stmt, Type,
};

use super::disguise::CalleesAsValues;
use super::walker::{Parameter, Walker};
use super::{is_module, mentions, own, recursion, replaced};
use crate::syntax::{hidden, plain};

#[derive(Clone, Copy)]
pub(super) struct Surroundings<'s> {
    pub runtime: &'s TokenStream,
    pub owner: Option<&'s ItemImpl>,
    pub skipped: &'s [Ident],
    /// Whether its own body may become an inner function.
    pub recurses: bool,
}

fn is_opaque(signature: &Signature) -> bool {
    mentions(signature.output.to_token_stream(), "impl")
}

/// `_` in the place of an `impl Trait` that the tokens start with.
fn inferred(tokens: &[TokenTree]) -> Option<(usize, TokenStream)> {
    matches!(&tokens[0], TokenTree::Ident(own) if own == "impl").then_some(())?;
    let (mut open, mut before): (usize, char) = (0, ' ');
    let ends = |token: &TokenTree| {
        let mark: char = if let TokenTree::Punct(own) = token {
            own.as_char()
        } else {
            ' '
        };
        let closes: bool = mark == '>' && before != '-';
        let is_end: bool = open == 0 && (closes || mark == ',');
        (open, before) = (
            (open + usize::from(mark == '<')).saturating_sub(closes.into()),
            mark,
        );
        is_end
    };
    Some((
        tokens.iter().position(ends).unwrap_or(tokens.len()),
        quote!(_),
    ))
}

/// Why a function with this signature cannot be audited.
pub(super) fn obstacle(signature: &Signature) -> Option<syn::Error> {
    let (span, message): (Span, &str) = match (
        &signature.constness,
        &signature.asyncness,
        &signature.safety,
    ) {
        (Some(own), ..) => (
            own.span,
            "a `const fn` cannot be audited; remove `const`, or let it be a host function",
        ),
        (_, Some(own), _) if is_opaque(signature) => (
            own.span,
            "an `async fn` that gives an `impl Trait` cannot be audited; name its type",
        ),
        (.., syn::Safety::Unsafe(own)) => (
            own.span,
            "an `unsafe fn` cannot be audited; let it be a host function",
        ),
        _ => return None,
    };
    Some(syn::Error::new(span, message))
}

/// Gives each parameter a name. A pattern moves into a `let`.
fn parameters(signature: &mut Signature, body: &mut Block, skipped: &[Ident]) -> Vec<Parameter> {
    let (mut all, mut lets): (Vec<Parameter>, Vec<Stmt>) = (Vec::new(), Vec::new());
    for (index, input) in signature.inputs.iter_mut().enumerate() {
        let (name, is_mut, ty): (Ident, bool, Type) = match input {
            FnArg::Receiver(own) => (
                own.self_token.into(),
                own.mutability.is_some(),
                match &own.kind {
                    ReceiverKind::Reference(_, lifetime, mutability) => {
                        syn::parse_quote!(&#lifetime #mutability Self)
                    }
                    ReceiverKind::Typed(_, ty) => (**ty).clone(),
                    _ => syn::parse_quote!(Self),
                },
            ),
            FnArg::Typed(own) => match &*own.pat {
                Pat::Ident(pat) if pat.by_ref.is_none() && pat.subpat.is_none() => (
                    pat.ident.clone(),
                    pat.mutability.is_some(),
                    (*own.ty).clone(),
                ),
                pattern => {
                    let name: Ident = hidden(&format!("argument{}", index + 1), pattern.span());
                    lets.push(syn::parse_quote!(let #pattern = #name;));
                    *own.pat = syn::parse_quote!(#name);
                    (name, false, (*own.ty).clone())
                }
            },
        };
        all.push(Parameter {
            is_skipped: skipped.contains(&name),
            name,
            is_mut,
            ty,
        });
    }
    body.stmts.splice(0..0, lets);
    all
}

/// Takes the items out of the body, so that its copies share them. A `fn` among them is audited too.
fn shared_items(body: &mut Block, runtime: &TokenStream) -> syn::Result<TokenStream> {
    let mut items: TokenStream = TokenStream::new();
    for mut item in body.stmts.extract_if(
        ..,
        |own| matches!(own, Stmt::Item(item) if !matches!(item, Item::Macro(_))),
    ) {
        if let Stmt::Item(Item::Fn(own)) = &mut item
            && obstacle(&own.sig).is_none()
            && !own
                .attrs
                .iter()
                .any(|attribute| mentions(attribute.path().to_token_stream(), "audited"))
        {
            rewrite(
                &mut own.sig,
                &mut own.block,
                &Surroundings {
                    runtime,
                    owner: None,
                    skipped: &[],
                    recurses: false,
                },
                &mut Vec::new(),
            )?;
        }
        item.to_tokens(&mut items);
    }
    Ok(items)
}

/// Removes the function's parameters from `unused`.
pub(super) fn rewrite(
    signature: &mut Signature,
    body: &mut Block,
    around: &Surroundings<'_>,
    unused: &mut Vec<Ident>,
) -> syn::Result<()> {
    obstacle(signature).map_or(Ok(()), Err)?;
    let has_patterns: bool = signature
        .inputs
        .iter()
        .any(|own| matches!(own, FnArg::Typed(own) if !matches!(*own.pat, Pat::Ident(_))));
    let parameters: Vec<Parameter> = parameters(signature, body, around.skipped);
    unused.retain(|name| parameters.iter().all(|own| own.name != *name));
    let rewritten = |body: &mut Block| three_bodies(signature, &parameters, body, around);
    if has_patterns {
        rewritten(body)
    } else {
        super::instrument::within(body, &rewritten)
    }
}

fn three_bodies(
    signature: &Signature,
    parameters: &[Parameter],
    body: &mut Block,
    around: &Surroundings<'_>,
) -> syn::Result<()> {
    let (runtime, name): (&TokenStream, String) = (around.runtime, plain(&signature.ident));
    let is_async: bool = signature.asyncness.is_some();
    let has_result: bool = matches!(signature.output, syn::ReturnType::Type(..));
    let items: TokenStream = shared_items(body, runtime)?;
    let (typed, dead): (Walker<'_>, Block) =
        Walker::walk(around, parameters, body, has_result, None)?;
    let (tapped, live): (Walker<'_>, Block) =
        Walker::walk(around, parameters, body, has_result, Some(&typed.nodes))?;

    CalleesAsValues.visit_block_mut(body);
    let is_opaque: bool = is_opaque(signature);
    let (asyncness, output) = (
        &signature.asyncness,
        replaced(signature.output.to_token_stream(), &inferred),
    );
    let output: &TokenStream = &own!(#asyncness || #output);
    let is_recorded: TokenStream = if is_async {
        own!(is_awaited)
    } else {
        own!(is_recording)
    };
    let (statics, describe, routine): (TokenStream, TokenStream, TokenStream) = match describer(
        signature,
        parameters,
        around,
        |declared| {
            typed.description(
                &own!(::core::any::type_name_of_val(&__cau_marker)),
                declared,
                output,
                &dead,
            )
        },
    ) {
        Some((items, pointer)) => (
            own!(fn __cau_marker() {} #items),
            own!(::core::option::Option::Some(#pointer)),
            own!(__CAU_LISTING.routine()),
        ),
        None => {
            let description: TokenStream =
                typed.description(&own!(_marker), &TokenStream::new(), output, &dead);
            (
                TokenStream::new(),
                own!(::core::option::Option::None),
                own!({
                    let _marker = ::core::any::type_name_of_val(&|| ());
                    match __CAU_LISTING.instance(_marker) {
                        ::core::option::Option::Some(_known) => _known,
                        ::core::option::Option::None => __CAU_LISTING.instantiate(&#description),
                    }
                }),
            )
        }
    };
    let (listing, running): (TokenStream, TokenStream) =
        (typed.listing(), tapped.running(parameters, &live));
    // Each copy of a closure has a type of its own, so an `impl Trait` can only come from one.
    let (condition, routine, own_body): (TokenStream, TokenStream, TokenStream) = match is_opaque {
        true => (
            own!(true),
            own!(if #runtime::is_recording() { #routine } else { &__cau::UNTAPPED }),
            own!(::core::unreachable!()),
        ),
        false => (
            own!(#runtime::#is_recorded()),
            routine,
            body.stmts.iter().map(ToTokens::to_token_stream).collect(),
        ),
    };
    let stands_alone: bool =
        !statics.is_empty() && !is_async && !is_opaque && around.owner.is_none();
    let running: TokenStream = stands_alone
        .then(|| apart(signature, parameters, &running))
        .flatten()
        .unwrap_or_else(|| {
            own! {
                let _routine: &'static __cau::Routine = #routine;
                let _activation = _routine.enter();
                #running
            }
        });
    let own_body: TokenStream = if stands_alone && around.recurses {
        recursion::inner(
            signature,
            &Vec::from_iter(parameters.iter().map(|own| &own.name)),
            body,
        )
    } else {
        own_body
    };
    let generated: TokenStream = own! {
        #items
        #[allow(unused, unreachable_code, non_snake_case, non_shorthand_field_patterns, non_local_definitions)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        {
            use #runtime as __cau;
            #statics
            static __CAU_LISTING: __cau::Listing = __cau::Listing::new(#name, &[#listing], #describe, #is_async);
            __cau::submit!(__cau::Registered(&__CAU_LISTING));
            if #condition {
                #running
            }
        };
        #own_body
    };
    body.stmts = vec![Stmt::Expr(syn::Expr::Verbatim(generated), None)];
    Ok(())
}

/// Puts the copy with taps into a function of its own, so that neither a plain call nor a quiet one
/// sets up its frame. A method's stays where it is.
fn apart(
    signature: &Signature,
    parameters: &[Parameter],
    running: &TokenStream,
) -> Option<TokenStream> {
    let Signature {
        generics,
        inputs,
        output,
        ..
    } = signature;
    let (conditions, names) = (
        &generics.where_clause,
        parameters.iter().map(|own| &own.name),
    );
    let names: TokenStream = own!(#(#names),*);
    let items: TokenStream = own! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn __cau_run #generics(_is_admitted: ::core::primitive::bool, #inputs) #output #conditions {
            let (_routine, _activation) = __CAU_LISTING.enter(_is_admitted);
            #running
        }
        #[inline(never)]
        fn __cau_tapped #generics(#inputs) #output #conditions {
            __cau_run(false, #names)
        }
        #[inline(never)]
        fn __cau_recorded #generics(#inputs) #output #conditions {
            if __CAU_LISTING.is_admitted() { __cau_run(true, #names) } else { __cau_tapped(#names) }
        }
    };
    (signature.receiver().is_none() && !mentions(items.clone(), "Self"))
        .then(|| own!(#items return __cau_recorded(#names);))
}

/// Items that describe the function without calling it, and a pointer to them. `None` if its types
/// depend on its caller.
fn describer(
    signature: &Signature,
    parameters: &[Parameter],
    around: &Surroundings<'_>,
    description: impl Fn(&TokenStream) -> TokenStream,
) -> Option<(TokenStream, TokenStream)> {
    let is_generic = |generics: &syn::Generics| {
        generics
            .params
            .iter()
            .any(|own| !matches!(own, GenericParam::Lifetime(_)))
    };
    let declared = parameters
        .iter()
        .map(|Parameter { name, ty, .. }| own!(let mut #name: #ty = __cau::never();));
    let body: TokenStream = description(&declared.collect());
    let needs_owner: bool = mentions(body.clone(), "Self") && around.owner.is_none();
    let has_impl: bool = mentions(signature.inputs.to_token_stream(), "impl");
    if needs_owner
        || has_impl
        || is_generic(&signature.generics)
        || around.owner.is_some_and(|own| is_generic(&own.generics))
    {
        return None;
    }
    let (generics, _, conditions) = signature.generics.split_for_impl();
    let Some(owner) = around.owner else {
        return Some((
            own!(fn __cau_describe #generics() -> __cau::Description #conditions { #body }),
            own!(|| __cau_describe()),
        ));
    };
    let body: TokenStream = replaced(body, &|tokens| match tokens {
        [TokenTree::Ident(own), ..] if own == "self" && !is_module(tokens) => {
            Some((1, hidden("_self", own.span()).into_token_stream()))
        }
        [TokenTree::Ident(own), _, _, TokenTree::Ident(name), ..]
            if own == "Self" && is_module(tokens) =>
        {
            let is_named = |item: &ImplItem| {
                if let ImplItem::Type(own) = item {
                    (own.ident == *name).then(|| own.ty.to_token_stream())
                } else {
                    None
                }
            };
            owner.items.iter().find_map(is_named).map(|ty| (4, ty))
        }
        _ => None,
    });
    let (ty, (of_impl, _, of_impl_conditions)) = (&owner.self_ty, owner.generics.split_for_impl());
    let lasting: TokenStream = replaced(ty.to_token_stream(), &|tokens| {
        matches!(tokens, [TokenTree::Punct(own), _, ..] if own.as_char() == '\'')
            .then(|| (2, quote!('static)))
    });
    let in_scope = owner.trait_.iter().map(|(path, _)| {
        let (root, names) = (
            path.leading_colon,
            path.segments.iter().map(|own| &own.ident),
        );
        own!(use #root #(#names)::* as _;)
    });
    let items: TokenStream = own! {
        trait __CauDescribe {
            fn __cau_describe #generics() -> __cau::Description #conditions;
        }
        impl #of_impl __CauDescribe for #ty #of_impl_conditions {
            fn __cau_describe #generics() -> __cau::Description #conditions {
                #(#in_scope)*
                #body
            }
        }
    };
    Some((
        items,
        own!(|| <#lasting as __CauDescribe>::__cau_describe()),
    ))
}
