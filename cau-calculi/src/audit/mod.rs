//! The calculi of Ricciotti and Cheney, *Explicit Auditing*: CAU⁻, CAU⁻σ and their machine.
//!
//! Terms are written as in `cau!`, with integers, Booleans, operators, `if` and `let`.
//!
//! ```
//! use cau_calculi::audit::{Strategy, Term};
//!
//! let term = Term::parse("!{ let! x = !{ 1 + 1 }; x * x }")?;
//! let value = term.evaluate(Strategy::ByValue, 100)?;
//! assert_eq!(value.to_string(), "![t(β!, t(app(app(r, δ), δ), δ))]{ 4 }");
//! # Ok::<(), cau_calculi::Error>(())
//! ```

mod beta;
mod machine;
mod parse;
mod principal;
mod print;
mod sigma;
mod strategy;
mod syntax;
mod tau;
#[cfg(test)]
mod tests;

pub use machine::Machine;
pub(crate) use strategy::Schedule;
pub use strategy::{Rules, Strategy};

use crate::error::Error;
use crate::steps::{Steps, Transitions, printed_as};
use strategy::Reduction;
use syntax::{Node, Tree};

/// A term of CAU⁻ or CAU⁻σ. Terms that differ only in the names of bound variables are equal.
///
/// A free name is a constant that no rule applies to.
#[derive(Clone, PartialEq, Eq)]
pub struct Term(Tree);

printed_as!(Term, |term| print::term(&term.0));

impl Term {
    /// Reads source text or a printed value.
    ///
    /// # Errors
    ///
    /// `Syntax`, `TooDeep` or `TooLarge`, with a position.
    pub fn parse(text: &str) -> Result<Self, Error> {
        parse::whole_term(text).map(Self)
    }

    /// Reduces the term in CAU⁻ to a value. Steps taken outside every unit leave no trail in it.
    ///
    /// # Errors
    ///
    /// `NotAFunction`, `NotAUnit`, `InspectionLocked`, `Type`, `Overflow` or `DivisionByZero` if
    /// the term gets stuck, `Limit` if it needs more than `limit` principal contractions, and
    /// `TooLarge` if it outgrows 200,000 nodes, trails included.
    pub fn evaluate(&self, strategy: Strategy, limit: u64) -> Result<Self, Error> {
        let mut reduction = Reduction::new(&self.0, Schedule::Contractions(strategy))?;
        reduction.finish(limit)?;
        Ok(Self(match reduction.term.node() {
            Node::After(_, value) => value.clone(),
            _ => reduction.term,
        }))
    }

    /// Every result of applying one of `rules` once, with the rule's name. Redexes come
    /// outermost and leftmost first, and may lie beneath `λ`.
    ///
    /// ```
    /// use cau_calculi::audit::{Rules, Term};
    ///
    /// let term = Term::parse("!{ (λx. x) (λy. 1 + 2) }")?;
    /// let (rule, reduct) = term.reducts(Rules::Principal).nth(1).unwrap()?;
    /// assert_eq!(rule, "δ");
    /// assert_eq!(reduct.normal_form()?.to_string(), "![app(r, lam(δ))]{ (λx. x) (λy. 3) }");
    /// # Ok::<(), cau_calculi::Error>(())
    /// ```
    ///
    /// An item is an error where an operator fails on its constants, or the reduct is too large.
    pub fn reducts(
        &self,
        rules: Rules,
    ) -> impl Iterator<Item = Result<(&'static str, Self), Error>> + use<> {
        let start = match rules {
            Rules::Principal => sigma::normal_form(&self.0),
            _ => Ok(self.0.clone()),
        };
        let failure = start.clone().err().map(Err);
        let reducts = start
            .into_iter()
            .flat_map(move |term| term.reducts(move |at| rules.at(at)));
        failure
            .into_iter()
            .chain(reducts)
            .map(|found| found.map(|(rule, term)| (rule, Self(term))))
    }

    /// The στ-normal form: a term of CAU⁻ whose trails have all reached a unit or the root.
    ///
    /// # Errors
    ///
    /// `TooLarge` if the normal form is.
    pub fn normal_form(&self) -> Result<Self, Error> {
        sigma::normal_form(&self.0).map(Self)
    }

    pub(crate) fn steps(&self, schedule: Schedule, limit: u64) -> Result<Steps, Error> {
        Ok(Steps::new(Reduction::new(&self.0, schedule)?, limit))
    }
}

/// A trail, such as `t(app(β, r), β)`.
#[derive(Clone, PartialEq, Eq)]
pub struct Trail(Tree);

printed_as!(Trail, |trail| print::term(&trail.0));

impl Trail {
    /// Reads a printed trail of any depth.
    ///
    /// # Errors
    ///
    /// As for [`Term::parse`].
    pub fn parse(text: &str) -> Result<Self, Error> {
        parse::whole_trail(text).map(Self)
    }

    /// The trail to which no rule applies any more.
    ///
    /// # Errors
    ///
    /// `TooLarge` if it takes too much work to reach.
    pub fn normal_form(&self) -> Result<Self, Error> {
        sigma::normal_form(&self.0).map(Self)
    }
}

/// Whether two printed values are the same up to bound names, spacing, redundant brackets and
/// the spelling of `(λx. N) M` as `let`. Trails must match exactly.
///
/// # Errors
///
/// As for [`Term::parse`].
pub fn alpha_equivalent(left: &str, right: &str) -> Result<bool, Error> {
    Ok(Term::parse(left)? == Term::parse(right)?)
}
