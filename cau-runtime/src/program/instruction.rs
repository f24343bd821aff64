//! A program as the macro writes it and a record stores it: its terms in prefix order.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::Program;
use crate::fault::{Fallible, Position};

/// One term, without its children. What `number` and `text` mean depends on `op`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    pub op: Cow<'static, str>,
    pub number: u32,
    pub text: Cow<'static, str>,
}

/// The type of a `sum` or `product`, which rustc infers and the machine needs for an empty list.
#[derive(Clone, Copy, Debug)]
pub struct NumberType {
    pub(crate) op: &'static str,
    /// The empty sum and the empty product.
    pub(crate) identities: [&'static str; 2],
}

/// One `cau!` block in the source. Its program is read on first use.
pub struct Site {
    /// For each instruction, `op number line column length text`, with nothing after the text.
    listing: &'static str,
    file: &'static str,
    number_types: OnceLock<Box<[NumberType]>>,
    program: OnceLock<Fallible<Arc<Program>>>,
}

impl Site {
    /// A block with this listing.
    pub const fn new(listing: &'static str, file: &'static str) -> Self {
        Self {
            listing,
            file,
            number_types: OnceLock::new(),
            program: OnceLock::new(),
        }
    }

    /// Supplies the types that the listing's `identity` instructions refer to.
    #[inline]
    pub fn infer(&self, types: &[NumberType]) {
        self.number_types.get_or_init(|| types.into());
    }

    pub(crate) fn program(&self) -> Fallible<&Arc<Program>> {
        let build = || {
            let mut rest = self.listing;
            let (instructions, positions) = std::iter::from_fn(|| self.read(&mut rest)).unzip();
            Program::build(instructions, positions).map(Arc::new)
        };
        self.program
            .get_or_init(build)
            .as_ref()
            .map_err(Clone::clone)
    }

    fn read(&self, rest: &mut &'static str) -> Option<(Instruction, Position)> {
        let mut words = rest.splitn(6, ' ');
        let mut op = words.next()?;
        let mut next = || words.next()?.parse::<u32>().ok();
        let (mut number, line, column, length) = (next()?, next()?, next()?, next()?);
        let mut text;
        (text, *rest) = words.next()?.split_at_checked(length as usize)?;
        if op == "identity" {
            let inferred = self.number_types.get()?.get(number as usize)?;
            (op, number, text) = (
                inferred.op,
                0,
                inferred.identities[usize::from(text == "product")],
            );
        }
        let instruction = Instruction {
            op: op.into(),
            number,
            text: text.into(),
        };
        Some((
            instruction,
            Position {
                file: self.file,
                line,
                column,
            },
        ))
    }
}
