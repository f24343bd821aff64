//! Chains of list methods. Each item goes through every stage before the next is drawn, and
//! none is drawn that the result does not need, as with Rust's iterators.

use cau_syntax::fuel::TICKS_PER_CALL;
use cau_syntax::{Op, Stage};

use super::frame::Frame;
use super::{Machine, Next};
use crate::base::fault::Fallible;
use crate::base::limits::Budget;
use crate::ops::items::Items;
use crate::ops::{self, OVERFLOW, Trap, WRONG_TYPES};
use crate::program::shape;
use crate::program::{Program, TermId};
use crate::trail::Node;
use crate::value::Val;

struct Link {
    stage: Stage,
    /// Its function, if it has one.
    function: Val,
    /// The items still to take or skip, or those seen so far.
    count: i64,
}

pub(super) struct Chain {
    term: TermId,
    items: Items,
    drawn: u64,
    links: Vec<Link>,
    /// The item under way, and the link that it has reached.
    item: Val,
    at: usize,
    /// The result so far.
    result: Option<Val>,
    best_key: Option<Val>,
    collected: Vec<Val>,
    /// What the last stage combines or compares items with.
    op: Option<Op>,
    stopped: bool,
}

/// What becomes of the item under way.
enum Fate {
    Passes,
    Dropped,
    NeedsCall,
}

impl Chain {
    fn new(
        term: TermId,
        stages: &[Stage],
        operands: &[Val],
        budget: &Budget,
    ) -> Result<Self, Trap> {
        let (mut rest, mut result) = (&operands[1..], None);
        let mut links: Vec<Link> = Vec::with_capacity(stages.len());
        for &stage in stages {
            let own;
            (own, rest) = rest.split_at(stage.operands());
            let mut link = Link {
                stage,
                function: own.last().cloned().unwrap_or(Val::Nothing),
                count: 0,
            };
            match (stage, own) {
                (Stage::Take | Stage::Skip, &[Val::Int(count)]) => {
                    link.count = Some(count).filter(|&count| count >= 0).ok_or(OVERFLOW)?
                }
                (Stage::Take | Stage::Skip, [Val::Wide(_)]) => return Err(ops::wide::TOO_WIDE),
                (Stage::Take | Stage::Skip, _) => return Err(WRONG_TYPES),
                (Stage::Sum | Stage::Product | Stage::Fold | Stage::MapOr, _) => {
                    result = Some(own[0].clone())
                }
                _ => {}
            }
            links.push(link);
        }
        let op = stages[stages.len() - 1].combines_with();
        let items = Items::of(&operands[0], budget)?;
        Ok(Self {
            term,
            items,
            drawn: 0,
            links,
            item: Val::Nothing,
            at: 0,
            result,
            best_key: None,
            collected: Vec::new(),
            op,
            stopped: false,
        })
    }

    fn is_finished(&self) -> bool {
        self.stopped
            || self.drawn == self.items.length
            || self
                .links
                .iter()
                .any(|link| link.stage == Stage::Take && link.count == 0)
    }

    /// Takes the item through the link it has reached. `answer` is what the link's function said.
    fn advance(&mut self, answer: Option<Val>, budget: &Budget) -> Result<Fate, Trap> {
        let link = &mut self.links[self.at];
        let combine =
            |left: &Val, right: &Val| ops::run(self.op.ok_or(WRONG_TYPES)?, budget, &[left, right]);
        let answer = match (link.stage, answer) {
            (_, Some(answer)) => answer,
            (Stage::Min | Stage::Max, _) => self.item.clone(),
            (stage, _) if stage.parameters().is_some() => return Ok(Fate::NeedsCall),
            _ => Val::Nothing,
        };
        let holds = if let Val::Bool(holds) = answer {
            Ok(holds)
        } else {
            Err(WRONG_TYPES)
        };
        match link.stage {
            Stage::Map => self.item = answer,
            Stage::Filter if !holds? => return Ok(Fate::Dropped),
            Stage::Filter => {}
            Stage::FilterMap => match answer.shape() {
                shape::SOME => self.item = answer.children()[0].clone(),
                shape::NONE => return Ok(Fate::Dropped),
                _ => return Err(WRONG_TYPES),
            },
            Stage::TakeWhile => self.stopped = !holds?,
            Stage::Take => link.count -= 1,
            Stage::Skip if link.count == 0 => {}
            Stage::Skip => {
                link.count -= 1;
                return Ok(Fate::Dropped);
            }
            Stage::Enumerate => {
                self.item = Val::tuple(vec![Val::Int(link.count), self.item.clone()]);
                link.count += 1;
            }
            Stage::Rebuild | Stage::Collect => {
                budget.allow_length(self.collected.len() as u64 + 1)?;
                self.collected.push(self.item.clone());
            }
            Stage::Sum | Stage::Product => {
                self.result = Some(combine(
                    self.result.as_ref().ok_or(WRONG_TYPES)?,
                    &self.item,
                )?)
            }
            Stage::Count => link.count += 1,
            Stage::Fold | Stage::MapOr => self.result = Some(answer),
            Stage::All => self.stopped = !holds?,
            Stage::Any | Stage::Find | Stage::Position | Stage::Next => {
                self.stopped = link.stage == Stage::Next || holds?;
                if self.stopped {
                    self.result = Some(if link.stage == Stage::Position {
                        Val::Int(link.count)
                    } else {
                        self.item.clone()
                    });
                }
                link.count += 1;
            }
            Stage::Min | Stage::Max | Stage::MinByKey | Stage::MaxByKey => {
                let better = self
                    .best_key
                    .as_ref()
                    .map(|best| combine(&answer, best))
                    .transpose()?;
                if !matches!(better, Some(Val::Bool(false))) {
                    (self.best_key, self.result) = (Some(answer), Some(self.item.clone()));
                }
            }
        }
        if link.stage == Stage::All && self.stopped {
            self.result = Some(Val::Nothing);
        }
        Ok(if self.stopped || link.stage.ends_chain() {
            Fate::Dropped
        } else {
            Fate::Passes
        })
    }

