//! Results that Rust leaves open. The run records what it got, and a replay checks that it can be.

use super::Call;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::value::Datum;

impl Call<'_> {
    pub(super) fn recorded(
        &mut self,
        is_possible: impl FnOnce(&mut Self, &Datum) -> Fallible<bool>,
    ) -> Fallible<Datum> {
        let recorded: Datum = self.runner.answer()?;
        self.possible(recorded, is_possible)
    }

    pub(super) fn possible(
        &mut self,
        recorded: Datum,
        is_possible: impl FnOnce(&mut Self, &Datum) -> Fallible<bool>,
    ) -> Fallible<Datum> {
        if is_possible(self, &recorded)? {
            return Ok(recorded);
        }
        let message: String = format!(
            "`{}` is recorded with a result that no platform gives",
            self.name()
        );
        Err(Fault::new(ErrorKind::Mismatch, message))
    }
}
