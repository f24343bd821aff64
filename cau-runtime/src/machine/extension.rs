//! The extensions: each is a constant applied to its operands, and takes one `δ` step.

use cau_syntax::Op;
use smallvec::SmallVec;

use super::frame::Frame;
use super::{Asking, Machine, Next, out_of_place, stuck};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::ops::equal::{Comparison, Verdict};
use crate::ops::typed::{self, Misfit};
use crate::ops::{self, Trap, WRONG_TYPES};
use crate::print::{brief, with_operands};
use crate::program::routine::Routines;
use crate::program::shape;
use crate::program::{Construction, Kind, NamedStep, Program, TermId};
use crate::trail::{Node, Rule};
use crate::value::{Env, Val, part, scalar};

impl Machine<'_, '_> {
    pub(super) fn start_extension(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
    ) -> Fallible<Next> {
        let outer = self.set_trail_aside();
        self.operands(program, term, env, 0, outer, Node::REFL)
    }

    /// Evaluates the operands from `index` on, left to right, and then takes the step.
    #[inline(never)]
    pub(super) fn operands(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
        mut index: u32,
        outer: Node,
        mut spine: Node,
    ) -> Fallible<Next> {
        let (kind, children) = (program.kind(term), program.children(term));
        let branches = matches!(kind, Kind::If | Kind::Match);
        while let Some(&child) = children.get(index as usize) {
            let decided = matches!((kind, self.values.last()), (Kind::ShortCircuit(connective), Some(&Val::Bool(left))) if left == connective.decided_by());
            if index == 1 && (branches || decided) {
                break;
            }
            let is_field =
                matches!(kind, Kind::Tuple) || matches!(kind, Kind::New(new) if !new.has_base);
            let ready = if self.shortcuts || is_field {
                self.immediate(program, child, &env)?
            } else {
                None
            };
            let Some((value, trail)) = ready else {
                let needs_env = index as usize + 1 < children.len();
                let kept = if needs_env { env.clone() } else { Env::EMPTY };
                self.frames.push(Frame::Operand {
                    term,
                    env: kept,
                    index,
                    outer,
                    spine,
                });
                self.trail = Node::REFL;
                return Ok(Next::Eval(child, env));
            };
            self.values.push(value);
            spine = self.unit.builder.app(spine, trail);
            index += 1;
        }
        if children.is_empty() && !matches!(kind, Kind::Host { .. } | Kind::Routine(_)) {
            // `None` and `[]` are values already.
            self.trail = outer;
        } else {
            let spine = self
                .unit
                .builder
                .app_idle(spine, children.len() - index as usize);
            self.contract(outer, spine, Rule::Delta);
        }
        self.delta(program, term, env, self.values.len() - index as usize)
    }

