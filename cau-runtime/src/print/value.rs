//! Values.

use cau_syntax::Precedence;

use super::{Item, Place, Printer, put, quoted};
use crate::foreign::json;
use crate::program::{shape, spelled};
use crate::value::Val;

impl Printer<'_> {
    pub(super) fn value(
        &self,
        value: &Val,
        level: Precedence,
        items: &mut Vec<Item>,
    ) -> Precedence {
        if let Some(label) = value.snapshot_label().filter(|_| !self.exact) {
            put!(items, label);
            return Precedence::Atom;
        }
        let children = || Item::Children(value.clone(), 0);
        match value {
            Val::Int(int) => return number(int.to_string(), items),
            Val::Wide(wide) => return number(wide.to_string(), items),
            Val::Float(float) => {
                // An `f32` is held as the `f64` of its value, whose digits nobody wrote.
                let (wide, narrow): (String, f32) = (format!("{float:?}"), *float as f32);
                let is_narrow: bool = !self.exact
                    && wide.len() > 12
                    && f64::from(narrow) == *float
                    && float.fract() != 0.0;
                return number(
                    if is_narrow {
                        format!("{narrow:?}f32")
                    } else {
                        wide
                    },
                    items,
                );
            }
            #[cfg(feature = "decimal")]
            // Without a point it would pass for an integer, whose division is another.
            Val::Decimal(decimal) if !self.exact && decimal.scale() > 0 => {
                return number(decimal.to_string(), items);
            }
            #[cfg(feature = "decimal")]
            Val::Decimal(decimal) => {
                put!(items, format!("dec!({decimal})"));
                return Precedence::Postfix;
            }
            Val::Foreign(own) => put!(items, own.to_string()),
            Val::Bool(flag) => put!(items, flag.to_string()),
            Val::Char(letter) => put!(items, format!("{letter:?}")),
            Val::Nothing => put!(items, "()"),
            Val::Text(text) => put!(items, quoted(text, self.bytes_left)),
            Val::Tuple(only) if only.len() == 1 => put!(items, "(", children(), ",)"),
            Val::Tuple(_) => put!(items, "(", children(), ")"),
            Val::List(_) => {
                put!(items, "[", children(), "]");
                return Precedence::Postfix;
            }
            Val::Map(_) => {
                put!(items, "{", children(), "}");
                return Precedence::Postfix;
            }
            Val::Data(_) => return data(value, items),
            Val::Unit(unit) => {
                self.unit_opening(unit.trail.clone(), items);
                put!(
                    items,
                    " ",
                    Item::Value(unit.value.clone(), Precedence::Block),
                    " }"
                );
                return Precedence::Prefix;
            }
            Val::Function(closure) | Val::Delayed(_, closure) => {
                let place = Place {
                    scope: closure.scope.clone(),
                    env: self.exact.then(|| closure.env.clone()),
                    bound: 0,
                    is_in_value: true,
                };
                put!(items, Item::Term(place, closure.term, level));
            }
            Val::Observed(observed) => put!(items, Item::Value(observed.value.clone(), level)),
        }
        Precedence::Atom
    }

    pub(super) fn unit_opening(&self, trail: Option<crate::trail::Trail>, items: &mut Vec<Item>) {
        match trail.filter(|trail| self.exact && !trail.is_empty()) {
            Some(trail) => put!(items, "![", Item::Trail(trail), "]{"),
            None => put!(items, "!{"),
        }
    }
}

/// What ends it in print.
pub(super) fn closing(value: &Val) -> &'static str {
    match (value, shape::is_positional(value.shape())) {
        (Val::Text(_), _) => "\"",
        (Val::List(_), _) => "]",
        (Val::Map(_), _) => "}",
        (Val::Tuple(_), _) | (_, true) => ")",
        (Val::Data(_) | Val::Unit(_), _) => " }",
        _ => "",
    }
}

fn number(digits: String, items: &mut Vec<Item>) -> Precedence {
    let is_negative = digits.starts_with('-');
    put!(items, digits);
    if is_negative {
        Precedence::Prefix
    } else {
        Precedence::Atom
    }
}

/// A struct, a variant or a range.
fn data(value: &Val, items: &mut Vec<Item>) -> Precedence {
    match (value.shape(), value.children()) {
        (kind @ (shape::RANGE | shape::RANGE_INCLUSIVE), [end, start]) => {
            let dots = if kind == shape::RANGE { ".." } else { "..=" };
            let bound = |bound: &Val| Item::Value(bound.clone(), Precedence::Range.tighter());
            put!(items, bound(start), dots, bound(end));
            Precedence::Range
        }
        (crate::program::routine::OPAQUE, [Val::Text(label)]) => {
            put!(items, super::escaped(label, usize::MAX));
            Precedence::Atom
        }
        (crate::program::routine::OPAQUE, _) => {
            put!(items, "<not recorded>");
            Precedence::Atom
        }
        (json::NULL, _) => {
            put!(items, "null");
            Precedence::Atom
        }
        (kind, [content]) if json::is_json(kind) => {
            put!(items, Item::Value(content.clone(), Precedence::Open));
            Precedence::Atom
        }
        (name, []) => {
            put!(items, spelled(name).into_owned());
            Precedence::Atom
        }
        (kind, _) => {
            let (open, close) = if shape::is_positional(kind) {
                ("(", ")")
            } else {
                (" { ", " }")
            };
            let (name, fields) = (shape::constructor(kind), Item::Children(value.clone(), 0));
            put!(items, spelled(name).into_owned(), open, fields, close);
            Precedence::Postfix
        }
    }
}

/// One child at a time, so that a cut list is not walked to its end.
pub(super) fn child(container: Val, index: usize, items: &mut Vec<Item>) -> Precedence {
    if let Some(child) = container.children().get(index) {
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
            Item::Value(child.clone(), Precedence::Open),
            Item::Children(container.clone(), index + 1)
        );
    }
    Precedence::Atom
}
