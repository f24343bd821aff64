//! The bounds that keep every input within a 2 MiB stack and modest memory.

use crate::error::{Error, ErrorKind, Result};

/// Levels of recursion in a parser, a type checker, a translation or a derivation.
pub(crate) const MAX_DEPTH: usize = 200;

/// Nodes of a term, with a shared subterm counted at each of its places.
pub(crate) const MAX_SIZE: usize = 200_000;

/// Units of work within one step, for normalisation and unification.
pub(crate) const MAX_WORK: usize = 10 * MAX_SIZE;

pub(crate) fn check_depth(depth: usize) -> Result<()> {
    if depth > MAX_DEPTH {
        let message = format!("nested more than {MAX_DEPTH} levels deep");
        return Err(Error::new(ErrorKind::TooDeep, message));
    }
    Ok(())
}

pub(crate) fn check_size(size: usize) -> Result<()> {
    if size > MAX_SIZE {
        return Err(Error::new(
            ErrorKind::TooLarge,
            format!("larger than {MAX_SIZE} nodes"),
        ));
    }
    Ok(())
}

/// Counts the work of a loop that ends, but may take exponentially long.
#[derive(Default)]
pub(crate) struct Work(usize);

impl Work {
    pub(crate) fn spend(&mut self, units: usize) -> Result<()> {
        self.0 = self.0.saturating_add(units);
        if self.0 > MAX_WORK {
            let message = format!("too large to finish in {MAX_WORK} operations");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(())
    }
}
