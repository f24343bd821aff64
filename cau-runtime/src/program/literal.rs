//! The constants that a program can spell out.

use crate::base::heap::Shared;
use crate::foreign::Foreign;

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
    /// Only in a constant of a routine.
    Foreign(Shared<Foreign>),
}

impl Literal {
    /// Digits with at most one point among them, taken as they stand.
    #[cfg(feature = "decimal")]
    pub fn decimal(text: &str) -> Option<Self> {
        let (whole, fraction): (&str, &str) = text.split_once('.').unwrap_or((text, ""));
        let is_plain: bool = fraction.bytes().all(|byte| byte.is_ascii_digit());
        let mantissa: i128 = [whole, fraction]
            .concat()
            .parse()
            .ok()
            .filter(|_| is_plain)?;
        let scale: u32 = fraction.len().try_into().ok()?;
        let decimal = rust_decimal::Decimal::try_from_i128_with_scale(mantissa, scale);
        decimal.ok().map(Self::Decimal)
    }

    pub fn is_number(&self, number: u8) -> bool {
        match self {
            Self::Int(int) => *int == i64::from(number),
            Self::Float(float) => *float == f64::from(number),
            #[cfg(feature = "decimal")]
            Self::Decimal(decimal) => *decimal == rust_decimal::Decimal::from(number),
            Self::Bool(_) | Self::Char(_) | Self::Nothing | Self::Text(_) | Self::Foreign(_) => {
                false
            }
        }
    }
}
