//! A user's JSON value, which stands in a file as a string of its text. Inline, its numbers would
//! not survive other tools, and its depth would be the file's.

use super::json::write_text;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::foreign::json::{ARRAY, BOOL, FLOAT, INT, NULL, NUMBER, OBJECT, STRING};
use crate::print::escaped;
use crate::run::{Tape, Token};
use crate::value::Wide;

/// The key of a `Value`, or of a `Number` on its own.
pub(super) fn tag(shape: &str) -> &'static str {
    if shape == INT || shape == FLOAT {
        "number"
    } else {
        "json"
    }
}

/// The text of the value whose tokens these are. A digest takes a float's bits.
pub(super) fn text<'t>(tokens: impl Iterator<Item = Token<'t>>, for_digest: bool) -> String {
    let mut out: Vec<u8> = Vec::new();
    // For each open container: its closing bracket, its children so far, and their number.
    let mut open: Vec<(u8, usize, usize)> = Vec::new();
    for token in tokens.filter(|own| !matches!(own, Token::Data(_, 1))) {
        if let Some((close, written, _)) = open.last_mut() {
            let is_value: bool = *close == b'}' && *written % 2 == 1;
            out.extend((*written > 0).then_some(if is_value { b':' } else { b',' }));
            *written += 1;
        }
        if let Token::List(_) | Token::Map(_) = token {
            let brackets: &[u8; 2] = if let Token::Map(_) = token {
                b"{}"
            } else {
                b"[]"
            };
            out.push(brackets[0]);
            open.push((brackets[1], 0, token.children()));
        } else if let Token::Text(text) = token {
            write_text(&mut out, text, true);
        } else {
            out.extend(plain(token, for_digest).bytes());
        }
        while let Some((close, ..)) = open.pop_if(|last| last.1 == last.2) {
            out.push(close);
        }
    }
    String::from_utf8(out).unwrap_or_default()
}

#[allow(clippy::wildcard_enum_match_arm, reason = "JSON has no other scalars")]
fn plain(token: Token<'_>, for_digest: bool) -> String {
    match token {
        Token::Int(int) => int.to_string(),
        Token::Wide(wide) => wide.to_string(),
        Token::Float(bits) if for_digest => format!("0x{bits:016x}"),
        Token::Float(bits) => format!("{:?}", f64::from_bits(bits)),
        Token::Bool(flag) => flag.to_string(),
        _ => "null".into(),
    }
}

/// An array or object whose end is still to come.
struct Open {
    /// Its place among the pieces.
    start: usize,
    count: u32,
    /// For an object, the place of its last key.
    key: Option<usize>,
}

/// A token whose text had escapes, or whose count is not known yet, cannot go on the tape at once.
enum Piece {
    Shape(&'static &'static str),
    Token(Token<'static>),
    Text(String),
}

struct Parser<'t> {
    rest: &'t str,
    pieces: Vec<Piece>,
    /// Two bytes of text can be three tokens, so a line's length does not bound them.
    room: u64,
}

pub(super) enum Unread {
    Malformed,
    TooLarge,
}

/// The text has no white space, its keys ascend, and it makes at most `room` tokens.
pub(super) fn read(tag: &str, text: &str, room: u64, tape: &mut Tape) -> Result<(), Unread> {
    let mut parser: Parser<'_> = Parser {
        rest: text,
        pieces: Vec::new(),
        room,
    };
    let read: Option<()> = match tag {
        "number" => parser.number(),
        _ => parser.value(),
    };
    if !parser.has_room() {
        return Err(Unread::TooLarge);
    }
    (read.filter(|()| parser.rest.is_empty())).ok_or(Unread::Malformed)?;
    for piece in &parser.pieces {
        match piece {
            Piece::Shape(shape) => tape.push_known(shape),
            Piece::Token(token) => tape.push(*token),
            Piece::Text(text) => tape.push(Token::Text(text)),
        }
    }
    Ok(())
}

