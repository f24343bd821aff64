//! The calculi behind `cau`, executable rule for rule.

pub mod audit;

mod error;
mod limits;
mod primitive;
mod steps;
mod text;
mod tree;

pub use error::{Error, ErrorKind, Position};
pub use steps::{Step, Steps};
