//! Computations that account for themselves.

pub use cau_macros::Data;
pub use cau_runtime::{
    Audited, Data, Error, ErrorKind, Explanation, Function, Limits, Observations, Position, Rule,
    Thunk, Trail, TrailNode, Value,
};
#[cfg(feature = "records")]
pub use cau_runtime::{Digest, Log, Record, Records};

/// What generated code is made of. Not a stable interface.
#[doc(hidden)]
pub mod native {
    pub use cau_macros::expand;
    pub use cau_runtime::native::*;
}

/// Runs an audited computation.
#[macro_export]
macro_rules! cau {
    ($($block:tt)*) => {
        $crate::native::expand! { $crate; $($block)* }
    };
}
