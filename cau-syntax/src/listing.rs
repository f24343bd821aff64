//! How a macro hands a program to the runtime: as one string, which costs rustc next to nothing.
//!
//! Each entry is `opcode number line column length text`, with nothing after the text.

use std::fmt;

use crate::instruction::{Instruction, Opcode};
use crate::named::named;
use crate::stage::Stage;

const IDENTITY: &str = "identity";

named! {
    /// What the source says about a term, and its instruction does not. The runtime works out from
    /// these and from rustc's types where plain Rust would mean something else.
    ///
    /// | hint | with its number, it says that the term |
    /// | --- | --- |
    /// | `:type`, `:int` | has the type at that place in rustc's list, or in `IntType::ALL` |
    /// | `:parameter` | is a λ whose parameter has that type of the list |
    /// | `:signature` | is a host call; that type is a tuple of its parameters and its result |
    /// | `:made` | constructs that type |
    /// | `:into`, `:iter` | passes through `.into()`, or a method such as `.iter()` |
    /// | `:eager` | is a chain that has so many stages before an `.iter()` |
    /// | `:cmp`, `:concat` | was written as `cmp::max(…)`, or as `.concat()` |
    /// | `:index` | is a `.get(…)` of a plain number, which no set takes |
    /// | `:as_str` | passes through `.as_str()`, which computes something on JSON |
    Hint {
        Type ":type",
        Int ":int",
        Parameter ":parameter",
        Signature ":signature",
        Made ":made",
        Into ":into",
        Iter ":iter",
        Eager ":eager",
        Cmp ":cmp",
        Concat ":concat",
        Index ":index",
        AsStr ":as_str",
    }
}

/// What stands at one place of a listing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content<'t> {
    /// An instruction as the program has it.
    Instruction(Instruction<'t>),
    /// The literal that a `sum` or `product` starts from. Only rustc knows its type, and tells the
    /// runtime under this index.
    Identity(u32, Stage),
    /// About the next instruction. Of several, the outermost comes first.
    Hint(Hint, u32),
}

/// Its content, and where that stands in the source. It prints as a listing has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Entry<'t> {
    pub content: Content<'t>,
    pub line: u32,
    pub column: u32,
}

impl fmt::Display for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (word, number, text): (&str, u32, &str) = match &self.content {
            Content::Instruction(own) => (own.opcode.name(), own.number, &own.text),
            Content::Identity(index, stage) => (IDENTITY, *index, stage.name()),
            Content::Hint(hint, number) => (hint.name(), *number, ""),
        };
        let (line, column, length) = (self.line, self.column, text.len());
        write!(f, "{word} {number} {line} {column} {length} {text}")
    }
}

/// The entries of a listing, as far as it is well formed.
pub fn read(mut listing: &str) -> impl Iterator<Item = Entry<'_>> {
    std::iter::from_fn(move || {
        let mut words = listing.splitn(6, ' ');
        let word = words.next()?;
        let mut next = || words.next()?.parse::<u32>().ok();
        let (number, line, column, length) = (next()?, next()?, next()?, next()?);
        let text;
        (text, listing) = words.next()?.split_at_checked(length as usize)?;
        let content = match word {
            IDENTITY => Content::Identity(number, Stage::named(text)?),
            _ if word.starts_with(':') => Content::Hint(Hint::named(word)?, number),
            _ => Content::Instruction(Instruction::new(Opcode::named(word)?, number, text)),
        };
        Some(Entry {
            content,
            line,
            column,
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_is_read_whatever_its_text() {
        let texts = ["", " ", "int 0 1 1 0 ", "é\n"].into_iter().cycle();
        let instructions = (Opcode::ALL.into_iter().zip(texts))
            .map(|(opcode, text)| Content::Instruction(Instruction::new(opcode, 7, text)));
        let contents = instructions.chain([
            Content::Identity(2, Stage::Product),
            Content::Hint(Hint::Eager, 1),
        ]);
        let entries: Vec<Entry<'_>> = (contents.zip(1..))
            .map(|(content, line)| Entry {
                content,
                line,
                column: 3,
            })
            .collect();
        let listing: String = entries.iter().map(Entry::to_string).collect();
        assert_eq!(read(&listing).collect::<Vec<_>>(), entries);
    }
}
