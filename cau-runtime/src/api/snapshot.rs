use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;
use std::sync::{Arc, LazyLock};

use super::Error;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::Limits;
use crate::border::data::{Data, Decoder, Encoder};
use crate::border::fast::lend::{borrowed, both, owned};
use crate::border::fast::literals::KnownView;
use crate::border::fast::{Container, Cx, Lend, List, Map, lower};
use crate::program::rust_type::{HiddenField, RustType};
use crate::run::{Origin, Original, Run, RunRef};
use crate::value::{Table, Val};

/// A large input, taken in once.
///
/// It derefs to its table, and a rule reads it as it would read the table. A run keeps a pointer to
/// it in place of a copy, a file holds it once, and an explanation names it and shows the rows that
/// were read. A clone shares the table.
///
/// ```
/// use cau::{Snapshot, cau};
///
/// let squares = Snapshot::new((0..20_000).map(|n| n * n).collect::<Vec<i64>>())?;
/// let unit = cau! { !{ squares[12] + 1 } }?;
/// assert_eq!(*unit.value(), 145);
/// assert!(unit.explain().to_string().contains(": 20000 items>"));
/// # Ok::<(), cau::Error>(())
/// ```
pub struct Snapshot<T> {
    table: Arc<T>,
    origin: Origin,
}

impl<T: Data + Send + Sync + 'static> Snapshot<T> {
    /// Takes the table in. The time and the memory for that grow with its size, so do it once.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Type`] if the table holds a unit, a function or a delayed value, and
    /// [`ErrorKind::Limit`] if it is nested too deeply or has 2³² items in a list.
    pub fn new(table: T) -> Result<Self, Error> {
        Ok(Self::take(table)?)
    }

    fn take(table: T) -> Fallible<Self> {
        // As in an outcome, all is written out, other snapshots too.
        let mut out: Encoder = Encoder::default();
        out.parts = Some(0);
        if out.value(&table).is_none() || out.parts != Some(0) {
            let cause: &str =
                "it holds a unit, a function or a delayed value; pass those beside it";
            let mut fault: Box<Fault> = out
                .fault
                .unwrap_or_else(|| Fault::new(ErrorKind::Type, cause));
            fault.message = format!("this table cannot be a snapshot, as {}", fault.message);
            return Err(fault);
        }
        let table: Arc<T> = Arc::new(table);
        let hidden: Vec<HiddenField> = out.hidden.map_or_else(Vec::new, |own| *own);
        let run: RunRef = Run::snapshot(
            out.tape,
            Some(Original::new(table.clone(), hidden)),
            &Limits::DEFAULT,
        );
        // Explanations name it by its digest, and cannot work that out.
        #[cfg(feature = "records")]
        crate::record::run_digest(&run);
        let part: u32 = Origin::TABLE;
        Ok(Self {
            table,
            origin: Origin { run, part },
        })
    }

    /// For a table that was rebuilt from a run's values.
    fn retake(table: T, decoder: &mut Decoder) -> Option<Self> {
        Self::take(table).map_or_else(|fault| decoder.fail(fault), Some)
    }

    /// `None` unless that was taken of a `T`.
    fn known(origin: Origin) -> Option<Self> {
        let table: Arc<T> = origin.original()?.clone().downcast().ok()?;
        Some(Self { table, origin })
    }
}

#[cfg(feature = "records")]
impl<T> Snapshot<T> {
    /// Names the table by its content, as files and `cau verify` do. Call it as
    /// `Snapshot::digest(&rates)`, which leaves `rates.digest()` to the table.
    pub fn digest(this: &Self) -> crate::record::Digest {
        crate::record::run_digest(&this.origin.run)
    }
}

impl<T> Clone for Snapshot<T> {
    fn clone(&self) -> Self {
        Self {
            table: self.table.clone(),
            origin: self.origin.clone(),
        }
    }
}

impl<T> Deref for Snapshot<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.table
    }
}

