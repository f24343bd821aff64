//! What every layer uses.

pub(crate) mod dialect;
pub(crate) mod fault;
pub(crate) mod heap;
pub(crate) mod limits;
