//! History queries, for the blocks in which the fast path answers them.

use proc_macro2::{Span, TokenStream};
use quote::quote;

use super::{FastPath, at, or_machine};
use crate::syntax::{Form, Term};

/// A query as the runtime takes it.
fn written(names: &[String]) -> TokenStream {
    quote!(&[#(#names),*])
}

impl FastPath<'_> {
    /// The statement that follows a named step. It is empty unless a query has that name.
    pub(super) fn step(&self, name: &str, place: Span) -> TokenStream {
        match self.names.queries.bits(name) {
            [0, 0] => TokenStream::new(),
            [met, cancelled] => at!(place => _cx.step(#met, #cancelled);),
        }
    }

    /// The statement that follows a `let!` of this term.
    pub(super) fn join(&self, opened: &Term) -> TokenStream {
        let (place, queries): (Span, &[Vec<String>]) = (opened.extent.start, &self.names.queries.0);
        let (Form::Input(input), [_, ..]) = (&opened.form, queries) else {
            return TokenStream::new();
        };
        let queries = queries.iter().map(|own| written(own));
        let joined: TokenStream =
            or_machine(at!(place => _cx.join(#input, &[#(#queries),*])), place);
        at!(place => #joined;)
    }

    /// The answer, as an `Option`.
    pub(super) fn query(&self, names: &[Term], place: Span) -> TokenStream {
        let Some(index) = self.names.queries.find(names) else {
            return at!(place => cau_native::on_machine::<cau_native::prelude::bool>());
        };
        let wanted: &String = &self.names.queries.0[index][0];
        at!(place => _cx.query(#index, #wanted))
    }
}
