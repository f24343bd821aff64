//! Where Rust meets a run: the `Data` trait, and the fast path of `cau!`.

#[cfg(feature = "audited")]
pub(crate) mod audited;
pub(crate) mod data;
pub(crate) mod fast;
