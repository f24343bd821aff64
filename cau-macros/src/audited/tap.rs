//! The code around an expression that names its type, or records its value.

use cau_syntax::{Form, RETURNED};
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::{Expr, Ident, UnOp};

use super::liveness::is_used_after;
use super::walker::{Access, Variable, Walker};
use super::{disguise, own};

/// An operand that a host call may change.
pub(super) struct Changeable {
    operand: u32,
    /// Its place as it was written, and in the listing.
    place: Expr,
    node: usize,
    root: Ident,
    access: Access,
}

pub(super) fn bare(mut expr: &Expr) -> &Expr {
    while let Expr::Paren(syn::ExprParen { expr: inner, .. })
    | Expr::Group(syn::ExprGroup { expr: inner, .. }) = expr
    {
        expr = inner;
    }
    expr
}

fn is_pure_index(index: &Expr) -> bool {
    match bare(index) {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Reference(own) => is_pure_index(&own.expr),
        Expr::Range(own) => own
            .start
            .iter()
            .chain(&own.end)
            .all(|bound| is_pure_index(bound)),
        _ => false,
    }
}

/// The name that a place starts at, if reading the place again does nothing else.
pub(super) fn root(place: &Expr) -> Option<&syn::ExprPath> {
    match bare(place) {
        Expr::Path(own) => Some(own),
        Expr::Field(own) => root(&own.base),
        Expr::Index(own) if is_pure_index(&own.index) => root(&own.expr),
        Expr::Unary(own) if matches!(own.op, UnOp::Deref(_)) => root(&own.expr),
        _ => None,
    }
}

