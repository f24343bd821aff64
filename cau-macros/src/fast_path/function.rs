//! Closures, `fn` items, applications and chains.

use cau_syntax::Arm;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::describe::Witnesses;
use super::term::tried;
use super::{
    FastPath, arguments, at, fallible, numbered, or_machine, shaped, some, types, used_at,
};
use crate::syntax::{Chain, Extent, Form, Item, Lambda, Meter, Term, hidden, plain};

/// Pays for a call, as the machine does when a body starts.
pub(super) fn payment(Meter { at, cost }: Meter, place: Span) -> TokenStream {
    if cost == 0 {
        TokenStream::new()
    } else {
        at!(place => _cx.pay(#cost, #at)?;)
    }
}

/// Items have no hygiene, so one must not hide a generated variable that the code around it reads.
fn item_name(name: &Ident, place: Span) -> Ident {
    match plain(name) {
        text if text.starts_with('_') => hidden(&format!("_item_{text}"), place),
        _ => used_at(name, place),
    }
}

fn written_in_place(function: &Term, parameters: usize) -> Option<&Lambda> {
    match &function.form {
        Form::Lambda(lambda) if lambda.parameters.len() == parameters => Some(lambda),
        _ => None,
    }
}

/// One closure for each parameter, around `body`, which is an `Option`.
fn curried(parameters: &[Ident], body: TokenStream, extent: Extent) -> TokenStream {
    let closure = |body: TokenStream, parameter: &Ident| {
        let arguments = at!(extent.end => (_cx.hold(move |_depth, #parameter| #body)));
        at!(extent.start => cau_native::Func #arguments)
    };
    let Some((last, others)) = parameters.split_last() else {
        return body;
    };
    others
        .iter()
        .rfold(closure(body, last), |inner, parameter| {
            closure(some(inner, extent.start), parameter)
        })
}

impl FastPath<'_> {
    /// What runs once a closure has all its `parameters`, as an `Option`. It also pays for an item of
    /// any `chain`.
    fn body(
        &mut self,
        lambda: &Lambda,
        parameters: &[Ident],
        chain: Option<u32>,
        place: Span,
    ) -> TokenStream {
        let meter @ Meter { at, cost } = lambda.meter.get();
        let payment: TokenStream = match chain {
            Some(chain) => at!(place => _cx.pay_with_item(#chain, #cost, #at)?;),
            None => payment(meter, place),
        };
        let bindings: TokenStream = lambda
            .parameters
            .iter()
            .zip(parameters)
            .map(|(binder, name)| self.bind(binder, quote!(#name), false))
            .collect();
        let mut value = self.term(&lambda.body);
        if let Some(result) = &lambda.result {
            let result = types::view(result, false);
            value = at!(place => { let _value: #result = #value; _value });
        }
        let value = some(value, lambda.body.extent.start);
        fallible(
            at!(place => {
                let _depth = _cx.deeper(_depth)?;
                #payment
                #bindings
                #value
            }),
            place,
        )
    }

    fn parameters(lambda: &Lambda) -> Vec<Ident> {
        lambda
            .parameters
            .iter()
            .enumerate()
            .map(|(index, binder)| numbered("parameter", index, binder.pattern.extent.start))
            .collect()
    }

    pub(super) fn closure(&mut self, lambda: &Lambda, extent: Extent) -> TokenStream {
        let parameters = Self::parameters(lambda);
        curried(
            &parameters,
            self.body(lambda, &parameters, None, extent.start),
            extent,
        )
    }

    /// A `fn` item as a value.
    pub(super) fn item_value(&self, index: usize, extent: Extent) -> TokenStream {
        let (name, count) = &self.names.items[index];
        let (name, parameters) = (
            item_name(name, extent.start),
            arguments(*count, extent.start),
        );
        curried(
            &parameters,
            at!(extent.start => #name(_cx, _depth, #(#parameters),*)),
            extent,
        )
    }

    /// A call of the item itself in tail position is the next round of its loop.
    pub(super) fn item(
        &mut self,
        Item {
            name,
            index,
            lambda,
        }: &Item,
    ) -> TokenStream {
        let step: TokenStream = self.step(&plain(name), name.span());
        let (place, name) = (name.span(), item_name(name, name.span()));
        let outer = self.item.replace(*index);
        let (slots, parameters): (Vec<Ident>, Vec<Ident>) = (
            (0..lambda.parameters.len())
                .map(|index| numbered("slot", index, place))
                .collect(),
            Self::parameters(lambda),
        );
        let view = |ty: Option<&crate::syntax::Type>| {
            ty.map_or_else(|| at!(place => ()), |ty| types::view(ty, true))
        };
        let (types, result): (Vec<TokenStream>, TokenStream) = (
            lambda
                .parameters
                .iter()
                .map(|binder| view(binder.annotation.as_ref()))
                .collect(),
            view(lambda.result.as_ref()),
        );
        let lacks_type = lambda.parameters.iter().any(|binder| {
            binder.annotation.is_none()
                && binder.pattern.simple_name().is_none_or(|name| name != "_")
        });
        let bindings: TokenStream = lambda
            .parameters
            .iter()
            .zip(&parameters)
            .map(|(binder, name)| self.bind(binder, quote!(#name), true))
            .collect();
        let (payment, body) = (
            payment(lambda.meter.get(), place),
            self.in_position(&lambda.body, true),
        );
        self.item = outer;
        if lacks_type && !self.broken.is_empty() {
            let broken = &self.broken;
            return at!(place => let #name = #broken;);
        }
        let rounds = at!(place => 'round: loop {
            #payment
            #step
            #(let #parameters = #slots;)*
            #bindings
            let _value: #result = #body;
            break 'round cau_native::prelude::Some(_value);
        });
        let rounds = fallible(rounds, place);
        let copy = (self.witnesses().is_some_and(Witnesses::has_any)).then(|| {
            let closure = self.closure(lambda, place.into());
            at!(place => if false { let _ = #closure; })
        });
        at!(place =>
            #copy
            fn #name<'cau>(
                _cx: &'cau cau_native::Cx,
                _depth: cau_native::Depth,
                #(mut #slots: #types),*
            ) -> cau_native::prelude::Option<#result> {
                let _depth = _cx.deeper(_depth)?;
                #rounds
            }
        )
    }

    pub(super) fn application(
        &mut self,
        head: &Term,
        arguments: &[Term],
        extent: Extent,
        is_tail: bool,
    ) -> TokenStream {
        let place = head.extent.start;
        let (mut function, rest) = match head.form {
            Form::Item(index) if self.names.items[index].1 <= arguments.len() => {
                let (name, count) = &self.names.items[index];
                let (own, rest) = arguments.split_at(*count);
                let values: Vec<TokenStream> =
                    own.iter().map(|argument| self.term(argument)).collect();
                if is_tail && rest.is_empty() && self.item == Some(index) {
                    let [slots, next] = ["slot", "next"].map(|stem| {
                        (0..*count)
                            .map(|index| numbered(stem, index, place))
                            .collect::<Vec<Ident>>()
                    });
                    // Under `if`, so that rustc does not warn of what follows a loop without end.
                    let never = or_machine(at!(place => cau_native::on_machine()), place);
                    return at!(place => ({
                        #(let mut #next = #slots; #next = #values;)*
                        #(#slots = #next;)*
                        if true { continue 'round; }
                        #never
                    }));
                }
                let name = item_name(name, place);
                (
                    tried(at!(place => #name(_cx, _depth, #(#values),*)), extent),
                    rest,
                )
            }
            _ => (self.term(head), arguments),
        };
        // Many arguments would nest as deep, so each gets a statement.
        let mut steps = TokenStream::new();
        for (index, argument) in rest.iter().enumerate() {
            let (checked, value) = (shaped("Applies", function, place), self.term(argument));
            steps.extend(at!(place =>
                let cau_native::Func(_function) = #checked;
                let _result = _function(_depth, #value);
            ));
            let end = if index + 1 == rest.len() {
                extent.end
            } else {
                argument.extent.end
            };
            function = tried(at!(place => _result), Extent { end, ..extent });
        }
        if rest.is_empty() {
            function
        } else {
            at!(place => ({ #steps #function }))
        }
    }

    /// Only the machine can inspect, so the arms are checked and never run.
    pub(super) fn inspection(&mut self, arms: &[(Arm, Term)], extent: Extent) -> TokenStream {
        let place = extent.start;
        let checks: Vec<TokenStream> = (arms.iter())
            .map(|(slot, arm)| {
                let (start, value) = (arm.extent.start, self.term(arm));
                let ty = (0..slot.parameters())
                    .fold(at!(start => _result), |ty, _| at!(start => _result.to(#ty)));
                let never = or_machine(at!(start => #ty.on_machine()), start);
                at!(start => let mut _arm = #never; _arm = #value;)
            })
            .collect();
        let never = tried(at!(place => cau_native::on_machine()), extent);
        at!(place => ({
            let _result = cau_native::Type::INFERRED;
            let _value = _result.has(#never);
            #(#checks)*
            _value
        }))
    }

    pub(super) fn chain(&mut self, chain: &Chain, extent: Extent) -> TokenStream {
        let (start, at) = (chain.source.extent.start, chain.meter.get().at);
        // `HasItems` refuses all that the check of an erased method would.
        let source = self.unchecked(&chain.source, false);
        // A first closure gets every item as it is drawn, so one payment does for both.
        let mut unpaid: Option<u32> = chain.links.first().and_then(|link| {
            written_in_place(link.operands.last()?, link.stage.parameters()?).map(|_| at)
        });
        let draw: Ident = hidden(
            if unpaid.is_some() {
                "draw_unpaid"
            } else {
                "draw"
            },
            start,
        );
        let mut steps = at!(start =>
            let _source = cau_native::HasItems::checked(#source);
            let _items = cau_native::#draw(_cx, #at, _source);
        );
        for link in &chain.links {
            let place = link.at;
            let last = link.operands.len().wrapping_sub(1);
            let mut operands: Vec<TokenStream> = (link.operands.iter().enumerate())
                .map(
                    |(index, operand)| match link.stage.parameters().filter(|_| index == last) {
                        Some(count) => self.stage_function(operand, count, unpaid.take()),
                        None => self.term(operand),
                    },
                )
                .collect();
            operands.extend(link.sum.map(|index| match self.item {
                Some(_) => types::witness(link.hint.as_ref(), place),
                None => quote::ToTokens::into_token_stream(numbered("sum", index, place)),
            }));
            let name = hidden(link.stage.name(), place);
            steps.extend(
                at!(place => let _items = cau_native::#name(_cx, _items?, #(#operands),*);),
            );
        }
        if !chain.has_end() {
            steps.extend(at!(start => let _items = cau_native::rebuild(_cx, _items?, _source);));
        }
        let value = tried(at!(start => _items), extent);
        at!(start => ({ #steps #value }))
    }

    /// A closure that is written in place becomes a Rust closure, which costs no allocation.
    fn stage_function(&mut self, function: &Term, count: usize, chain: Option<u32>) -> TokenStream {
        let place = function.extent.start;
        if let Some(lambda) = written_in_place(function, count) {
            let parameters = Self::parameters(lambda);
            let body = self.body(lambda, &parameters, chain, place);
            return at!(place => move |#(#parameters),*| #body);
        }
        let (value, parameters) = (self.term(function), arguments(count, place));
        let applied = parameters.iter().fold(
            at!(place => cau_native::prelude::Some(_function)),
            |so_far, parameter| {
                let checked = shaped("Applies", or_machine(so_far, place), place);
                at!(place => {
                    let cau_native::Func(_function) = #checked;
                    _function(_depth, #parameter)
                })
            },
        );
        let applied = fallible(applied, place);
        at!(place => {
            let _function = #value;
            move |#(#parameters),*| #applied
        })
    }
}
