//! Rust values on their way into and out of runs.

mod containers;
mod decoder;
mod derived;
mod encoder;
pub(crate) mod foreign;
mod keyed;
mod maps;
mod pointers;
mod scalars;
mod sets;
mod variants;

pub use decoder::Decoder;
pub(crate) use decoder::Known;
pub use encoder::Encoder;
pub(crate) use scalars::Text;

use crate::border::fast::{Cx, View};
use crate::program::rust_type::RustType;
use crate::run::Appender;
use crate::value::Val;

/// A type that can be an input, a host function's argument or answer, or a block's result.
///
/// It is implemented for the integer types, `f64`, `bool`, `char`, `()`, strings, tuples of up to
/// twelve, `Option`, `Result`, `Vec`, slices, arrays, ranges, maps, sets, references, `Box`, `Rc`,
/// `Arc`, `Duration`, `SystemTime` and [`Audited`](crate::Audited). The features `chrono`, `jiff`,
/// `time`, `uuid`, `json` and `decimal` add the types of those crates. For your own types, derive
/// it: the trait's items are private to `cau`, and may change in any release.
///
/// ```
/// use cau::{Data, cau};
///
/// #[derive(Data)]
/// enum Shipping { Pickup, Parcel { grams: u32 } }
///
/// let shipping = Shipping::Parcel { grams: 1_200 };
/// let cents = cau! { match shipping { Shipping::Pickup => 0, Shipping::Parcel { grams } => 400 + grams / 10 } }?;
/// assert_eq!(cents, 520);
/// # Ok::<(), cau::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot cross into or out of `cau!`",
    label = "not `Data`",
    note = "put `#[derive(cau::Data)]` on your own type; otherwise pass the parts that the rule needs",
    note = "on a field, `#[cau(skip)]` leaves it out and `#[cau(with = module)]` converts it",
    note = "dates, UUIDs, JSON and decimals need the feature `chrono`, `jiff`, `time`, `uuid`, `json` or `decimal` of `cau`"
)]
pub trait Data: RuntimeTypes + Sized {
    /// What the fast path holds in its place.
    #[doc(hidden)]
    type View<'a>: View<'a>
    where
        Self: 'a;

    /// The declared names of its constructors and fields.
    #[doc(hidden)]
    const CAU_NAMES: &'static [&'static str] = &[];

    /// Whether an old record may lack a field of this type.
    #[doc(hidden)]
    const CAU_IS_OPTIONAL: bool = false;

    #[doc(hidden)]
    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()>;

    /// The same for an item of a long list, if it takes no more than words and text. It must not recurse.
    #[doc(hidden)]
    #[inline(always)]
    fn cau_append(_this: &Self, _out: &mut Appender<'_>) -> Option<()> {
        None
    }

    #[doc(hidden)]
    fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self>;

    #[doc(hidden)]
    fn cau_view<'a>(this: &'a Self, cx: &'a Cx) -> Option<Self::View<'a>>;

    #[doc(hidden)]
    fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>>
    where
        Self: 'a;

    #[doc(hidden)]
    fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self>
    where
        Self: 'a;

    /// Its type, where that can change what a block means.
    #[doc(hidden)]
    fn cau_type() -> RustType {
        RustType::UNKNOWN
    }

    /// `View::word`, for a type that is seen through a reference.
    #[doc(hidden)]
    #[inline(always)]
    fn cau_word(_this: &Self) -> u64 {
        0
    }

    /// Structural equality of a derived type. Other types compare through their views.
    #[doc(hidden)]
    fn cau_same(_this: &Self, _other: &Self, _cx: &Cx) -> Option<bool> {
        None
    }
}

/// Lets derived code name the runtime's types through `Self`, wherever the crate is mounted.
#[doc(hidden)]
pub trait RuntimeTypes {
    type __CauEncoder;
    type __CauAppender<'t>;
    type __CauDecoder;
    type __CauContext;
    type __CauValue;
    type __CauType;
}

impl<T: ?Sized> RuntimeTypes for T {
    type __CauEncoder = Encoder;
    type __CauAppender<'t> = Appender<'t>;
    type __CauDecoder = Decoder;
    type __CauContext = Cx;
    type __CauValue = Val;
    type __CauType = RustType;
}

/// Bounds the native recursion through a user's recursive type.
#[derive(Default)]
struct Nesting {
    depth: u32,
    stack_start: usize,
}

impl Nesting {
    const MAX_DEPTH: u32 = 1_000;
    const MAX_STACK: usize = 1 << 20;
    const TOO_DEEP: &str = "it is nested too deeply: the limit is 1000 structs or variants, so keep long sequences in a `Vec`";

    #[inline]
    fn enter(&mut self) -> bool {
        self.depth += 1;
        // The first few levels are every value's, and too few to matter.
        match self.depth {
            ..4 => true,
            4 => {
                self.stack_start = crate::base::heap::stack_address();
                true
            }
            depth => {
                depth <= Self::MAX_DEPTH
                    && self
                        .stack_start
                        .abs_diff(crate::base::heap::stack_address())
                        < Self::MAX_STACK
            }
        }
    }
}
