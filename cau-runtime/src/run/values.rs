//! Between the machine's values and tapes, in both directions and without recursion.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Origin, Tape, Token};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap::Shared;
use crate::base::limits::{Limit, Limits};
use crate::program::shape::Shape;
use crate::value::{Unit, Val, walk};

/// The units and functions in an outcome, in the order of its tokens.
pub(crate) type Parts = SmallVec<[Val; 1]>;

/// An outcome may take this share of the memory limit, since it is also copied into Rust values.
const OUTCOME_SHARE: u64 = 4;

pub(crate) fn outcome_fits(bytes: usize, limits: &Limits) -> bool {
    bytes as u64 <= (limits.get(Limit::Memory) / OUTCOME_SHARE).min(1 << 30)
}

/// Reads the value at `cursor` and moves past it.
pub(crate) fn read(
    tape: &Tape,
    cursor: &mut usize,
    mut source: impl FnMut(&Origin) -> Fallible<Val>,
) -> Fallible<Val> {
    // Most inputs and answers are one of these.
    let plain = match tape.get(*cursor) {
        Some(Token::Int(int)) => Some(Val::Int(int)),
        Some(Token::Bool(flag)) => Some(Val::Bool(flag)),
        _ => None,
    };
    if let Some(value) = plain {
        *cursor += 1;
        return Ok(value);
    }
    let mut open: Vec<(usize, Vec<Val>)> = Vec::new();
    let mut shapes: FxHashMap<&str, Arc<str>> = FxHashMap::default();
    let malformed = || Fault::new(ErrorKind::Format, "a value is incomplete");
    loop {
        let (mut index, mut children) = (*cursor, Vec::new());
        *cursor += 1;
        loop {
            let token = tape.get(index).ok_or_else(malformed)?;
            if children.len() < token.children() {
                children.reserve_exact((token.children() - children.len()).min(tape.len() - index));
                open.push((index, children));
                break;
            }
            let value = match token {
                Token::Int(int) => Val::Int(int),
                Token::Wide(wide) => Val::Wide(Shared::new(wide)),
                Token::Foreign(own) => Val::foreign(own.clone()),
                Token::Float(bits) => Val::Float(f64::from_bits(bits)),
                Token::Bool(flag) => Val::Bool(flag),
                Token::Char(letter) => Val::Char(letter),
                #[cfg(feature = "decimal")]
                Token::Decimal {
                    mantissa,
                    scale,
                    negative,
                } => Val::Decimal(Token::to_decimal(mantissa, scale, negative)),
                Token::Text(text) => Val::text(text),
                Token::List(_) => Val::list(children),
                Token::Tuple(_) => Val::tuple(children),
                Token::Map(_) => Val::Map(Shared::new(children)),
                Token::Data(text, _) => {
                    let shared =
                        || Shape::Shared(shapes.entry(text).or_insert_with(|| text.into()).clone());
                    Val::data(tape.known_shape(index).unwrap_or_else(shared), children)
                }
                Token::Source(entry) => source(&tape.sources()[entry as usize])?,
                // These two occur only when an outcome is read to be shown.
                Token::Unit => Val::Unit(Shared::new(Unit {
                    value: children.remove(0),
                    trail: None,
                    named_steps: Box::default(),
                    influence: Shared::EMPTY,
                })),
                Token::Function => Val::data(Shape::Static("<function>"), children),
                Token::Failed(_) | Token::Causes(_) | Token::Exceeded(..) => {
                    return Err(malformed());
                }
            };
            let Some(parent) = open.pop() else {
                return Ok(value);
            };
            (index, children) = parent;
            children.push(value);
        }
    }
}

/// The token that a value starts with in an outcome.
pub(crate) fn token(value: &Val) -> Token<'_> {
    let count = value.children().len() as u32;
    match value {
        Val::Int(int) => Token::Int(*int),
        Val::Wide(wide) => Token::Wide(**wide),
        Val::Foreign(own) => Token::Foreign(own),
        Val::Float(float) => Token::float(*float),
        Val::Bool(flag) => Token::Bool(*flag),
        Val::Char(letter) => Token::Char(*letter),
        #[cfg(feature = "decimal")]
        Val::Decimal(decimal) => Token::decimal(*decimal),
        Val::Text(text) => Token::Text(text),
        Val::List(_) => Token::List(count),
        Val::Tuple(_) | Val::Nothing => Token::Tuple(count),
        Val::Map(_) => Token::Map(count / 2),
        Val::Data(_) => Token::Data(value.shape(), count),
        Val::Unit(_) => Token::Unit,
        Val::Function(_) | Val::Delayed(..) | Val::Observed(_) => Token::Function,
    }
}

/// Hands each token of an outcome to `take`, and returns its units and functions.
pub(crate) fn outcome(
    value: &Val,
    limits: &Limits,
    mut take: impl FnMut(Token<'_>),
) -> Fallible<Parts> {
    let (mut parts, mut bytes) = (Parts::new(), 0);
    walk(value, |value| {
        let token = token(value);
        bytes += 16
            + if let Token::Text(text) | Token::Data(text, _) = token {
                text.len()
            } else {
                0
            };
        if !outcome_fits(bytes, limits) {
            return Err(Fault::exceeded(Limit::Memory, limits.get(Limit::Memory)));
        }
        take(token);
        parts.extend(value.address().map(|_| value.clone()));
        Ok(())
    })?;
    Ok(parts)
}
