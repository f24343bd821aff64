//! The tokens that values are flattened into.

use crate::base::fault::ErrorKind;
use crate::base::limits::Limit;
use crate::foreign::Foreign;
use crate::value::Wide;

/// One token of a tape. Those with a count are followed by that many values.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(crate) enum Token<'t> {
    Int(i64),
    Wide(Wide),
    Foreign(&'t Foreign),
    /// The bits, with every NaN made the same.
    Float(u64),
    Bool(bool),
    Char(char),
    #[cfg(feature = "decimal")]
    Decimal {
        mantissa: (u32, u64),
        scale: u8,
        negative: bool,
    },
    Text(&'t str),
    List(u32),
    Tuple(u32),
    /// Each entry is a `Text` and a value.
    Map(u32),
    /// A shape and its number of fields.
    Data(&'t str, u32),
    /// In an outcome, a unit. Its value follows.
    Unit,
    /// In an outcome, a function or a delayed value.
    Function,
    /// In an input or answer, a unit or function of another run, or a snapshot: an index into `sources`.
    Source(u32),
    /// In place of an answer, with a `Text` after it; or as the whole outcome.
    Failed(ErrorKind),
    /// After a failed answer's message: so many of `Text`, of which the last may be a `Source`.
    Causes(u32),
    /// As the whole outcome: the limit that ended the run, and its setting.
    Exceeded(Limit, u64),
}

impl Token<'_> {
    #[inline]
    pub fn float(number: f64) -> Self {
        Self::Float(if number.is_nan() {
            0x7FF8 << 48
        } else {
            number.to_bits()
        })
    }

    #[cfg(feature = "decimal")]
    #[inline]
    pub fn decimal(number: rust_decimal::Decimal) -> Self {
        let digits = number.mantissa().unsigned_abs();
        let (scale, negative) = (number.scale() as u8, number.is_sign_negative());
        Self::Decimal {
            mantissa: ((digits >> 64) as u32, digits as u64),
            scale,
            negative,
        }
    }

    #[cfg(feature = "decimal")]
    pub fn to_decimal((high, low): (u32, u64), scale: u8, negative: bool) -> rust_decimal::Decimal {
        let mut number = rust_decimal::Decimal::from_parts(
            low as u32,
            (low >> 32) as u32,
            high,
            false,
            scale.into(),
        );
        number.set_sign_negative(negative);
        number
    }

    /// The first version of the file format that has it.
    #[cfg(feature = "records")]
    pub fn format_version(&self) -> u32 {
        let is_new: bool = matches!(
            self,
            Self::Wide(_) | Self::Foreign(_) | Self::Causes(_) | Self::Failed(ErrorKind::Panic)
        );
        1 + u32::from(is_new || self.is_json())
    }

    /// Whether it starts a JSON value or number.
    #[cfg(feature = "records")]
    pub fn is_json(&self) -> bool {
        matches!(self, Self::Data(shape, _) if crate::foreign::json::is_json(shape))
    }

    /// How many values follow as its children.
    #[inline]
    pub fn children(&self) -> usize {
        match *self {
            Self::List(count) | Self::Tuple(count) | Self::Data(_, count) | Self::Causes(count) => {
                count as usize
            }
            Self::Map(entries) => 2 * entries as usize,
            Self::Unit => 1,
            #[cfg(feature = "decimal")]
            Self::Decimal { .. } => 0,
            Self::Int(_)
            | Self::Wide(_)
            | Self::Foreign(_)
            | Self::Float(_)
            | Self::Bool(_)
            | Self::Char(_)
            | Self::Text(_)
            | Self::Function
            | Self::Source(_)
            | Self::Failed(_)
            | Self::Exceeded(..) => 0,
        }
    }
}
