//! What a run changes: the heap, and section 4's file of annotations.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::syntax::{Pointer, Port, Tag};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::check_size;

/// A cell is empty while its expression is being evaluated.
pub(super) struct Heap<T>(pub(super) Vec<Option<T>>);

impl<T> Heap<T> {
    /// Fresh pointers, whose cells the caller must fill.
    pub(super) fn reserve(&mut self, count: usize) -> Result<Range<Pointer>> {
        let fresh = self.0.len()..self.0.len() + count;
        check_size(fresh.end)?;
        self.0.resize_with(fresh.end, || None);
        Ok(fresh)
    }

    pub(super) fn allocate(&mut self, contents: T) -> Result<Pointer> {
        let pointer = self.reserve(1)?.start;
        self.fill(pointer, contents);
        Ok(pointer)
    }

    pub(super) fn fill(&mut self, pointer: Pointer, contents: T) {
        self.0[pointer] = Some(contents);
    }

    pub(super) fn take(&mut self, pointer: Pointer) -> Result<T> {
        let black_hole = || Error::new(ErrorKind::BlackHole, "a binding needs its own value");
        self.0[pointer].take().ok_or_else(black_hole)
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Annotation {
    Observe(Arc<str>),
    Enter(Port),
    Cons(Port, usize, Tag),
    Fun(Vec<Port>),
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct File {
    pub(super) lines: Vec<Annotation>,
    /// A `Fun` counts once for each of its observers.
    size: usize,
}

impl File {
    /// Appends a line and gives its number.
    pub(super) fn write(&mut self, annotation: Annotation) -> Result<usize> {
        self.size += if let Annotation::Fun(observers) = &annotation {
            observers.len()
        } else {
            1
        };
        check_size(self.size)?;
        self.lines.push(annotation);
        Ok(self.lines.len() - 1)
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.line, self.child)
    }
}

impl fmt::Display for Annotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Observe(label) => write!(f, "0 0 Observe {label}"),
            Self::Enter(port) => write!(f, "{port} Enter"),
            Self::Cons(port, arity, tag) => write!(f, "{port} Cons {arity} {tag}"),
            Self::Fun(observers) => {
                let observers: Vec<String> = observers.iter().map(Port::to_string).collect();
                write!(f, "[{}] Fun", observers.join(", "))
            }
        }
    }
}
