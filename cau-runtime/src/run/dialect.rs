//! Finds the dialect of a run from a file, which does not name it.

use super::{Run, VerifiedOutcome};
use crate::base::dialect::Dialect;
use crate::base::fault::{ErrorKind, Fallible};
use crate::machine::Detail;

impl Run {
    /// The dialect in which it has replayed, or else the standard one.
    pub(crate) fn dialect(&self) -> Dialect {
        let former: Option<&Dialect> = self
            .cache
            .get()
            .and_then(|cache| cache.former_dialect.get());
        former.copied().unwrap_or(Dialect::STANDARD)
    }

    /// Replays with at least this detail, in the first dialect that agrees with the tape. If none
    /// does, the error is that of the standard one.
    pub(crate) fn in_its_dialect(
        &self,
        least: Detail,
        mut replay: impl FnMut(Dialect, Detail) -> Fallible<VerifiedOutcome>,
    ) -> Fallible<(Detail, VerifiedOutcome)> {
        let mut attempt =
            |dialect: Dialect| self.with_enough_detail(least, |detail| replay(dialect, detail));
        let known: Dialect = self.dialect();
        let may_be_former: bool = known == Dialect::STANDARD && !self.is_own();
        match attempt(known) {
            Err(fault) if may_be_former && fault.kind == ErrorKind::Mismatch => {
                for &dialect in Dialect::FORMER {
                    if let Ok(verified) = attempt(dialect) {
                        self.cache().former_dialect.get_or_init(|| dialect);
                        self.ledger()
                            .map(|own| own.former_dialect.get_or_init(|| dialect));
                        return Ok(verified);
                    }
                }
                Err(fault)
            }
            outcome => outcome,
        }
    }
}
