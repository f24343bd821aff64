//! How tightly forms hold together, for the parser and for the printer.

use crate::named::named;

/// From the loosest to the tightest. Those of operators are Rust's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Precedence {
    /// Directly inside braces, where `let` needs none of its own.
    Block,
    /// A closure, an `if` or a `match`.
    Open,
    Range,
    Or,
    And,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Cast,
    Prefix,
    /// An application without parentheses.
    Juxtaposed,
    Postfix,
    Atom,
}

impl Precedence {
    /// What the right operand of such an operator must have.
    pub const fn tighter(self) -> Self {
        match self {
            Self::Block => Self::Open,
            Self::Open => Self::Range,
            Self::Range => Self::Or,
            Self::Or => Self::And,
            Self::And => Self::Comparison,
            Self::Comparison => Self::BitOr,
            Self::BitOr => Self::BitXor,
            Self::BitXor => Self::BitAnd,
            Self::BitAnd => Self::Shift,
            Self::Shift => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product => Self::Cast,
            Self::Cast => Self::Prefix,
            Self::Prefix => Self::Juxtaposed,
            Self::Juxtaposed => Self::Postfix,
            Self::Postfix | Self::Atom => Self::Atom,
        }
    }

    /// Whether two such operators in a row group to the left. The others cannot be chained.
    pub const fn chains(self) -> bool {
        !matches!(self, Self::Range | Self::Comparison)
    }
}

named! {
    /// An operator that may skip its right operand. Its name is its symbol.
    Connective {
        And "&&",
        Or "||",
    }
}

impl Connective {
    /// The value of the left operand that decides the result.
    pub const fn decided_by(self) -> bool {
        matches!(self, Self::Or)
    }

    /// How tightly it binds.
    pub const fn precedence(self) -> Precedence {
        match self {
            Self::And => Precedence::And,
            Self::Or => Precedence::Or,
        }
    }
}
