//! What a unit keeps while its body runs, and the histories that are spliced into it.

use std::mem;

use smallvec::SmallVec;

use super::delay::Forced;
use super::history::History;
use super::influence::Tracker;
use super::{Detail, Machine, stuck};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap::Shared;
use crate::print::brief;
use crate::program::{Program, Splices, TermId};
use crate::trail::{Builder, Node, Trail};
use crate::value::{Env, Unit, Val};

/// A unit whose body is running. The default one stands for the outside of every unit.
#[derive(Default)]
pub(super) struct OpenUnit {
    pub builder: Builder,
    pub history: History,
    pub forced: Forced,
}

impl OpenUnit {
    #[inline]
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.builder.bytes() + self.history.bytes() + self.forced.bytes()
    }
}

impl Machine<'_, '_> {
    pub(super) fn enter_unit(&mut self) {
        let inner = OpenUnit {
            builder: Builder::new(self.detail.has(Detail::Trails)),
            ..OpenUnit::default()
        };
        let around = mem::replace(&mut self.unit, inner);
        self.other_nodes += around.builder.size();
        self.other_bytes += around.bytes();
        self.outer_units.push_back(around);
        self.track(Tracker::enter_unit);
    }

    /// `!V`, given what the body came to.
    pub(super) fn leave_unit(&mut self, root: Node, value: Val) -> Val {
        let around = self
            .outer_units
            .pop_back()
            .expect("each unit frame has its open unit");
        self.other_nodes = self.other_nodes + self.unit.builder.size() - around.builder.size();
        self.other_bytes -= around.bytes();
        let OpenUnit {
            builder, history, ..
        } = mem::replace(&mut self.unit, around);
        let trail = builder.is_recording().then(|| builder.finish(root));
        let (named_steps, mut influence) = (history.finish(), Shared::EMPTY);
        self.track(|tracker| influence = tracker.leave_unit(&named_steps));
        Val::Unit(Shared::new(Unit {
            value,
            trail,
            named_steps,
            influence,
        }))
    }

    /// Joins the histories of the `let!` variables that occur in `body` to the current unit.
    pub(super) fn splice(
        &mut self,
        program: &Program,
        body: TermId,
        splices: &Splices,
        env: &Env,
    ) -> Fallible<Node> {
        if self.outer_units.is_empty() || splices.variables.is_empty() {
            return Ok(Node::REFL);
        }
        let mut fills: SmallVec<[Trail; 1]> = SmallVec::new();
        for &(_, index) in &splices.variables {
            let source: &Unit = &env.get(index).source;
            let joined = self.unit.history.join(&source.named_steps, &self.budget);
            self.within(joined, program, body)?;
            self.track(|tracker| tracker.splice(env.get(index)));
            fills.extend(source.trail.clone());
        }
        if !self.detail.has(Detail::Trails) {
            return Ok(Node::REFL);
        }
        let spliced = self
            .unit
            .builder
            .splice(program.template(body, splices), fills);
        self.within(self.check_space(), program, body)?;
        Ok(spliced)
    }
}

#[cold]
pub(super) fn not_a_unit(value: &Val, program: &Program, term: TermId) -> Box<Fault> {
    let message = format!(
        "`let!` needs a unit, and `{}` is none; use `let`",
        brief(value)
    );
    stuck(ErrorKind::NotAUnit, message, program, term)
}