impl Walker<'_> {
    pub fn is_live(&self) -> bool {
        self.finished.is_some()
    }

    fn chosen(&mut self, name: String, of: &Ident, probe: TokenStream) -> Ident {
        self.declare(name, |own| own!(#own.is(#of.probe().#probe());))
    }

    pub fn recorder(&mut self, node: usize) -> Ident {
        let witness: Ident = self.witness(node);
        self.chosen(format!("_recorder{node}"), &witness, own!(recorder))
    }

    /// The result of a function that `failure` ends at this node.
    pub fn leave(&mut self, node: usize, failure: &TokenStream, span: Span) -> TokenStream {
        let types: Ident = self.declare(format!("_leaving{node}"), |_| TokenStream::new());
        let mut exit: Ident = self.chosen(format!("_exit{node}"), &types, own!(exit));
        exit.set_span(exit.span().located_at(span));
        quote_spanned!(span=> __cau::leave(#exit, #types, #failure))
    }

    /// Ties the node's witness to the value, without borrowing it.
    pub fn tie(&mut self, node: usize, value: &TokenStream) -> TokenStream {
        let witness: Ident = self.witness(node);
        own!(if false { loop {} #witness.tie(#value); })
    }

    /// The same, and then the tap that calls `method` of the routine.
    pub fn noted(&mut self, typed: usize, method: TokenStream, value: &TokenStream) -> TokenStream {
        let (tie, node): (TokenStream, usize) = (self.tie(typed, value), typed % RETURNED);
        if !self.is_live() {
            return tie;
        }
        let recorder: Ident = self.recorder(typed);
        own!(#tie _routine.#method(#node, #recorder, #value);)
    }

    /// Notes the order of a map or a set before `node` goes through it. `place` is the operand as it
    /// was written, if it is a place.
    pub fn note_order(&mut self, node: usize, operand: &mut Expr, place: Option<&Expr>) {
        self.nodes[node].text += " ~";
        if !self.is_live() {
            return;
        }
        let witness: Ident = self.declare(format!("_keyed{node}"), |_| TokenStream::new());
        let recorder: Ident = self.chosen(format!("_order{node}"), &witness, own!(order_recorder));
        let noted = |value: TokenStream| {
            own!(
                if false { loop {} #witness.tie(#value); }
                if _routine.is_ordered(#node) { _routine.order(#node, #recorder, #value); }
            )
        };
        if let Some(place) = place {
            self.hoisted.extend(noted(own!(&&(#place))));
        } else {
            let noted: TokenStream = noted(own!(&_value));
            *operand = Expr::Verbatim(own!((match (#operand) { _value => { #noted _value } })));
        }
    }

    /// `node` is where the operand is about to be listed.
    pub fn changeable(&self, operand: usize, expr: &Expr, is_receiver: bool) -> Option<Changeable> {
        let (place, is_lent): (&Expr, bool) = match bare(expr) {
            Expr::Reference(own) if own.mutability.is_some() => (&own.expr, true),
            own if is_receiver || matches!(own, Expr::Path(_)) => (own, false),
            _ => return None,
        };
        let root: &Ident = root(place)?.path.get_ident()?;
        let variable: &Variable = self.find(root).filter(|own| !own.is_skipped)?;
        let access: Access = match variable.access {
            _ if is_lent => Access::Borrowed,
            Access::Owned if !is_receiver => Access::Unknown,
            Access::Never => return None,
            other => other,
        };
        Some(Changeable {
            operand: operand as u32,
            place: place.clone(),
            node: self.nodes.len(),
            root: root.clone(),
            access,
        })
    }

    /// Puts a tap after a call. With `is_assigned`, its first operand is sure to be changed.
    pub fn tap(
        &mut self,
        call: &mut Expr,
        node: usize,
        before: &TokenStream,
        changeable: &[Changeable],
        is_assigned: bool,
    ) {
        if !changeable.is_empty() {
            self.nodes[node].text += " +";
        }
        let after: TokenStream = match self.is_live() && !changeable.is_empty() {
            true => self.with_changes(node, changeable, is_assigned),
            false => self.noted(node, own!(after), &own!(&_value)),
        };
        let is_watched: bool = self.is_live()
            && self.nodes[node].form == Form::Macro
            && !self.nodes[node].text.starts_with("format ");
        let (before, stay): (TokenStream, TokenStream) = match is_watched {
            true => (own!(#before _routine.watch(#node)), own!(_before.stay();)),
            false => (before.clone(), TokenStream::new()),
        };
        let tapped: TokenStream = match before.is_empty() {
            true => own!((match (#call) { _value => { #after _value } })),
            // A temporary that is only partly moved would keep the value's borrows to the statement's end.
            false => own!((match ({ #before }, #call) {
                _both => { let (_before, _value) = _both; #stay #after _value }
            })),
        };
        *call = disguise::as_result(&tapped, call, self.extent);
    }

    /// Reads the operands again after a host call, where the borrow checker allows it.
    fn with_changes(
        &mut self,
        node: usize,
        changeable: &[Changeable],
        is_assigned: bool,
    ) -> TokenStream {
        let (tie, result, recorder) = (
            self.tie(node, &own!(&_value)),
            self.witness(node),
            self.recorder(node),
        );
        let detached: Ident = self.chosen(format!("_detached{node}"), &result, own!(is_detached));
        let (mut ties, mut conditions, mut reads) = (tie, Vec::new(), TokenStream::new());
        for (
            index,
            Changeable {
                operand,
                place,
                node: listed,
                root,
                access,
            },
        ) in changeable.iter().enumerate()
        {
            let witness: Ident =
                self.declare(format!("_place{node}_{index}"), |_| TokenStream::new());
            let recorder: Ident =
                self.chosen(format!("_recorder{node}_{index}"), &witness, own!(recorder));
            let mut gates: Vec<Ident> = vec![detached.clone()];
            ties.extend(own!(if false { loop {} #witness.tie(&&#place); }));
            // A method may have taken a value that is not used again.
            let is_there = || {
                self.finished
                    .is_some_and(|nodes| is_used_after(nodes, node, *listed))
            };
            if !(is_assigned
                || *access == Access::Borrowed
                || *access == Access::Owned && is_there())
            {
                let of_root: Ident =
                    self.declare(format!("_root{node}_{index}"), |_| TokenStream::new());
                gates.push(self.chosen(
                    format!("_mutable{node}_{index}"),
                    &of_root,
                    own!(is_mutable),
                ));
                ties.extend(own!(if false { loop {} #of_root.tie(&#root); }));
            }
            conditions.push(own!(#(#gates.is_open() &&)* #recorder.keeps(#witness)));
            reads.extend(own!(if _reads[#index] { #(#gates.pass();)* _routine.changed(#node, #operand, #recorder, &&#place); }));
        }
        own! {
            #ties
            if _routine.after(#node, #recorder, &_value) {
                let _reads = [#(#conditions),*];
                _routine.changes(#node, &_reads);
                #reads
            }
        }
    }
}
