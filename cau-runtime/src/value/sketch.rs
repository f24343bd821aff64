//! A fingerprint of a run's host calls, by which two executions find out that they disagree.
//!
//! It takes constant time a call: it covers the call's place in the source, its scalar arguments,
//! and the lengths of its strings, lists and maps.

use super::{Val, part};

/// A sketch has a bit for each of the first so many places. The last stands for all later ones too.
pub(crate) const SITES: u32 = 16;
const SITE_BITS: u64 = (1 << SITES) - 1;

/// The calls so far: a hash, and below it the places that they were made at.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Sketch(u64);

impl Sketch {
    pub(crate) const NONE: Self = Self(0);

    /// One call, before its arguments.
    #[inline(always)]
    pub fn of_site(site: u32) -> Self {
        Self(1 << site.min(SITES - 1)).and(site.into())
    }

    #[inline(always)]
    pub(crate) fn and(self, word: u64) -> Self {
        let hash: u64 = (self.0.rotate_left(29) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Self(hash & !SITE_BITS | self.0 & SITE_BITS)
    }

    #[inline(always)]
    pub(crate) fn then(self, call: Self) -> Self {
        Self(self.and(call.0).0 | call.0 & SITE_BITS)
    }

    /// A bit for each place at which a call was made.
    #[inline]
    pub(crate) fn sites(self) -> u64 {
        self.0 & SITE_BITS
    }

    pub(crate) fn of_call(site: u32, arguments: &[Val]) -> Self {
        (arguments.iter().map(word)).fold(Self::of_site(site), Self::and)
    }
}

/// What a sketch takes of a scalar.
pub(crate) trait Word: Copy {
    fn word(self) -> u64;
}

macro_rules! words {
    ($($(#[$condition:meta])? $type:ty, |$own:ident| $word:expr;)*) => {$(
        $(#[$condition])?
        impl Word for $type {
            #[inline(always)]
            fn word(self) -> u64 {
                let $own = self;
                $word
            }
        }
    )*};
}

words! {
    i64, |int| int.cast_unsigned();
    f64, |float| if float.is_nan() { 0 } else { float.to_bits() };
    bool, |flag| flag.into();
    char, |letter| letter.into();
    f32, |float| f64::from(float).word();
    #[cfg(feature = "decimal")]
    rust_decimal::Decimal, |decimal| (decimal.mantissa() as u64) << 6 | u64::from(decimal.is_sign_negative()) << 5 | u64::from(decimal.scale());
}

/// The fast path's `View::word` gives the same.
pub(crate) fn word(value: &Val) -> u64 {
    match value {
        Val::Int(int) => int.word(),
        Val::Float(float) => float.word(),
        Val::Bool(flag) => flag.word(),
        Val::Char(letter) => letter.word(),
        #[cfg(feature = "decimal")]
        Val::Decimal(decimal) => decimal.word(),
        Val::Text(text) => text.len() as u64,
        Val::List(list) => list.items().len() as u64,
        Val::Map(entries) => entries.len() as u64 / 2,
        Val::Nothing | Val::Wide(_) | Val::Foreign(_) | Val::Tuple(_) | Val::Data(_) | part!() => 0,
    }
}