impl<T: fmt::Debug> fmt::Debug for Snapshot<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The table's own `Debug` would show a skipped field.
        if self.origin.hidden().iter().any(|own| own.is_skipped) {
            return f.write_str(&Table::label(&self.origin.run.short_name(), None));
        }
        self.table.fmt(f)
    }
}

impl<T: PartialEq> PartialEq for Snapshot<T> {
    fn eq(&self, other: &Self) -> bool {
        self.table == other.table
    }
}

impl<T: Eq> Eq for Snapshot<T> {}

impl<T: Data + Send + Sync + 'static> Data for Snapshot<T> {
    type View<'a> = T::View<'a>;

    const CAU_NAMES: &'static [&'static str] = T::CAU_NAMES;

    /// A result is checked against what a replay computes, so there the table is written out.
    #[inline]
    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
        if let hidden @ [_, ..] = this.origin.hidden() {
            out.meet(hidden);
        }
        out.source(&this.origin).or_else(|| out.value(&*this.table))
    }

    fn cau_type() -> RustType {
        T::cau_type()
    }

    fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
        let known: Option<Self> = decoder.snapshot_of(value).and_then(Self::known);
        known.or_else(|| Self::retake(decoder.value(value)?, decoder))
    }

    #[inline]
    fn cau_view<'a>(this: &'a Self, cx: &'a Cx) -> Option<T::View<'a>> {
        T::cau_view(&this.table, cx)
    }

    fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<T::View<'a>>
    where
        Self: 'a,
    {
        T::cau_view(cx.keep(this.table)?, cx)
    }

    fn cau_from_view<'a>(view: T::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self>
    where
        Self: 'a,
    {
        let known: Option<Self> = cx.snapshot_of::<T>(view).and_then(Self::known);
        known.or_else(|| Self::retake(T::cau_from_view(view, cx, decoder)?, decoder))
    }
}

/// A `static` that holds a snapshot.
impl<T: Data + Send + Sync + 'static, F: FnOnce() -> Snapshot<T>> Data
    for LazyLock<Snapshot<T>, F>
{
    type View<'a>
        = T::View<'a>
    where
        Self: 'a;

    const CAU_NAMES: &'static [&'static str] = T::CAU_NAMES;

    #[inline]
    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
        out.value(Self::force(this))
    }

    fn cau_type() -> RustType {
        T::cau_type()
    }

    fn cau_decode(_: &Val, decoder: &mut Decoder) -> Option<Self> {
        not_rebuilt(decoder)
    }

    #[inline]
    fn cau_view<'a>(this: &'a Self, cx: &'a Cx) -> Option<T::View<'a>> {
        Snapshot::cau_view(Self::force(this), cx)
    }

    fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<T::View<'a>>
    where
        Self: 'a,
    {
        Snapshot::cau_into_view(Self::force(&this).clone(), cx)
    }

    fn cau_from_view<'a>(_: T::View<'a>, _: &'a Cx, decoder: &mut Decoder) -> Option<Self>
    where
        Self: 'a,
    {
        not_rebuilt(decoder)
    }
}

fn not_rebuilt<T>(decoder: &mut Decoder) -> Option<T> {
    let message: &str = "a `LazyLock` cannot be rebuilt; use the `Snapshot` in it";
    decoder.fail(Fault::new(ErrorKind::Type, message))
}

impl<'a, T: KnownView<'a>> KnownView<'a> for Snapshot<T> {
    type View = T::View;
}

impl<C: Container> Container for Snapshot<C> {
    type Own = C::Own;
    type AsOwner = C::AsOwner;
}

impl<C: Container, F> Container for LazyLock<Snapshot<C>, F> {
    type Own = C::Own;
    type AsOwner = C::AsOwner;
}

both! {
    [V, T] List<'a, V> => Snapshot<T>;
    [V, T] Map<'a, V> => Snapshot<T>;
    [T] &'a T => Snapshot<T>;
    [] &'a str => Snapshot<String>;
}
