//! What a memory limit lets a reader take. Writers keep to the same measures.

use crate::base::fault::{Fallible, Fault};
use crate::base::heap::Weigh;
use crate::base::limits::{Limit, Limits};
use crate::run::{Run, Token};

/// One object's text may take this share of the memory limit.
const TEXT_SHARE: u64 = 4;
/// What these are taken to cost in memory.
const BYTES_PER_VALUE: u64 = 64;
const BYTES_PER_TERM: u64 = 200;
pub(super) const BYTES_PER_TOKEN: u64 = 16;

#[derive(Clone, Copy)]
pub(super) struct Capacity {
    pub memory: u64,
}

impl Capacity {
    pub fn of(limits: &Limits) -> Self {
        Self {
            memory: limits.get(Limit::Memory),
        }
    }

    pub fn line_bytes(self) -> usize {
        (self.memory / TEXT_SHARE).min(1 << 30) as usize
    }

    /// Keys count as values.
    pub fn line_values(self) -> u64 {
        self.memory / BYTES_PER_VALUE
    }

    pub fn tokens(self) -> u64 {
        self.memory / BYTES_PER_TOKEN
    }

    /// Whether a line without white space, but for its end, can be read.
    pub fn takes_line(self, line: &[u8]) -> bool {
        line.len() <= self.line_bytes()
            && (line.len() as u64 <= self.line_values() || values_in(line) <= self.line_values())
    }

    pub fn hold(self, bytes: u64) -> Fallible<()> {
        if bytes > self.memory {
            Err(Fault::exceeded(Limit::Memory, self.memory))
        } else {
            Ok(())
        }
    }

    pub fn exceeded(self, by_what: &str) -> Box<Fault> {
        let mut fault: Box<Fault> = Fault::exceeded(Limit::Memory, self.memory);
        fault.message = format!("{by_what}: {}", fault.message);
        fault
    }
}

/// Each value but the outermost follows a comma, a colon or an opening bracket.
fn values_in(line: &[u8]) -> u64 {
    let (mut count, mut in_string): (u64, bool) = (1, false);
    let mut bytes = line.iter().peekable();
    while let Some(byte) = bytes.next() {
        match (in_string, byte) {
            (true, b'\\') => drop(bytes.next()),
            (_, b'"') => in_string = !in_string,
            (false, b',' | b':' | b'[' | b'{') => {
                count += u64::from(!matches!(bytes.peek(), Some(b']' | b'}')));
            }
            _ => {}
        }
    }
    count
}

/// What a program takes once it is read, from the texts of its instructions.
pub(super) fn program_bytes<'t>(texts: impl Iterator<Item = &'t str>) -> u64 {
    texts
        .map(|text| BYTES_PER_TERM + 2 * text.len() as u64)
        .sum()
}

pub(super) fn token_bytes(token: Token<'_>) -> u64 {
    if let Token::Text(text) | Token::Data(text, _) = token {
        BYTES_PER_TOKEN + text.len() as u64
    } else if let Token::Foreign(own) = token {
        BYTES_PER_TOKEN + BYTES_PER_VALUE + own.owned_bytes() as u64
    } else {
        BYTES_PER_TOKEN
    }
}

/// What a run takes once it is read, without its sources.
pub(super) fn run_bytes(run: &Run) -> u64 {
    run.tape.tokens(0).map(token_bytes).sum()
}
