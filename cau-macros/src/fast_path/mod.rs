//! The second expansion: plain Rust, which rustc type-checks and which runs as the fast path.
//!
//! Generated tokens are shown at the user's, so that rustc's errors point there, but keep the
//! macro's own hygiene, so that they neither clash with the user's names nor draw lints.
//! Hygiene does not keep a constant from capturing a binding, so generated names start with `_`.

mod confirm;
mod describe;
mod function;
mod history;
mod host;
mod pattern;
mod term;
mod types;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::listing::Listing;
use crate::resolve::Names;
use crate::syntax::{Extent, Program, hidden, plain};
use describe::Witnesses;
use host::Sites;

/// `quote!` with generated tokens shown at `place`.
macro_rules! at {
    ($place:expr => $($tokens:tt)*) => {{
        let span = proc_macro2::Span::mixed_site().located_at($place);
        quote::quote_spanned!(span=> $($tokens)*)
    }};
}
use at;

struct FastPath<'p> {
    names: &'p Names,
    /// Stands in for a term that has been reported. rustc prints a repeated error once, and takes
    /// its type as unknown, so nothing follows from it.
    broken: TokenStream,
    /// The `fn` item that is being written.
    item: Option<usize>,
    sites: Sites<'p>,
    /// `None` for a block that needs no types.
    witnesses: Option<Witnesses>,
}

/// The body of a function, which is an `Option` and may use `or_machine`.
///
/// It has one `None` for all of them: rustc keeps each `return None` pending until it knows the
/// function's type, which takes quadratic time in a long block.
fn fallible(body: TokenStream, place: Span) -> TokenStream {
    at!(place => {
        'machine: {
            if false { break 'machine; }
            return #body;
        }
        cau_native::prelude::None
    })
}