    /// The operands are on the value stack, from `first` up.
    #[inline]
    fn delta(&mut self, program: &Program, term: TermId, env: Env, first: usize) -> Fallible<Next> {
        let operands: &[Val] = &self.values[first..];
        let result = match program.kind(term) {
            Kind::Op(Op::Eq | Op::Ne) if !self.shortcuts => {
                let (right, left) = (self.pop_value(), self.pop_value());
                return self.compare(program, term, Box::new(Comparison::new(left, right)));
            }
            Kind::Op(op) => match operands {
                [left, right] => ops::run(*op, &self.budget, &[left, right]),
                _ => ops::run(
                    *op,
                    &self.budget,
                    &operands.iter().collect::<SmallVec<[&Val; 4]>>(),
                ),
            },
            Kind::TypedOp(own) => typed::run(own, operands, &self.budget),
            Kind::Field(name) => field(&operands[0], name),
            Kind::ShortCircuit(_) => match operands {
                [result @ Val::Bool(_)] | [Val::Bool(_), result @ Val::Bool(_)] => {
                    Ok(result.clone())
                }
                _ => Err(WRONG_TYPES),
            },
            Kind::New(construction) => construct(construction, operands),
            Kind::If => return Ok(Next::Eval(branch(&self.pop_value(), program, term)?, env)),
            Kind::Tuple => return Ok(Next::Return(Val::tuple(self.values.split_off(first)))),
            Kind::List => return self.list(program, term, first),
            Kind::Host {
                path,
                step,
                site,
                tried,
                routine,
            } => {
                let answer: Fallible<Val> = self.call_host(
                    path,
                    step,
                    *site,
                    first,
                    routine.map(|index| (&program.routines, index, *tried)),
                );
                return answer
                    .map(Next::Return)
                    .map_err(|fault| fault.at(program.position(term)));
            }
            Kind::Routine(describes_error) => {
                return self
                    .call_routine(&program.routines, first, *describes_error)
                    .map(Next::Return);
            }
            Kind::Note(step) => {
                self.named_step(step);
                return Ok(Next::Return(self.pop_value()));
            }
            Kind::Chain(stages) => return self.start_chain(program, term, stages, first),
            Kind::Match => return self.start_match(program, term, env),
            Kind::Force => return self.force(program, term),
            Kind::Literal(_)
            | Kind::Var { .. }
            | Kind::Input(_)
            | Kind::Item(_)
            | Kind::Lam(_)
            | Kind::Apply
            | Kind::Let(_)
            | Kind::Open(..)
            | Kind::Unit(_)
            | Kind::Inspect(_)
            | Kind::History
            | Kind::Delay(..)
            | Kind::Observe(_)
            | Kind::Fit(_)
            | Kind::Arm(_)
            | Kind::Pattern(_) => return Err(out_of_place(program, term)),
        };
        let value =
            result.map_err(|trap| self.trapped(trap, program, term, &self.values[first..]))?;
        self.values.truncate(first);
        self.check_made(&value, program, term)?;
        self.demand(value)
    }

    fn list(&mut self, program: &Program, term: TermId, first: usize) -> Fallible<Next> {
        let items = self.values.split_off(first);
        self.within(self.budget.make_list(items.len() as u64), program, term)?;
        Ok(Next::Return(Val::list(items)))
    }

    #[inline(never)]
    fn call_host(
        &mut self,
        path: &str,
        step: &NamedStep,
        site: u32,
        first: usize,
        routine: Option<(&Routines, u32, bool)>,
    ) -> Fallible<Val> {
        if self.scope.address() != self.home {
            let message = format!(
                "the host function `{path}` cannot be called after its block has ended; call it \
                 in that block, or pass its result in as an argument"
            );
            return Err(Fault::new(ErrorKind::Host, message));
        }
        if let Some(tracker) = &mut self.tracker {
            tracker.show_host(&self.values[first..]);
        }
        // Before an audited function's own answers stands one that says nothing.
        let answer = match (routine, self.answers.asking()) {
            (None, _) | (Some(_), Asking::InOrder) => {
                self.answers.answer(path, site, &self.values[first..])
            }
            (Some(_), Asking::WithArguments) => self.answers.answer("", site, &[]),
            (Some(_), Asking::ByArguments) => {
                self.answers.supply(Ok(&Val::Nothing));
                Ok((Val::Nothing, Default::default()))
            }
        };
        if let (Some((code, index, tried)), true) = (routine, answer.is_ok()) {
            return self.call_from_block(code, index as usize, first, tried);
        }
        self.values.truncate(first);
        self.shortcuts &= !self.answers.may_suspend();
        self.named_step(step);
        let (answer, chosen) = answer?;
        self.track(|tracker| tracker.absorb(&chosen));
        Ok(answer)
    }

