//! Checks patterns and binds their variables.

use proc_macro2::Ident;

use super::Resolver;
use super::scope::{Source, same_variable};
use crate::syntax::{Constant, Guess, Pattern, PatternShape, hidden, plain};

impl Resolver<'_> {
    /// Binds a pattern's variables, and says whether it is sound. If not, it becomes a slice
    /// pattern of just those variables, which the fast path binds to nothing.
    pub(super) fn pattern(&mut self, pattern: &mut Pattern, in_arm: bool) -> bool {
        let (names, reported) = (pattern.names(), self.errors.len());
        self.check_pattern(pattern, in_arm || self.untyped);
        // rustc would suggest `let … else`.
        if !in_arm && !self.untyped && pattern.is_plainly_refutable() {
            self.report(
                pattern.extent,
                "this pattern does not match every value; write `if let` or `match`",
            );
        }
        for (index, written) in names.iter().enumerate() {
            let (earlier, mut binder) = (&names[..index], written.clone());
            if earlier.iter().any(|other| same_variable(other, written)) {
                self.report(written.span().into(), format!("`{written}` is bound twice in this pattern; rename one, and compare them in a guard"));
            } else if earlier.iter().any(|other| plain(other) == plain(written)) {
                // They are from two macro expansions, and the listing tells slots apart by name.
                binder = hidden(&format!("{}_{index}", plain(written)), written.span());
                rename(pattern, written, &binder);
            }
            self.scope.bind_as(written, &binder, Source::Plain);
        }
        let is_sound = self.errors.len() == reported;
        if !is_sound {
            pattern.shape =
                PatternShape::List(pattern.names().into_iter().map(Pattern::binding).collect());
        }
        is_sound
    }

    fn check_alternatives(&mut self, alternatives: &[Pattern]) {
        let bound: Vec<Vec<Ident>> = alternatives.iter().map(Pattern::names).collect();
        let mut names = bound.iter().flatten();
        if let Some(name) = names.find(|name| !bound.iter().all(|own| own.contains(name))) {
            self.report(name.span().into(), format!("`{name}` must be bound in every alternative; write `_` instead, or split the arm"));
        }
    }

    fn check_pattern(&mut self, pattern: &mut Pattern, mut allows_list: bool) {
        let extent = pattern.extent;
        let mut constants: Vec<&mut Constant> = Vec::new();
        match &mut pattern.shape {
            PatternShape::Is(constant) => constants.push(constant),
            PatternShape::Range { start, end, .. } => constants.extend(start.iter_mut().chain(end)),
            PatternShape::Either(alternatives) => self.check_alternatives(alternatives),
            PatternShape::List(_) if !allows_list => {
                self.report(extent, "a slice pattern stands only at the top of a `match` arm; bind the list here, and `match` on it");
            }
            PatternShape::Variant(path, _) | PatternShape::Fields(path, ..) => {
                self.check_constructor(path);
                allows_list = !path.is_built_in();
            }
            PatternShape::Tuple(_) | PatternShape::List(_) => allows_list = false,
            _ => {}
        }
        for constant in constants {
            match constant {
                Constant::Literal(literal, _) => drop(self.check_literal(literal, extent)),
                Constant::Named(path, index) => {
                    *index = self.input(path);
                    self.names
                        .guesses
                        .extend(path.as_ident().cloned().map(Guess::Constant));
                }
            }
        }
        pattern
            .children_mut()
            .into_iter()
            .for_each(|part| self.check_pattern(part, allows_list || self.untyped));
    }
}

fn rename(pattern: &mut Pattern, written: &Ident, new: &Ident) {
    if let PatternShape::Bind(name, _) = &mut pattern.shape
        && same_variable(name, written)
    {
        name.clone_from(new);
    }
    pattern
        .children_mut()
        .into_iter()
        .for_each(|part| rename(part, written, new));
}
