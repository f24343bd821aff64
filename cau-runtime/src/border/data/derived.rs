//! What derived code needs for skipped and converted fields, and for enums without fields.

#![allow(missing_docs, reason = "only generated code names these")]

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::ops::Deref;

use super::{Data, Decoder, Encoder};
use crate::base::fault::{ErrorKind, Fault};
use crate::border::fast::Cx;
use crate::program::routine::OPAQUE;
use crate::program::rust_type::HiddenField;
use crate::run::Appender;
use crate::value::Val;

impl Encoder {
    fn hide(&mut self, constructor: &'static str, name: &'static str, is_skipped: bool) {
        let all: &mut Vec<HiddenField> = self.hidden.get_or_insert_default();
        if !all
            .iter()
            .any(|own| (own.constructor, own.name) == (constructor, name))
        {
            all.push(HiddenField {
                constructor,
                name,
                is_skipped,
            });
        }
    }

    /// For a snapshot, whose fields were met when it was taken.
    #[cold]
    pub(crate) fn meet(&mut self, hidden: &[HiddenField]) {
        for own in hidden {
            self.hide(own.constructor, own.name, own.is_skipped);
        }
    }

    #[cfg(feature = "audited")]
    pub(crate) fn has_skipped(&self) -> bool {
        self.hidden
            .iter()
            .any(|all| all.iter().any(|own| own.is_skipped))
    }

    pub fn skipped(&mut self, constructor: &'static str, name: &'static str) -> Option<()> {
        self.hide(constructor, name, true);
        self.object(&OPAQUE, |_| Some(()))
    }

    pub fn converted<T: Data>(
        &mut self,
        constructor: &'static str,
        name: &'static str,
        value: &T,
    ) -> Option<()> {
        self.hide(constructor, name, false);
        self.value(value)
    }
}

impl Decoder {
    pub fn skipped<T>(&mut self, constructor: &str, name: &str) -> Option<T> {
        let message: String = format!(
            "`{constructor}` cannot be rebuilt without its skipped field `{name}`; lend it, or use its other fields"
        );
        self.fail(Fault::new(ErrorKind::Type, message))
    }

    pub fn converted<T, R: Data>(
        &mut self,
        value: &Val,
        shape: &'static str,
        index: usize,
        from_data: impl FnOnce(R) -> Option<T>,
    ) -> Option<T> {
        let converted: Option<T> = from_data(self.field(value, shape, index)?);
        converted.or_else(|| {
            let name: &str = crate::program::shape::fields(shape).nth(index)?;
            self.fail(Fault::new(
                ErrorKind::Type,
                format!("`from_data` refuses the value of the field `{name}`"),
            ))
        })
    }
}

/// Some values. Each of its methods is found at the first level whose bounds their type meets.
pub struct Probe<'v, T>(&'v [T], Fallback<T>);
pub struct Fallback<T>(PhantomData<T>);

impl<T> Deref for Probe<'_, T> {
    type Target = Fallback<T>;

    fn deref(&self) -> &Fallback<T> {
        &self.1
    }
}

/// What an operator gives for each pair. `None` in it stands for answers that contradict each other.
type Table = Option<Vec<Option<Ordering>>>;

impl<T> Probe<'_, T> {
    fn table(&self, compare: impl Fn(&T, &T) -> Option<Ordering>) -> Table {
        Some(
            self.0
                .iter()
                .flat_map(|left| self.0.iter().map(|right| compare(left, right)))
                .collect(),
        )
    }
}

impl<T: PartialEq> Probe<'_, T> {
    pub fn equality(&self) -> Table {
        self.table(|left, right| {
            (left.eq(right) != left.ne(right)).then(|| true.cmp(&left.eq(right)))
        })
    }
}

impl<T: PartialOrd> Probe<'_, T> {
    pub fn order(&self) -> Table {
        let operators =
            |left: &T, right: &T| [left < right, left <= right, left > right, left >= right];
        let implied = |own: &Ordering| [own.is_lt(), own.is_le(), own.is_gt(), own.is_ge()];
        self.table(|left, right| {
            left.partial_cmp(right)
                .filter(|own| implied(own) == operators(left, right))
        })
    }
}

impl<T: Ord> Probe<'_, T> {
    pub fn total_order(&self) -> Table {
        self.table(|left, right| Some(left.cmp(right)))
    }
}

impl<T: Data> Probe<'_, T> {
    pub fn kind(&self) -> IsData {
        IsData
    }

    #[inline(always)]
    pub fn append(&self, out: &mut Appender<'_>) -> Option<()> {
        T::cau_append(self.0.first()?, out)
    }
}

impl<T> Fallback<T> {
    pub fn equality(&self) -> Table {
        None
    }

    pub fn order(&self) -> Table {
        None
    }

    pub fn total_order(&self) -> Table {
        None
    }

    pub fn kind(&self) -> IsForeign {
        IsForeign
    }

    /// So a field that is not `Data` is one error, and not two.
    pub fn append(&self, _: &mut Appender<'_>) -> Option<()> {
        None
    }
}

pub struct IsData;
pub struct IsForeign;

#[diagnostic::on_unimplemented(
    message = "this field is `Data` already, so a rule would read one value and its record hold another",
    label = "remove `#[cau(with = …)]`"
)]
pub trait Foreign {}

#[diagnostic::do_not_recommend]
impl Foreign for IsForeign {}

impl Cx {
    pub fn probe<T>(values: &[T]) -> Probe<'_, T> {
        Probe(values, Fallback(PhantomData))
    }

    #[inline(always)]
    pub fn is_foreign(_: impl Foreign) {}

    /// The result of [`Variants`](crate::program::rust_type::Variants), from the three tables.
    pub fn ranked(
        names: &[&'static str],
        [equality, order, total]: [Table; 3],
    ) -> Option<Vec<&'static str>> {
        let (count, equality): (usize, Vec<Option<Ordering>>) = (names.len(), equality?);
        let mut pairs = (0..count * count).map(|index| (index, index / count, index % count));
        pairs
            .clone()
            .all(|(index, left, right)| equality[index].map(Ordering::is_eq) == Some(left == right))
            .then_some(())?;
        let Some(order) = order else {
            return Some(Vec::new());
        };
        let ranks: Vec<usize> = order
            .chunks(count)
            .map(|row| {
                row.iter()
                    .filter(|&&own| own == Some(Ordering::Greater))
                    .count()
            })
            .collect();
        let is_total: bool = total.is_none_or(|own| own == order)
            && pairs.all(|(index, left, right)| {
                order[index] == Some(ranks[left].cmp(&ranks[right]))
                    && (left == right || ranks[left] != ranks[right])
            });
        let mut ranked: Vec<(usize, &str)> = ranks
            .into_iter()
            .zip(names.iter().copied())
            .filter(|_| is_total)
            .collect();
        ranked.sort_unstable();
        Some(ranked.into_iter().map(|own| own.1).collect())
    }
}
