//! A term split into a context and the subterm in its hole.

use super::{Rewrite, Shape, Tree};
use crate::error::Result;

pub(crate) struct Cursor<N: Shape> {
    pub(crate) focus: Tree<N>,
    /// Each ancestor, from the root down, with the position of the child that holds the hole.
    pub(crate) context: Vec<(Tree<N>, usize)>,
}

impl<N: Shape> Cursor<N> {
    pub(crate) fn new(root: &Tree<N>) -> Self {
        Self {
            focus: root.clone(),
            context: Vec::new(),
        }
    }

    /// Moves to a child, if there is one at that position.
    pub(crate) fn descend(&mut self, position: usize) -> bool {
        let Some(child) = self.focus.children().into_iter().nth(position) else {
            return false;
        };
        self.context
            .push((std::mem::replace(&mut self.focus, child), position));
        true
    }

    /// Moves to the next subterm, outermost and leftmost first.
    fn advance(&mut self) -> bool {
        let mut position = 0;
        while !self.descend(position) {
            let Some((parent, visited)) = self.context.pop() else {
                return false;
            };
            (self.focus, position) = (parent, visited + 1);
        }
        true
    }

    /// The whole term with `filler` in the hole.
    pub(crate) fn plug(&self, filler: Tree<N>) -> Tree<N> {
        let ancestors = self.context.iter().rev();
        ancestors.fold(filler, |child, (parent, position)| {
            parent.with_child(*position, &child)
        })
    }
}

impl<N: Shape> Tree<N> {
    /// The closure of `rules` under contexts: every way to rewrite one subterm, outermost and
    /// leftmost first. `rules` answers with all the rules that may apply at one place.
    pub(crate) fn reducts<R, I>(
        &self,
        rules: R,
    ) -> impl Iterator<Item = Result<(&'static str, Self)>> + use<N, R, I>
    where
        R: Fn(&Cursor<N>) -> Result<I>,
        I: IntoIterator<Item = Rewrite<N>>,
    {
        let mut cursor = Some(Cursor::new(self));
        let at_each_place = std::iter::from_fn(move || {
            let place = cursor.as_mut()?;
            let plug = |(rule, new)| Ok((rule, place.plug(new).bounded()?));
            let found = match rules(place) {
                Ok(rewrites) => rewrites.into_iter().flatten().map(plug).collect(),
                Err(error) => vec![Err(error)],
            };
            if !place.advance() {
                cursor = None;
            }
            Some(found)
        });
        at_each_place.flatten()
    }
}
