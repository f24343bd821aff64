//! Marks, which only a traced run puts on its values.
//!
//! Whatever looks inside a marked value notes its marks as read. So no operation has to say what its
//! result depends on: that is what was read while it ran, and what it only moved keeps its own marks.

use std::cell::RefCell;

use super::Datum;
use crate::base::heap::{Shared, Weigh};

/// A step of a trace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Mark(pub u32);

impl Mark {
    pub const NONE: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub(crate) struct Marked {
    /// Neither marked nor a reference.
    pub value: Datum,
    /// How it came to be here. That also goes for whatever is taken out of it.
    pub via: Mark,
    /// For a container of an input or an answer, the source of its length, its keys or its variant.
    pub outline: Mark,
}

impl Weigh for Marked {}

thread_local!(static READ: RefCell<Vec<Mark>> = const { RefCell::new(Vec::new()) });

pub(crate) fn note(mark: Mark) {
    if mark != Mark::NONE {
        READ.with_borrow_mut(|all| all.push(mark));
    }
}

/// How many marks have been noted and not taken.
pub(crate) fn noted() -> usize {
    READ.with_borrow(Vec::len)
}

/// Takes those from `start` on, each once.
pub(crate) fn take_noted(start: usize) -> Vec<Mark> {
    let mut taken: Vec<Mark> = READ.with_borrow_mut(|all| all.split_off(start.min(all.len())));
    taken.sort_unstable();
    taken.dedup();
    taken
}

/// Nothing that the work looks at counts as read.
pub(crate) fn unread<T>(work: impl FnOnce() -> T) -> T {
    let (start, result): (usize, T) = (noted(), work());
    READ.with_borrow_mut(|all| all.truncate(start));
    result
}

impl Datum {
    /// The value without its marks, which count as read.
    #[inline]
    pub fn seen(&self) -> &Self {
        let Self::Marked(own) = self else { return self };
        note(own.via);
        note(own.outline);
        &own.value
    }

    /// The same on the way to a part that must be there, so that its outline does not matter.
    #[inline]
    pub fn through(&self) -> &Self {
        let Self::Marked(own) = self else { return self };
        note(own.via);
        &own.value
    }

    /// The same without any note.
    #[inline]
    pub fn bare(&self) -> &Self {
        if let Self::Marked(own) = self {
            &own.value
        } else {
            self
        }
    }

    pub fn into_seen(self) -> Self {
        if let Self::Marked(_) = self {
            self.seen().clone()
        } else {
            self
        }
    }

    pub(super) fn bare_mut(&mut self) -> &mut Self {
        if let Self::Marked(own) = self {
            &mut own.make_mut().value
        } else {
            self
        }
    }

    pub fn via(&self) -> Mark {
        if let Self::Marked(own) = self {
            own.via
        } else {
            Mark::NONE
        }
    }

    pub fn outline(&self) -> Mark {
        if let Self::Marked(own) = self {
            own.outline
        } else {
            Mark::NONE
        }
    }

    /// A reference takes no mark: whatever chose it has marked all that it could have pointed to.
    pub fn marked(self, via: Mark, outline: Mark) -> Self {
        if let Self::Ref(_) = self {
            return self;
        }
        Self::Marked(Shared::new(Marked {
            value: self.bare().clone(),
            via,
            outline,
        }))
    }
}
