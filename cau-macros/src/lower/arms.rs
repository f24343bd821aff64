//! The arms of a `match`.

use super::Lowering;
use crate::syntax::{Arm, Pattern, PatternShape, Term};

const MAX_ALTERNATIVES: usize = 256;

impl Lowering<'_> {
    /// The arms that `if let` and `matches!` stand for.
    pub(super) fn two_arms(
        &mut self,
        pattern: Pattern,
        guard: Option<Term>,
        [body, otherwise]: [Term; 2],
    ) -> Vec<Arm> {
        let rest = Arm {
            pattern: Pattern::new(PatternShape::Any, pattern.extent),
            guard: None,
            body: otherwise,
        };
        let mut first = Arm {
            pattern,
            guard,
            body,
        };
        self.spread_alternatives(&mut first);
        vec![first, rest]
    }

    /// A guard runs once for each alternative that matches, so the machine must see them in a row.
    pub(super) fn spread_alternatives(&mut self, Arm { pattern, guard, .. }: &mut Arm) {
        match guard.as_ref().map(|_| spread(pattern)) {
            Some(Some(all)) if all.len() > 1 => pattern.shape = PatternShape::Either(all),
            Some(None) => self.report(pattern.extent, format!("a pattern with a guard may have at most {MAX_ALTERNATIVES} alternatives; split this arm")),
            Some(Some(_)) | None => {}
        }
    }
}

/// The patterns without `|` that this one stands for, in the order in which they are tried.
fn spread(pattern: &Pattern) -> Option<Vec<Pattern>> {
    let parts: Vec<Vec<Pattern>> = pattern
        .children()
        .into_iter()
        .map(spread)
        .collect::<Option<_>>()?;
    if let PatternShape::Either(_) = pattern.shape {
        return Some(parts.concat()).filter(|all| all.len() <= MAX_ALTERNATIVES);
    }
    parts
        .iter()
        .enumerate()
        .try_fold(vec![pattern.clone()], |so_far, (index, choices)| {
            let with = |whole: &Pattern, choice: &Pattern| {
                let mut whole = whole.clone();
                *whole.children_mut()[index] = choice.clone();
                whole
            };
            (so_far.len() * choices.len() <= MAX_ALTERNATIVES).then(|| {
                so_far
                    .iter()
                    .flat_map(|whole| choices.iter().map(|choice| with(whole, choice)))
                    .collect()
            })
        })
}
