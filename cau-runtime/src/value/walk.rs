//! Going through a value without recursion.

use smallvec::SmallVec;

use super::Val;
use super::table::Piece;

/// Visits a value and all within it, in the order of a tape.
pub(crate) fn walk<E>(value: &Val, visit: impl FnMut(&Val) -> Result<(), E>) -> Result<(), E> {
    walk_where(value, |_| true, visit)
}

/// The same in search of units and functions, of which a snapshot has none.
pub(crate) fn walk_outside_snapshots<E>(
    value: &Val,
    visit: impl FnMut(&Val) -> Result<(), E>,
) -> Result<(), E> {
    walk_where(value, |own| Piece::of(own).is_none(), visit)
}

fn walk_where<E>(
    value: &Val,
    enters: impl Fn(&Val) -> bool,
    mut visit: impl FnMut(&Val) -> Result<(), E>,
) -> Result<(), E> {
    let mut stack: SmallVec<[&[Val]; 4]> = SmallVec::from_slice(&[std::slice::from_ref(value)]);
    while let Some(siblings) = stack.pop() {
        if let Some((value, rest)) = siblings.split_first() {
            visit(value)?;
            let inner = if let Val::Unit(unit) = value {
                std::slice::from_ref(&unit.value)
            } else if enters(value) {
                value.children()
            } else {
                &[]
            };
            stack.extend(
                [rest, inner]
                    .into_iter()
                    .filter(|values| !values.is_empty()),
            );
        }
    }
    Ok(())
}

/// Whether something in it stands for a value that was not recorded.
pub(crate) fn has_unrecorded(value: &Val) -> bool {
    walk(value, |inner| {
        if inner.shape() == crate::program::routine::OPAQUE {
            Err(())
        } else {
            Ok(())
        }
    })
    .is_err()
}