/// `option?`, except that its jump cannot make a type that is still open fall back to `!`.
fn or_machine(option: TokenStream, place: Span) -> TokenStream {
    at!(place => ({
        let cau_native::prelude::Some(_value) = (#option) else { break 'machine };
        _value
    }))
}

/// `Some(value)`. As a call, a mismatch would add a note on where `Some` is defined.
fn some(value: TokenStream, place: Span) -> TokenStream {
    at!(place => cau_native::prelude::Some { 0: #value })
}

/// The value, which must have the type of its place.
fn given(value: TokenStream, extent: Extent) -> TokenStream {
    let (arguments, start) = (at!(extent.end => (#value)), extent.start);
    at!(start => cau_native::Given::given #arguments)
}

/// The value, which must have the one shape that the trait `shape` allows.
fn shaped(shape: &str, value: TokenStream, place: Span) -> TokenStream {
    let shape = hidden(shape, place);
    at!(place => cau_native::#shape::checked(#value, ()))
}

/// Keeps rustc from calling a variable unused. Clippy objects to reading one that starts with `_`.
fn mention(name: &Ident) -> Option<TokenStream> {
    (!plain(name).starts_with('_')).then(|| at!(name.span() => let _ = #name;))
}

fn numbered(stem: &str, index: usize, place: Span) -> Ident {
    hidden(&format!("_{stem}{index}"), place)
}

fn used_at(binder: &Ident, place: Span) -> Ident {
    let mut name = binder.clone();
    name.set_span(binder.span().located_at(place));
    name
}

pub fn expansion(
    krate: &TokenStream,
    program: &Program,
    names: &Names,
    listing: &Listing<'_>,
    errors: &[syn::Error],
) -> TokenStream {
    let errors: Vec<TokenStream> = errors.iter().map(syn::Error::to_compile_error).collect();
    let broken = errors
        .first()
        .map_or_else(TokenStream::new, |first| quote!({ #first }));
    let (site, text) = (Span::mixed_site(), &listing.text);
    let context = match &program.limits {
        Some(limits) => quote_spanned!(site=>
            let _limits: cau_native::Limits = #limits;
            let _cx = &cau_native::Cx::with_limits(_site, _limits);
        ),
        None => quote_spanned!(site=> let _cx = &cau_native::Cx::new(_site);),
    };
    let queried = names.queried.iter().map(|path| {
        let (function, name) = (&path.tokens, path.name());
        at!(path.extent().start => cau_native::Named::is_queried(&#function, _cx, #name);)
    });
    let inputs = names.inputs.iter().enumerate().map(|(index, path)| {
        let (tokens, start) = (&path.tokens, path.extent().start);
        let name = numbered("input", index, start);
        let witness = listing
            .needs_types
            .then(|| describe::of_input(index))
            .into_iter();
        let whole = (!listing.host_calls.is_empty())
            .then(|| numbered("whole", index, start))
            .into_iter();
        // A constant lives as long as the `let` that borrows it.
        at!(start =>
            let #name = &#tokens;
            #(let #whole = #name;)*
            #(let #witness = cau_native::Type::of(#name);)*
            let #name = cau_native::probe(#name)
                .view_type()
                .has(cau_native::Input::record(#name, _cx, #index));
        )
    });
    let run = match program.untyped {
        true => quote_spanned!(site=> _cx.untyped()),
        false => FastPath {
            names,
            broken: broken.clone(),
            item: None,
            sites: Sites::new(&listing.host_calls),
            witnesses: listing
                .needs_types
                .then(|| Witnesses::new(listing, names.inputs.len())),
        }
        .run(program),
    };
    // After a mistake, what was guessed may not be what was meant.
    let confirmations = errors.is_empty().then(|| confirm::all(&names.guesses));
    let result = if errors.is_empty() {
        quote_spanned!(site=> _result)
    } else {
        quote_spanned!(site=> let _ = _result; #broken)
    };
    quote_spanned!(site=> {
        use #krate::native::{self as cau_native, OtherCallee as _, Otherwise as _};
        #(#errors)*
        let _site = {
            static SITE: cau_native::Site = cau_native::Site::new(#text, cau_native::prelude::file!());
            &SITE
        };
        #context
        #(#queried)*
        #(#inputs)*
        let _result = { #run };
        #confirmations
        #result
    })
}

impl FastPath<'_> {
    /// A `fn` item can reach none, so it has a copy that can.
    fn witnesses(&self) -> Option<&Witnesses> {
        self.witnesses.as_ref().filter(|_| self.item.is_none())
    }

    /// The fast path, and the machine if that does not finish.
    fn run(&mut self, program: &Program) -> TokenStream {
        let site = Span::mixed_site();
        let (declared, inferred): (Vec<TokenStream>, Vec<TokenStream>) =
            (self.names.sums.iter().enumerate())
                .map(|(index, &(place, ref hint))| {
                    let (name, ty) = (
                        numbered("sum", index, place),
                        types::witness(hint.as_ref(), place),
                    );
                    (
                        at!(place => let #name = #ty;),
                        at!(place => cau_native::number_type(#name)),
                    )
                })
                .unzip();
        let sums = (!declared.is_empty())
            .then(|| quote_spanned!(site=> #(#declared)* _site.infer(&[#(#inferred),*]);));
        let hosts = self.names.hosts.iter().enumerate().map(host::shared);
        let inputs = self.names.inputs.iter().enumerate().map(|(index, path)| {
            let start = path.extent().start;
            let name = numbered("input", index, start);
            let view = or_machine(quote!(#name), start);
            at!(start => let #name = #view;)
        });
        let (hosts, prologue): (TokenStream, TokenStream) = (hosts.collect(), inputs.collect());
        let main = self.term(&program.main);
        let leave = at!(program.main.extent.start => _cx.leave(_value));
        let fast_path = quote_spanned!(site=> {
            #prologue
            let _depth = _cx.depth();
            let _value = #main;
            #leave
        });
        let fast_path = fallible(fast_path, site);
        let fast_path = quote_spanned!(site=> || #fast_path);
        let (witnesses, fast_path) = match &self.witnesses {
            Some(witnesses) => witnesses.around(&fast_path),
            None => (TokenStream::new(), fast_path),
        };
        let (argument_types, on_machine) = (
            self.sites.argument_types(),
            self.sites.on_machine(self.witnesses.as_ref()),
        );
        quote_spanned!(site=>
            #sums
            #argument_types
            #witnesses
            // Closures in the arena borrow the hosts for as long as they borrow the inputs.
            let _fast = { #hosts cau_native::attempt(#fast_path) };
            match _fast {
                cau_native::prelude::Some(_value) => cau_native::prelude::Ok(_value),
                cau_native::prelude::None => _cx.on_machine(&mut |_call| match _call.site {
                    #on_machine
                    _ => cau_native::prelude::None,
                }),
            }
        )
    }
}

fn arguments(count: usize, place: Span) -> Vec<Ident> {
    (0..count)
        .map(|index| numbered("argument", index, place))
        .collect()
}
