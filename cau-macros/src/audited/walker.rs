//! Goes through a copy of a body, lists its forms, and rewrites it in place.

use std::collections::BTreeMap;

use cau_syntax::Form;
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Block, Expr, Ident, Item, Stmt, Type};

use super::expression::Use;
use super::function::Surroundings;
use super::own;
use crate::syntax::{Extent, hidden, plain};

pub(super) struct Parameter {
    pub name: Ident,
    pub ty: Type,
    pub is_mut: bool,
    pub is_skipped: bool,
}

pub(super) struct Node {
    pub form: Form,
    pub text: String,
    pub parent: usize,
    pub children: Vec<usize>,
    /// For a variable, the pattern that binds it.
    pub binder: Option<usize>,
    line: u32,
}

/// What the source says about whether a call can change a variable's value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Never,
    /// It is declared `mut`.
    Owned,
    /// It is a `&mut`.
    Borrowed,
    /// Only its type can tell.
    Unknown,
}

#[derive(Clone)]
pub(super) struct Variable {
    name: String,
    pub binder: usize,
    pub access: Access,
    pub is_skipped: bool,
}

pub(super) struct Walker<'w> {
    pub around: &'w Surroundings<'w>,
    /// For the copy with taps, the finished listing. `None` for the copy that names types.
    pub finished: Option<&'w [Node]>,
    pub nodes: Vec<Node>,
    open: Vec<usize>,
    pub scope: Vec<Variable>,
    /// The `use` and `const` items of the inner blocks around.
    pub items: Vec<TokenStream>,
    /// Each witness of the copy, with the code that settles it after the body.
    pub witnesses: BTreeMap<String, TokenStream>,
    /// The nodes whose types are named, and the code that takes the values of constants.
    pub typed: Vec<usize>,
    pub constants: TokenStream,
    /// Reads from handles, which must be noted before the expression that has them as a place.
    pub hoisted: TokenStream,
    /// Of the expression that is being listed, as it was written.
    pub extent: Extent,
    error: Option<syn::Error>,
}

