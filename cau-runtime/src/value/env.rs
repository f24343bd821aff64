//! Environments: persistent lists, indexed from the innermost binder.

use super::{Bound, Unit, Val};
use crate::base::heap::{Shared, Weigh};

pub(crate) struct Binding {
    pub value: Val,
    /// For a `let!` variable, the unit that it came from; otherwise empty.
    pub source: Shared<Unit>,
    /// Empty unless the run follows influence, and there is any.
    pub bound: Shared<Bound>,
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
            bound: Shared::EMPTY,
            outer: self,
        }))
    }

    pub fn bind_opened(self, unit: Shared<Unit>) -> Self {
        Self(Shared::new(Binding {
            value: unit.value.clone(),
            source: unit,
            bound: Shared::EMPTY,
            outer: self,
        }))
    }

    /// Notes what influenced the variable that has just been bound.
    pub fn mark(&mut self, bound: Bound) {
        if let Some(binding) = self.0.get_mut() {
            binding.bound = Shared::new(bound);
        }
    }

    /// From the innermost.
    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        std::iter::successors(self.0.get(), |binding| binding.outer.0.get())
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

/// Bindings that are done with, kept for the next calls so that those need not allocate.
#[derive(Default)]
pub(crate) struct Spares(Vec<Env>);

impl Spares {
    const MOST: usize = 64;

    /// Drops an environment, and keeps the bindings that nothing else holds.
    #[inline(always)]
    pub fn retire(&mut self, mut env: Env) {
        while self.0.len() < Self::MOST
            && let Some(binding) = env.0.get_mut()
            && matches!(binding.value, Val::Int(_) | Val::Float(_) | Val::Bool(_))
            && binding.source.get().is_none()
        {
            let outer = std::mem::replace(&mut binding.outer, Env::EMPTY);
            self.0.push(std::mem::replace(&mut env, outer));
        }
    }

    /// The same as `outer.bind(value)`.
    #[inline(always)]
    pub fn bind(&mut self, outer: Env, value: Val) -> Env {
        if let Some(mut env) = self.0.pop()
            && let Some(binding) = env.0.get_mut()
        {
            // What is replaced owns nothing: `retire` saw to that.
            std::mem::forget(std::mem::replace(&mut binding.value, value));
            binding.outer = outer;
            return env;
        }
        outer.bind(value)
    }
}
