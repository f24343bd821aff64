//! Inspection: rules 8 and 9, and figure 6.

use std::sync::Arc;

use super::frame::Frame;
use super::{Detail, Machine, Next};
use crate::fault::{Fallible, Fault};
use crate::heap::Shared;
use crate::limits::TICKS_PER_CALL;
use crate::program::{Kind, Program, TermId, arm_slots};
use crate::trail::{Builder, Node, Rule, Trail};
use crate::value::{Closure, Env, Scope, Val};

/// A node takes longer to normalise and to turn into a term than a call takes.
const TICKS_PER_NODE: u64 = 4 * TICKS_PER_CALL;

const R: usize = 0;
const T: usize = 1;
const BETA: usize = 2;
const LAM: usize = 5;
const APP: usize = 6;
const LET_BANG: usize = 7;
const TB: usize = 8;
const DELTA: usize = 9;

/// An inspection whose arms are being evaluated.
pub(super) struct Inspection {
    term: TermId,
    env: Env,
    outer: Node,
    written: u16,
    /// How many arms are done. Their values are on the value stack.
    done: usize,
    trails: [Node; 10],
}

impl Inspection {
    fn slot(&self) -> Option<usize> {
        arm_slots(self.written).nth(self.done)
    }

    /// Its own trail and that of its arms, given the trail of the arm that is running.
    pub fn around(&self, running: Node, builder: &mut Builder) -> (Node, Node) {
        let mut trails = self.trails;
        if let Some(slot) = self.slot() {
            trails[slot] = running;
        }
        (
            self.outer,
            builder.branches(&trails, self.written >> DELTA == 1),
        )
    }
}

impl Machine<'_, '_> {
    pub(super) fn start_inspection(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
    ) -> Fallible<Next> {
        let written = if let Kind::Inspect(written) = *program.kind(term) {
            written
        } else {
            0
        };
        let outer = self.set_trail_aside();
        self.other_bytes += size_of::<Inspection>();
        let inspection = Inspection {
            term,
            env,
            outer,
            written,
            done: 0,
            trails: [Node::REFL; 10],
        };
        self.next_arm(program, Box::new(inspection), None)
    }

    pub(super) fn next_arm(
        &mut self,
        program: &Program,
        mut inspection: Box<Inspection>,
        mut arm: Option<Val>,
    ) -> Fallible<Next> {
        loop {
            if let (Some(value), Some(slot)) = (arm, inspection.slot()) {
                self.values.push(value);
                inspection.trails[slot] = self.set_trail_aside();
                inspection.done += 1;
            }
            let Some(&child) = program.children(inspection.term).get(inspection.done) else {
                self.other_bytes -= size_of::<Inspection>();
                return self.inspect(program, &inspection);
            };
            arm = self.suspend(program, child, &inspection.env);
            if arm.is_none() {
                let env = inspection.env.clone();
                self.frames.push(Frame::Arms(inspection));
                return Ok(Next::Eval(child, env));
            }
        }
    }

    /// Rule 9.
    fn inspect(&mut self, program: &Program, inspection: &Inspection) -> Fallible<Next> {
        let term = inspection.term;
        self.require_unit(program, term)?;
        if self.detail == Detail::Values {
            return Err(Fault::needs_trails());
        }
        let (outer, arms) = inspection.around(Node::REFL, &mut self.unit.builder);
        let here = self.unit.builder.then(outer, arms);
        let (history, frames) = self.history_so_far(here);
        // Reading is paid for in advance: what is stored and walked now, and the fold after.
        let stored = (self.unit.builder.size() + frames) as u64;
        let steps = [Rule::Beta, Rule::BetaBang, Rule::Inspect, Rule::Delta]
            .map(|rule| history.count(rule));
        let least = steps.into_iter().fold(0, u64::saturating_add);
        self.within(
            self.budget
                .spend(least.saturating_mul(TICKS_PER_NODE).saturating_add(stored)),
            program,
            term,
        )?;
        let (reading, root, size) =
            Program::reading(&history, program.strategy, program.position(term));
        self.within(
            self.budget
                .spend(size.saturating_sub(least).saturating_mul(TICKS_PER_NODE)),
            program,
            term,
        )?;
        self.trail = self.unit.builder.step(here, Rule::Inspect);
        let inputs = self.all_arms(program, inspection);
        self.switch_to(&Shared::new(Scope {
            program: Arc::new(reading),
            inputs,
        }));
        Ok(Next::Eval(root, Env::EMPTY))
    }

    /// Figure 6: the nearest unit's trail, gathered from the frames inside it, and their number.
    fn history_so_far(&mut self, mut trail: Node) -> (Trail, usize) {
        let (mut program, mut walked): (&Program, usize) = (&self.scope.program, 0);
        for frame in self.frames.iter().rev() {
            match frame {
                Frame::Unit { .. } => break,
                Frame::Scope(scope) => program = &scope.program,
                Frame::Observe(_) => continue,
                _ => trail = frame.around(trail, program, &mut self.unit.builder),
            }
            walked += 1;
        }
        (self.unit.builder.snapshot(trail), walked)
    }

    /// The written arms, and for the others what `..` stands for.
    fn all_arms(&mut self, program: &Program, inspection: &Inspection) -> Vec<Val> {
        let written = self.values.split_off(self.values.len() - inspection.done);
        let mut arms = vec![written[R].clone(); 10];
        let defaults = Program::default_arms(program.strategy);
        let tb = defaults.items[0].1;
        let scope = Shared::new(Scope {
            program: defaults,
            inputs: vec![written[T].clone()],
        });
        for (slot, term) in [(LAM, Program::MAIN), (TB, tb)] {
            arms[slot] = Val::Function(Shared::new(Closure {
                scope: scope.clone(),
                term,
                env: Env::EMPTY,
            }));
        }
        arms[APP..=LET_BANG].fill(written[T].clone());
        for (slot, value) in arm_slots(inspection.written).zip(written) {
            arms[slot] = value;
        }
        if inspection.written >> DELTA == 0 {
            arms[DELTA] = arms[BETA].clone();
        }
        arms
    }
}
