//! A block's `match` on marked values.

use std::cmp::Ordering;

use cau_syntax::Op;

use super::block::{Env, Evaluator, stuck};
use super::untraceable;
use crate::base::fault::{ErrorKind, Fallible};
use crate::ops::library::compare;
use crate::program::{Kind, Pattern, Program, TermId, shape};
use crate::value::Datum;

struct Matcher<'m> {
    program: &'m Program,
    /// Whether it is the only pattern, and so takes its value apart without choosing.
    is_certain: bool,
    slots: Vec<Datum>,
}

impl Evaluator<'_, '_, '_> {
    pub(super) fn choose_arm(
        &mut self,
        program: &Program,
        all: &[TermId],
        env: Env,
    ) -> Fallible<Datum> {
        let scrutinee: Datum = self.eval(all[0], env)?;
        for &arm in &all[1..] {
            let (Kind::Arm(names), [pattern, guard @ .., body]) =
                (program.kind(arm), program.children(arm))
            else {
                return Err(untraceable());
            };
            let is_either: bool = matches!(program.kind(*pattern), Kind::Pattern(Pattern::Either));
            for &alternative in if is_either {
                program.children(*pattern)
            } else {
                std::slice::from_ref(pattern)
            } {
                let is_certain: bool = all.len() == 2 && !is_either;
                let mut matcher: Matcher<'_> = Matcher {
                    program,
                    is_certain,
                    slots: vec![Datum::NOTHING; names.len()],
                };
                if !self.matches(&mut matcher, alternative, &scrutinee)? {
                    continue;
                }
                let env: Env = matcher
                    .slots
                    .into_iter()
                    .try_fold(env, |env, value| self.bind(env, value))?;
                if guard
                    .first()
                    .map_or(Ok(true), |&own| self.eval(own, env)?.truth())?
                {
                    return self.eval(*body, env);
                }
            }
        }
        Err(stuck(ErrorKind::Type))
    }

    fn matches(&mut self, matcher: &mut Matcher<'_>, id: TermId, marked: &Datum) -> Fallible<bool> {
        let program: &Program = matcher.program;
        let (Kind::Pattern(pattern), children) = (program.kind(id), program.children(id)) else {
            return Err(untraceable());
        };
        let value: &Datum = match pattern.looks_at_value() {
            true if matcher.is_certain => marked.through(),
            true => marked.seen(),
            false => marked,
        };
        let is_named = |written: &str| shape::variant(value.shape()) == shape::constructor(written);
        match pattern {
            Pattern::Any | Pattern::Rest => Ok(true),
            Pattern::Bind(slot, _) => {
                matcher.slots[*slot as usize] = value.clone();
                self.matches(matcher, children[0], value)
            }
            Pattern::Either => children.iter().try_fold(false, |found, &own| {
                Ok(found || self.matches(matcher, own, value)?)
            }),
            Pattern::Is => {
                let constant: Datum = self.eval(children[0], Env::EMPTY)?;
                self.operate(Op::Eq, &[constant, value.clone()])?.truth()
            }
            Pattern::Range(bounds) => {
                let mut against = |bound: usize| {
                    self.eval(children[bound], Env::EMPTY)
                        .and_then(|own| compare(value, &own, self.budget()))
                };
                let is_below =
                    |order: Ordering| order.is_lt() || bounds.is_inclusive() && order.is_eq();
                Ok(
                    (!bounds.has_start() || against(0)?.is_some_and(Ordering::is_ge))
                        && (!bounds.has_end()
                            || against(children.len() - 1)?.is_some_and(is_below)),
                )
            }
            Pattern::Tuple | Pattern::List => self.sequence(matcher, children, value.items()),
            Pattern::Variant(name) => {
                Ok(is_named(name) && self.sequence(matcher, children, value.items())?)
            }
            Pattern::Fields(written) => shape::fields(written).zip(children).try_fold(
                is_named(written),
                |holds, (name, &inner)| {
                    let field: Option<&Datum> = shape::fields(value.shape())
                        .zip(value.items())
                        .find(|own| own.0 == name)
                        .map(|own| own.1);
                    field
                        .filter(|_| holds)
                        .map_or(Ok(false), |field| self.matches(matcher, inner, field))
                },
            ),
        }
    }

    fn sequence(
        &mut self,
        matcher: &mut Matcher<'_>,
        patterns: &[TermId],
        items: &[Datum],
    ) -> Fallible<bool> {
        let mut values: Vec<Datum> = Vec::new();
        match matcher.program.rest_among(patterns) {
            Some(rest) if items.len() + 1 >= patterns.len() => {
                let after: usize = items.len() + rest + 1 - patterns.len();
                self.budget()
                    .check(self.budget().spend(items.len() as u64))?;
                values.extend(
                    [
                        &items[..rest],
                        &[Datum::list(items[rest..after].to_vec())],
                        &items[after..],
                    ]
                    .concat(),
                );
            }
            None if items.len() == patterns.len() => values.extend_from_slice(items),
            Some(_) | None => return Ok(false),
        }
        patterns
            .iter()
            .zip(&values)
            .try_fold(true, |holds, (&inner, value)| {
                Ok(holds && self.matches(matcher, inner, value)?)
            })
    }
}
