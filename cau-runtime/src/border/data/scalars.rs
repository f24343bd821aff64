//! Numbers, `bool`, `char` and strings.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use cau_syntax::IntType;

use super::{Data, Decoder, Encoder};
use crate::base::fault::{ErrorKind, Fault};
use crate::border::fast::{Cx, View};
use crate::print::brief;
use crate::program::rust_type::{Head, RustType};
use crate::run::Appender;
use crate::run::Token;
use crate::value::sketch::Word;
use crate::value::{Val, Wide};

macro_rules! own_view {
    ($type:ty) => {
        own_view!($type, |left: $type, right: $type| left.partial_cmp(&right));
    };
    ($type:ty, $order:expr) => {
        impl View<'_> for $type {
            type Owned = Self;

            #[inline(always)]
            fn word(self) -> u64 {
                Word::word(self)
            }

            #[inline]
            fn encode(self, out: &mut Encoder, _: &Cx) -> Option<()> {
                out.value(&self)
            }

            #[inline]
            fn same(self, other: Self, _: &Cx) -> Option<bool> {
                Some(self.order(other) == Some(Ordering::Equal))
            }

            #[inline]
            fn order(self, other: Self) -> Option<Ordering> {
                $order(self, other)
            }
        }
    };
}

/// Types that are their own view.
macro_rules! plain {
    ($($type:ty, $variant:ident, $head:ident, $token:expr $(, $check:ident)?;)*) => {$(
        impl Data for $type {
            type View<'a> = Self;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                $($check(this, out)?;)?
                out.token($token(*this))
            }

            #[inline(always)]
            fn cau_append(this: &Self, out: &mut Appender<'_>) -> Option<()> {
                out.scalar($token(*this))
            }

            fn cau_type() -> RustType {
                RustType::new(Head::$head, [])
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                if let Val::$variant(scalar) = value { Some(*scalar) } else { decoder.mismatch(value) }
            }

            #[inline]
            fn cau_view(this: &Self, _: &Cx) -> Option<Self> {
                Some(*this)
            }

            #[inline]
            fn cau_into_view<'a>(this: Self, _: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                Some(this)
            }

            #[inline]
            fn cau_from_view<'a>(view: Self::View<'a>, _: &'a Cx, _: &mut Decoder) -> Option<Self> where Self: 'a {
                Some(view)
            }
        }
    )*};
}

plain! {
    f64, Float, Unknown, Token::float;
    bool, Bool, Unknown, Token::Bool;
    char, Char, Unknown, Token::Char;
}

/// It is recorded as the `f64` of the same value. A block can only pass it on and compare it.
impl Data for f32 {
    type View<'a> = Self;

    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
        out.value(&f64::from(*this))
    }

    fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
        let wide: f64 = decoder.value(value)?;
        Some(wide as f32)
            .filter(|&own| f64::from(own) == wide || wide.is_nan())
            .or_else(|| decoder.mismatch(value))
    }

    fn cau_view(this: &Self, _: &Cx) -> Option<Self> {
        Some(*this)
    }

    fn cau_into_view<'a>(this: Self, _: &'a Cx) -> Option<Self::View<'a>>
    where
        Self: 'a,
    {
        Some(this)
    }

    fn cau_from_view<'a>(view: Self::View<'a>, _: &'a Cx, _: &mut Decoder) -> Option<Self>
    where
        Self: 'a,
    {
        Some(view)
    }
}

own_view!(f32);
own_view!(f64);
own_view!(bool);
own_view!(char);

#[cfg(feature = "decimal")]
plain! { rust_decimal::Decimal, Decimal, Decimal, Token::decimal, check_scale; }

/// `rescale` can make a decimal with more places than the type allows, or a record can hold.
#[cfg(feature = "decimal")]
#[inline]
fn check_scale(decimal: &rust_decimal::Decimal, out: &mut Encoder) -> Option<()> {
    if decimal.scale() <= cau_syntax::MAX_PLACES {
        Some(())
    } else {
        out.fail(
            ErrorKind::Overflow,
            "a decimal has more than 28 places".into(),
        )
    }
}

