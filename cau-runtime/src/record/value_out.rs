//! Values and programs as canonical JSON: no spaces, and keys in order.

use smallvec::SmallVec;

use super::json::{MAX_EXACT, write_text};
use super::{Digest, FAILURES, json_value, run_digest};
use crate::base::fault::ErrorKind;
use crate::program::shape;
use crate::run::{FailedCall, Tape, Token};

/// Deeper values are written flat, since JSON tools limit nesting.
const MAX_NESTED: usize = 32;

/// An instruction as a file has it: its opcode's name, its number and its text.
pub(super) type Spelled<'t> = (&'t str, u32, &'t str);

pub(super) struct Output<'o> {
    pub bytes: &'o mut Vec<u8>,
    /// Whether this is the text that a digest is taken of, and not a file's.
    pub for_digest: bool,
    /// Whether the two differ.
    pub differs: bool,
}

/// A container whose parts are being written.
struct Open<'t> {
    token: Token<'t>,
    written: usize,
    /// The field names still to come, unless it is written as an array.
    names: Option<std::str::Split<'t, char>>,
}

impl Output<'_> {
    #[inline(always)]
    pub fn raw(&mut self, text: &str) -> &mut Self {
        self.bytes.extend_from_slice(text.as_bytes());
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.differs |= write_text(self.bytes, text, self.for_digest);
        self
    }

    pub fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.raw(itoa::Buffer::new().format(number))
    }

    pub fn digest(&mut self, digest: Digest) -> &mut Self {
        self.raw("\"").bytes.extend_from_slice(&digest.hex());
        self.raw("\"")
    }

    pub fn kind(&mut self, kind: ErrorKind) -> &mut Self {
        self.text(
            FAILURES
                .iter()
                .find(|failure| failure.0 == kind)
                .map_or("Type", |failure| failure.1),
        )
    }

    pub fn code<'t>(&mut self, instructions: impl Iterator<Item = Spelled<'t>>) {
        for (index, (op, number, text)) in instructions.enumerate() {
            self.raw(if index == 0 { "[" } else { ",[" }).text(op);
            if number != 0 {
                self.raw(",").number(number);
            }
            if !text.is_empty() {
                self.raw(",").text(text);
            }
            self.raw("]");
        }
    }

    /// Writes the values in `range`, with commas between.
    pub fn values(&mut self, tape: &Tape, mut range: std::ops::Range<usize>) {
        let first = range.start;
        while !range.is_empty() {
            let start = range.start;
            if start > first {
                self.bytes.push(b',');
            }
            let (mark, token): (usize, Option<Token<'_>>) = (self.bytes.len(), tape.get(start));
            if let Some(Token::Failed(_)) = token
                && let Some(call) = tape.failed_call(&mut range.start)
            {
                self.failed_call(&call);
                continue;
            }
            range.start = match token {
                Some(token) if !is_container(token) => self.start_at(tape, start, token),
                _ => self.nested(tape, start).unwrap_or_else(|| {
                    self.bytes.truncate(mark);
                    self.flat(tape, start)
                }),
            };
        }
    }

    fn failed_call(&mut self, call: &FailedCall<'_>) {
        self.raw("{");
        for (index, cause) in call.causes.iter().enumerate() {
            self.raw(if index == 0 { "\"causes\":[" } else { "," })
                .text(cause);
        }
        self.raw(if call.causes.is_empty() { "" } else { "]," });
        self.raw("\"failed\":").kind(call.kind);
        if let Some(inner) = call.inner {
            self.raw(",\"inner\":").digest(run_digest(inner));
        }
        self.raw(",\"message\":").text(call.message).raw("}");
    }

    /// Returns the index after the value, or `None` if it is too deep.
    fn nested(&mut self, tape: &Tape, mut index: usize) -> Option<usize> {
        let mut open: SmallVec<[Open<'_>; 4]> = SmallVec::new();
        loop {
            let token = tape.get(index)?;
            let mut names = None;
            index = self.start_at(tape, index, token);
            if let (Token::Data(kind, _), false) = (token, token.is_json()) {
                let mut fields = kind.split(' ');
                fields.next();
                names = (!shape::is_written_as_array(kind)).then_some(fields);
                self.raw(if names.is_some() { "{" } else { "[" });
            }
            if is_container(token) {
                (open.len() < MAX_NESTED).then(|| {
                    open.push(Open {
                        token,
                        written: 0,
                        names,
                    })
                })?;
            }
            loop {
                let Some(last) = open.last_mut() else {
                    return Some(index);
                };
                if last.written < last.token.children() {
                    let is_entry_value =
                        matches!(last.token, Token::Map(_)) && last.written % 2 == 1;
                    self.raw(if last.written == 0 {
                        ""
                    } else if is_entry_value {
                        ":"
                    } else {
                        ","
                    });
                    if let Some(name) = last.names.as_mut().and_then(Iterator::next) {
                        self.raw("\"").raw(name).raw("\":");
                    }
                    last.written += 1;
                    break;
                }
                self.raw(match (last.token, &last.names) {
                    (Token::List(_), _) => "]",
                    (Token::Unit, _) => "}",
                    (Token::Map(_), _) | (_, Some(_)) => "}}",
                    _ => "]}",
                });
                open.pop();
            }
        }
    }

    fn flat(&mut self, tape: &Tape, start: usize) -> usize {
        let (mut index, end): (usize, usize) = (start, tape.skip(start));
        while let Some(token) = tape.get(index).filter(|_| index < end) {
            self.raw(if index == start { "{\"flat\":[" } else { "," });
            index = match flat_header(token) {
                Some((tag, name, count)) => {
                    self.raw("[\"").raw(tag).raw(name).raw("\",");
                    self.number(count).raw("]");
                    index + 1
                }
                None => self.start_at(tape, index, token),
            };
        }
        self.raw("]}");
        end
    }

    /// Writes the token at `index`, or all of a JSON value. Returns the index after that.
    #[inline]
    fn start_at(&mut self, tape: &Tape, index: usize, token: Token<'_>) -> usize {
        let (Token::Data(shape, _), true) = (token, token.is_json()) else {
            self.start(tape, token);
            return index + 1;
        };
        let end: usize = tape.skip(index);
        let tokens = || tape.tokens(index).take(end - index);
        self.differs |= tokens().any(|own| matches!(own, Token::Float(_)));
        let text: String = json_value::text(tokens(), self.for_digest);
        self.tagged(json_value::tag(shape), &text);
        end
    }

    fn tagged(&mut self, tag: &str, text: &str) -> &mut Self {
        self.raw("{\"").raw(tag).raw("\":").text(text).raw("}")
    }

    /// A scalar, or the opening of a container.
    fn start(&mut self, tape: &Tape, token: Token<'_>) -> &mut Self {
        match token {
            Token::Int(int) if (-MAX_EXACT..=MAX_EXACT).contains(&int) => self.number(int),
            Token::Int(int) => self.raw("{\"int\":\"").number(int).raw("\"}"),
            Token::Wide(wide) => self.raw(&format!("{{\"int\":\"{wide}\"}}")),
            Token::Foreign(own) => self.tagged(own.tag(), &own.to_string()),
            Token::Float(bits) => {
                // A digest takes the bits, so that it cannot depend on how floats are printed.
                self.differs = true;
                let text = if self.for_digest {
                    format!("{bits:016x}")
                } else {
                    format!("{:?}", f64::from_bits(bits))
                };
                self.raw("{\"float\":\"").raw(&text).raw("\"}")
            }
            Token::Bool(flag) => self.raw(if flag { "true" } else { "false" }),
            Token::Char(letter) => self
                .raw("{\"char\":")
                .text(letter.encode_utf8(&mut [0; 4]))
                .raw("}"),
            #[cfg(feature = "decimal")]
            Token::Decimal {
                mantissa,
                scale,
                negative,
            } => {
                let digits = format!(
                    "{:01$}",
                    u128::from(mantissa.0) << 64 | u128::from(mantissa.1),
                    usize::from(scale) + 1
                );
                let (whole, fraction) = digits.split_at(digits.len() - usize::from(scale));
                self.raw("{\"decimal\":\"")
                    .raw(if negative { "-" } else { "" })
                    .raw(whole);
                self.raw(if scale > 0 { "." } else { "" })
                    .raw(fraction)
                    .raw("\"}")
            }
            Token::Text(text) => self.text(text),
            Token::Source(index) => {
                let source = &tape.sources()[index as usize];
                let digest = super::canonical::run_digest(&source.run);
                if source.is_snapshot() {
                    return self.raw("{\"snapshot\":").digest(digest).raw("}");
                }
                self.raw("{\"from\":")
                    .digest(digest)
                    .raw(",\"part\":")
                    .number(source.part)
                    .raw("}")
            }
            Token::Function => self.raw("{\"function\":null}"),
            Token::List(_) => self.raw("["),
            Token::Tuple(_) => self.raw("{\"tuple\":["),
            Token::Map(_) => self.raw("{\"map\":{"),
            Token::Unit => self.raw("{\"unit\":"),
            // Names are identifiers, so they need no escapes.
            Token::Data(kind, _) => self.raw("{\"@").raw(shape::constructor(kind)).raw("\":"),
            // These are no values: they stand for a whole answer or outcome.
            Token::Failed(_) | Token::Causes(_) | Token::Exceeded(..) => self,
        }
    }
}

/// For a container: its tag in a flat value, any names, and its count.
fn flat_header(token: Token<'_>) -> Option<(&str, &str, u32)> {
    match token {
        Token::List(count) => Some(("list", "", count)),
        Token::Tuple(count) => Some(("tuple", "", count)),
        Token::Map(count) => Some(("map", "", count)),
        Token::Unit => Some(("unit", "", 1)),
        Token::Data(kind, count) => (!token.is_json()).then_some(("@", kind, count)),
        #[cfg(feature = "decimal")]
        Token::Decimal { .. } => None,
        Token::Int(_)
        | Token::Wide(_)
        | Token::Foreign(_)
        | Token::Float(_)
        | Token::Bool(_)
        | Token::Char(_)
        | Token::Text(_)
        | Token::Function
        | Token::Source(_)
        | Token::Failed(_)
        | Token::Causes(_)
        | Token::Exceeded(..) => None,
    }
}

fn is_container(token: Token<'_>) -> bool {
    flat_header(token).is_some()
}
