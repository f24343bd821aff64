//! A run's members, from their text straight onto a tape.
//!
//! The common values are taken only as they are written for a digest, so their text can be hashed
//! as it stands. Any other goes through a tree of its own.

use std::sync::Arc;

use super::start::{int, take};
use crate::program::shape;
use crate::record::capacity::Capacity;
use crate::record::compact;
use crate::record::json::{Json, MAX_EXACT};
use crate::record::malformed;
use crate::record::value_in::Input;
use crate::run::{Tape, Token};

/// Well within what is written nested.
const MOST_DEPTH: u32 = 16;
const MOST_SHAPES: usize = 32;

/// The sound shapes that earlier lines had, each with the text that its values start with.
#[derive(Default)]
pub(super) struct Shapes(Vec<Arc<Known>>);

struct Known {
    shape: Box<str>,
    /// What stands before each field, and then after the last.
    pieces: Vec<String>,
}

impl Shapes {
    fn learn(&mut self, token: Option<Token<'_>>) {
        let Some(Token::Data(names, _)) = token.filter(|own| !own.is_json()) else {
            return;
        };
        if self.0.len() == MOST_SHAPES || self.0.iter().any(|own| *own.shape == *names) {
            return;
        }
        let is_array: bool = shape::is_written_as_array(names);
        let mut pieces: Vec<String> = Vec::new();
        let mut piece: String = format!(
            "{{\"@{}\":{}",
            shape::constructor(names),
            if is_array { "[" } else { "{" }
        );
        for (index, field) in shape::fields(names).enumerate() {
            piece += if index == 0 { "" } else { "," };
            if !is_array {
                piece += &format!("\"{field}\":");
            }
            pieces.push(std::mem::take(&mut piece));
        }
        pieces.push(piece + if is_array { "]}" } else { "}}" });
        self.0.push(Arc::new(Known {
            shape: names.into(),
            pieces,
        }));
    }
}

pub(super) struct Values<'l, 's> {
    rest: &'l [u8],
    /// The end of the line as text, from the first value on that has needed it.
    checked: Option<&'l str>,
    input: Input<'static>,
    shapes: &'s mut Shapes,
    is_canonical: bool,
}

impl<'l, 's> Values<'l, 's> {
    /// `rest` is what follows the run's digest in its line.
    #[inline(always)]
    pub fn new(rest: &'l [u8], shapes: &'s mut Shapes, capacity: Capacity) -> Self {
        Self {
            rest,
            checked: None,
            input: Input {
                tape: Tape::EMPTY,
                capacity,
                sources: Some(&|_, _| Err(malformed("it draws on another line"))),
            },
            shapes,
            is_canonical: true,
        }
    }

    /// Gives the digits of the program, the number of inputs, and where the outcome starts.
    #[inline(always)]
    pub fn members(&mut self) -> Option<(&'l [u8; 64], usize, usize)> {
        let mut answers: Option<Tape> = None;
        if self.take("\"answers\":[") {
            (self.items(MOST_DEPTH)? > 0 && self.take(",")).then_some(())?;
            answers = Some(self.input.tape.take());
        }
        self.take("\"inputs\":[").then_some(())?;
        let inputs: usize = self.items(MOST_DEPTH)?;
        if let Some(answers) = &answers {
            self.input.tape.append(answers, 0..answers.len());
        }
        let (program, outcome): (&[u8; 64], usize);
        self.take(",\"program\":\"").then_some(())?;
        (program, self.rest) = self.rest.split_first_chunk()?;
        (outcome, self.input.sources) = (self.input.tape.len(), None);
        self.take("\",\"result\":").then_some(())?;
        self.value(MOST_DEPTH)?;
        (self.rest == b"}").then_some((program, inputs, outcome))
    }

    /// The tape, and whether the text is what its digest is taken of.
    #[inline(always)]
    pub fn finish(self) -> (Tape, bool) {
        (self.input.tape, self.is_canonical)
    }

    #[inline(always)]
    fn take(&mut self, start: &str) -> bool {
        take(&mut self.rest, start)
    }

    /// What `parse` takes from the rest as text. All else is compared with text that is known to be plain.
    fn parsed<T>(&mut self, parse: impl FnOnce(&mut &'l str) -> Option<T>) -> Option<T> {
        let plain = || {
            str::from_utf8(self.rest)
                .ok()
                .filter(|own| compact::is_plain(own))
        };
        let checked: &str = self.checked.or_else(plain)?;
        let mut rest: &str = checked.get(checked.len() - self.rest.len()..)?;
        let found: T = parse(&mut rest)?;
        (self.rest, self.checked) = (rest.as_bytes(), Some(rest));
        Some(found)
    }

    /// What follows an opening bracket. Gives their number.
    fn items(&mut self, depth: u32) -> Option<usize> {
        let mut count: usize = 0;
        while !self.take("]") {
            (count == 0 || self.take(",")).then_some(())?;
            self.value(depth)?;
            count += 1;
        }
        Some(count)
    }

    #[inline(always)]
    fn value(&mut self, depth: u32) -> Option<()> {
        match self.rest.first()? {
            b'-' | b'0'..=b'9' => {
                let int: i64 = int(&mut self.rest).filter(|own| own.abs() <= MAX_EXACT)?;
                self.input.tape.push(Token::Int(int));
            }
            b't' | b'f' => {
                let flag: bool = self.take("true");
                (flag || self.take("false")).then(|| self.input.tape.push(Token::Bool(flag)))?;
            }
            _ => self.other(depth.checked_sub(1)?)?,
        }
        Some(())
    }

    fn other(&mut self, depth: u32) -> Option<()> {
        let start: usize = self.input.tape.len();
        if self.input.sources.is_none() && self.take("{\"unit\":") {
            self.input.tape.push(Token::Unit);
            self.value(depth)?;
            self.take("}").then_some(())
        } else if self.take("\"") {
            self.parsed(compact::text)
                .map(|text| self.input.tape.push(Token::Text(text)))
        } else if self.take("[") {
            self.input.tape.push(Token::List(0));
            let count: u32 = self.items(depth)?.try_into().ok()?;
            self.input.tape.recount(start, count)
        } else if let Some(known) = self
            .shapes
            .0
            .iter()
            .find(|own| self.rest.starts_with(own.pieces[0].as_bytes()))
        {
            self.fields(&known.clone(), depth)
        } else {
            let json: Json<'_> = self.parsed(|rest| compact::value(rest, depth))?;
            self.input.value(&json).ok()?;
            self.shapes.learn(self.input.tape.get(start));
            self.is_canonical = false;
            Some(())
        }
    }

    fn fields(&mut self, known: &Known, depth: u32) -> Option<()> {
        let (last, pieces): (&String, &[String]) = known.pieces.split_last()?;
        self.input
            .tape
            .push(Token::Data(&known.shape, pieces.len() as u32));
        for piece in pieces {
            self.take(piece).then_some(())?;
            self.value(depth)?;
        }
        self.take(last).then_some(())
    }
}