#[cfg(feature = "decimal")]
own_view!(rust_decimal::Decimal, |left, right| {
    crate::ops::decimal::compare(left, right).ok()
});

/// Integer types are `i64` on the fast path, which leaves any other value to the machine.
macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Data for $type {
            type View<'a> = i64;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                match i64::try_from(*this).ok() {
                    Some(int) => out.token(Token::Int(int)),
                    None => out.wide(Wide::new(*this)?),
                }
            }

            #[inline(always)]
            fn cau_append(this: &Self, out: &mut Appender<'_>) -> Option<()> {
                out.scalar(Token::Int(i64::try_from(*this).ok()?))
            }

            fn cau_type() -> RustType {
                RustType::new(IntType::named(stringify!($type)).map_or(Head::Unknown, Head::Int), [])
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                if !matches!(value, Val::Int(_) | Val::Wide(_)) {
                    return decoder.mismatch(value);
                }
                value.to_integer().or_else(|| {
                    let message = format!("{} does not fit in `{}`", brief(value), stringify!($type));
                    decoder.fail(Fault::new(ErrorKind::Overflow, message))
                })
            }

            #[inline]
            fn cau_view(this: &Self, _: &Cx) -> Option<i64> {
                i64::try_from(*this).ok()
            }

            #[inline]
            fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                Self::cau_view(&this, cx)
            }

            #[inline]
            fn cau_from_view<'a>(view: Self::View<'a>, _: &'a Cx, _: &mut Decoder) -> Option<Self> where Self: 'a {
                Self::try_from(view).ok()
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
own_view!(i64);

/// A string type.
pub trait Text: AsRef<str> {
    fn from_text(text: &str) -> Self;
}

macro_rules! texts {
    ($($type:ty = $from:expr;)*) => {$(
        impl Text for $type {
            fn from_text(text: &str) -> Self {
                $from(text)
            }
        }

        impl Data for $type {
            type View<'a> = &'a str where Self: 'a;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                out.text(this)
            }

            #[inline(always)]
            fn cau_append(this: &Self, out: &mut Appender<'_>) -> Option<()> {
                out.text(this)
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                if let Val::Text(text) = value { Some(Self::from_text(text)) } else { decoder.mismatch(value) }
            }

            #[inline]
            fn cau_view<'a>(this: &'a Self, _: &'a Cx) -> Option<&'a str> {
                Some(this)
            }

            #[inline]
            fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                cx.text(&this)
            }

            #[inline]
            fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, _: &mut Decoder) -> Option<Self> where Self: 'a {
                cx.reserve(1, view.len())?;
                Some(Self::from_text(view))
            }
        }
    )*};
}

texts! {
    String = String::from;
    Box<str> = Box::from;
    Rc<str> = Rc::from;
    Arc<str> = Arc::from;
    Cow<'_, str> = |text: &str| Cow::Owned(text.to_owned());
    &str = intern;
}

/// A `&str` inside a rebuilt value has nothing to borrow from, so each distinct one is kept for
/// good.
fn intern(text: &str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    kept.get(text).copied().unwrap_or_else(|| {
        let text: &'static str = Box::leak(text.into());
        kept.insert(text);
        text
    })
}

impl<'a> View<'a> for &'a str {
    type Owned = String;

    #[inline(always)]
    fn word(self) -> u64 {
        self.len() as u64
    }

    #[inline]
    fn encode(self, out: &mut Encoder, _: &Cx) -> Option<()> {
        out.text(self)
    }

    #[inline]
    fn same(self, other: Self, cx: &Cx) -> Option<bool> {
        cx.budget.read_text(self.len().min(other.len())).ok()?;
        Some(self == other)
    }
}
