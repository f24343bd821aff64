//! Environments: persistent lists, indexed from the innermost binder.

use super::{Unit, Val};
use crate::heap::{Shared, Weigh};

pub(crate) struct Binding {
    pub value: Val,
    /// For a `let!` variable, the unit that it came from; otherwise empty.
    pub source: Shared<Unit>,
    outer: Env,
}

impl Weigh for Binding {}

#[derive(Clone)]
pub(crate) struct Env(Shared<Binding>);

impl Env {
    pub const EMPTY: Self = Self(Shared::EMPTY);

    #[inline(always)]
    pub fn bind(self, value: Val) -> Self {
        Self(Shared::new(Binding {
            value,
            source: Shared::EMPTY,
            outer: self,
        }))
    }

    pub fn bind_opened(self, unit: Shared<Unit>) -> Self {
        Self(Shared::new(Binding {
            value: unit.value.clone(),
            source: unit,
            outer: self,
        }))
    }

    /// Programs are checked to be closed, so the index is in range.
    #[inline]
    pub fn get(&self, index: u32) -> &Binding {
        let mut binding: &Binding = &self.0;
        for _ in 0..index {
            binding = &binding.outer.0;
        }
        binding
    }
}
