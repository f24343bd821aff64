//! Holds `cau!` against the test vectors and the papers' calculi, and its two executions against
//! each other.

mod audited;
#[path = "../common/cargo.rs"]
mod cargo;
mod compiled;
#[allow(dead_code, reason = "the generated programs use it")]
mod execution;
mod found;
mod plain;
mod queries;
#[allow(dead_code, reason = "the generated programs use it")]
mod reasons;
mod typed;
mod untyped;
mod vectors;
