//! The calculi behind `cau`, executable rule for rule.
//!
//! | module | paper | systems |
//! | --- | --- | --- |
//! | [`audit`] | *Explicit Auditing* | CAU⁻, CAU⁻σ and their machine |
//! | [`focus`] | *Computation in Focused Intuitionistic Logic* | λκ, LJT, LJQ, call by push value and their machines |
//! | [`lazy`] | *A Debugging System Based on Natural Semantics* | call by need with `observe`, Mark-1@ and Mark-2@ |
//!
//! [`steps`] runs any of the [`systems`] on a text and names each rule that it applies:
//!
//! ```
//! let mut rules = Vec::new();
//! for step in cau_calculi::steps("cau", "!{ let! x = !{ 1 + 1 }; x * x }", 100)? {
//!     rules.push(step?.rule());
//! }
//! assert_eq!(rules, ["δ", "β!", "δ"]);
//! # Ok::<(), cau_calculi::Error>(())
//! ```
//!
//! Every run takes a step limit. Text that is nested more than 200 levels deep is refused, and so
//! is a term that grows beyond 200,000 nodes.

pub mod audit;
pub mod focus;
pub mod lazy;

mod error;
mod limits;
mod primitive;
mod steps;
mod systems;
mod text;
mod tree;

pub use error::{Error, ErrorKind, Position};
pub use steps::{Step, Steps};
pub use systems::{System, steps, systems};
