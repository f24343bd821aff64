//! Host calls, on the fast path and for the machine.

use std::collections::{BTreeSet, HashMap, HashSet};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::describe::Witnesses;
use super::term::tried;
use super::{FastPath, arguments, at, fallible, given, numbered, or_machine};
use crate::resolve::SharedHost;
use crate::syntax::{Erased, Extent, Form, HostCall, Path, Term};

/// The runtime can tell the declared name of a function with this many.
pub(super) const MOST_NAMED_ARGUMENTS: usize = 12;

enum Callee<'w> {
    /// Through the closure with this number.
    Shared(usize),
    /// By its path, which is tied to any witness.
    Direct(Option<&'w Ident>),
}

/// The Rust expression for an input, or for a field of one.
fn input_place(term: &Term) -> Option<TokenStream> {
    let is_same = |own: &Erased| matches!(own, Erased::StandardOnly(_) | Erased::Receives(..));
    match &term.form {
        _ if !term.erased.iter().all(is_same) => None,
        Form::Input(index) => {
            let whole: Ident = numbered("whole", *index, term.extent.start);
            Some(at!(term.extent.start => (*#whole)))
        }
        Form::Field(object, member) => input_place(object).map(|own| quote!(#own.#member)),
        _ => None,
    }
}

/// The host calls of the listing, by the runtime's numbers for them.
pub(super) struct Sites<'p> {
    calls: &'p [&'p HostCall],
    numbers: HashMap<*const HostCall, usize>,
    /// The shared functions whose arguments' types the fast path has given.
    settled: HashSet<usize>,
}

impl<'p> Sites<'p> {
    pub fn new(calls: &'p [&'p HostCall]) -> Self {
        let addresses = calls.iter().map(|call| std::ptr::from_ref(*call));
        Self {
            calls,
            numbers: addresses.zip(0..).collect(),
            settled: HashSet::new(),
        }
    }

    /// The variable through which both executions agree on an argument's type, in case the
    /// function is generic. A `fn` item could not capture it. A shared function has one for all
    /// its calls, since each variable that waits for its type slows rustc down.
    fn argument_type(&self, call: &HostCall, index: usize) -> Option<Ident> {
        let site = self
            .numbers
            .get(&std::ptr::from_ref(call))
            .filter(|_| !call.is_in_item)?;
        let place = call.arguments[index].extent.start;
        let stem = call.shared.map_or_else(
            || format!("call{site}_type"),
            |host| format!("host{host}_type"),
        );
        Some(numbered(&stem, index, place))
    }

    fn number(&self, call: &HostCall) -> u32 {
        self.numbers
            .get(&std::ptr::from_ref(call))
            .map_or(0, |&site| site as u32)
    }

    /// Declares all those variables, in one `let` so that they make one scope.
    pub fn argument_types(&self) -> TokenStream {
        let of_call = |call: &&'p HostCall| -> Vec<Ident> {
            (0..call.arguments.len())
                .filter_map(|index| self.argument_type(call, index))
                .collect()
        };
        let names: BTreeSet<Ident> = self.calls.iter().flat_map(of_call).collect();
        let types = names
            .iter()
            .map(|name| at!(name.span() => cau_native::Type::INFERRED));
        at!(Span::call_site() => let (#(#names,)*) = (#(#types,)*);)
    }

    /// The arms that make each call for the machine.
    pub fn on_machine(&self, witnesses: Option<&Witnesses>) -> TokenStream {
        let arm = |(call, site): (&&HostCall, u32)| {
            let place = call.path.extent().end;
            let decoded = call.arguments.iter().enumerate().map(|(index, argument)| {
                let start: Span = argument.extent.start;
                let decoded: TokenStream =
                    at!(start => cau_native::Parameter::decode(_call, #index));
                match input_place(argument).filter(|_| !call.is_in_item) {
                    Some(place) => {
                        at!(start => _call.or_input(#decoded, |_cx| cau_native::read(_cx, &#place)))
                    }
                    None => decoded,
                }
            });
            let statements = self.answer(
                call,
                decoded.collect(),
                Callee::Direct(witnesses.and_then(|own| own.callee(site))),
                at!(place => &_call.cx),
                TokenStream::new(),
            );
            let body = fallible(
                at!(place => {
                    #statements
                    cau_native::Answer::record(_answer, &_call.cx)
                }),
                place,
            );
            at!(place => #site => #body)
        };
        self.calls.iter().zip(0..).map(arm).collect()
    }

    /// Binds `answer` to the call's result, after any `?` on it. Each of `values` is an `Option`,
    /// and `ready` runs once all are there.
    fn answer(
        &self,
        call: &HostCall,
        values: Vec<TokenStream>,
        callee: Callee<'_>,
        cx: TokenStream,
        ready: TokenStream,
    ) -> TokenStream {
        let Extent { start, end: place } = call.path.extent();
        let names = arguments(values.len(), start);
        let (mut before, mut after) = (TokenStream::new(), TokenStream::new());
        for (index, (value, name)) in values.into_iter().zip(&names).enumerate() {
            let at = call.arguments[index].extent.start;
            let value = or_machine(value, at);
            before.extend(at!(at => let #name = #value;));
            if let Some(ty) = self.argument_type(call, index) {
                let parameter = numbered("parameter_type", index, at);
                before.extend(at!(at => let #parameter = cau_native::Type::of(&#name);));
                after.extend(at!(at => #ty.passed_as(#parameter).settle();));
            }
        }
        let mut result: TokenStream = match callee {
            Callee::Shared(index) => {
                let function: Ident = numbered("host", index, start);
                at!(place => #function.call((#(#names,)*)))
            }
            Callee::Direct(witness) => direct(&call.path, &names, call.end, &cx, witness),
        };
        if cfg!(feature = "audited") {
            let site: u32 = self.number(call);
            result =
                at!(place => { let _entered = cau_native::Cx::may_enter(#cx, #site); #result });
        }
        if call.tried {
            let value = or_machine(at!(place => cau_native::Tried::tried(_answer, #cx)), place);
            after.extend(at!(place => let _answer = #value;));
        }
        at!(place => #before #ready let _answer = #result; #after)
    }
}

/// Both executions call a host function with the same tokens, so rustc reports a mistake once.
fn direct(
    path: &Path,
    arguments: &[Ident],
    end: Span,
    cx: &TokenStream,
    witness: Option<&Ident>,
) -> TokenStream {
    let witness = witness.into_iter();
    let (function, name, start) = (&path.tokens, path.name(), path.extent().start);
    // In parentheses, so that a missing function is the same error as in the line above the call.
    let (callee, parenthesised) = (at!(start => (#function)), at!(end => (#(#arguments),*)));
    if arguments.len() > MOST_NAMED_ARGUMENTS {
        return quote!(#function #parenthesised);
    }
    at!(start => {
        let _callee = cau_native::Callee::of(&#function);
        #(#witness.is_of(&_callee);)*
        let _parameters = (#(cau_native::Type::of(&#arguments),)*);
        let _answer = #callee #parenthesised;
        _callee.with(_parameters, &_answer).note(#cx, #name);
        _answer
    })
}

/// Declares the one closure through which the fast path calls a function that may be a variable.
pub(super) fn shared((index, host): (usize, &SharedHost)) -> TokenStream {
    let start = host.path.extent().start;
    let (name, parameters) = (
        numbered("host", index, start),
        arguments(host.arguments, start),
    );
    let call = direct(&host.path, &parameters, host.end, &at!(start => _cx), None);
    at!(start => let #name = &cau_native::HostFunction::new(|(#(#parameters,)*)| #call);)
}

impl FastPath<'_> {
    pub(super) fn host(&mut self, call: &HostCall, extent: Extent) -> TokenStream {
        let place = call.path.extent().end;
        let values = self.terms(&call.arguments);
        let is_first = call
            .shared
            .is_none_or(|host| self.sites.settled.insert(host));
        let lend = |(index, (argument, mut value)): (usize, (&Term, TokenStream))| {
            let Extent { start, end } = argument.extent;
            if let Some(ty) = self.sites.argument_type(call, index).filter(|_| is_first) {
                let value_in_parentheses = at!(end => (#value));
                value = at!(start => #ty.owns #value_in_parentheses);
            }
            let value = given(value, argument.extent);
            at!(start => cau_native::Parameter::lend(_cx, #value, &mut _call))
        };
        let lent = call
            .arguments
            .iter()
            .zip(values)
            .enumerate()
            .map(lend)
            .collect();
        let signature = self.witnesses().map_or(&[][..], |own| own.signature(call));
        let (result, parameters) = signature.split_last().unzip();
        let (result, parameters) = (result.into_iter(), parameters.unwrap_or_default());
        let names = arguments(parameters.len(), call.path.extent().start);
        let ready = at!(place =>
            _cx.calls(_call);
            #(#parameters.is_of(&#names);)*
        );
        let statements = self.sites.answer(
            call,
            lent,
            call.shared.map_or(Callee::Direct(None), Callee::Shared),
            at!(place => _cx),
            ready,
        );
        let site: u32 = self.sites.number(call);
        let step: TokenStream = self.step(&call.path.name(), place);
        let mutable = (!call.arguments.is_empty()).then(|| at!(place => mut));
        tried(
            at!(place => {
                let #mutable _call = cau_native::Sketch::of_site(#site);
                #statements
                #step
                #(#result.is_of(&_answer);)*
                cau_native::probe(&_answer).view_type().has(cau_native::Answer::view(_answer, _cx))
            }),
            extent,
        )
    }
}
