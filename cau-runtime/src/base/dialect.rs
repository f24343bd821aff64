//! The ways in which builds of version 0.1.0 computed, where they did not agree.

/// Every new run is in [`Dialect::STANDARD`]. A run from a file may be in another, as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    #[cfg(feature = "decimal")]
    pub arithmetic: Arithmetic,
    pub unicode: Unicode,
    /// Otherwise `<` on tuples fails, as it did in an untyped block.
    pub orders_tuples: bool,
}

/// How decimals are rounded, and what scale a result has.
#[cfg(feature = "decimal")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    /// As in `rust_decimal` 1.43.0.
    Standard,
    /// As in that version with its feature `legacy-ops`.
    Legacy,
}

/// A version of the Unicode tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unicode {
    V16,
    V17,
}

impl Dialect {
    pub const STANDARD: Self = Self {
        #[cfg(feature = "decimal")]
        arithmetic: Arithmetic::Standard,
        unicode: Unicode::V17,
        orders_tuples: true,
    };

    /// The others, in the order in which a replay tries them.
    pub const FORMER: &[Self] = &[
        #[cfg(feature = "decimal")]
        Self {
            arithmetic: Arithmetic::Legacy,
            unicode: Unicode::V17,
            orders_tuples: true,
        },
        Self {
            #[cfg(feature = "decimal")]
            arithmetic: Arithmetic::Standard,
            unicode: Unicode::V16,
            orders_tuples: true,
        },
        #[cfg(feature = "decimal")]
        Self {
            arithmetic: Arithmetic::Legacy,
            unicode: Unicode::V16,
            orders_tuples: true,
        },
        Self {
            orders_tuples: false,
            ..Self::STANDARD
        },
    ];

    /// What to say of a run that only replays in this dialect. `None` for the standard one.
    pub fn remark(self) -> Option<String> {
        let differences: Vec<&str> = [
            #[cfg(feature = "decimal")]
            (self.arithmetic == Arithmetic::Legacy).then_some("legacy decimal arithmetic"),
            (self.unicode == Unicode::V16).then_some("Unicode 16"),
            (!self.orders_tuples).then_some("tuples that have no order"),
        ]
        .into_iter()
        .flatten()
        .collect();
        let differences: String = differences.join(" and ");
        (!differences.is_empty())
            .then(|| format!("replays only with {differences}, as in some builds of version 0.1.0"))
    }
}
