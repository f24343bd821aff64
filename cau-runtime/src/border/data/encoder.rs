//! Writes Rust values on a tape.

use super::{Data, Nesting};
use crate::base::fault::{ErrorKind, Fault};
use crate::print::prefix;
use crate::program::rust_type::HiddenField;
use crate::run::{FailedCall, Origin, RunRef, Tape, Token};
use crate::value::Wide;

/// A record keeps this many bytes of a host function's error message.
const MAX_CAUSE: usize = 64 << 10;

/// From so many items on, a list tries an `Appender`, and it stops once that has added none so often.
const LONG_LIST: usize = 16;
const FRUITLESS_TRIES: u32 = 32;

/// Writes Rust values on a tape. A method that returns `None` has left the cause in `fault`.
#[derive(Default)]
pub struct Encoder {
    pub(crate) tape: Tape,
    /// While the outcome is written, how many units it has had so far.
    pub(crate) parts: Option<u32>,
    pub(crate) fault: Option<Box<Fault>>,
    /// The skipped and converted fields that it has met.
    #[expect(
        clippy::box_collection,
        reason = "most runs have none, and every run makes an encoder"
    )]
    pub(crate) hidden: Option<Box<Vec<HiddenField>>>,
    nesting: Nesting,
}

impl Encoder {
    pub(crate) const EMPTY: Self = Self {
        tape: Tape::EMPTY,
        parts: None,
        fault: None,
        hidden: None,
        nesting: Nesting {
            depth: 0,
            stack_start: 0,
        },
    };

    #[inline(always)]
    pub(crate) fn owns_memory(&self) -> bool {
        self.tape.owns_memory() | self.fault.is_some() | self.hidden.is_some()
    }

    /// Writes a struct or variant, whose fields `write` gives in the order of the shape.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn object(
        &mut self,
        shape: &'static &'static str,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.tape.push_known(shape);
        let written = if self.nesting.enter() {
            write(self)
        } else {
            self.fail(ErrorKind::Limit, Nesting::TOO_DEEP.into())
        };
        self.nesting.depth -= 1;
        written
    }

    /// Writes one value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<T: Data>(&mut self, value: &T) -> Option<()> {
        T::cau_encode(value, self)
    }

    #[inline(always)]
    pub(crate) fn token(&mut self, token: Token<'_>) -> Option<()> {
        self.tape.push(token);
        Some(())
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn wide(&mut self, wide: Wide) -> Option<()> {
        self.token(Token::Wide(wide))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn text(&mut self, text: &str) -> Option<()> {
        self.count(self.tape.mark().1 + text.len())?;
        self.token(Token::Text(text))
    }

    #[inline]
    pub(crate) fn list<T: Data>(&mut self, items: &[T]) -> Option<()> {
        let count = self.count(items.len())?;
        self.tape.push(Token::List(count));
        let Some((first, rest)) = items.split_first() else {
            return Some(());
        };
        let mark = self.tape.mark();
        self.value(first)?;
        // One more token an item leaves room for a host call on each.
        self.tape.expect_more((mark.0 - 1, mark.1), rest.len() + 2);
        if rest.len() < LONG_LIST {
            rest.iter().try_for_each(|item| self.value(item))
        } else {
            self.many(rest)
        }
    }

    #[inline(never)]
    fn many<T: Data>(&mut self, mut items: &[T]) -> Option<()> {
        // An appender does not count levels, so it is kept far from their limit.
        let mut tries: u32 = if self.nesting.depth < Nesting::MAX_DEPTH / 2 {
            FRUITLESS_TRIES
        } else {
            0
        };
        while let Some((first, rest)) = items.split_first() {
            self.value(first)?;
            items = rest;
            if tries > 0 {
                let count: usize = self.tape.append_items(items, T::cau_append);
                (items, tries) = (&items[count..], tries - u32::from(count == 0));
            }
        }
        Some(())
    }

    #[inline]
    pub(crate) fn count(&mut self, length: usize) -> Option<u32> {
        length.try_into().ok().or_else(|| {
            self.fail(
                ErrorKind::Limit,
                "a run cannot record 2³² items in a list, or as many bytes of text".into(),
            )
        })
    }

    /// A unit of the outcome. Its value must follow.
    #[inline(always)]
    pub(crate) fn unit(&mut self) -> Option<()> {
        *self.parts.as_mut()? += 1;
        self.token(Token::Unit)
    }

    /// A part of another run. An outcome cannot refer to one, so there the machine takes over.
    pub(crate) fn source(&mut self, origin: &Origin) -> Option<()> {
        self.parts
            .is_none()
            .then(|| self.tape.push_source(origin.clone()))
    }

    #[cold]
    pub(crate) fn fail<T>(&mut self, kind: ErrorKind, cause: String) -> Option<T> {
        self.fault = Some(Fault::new(kind, cause));
        None
    }

    /// Writes a host function's answer, or in its place why it could not be taken.
    #[inline]
    pub(crate) fn answer<T: Data>(&mut self, answer: &T) -> Option<()> {
        let start = self.tape.len();
        self.value(answer).or_else(|| {
            self.tape.truncate(start);
            let fault = self.fault.take()?;
            self.failure(
                fault.kind,
                &format!("its result cannot be used, as {}", fault.message),
            );
            None
        })
    }

    pub(crate) fn failure(&mut self, kind: ErrorKind, message: &str) {
        self.failure_with_causes(kind, message, &[], None);
    }

    #[cold]
    pub(crate) fn failure_with_causes(
        &mut self,
        kind: ErrorKind,
        message: &str,
        causes: &[String],
        inner: Option<&RunRef>,
    ) {
        self.tape.push_failed_call(&FailedCall {
            kind,
            message: prefix(message, MAX_CAUSE),
            causes: causes
                .iter()
                .map(|cause| prefix(cause, MAX_CAUSE))
                .collect(),
            inner,
        });
    }
}
