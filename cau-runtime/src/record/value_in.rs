//! JSON values onto a tape, refusing whatever the machine relies on not to meet.

use super::capacity::Capacity;
use super::json::{Json, Member};
use super::json_value::{self, Unread};
use super::line::members;
use super::value_out::Spelled;
use super::{Digest, FAILURES, malformed};
use crate::base::fault::{ErrorKind, Fallible};
use crate::foreign::Foreign;
use crate::print::quoted;
use crate::program::shape;
use crate::run::FailedCall;
use crate::run::{Origin, Tape, Token};
use crate::value::Wide;

pub(super) struct Input<'i> {
    pub tape: Tape,
    pub capacity: Capacity,
    /// Finds a part of an earlier run. `None` in a result, which has its units inline instead.
    pub sources: Option<&'i dyn Fn(Digest, u32) -> Fallible<Origin>>,
}

pub(super) fn digest(json: &Json<'_>) -> Fallible<Digest> {
    if let Json::Text(text) = json {
        Digest::from_hex(text.as_bytes())
    } else {
        None
    }
    .ok_or_else(|| malformed("a digest must be 64 hexadecimal digits in lower case"))
}

pub(super) fn count(json: &Json<'_>) -> Fallible<u32> {
    if let Json::Int(int) = json {
        u32::try_from(*int).ok().filter(|&count| count < u32::MAX)
    } else {
        None
    }
    .ok_or_else(|| malformed("a count or an index is not a small natural number"))
}

pub(super) fn failure_kind(json: &Json<'_>) -> Fallible<ErrorKind> {
    let known = FAILURES
        .iter()
        .find(|failure| matches!(json, Json::Text(name) if name == failure.1));
    known
        .map(|failure| failure.0)
        .ok_or_else(|| malformed("the kind of error is unknown"))
}

pub(super) fn instruction<'j>(json: &'j Json<'_>) -> Fallible<Spelled<'j>> {
    let (op, number, text) = match if let Json::Array(parts) = json {
        &parts[..]
    } else {
        &[]
    } {
        [Json::Text(op)] => (op, 0, ""),
        [Json::Text(op), Json::Text(text)] => (op, 0, &**text),
        [Json::Text(op), number] => (op, count(number)?, ""),
        [Json::Text(op), number, Json::Text(text)] => (op, count(number)?, &**text),
        _ => {
            return Err(malformed(
                "a term must be `[op]`, with perhaps a number and a string after the op",
            ));
        }
    };
    Ok((op, number, text))
}

fn text<'j>(json: &'j Json<'_>) -> Option<&'j str> {
    if let Json::Text(text) = json {
        Some(text)
    } else {
        None
    }
}

