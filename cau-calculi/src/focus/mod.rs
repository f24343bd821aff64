//! The calculi and machines of Brock-Nannestad, Guenot and Gustafsson, *Computation in Focused
//! Intuitionistic Logic*.
//!
//! ```
//! use cau_calculi::focus::{Language, Machine, Term};
//!
//! let source = "(λt. force t to a. force t to b. a * b) thunk { 3 + 4 }";
//! let program = Term::parse(Language::Cbpv, source)?;
//! assert_eq!(program.infer()?.to_string(), "⊢ ↑int");
//! assert_eq!(program.run(Machine::Fjam, 100)?.to_string(), "return 49");
//! # Ok::<(), cau_calculi::Error>(())
//! ```

mod check;
mod machine;
mod parse;
mod print;
mod reduce;
mod state;
mod syntax;
#[cfg(test)]
mod tests;
mod translate;
mod types;
mod unify;

pub use machine::Machine;
pub use syntax::Language;
pub use types::Typing;

use crate::error::{Error, ErrorKind};
use crate::limits::check_depth;
use crate::steps::{Steps, Transitions, printed_as};
use machine::Run;
use reduce::Reduction;
use syntax::Tree;

/// A term of one [`Language`]. Terms that differ only in the names of bound variables are equal.
#[derive(Clone, PartialEq, Eq)]
pub struct Term {
    language: Language,
    tree: Tree,
}

printed_as!(Term, |term| term.tree.print());

impl Term {
    /// Reads a term, which may have free variables.
    ///
    /// # Errors
    ///
    /// `Syntax`, `TooDeep` or `TooLarge`, with a position.
    pub fn parse(language: Language, text: &str) -> Result<Self, Error> {
        Ok(Self {
            language,
            tree: parse::whole_term(language, text)?,
        })
    }

    /// The language that the term is written in.
    pub fn language(&self) -> Language {
        self.language
    }

    /// Checks the term by the rules of LJF, LJT, LJQ or NJPV, according to its language.
    ///
    /// # Errors
    ///
    /// `IllTyped`, or `TooDeep` or `TooLarge` for a term or a type beyond the limits.
    pub fn check(&self, typing: &Typing) -> Result<(), Error> {
        check::check(self.language, &self.tree, typing)
    }

    /// The most general typing, with a new atom wherever nothing constrains a type.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check).
    pub fn infer(&self) -> Result<Typing, Error> {
        check::infer(self.language, &self.tree)
    }

    /// Every result of one reduction, with the rule's name, outermost and leftmost first. For λκ
    /// this includes the paper's permutations of cuts. A term of CBPV has no reducts.
    ///
    /// An item is an error where an operator fails on its integers, or the reduct is too large.
    pub fn reducts(&self) -> impl Iterator<Item = Result<(&'static str, Self), Error>> + use<> {
        let language = self.language;
        let reducts = self.tree.reducts(move |place| {
            let permutes = language == Language::LambdaKappa;
            Ok([
                language.rule(&place.focus)?,
                permutes
                    .then(|| reduce::permutation(&place.focus))
                    .flatten(),
            ])
        });
        reducts.map(move |found| found.map(|(rule, tree)| (rule, Self { language, tree })))
    }

    /// Reduces outermost redexes until none is left, without permuting cuts.
    ///
    /// # Errors
    ///
    /// `Limit` after `limit` steps, and the errors of [`reducts`](Self::reducts).
    pub fn normal_form(&self, limit: u64) -> Result<Self, Error> {
        let mut reduction = Reduction(self.language, self.tree.clone());
        reduction.finish(limit)?;
        Ok(Self {
            tree: reduction.1,
            ..*self
        })
    }

    /// The term in another language. Every language translates to λκ, and through it to CBPV.
    ///
    /// # Errors
    ///
    /// `Unsupported` for any other direction, and for a term on its way to CBPV that has a cut
    /// which only reduction creates; `TooDeep` or `TooLarge` for one beyond the limits.
    pub fn translate(&self, language: Language) -> Result<Self, Error> {
        let tree = match (self.language, language) {
            (from, to) if from == to => self.tree.clone(),
            (Language::Ljt, Language::LambdaKappa) => translate::from_ljt(&self.tree),
            (Language::Ljq, Language::LambdaKappa) => translate::from_ljq(&self.tree),
            (Language::Cbpv, Language::LambdaKappa) => {
                check_depth(self.tree.depth())?;
                translate::from_cbpv(&self.tree)
            }
            (_, Language::Cbpv) => translate::to_cbpv(&self.program(Language::LambdaKappa)?),
            (from, to) => {
                let message = format!("{} has no translation to {}", from.name(), to.name());
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
        };
        Ok(Self {
            language,
            tree: tree.bounded()?,
        })
    }

    /// The term in CBPV with each `P ⊃ N` encoded as `↑↓(P ⊃ N)`, which makes it η-long.
    ///
    /// # Errors
    ///
    /// As for [`translate`](Self::translate).
    pub fn delay_functions(&self) -> Result<Self, Error> {
        let tree = translate::delay_functions(&self.translate(Language::Cbpv)?.tree).bounded()?;
        Ok(Self {
            language: Language::Cbpv,
            tree,
        })
    }

    /// Translates the term to the machine's language and runs it. The result is a function or a
    /// returned value in that language, with its environment substituted.
    ///
    /// # Errors
    ///
    /// Those of [`translate`](Self::translate); `NotAFunction`, `Type`, `Unbound`, `Overflow` or
    /// `DivisionByZero` if the machine gets stuck; and `Limit` after `limit` transitions.
    pub fn run(&self, machine: Machine, limit: u64) -> Result<Self, Error> {
        let language = machine.language();
        let mut run = Run::new(machine, &self.program(language)?);
        run.finish(limit)?;
        Ok(Self {
            language,
            tree: run.result()?,
        })
    }

    fn program(&self, language: Language) -> Result<Tree, Error> {
        let tree = self.translate(language)?.tree;
        if language.is_program(&tree) {
            return Ok(tree);
        }
        let message = "a program cannot contain `@`, `[u/x]`, or `to` around a value or a list";
        Err(Error::new(ErrorKind::Unsupported, message))
    }

    pub(crate) fn reduction_steps(&self, limit: u64) -> Steps {
        Steps::new(Reduction(self.language, self.tree.clone()), limit)
    }

    pub(crate) fn machine_steps(&self, machine: Machine, limit: u64) -> Result<Steps, Error> {
        Ok(Steps::new(
            Run::new(machine, &self.program(machine.language())?),
            limit,
        ))
    }
}
