//! Formulas and sequents. An atom has the polarity of the place where it stands.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::syntax::Language;
use crate::error::Error;
use crate::steps::printed_as;
use crate::text::Level::{Application, Atom, Open, Sum};
use crate::text::{Form, Parser, Print, Scope, form};
use crate::tree::Shape;

pub(super) type Type = crate::tree::Tree<Formula>;

#[derive(Clone, PartialEq)]
pub(super) enum Formula {
    Named(Arc<str>),
    /// Stands for a formula that inference has yet to find.
    Unknown(usize),
    Down(Type),
    Up(Type),
    Implies(Type, Type),
    Or(Type, Type),
}

use Formula::*;

impl Shape for Formula {
    const LEAF: Self = Unknown(0);

    fn visit(&mut self, visitor: &mut dyn FnMut(&mut Type, usize)) {
        match self {
            Named(_) | Unknown(_) => {}
            Down(shifted) | Up(shifted) => visitor(shifted, 0),
            Implies(a, b) | Or(a, b) => [a, b].into_iter().for_each(|part| visitor(part, 0)),
        }
    }
}

impl Print for Formula {
    fn form(&self, _: &Scope) -> Form<Self> {
        match self {
            Named(name) => form![Atom; &**name],
            Unknown(number) => form![Atom; format!("?{number}")],
            Down(n) => form![Application; "↓", (n, Application)],
            Up(p) => form![Application; "↑", (p, Application)],
            Implies(p, n) => form![Open; (p, Sum), " ⊃ ", n],
            Or(p, q) => form![Sum; (p, Application), " ∨ ", (q, Sum)],
        }
    }
}

/// Types for a term's free variables and for the term, such as `f: ↓(a ⊃ ↑b), x: a ⊢ ↑b`.
#[derive(Clone, PartialEq, Eq)]
pub struct Typing {
    pub(super) context: BTreeMap<Arc<str>, Type>,
    pub(super) conclusion: Type,
}

printed_as!(Typing, |typing| {
    let assumption = |(name, ty): (_, &Type)| format!("{name}: {}", ty.print());
    let context: Vec<String> = typing.context.iter().map(assumption).collect();
    format!("{} ⊢ {}", context.join(", "), typing.conclusion.print())
        .trim_start()
        .to_owned()
});

impl Typing {
    /// Reads a typing. `=>`, `->`, `+`, `down` and `up` may stand for `⊢`, `⊃`, `∨`, `↓` and `↑`.
    ///
    /// # Errors
    ///
    /// `Syntax`, `TooDeep` or `TooLarge`, with a position.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Parser::whole(text, &["down", "up"], |p| {
            let mut context = BTreeMap::new();
            while !p.eat_any(&["⊢", "=>"]) {
                if !context.is_empty() && !p.eat(",") {
                    return Err(p.expected("`,` or `⊢`"));
                }
                context.insert(p.until(":", Parser::name)?.0, implication(p)?);
            }
            Ok(Self {
                context,
                conclusion: implication(p)?,
            })
        })
    }

    /// Whether all formulas are the language's own, each with the polarity that its place needs.
    pub(super) fn belongs_to(&self, language: Language) -> bool {
        let mut pending: Vec<(&Type, bool)> = self.context.values().map(|ty| (ty, true)).collect();
        pending.push((&self.conclusion, false));
        let polarised = language.is_polarised();
        while let Some((ty, positive)) = pending.pop() {
            match ty.node() {
                Named(_) => {}
                Implies(p, n) if !(polarised && positive) => {
                    pending.extend([(p, true), (n, false)])
                }
                Down(n) if polarised && positive => pending.push((n, false)),
                Up(p) if polarised && !positive => pending.push((p, true)),
                Or(p, q) if polarised && positive => pending.extend([(p, true), (q, true)]),
                _ => return false,
            }
        }
        true
    }
}

fn implication(p: &mut Parser) -> Result<Type, Error> {
    let left = disjunction(p)?;
    Ok(if p.eat_any(&["⊃", "->"]) {
        Implies(left, p.nested(implication)?).into()
    } else {
        left
    })
}

fn disjunction(p: &mut Parser) -> Result<Type, Error> {
    let left = p.nested(shifted)?;
    Ok(if p.eat_any(&["∨", "+"]) {
        Or(left, p.nested(disjunction)?).into()
    } else {
        left
    })
}

fn shifted(p: &mut Parser) -> Result<Type, Error> {
    if p.eat_any(&["↓", "down"]) {
        Ok(Down(p.nested(shifted)?).into())
    } else if p.eat_any(&["↑", "up"]) {
        Ok(Up(p.nested(shifted)?).into())
    } else if p.eat("(") {
        p.until(")", implication)
    } else {
        Ok(Named(p.name()?.0).into())
    }
}
