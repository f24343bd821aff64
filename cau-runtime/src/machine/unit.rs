//! Units and `let!`: rules 5, 6 and 7.

use std::mem;

use smallvec::SmallVec;

use super::delay::Forced;
use super::frame::Frame;
use super::history::History;
use super::{Detail, Machine, Next, stuck};
use crate::fault::{ErrorKind, Fallible};
use crate::heap::Shared;
use crate::print::brief;
use crate::program::{Kind, Program, Splices, TermId};
use crate::trail::{Builder, Node, Rule, Trail};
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
    /// Rule 5: `q; let!(q', r); β!; X`.
    pub(super) fn open(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
        outer: Node,
        value: Val,
    ) -> Fallible<Next> {
        let (Val::Unit(unit), Kind::Open(_, splices)) = (&value, program.kind(term)) else {
            let message = format!(
                "`let!` needs a unit, and `{}` is none; use `let`",
                brief(&value)
            );
            return Err(stuck(ErrorKind::NotAUnit, message, program, term));
        };
        let congruence = self.unit.builder.let_bang(self.trail, Node::REFL);
        self.contract(outer, congruence, Rule::BetaBang);
        let (body, env) = (program.child(term, 1), env.bind_opened(unit.clone()));
        let spliced = self.splice(program, body, splices, &env)?;
        self.trail = self.unit.builder.then(self.trail, spliced);
        Ok(Next::Eval(body, env))
    }

    /// Rule 6: the unit starts with `⌈M[e]⌉`.
    pub(super) fn enter_unit(
        &mut self,
        program: &Program,
        term: TermId,
        splices: &Splices,
        env: Env,
    ) -> Fallible<Next> {
        let outer = self.set_trail_aside();
        self.frames.push(Frame::Unit { term, outer });
        let inner = OpenUnit {
            builder: Builder::new(self.detail == Detail::Trails),
            ..OpenUnit::default()
        };
        let around = mem::replace(&mut self.unit, inner);
        self.other_nodes += around.builder.size();
        self.other_bytes += around.bytes();
        self.outer_units.push_back(around);
        let body = program.child(term, 0);
        self.trail = self.splice(program, body, splices, &env)?;
        Ok(Next::Eval(body, env))
    }

    /// Rule 7.
    pub(super) fn leave_unit(
        &mut self,
        program: &Program,
        term: TermId,
        outer: Node,
        value: Val,
    ) -> Fallible<Next> {
        self.within(self.check_space(), program, term)?;
        let around = self
            .outer_units
            .pop_back()
            .expect("each unit frame has its open unit");
        self.other_nodes = self.other_nodes + self.unit.builder.size() - around.builder.size();
        self.other_bytes -= around.bytes();
        let OpenUnit {
            builder, history, ..
        } = mem::replace(&mut self.unit, around);
        let root = mem::replace(&mut self.trail, outer);
        let trail = builder.is_recording().then(|| builder.finish(root));
        Ok(Next::Return(Val::Unit(Shared::new(Unit {
            value,
            trail,
            named_steps: history.finish(),
        }))))
    }

    /// Joins the histories of the `let!` variables that occur in `body` to the current unit.
    fn splice(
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
            fills.extend(source.trail.clone());
        }
        if self.detail == Detail::Values {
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
