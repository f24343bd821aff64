//! `format!` on scalars. Each hole of a template names its operand, as in `{0:>8.2}`.

use super::Call;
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
    has_zeros: bool,
    width: usize,
    places: Option<usize>,
}

impl Hole {
    fn parse(text: &str) -> Option<Self> {
        let (operand, mut spec): (&str, &str) = text.split_once(':').unwrap_or((text, ""));
        let mut hole: Self = Self {
            operand: operand.parse().ok()?,
            ..Self::default()
        };
        let is_align = |letter: &char| "<^>".contains(*letter);
        let mut letters = spec.chars();
        if spec.chars().nth(1).is_some_and(|letter| is_align(&letter)) {
            hole.fill = letters.next();
        }
        hole.align = letters.next().filter(is_align);
        spec = if hole.align.is_some() {
            letters.as_str()
        } else {
            spec
        };
        for (flag, sign) in [(&mut hole.has_plus, '+'), (&mut hole.has_zeros, '0')] {
            *flag = spec.starts_with(sign);
            spec = spec.strip_prefix(sign).unwrap_or(spec);
        }
        let (width, places) = spec
            .split_once('.')
            .map_or((spec, None), |own| (own.0, Some(own.1)));
        hole.width = if width.is_empty() {
            0
        } else {
            width.parse::<u16>().ok()?.into()
        };
        hole.places = places.map(str::parse).transpose().ok()?;
        hole.places
            .is_none_or(|own| own <= cau_syntax::MAX_PLACES as usize)
            .then_some(hole)
    }

    fn padded(&self, mut text: String, is_number: bool) -> String {
        if is_number && self.has_plus && !text.starts_with(['-', 'N']) {
            text.insert(0, '+');
        }
        let missing: usize = self.width.saturating_sub(text.chars().count());
        if is_number && self.has_zeros {
            text.insert_str(
                usize::from(text.starts_with(['-', '+'])),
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
    let template: String = places.map_or("{}".into(), |places| format!("{{:.{places}}}"));
    match values(budget, &template, &[&value.to_val(&mut 8, budget)]) {
        Ok(Val::Text(text)) => Ok(text.to_string()),
        Err(crate::ops::Trap::Limit(limit)) => Err(budget.exceeded(limit)),
        Ok(_) | Err(_) => Err(unfit()),
    }
}

/// The operation's result type lists the types of the operands.
pub(super) fn format(call: &Call<'_>) -> Fallible<String> {
    let (mut text, budget): (String, &Budget) = (String::new(), call.budget());
    for piece in pieces(&call.op.template).ok_or_else(unfit)? {
        let before: usize = text.len();
        match piece {
            Ok(plain) => text += plain,
            Err(hole) => {
                let value: Datum = call.operands.get(hole.operand).cloned().ok_or_else(unfit)?;
                let sort: Sort = call.op.result.argument(hole.operand).sort;
                text += &hole.padded(
                    display(&value.loaded(budget)?, sort, hole.places, budget)?,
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
