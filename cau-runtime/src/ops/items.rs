//! Anything that items can be drawn from.

use super::wide::TOO_WIDE;
use super::{Trap, WRONG_TYPES};
use crate::base::limits::Budget;
use crate::program::shape;
use crate::value::Val;

pub(crate) struct Items {
    source: Val,
    /// The first item, if the source is a range.
    start: Option<i64>,
    pub length: u64,
}

/// Saturates, which no amount of fuel can tell.
#[inline]
pub(crate) fn range_length(start: i64, end: i64, inclusive: bool) -> u64 {
    if end < start {
        0
    } else {
        end.abs_diff(start).saturating_add(inclusive.into())
    }
}

impl Items {
    pub fn of(source: &Val, budget: &Budget) -> Result<Self, Trap> {
        let (start, length) = match (source, source.shape(), source.children()) {
            (Val::List(_), _, items) | (_, shape::SOME | shape::NONE | shape::OK, items) => {
                (None, items.len() as u64)
            }
            (_, shape::ERR, _) => (None, 0),
            (Val::Map(_), _, entries) => {
                budget.spend(entries.len() as u64 / 2)?;
                (None, entries.len() as u64 / 2)
            }
            (
                _,
                kind @ (shape::RANGE | shape::RANGE_INCLUSIVE),
                &[Val::Int(end), Val::Int(start)],
            ) => (
                Some(start),
                range_length(start, end, kind == shape::RANGE_INCLUSIVE),
            ),
            (_, _, [Val::Wide(_), _] | [_, Val::Wide(_)]) => return Err(TOO_WIDE),
            _ => return Err(WRONG_TYPES),
        };
        Ok(Self {
            source: source.clone(),
            start,
            length,
        })
    }

    /// Puts items into a container like the one that these came from.
    pub fn rebuild(&self, mut items: Vec<Val>) -> Result<Val, Trap> {
        Ok(match self.source.shape() {
            shape::SOME | shape::NONE => Val::option(items.pop()),
            shape::OK => Val::wrapped(shape::OK, items.pop().ok_or(WRONG_TYPES)?),
            shape::ERR => self.source.clone(),
            _ => Val::list(items),
        })
    }

    /// The range of every `i64` has one item more than its length can say.
    pub fn last_index(&self) -> Option<u64> {
        let is_whole = self.source.shape() == shape::RANGE_INCLUSIVE
            && matches!(
                self.source.children(),
                [Val::Int(i64::MAX), Val::Int(i64::MIN)]
            );
        self.length.checked_sub((!is_whole).into())
    }

    #[inline]
    pub fn get(&self, index: u64) -> Val {
        match (&self.source, self.start) {
            (_, Some(start)) => Val::Int(start.wrapping_add_unsigned(index)),
            (Val::Map(entries), _) => Val::tuple(entries[index as usize * 2..][..2].to_vec()),
            (source, _) => source.children()[index as usize].clone(),
        }
    }
}