impl<'w> Walker<'w> {
    pub fn walk(
        around: &'w Surroundings<'w>,
        parameters: &[Parameter],
        body: &Block,
        has_result: bool,
        finished: Option<&'w [Node]>,
    ) -> syn::Result<(Self, Block)> {
        let (nodes, open, scope, items, witnesses, typed, constants, hoisted) = Default::default();
        let mut own: Self = Self {
            around,
            finished,
            nodes,
            open,
            scope,
            items,
            witnesses,
            typed,
            constants,
            hoisted,
            extent: Span::call_site().into(),
            error: None,
        };
        let (mut body, mut ties): (Block, TokenStream) = (body.clone(), TokenStream::new());
        own.node(Form::Function, "", body.span(), |own, _| {
            for Parameter {
                name,
                ty,
                is_mut,
                is_skipped,
            } in parameters
            {
                let is_borrowed: bool =
                    matches!(ty, Type::Reference(own) if own.mutability.is_some());
                let access: Access = [(is_borrowed, Access::Borrowed), (*is_mut, Access::Owned)]
                    .into_iter()
                    .find(|own| own.0)
                    .map_or(Access::Never, |own| own.1);
                let mode: String = [(is_borrowed, " &mut"), (*is_skipped, " skip")]
                    .iter()
                    .filter(|own| own.0)
                    .map(|own| own.1)
                    .collect();
                let node: usize = own.bind(name, &mode, access, *is_skipped, |_| {});
                let witness: Ident = own.witness(node);
                ties.extend(own!(#witness.tie(&#name);));
            }
            own.block(&mut body, "");
        });
        if has_result && !matches!(body.stmts.last(), Some(Stmt::Expr(_, None))) {
            let end: TokenStream = own.leave(0, &own!(()), Span::mixed_site());
            body.stmts.push(Stmt::Expr(Expr::Verbatim(end), None));
        }
        body.stmts.insert(
            0,
            Stmt::Expr(Expr::Verbatim(own!(if false { loop {}; #ties };)), None),
        );
        own.error.take().map_or(Ok((own, body)), Err)
    }

    pub fn refuse(&mut self, span: Span, message: &str) {
        let error: syn::Error = syn::Error::new(span, message);
        match &mut self.error {
            Some(earlier) => earlier.combine(error),
            None => self.error = Some(error),
        }
    }

    /// Lists a form, whose children `fill` lists.
    pub fn node(
        &mut self,
        form: Form,
        text: impl Into<String>,
        span: Span,
        fill: impl FnOnce(&mut Self, usize),
    ) -> usize {
        let (node, parent): (usize, Option<usize>) = (self.nodes.len(), self.open.last().copied());
        parent
            .into_iter()
            .for_each(|own| self.nodes[own].children.push(node));
        let line: u32 = span.start().line as u32;
        self.nodes.push(Node {
            form,
            text: text.into(),
            parent: parent.unwrap_or(0),
            children: Vec::new(),
            binder: None,
            line,
        });
        self.open.push(node);
        fill(self, node);
        self.open.pop();
        node
    }

    pub fn leaf(&mut self, form: Form, text: impl Into<String>, span: Span) -> usize {
        self.node(form, text, span, |_, _| {})
    }

    pub fn is_in_closure(&self) -> bool {
        self.open
            .iter()
            .any(|&own| self.nodes[own].form == Form::Closure)
    }

    pub fn find(&self, name: &Ident) -> Option<&Variable> {
        let name: String = plain(name);
        self.scope.iter().rfind(|own| own.name == name)
    }

    pub fn bind(
        &mut self,
        name: &Ident,
        mode: &str,
        access: Access,
        is_skipped: bool,
        fill: impl FnOnce(&mut Self),
    ) -> usize {
        let (binder, name, span): (usize, String, Span) =
            (self.nodes.len(), plain(name), name.span());
        self.node(
            Form::BindPattern,
            format!("{name}#{binder}{mode}"),
            span,
            |own, _| fill(own),
        );
        self.scope.push(Variable {
            name,
            binder,
            access,
            is_skipped,
        });
        binder
    }

    pub fn variable(&mut self, name: &Ident, binder: usize) -> usize {
        let node: usize = self.leaf(Form::Var, format!("{}#{binder}", plain(name)), name.span());
        self.nodes[node].binder = Some(binder);
        node
    }

    /// Variables that `work` binds end with it.
    pub fn scoped(&mut self, work: impl FnOnce(&mut Self)) {
        let (variables, items): (usize, usize) = (self.scope.len(), self.items.len());
        work(self);
        self.scope.truncate(variables);
        self.items.truncate(items);
    }

    pub fn block(&mut self, block: &mut Block, label: &str) {
        self.node(
            Form::Block,
            label,
            block.brace_token.span.open(),
            |own, _| {
                own.scoped(|own| {
                    let is_needed = |item: &&Stmt| {
                        matches!(
                            item,
                            Stmt::Item(Item::Use(_) | Item::Const(_) | Item::Fn(_))
                        )
                    };
                    own.items.push(
                        block
                            .stmts
                            .iter()
                            .filter(is_needed)
                            .map(ToTokens::to_token_stream)
                            .collect(),
                    );
                    let count: usize = block.stmts.len();
                    (1..)
                        .zip(&mut block.stmts)
                        .for_each(|(number, statement)| own.statement(statement, number == count));
                });
            },
        );
    }

    fn statement(&mut self, statement: &mut Stmt, is_last: bool) {
        if let Stmt::Macro(own) = statement {
            let (attrs, mac, semicolon) = (own.attrs.clone(), own.mac.clone(), own.semi_token);
            *statement = Stmt::Expr(
                Expr::Macro(syn::ExprMacro { attrs, mac }),
                semicolon.or((!is_last).then(Default::default)),
            );
        }
        let tokens: Vec<proc_macro2::TokenTree> =
            statement.to_token_stream().into_iter().take(2).collect();
        if let [first, proc_macro2::TokenTree::Group(attribute)] = &tokens[..]
            && first.to_string() == "#"
            && attribute
                .stream()
                .into_iter()
                .next()
                .is_some_and(|own| own.to_string() == "cfg")
            && !matches!(statement, Stmt::Item(_))
        {
            return self.refuse(
                attribute.span(),
                "`#[cfg]` on a statement cannot be audited; write `if cfg!(…)`",
            );
        }
        match statement {
            Stmt::Local(own) => {
                self.local(own);
                if let hoisted = std::mem::take(&mut self.hoisted) && !hoisted.is_empty() {
                    *statement = Stmt::Expr(Expr::Verbatim(own!(#hoisted #own)), None);
                }
            }
            Stmt::Expr(expr, Some(semicolon)) => _ = self.node(Form::Statement, "", semicolon.span, |own, _| _ = own.expr(expr, Use::Value)),
            Stmt::Expr(expr, semicolon) => {
                self.expr(expr, Use::Value);
                // What ended in a brace may not any more.
                *semicolon = (!is_last).then(Default::default);
            }
            Stmt::Item(Item::Static(own)) => self.refuse(own.static_token.span, "a `static` in an inner block cannot be audited; move it to the top of the function"),
            Stmt::Item(_) | Stmt::Macro(_) => {}
        }
    }

    /// The pattern is listed first and bound last.
    fn local(&mut self, local: &mut syn::Local) {
        self.node(Form::Let, "", local.let_token.span, |own, _| {
            let bound: Vec<Variable> = own.pattern_apart(&mut local.pat);
            if let Some(init) = &mut local.init {
                own.scrutinee(&mut init.expr, &local.pat, Use::Place);
                let hoisted: TokenStream = std::mem::take(&mut own.hoisted);
                init.diverge
                    .iter_mut()
                    .for_each(|(_, otherwise)| _ = own.expr(otherwise, Use::Value));
                own.hoisted = hoisted;
            }
            own.scope.extend(bound);
        });
    }

    /// Lists a pattern, and gives its variables, which are not in scope yet.
    pub fn pattern_apart(&mut self, pattern: &mut syn::Pat) -> Vec<Variable> {
        let outer: usize = self.scope.len();
        self.pattern(pattern);
        self.scope.split_off(outer)
    }

    /// Declares a witness of the copy.
    pub fn declare(&mut self, name: String, settle: impl FnOnce(&Ident) -> TokenStream) -> Ident {
        let ident: Ident = hidden(&name, Span::call_site());
        self.witnesses.entry(name).or_insert_with(|| settle(&ident));
        ident
    }

    /// The witness of a node's type.
    pub fn witness(&mut self, node: usize) -> Ident {
        if !self.is_typed(node) {
            self.typed
                .insert(self.typed.partition_point(|&own| own < node), node);
        }
        self.declare(format!("_type{node}"), |_| TokenStream::new())
    }

    pub fn is_typed(&self, node: usize) -> bool {
        self.typed.binary_search(&node).is_ok()
    }

    fn declarations(&self) -> TokenStream {
        let names = self
            .witnesses
            .keys()
            .map(|name| hidden(name, Span::call_site()));
        own!(#(let #names = __cau::Witness::NEW;)*)
    }

    pub fn listing(&self) -> TokenStream {
        let node = |Node {
                        form,
                        text,
                        children,
                        line,
                        ..
                    }: &Node| {
            let (form, count): (Ident, u32) = (
                hidden(&format!("{form:?}"), Span::call_site()),
                children.len() as u32,
            );
            own!(__cau::Node(__cau::Form::#form, #count, #text, #line),)
        };
        self.nodes.iter().map(node).collect()
    }

    /// An expression that gives the function's `Description`. Code after `loop {}` is type-checked,
    /// but not borrow-checked. `head` is that of a closure with the function's result.
    pub fn description(
        &self,
        marker: &TokenStream,
        parameters: &TokenStream,
        head: &TokenStream,
        body: &Block,
    ) -> TokenStream {
        let (declarations, constants, nodes) = (self.declarations(), &self.constants, &self.typed);
        let settled = self.witnesses.values();
        let witnesses = nodes
            .iter()
            .map(|node| hidden(&format!("_type{node}"), Span::call_site()));
        own!({
            #declarations
            if false {
                loop {}
                let _ = #head { loop {} #parameters #body };
                #(#settled)*
            }
            let mut _description = __cau::Description::new(#marker);
            #constants
            #(_description.add(#nodes, #witnesses, #witnesses.probe().recorder());)*
            _description
        })
    }

    /// The statements that run the copy with taps, and return.
    pub fn running(mut self, parameters: &[Parameter], body: &Block) -> TokenStream {
        let mut inputs: TokenStream = TokenStream::new();
        for (
            node,
            Parameter {
                name, is_skipped, ..
            },
        ) in (1..).zip(parameters)
        {
            let recorder: TokenStream = if *is_skipped {
                own!(__cau::Witness::<__cau::Hidden>::NEW)
            } else {
                self.recorder(node).into_token_stream()
            };
            inputs.extend(own!(_inputs.add(#recorder, &#name);));
        }
        let (declarations, settled) = (self.declarations(), self.witnesses.values());
        own! {
            #declarations
            {
                let mut _inputs = _activation.inputs();
                #inputs
                _inputs.end();
            }
            let _routine = _activation.taps(_routine);
            if true {
                return #body;
            }
            loop {}
            #(#settled)*
        }
    }
}
