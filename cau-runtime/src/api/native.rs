//! What the code that the macros generate is made of. Nothing here is a stable interface.

pub use cau_syntax::op;

use super::{Error, Value};
pub use crate::base::limits::Limits;
pub use crate::border::data::Data;
pub use crate::border::fast::*;
use crate::machine::Detail;
pub use crate::ops::format::Printable;
pub use crate::program::rust_type::{Head, RustType};
pub use crate::program::{NumberType, Site};
pub use crate::value::sketch::Sketch;

/// Names that generated code needs whatever the user's prelude holds.
pub mod prelude {
    #[cfg(feature = "decimal")]
    pub use rust_decimal::Decimal;
    pub use std::option::Option::{self, None, Some};
    pub use std::primitive::*;
    pub use std::result::Result::{self, Err, Ok};
    pub use std::{cmp::Ord, convert::From, marker::Sized};
    pub use std::{compile_error, file};
}

impl Cx {
    /// Runs the block on the machine. `hosts` makes the calls that the tape has no answer for.
    // Inlined, so that the place of the block's result is not lent out and can stay in registers.
    #[inline(always)]
    pub fn on_machine<T: Data>(&self, hosts: &mut Hosts<'_>) -> Result<T, Error> {
        self.run_as(Detail::Values, hosts).map_err(Error::of_run)
    }

    /// Runs an untyped block.
    pub fn untyped(&self) -> Result<Value, Error> {
        self.run_as(Detail::Trails, &mut |_| None)
            .map_err(Error::of_run)
    }
}
