//! Variables and substitution. Bound variables are de Bruijn indices, so `==` is α-equivalence.

use std::collections::{BTreeSet, HashMap};
use std::convert::identity;
use std::sync::Arc;

use super::{Shape, Tree};
use crate::error::Result;
use crate::limits::{MAX_SIZE, check_size};

#[derive(Clone, PartialEq)]
pub(crate) enum Variable {
    /// Counted from 0 at the nearest binder.
    Bound(usize),
    Free(Arc<str>),
}

/// The name that a binder had in the source. Only printing looks at it.
#[derive(Clone)]
pub(crate) struct Hint(pub(crate) Arc<str>);

impl PartialEq for Hint {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl From<&str> for Hint {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

/// A syntax with variables.
pub(crate) trait Binding: Shape {
    const VARIABLE: fn(Variable) -> Self;
}

impl<N: Binding> Tree<N> {
    pub(crate) fn bound(index: usize) -> Self {
        Self::new(N::VARIABLE(Variable::Bound(index)))
    }

    pub(crate) fn free(name: &str) -> Self {
        Self::new(N::VARIABLE(Variable::Free(name.into())))
    }

    /// Makes the tree the body of a binder of `names`, of which the last gets index 0.
    pub(crate) fn bind(&self, names: &[Hint]) -> Self {
        let indices: HashMap<&str, usize> = names
            .iter()
            .map(|name| &*name.0)
            .zip((0..names.len()).rev())
            .collect();
        let replace = |tree: &Self, binders| match tree.variable()? {
            Variable::Free(name) => Some(Self::bound(binders + indices.get(&**name)?)),
            Variable::Bound(_) => None,
        };
        self.rebuild(replace, identity)
    }

    /// Replaces each dangling index. `replace` gets it as seen from the root, and the number of
    /// binders above the occurrence.
    fn map_dangling(&self, mut replace: impl FnMut(usize, usize) -> Self) -> Self {
        let replace = |tree: &Self, binders| match tree.variable() {
            _ if tree.0.reach <= binders => Some(tree.clone()),
            Some(Variable::Bound(index)) => Some(replace(index - binders, binders)),
            _ => None,
        };
        self.rebuild(replace, identity)
    }

    pub(crate) fn dangling(&self) -> BTreeSet<usize> {
        let mut indices = BTreeSet::new();
        self.map_dangling(|index, binders| {
            indices.insert(index);
            Self::bound(index + binders)
        });
        indices
    }

    pub(crate) fn renumber(&self, new_index: impl Fn(usize) -> usize) -> Self {
        self.map_dangling(|index, binders| Self::bound(new_index(index) + binders))
    }

    /// Moves the tree beneath `binders` new binders.
    pub(crate) fn shift(&self, binders: usize) -> Self {
        self.renumber(|index| index + binders)
    }

    /// Removes the nearest binders and puts `values` for their variables, the last for index 0.
    pub(crate) fn instantiate(&self, values: &[Self]) -> Result<Self> {
        let mut copied = 0_usize;
        let result = self.map_dangling(|index, binders| {
            let Some(value) = values.iter().rev().nth(index) else {
                return Self::bound(index - values.len() + binders);
            };
            copied = copied.saturating_add(value.size());
            // Past the bound the result is refused, so no more copies are made.
            if copied > MAX_SIZE {
                value.clone()
            } else {
                value.shift(binders)
            }
        });
        check_size(copied)?;
        result.bounded()
    }

    /// `self{value/x}`, where `x` is the nearest binder.
    pub(crate) fn substitute(&self, value: &Self) -> Result<Self> {
        self.instantiate(std::slice::from_ref(value))
    }
}
