//! Which function `audit!` calls.

/// It gives the name of the method, or the type of the function. One word is quicker to hand over
/// and to compare than a string.
#[derive(Clone, Copy)]
pub struct Callee(pub fn() -> &'static str);

impl Callee {
    /// For one that [`called`](super::called) names later.
    pub const UNKNOWN: Self = Self(|| "");

    /// This function.
    #[inline(always)]
    pub fn of<F>(_: &F) -> Self {
        Self(std::any::type_name::<F>)
    }

    pub(super) fn name(self) -> &'static str {
        (self.0)()
    }

    /// If so, they have one name. Otherwise they still may.
    #[inline(always)]
    pub(super) fn is(self, other: Self) -> bool {
        std::ptr::fn_addr_eq(self.0, other.0)
    }
}

impl Default for Callee {
    fn default() -> Self {
        Self::UNKNOWN
    }
}
