//! Enums whose variants have names in programs.

/// Declares an enum from rows of `Variant "name"`. With `fn facts() -> Type;` first, each row ends
/// in `=> value`, which that private method gives.
macro_rules! named {
    ($(#[$doc:meta])* $enum:ident { fn $facts:ident() -> $type:ty; $($variant:ident $name:expr => $value:expr,)* }) => {
        named! { $(#[$doc])* $enum { $($variant $name,)* } }

        impl $enum {
            #[inline]
            const fn $facts(self) -> $type {
                match self { $(Self::$variant => $value,)* }
            }
        }
    };
    ($(#[$doc:meta])* $enum:ident { $($(#[$attribute:meta])* $variant:ident $name:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $enum { $(#[doc = concat!("`", $name, "`")] $(#[$attribute])* $variant,)* }

        impl $enum {
            /// Every variant, in order.
            pub const ALL: [Self; [$($name),*].len()] = [$(Self::$variant),*];

            /// What programs call it.
            #[inline]
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The one that programs call so.
            #[inline]
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

pub(crate) use named;
