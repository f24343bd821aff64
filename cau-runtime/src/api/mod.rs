//! What a block gives back.

mod audited;
mod deferred;
mod error;
mod value;

pub use audited::Audited;
pub use deferred::{Function, Thunk};
pub use error::Error;
pub use value::Value;