impl Input<'_> {
    pub fn answer(&mut self, json: &Json<'_>) -> Fallible<()> {
        let (Some(kind), Some(find)) = (json.get("failed"), self.sources) else {
            return self.value(json);
        };
        let [causes, _, inner, message] = members(json, ["causes", "failed", "inner", "message"])?;
        let causes: Option<Vec<&str>> = match causes {
            None => Some(Vec::new()),
            Some(Json::Array(all)) if !all.is_empty() => all.iter().map(text).collect(),
            Some(_) => None,
        };
        let (Some(message), Some(causes)) = (message.and_then(text), causes) else {
            return Err(malformed(
                "a failed call has a string as its `message`, and strings as its `causes`",
            ));
        };
        let inner: Option<Origin> = inner
            .map(|run| find(digest(run)?, Origin::WHOLE))
            .transpose()?;
        self.tape.push_failed_call(&FailedCall {
            kind: failure_kind(kind)?,
            message,
            causes,
            inner: inner.as_ref().map(|origin| &origin.run),
        });
        Ok(())
    }
    /// Recursion is bounded by the JSON parser's own limit.
    pub fn value(&mut self, json: &Json<'_>) -> Fallible<()> {
        let (tag, content) = match json {
            Json::Array(items) => return self.items(Token::List(items.len() as u32), items),
            Json::Object(members) if members.len() == 1 => (&*members[0].0, &members[0].1),
            Json::Null | Json::Bool(_) | Json::Int(_) | Json::Text(_) | Json::Object(_) => {
                return self.scalar(json);
            }
        };
        match (tag, tag.strip_prefix('@'), content) {
            ("tuple", _, Json::Array(items)) => self.items(Token::Tuple(items.len() as u32), items),
            ("map", _, Json::Object(entries)) => {
                self.tape.push(Token::Map(entries.len() as u32));
                entries.iter().try_for_each(|(key, value)| {
                    self.tape.push(Token::Text(key));
                    self.value(value)
                })
            }
            ("unit", ..) if self.sources.is_none() => {
                self.items(Token::Unit, std::slice::from_ref(content))
            }
            ("flat", _, Json::Array(tokens)) => self.flat(tokens),
            (_, Some(name), Json::Array(fields)) => {
                let kind = (0..fields.len()).fold(name.to_owned(), |kind, index| {
                    kind + " " + itoa::Buffer::new().format(index)
                });
                self.items(data(&kind, fields.len())?, fields)
            }
            (_, Some(name), Json::Object(fields)) => {
                let mut fields: Vec<&Member<'_>> = fields.iter().collect();
                fields.sort_by_key(|field| shape::field_order(&field.0));
                let kind = fields
                    .iter()
                    .fold(name.to_owned(), |kind, field| kind + " " + &field.0);
                self.tape.push(data(&kind, fields.len())?);
                fields
                    .into_iter()
                    .try_for_each(|field| self.value(&field.1))
            }
            _ => self.scalar(json),
        }
    }

    fn items(&mut self, token: Token<'_>, items: &[Json<'_>]) -> Fallible<()> {
        self.tape.push(token);
        items.iter().try_for_each(|item| self.value(item))
    }

    fn scalar(&mut self, json: &Json<'_>) -> Fallible<()> {
        let members: &[Member<'_>] = if let Json::Object(members) = json {
            members
        } else {
            &[]
        };
        let foreign: Option<Foreign>;
        let token = match (json, members, self.sources) {
            (Json::Int(int), ..) => Some(Token::Int(*int)),
            (Json::Bool(flag), ..) => Some(Token::Bool(*flag)),
            (Json::Text(text), ..) => Some(Token::Text(text)),
            (_, [(tag, name)], Some(find)) if tag == "snapshot" => {
                self.tape.push_source(find(digest(name)?, Origin::TABLE)?);
                return Ok(());
            }
            (_, [(tag, Json::Text(text))], _) => match &**tag {
                "int" => (text.parse().ok().map(Token::Int))
                    .or_else(|| Wide::parse(text).map(Token::Wide)),
                "float" => text.parse().ok().map(Token::float),
                "char" => text.parse().ok().map(Token::Char),
                "decimal" => decimal(text)?,
                "json" | "number" => return self.json(tag, text),
                _ => {
                    foreign = Foreign::parse(tag, text);
                    foreign.as_ref().map(Token::Foreign)
                }
            },
            (_, [(tag, Json::Null)], None) if tag == "function" => Some(Token::Function),
            (_, [(first, run), (second, part)], Some(find))
                if (&**first, &**second) == ("from", "part") =>
            {
                // No run has this many parts, and the last numbers stand for other things.
                let part: u32 = count(part)?.min(Origin::TABLE - 1);
                self.tape.push_source(find(digest(run)?, part)?);
                return Ok(());
            }
            (Json::Null, ..) => return Err(malformed("`null` is not a value")),
            _ => None,
        };
        let tag = || {
            members.first().map_or_else(String::new, |member| {
                format!(" with the key {}", quoted(&member.0, 40))
            })
        };
        self.tape.push(
            token.ok_or_else(|| {
                malformed(format!("a value{} is malformed or out of place", tag()))
            })?,
        );
        Ok(())
    }

    fn json(&mut self, tag: &str, text: &str) -> Fallible<()> {
        let room: u64 = self
            .capacity
            .tokens()
            .saturating_sub(self.tape.len() as u64);
        match json_value::read(tag, text, room, &mut self.tape) {
            Ok(()) => Ok(()),
            Err(Unread::TooLarge) => Err(self.capacity.exceeded("a JSON value is too large")),
            Err(Unread::Malformed) => Err(malformed(
                "a JSON value is malformed, has white space, or has its keys out of order",
            )),
        }
    }

    fn flat(&mut self, tokens: &[Json<'_>]) -> Fallible<()> {
        // For each open container: its children still to come, and for a map its last key.
        let mut open: Vec<(usize, Option<Option<&str>>)> = vec![(1, None)];
        let broken = || malformed("a flat value is not one whole value with its map keys in order");
        for json in tokens {
            let (missing, keys) = open.last_mut().ok_or_else(broken)?;
            if let Some(last) = keys.as_mut().filter(|_| *missing % 2 == 0) {
                let Json::Text(key) = json else {
                    return Err(broken());
                };
                (last.replace(key) < Some(key))
                    .then_some(())
                    .ok_or_else(broken)?;
            }
            *missing -= 1;
            if let Json::Array(header) = json {
                let [Json::Text(tag), children] = &header[..] else {
                    return Err(broken());
                };
                let token = match (&**tag, count(children)?) {
                    ("list", count) => Token::List(count),
                    ("tuple", count) => Token::Tuple(count),
                    ("map", count) if count as usize <= tokens.len() => Token::Map(count),
                    ("unit", 1) if self.sources.is_none() => Token::Unit,
                    (_, count) => data(tag.strip_prefix('@').ok_or_else(broken)?, count as usize)?,
                };
                self.tape.push(token);
                open.push((
                    token.children(),
                    matches!(token, Token::Map(_)).then_some(None),
                ));
            } else {
                self.scalar(json)?;
            }
            while open.pop_if(|last| last.0 == 0).is_some() {}
        }
        if open.is_empty() {
            Ok(())
        } else {
            Err(broken())
        }
    }
}

fn data(kind: &str, fields: usize) -> Fallible<Token<'_>> {
    let is_sound: bool = shape::is_sound(kind) && shape::fields(kind).count() == fields;
    is_sound
        .then_some(Token::Data(kind, fields as u32))
        .ok_or_else(|| {
            malformed(format!(
                "{} does not name a constructor and its fields",
                quoted(kind, 80)
            ))
        })
}

#[cfg(feature = "decimal")]
fn decimal(text: &str) -> Fallible<Option<Token<'static>>> {
    let (negative, digits) = text
        .strip_prefix('-')
        .map_or((false, text), |digits| (true, digits));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = [whole, fraction]
        .concat()
        .parse::<u128>()
        .ok()
        .filter(|&mantissa| mantissa < 1 << 96 && fraction.len() <= 28 && !digits.contains('+'));
    Ok(mantissa.map(|digits| Token::Decimal {
        mantissa: ((digits >> 64) as u32, digits as u64),
        scale: fraction.len() as u8,
        negative,
    }))
}

#[cfg(not(feature = "decimal"))]
fn decimal(_: &str) -> Fallible<Option<Token<'static>>> {
    Err(malformed(
        "the record holds a decimal; turn on the feature `decimal` of `cau` to read it",
    ))
}
