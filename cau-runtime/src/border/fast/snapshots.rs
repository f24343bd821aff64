//! Finds the snapshot behind a value, so that a host function gets that and no copy of its table.

use super::{Cx, View};
use crate::border::data::Data;
use crate::run::Origin;

/// So many of a run's sources are searched even for a short list.
const FREE_SEARCH: usize = 16;

impl Cx {
    /// The snapshot among the run's inputs and answers whose whole table this is the view of.
    pub(crate) fn snapshot_of<'a, T: Data + 'static>(
        &'a self,
        view: T::View<'a>,
    ) -> Option<Origin> {
        self.search::<T>(view.identity()?, usize::MAX)
    }

    /// Its table. Most lists are none, so the search takes no longer than a copy would.
    #[inline]
    pub(crate) fn table_of<'a, T: Data + 'static>(&'a self, view: &T::View<'a>) -> Option<&'a T> {
        self.table(self.search::<T>(view.identity()?, FREE_SEARCH + view.word() as usize)?)
    }

    /// The table, for as long as the run lasts.
    pub(crate) fn table<T: 'static>(&self, snapshot: Origin) -> Option<&T> {
        self.keep(snapshot.original()?.clone())?.downcast_ref()
    }

    fn search<T: Data + 'static>(&self, wanted: (usize, &str), most: usize) -> Option<Origin> {
        // It is borrowed while the result leaves, and a result holds its own copy anyway.
        let encoder = self.encoder.try_borrow().ok()?;
        let identity =
            |origin: &Origin| T::cau_view(origin.original()?.downcast_ref()?, self)?.identity();
        let mut sources = encoder.tape.sources().iter().take(most);
        sources.find(|own| identity(own) == Some(wanted)).cloned()
    }
}
