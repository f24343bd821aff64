//! A block's chains on marked values, item by item as on the machine.

use cau_syntax::Stage;

use super::block::{Evaluator, stuck};
use super::untraceable;
use crate::base::fault::{ErrorKind, Fallible};
use crate::ops::items::Items;
use crate::program::shape;
use crate::value::Datum;

struct Link {
    stage: Stage,
    function: Datum,
    /// The items still to take or skip, or those seen so far.
    count: i128,
}

#[derive(Default)]
struct Progress {
    result: Option<Datum>,
    best_key: Option<Datum>,
    collected: Vec<Datum>,
    is_stopped: bool,
}

impl Evaluator<'_, '_, '_> {
    pub(super) fn chain(&mut self, stages: &[Stage], operands: &[Datum]) -> Fallible<Datum> {
        let (source, mut rest): (&Datum, &[Datum]) = (operands[0].seen(), &operands[1..]);
        let (mut links, mut progress): (Vec<Link>, Progress) = Default::default();
        for &stage in stages {
            let own: &[Datum];
            (own, rest) = rest.split_at(stage.operands());
            let count: i128 = if matches!(stage, Stage::Take | Stage::Skip) {
                own[0].int()?
            } else {
                0
            };
            (count >= 0)
                .then_some(())
                .ok_or_else(|| stuck(ErrorKind::Overflow))?;
            if matches!(
                stage,
                Stage::Sum | Stage::Product | Stage::Fold | Stage::MapOr
            ) {
                progress.result = Some(own[0].clone());
            }
            links.push(Link {
                stage,
                function: own.last().cloned().unwrap_or(Datum::NOTHING),
                count,
            });
        }
        let range: Option<Items> = source
            .shape()
            .starts_with("Range")
            .then(|| Items::of(&self.whole(source), self.budget()).ok())
            .flatten();
        let items: &[Datum] = if source.shape() == shape::ERR {
            &[]
        } else {
            source.items()
        };
        for index in 0..range.as_ref().map_or(items.len() as u64, |own| own.length) {
            if progress.is_stopped
                || links
                    .iter()
                    .any(|own| own.stage == Stage::Take && own.count == 0)
            {
                break;
            }
            self.budget().check(
                self.budget()
                    .spend(cau_syntax::fuel::TICKS_PER_CALL)
                    .and_then(|()| self.budget().allow_length(progress.collected.len() as u64)),
            )?;
            let mut item: Option<Datum> = Some(match &range {
                Some(range) => Datum::of(&range.get(index), self.budget())?,
                None => items[index as usize].clone(),
            });
            for link in &mut links {
                item = item.map_or(Ok(None), |item| self.pass(link, item, &mut progress))?;
            }
        }
        let (
            last,
            Progress {
                result,
                mut collected,
                ..
            },
        ) = (links.last().ok_or_else(untraceable)?, progress);
        Ok(match (last.stage, source.shape()) {
            (Stage::Rebuild, shape::SOME | shape::NONE) => collected.pop().into(),
            (Stage::Rebuild, shape::OK) => {
                Datum::data(shape::OK, vec![collected.pop().ok_or_else(untraceable)?])
            }
            (Stage::Rebuild, shape::ERR) => source.clone(),
            (Stage::Rebuild | Stage::Collect, _) => Datum::list(collected),
            (Stage::Count, _) => Datum::Int(last.count),
            (Stage::Any | Stage::All, _) => (result.is_some() == (last.stage == Stage::Any)).into(),
            (Stage::Sum | Stage::Product | Stage::Fold | Stage::MapOr, _) => {
                result.ok_or_else(untraceable)?
            }
            _ => result.into(),
        })
    }

    /// Gives the item for the next link, if it gets that far.
    fn pass(
        &mut self,
        link: &mut Link,
        item: Datum,
        progress: &mut Progress,
    ) -> Fallible<Option<Datum>> {
        let answer: Datum = match (link.stage, progress.result.clone()) {
            (Stage::Fold, Some(all)) => self
                .apply(&link.function, all)
                .and_then(|partial| self.apply(&partial, item.clone()))?,
            (stage, _) if stage.parameters().is_some() => {
                self.apply(&link.function, item.clone())?
            }
            _ => item.clone(),
        };
        let op = link.stage.combines_with().ok_or_else(untraceable);
        let before: i128 = link.count;
        link.count += if matches!(link.stage, Stage::Take | Stage::Skip) {
            -before.min(1)
        } else {
            1
        };
        match link.stage {
            Stage::Map => return Ok(Some(answer)),
            Stage::Filter => return Ok(answer.truth()?.then_some(item)),
            Stage::FilterMap => return Ok(answer.split()?.ok()),
            Stage::TakeWhile => {
                progress.is_stopped = !answer.truth()?;
                return Ok((!progress.is_stopped).then_some(item));
            }
            Stage::Take => return Ok(Some(item)),
            Stage::Skip => return Ok((before == 0).then_some(item)),
            Stage::Enumerate => return Ok(Some((Datum::Int(before), item).into())),
            Stage::Rebuild | Stage::Collect => progress.collected.push(item),
            Stage::Count => {}
            Stage::Sum | Stage::Product => {
                progress.result = Some(self.operate(
                    op?,
                    &[progress.result.take().ok_or_else(untraceable)?, item],
                )?)
            }
            Stage::Fold | Stage::MapOr => progress.result = Some(answer),
            Stage::All | Stage::Any | Stage::Find | Stage::Position | Stage::Next => {
                progress.is_stopped =
                    link.stage == Stage::Next || answer.truth()? != (link.stage == Stage::All);
                progress.result = progress
                    .is_stopped
                    .then_some(if link.stage == Stage::Position {
                        Datum::Int(before)
                    } else {
                        item
                    });
            }
            Stage::Min | Stage::Max | Stage::MinByKey | Stage::MaxByKey => {
                if progress.best_key.clone().map_or(Ok(true), |best| {
                    self.operate(op?, &[answer.clone(), best])?.truth()
                })? {
                    (progress.best_key, progress.result) = (Some(answer), Some(item));
                }
            }
        }
        Ok(None)
    }
}
