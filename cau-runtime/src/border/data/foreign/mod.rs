//! The types of other libraries. The fast path sees each through a reference, as it sees a struct.

#[cfg(feature = "chrono")]
pub(crate) mod chrono;
#[cfg(feature = "jiff")]
pub(crate) mod jiff;
#[cfg(feature = "json")]
pub(crate) mod json;
pub(crate) mod standard;
#[cfg(feature = "time")]
pub(crate) mod time;
#[cfg(feature = "uuid")]
pub(crate) mod uuid;

use cau_syntax::foreign::{ForeignType, Library};

use super::Encoder;
use crate::base::fault::ErrorKind;
use crate::foreign::Foreign;
use crate::run::Token;

/// A type, and its `std::any::type_name`.
type Declared = (ForeignType, fn() -> &'static str);

/// The types of the libraries whose features are on, each with its `std::any::type_name`.
pub(crate) fn declared() -> impl Iterator<Item = (ForeignType, &'static str)> {
    const ALL: &[&[Declared]] = &[
        standard::SCALARS,
        #[cfg(feature = "chrono")]
        chrono::SCALARS,
        #[cfg(feature = "chrono")]
        chrono::ENUMS,
        #[cfg(feature = "jiff")]
        jiff::SCALARS,
        #[cfg(feature = "jiff")]
        jiff::ENUMS,
        #[cfg(feature = "time")]
        time::SCALARS,
        #[cfg(feature = "time")]
        time::ENUMS,
        #[cfg(feature = "uuid")]
        uuid::SCALARS,
        #[cfg(feature = "json")]
        json::TYPES,
    ];
    ALL.iter().copied().flatten().map(|own| (own.0, own.1()))
}

/// The owner and the name of the library's function with this `std::any::type_name`.
pub(crate) fn function(type_name: &str) -> Option<(ForeignType, &str)> {
    let (before, name): (&str, &str) = type_name.rsplit_once("::")?;
    let is_owner = |&(own, path): &(ForeignType, &str)| {
        let library: &str = path.split_inclusive("::").next().unwrap_or(path);
        let is_free: bool = before == "jiff::civil"
            && own.library == Library::Jiff
            && own.role.name().eq_ignore_ascii_case(name);
        before == path || before.starts_with(&format!("<{path} as {library}")) || is_free
    };
    declared().find(is_owner).map(|own| (own.0, name))
}

fn write(own: Option<Foreign>, out: &mut Encoder) -> Option<()> {
    match own.filter(Foreign::is_writable) {
        Some(own) => out.token(Token::Foreign(&own)),
        None => out.fail(
            ErrorKind::Type,
            "it has a time that ISO 8601 cannot write, such as a leap second within a minute"
                .into(),
        ),
    }
}

/// `Data` for the type that has the name of its role, with these items besides.
macro_rules! by_reference {
    ($role:ident { $($items:tt)* }) => {
        impl $crate::border::data::Data for $role {
            type View<'a> = &'a Self;

            $($items)*

            fn cau_type() -> $crate::program::rust_type::RustType {
                use $crate::program::rust_type::{Head, RustType};
                RustType::new(Head::Foreign($crate::border::data::foreign::declare!($role).0), [])
            }

            #[inline]
            fn cau_view<'a>(this: &'a Self, _: &'a Cx) -> Option<&'a Self> {
                Some(this)
            }

            fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                cx.keep(this)
            }

            fn cau_from_view<'a>(view: Self::View<'a>, _: &'a Cx, _: &mut Decoder) -> Option<Self> where Self: 'a {
                Some(Clone::clone(view))
            }
        }
    };
}

macro_rules! declare {
    ($role:ident) => {
        (
            cau_syntax::foreign::ForeignType::new(LIBRARY, cau_syntax::foreign::Role::$role),
            std::any::type_name::<$role>,
        )
    };
}

/// Rows of a role, its value as a scalar, and the way back from the scalars that fit a pattern.
macro_rules! scalars {
    ($($role:ident, |$own:ident| $write:expr, $pattern:pat => $read:expr;)*) => {
        pub(super) const SCALARS: &[super::Declared] = &[$(super::declare!($role)),*];

        $(const _: () = {
            use $crate::border::data::{Decoder, Encoder};
            use $crate::border::fast::Cx;
            use $crate::value::Val;

            fn written($own: &$role) -> Option<Foreign> {
                Some($write)
            }

            fn read(scalar: &Foreign) -> Option<$role> {
                let $pattern = *scalar else { return None };
                // What the type cannot hold of it, such as an offset, must not be dropped.
                $read.filter(|own: &$role| written(own).as_ref() == Some(scalar))
            }

            super::by_reference!($role {
                fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                    super::write(written(this), out)
                }

                fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                    let own: Option<Self> = if let Val::Foreign(own) = value { read(own) } else { None };
                    own.or_else(|| decoder.mismatch(value))
                }

                fn cau_same(this: &Self, other: &Self, _: &Cx) -> Option<bool> {
                    Some(written(this)?.order(&written(other)?)?.is_eq())
                }
            });
        };)*
    };
}

/// Enums without fields, which are held as a user's are.
#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
macro_rules! enums {
    ($($role:ident: $($variant:ident)*;)*) => {
        pub(super) const ENUMS: &[super::Declared] = &[$(super::declare!($role)),*];

        $(const _: () = {
            use $crate::border::data::{Decoder, Encoder};
            use $crate::border::fast::Cx;
            use $crate::value::Val;

            super::by_reference!($role {
                const CAU_NAMES: &'static [&'static str] = &[$(stringify!($variant)),*];

                fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                    out.object(match this { $(Self::$variant => &stringify!($variant),)* }, |_| Some(()))
                }

                fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                    match value.shape() {
                        $(stringify!($variant) => Some(Self::$variant),)*
                        _ => decoder.mismatch(value),
                    }
                }

                fn cau_same(this: &Self, other: &Self, _: &Cx) -> Option<bool> {
                    Some(this == other)
                }
            });
        };)*
    };
}

#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
use enums;
use {by_reference, declare, scalars};
