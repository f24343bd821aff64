//! The Rust types that the listing's hints refer to.
//!
//! rustc infers most of them inside the fast path. Each has a witness, a variable of no size that
//! the fast path ties to the type and that is described after it.

use std::collections::HashMap;

use proc_macro2::{Ident, Span, TokenStream};

use super::{at, numbered, types};
use crate::listing::{Listing, Wanted, may_be_foreign};
use crate::syntax::{Construction, HostCall, Type, TypeShape};

/// Empty for a block that needs no types.
#[derive(Default)]
pub(super) struct Witnesses {
    made: HashMap<*const Construction, Ident>,
    signatures: HashMap<*const HostCall, Vec<Ident>>,
    /// By site, those of the functions that may be audited, or a library's.
    callees: Vec<(u32, Ident)>,
    all: Vec<Ident>,
    /// One expression for each type, in the order of the hints' numbers.
    descriptions: Vec<TokenStream>,
}

pub(super) fn of_input(index: usize) -> Ident {
    numbered("input_type", index, Span::call_site())
}

fn described(witness: &impl quote::ToTokens) -> TokenStream {
    at!(Span::call_site() => cau_native::Met(#witness).describe())
}

fn compound(head: &str, arguments: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let (head, arguments) = (Ident::new(head, Span::mixed_site()), arguments.into_iter());
    at!(Span::call_site() => cau_native::RustType::new(cau_native::Head::#head, [#(#arguments),*]))
}

fn written(own: &Type) -> TokenStream {
    let unknown = || at!(Span::call_site() => cau_native::RustType::UNKNOWN);
    match &own.shape {
        TypeShape::Inferred => unknown(),
        TypeShape::Tuple(parts) => compound("Tuple", parts.iter().map(written)),
        TypeShape::List(item) => compound("List", [written(item)]),
        TypeShape::Function(parameters, result) => (parameters.iter())
            .rfold(written(result), |result, own| {
                compound("Function", [written(own), result])
            }),
        TypeShape::Named(tokens, _, arguments) => match (own.name().as_str(), &arguments[..]) {
            ("str", []) => unknown(),
            _ if arguments.iter().all(types::is_data) => {
                let place = own.extent.start;
                let tokens = types::with_lifetime(tokens.clone(), &at!(place => '_));
                described(&at!(place => cau_native::Type::<#tokens>::INFERRED))
            }
            ("Vec", [item]) => compound("List", [written(item)]),
            ("BTreeSet" | "HashSet", [item, ..]) => compound("Set", [written(item)]),
            ("BTreeMap" | "HashMap", [_, value, ..]) => compound("Map", [written(value)]),
            (head @ ("Option" | "Result" | "Thunk"), all) => {
                compound(head, all.iter().map(written))
            }
            ("Audited", [value]) => compound("Unit", [written(value)]),
            ("Box" | "Rc" | "Arc", [value]) => written(value),
            _ => unknown(),
        },
    }
}

impl Witnesses {
    pub fn new(listing: &Listing<'_>, inputs: usize) -> Self {
        let descriptions = (0..inputs)
            .map(|index| described(&of_input(index)))
            .collect();
        let mut witnesses = Self {
            descriptions,
            ..Self::default()
        };
        for wanted in &listing.wanted {
            let description = match *wanted {
                Wanted::Written(own) => written(own),
                Wanted::Made(new) => {
                    let witness = witnesses.fresh();
                    witnesses.made.insert(new, witness.clone());
                    described(&witness)
                }
                Wanted::Signature(call) => {
                    let own: Vec<Ident> = (0..=call.arguments.len())
                        .map(|_| witnesses.fresh())
                        .collect();
                    witnesses.signatures.insert(call, own.clone());
                    compound("Tuple", own.iter().map(described))
                }
            };
            witnesses.descriptions.push(description);
        }
        for (site, call) in (0..).zip(&listing.host_calls) {
            if (cfg!(feature = "audited") || may_be_foreign(call))
                && call.arguments.len() <= super::host::MOST_NAMED_ARGUMENTS
            {
                // At the callee, so that rustc takes an unmet bound of its type for the call's own error.
                let witness: Ident = witnesses.fresh_at(call.path.extent().start);
                witnesses.callees.push((site, witness));
            }
        }
        witnesses
    }

    pub fn callee(&self, site: u32) -> Option<&Ident> {
        let index: usize = self.callees.binary_search_by_key(&site, |own| own.0).ok()?;
        Some(&self.callees[index].1)
    }

    fn fresh(&mut self) -> Ident {
        self.fresh_at(Span::call_site())
    }

    fn fresh_at(&mut self, place: Span) -> Ident {
        let witness = numbered("met", self.all.len(), place);
        self.all.push(witness.clone());
        witness
    }

    /// Whether the fast path has any to tie.
    pub fn has_any(&self) -> bool {
        !self.all.is_empty()
    }

    pub fn made(&self, new: &Construction) -> Option<&Ident> {
        self.made.get(&std::ptr::from_ref(new))
    }

    /// Those of its parameters and then of its result, unless another call has them.
    pub fn signature(&self, call: &HostCall) -> &[Ident] {
        (self.signatures.get(&std::ptr::from_ref(call))).map_or(&[], Vec::as_slice)
    }

    /// The fast path's closure, given to the runtime with the types.
    pub fn around(&self, fast_path: &TokenStream) -> (TokenStream, TokenStream) {
        let (site, all, descriptions) = (Span::call_site(), &self.all, &self.descriptions);
        let inferred = all
            .iter()
            .map(|own| at!(own.span() => cau_native::Type::INFERRED));
        let callees = self
            .callees
            .iter()
            .map(|(number, witness)| at!(witness.span() => _cx.meets(#number, #witness);));
        let refined = at!(site => _cx.refined(#fast_path, || {
            #(#callees)*
            use cau_native::Undescribed as _;
            [#(#descriptions),*]
        }));
        (at!(site => let (#(#all,)*) = (#(#inferred,)*);), refined)
    }
}
