//! Lets the reader of an archive work ahead on its own lines.

use std::any::Any;
use std::collections::VecDeque;
use std::ops::Range;

use crate::record::compact;
use crate::record::json::Json;

/// What has been found out about the entries of one block, without the lines before it.
pub trait Notes: Any + Send + Sync {
    /// Gives the number by which it knows the line, if that is plainly right.
    fn add(&mut self, json: &Json<'_>, text: &[u8]) -> Option<usize>;
}

/// Makes empty ones.
pub type NewNotes = fn() -> Box<dyn Notes>;

pub(in crate::record) struct Noted {
    notes: Box<dyn Notes>,
    /// Each with its place in the block.
    lines: VecDeque<(Range<usize>, usize)>,
}

impl Noted {
    pub fn new(notes: Box<dyn Notes>) -> Self {
        Self {
            notes,
            lines: VecDeque::new(),
        }
    }

    /// The line includes its line feed.
    pub(super) fn add(&mut self, line: &[u8], start: usize) -> Option<()> {
        line.starts_with(b"{\"entry\":").then_some(())?;
        let number: usize = self
            .notes
            .add(&compact::parse(str::from_utf8(line).ok()?)?, line)?;
        self.lines.push_back((start..start + line.len(), number));
        Some(())
    }

    /// The length and the number of the line that starts there, if it has one.
    pub fn at(&mut self, start: usize) -> Option<(usize, &dyn Any, usize)> {
        while self.lines.front()?.0.start < start {
            self.lines.pop_front();
        }
        let (place, number) = self.lines.front().filter(|own| own.0.start == start)?;
        Some((place.len(), &*self.notes, *number))
    }
}
