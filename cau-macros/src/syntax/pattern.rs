//! Patterns and the variables that they bind.

use proc_macro2::{Ident, Span};

use super::{Extent, Literal, Path};

#[derive(Clone)]
pub struct Pattern {
    pub shape: PatternShape,
    pub extent: Extent,
}

#[derive(Clone)]
pub enum PatternShape {
    Any,
    Rest,
    Bind(Ident, Box<Pattern>),
    Is(Constant),
    Range {
        start: Option<Constant>,
        end: Option<Constant>,
        inclusive: bool,
    },
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    /// `None` for a variant without parentheses.
    Variant(Path, Option<Vec<Pattern>>),
    /// The flag says that `..` closes it.
    Fields(Path, Vec<(syn::Member, Pattern)>, bool),
    Either(Vec<Pattern>),
}

#[derive(Clone)]
pub enum Constant {
    Literal(Literal, Span),
    /// With its place among the inputs, once resolved.
    Named(Path, usize),
}

impl Pattern {
    pub fn new(shape: PatternShape, extent: impl Into<Extent>) -> Self {
        Self {
            shape,
            extent: extent.into(),
        }
    }

    pub fn binding(name: Ident) -> Self {
        let span = name.span();
        Self::new(
            PatternShape::Bind(name, Box::new(Self::new(PatternShape::Any, span))),
            span,
        )
    }

    /// For a pattern that takes nothing apart, its name or `_`.
    pub fn simple_name(&self) -> Option<Ident> {
        match &self.shape {
            PatternShape::Bind(name, inner) if matches!(inner.shape, PatternShape::Any) => {
                Some(name.clone())
            }
            PatternShape::Any => Some(Ident::new("_", self.extent.start)),
            PatternShape::Tuple(parts) if parts.is_empty() => {
                Some(Ident::new("_", self.extent.start))
            }
            _ => None,
        }
    }

    pub fn children(&self) -> Vec<&Self> {
        match &self.shape {
            PatternShape::Bind(_, inner) => vec![inner],
            PatternShape::Tuple(parts)
            | PatternShape::List(parts)
            | PatternShape::Either(parts)
            | PatternShape::Variant(_, Some(parts)) => parts.iter().collect(),
            PatternShape::Fields(_, fields, _) => fields.iter().map(|field| &field.1).collect(),
            _ => Vec::new(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.shape {
            PatternShape::Bind(_, inner) => vec![inner],
            PatternShape::Tuple(parts)
            | PatternShape::List(parts)
            | PatternShape::Either(parts)
            | PatternShape::Variant(_, Some(parts)) => parts.iter_mut().collect(),
            PatternShape::Fields(_, fields, _) => {
                fields.iter_mut().map(|field| &mut field.1).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether it can be seen to miss some values without knowing any user's type.
    pub fn is_plainly_refutable(&self) -> bool {
        match &self.shape {
            PatternShape::Is(Constant::Literal(..)) => true,
            PatternShape::Variant(path, _) if path.is_built_in() => true,
            PatternShape::Either(_) | PatternShape::List(_) => false,
            _ => self.children().into_iter().any(Self::is_plainly_refutable),
        }
    }

    /// The variables that it binds, in the order of their slots.
    pub fn names(&self) -> Vec<Ident> {
        let parts = self.children().into_iter();
        match &self.shape {
            PatternShape::Bind(name, inner) => {
                [name.clone()].into_iter().chain(inner.names()).collect()
            }
            PatternShape::Either(_) => parts.take(1).flat_map(Self::names).collect(),
            _ => parts.flat_map(Self::names).collect(),
        }
    }
}
