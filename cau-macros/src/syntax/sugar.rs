//! Forms of the source that have no instruction of their own.

use proc_macro2::{Ident, Span};

use super::{Extent, Pattern, Term, Type};

#[expect(clippy::large_enum_variant, reason = "it is always boxed")]
pub enum Sugar {
    /// A receiver, and the methods that are called in a row.
    Methods(Term, Vec<MethodCall>),
    Cast {
        operand: Term,
        keyword: Span,
        target: Type,
    },
    /// `container[start..end]`.
    Slice {
        container: Term,
        start: Option<Term>,
        end: Option<Term>,
        is_inclusive: bool,
    },
    /// `if let`, or without branches `matches!`.
    IfLet {
        pattern: Pattern,
        scrutinee: Term,
        guard: Option<Term>,
        branches: Option<[Term; 2]>,
    },
}

pub struct MethodCall {
    pub name: Ident,
    /// The first type in its turbofish.
    pub hint: Option<Type>,
    pub arguments: Vec<Term>,
    /// Whether its first argument starts with `&`.
    pub borrows: bool,
    /// From the start of the receiver.
    pub extent: Extent,
}

impl Sugar {
    pub fn into_term(self, extent: Extent) -> Term {
        Term::new(super::Form::Sugar(Box::new(self)), extent)
    }

    pub(super) fn children(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Methods(receiver, calls) => {
                let arguments = calls.iter_mut().flat_map(|call| &mut call.arguments);
                [receiver].into_iter().chain(arguments).collect()
            }
            Self::Cast { operand, .. } => vec![operand],
            Self::Slice {
                container,
                start,
                end,
                ..
            } => [container].into_iter().chain(start).chain(end).collect(),
            Self::IfLet {
                scrutinee,
                guard,
                branches,
                ..
            } => {
                let branches = branches.iter_mut().flatten();
                [scrutinee]
                    .into_iter()
                    .chain(guard)
                    .chain(branches)
                    .collect()
            }
        }
    }
}
