//! Changes the value at a path.

use std::rc::Rc;

use super::World;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::foreign::json::is_json;
use crate::print::{brief, escaped};
use crate::program::routine::OPAQUE;
use crate::program::shape;
use crate::run::{RunRef, Tape, Token, Transcript, path_step, values};
use crate::value::Val;

/// Makes the new value of the old one, which for a new key is that of another.
pub(crate) type Change<'c> = &'c dyn Fn(&Val) -> Fallible<Tape>;

/// Where a path has led on a tape.
pub(super) enum Found<'p> {
    Value(usize),
    /// The map that lacks this key, and where that belongs.
    NewKey(usize, usize, &'p str),
    /// A source, and the rest of the path.
    Beyond(usize, &'p str),
}

fn refused(path: &str, cause: &str) -> Box<Fault> {
    Fault::new(ErrorKind::Type, format!("`{}` {cause}", escaped(path, 200)))
}

/// The rest of the path, if it goes on after this.
pub(super) fn after<'p>(path: &'p str, start: &str) -> Option<&'p str> {
    path.strip_prefix(start)
        .filter(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}

/// From the value at `index`.
pub(super) fn find<'p>(tape: &Tape, mut index: usize, mut rest: &'p str) -> Option<Found<'p>> {
    'down: while !rest.is_empty() {
        let token: Token<'_> = tape.get(index)?;
        if let Token::Source(_) = token {
            return Some(Found::Beyond(index, rest));
        }
        let is_map: bool = matches!(token, Token::Map(_));
        let new_key: Option<&str> = rest
            .strip_prefix("[\"")
            .and_then(|own| own.strip_suffix("\"]"))
            .filter(|own| is_map && !own.contains(['"', '\\']));
        let (mut next, mut place): (usize, Option<usize>) = (index + 1, None);
        for child in 0..token.children() >> u8::from(is_map) {
            let key: Option<&str> = if let (true, Some(Token::Text(key))) = (is_map, tape.get(next))
            {
                Some(key)
            } else {
                None
            };
            place = place.or((key > new_key).then_some(next));
            next += usize::from(is_map);
            if let Some(inner) = after(rest, &path_step(token, child, key)) {
                (index, rest) = (next, inner);
                continue 'down;
            }
            next = tape.skip(next);
        }
        return new_key.map(|key| Found::NewKey(index, place.unwrap_or(next), key));
    }
    Some(Found::Value(index))
}

/// What makes values of different Rust types tell apart. `None` for a struct or a variant.
fn sort(token: Token<'_>) -> Option<String> {
    if let Token::Data(own, _) = token {
        [shape::SOME, shape::NONE]
            .contains(&own)
            .then(|| "option".into())
            .or(is_json(own).then(|| "json".into()))
    } else if let Token::Foreign(own) = token {
        Some(own.tag().into())
    } else {
        let plain: Token<'_> = if let Token::Wide(_) = token {
            Token::Int(0)
        } else {
            token
        };
        Some(format!("{:?}", std::mem::discriminant(&plain)))
    }
}

