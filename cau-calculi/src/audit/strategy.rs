//! The choice of the next redex.

use super::syntax::{Cursor, Node::*, Rewrite, Tree};
use super::{beta, principal, sigma, tau};
use crate::error::Result;
use crate::steps::Transitions;

/// The order in which CAU⁻ contracts redexes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Weak call by value, from left to right.
    ByValue,
    /// Weak call by name. Arguments and inspection arms are left as they are; operands,
    /// conditions and the bodies of units are evaluated.
    ByName,
    /// The outermost, leftmost redex, also beneath `λ`. A term without a redex is a result, even
    /// if another strategy would call it stuck.
    NormalOrder,
}

/// A set of rewrite rules, for [`Term::reducts`](super::Term::reducts).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// The principal contractions of CAU⁻, on the term's normal form. Reducts are not normalised.
    Principal,
    /// The permutations that carry trails to the nearest unit.
    Tau,
    /// The rules for explicit substitutions, erasure and extraction.
    Sigma,
    /// The contractions of CAU⁻σ.
    Beta,
    /// The contractions of section 3, which can record steps in the wrong order.
    NaiveBeta,
}

impl Rules {
    pub(super) fn at(self, place: &Cursor) -> Result<Vec<Rewrite>> {
        Ok(match self {
            Self::Principal => vec![principal::contract(place)?],
            Self::Tau => tau::rules(&place.focus).collect(),
            Self::Sigma => vec![sigma::rule(&place.focus)],
            Self::Beta => vec![beta::lazy(place)?],
            Self::NaiveBeta => vec![beta::naive(place)?],
        })
    }
}

fn is_value(mut term: &Tree) -> bool {
    while let Bang(_, body) | After(_, body) = term.node() {
        term = body;
    }
    matches!(**term, Lam(..) | Const(_) | Var(_))
}

impl Strategy {
    /// One principal contraction in a τ-normal term.
    pub(super) fn contract(self, term: &Tree) -> Result<Rewrite> {
        if self == Self::NormalOrder {
            return outermost(term, |place| Rules::Principal.at(place));
        }
        if is_value(term) {
            return Ok(None);
        }
        let mut place = Cursor::new(term);
        while let Some(position) = self.unevaluated_operand(&place.focus) {
            place.descend(position);
        }
        match principal::contract(&place)? {
            Some((rule, contractum)) => Ok(Some((rule, place.plug(contractum).bounded()?))),
            None => Err(principal::stuck(&place.focus)),
        }
    }

    /// Where to look for the redex of a term that is not a value.
    fn unevaluated_operand(self, term: &Tree) -> Option<usize> {
        let strict_operands = match (term.node(), self) {
            (Bang(..) | After(..), _) => return Some(1),
            (Inspect(arms), Self::ByValue) => arms.len(),
            (App(..), Self::ByValue) | (Op(..), _) => 2,
            (App(..) | LetBang(..) | If(..), _) => 1,
            _ => 0,
        };
        term.children()
            .iter()
            .take(strict_operands)
            .position(|operand| !is_value(operand))
    }
}

fn outermost(term: &Tree, rules: impl Fn(&Cursor) -> Result<Vec<Rewrite>>) -> Result<Rewrite> {
    term.reducts(rules).next().transpose()
}

/// Which rules a run applies, and which of them it shows.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Schedule {
    /// A step is a principal contraction and the τ rules that follow it.
    Contractions(Strategy),
    /// Call by value, with a step for each τ rule.
    Permutations,
    /// CAU⁻σ: Beta wherever it keeps the order of events, and otherwise σ or τ.
    Lazy,
    /// Section 3: the naive β wherever it applies, and otherwise σ or τ.
    Naive,
}

pub(super) struct Reduction {
    pub(super) term: Tree,
    schedule: Schedule,
}

impl Reduction {
    pub(super) fn new(term: &Tree, schedule: Schedule) -> Result<Self> {
        let term = match schedule {
            Schedule::Contractions(_) => sigma::normal_form(term)?,
            _ => term.clone(),
        };
        Ok(Self { term, schedule })
    }

    fn rewrite(&self) -> Result<Rewrite> {
        let tidy = || {
            outermost(&self.term, |place| {
                Ok([Rules::Sigma.at(place)?, Rules::Tau.at(place)?].concat())
            })
        };
        let or_tidy = |found: Rewrite| if found.is_some() { Ok(found) } else { tidy() };
        match self.schedule {
            Schedule::Contractions(strategy) => match strategy.contract(&self.term)? {
                Some((rule, term)) => Ok(Some((rule, sigma::normal_form(&term)?))),
                None => Ok(None),
            },
            Schedule::Permutations => match tidy()? {
                None => Strategy::ByValue.contract(&self.term),
                found => Ok(found),
            },
            Schedule::Lazy => or_tidy(outermost(&self.term, |place| {
                Ok(vec![beta::orderly(place)?])
            })?),
            Schedule::Naive => or_tidy(outermost(&self.term, |place| Rules::NaiveBeta.at(place))?),
        }
    }
}

impl Transitions for Reduction {
    fn step(&mut self) -> Result<Option<&'static str>> {
        let Some((rule, term)) = self.rewrite()? else {
            return Ok(None);
        };
        self.term = term;
        Ok(Some(rule))
    }

    fn show(&self) -> String {
        super::print::term(&self.term)
    }
}
