//! Spans of calendar units: `Span` of `jiff`, and `Days` and `Months` of `chrono`.

use cau_syntax::foreign::Role;

use super::{Call, int};
use crate::foreign::{Foreign, Span};
use crate::value::Val;

pub(super) fn run(call: &Call<'_>) -> Option<Val> {
    let Some(Foreign::Span(own)) = call.foreign(0) else {
        let largest: usize = if call.owner.role == Role::Months {
            Span::MONTHS
        } else {
            Span::DAYS
        };
        return span(Span::of(
            unit(call.name).unwrap_or(largest),
            call.int(0).unwrap_or(0),
        ));
    };
    match call.name {
        "is_zero" => Some(Val::Bool(own.sign() == 0)),
        "is_positive" => Some(Val::Bool(own.sign() > 0)),
        "is_negative" => Some(Val::Bool(own.sign() < 0)),
        "neg" | "negate" => span(own.times(-1)),
        "abs" => span(own.times(own.sign())),
        name if name.starts_with("get_") => int(own.0[unit(name)?]),
        name => {
            // A span has one sign. A negative count makes it negative, and no other count changes that.
            let (count, mut lengths): (i128, Span) = (call.int(1)?, own.times(own.sign()));
            lengths.0[unit(name)?] = count.abs();
            span(lengths.times(if count < 0 || own.sign() < 0 { -1 } else { 1 }))
        }
    }
}

fn span(own: Span) -> Option<Val> {
    Some(Val::foreign(Foreign::Span(Box::new(own))))
}

/// The unit that a method's name ends in, as one or as many.
fn unit(name: &str) -> Option<usize> {
    let word: &str = name.rsplit('_').next()?.trim_end_matches('s');
    (Span::UNITS.iter()).position(|own| own.0.trim_end_matches('s') == word)
}
