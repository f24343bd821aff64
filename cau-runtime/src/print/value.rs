//! Values.

use super::{Item, Level, Place, Printer, put, quoted};
use crate::value::{Val, shape};

impl Printer<'_> {
    pub(super) fn value(&self, value: &Val, level: Level, items: &mut Vec<Item>) -> Level {
        let number = match value {
            Val::Int(int) => int.to_string(),
            Val::Float(float) => format!("{float:?}"),
            #[cfg(feature = "decimal")]
            Val::Decimal(decimal) if !self.exact => decimal.to_string(),
            _ => return self.other_value(value, level, items),
        };
        let own = if number.starts_with('-') {
            Level::Prefix
        } else {
            Level::Atom
        };
        put!(items, number);
        own
    }

    fn other_value(&self, value: &Val, level: Level, items: &mut Vec<Item>) -> Level {
        let parts = || Item::Parts(value.clone(), 0);
        match (value, value.shape(), value.parts()) {
            (Val::Bool(flag), ..) => put!(items, flag.to_string()),
            (Val::Char(letter), ..) => put!(items, format!("{letter:?}")),
            (Val::Text(text), ..) => put!(items, quoted(text, self.bytes_left)),
            #[cfg(feature = "decimal")]
            (Val::Decimal(decimal), ..) => {
                put!(items, format!("dec!({decimal})"));
                return Level::Postfix;
            }
            (Val::Tuple(_), _, [_]) => put!(items, "(", parts(), ",)"),
            (Val::Tuple(_), ..) => put!(items, "(", parts(), ")"),
            (Val::List(_), ..) => {
                put!(items, "[", parts(), "]");
                return Level::Postfix;
            }
            (Val::Map(_), ..) => {
                put!(items, "{", parts(), "}");
                return Level::Postfix;
            }
            (_, kind @ (shape::RANGE | shape::RANGE_INCLUSIVE), [end, start]) => {
                let dots = if kind == shape::RANGE { ".." } else { "..=" };
                put!(
                    items,
                    Item::Value(start.clone(), Level::Or),
                    dots,
                    Item::Value(end.clone(), Level::Or)
                );
                return Level::Range;
            }
            (Val::Data(_), name, []) => put!(items, name.to_owned()),
            (Val::Data(_), kind, _) => {
                let (open, close) = if shape::is_positional(kind) {
                    ("(", ")")
                } else {
                    (" { ", " }")
                };
                put!(
                    items,
                    shape::constructor(kind).to_owned(),
                    open,
                    parts(),
                    close
                );
                return Level::Postfix;
            }
            (Val::Unit(unit), ..) => {
                self.unit_opening(unit.trail.clone(), items);
                put!(items, Item::Value(unit.value.clone(), Level::Block), " }");
                return Level::Prefix;
            }
            (Val::Function(closure) | Val::Delayed(_, closure), ..) => {
                let place = Place {
                    scope: closure.scope.clone(),
                    env: self.exact.then(|| closure.env.clone()),
                    bound: 0,
                    is_in_value: true,
                };
                put!(items, Item::Term(place, closure.term, level));
            }
            (Val::Observed(observed), ..) => {
                put!(items, Item::Value(observed.value.clone(), level))
            }
            _ => put!(items, "()"),
        }
        Level::Atom
    }

    pub(super) fn unit_opening(&self, trail: Option<crate::trail::Trail>, items: &mut Vec<Item>) {
        match trail.filter(|trail| self.exact && !trail.is_empty()) {
            Some(trail) => put!(items, "![", Item::Trail(trail), "]{ "),
            None => put!(items, "!{ "),
        }
    }
}

/// One part at a time, so that a cut list is not walked to its end.
pub(super) fn part(container: Val, index: usize, items: &mut Vec<Item>) -> Level {
    if let Some(part) = container.parts().get(index) {
        let is_entry_value = matches!(container, Val::Map(_)) && index % 2 == 1;
        put!(
            items,
            if index == 0 {
                ""
            } else if is_entry_value {
                ": "
            } else {
                ", "
            }
        );
        if let Some(field) = shape::fields(container.shape())
            .nth(index)
            .filter(|_| !shape::is_positional(container.shape()))
        {
            put!(items, format!("{field}: "));
        }
        put!(
            items,
            Item::Value(part.clone(), Level::Open),
            Item::Parts(container.clone(), index + 1)
        );
    }
    Level::Atom
}
