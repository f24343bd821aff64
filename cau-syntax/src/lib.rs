//! The instruction set of [`cau`](https://docs.rs/cau), stated once for its macros and its
//! runtime. Depend on that crate: this one has no stable interface of its own.
//!
//! Names, operands and fuel are stored in users' files. Add to them, and change none.

mod arm;
pub mod foreign;
mod form;
pub mod fuel;
mod instruction;
pub mod listing;
mod name;
mod named;
mod operand;
mod operation;
mod precedence;
mod stage;

pub use arm::{Arm, Arms};
pub use form::{Form, ONLOOKERS, OPERATORS, ORDERED_METHODS, RETURNED, is_comparison};
pub use instruction::{Bounds, Instruction, MAX_INSTRUCTIONS, Opcode, Strategy};
pub use name::name_hash;
pub use operand::{IntType, MAX_PLACES, Rounding};
pub use operation::{Notation, Op, op};
pub use precedence::{Connective, Precedence};
pub use stage::Stage;
