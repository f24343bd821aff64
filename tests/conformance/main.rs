//! Holds `cau!` against the test vectors and the papers' calculi, and its two executions against
//! each other.

mod compiled;
mod found;
mod typed;
mod untyped;
mod vectors;