    fn finish(self) -> Result<Val, Trap> {
        let last = &self.links[self.links.len() - 1];
        Ok(match last.stage {
            Stage::Rebuild => self.items.rebuild(self.collected)?,
            Stage::Collect => Val::list(self.collected),
            Stage::Count => Val::Int(last.count),
            Stage::Any => Val::Bool(self.result.is_some()),
            Stage::All => Val::Bool(self.result.is_none()),
            Stage::Sum | Stage::Product | Stage::Fold | Stage::MapOr => {
                self.result.ok_or(WRONG_TYPES)?
            }
            Stage::Find
            | Stage::Position
            | Stage::Next
            | Stage::Min
            | Stage::Max
            | Stage::MinByKey
            | Stage::MaxByKey => Val::option(self.result),
            Stage::Map
            | Stage::Filter
            | Stage::FilterMap
            | Stage::TakeWhile
            | Stage::Take
            | Stage::Skip
            | Stage::Enumerate => return Err(WRONG_TYPES),
        })
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.links) + self.collected.capacity() * size_of::<Val>()
    }
}

impl Machine<'_, '_> {
    pub(super) fn start_chain(
        &mut self,
        program: &Program,
        term: TermId,
        stages: &[Stage],
        first: usize,
    ) -> Fallible<Next> {
        let chain = Chain::new(term, stages, &self.values[first..], &self.budget)
            .map_err(|trap| self.trapped(trap, program, term, &self.values[first..]))?;
        self.values.truncate(first);
        self.run_chain(program, Box::new(chain), None)
    }

    pub(super) fn resume_chain(
        &mut self,
        program: &Program,
        chain: Box<Chain>,
        answer: Val,
    ) -> Fallible<Next> {
        self.other_bytes -= chain.bytes();
        self.run_chain(program, chain, Some(answer))
    }

    fn run_chain(
        &mut self,
        program: &Program,
        mut chain: Box<Chain>,
        mut answer: Option<Val>,
    ) -> Fallible<Next> {
        let term = chain.term;
        let mut under_way = answer.is_some();
        loop {
            if !under_way {
                if chain.is_finished() {
                    let value = chain
                        .finish()
                        .map_err(|trap| self.trapped(trap, program, term, &[]))?;
                    self.within(self.check_space(), program, term)?;
                    return Ok(Next::Return(value));
                }
                self.within(
                    self.budget
                        .spend(TICKS_PER_CALL)
                        .and_then(|()| self.check_space()),
                    program,
                    term,
                )?;
                (chain.item, chain.at) = (chain.items.get(chain.drawn), 0);
                chain.drawn += 1;
            }
            match chain
                .advance(answer.take(), &self.budget)
                .map_err(|trap| self.trapped(trap, program, term, &[]))?
            {
                Fate::Passes => (chain.at, under_way) = (chain.at + 1, true),
                Fate::Dropped => under_way = false,
                Fate::NeedsCall => return self.call_link(program, chain),
            }
        }
    }

    fn call_link(&mut self, program: &Program, mut chain: Box<Chain>) -> Fallible<Next> {
        let (term, link) = (chain.term, &chain.links[chain.at]);
        let (function, item) = (link.function.clone(), chain.item.clone());
        let accumulator = if link.stage == Stage::Fold {
            chain.result.take()
        } else {
            None
        };
        self.other_bytes += chain.bytes();
        self.step_aside(Frame::Chain(chain));
        let argument = match accumulator {
            None => item,
            Some(accumulator) => {
                self.values.push(item);
                self.frames.push(Frame::SecondArgument { term });
                accumulator
            }
        };
        self.rule_2(program, term, [Node::REFL; 3], function, argument)
    }
}
