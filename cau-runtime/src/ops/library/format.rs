//! `format!` on scalars. Each hole of a template names its operand, as in `{0:>8.2}`.

use std::str::Chars;

use super::{Call, integer};
use crate::base::fault::Fallible;
use crate::base::limits::Budget;
use crate::ops::format::values;
use crate::program::routine::Sort;
use crate::value::{Datum, Val, unfit};

#[derive(Default)]
struct Hole {
    operand: usize,
    fill: Option<char>,
    align: Option<char>,
    has_plus: bool,
    has_prefix: bool,
    has_zeros: bool,
    width: usize,
    places: Option<usize>,
    /// One of `x`, `X`, `o` and `b`.
    radix: Option<char>,
}

impl Hole {
    fn parse(text: &str) -> Option<Self> {
        let (operand, mut spec): (&str, &str) = text.split_once(':').unwrap_or((text, ""));
        let mut hole: Self = Self {
            operand: operand.parse().ok()?,
            ..Self::default()
        };
        let is_align = |letter: &char| "<^>".contains(*letter);
        let mut letters: Chars<'_> = spec.chars();
        if spec
            .chars()
            .nth(1)
            .is_some_and(|letter: char| is_align(&letter))
        {
            hole.fill = letters.next();
        }
        hole.align = letters.next().filter(is_align);
        spec = if hole.align.is_some() {
            letters.as_str()
        } else {
            spec
        };
        for (flag, sign) in [
            (&mut hole.has_plus, '+'),
            (&mut hole.has_prefix, '#'),
            (&mut hole.has_zeros, '0'),
        ] {
            *flag = spec.starts_with(sign);
            spec = spec.strip_prefix(sign).unwrap_or(spec);
        }
        if let Some(rest) = spec.strip_suffix(['x', 'X', 'o', 'b']) {
            (hole.radix, spec) = (spec.chars().last(), rest);
        }
        let (width, places): (&str, Option<&str>) = spec
            .split_once('.')
            .map_or((spec, None), |own: (&str, &str)| (own.0, Some(own.1)));
        hole.width = if width.is_empty() {
            0
        } else {
            width.parse::<u16>().ok()?.into()
        };
        hole.places = places.map(str::parse).transpose().ok()?;
        hole.places
            .is_none_or(|own: usize| own <= cau_syntax::MAX_PLACES as usize)
            .then_some(hole)
    }

    fn shown(&self, value: &Datum, sort: Sort, budget: &Budget) -> Fallible<String> {
        let (Some(radix), Sort::Int(int)) = (self.radix, sort) else {
            return display(value, sort, self.places, budget);
        };
        let bits: u128 = integer::bits(&integer::wrap(int.unsigned(), integer::bits(value)?))?;
        let numeral: String = match radix {
            'x' => format!("{bits:#x}"),
            'X' => format!("{bits:#X}"),
            'o' => format!("{bits:#o}"),
            _ => format!("{bits:#b}"),
        };
        Ok(numeral[if self.has_prefix { 0 } else { 2 }..].into())
    }

    fn padded(&self, mut text: String, is_number: bool) -> String {
        if is_number && self.has_plus && !text.starts_with(['-', 'N']) {
            text.insert(0, '+');
        }
        let missing: usize = self.width.saturating_sub(text.chars().count());
        if is_number && self.has_zeros {
            // The zeros follow the sign and the prefix. A file may ask for them on any text.
            let prefix: usize = if self.has_prefix && self.radix.is_some() {
                2
            } else {
                0
            };
            let start: usize = usize::from(text.starts_with(['-', '+'])) + prefix;
            text.insert_str(
                if text.is_char_boundary(start) {
                    start
                } else {
                    0
                },
                &"0".repeat(missing),
            );
            return text;
        }
        let before: usize = match self.align.unwrap_or(if is_number { '>' } else { '<' }) {
            '<' => 0,
            '^' => missing / 2,
            _ => missing,
        };
        let fill: String = self.fill.unwrap_or(' ').into();
        fill.repeat(before) + &text + &fill.repeat(missing - before)
    }
}

/// The template's text and holes in turn. `None` if a hole asks for more than is replayed.
fn pieces(mut rest: &str) -> Option<Vec<Result<&str, Hole>>> {
    let mut pieces: Vec<Result<&str, Hole>> = Vec::new();
    while let Some(brace) = rest.find(['{', '}']) {
        let is_escape: bool = rest[brace..].starts_with("{{") || rest[brace..].starts_with("}}");
        pieces.push(Ok(&rest[..brace + usize::from(is_escape)]));
        if is_escape {
            rest = &rest[brace + 2..];
        } else {
            let hole: &str;
            (hole, rest) = rest[brace..].strip_prefix('{')?.split_once('}')?;
            pieces.push(Err(Hole::parse(hole)?));
        }
    }
    pieces.push(Ok(rest));
    Some(pieces)
}

#[cfg(feature = "audited")]
pub(crate) fn is_replayed(template: &str) -> bool {
    pieces(template).is_some()
}

pub(super) fn display(
    value: &Datum,
    sort: Sort,
    places: Option<usize>,
    budget: &Budget,
) -> Fallible<String> {
    // An `f32` has a shortest numeral of its own.
    if let (Sort::F32, None) = (sort, places) {
        return Ok((value.float()? as f32).to_string());
    }
    let template: String = places.map_or("{}".into(), |places: usize| format!("{{:.{places}}}"));
    match values(budget, &template, &[&value.to_val(&mut 8, budget)]) {
        Ok(Val::Text(text)) => Ok(text.to_string()),
        Err(crate::ops::Trap::Limit(limit)) => Err(budget.exceeded(limit)),
        Ok(_) | Err(_) => Err(unfit()),
    }
}

/// The operation's result type lists the types of the operands.
pub(super) fn format(call: &Call<'_>) -> Fallible<String> {
    let (mut text, budget): (String, &Budget) = (String::new(), call.budget());
    budget.check(budget.read_text(call.op.template.len()))?;
    for piece in pieces(&call.op.template).ok_or_else(unfit)? {
        let before: usize = text.len();
        match piece {
            Ok(plain) => text += plain,
            Err(hole) => {
                let value: Datum = call.operands.get(hole.operand).cloned().ok_or_else(unfit)?;
                let sort: Sort = call.op.result.argument(hole.operand).sort;
                text += &hole.padded(
                    hole.shown(&value.loaded(budget)?, sort, budget)?,
                    sort.is_number(),
                );
            }
        }
        budget.check(
            budget
                .read_text(16 + text.len() - before)
                .and(budget.allow_length(text.len() as u64)),
        )?;
    }
    Ok(text)
}
