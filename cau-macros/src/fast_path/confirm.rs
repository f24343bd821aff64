//! Code that never runs, and does not compile if a name means something else than the macro took
//! it for.

use std::collections::HashSet;

use cau_syntax::{Op, Stage};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::at;
use crate::syntax::{Guess, Path, hidden};

pub(super) fn all(guesses: &[Guess]) -> TokenStream {
    let mut known: HashSet<String> = HashSet::new();
    let checks = guesses.iter().filter_map(check);
    let checks: TokenStream = checks
        .filter(|check| known.insert(check.to_string()))
        .collect();
    if checks.is_empty() {
        checks
    } else {
        quote!(if false { #checks })
    }
}

fn check(guess: &Guess) -> Option<TokenStream> {
    Some(match guess {
        Guess::Macro(path) => unshadowed(path, |name| match path.name().as_str() {
            "vec" => at!(name.span() => let _ = #name![()];),
            "format" => at!(name.span() => let _ = #name!("{}", 0);),
            _ => at!(name.span() => let _ = #name!(0, 1);),
        }),
        Guess::Owner(path) => unshadowed(path, |name| match path.name().as_str() {
            // A variable may have this name.
            "cmp" => at!(name.span() => use #name::max as _;),
            _ => at!(name.span() => use #name as _;),
        }),
        // The user's own token, so that rustc also looks among the variables.
        Guess::BuiltIn(name) => at!(name.span() => {
            use cau_native::known::*;
            use #name as imported;
            imported("", ());
        }),
        Guess::History(name) => at!(name.span() => {
            { let #name @ (_) = (); let () = #name; }
            { fn #name() {} use #name as imported; imported(); }
        }),
        Guess::Constant(name) => at!(name.span() => let _ = const { &#name };),
        Guess::Primitive(path) => primitive(path)?,
        Guess::Method(place, name, arguments) => method(place, name, *arguments)?,
    })
}

/// `uses` the last name of the path, where both the path's item and the known one have that name.
fn unshadowed(path: &Path, uses: impl Fn(&Ident) -> TokenStream) -> TokenStream {
    let (place, tokens) = (path.extent().end, &path.tokens);
    let name = hidden(&path.name(), place);
    // The second import keeps the first, which has the user's spans, from counting as unused.
    let import = path
        .as_ident()
        .is_none()
        .then(|| at!(place => use #tokens; use #name as _;));
    let uses = uses(&name);
    at!(place => {
        #import
        {
            use cau_native::known::*;
            #uses
        }
    })
}

/// A module may have the name of a primitive type.
fn primitive(path: &Path) -> Option<TokenStream> {
    let (place, tokens) = (path.extent().end, &path.tokens);
    let [owner, name] = [path.parent().name(), path.name()].map(|name| hidden(&name, place));
    let owner = at!(place => cau_native::prelude::#owner);
    use Op::{Contains, EndsWith, Get, Replace, Split, StartsWith, StripPrefix, StripSuffix};
    let standard = match Op::named(&path.name()) {
        None if name == "from" => at!(place => <#owner as cau_native::prelude::From<#owner>>::from),
        Some(Contains | EndsWith | Replace | Split | StartsWith | StripPrefix | StripSuffix) => {
            at!(place => <#owner>::#name::<cau_native::prelude::char>)
        }
        None | Some(Get) => return None,
        Some(_) => at!(place => <#owner>::#name),
    };
    Some(at!(place => {
        use cau_native::prelude::{From as _, Ord as _};
        cau_native::same_function(&#tokens, &#standard);
    }))
}

/// Calls the method, with a fallback that ranks below the user's traits and above what the
/// standard library has after a deref.
fn method(receiver: &TokenStream, name: &Ident, arguments: usize) -> Option<TokenStream> {
    let (place, text) = (name.span(), name.to_string());
    let is_of_iterators = match (Op::method(&text), Stage::method(&text)) {
        // The container has these itself, so they win over any trait's.
        (Some((Op::Len | Op::IsEmpty | Op::Min | Op::Max | Op::Clamp, _)), _)
        | (_, Some(Stage::Map | Stage::MapOr)) => return None,
        (Some((op, _)), _) => matches!(op, Op::Rev | Op::Zip | Op::Chain | Op::Flatten),
        (None, Some(_)) => true,
        (None, None) => match text.as_str() {
            "nth" | "flat_map" | "find_map" => true,
            "concat" => false,
            _ => return None,
        },
    };
    let [bound, stand_in] = if is_of_iterators {
        ["Innermost", "container"]
    } else {
        ["Owner", "owner"]
    };
    let [bound, stand_in, name] = [bound, stand_in, &text].map(|name| hidden(name, place));
    let parameters = std::iter::repeat_n(at!(place => _: ()), arguments);
    let values = std::iter::repeat_n(at!(place => cau_native::Type::INFERRED.never()), arguments);
    Some(at!(place => {
        use cau_native::OtherReceiver as _;
        trait Fallback {
            fn #name(&mut self, #(#parameters),*) -> cau_native::Unclaimed {
                cau_native::Unclaimed
            }
        }
        impl<T: cau_native::#bound + ?cau_native::prelude::Sized> Fallback for T {}
        if let cau_native::prelude::Some(_value) = cau_native::Receiver::at(&#receiver).#stand_in() {
            cau_native::IsUnclaimed::check((*_value).#name(#(#values),*));
        }
    }))
}
