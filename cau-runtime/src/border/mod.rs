//! Where Rust meets a run: the `Data` trait, and the fast path of `cau!`.

pub(crate) mod data;
pub(crate) mod fast;