    pub(super) fn fit(&mut self, program: &Program, term: TermId, value: &Val) -> Fallible<Next> {
        let Kind::Fit(wanted) = program.kind(term) else {
            return Err(out_of_place(program, term));
        };
        let fitted = typed::fit(value, wanted, &self.allowance).map_err(|misfit| match misfit {
            Misfit::Trap(trap) => self.trapped(trap, program, term, &[]),
            Misfit::Integer(number, int) => {
                let message = format!("{} does not fit in `{}`", brief(&number), int.name());
                stuck(ErrorKind::Overflow, message, program, term)
            }
        })?;
        self.check_made(&fitted, program, term)?;
        Ok(Next::Return(fitted))
    }

    /// One operation can make a large value, so the check cannot wait for the next call.
    #[inline]
    pub(super) fn check_made(&self, value: &Val, program: &Program, term: TermId) -> Fallible<()> {
        if matches!(value, Val::Int(_) | Val::Bool(_) | Val::Float(_)) {
            return Ok(());
        }
        self.within(self.check_space(), program, term)
    }

    /// `==` and `!=` where fields may have to be forced.
    pub(super) fn compare(
        &mut self,
        program: &Program,
        term: TermId,
        mut comparison: Box<Comparison>,
    ) -> Fallible<Next> {
        match comparison.advance(&self.budget) {
            Ok(Verdict::Equal(equal)) => {
                let negated = matches!(program.kind(term), Kind::Op(Op::Ne));
                Ok(Next::Return(Val::Bool(equal != negated)))
            }
            Ok(Verdict::Needs(field)) => {
                self.demand_aside(field, Frame::Compare { term, comparison })
            }
            Err(trap) => Err(self.trapped(trap, program, term, &[])),
        }
    }

    #[cold]
    pub(super) fn trapped(
        &self,
        trap: Trap,
        program: &Program,
        term: TermId,
        operands: &[Val],
    ) -> Box<Fault> {
        match trap {
            Trap::Limit(limit) => {
                Fault::exceeded(limit, self.limits.get(limit)).at(program.position(term))
            }
            Trap::Fault(kind, cause) => {
                let operation = with_operands(&self.scope, term, operands);
                stuck(kind, format!("{cause} in `{operation}`"), program, term)
            }
        }
    }
}

/// The branch that the `if` takes.
#[inline(always)]
pub(super) fn branch(condition: &Val, program: &Program, term: TermId) -> Fallible<TermId> {
    if let Val::Bool(holds) = *condition {
        Ok(program.child(term, 2 - usize::from(holds)))
    } else {
        Err(not_a_condition(condition, program, term))
    }
}

#[cold]
fn not_a_condition(value: &Val, program: &Program, term: TermId) -> Box<Fault> {
    let message = format!("the condition `{}` is not a `bool`", brief(value));
    stuck(ErrorKind::Type, message, program, term)
}

const NO_SUCH_FIELD: Trap = Trap::Fault(ErrorKind::Type, "no such field");

pub(super) fn field(object: &Val, name: &str) -> Result<Val, Trap> {
    let index = match object {
        Val::Data(object) => object.index_of(name),
        Val::Tuple(_) => name.parse().ok(),
        scalar!() | part!() | Val::List(_) | Val::Map(_) => None,
    };
    index
        .and_then(|index| object.children().get(index).cloned())
        .ok_or(NO_SUCH_FIELD)
}

fn construct(construction: &Construction, operands: &[Val]) -> Result<Val, Trap> {
    if !construction.has_base {
        let mut fields = vec![Val::Nothing; operands.len()];
        for (&place, value) in construction.places.iter().zip(operands) {
            fields[place] = value.clone();
        }
        return Ok(Val::data(construction.shape.clone(), fields));
    }
    let Some(Val::Data(base)) = operands.last() else {
        return Err(WRONG_TYPES);
    };
    let mut fields = base.fields.clone();
    for (name, value) in shape::fields(&construction.written).zip(operands) {
        fields[base.index_of(name).ok_or(NO_SUCH_FIELD)?] = value.clone();
    }
    Ok(Val::data(base.shape.clone(), fields))
}
