//! The constants that a program can spell out.

use crate::base::heap::Shared;

#[derive(Clone)]
pub(crate) enum Literal {
    Int(i64),
    Float(f64),
    Bool(bool),
    Char(char),
    #[cfg(feature = "decimal")]
    Decimal(rust_decimal::Decimal),
    /// `()`.
    Nothing,
    Text(Shared<String>),
}

impl Literal {
    pub fn is_number(&self, number: u8) -> bool {
        match self {
            Self::Int(int) => *int == i64::from(number),
            Self::Float(float) => *float == f64::from(number),
            #[cfg(feature = "decimal")]
            Self::Decimal(decimal) => *decimal == rust_decimal::Decimal::from(number),
            Self::Bool(_) | Self::Char(_) | Self::Nothing | Self::Text(_) => false,
        }
    }
}
