//! A trail's nodes: a kind and an index in 32 bits, with the children in a table of pairs.

/// The index takes the bits that the kind leaves.
const INDEX_BITS: u32 = 29;
/// The most pairs a table may hold, with room for the steps between two checks of the limit.
pub(crate) const MAX_PAIRS: u64 = (1 << INDEX_BITS) - (1 << 24);

/// A kind of step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// `β`: a function was applied, or a `let` bound.
    Beta,
    /// `β!`: a unit was opened.
    BetaBang,
    /// `ti`: the history was inspected or queried.
    Inspect,
    /// `δ`: an operator, a branch, a host call or another extension.
    Delta,
}

impl Rule {
    pub(super) const ALL: [Self; 4] = [Self::Beta, Self::BetaBang, Self::Inspect, Self::Delta];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// `r` or a step.
    Leaf,
    Trans,
    App,
    LetBang,
    /// A pair whose second half is `r`.
    Lam,
    /// The first of nine children, paired with a `Branches` of the others or with `r`.
    Branches,
    /// An entry in the unit's table of spliced histories.
    Splice,
    /// In a template, the place of a variable's history.
    Hole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node(u32);

pub(super) type Pair = [Node; 2];

impl Node {
    pub const REFL: Self = Self(0);

    #[inline]
    pub(super) fn new(form: Form, index: usize) -> Self {
        Self((form as u32) << INDEX_BITS | index as u32)
    }

    #[inline]
    pub fn step(rule: Rule) -> Self {
        Self(rule as u32 + 1)
    }

    pub fn hole(index: usize) -> Self {
        Self::new(Form::Hole, index)
    }

    pub(super) fn form(self) -> Form {
        use Form::*;
        [Leaf, Trans, App, LetBang, Lam, Branches, Splice, Hole][(self.0 >> INDEX_BITS) as usize]
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        (self.0 & ((1 << INDEX_BITS) - 1)) as usize
    }

    /// The step at a leaf, or `None` for `r`.
    pub(super) fn rule(self) -> Option<Rule> {
        Rule::ALL.get(self.index().checked_sub(1)?).copied()
    }

    #[inline]
    pub(super) fn hash_pair([first, second]: Pair) -> u64 {
        (u64::from(first.0) << 32 | u64::from(second.0)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }
}