/// A value in place of one with this shape, from text as `read` takes it.
pub(crate) fn read_json(shape: &str, text: &str) -> Fallible<Tape> {
    let mut tape: Tape = Tape::default();
    read(tag(shape), text, u64::MAX, &mut tape).map_err(|_| {
        let message: String = format!("`{}` is not the JSON that is needed", escaped(text, 200));
        Fault::new(ErrorKind::Type, message)
    })?;
    Ok(tape)
}

impl Parser<'_> {
    fn has_room(&self) -> bool {
        self.pieces.len() as u64 <= self.room
    }

    fn take(&mut self, prefix: &str) -> bool {
        (self.rest.strip_prefix(prefix).map(|rest| self.rest = rest)).is_some()
    }

    fn push(&mut self, shape: &'static &'static str, content: Option<Token<'static>>) {
        self.pieces.push(Piece::Shape(shape));
        self.pieces.extend(content.map(Piece::Token));
    }

    fn value(&mut self) -> Option<()> {
        let mut open: Vec<Open> = Vec::new();
        loop {
            let mut is_whole: bool = self.start(&mut open).filter(|_| self.has_room())?;
            loop {
                let Some(last) = open.last_mut() else {
                    return Some(());
                };
                let Piece::Token(header) = self.pieces[last.start] else {
                    return None;
                };
                let is_object: bool = matches!(header, Token::Map(_));
                if !self.take(if is_object { "}" } else { "]" }) {
                    (!is_whole || self.take(",")).then_some(())?;
                    last.count = last.count.checked_add(1)?;
                    if is_object {
                        self.key(last)?;
                    }
                    break;
                }
                let counted: fn(u32) -> Token<'static> =
                    if is_object { Token::Map } else { Token::List };
                self.pieces[last.start] = Piece::Token(counted(last.count));
                is_whole = open.pop().is_some();
            }
        }
    }

    /// Reads a scalar or an opening bracket, and says whether that is a whole value.
    fn start(&mut self, open: &mut Vec<Open>) -> Option<bool> {
        for (bracket, shape, header) in
            [("[", &ARRAY, Token::List(0)), ("{", &OBJECT, Token::Map(0))]
        {
            if self.take(bracket) {
                self.push(shape, Some(header));
                let (start, count, key) = (self.pieces.len() - 1, 0, None);
                open.push(Open { start, count, key });
                return Some(false);
            }
        }
        if self.take("null") {
            self.push(&NULL, None);
        } else if self.take("true") {
            self.push(&BOOL, Some(Token::Bool(true)));
        } else if self.take("false") {
            self.push(&BOOL, Some(Token::Bool(false)));
        } else if self.rest.starts_with('"') {
            self.push(&STRING, None);
            self.string()?;
        } else {
            self.push(&NUMBER, None);
            self.number()?;
        }
        Some(true)
    }

    fn key(&mut self, object: &mut Open) -> Option<()> {
        self.string()?;
        let earlier: Option<usize> = object.key.replace(self.pieces.len() - 1);
        let keys = (earlier.map(|own| &self.pieces[own]), self.pieces.last());
        let is_late: bool = matches!(keys, (Some(Piece::Text(a)), Some(Piece::Text(b))) if a >= b);
        (!is_late && self.take(":")).then_some(())
    }

    fn string(&mut self) -> Option<()> {
        let mut strings = serde_json::Deserializer::from_str(self.rest).into_iter::<String>();
        self.pieces.push(Piece::Text(strings.next()?.ok()?));
        self.rest = self.rest.get(strings.byte_offset()..)?;
        Some(())
    }

    /// `serde_json` reads floats exactly only with one of its features.
    fn number(&mut self) -> Option<()> {
        let end: Option<usize> = self.rest.find([',', ']', '}']);
        let digits: &str;
        (digits, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        if digits.contains(['.', 'e', 'E']) {
            let float: f64 = digits.parse().ok().filter(|own: &f64| own.is_finite())?;
            self.push(&FLOAT, Some(Token::float(float)));
        } else {
            let wide = || Wide::new(digits.parse::<u64>().ok()?).map(Token::Wide);
            self.push(
                &INT,
                Some(digits.parse().ok().map(Token::Int).or_else(wide)?),
            );
        }
        Some(())
    }
}
