//! Computations that can account for themselves.
//!
//! Write a rule inline in [`cau!`], and its result carries a trail of how it came about. Trails
//! compose across results, a rule can ask about its own history, and a saved result can be
//! explained and verified elsewhere.
//!
//! ```
//! use cau::{Audited, Error, cau};
//!
//! fn quote(qty: i64, unit: i64, vip: bool) -> Result<Audited<i64>, Error> {
//!     cau! { !{
//!         let subtotal = qty * unit;
//!         let rate = if vip { 15 } else { 0 };
//!         subtotal - subtotal * rate / 100
//!     } }
//! }
//!
//! let (a, b) = (quote(3, 1999, true)?, quote(1, 500, false)?);
//! let total = cau! { !{ let! x = a; let! y = b; x + y } }?;
//! assert_eq!(*total.value(), 5598);
//! assert!(total.explain().to_string().contains("subtotal = qty * unit → 3 * 1999 → 5997"));
//! # Ok::<(), Error>(())
//! ```
//!
//! Start at [`cau!`] and [`Audited`], or at `#[audited]` for functions that you already have.
//! The package's `docs` folder is the manual.
//!
//! | feature | adds |
//! | --- | --- |
//! | `audited`, on by default | `#[audited]`, `audit!` and `note`: ordinary functions that account for themselves |
//! | `records`, on by default | `Record`, `Log`, `Records` and `Digest`: results in files |
//! | `archive` | `Archive`: years of records in a folder, signed, searchable and erasable |
//! | `decimal` | `rust_decimal::Decimal` and `dec!(0.20)` inside blocks |
//! | `chrono`, `jiff`, `time` | the dates, times and spans of these crates as [`Data`](trait@Data) |
//! | `uuid`, `json` | `Uuid` and `serde_json::Value` as [`Data`](trait@Data) |

#[cfg(feature = "archive")]
pub use cau_archive::{Archive, ArchiveBuilder, ArchiveEntries, ArchiveEntry, Erasure};
pub use cau_macros::Data;
#[cfg(feature = "audited")]
pub use cau_macros::audited;
#[cfg(feature = "audited")]
pub use cau_runtime::note;
pub use cau_runtime::{
    Audited, Data, Error, ErrorKind, Explanation, Function, Limits, Observations, Position, Rule,
    Snapshot, Thunk, Trail, TrailNode, Value, WhatIf, Why,
};
#[cfg(feature = "records")]
pub use cau_runtime::{Digest, Log, Record, Records};

/// What generated code is made of. Not a stable interface.
#[doc(hidden)]
pub mod native {
    pub use cau_macros::expand;
    pub use cau_runtime::native::*;
}

/// What the attribute of this name expands to. Importing one imports the other, so its code finds
/// the crate under any name. Not a stable interface.
#[cfg(feature = "audited")]
#[doc(hidden)]
pub mod audited {
    pub use cau_macros::expand_audit;
    pub use cau_runtime::audit::*;
}

/// Calls a function or method that has [`#[audited]`](macro@audited), and gives
/// `Result<Audited<T>, Error>`.
///
/// ```
/// use cau::{audit, audited};
///
/// #[audited]
/// fn total(prices: &[u32]) -> u32 {
///     let mut sum = 0;
///     for price in prices {
///         sum += price;
///     }
///     sum
/// }
///
/// let unit = audit!(total(&[250, 499]))?;
/// assert_eq!(*unit.value(), 749);
/// assert!(unit.explain().to_string().contains("so sum goes from 250 to 749"));
/// # Ok::<(), cau::Error>(())
/// ```
///
/// # Errors
///
/// A panic is an [`Error`] with a record. So is, without one, a function that is not audited or
/// cannot be recorded truthfully.
#[cfg(feature = "audited")]
#[macro_export]
macro_rules! audit {
    ($($call:tt)*) => {
        $crate::audited::expand_audit! { $crate; $($call)* }
    };
}

/// Runs an audited computation at once, and gives `Result<T, Error>`.
///
/// | write | for |
/// | --- | --- |
/// | `!{ M }` | a unit: the value of `M` with its history, as an [`Audited<T>`] |
/// | `let! x = unit; N` | the unit's value, whose history joins that of the unit around it |
/// | a free name | an input, which is borrowed and recorded; it must be [`Data`](trait@Data) |
/// | `f(a)`, `f(a)?` with `f` free | a host function: plain Rust, run once, whose answer is recorded |
/// | `let`, `if`, `match`, operators, closures, `fn`, common methods | what they are in Rust; every integer is a checked `i64` |
/// | `note("label", M)` | `M`, as a named step that explanations always show |
/// | `history.contains(n)`, `history.since(n, m)` | whether a host call, `fn` call or note has occurred |
/// | `inspect { r => …, t(a, b) => …, .. }` | a fold over the nearest unit's trail |
/// | `thunk { M }`, `lazy { M }`, `force(t)` | delayed work |
/// | `observe("label", M)` | `M`, noting what is demanded of it for [`Audited::observations`] |
/// | `#![limits(…)]` first | other [`Limits`] |
/// | `#![untyped]` first, and perhaps `#![strategy(name)]` or `need` | the untyped calculus, giving a [`Value`] |
///
/// ```
/// use cau::{Data, cau};
///
/// #[derive(Data)]
/// struct Line { qty: u32, cents: u32 }
///
/// fn shipping(country: &str) -> u32 { if country == "DE" { 490 } else { 990 } }
///
/// let (lines, country) = (vec![Line { qty: 2, cents: 1250 }], "DE");
/// let total = cau! { !{
///     let goods: i64 = lines.iter().map(|line| line.qty * line.cents).sum();
///     if goods >= 5000 { note("free shipping", goods) } else { goods + shipping(country) }
/// } }?;
/// assert_eq!(*total.value(), 2990);
/// # Ok::<(), cau::Error>(())
/// ```
///
/// # Errors
///
/// Overflow, division by zero, a missing index, a failed host call or an exceeded limit ends the
/// run with an [`Error`]. Only a host function's own panic unwinds.
#[macro_export]
macro_rules! cau {
    ($($block:tt)*) => {
        $crate::native::expand! { $crate; $($block)* }
    };
}

/// Has the tests compile and run every Rust block of the manual.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($name:ident $path:literal)*) => { $(#[doc = include_str!($path)] mod $name {})* };
    }

    pages! {
        readme "../README.md"
        architecture "../docs/architecture.md"
        calculi "../docs/calculi.md"
        command "../docs/command.md"
        comparison "../docs/comparison.md"
        format "../docs/format.md"
        language "../docs/language.md"
        laziness "../docs/laziness.md"
        limits "../docs/limits.md"
        performance "../docs/performance.md"
        portability "../docs/portability.md"
        reasons "../docs/reasons.md"
        trails "../docs/trails.md"
    }

    #[cfg(feature = "records")]
    pages! { records "../docs/records.md" }

    #[cfg(feature = "archive")]
    pages! { archives "../docs/archives.md" }

    #[cfg(all(feature = "audited", feature = "records"))]
    pages! { functions "../docs/functions.md" snapshots "../docs/snapshots.md" }

    #[cfg(all(feature = "audited", feature = "chrono", feature = "json"))]
    pages! { data "../docs/data.md" }
}
