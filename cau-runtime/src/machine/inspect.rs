//! What surrounds rules 8 and 9: the arms, and J, which is figure 6.

use std::sync::Arc;

use cau_syntax::fuel::TICKS_PER_NODE;
use cau_syntax::{Arm, Arms};

use super::frame::Frame;
use super::{Detail, Machine, Next};
use crate::base::fault::{Fallible, Fault, Need};
use crate::base::heap::Shared;
use crate::program::{Program, TermId};
use crate::trail::{Builder, Node, Rule, Trail};
use crate::value::{Closure, Env, Scope, Val};

/// An inspection whose arms are being evaluated.
pub(super) struct Inspection {
    pub term: TermId,
    env: Env,
    pub outer: Node,
    written: Arms,
    /// How many arms are done. Their values are on the value stack.
    done: usize,
    trails: [Node; Arm::COUNT],
}

impl Inspection {
    pub fn new(term: TermId, written: Arms, env: Env) -> Box<Self> {
        Box::new(Self {
            term,
            env,
            outer: Node::REFL,
            written,
            done: 0,
            trails: [Node::REFL; Arm::COUNT],
        })
    }

    /// The place of the arm that is running.
    fn slot(&self) -> Option<usize> {
        self.written.iter().nth(self.done).map(|arm| arm as usize)
    }

    /// `tb(…)`, given the trail of the arm that is running.
    pub fn branches(&self, running: Node, builder: &mut Builder) -> Node {
        let mut trails = self.trails;
        if let Some(slot) = self.slot() {
            trails[slot] = running;
        }
        builder.branches(&trails, self.written.has(Arm::Delta))
    }
}

impl Machine<'_, '_> {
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
                return self.rule_9(program, &inspection);
            };
            arm = self.suspend(program, child, &inspection.env);
            if arm.is_none() {
                let env = inspection.env.clone();
                self.frames.push(Frame::Arms(inspection));
                return Ok(Next::Eval(child, env));
            }
        }
    }

    /// J: a program that reads the unit's trail, which ends in `here`, and its term.
    pub(super) fn read_history(
        &mut self,
        program: &Program,
        term: TermId,
        here: Node,
    ) -> Fallible<(Program, TermId)> {
        self.require_unit(program, term)?;
        if !self.detail.has(Detail::Trails) {
            return Err(Fault::needs(Need::Trails));
        }
        self.depend_on_unit();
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
        Ok((reading, root))
    }

    /// Figure 6: the nearest unit's trail, gathered from the frames inside it, and their number.
    fn history_so_far(&mut self, mut trail: Node) -> (Trail, usize) {
        let (mut program, mut walked): (&Program, usize) = (&self.scope.program, 0);
        for frame in self.frames.iter().rev() {
            if let Frame::Unit { .. } = frame {
                break;
            } else if let Frame::Observe(_) | Frame::Fit(_) = frame {
                continue;
            } else if let Frame::Scope(scope) = frame {
                program = &scope.program;
            }
            trail = frame.around(trail, program, &mut self.unit.builder);
            walked += 1;
        }
        (self.unit.builder.snapshot(trail), walked)
    }

    /// Gives `reading` the written arms as its inputs, and for the others what `..` stands for.
    pub(super) fn with_arms(&mut self, reading: Program, inspection: &Inspection) -> Shared<Scope> {
        let written = self.values.split_off(self.values.len() - inspection.done);
        let [refl, trans] = [Arm::Refl, Arm::Trans].map(|arm| &written[arm as usize]);
        let defaults = Scope::shared(Program::default_arms(reading.strategy), vec![trans.clone()]);
        let function = |term: TermId| {
            Val::Function(Shared::new(Closure {
                scope: defaults.clone(),
                term,
                env: Env::EMPTY,
            }))
        };
        let (mut arms, mut next): (Vec<Val>, _) = (Vec::with_capacity(Arm::COUNT), written.iter());
        for arm in Arm::ALL {
            let own = inspection.written.has(arm).then(|| next.next()).flatten();
            arms.push(own.cloned().unwrap_or_else(|| match arm {
                Arm::Refl | Arm::Beta | Arm::BetaBang | Arm::Inspect => refl.clone(),
                Arm::Trans | Arm::App | Arm::LetBang => trans.clone(),
                Arm::Lam => function(Program::MAIN),
                Arm::Branches => function(defaults.program.items[0].1),
                Arm::Delta => arms[Arm::Beta as usize].clone(),
            }));
        }
        Scope::shared(Arc::new(reading), arms)
    }
}
