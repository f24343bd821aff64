//! Structural equality, without recursion, and able to pause at a suspended field.

use std::cmp::Ordering;

use super::Trap;
use super::rows::Operand;
use crate::base::fault::ErrorKind;
use crate::base::limits::Budget;
use crate::value::{Val, Wide, container, part};

/// A comparison under way: the next pair, and the containers that are partly compared.
pub(crate) struct Comparison {
    pair: Option<[Val; 2]>,
    open: Vec<([Val; 2], usize)>,
}

pub(crate) enum Verdict {
    Equal(bool),
    /// This value must be forced and handed to `supply`.
    Needs(Val),
}

const INCOMPARABLE: Trap = Trap::Fault(ErrorKind::Type, "these values cannot be compared");

impl Comparison {
    pub fn new(left: Val, right: Val) -> Self {
        Self {
            pair: Some([left, right]),
            open: Vec::new(),
        }
    }

    pub fn supply(&mut self, forced: Val) {
        if let Some(side) = self
            .pair
            .iter_mut()
            .flatten()
            .find(|side| side.is_suspended())
        {
            *side = forced;
        }
    }

    pub fn advance(&mut self, budget: &Budget) -> Result<Verdict, Trap> {
        loop {
            if let Some(side) = self.pair.iter().flatten().find(|side| side.is_suspended()) {
                return Ok(Verdict::Needs(side.clone()));
            }
            if let Some(pair) = self.pair.take() {
                if !same_outside(&pair[0], &pair[1], budget)? {
                    return Ok(Verdict::Equal(false));
                }
                if !pair[0].children().is_empty() {
                    self.open.push((pair, 0));
                }
            }
            let Some((containers, index)) = self.open.last_mut() else {
                return Ok(Verdict::Equal(true));
            };
            let has_items = matches!(containers[0], Val::List(_) | Val::Map(_));
            let [left, right] = containers.each_ref().map(Val::children);
            // Scalars are compared where they lie; the first other pair goes round again.
            while let (None, Some(left), Some(right)) =
                (&self.pair, left.get(*index), right.get(*index))
            {
                *index += 1;
                budget.spend(has_items.into())?;
                if !left.children().is_empty() || left.is_suspended() || right.is_suspended() {
                    self.pair = Some([left.clone(), right.clone()]);
                } else if !same_outside(left, right, budget)? {
                    return Ok(Verdict::Equal(false));
                }
            }
            if *index == left.len() {
                self.open.pop();
            }
        }
    }
}

/// Compares scalars, and the constructors and lengths of containers.
fn same_outside(left: &Val, right: &Val, budget: &Budget) -> Result<bool, Trap> {
    Ok(match (left, right) {
        (Val::Text(a), Val::Text(b)) => {
            budget.read_text(a.len().min(b.len()))?;
            **a == **b
        }
        (Val::Nothing, Val::Nothing) => true,
        (Val::Foreign(a), Val::Foreign(b)) => {
            // The fast path sees these as it sees structs.
            budget.compare_container()?;
            a.order(b).ok_or(INCOMPARABLE)?.is_eq()
        }
        (Val::List(_), Val::List(_)) | (Val::Map(_), Val::Map(_)) => {
            budget.compare_container()?;
            left.children().len() == right.children().len()
        }
        (Val::Tuple(a), Val::Tuple(b)) => {
            budget.compare_container()?;
            a.len() == b.len()
        }
        (Val::Data(a), Val::Data(_)) if a.shape.text() == crate::program::routine::OPAQUE => {
            return Err(Trap::Fault(
                ErrorKind::Type,
                "a skipped field cannot be compared",
            ));
        }
        (Val::Data(a), Val::Data(b)) => {
            budget.compare_container()?;
            a.shape.text() == b.shape.text()
        }
        _ => order(left, right).ok_or(INCOMPARABLE)? == Some(Ordering::Equal),
    })
}

/// `None` unless these are scalars of one type; `Some(None)` for NaN.
#[inline]
pub(crate) fn order(left: &Val, right: &Val) -> Option<Option<Ordering>> {
    fn against<'v, T: Operand<'v> + PartialOrd>(
        left: T,
        right: &'v Val,
    ) -> Option<Option<Ordering>> {
        Some(left.partial_cmp(&T::from_val(right)?))
    }
    match left {
        Val::Int(int) => {
            against(*int, right).or_else(|| Some(Some(Wide::from_val(right)?.side().reverse())))
        }
        Val::Wide(wide) => {
            against(**wide, right).or_else(|| i64::from_val(right).map(|_| Some(wide.side())))
        }
        Val::Foreign(own) => {
            let Val::Foreign(other) = right else {
                return None;
            };
            own.order(other).map(Some)
        }
        Val::Float(float) => against(*float, right),
        Val::Bool(flag) => against(*flag, right),
        Val::Char(letter) => against(*letter, right),
        Val::Text(text) => against(text.as_str(), right),
        #[cfg(feature = "decimal")]
        Val::Decimal(decimal) => Some(Some(
            super::decimal::compare(*decimal, Operand::from_val(right)?).ok()?,
        )),
        Val::Nothing | container!() | part!() => None,
    }
}

/// Equality where nothing can be forced.
pub(crate) fn equal(left: &Val, right: &Val, budget: &Budget) -> Result<bool, Trap> {
    if left.children().is_empty() {
        return same_outside(left, right, budget);
    }
    match Comparison::new(left.clone(), right.clone()).advance(budget)? {
        Verdict::Equal(equal) => Ok(equal),
        Verdict::Needs(_) => Err(INCOMPARABLE),
    }
}
