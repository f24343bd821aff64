//! Choices that stand in a program as a string operand.

use crate::named::named;

/// The most decimal places that a `Decimal` has, and that `format!` prints.
pub const MAX_PLACES: u32 = 28;

named! {
    /// An integer type. `usize` and `isize` are 64 bits wide, so that every platform replays alike.
    IntType {
        fn range() -> (i128, u128);
        I8 "i8" => (i8::MIN as i128, i8::MAX as u128),
        I16 "i16" => (i16::MIN as i128, i16::MAX as u128),
        I32 "i32" => (i32::MIN as i128, i32::MAX as u128),
        I64 "i64" => (i64::MIN as i128, i64::MAX as u128),
        I128 "i128" => (i128::MIN, i128::MAX as u128),
        Isize "isize" => (i64::MIN as i128, i64::MAX as u128),
        U8 "u8" => (0, u8::MAX as u128),
        U16 "u16" => (0, u16::MAX as u128),
        U32 "u32" => (0, u32::MAX as u128),
        U64 "u64" => (0, u64::MAX as u128),
        U128 "u128" => (0, u128::MAX),
        Usize "usize" => (0, u64::MAX as u128),
    }
}

impl IntType {
    /// How wide it is. `usize` and `isize` count as 64 bits.
    pub const fn bits(self) -> u32 {
        self.range().1.count_ones() + self.is_signed() as u32
    }

    /// Whether it has negative values.
    pub const fn is_signed(self) -> bool {
        self.range().0 < 0
    }

    /// Whether every `i64` is one of its values.
    pub const fn holds_every_i64(self) -> bool {
        self.holds(i64::MIN as i128)
    }

    /// Whether it has values that `i64` lacks.
    pub const fn exceeds_i64(self) -> bool {
        self.holds(i64::MAX as i128 + 1)
    }

    /// The unsigned type of the same width.
    pub const fn unsigned(self) -> Self {
        match self {
            Self::I8 | Self::U8 => Self::U8,
            Self::I16 | Self::U16 => Self::U16,
            Self::I32 | Self::U32 => Self::U32,
            Self::I64 | Self::U64 => Self::U64,
            Self::I128 | Self::U128 => Self::U128,
            Self::Isize | Self::Usize => Self::Usize,
        }
    }

    /// Whether the type has this value.
    #[inline]
    pub const fn holds(self, number: i128) -> bool {
        let (least, most) = self.range();
        least <= number && (number < 0 || number.cast_unsigned() <= most)
    }
}

named! {
    /// A variant of `rust_decimal::RoundingStrategy`.
    Rounding {
        MidpointNearestEven "MidpointNearestEven",
        MidpointAwayFromZero "MidpointAwayFromZero",
        MidpointTowardZero "MidpointTowardZero",
        ToZero "ToZero",
        AwayFromZero "AwayFromZero",
        ToNegativeInfinity "ToNegativeInfinity",
        ToPositiveInfinity "ToPositiveInfinity",
    }
}
