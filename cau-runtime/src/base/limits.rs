//! How much a run may do, and the account of what it has done.

use std::cell::Cell;

use cau_syntax::fuel::{BYTES_PER_TICK, TICKS_PER_CALL};

use super::dialect::Dialect;

/// Bounds on one run. Going past one ends the run with [`ErrorKind::Limit`](crate::ErrorKind).
///
/// A block takes them in a first line such as `#![limits(Limits::default().fuel(1_000))]`.
///
/// ```
/// use cau::{ErrorKind, Limits, cau};
///
/// let small = Limits::default().value_size(100);
/// let text = cau! { #![limits(small)] "abc".repeat(50) };
/// assert_eq!(text.unwrap_err().kind(), ErrorKind::Limit);
/// # Ok::<(), cau::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits([u64; 5]);

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Limits {
    pub(crate) const DEFAULT: Self =
        Self([30_000_000, 5_000_000, 60_000_000, 16_000_000, 768 << 20]);

    /// How many calls a run may make. An item drawn from a list or range counts as a call.
    pub const fn fuel(self, calls: u64) -> Self {
        self.with(Limit::Fuel, calls)
    }

    /// How many calls may wait for their result at once. Tail calls do not wait.
    pub const fn depth(self, calls: u64) -> Self {
        self.with(Limit::Depth, calls)
    }

    /// How many nodes a run may store for its trails. A shared node is stored once.
    pub const fn trail_size(self, nodes: u64) -> Self {
        self.with(Limit::TrailSize, nodes)
    }

    /// How many items a list, or bytes a string, that the run makes may have.
    pub const fn value_size(self, length: u64) -> Self {
        self.with(Limit::ValueSize, length)
    }

    /// How many bytes the machine may hold for values, waiting calls and trails together.
    pub const fn memory(self, bytes: u64) -> Self {
        self.with(Limit::Memory, bytes)
    }

    /// Limit by limit, which the optimiser sees through where `==` would call `memcmp`.
    #[inline(always)]
    pub(crate) fn is_default(&self) -> bool {
        let ([a, b, c, d, e], default) = (self.0, Self::DEFAULT.0);
        (a, b, c, d, e) == (default[0], default[1], default[2], default[3], default[4])
    }

    pub(crate) const fn with(mut self, limit: Limit, setting: u64) -> Self {
        self.0[limit as usize] = setting;
        self
    }

    #[inline]
    pub(crate) const fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Limit {
    Fuel,
    Depth,
    TrailSize,
    ValueSize,
    Memory,
}

impl Limit {
    #[cfg(feature = "records")]
    pub(crate) const ALL: [Self; 5] = [
        Self::Fuel,
        Self::Depth,
        Self::TrailSize,
        Self::ValueSize,
        Self::Memory,
    ];

    /// The name of its setter.
    pub(crate) fn name(self) -> &'static str {
        ["fuel", "depth", "trail_size", "value_size", "memory"][self as usize]
    }

    pub(crate) fn unit(self) -> &'static str {
        ["calls", "nested calls", "nodes", "items or bytes", "bytes"][self as usize]
    }
}

/// The fuel left. Both executions draw on it by the same rules, so they run dry at the same step.
#[derive(Clone)]
pub struct Budget {
    ticks: Cell<u64>,
    value_size: u64,
    /// It is kept here because every operation is handed the budget.
    pub(crate) dialect: Dialect,
}

impl Budget {
    #[inline]
    pub(crate) fn new(limits: &Limits) -> Self {
        let ticks = limits.get(Limit::Fuel).saturating_mul(TICKS_PER_CALL);
        Self {
            ticks: Cell::new(ticks.saturating_add(TICKS_PER_CALL - 1)),
            // Lists are indexed with 32 bits.
            value_size: limits.get(Limit::ValueSize).min(u32::MAX.into()),
            dialect: Dialect::STANDARD,
        }
    }

    pub(crate) fn in_dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    #[inline]
    pub(crate) fn spend(&self, ticks: u64) -> Result<(), Limit> {
        self.ticks
            .set(self.ticks.get().checked_sub(ticks).ok_or(Limit::Fuel)?);
        Ok(())
    }

    /// To be called for each list, map, tuple, struct or variant that is compared.
    #[inline]
    pub(crate) fn compare_container(&self) -> Result<(), Limit> {
        self.spend(TICKS_PER_CALL)
    }

    #[inline]
    pub(crate) fn read_text(&self, bytes: usize) -> Result<(), Limit> {
        self.spend((bytes / BYTES_PER_TICK) as u64)
    }

    /// To be called before a string of this length is made.
    #[inline]
    pub(crate) fn make_text(&self, bytes: usize) -> Result<(), Limit> {
        self.allow_length(bytes as u64)?;
        self.read_text(bytes)
    }

    /// To be called before a list of this length is made.
    #[inline]
    pub(crate) fn make_list(&self, items: u64) -> Result<(), Limit> {
        self.allow_length(items)?;
        self.spend(items)
    }

    /// A pair is an allocation on the machine, so it costs a call, and one operation may make only
    /// a quarter as many as it may make plain items.
    pub(crate) fn make_pairs(&self, pairs: u64) -> Result<(), Limit> {
        self.allow_length(pairs.saturating_mul(4).saturating_sub(3))?;
        self.spend(pairs * TICKS_PER_CALL)
    }

    #[inline]
    pub(crate) fn allow_length(&self, length: u64) -> Result<(), Limit> {
        if length > self.value_size {
            Err(Limit::ValueSize)
        } else {
            Ok(())
        }
    }

    pub(crate) fn drain(&self) {
        self.ticks.set(0);
    }
}