/// The new value as one of the old one's type: in a `Some`, or as the float or decimal of an integer.
fn suited(path: &str, old: &Val, new: &Tape) -> Fallible<Tape> {
    let (first, mut fitted): (Token<'_>, Tape) =
        (new.get(0).unwrap_or(Token::Tuple(0)), Tape::default());
    let (mut old, is_option): (Option<&Val>, bool) =
        (Some(old), sort(first).as_deref() == Some("option"));
    if let Some(option) =
        old.filter(|own| [shape::SOME, shape::NONE].contains(&own.shape()) && !is_option)
    {
        fitted.push(Token::Data(shape::SOME, 1));
        old = option.children().first();
    }
    match (old, first) {
        (Some(own), _) if own.shape() == OPAQUE => {
            return Err(refused(path, "is not recorded, so it cannot be changed"));
        }
        (Some(Val::Float(_)), Token::Int(int)) => fitted.push(Token::float(int as f64)),
        #[cfg(feature = "decimal")]
        (Some(Val::Decimal(_)), Token::Int(int)) => fitted.push(Token::decimal(int.into())),
        (Some(own), _)
            if sort(values::token(own)) != sort(first) && !matches!(first, Token::Source(_)) =>
        {
            return Err(refused(
                path,
                &format!("is `{}`, and the new value has another type", brief(own)),
            ));
        }
        _ => fitted.append(new, 0..new.len()),
    }
    Ok(fitted)
}

impl World {
    /// The same with another value at this path.
    pub fn with(&self, path: &str, change: Change<'_>) -> Fallible<Self> {
        let (mut run, mut rest): (RunRef, &str) = (self.run.clone(), path);
        loop {
            let mut transcript: Transcript = Transcript::clone(&*self.transcript(&run)?);
            let names: Vec<String> = transcript
                .program
                .inputs
                .iter()
                .map(ToString::to_string)
                .collect();
            let answers = transcript
                .answers
                .iter_mut()
                .map(|own| (&own.label, &mut own.answer));
            let roots = names.iter().zip(&mut transcript.inputs).chain(answers);
            let missing = || {
                refused(
                    path,
                    &format!(
                        "is no path in this run, whose inputs are: {}",
                        if names.is_empty() {
                            "none".into()
                        } else {
                            names.join(", ")
                        }
                    ),
                )
            };
            // What was read from a handle has a longer name than the handle.
            let (inner, tape) = roots
                .filter_map(|(name, tape)| Some((after(rest, name)?, tape)))
                .min_by_key(|own| own.0.len())
                .ok_or_else(missing)?;
            let mut found: Found<'_> = find(tape, 0, inner).ok_or_else(missing)?;
            while let Found::Beyond(index, further) = found {
                let Some(Token::Source(source)) = tape.get(index) else {
                    return Err(missing());
                };
                let source = tape.sources()[source as usize].clone();
                if !source.is_snapshot() {
                    (run, rest) = (source.run, further.strip_prefix('.').ok_or_else(missing)?);
                    break;
                }
                *tape = Rc::new(spliced(tape, index..index + 1, &source.run.tape));
                found = find(tape, 0, inner).ok_or_else(missing)?;
            }
            let value = |index: usize| {
                values::read(tape, &mut { index }, |own| {
                    Ok(own.run.recorded(Some(own.part)))
                })
            };
            *tape = Rc::new(match found {
                Found::Beyond(..) => continue,
                Found::Value(index) => {
                    let old: Val = value(index)?;
                    let new: Tape = suited(path, &old, &change(&old)?)?;
                    if let (Some(Token::Source(own)), false) = (
                        tape.get(index),
                        matches!(new.get(0), Some(Token::Source(_))),
                    ) && !tape.sources()[own as usize].is_snapshot()
                    {
                        return Err(refused(
                            path,
                            "is a unit; change one of its inputs, or give another unit",
                        ));
                    }
                    spliced(tape, index..tape.skip(index), &new)
                }
                Found::NewKey(map, place, key) => {
                    let (count, mut entry, mut head): (usize, Tape, Tape) = (
                        tape.get(map).map_or(0, |own| own.children() / 2),
                        Tape::default(),
                        Tape::default(),
                    );
                    let like: Val = if count == 0 {
                        Val::Nothing
                    } else {
                        value(map + 2)?
                    };
                    let new: Tape = if count == 0 {
                        change(&like)?
                    } else {
                        suited(path, &like, &change(&like)?)?
                    };
                    entry.push(Token::Text(key));
                    entry.append(&new, 0..new.len());
                    head.push(Token::Map(count as u32 + 1));
                    spliced(&spliced(tape, place..place, &entry), map..map + 1, &head)
                }
            });
            let mut world: Self = self.clone();
            world.changed.insert(run.address(), Rc::new(transcript));
            return Ok(world);
        }
    }
}

fn spliced(tape: &Tape, old: std::ops::Range<usize>, new: &Tape) -> Tape {
    let mut whole: Tape = Tape::default();
    whole.append(tape, 0..old.start);
    whole.append(new, 0..new.len());
    whole.append(tape, old.end..tape.len());
    whole
}
