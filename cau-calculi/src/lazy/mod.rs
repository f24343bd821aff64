//! Lazy evaluation with `observe`, after de la Encina, Llana and Rubio, *A Debugging System Based
//! on Natural Semantics*.
//!
//! ```
//! use cau_calculi::lazy::{Demand, Program, Semantics};
//!
//! let program = Program::parse(
//!     r#"letrec length xs = case xs of { [] -> 0; _ : rest -> 1 + length rest }
//!        in observe "length" length [4, 2, 5]"#,
//! )?;
//! let outcome = program.run(Semantics::Mark2, Demand::Full, 1_000);
//! assert_eq!(outcome.value()?, "3");
//! assert_eq!(outcome.observations()[0].value(), r"{ \ (_ : _ : _ : []) -> 3 }");
//! # Ok::<(), cau_calculi::Error>(())
//! ```

mod closure;
mod demand;
mod flatten;
mod machine;
mod natural;
mod outcome;
mod parse;
mod print;
mod store;
mod syntax;
#[cfg(test)]
mod tests;

pub use demand::Demand;
pub use outcome::{Observation, Outcome};

use crate::error::Error;
use crate::steps::{Steps, printed_as};
use closure::Closure;
use machine::Machine;
use natural::{Derivation, Replay};

/// A way to run a [`Program`]. All three give the same value and the same annotations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// Sestoft's natural semantics. It refuses a derivation more than 200 premises deep.
    Natural,
    /// The machine Mark-1@, which substitutes.
    Mark1,
    /// The machine Mark-2@, which keeps environments.
    Mark2,
}

/// A closed expression in normalised form: every argument is a variable.
#[derive(Clone, PartialEq, Eq)]
pub struct Program(syntax::Tree);

printed_as!(Program, |program| program.0.print());

impl Program {
    /// Reads a program and normalises it.
    ///
    /// # Errors
    ///
    /// `Syntax`, `Unbound`, `TooDeep` or `TooLarge`, with a position.
    pub fn parse(text: &str) -> Result<Self, Error> {
        parse::whole_program(text).map(Self)
    }

    /// The same program with each `observe` removed.
    pub fn without_observations(&self) -> Self {
        Self(syntax::unobserved(&self.0))
    }

    /// Runs the program for at most `limit` rules.
    pub fn run(&self, semantics: Semantics, demand: Demand, limit: u64) -> Outcome {
        match self.machine(semantics, demand, limit) {
            Some(mut machine) => machine.run(),
            None => Derivation::new(limit).run(&self.0, demand),
        }
    }

    pub(crate) fn steps(&self, semantics: Semantics, limit: u64) -> Steps {
        match self.machine(semantics, Demand::Full, limit) {
            Some(machine) => Steps::new(machine, limit),
            None => Steps::new(Replay::new(&self.0, limit), limit),
        }
    }

    fn machine(&self, semantics: Semantics, demand: Demand, limit: u64) -> Option<Machine> {
        let program = match semantics {
            Semantics::Natural => return None,
            Semantics::Mark1 => Closure::mark1(&self.0),
            Semantics::Mark2 => Closure::mark2(&self.0),
        };
        Some(Machine::new(program, demand, limit))
    }
}
