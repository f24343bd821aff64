//! Patterns, matched by Rust itself so that it also checks that they are exhaustive.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::term::{declared, literal};
use super::{FastPath, at, mention, or_machine, shaped, types};
use crate::syntax::{
    Arm, Binder, Constant, Literal, Path, Pattern, PatternShape, Term, hidden, plain,
};

/// How a variable is bound, and so what makes a view of it.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    View,
    /// Beneath a user's constructor, as a reference to a field.
    Field,
    /// At the top of a match on a list, as a slice of views.
    Slice,
}

/// What a pattern needs besides its own tokens.
#[derive(Default)]
struct Needs {
    /// Whether it is an arm's, where a constant could pass for a variable.
    may_miss: bool,
    /// Statements that turn its variables into views.
    views: Vec<(Ident, TokenStream)>,
}

impl Needs {
    fn statements(&self) -> TokenStream {
        self.views.iter().map(|view| view.1.clone()).collect()
    }

    fn pattern(&mut self, pattern: &Pattern, mode: Mode) -> TokenStream {
        let place = pattern.extent.start;
        let inner_mode = users_constructor(pattern).map_or(mode, |_| Mode::Field);
        let parts: Vec<TokenStream> = (pattern.children().into_iter())
            .map(|part| {
                let is_item = matches!(pattern.shape, PatternShape::List(_))
                    && mode == Mode::Slice
                    && !binds_rest(part);
                self.pattern(part, if is_item { Mode::View } else { inner_mode })
            })
            .collect();
        match &pattern.shape {
            PatternShape::Bind(name, inner) => {
                let by_reference = (mode != Mode::View).then(|| at!(place => ref));
                let used = mention(name);
                let bound = match used {
                    None if mode != Mode::View => {
                        hidden(&format!("_unviewed{}", plain(name)), place)
                    }
                    _ => name.clone(),
                };
                let view = match mode {
                    Mode::View => None,
                    Mode::Field => Some(or_machine(
                        at!(place => cau_native::read(_cx, #bound)),
                        place,
                    )),
                    Mode::Slice => Some(at!(place => cau_native::List::Slice(#bound))),
                };
                if let Some(view) = view.filter(|_| self.views.iter().all(|known| known.0 != *name))
                {
                    self.views
                        .push((name.clone(), at!(place => let #name = #view; #used)));
                }
                let inner = (!matches!(inner.shape, PatternShape::Any)).then(|| {
                    if binds_rest(pattern) {
                        at!(place => @ ..)
                    } else {
                        at!(place => @ (#(#parts)*))
                    }
                });
                // With `@`, the name can only be a variable, and no constant or variant.
                let inner = inner
                    .or_else(|| (self.may_miss && mode == Mode::View).then(|| at!(place => @ (_))));
                quote!(#by_reference #bound #inner)
            }
            // The `&` is spelled out, so that a value of unknown type is inferred to be a view.
            _ if inner_mode != mode => {
                let constructor = assemble(pattern, &parts);
                at!(place => &#constructor)
            }
            _ => assemble(pattern, &parts),
        }
    }
}

fn binds_rest(pattern: &Pattern) -> bool {
    matches!(&pattern.shape, PatternShape::Bind(_, inner) if matches!(inner.shape, PatternShape::Rest))
}

pub(super) fn constructor(path: &Path) -> TokenStream {
    let name = hidden(&path.name(), path.extent().end);
    if path.is_built_in() {
        at!(path.extent().start => cau_native::prelude::#name)
    } else {
        path.tokens.clone()
    }
}

fn constant(constant: &Constant) -> TokenStream {
    match constant {
        // Without a suffix, so that it also matches a field of another width.
        Constant::Literal(Literal::Int(int), place) => {
            let (sign, mut digits) = (
                (*int < 0).then(|| at!(*place => -)),
                proc_macro2::Literal::u128_unsuffixed(int.unsigned_abs()),
            );
            digits.set_span(*place);
            quote!(#sign #digits)
        }
        Constant::Literal(other, place) => literal(other, *place),
        Constant::Named(path, _) => path.tokens.clone(),
    }
}

/// The pattern around these parts. A binding is just its inner pattern.
fn assemble(pattern: &Pattern, parts: &[TokenStream]) -> TokenStream {
    let (place, last) = (pattern.extent.start, pattern.extent.end);
    match &pattern.shape {
        PatternShape::Any => at!(place => _),
        PatternShape::Rest => at!(place => ..),
        PatternShape::Bind(..) => quote!(#(#parts)*),
        PatternShape::Is(only) => constant(only),
        PatternShape::Range {
            start,
            end,
            inclusive,
        } => {
            let (start, end) = (start.as_ref().map(constant), end.as_ref().map(constant));
            if *inclusive {
                at!(place => (#start..=#end))
            } else {
                at!(place => (#start..#end))
            }
        }
        PatternShape::Tuple(_) => at!(place => (#(#parts,)*)),
        PatternShape::List(_) => at!(place => [#(#parts),*]),
        PatternShape::Variant(path, fields) => {
            let (is_built_in, path) = (path.is_built_in(), constructor(path));
            match fields {
                Some(_) => at!(last => #path(#(#parts),*)),
                None if is_built_in => path,
                // With braces, it can only be a variant, and no constant or variable.
                None => at!(last => #path {}),
            }
        }
        PatternShape::Fields(path, fields, has_rest) => {
            let (path, names, rest) = (
                &path.tokens,
                fields.iter().map(|field| &field.0),
                has_rest.then(|| at!(last => ..)),
            );
            at!(last => #path { #(#names: #parts,)* #rest })
        }
        PatternShape::Either(_) => at!(place => (#(#parts)|*)),
    }
}

/// For each user's constructor in the pattern: a pattern that binds `probe` to the value it
/// matches, and the constructor. They are spelled as in the `match`, so that a mistake gives the
/// same error twice, which rustc prints once.
fn probes<'p>(pattern: &'p Pattern, probe: &Ident, mode: Mode) -> Vec<(TokenStream, &'p Path)> {
    let parts = pattern.children();
    let blank = |part: &&Pattern| {
        if binds_rest(part) || matches!(part.shape, PatternShape::Rest) {
            at!(part.extent.start => ..)
        } else {
            at!(part.extent.start => _)
        }
    };
    let blanks: Vec<TokenStream> = parts.iter().map(blank).collect();
    let mut found: Vec<(TokenStream, &Path)> = Vec::new();
    let own = users_constructor(pattern);
    let borrow = (own.is_some() && mode != Mode::Field).then(|| at!(pattern.extent.start => &));
    if let Some(path) = own {
        let (whole, by_reference) = (
            assemble(pattern, &blanks),
            borrow.is_none().then(|| at!(probe.span() => ref)),
        );
        found.push((
            at!(probe.span() => #by_reference #probe @ #borrow #whole),
            path,
        ));
    }
    let inner_mode = if own.is_some() { Mode::Field } else { mode };
    for (index, part) in parts.into_iter().enumerate() {
        found.extend(
            probes(part, probe, inner_mode)
                .into_iter()
                .map(|(inner, path)| {
                    if let PatternShape::Either(_) = pattern.shape {
                        return (inner, path);
                    }
                    let mut parts = blanks.clone();
                    parts[index] = inner;
                    let whole = assemble(pattern, &parts);
                    (quote!(#borrow #whole), path)
                }),
        );
    }
    found
}

fn users_constructor(pattern: &Pattern) -> Option<&Path> {
    match &pattern.shape {
        PatternShape::Variant(path, _) | PatternShape::Fields(path, ..) if !path.is_built_in() => {
            Some(path)
        }
        _ => None,
    }
}

/// Code that never runs, and fails to build if a constructor goes by another name than its own.
fn name_checks(pattern: &Pattern, scrutinee: &TokenStream) -> TokenStream {
    let place = pattern.extent.start;
    let probe = hidden("_probe", place);
    let checks = probes(pattern, &probe, Mode::View)
        .into_iter()
        .map(|(pattern, path)| {
            let check = declared(&path.name(), quote!(#probe), path.extent().end);
            at!(place => if false {
                match #scrutinee {
                    #pattern if false => { #check; }
                    _ => {}
                }
            })
        });
    checks.collect()
}

fn is_list(pattern: &Pattern) -> bool {
    match pattern.shape {
        PatternShape::List(_) => true,
        PatternShape::Bind(..) | PatternShape::Either(_) => {
            pattern.children().into_iter().any(is_list)
        }
        _ => false,
    }
}

impl FastPath<'_> {
    /// Statements that bind `value` to a `let`'s or a parameter's pattern.
    pub(super) fn bind(
        &mut self,
        binder: &Binder,
        value: TokenStream,
        is_typed: bool,
    ) -> TokenStream {
        let (pattern, place) = (&binder.pattern, binder.pattern.extent.start);
        let annotation = binder
            .annotation
            .as_ref()
            .filter(|_| !is_typed)
            .map(|ty| types::view(ty, false))
            .map(|ty| at!(place => : #ty));
        if is_list(pattern) {
            let (names, broken) = (pattern.names(), &self.broken);
            return at!(place => let _ = #value; #(let #names = #broken;)*);
        }
        let mut needs = Needs::default();
        let tokens = needs.pattern(pattern, Mode::View);
        if pattern.simple_name().is_some() {
            return at!(place => let #tokens #annotation = #value;);
        }
        let (checks, views) = (
            name_checks(pattern, &at!(place => _whole)),
            needs.statements(),
        );
        // rustc puts its suggestions after the value.
        let end = value
            .clone()
            .into_iter()
            .last()
            .map_or(place, |last| last.span());
        let whole = at!(end => _whole;);
        at!(place =>
            let _whole #annotation = #value;
            let #tokens = #whole
            #checks
            #views
        )
    }

    pub(super) fn matching(
        &mut self,
        scrutinee: &Term,
        arms: &[Arm],
        place: Span,
        is_tail: bool,
    ) -> TokenStream {
        let (value, start) = (self.term(scrutinee), scrutinee.extent.start);
        let name = hidden("_scrutinee", start);
        let (mode, value, matched) = match arms.iter().any(|arm| is_list(&arm.pattern)) {
            true => {
                let list = shaped("Slices", value, start);
                (
                    Mode::Slice,
                    at!(start => cau_native::items(_cx, #list)?),
                    at!(start => *#name),
                )
            }
            false => (Mode::View, value, quote!(#name)),
        };
        let checks: TokenStream = arms
            .iter()
            .map(|arm| name_checks(&arm.pattern, &matched))
            .collect();
        let arms: Vec<TokenStream> = (arms.iter())
            .map(|arm| {
                let mut needs = Needs {
                    may_miss: true,
                    ..Needs::default()
                };
                let (pattern, views) = (needs.pattern(&arm.pattern, mode), needs.statements());
                let guard = arm
                    .guard
                    .as_ref()
                    .map(|guard| self.term(guard))
                    .map(|guard| at!(place => if { #views #guard }));
                let body = self.in_position(&arm.body, is_tail);
                at!(arm.body.extent.start => #pattern #guard => { #views #body })
            })
            .collect();
        // The checks come last, when the arms have told rustc the scrutinee's type.
        at!(place => ({
            let #name = #value;
            let _value = match #matched { #(#arms)* };
            #checks
            _value
        }))
    }
}
