//! Brings a value up to a type that has gained an optional field.

use super::{Trap, WRONG_TYPES};
use crate::base::heap::Shared;
use crate::base::limits::Budget;
use crate::program::name::is_identifier;
use crate::program::shape::{self, Shape};
use crate::value::{Unit, Val};

/// What a container costs in memory besides its children, in items of a list.
const CONTAINER_ITEMS: u64 = 4;

/// The value with `field: None` in each struct or variant of the shape `old`. Units keep their
/// histories.
pub(crate) fn add_field(value: &Val, old: &str, field: &str, budget: &Budget) -> Result<Val, Trap> {
    let (new, place): (String, usize) = widened(old, field).ok_or(WRONG_TYPES)?;
    budget.make_text(new.len())?;
    let new: Shape = Shape::Shared(new.into());
    // Each value that is being rebuilt, with its new children so far.
    let mut around: Vec<(&Val, Vec<Val>)> = Vec::new();
    let (mut own, mut children, mut made): (&Val, Vec<Val>, u64) = (value, Vec::new(), 0);
    loop {
        let inner: &[Val] = if let Val::Unit(unit) = own {
            std::slice::from_ref(&unit.value)
        } else {
            own.children()
        };
        if let Some(child) = inner.get(children.len()) {
            made += 1 + if children.is_empty() {
                CONTAINER_ITEMS
            } else {
                0
            };
            budget.spend(1)?;
            budget.allow_length(made)?;
            around.push((
                std::mem::replace(&mut own, child),
                std::mem::take(&mut children),
            ));
            continue;
        }
        let rebuilt: Val = if let Val::Unit(unit) = own {
            Val::Unit(Shared::new(Unit {
                value: children.remove(0),
                trail: unit.trail.clone(),
                named_steps: unit.named_steps.clone(),
                influence: unit.influence.clone(),
            }))
        } else if matches!(own, Val::Data(_)) && own.shape() == old {
            made += CONTAINER_ITEMS;
            children.insert(place, Val::option(None));
            Val::data(new.clone(), children)
        } else {
            own.with_children(children)
        };
        let Some(parent) = around.pop() else {
            return Ok(rebuilt);
        };
        (own, children) = parent;
        children.push(rebuilt);
    }
}

/// The shape with the field, and its place among the fields.
pub(crate) fn widened(old: &str, field: &str) -> Option<(String, usize)> {
    let is_new: bool = shape::fields(old).all(|own| own != field);
    (is_new && is_identifier(field) && !shape::is_positional(old)).then_some(())?;
    let place: usize = shape::fields(old).take_while(|&own| own < field).count();
    let mut names: Vec<&str> = old.split(' ').collect();
    names.insert(place + 1, field);
    Some((names.join(" "), place))
}
