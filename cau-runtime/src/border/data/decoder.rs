//! Rebuilds Rust values as they leave a run.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Data, Nesting};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::border::fast::Cx;
use crate::ops::add_field::widened;
use crate::print::{brief, escaped};
use crate::program::shape;
use crate::run::Origin;
use crate::value::Val;

/// The units, functions and snapshots that came into a run, by address.
pub(crate) type Known = Rc<FxHashMap<usize, Origin>>;

/// Rebuilds Rust values. A method that returns `None` has left the cause in `fault`.
#[derive(Default)]
pub struct Decoder {
    /// Boxed, so that a decoder for plain data costs nothing to make and to drop.
    details: Option<Box<Details>>,
    /// Whether the values have their trails.
    pub(crate) has_trails: bool,
    nesting: Nesting,
}

#[derive(Default)]
struct Details {
    /// For an outcome, its next unit or function.
    next: Option<Origin>,
    /// For a host function's arguments.
    known: Option<Known>,
    fault: Option<Box<Fault>>,
    /// The fields that lead to the fault, innermost first.
    path: Vec<&'static str>,
    /// If optional fields may be absent: those that were, each after the shape that lacked it.
    absent: Option<Vec<(String, String)>>,
}

/// Of a longer path, an error names this many fields.
const SHOWN_FIELDS: usize = 8;

impl Decoder {
    fn with(details: Details, has_trails: bool) -> Self {
        Self {
            details: Some(Box::new(details)),
            has_trails,
            nesting: Nesting::default(),
        }
    }

    /// For a value whose first unit or function is `next`.
    pub(crate) fn at(next: Option<Origin>, has_trails: bool) -> Self {
        Self::with(
            Details {
                next,
                ..Details::default()
            },
            has_trails,
        )
    }

    pub(crate) fn of_arguments(known: Known, has_trails: bool) -> Self {
        Self::with(
            Details {
                known: Some(known),
                ..Details::default()
            },
            has_trails,
        )
    }

    /// Converts a part of an outcome, whose first unit or function is `origin`.
    pub(crate) fn decode<T: Data>(value: &Val, origin: Origin, has_trails: bool) -> Fallible<T> {
        let mut decoder = Self::at(Some(origin), has_trails);
        T::cau_decode(value, &mut decoder).ok_or_else(|| decoder.into_fault())
    }

    /// The optional fields that the value lacks to be a `T`, each after the shape to add it to.
    #[cfg(feature = "records")]
    pub(crate) fn absent_fields<T: Data>(
        value: &Val,
        origin: Origin,
    ) -> Fallible<Vec<(String, String)>> {
        let (next, absent) = (Some(origin), Some(Vec::new()));
        let mut decoder = Self::with(
            Details {
                next,
                absent,
                ..Details::default()
            },
            true,
        );
        match T::cau_decode(value, &mut decoder) {
            Some(_) => Ok(decoder
                .details
                .and_then(|own| own.absent)
                .unwrap_or_default()),
            None => Err(decoder.into_fault()),
        }
    }

    pub(crate) fn into_fault(self) -> Box<Fault> {
        let Some(Details {
            fault: Some(mut fault),
            mut path,
            ..
        }) = self.details.map(|own| *own)
        else {
            return Fault::new(ErrorKind::Type, "a value does not have its Rust type");
        };
        if !path.is_empty() && fault.kind != ErrorKind::Limit {
            if path.len() > SHOWN_FIELDS {
                path.splice(SHOWN_FIELDS.., ["…"]);
            }
            path.reverse();
            fault.message += &format!(", in the field `{}`", path.join("."));
        }
        fault
    }
    /// The next `count` parts of the outcome, given as the first of them.
    pub(crate) fn next_origin(&mut self, count: u32) -> Option<Origin> {
        let next = self.details.as_mut()?.next.as_mut()?;
        let first = next.clone();
        next.part += count;
        Some(first)
    }

    /// The origin of a value that has `parts` units and functions.
    pub(crate) fn origin_of(&mut self, value: &Val, parts: u32) -> Option<Origin> {
        let known = self
            .details
            .as_ref()
            .and_then(|details| details.known.as_ref())
            .zip(value.address())
            .and_then(|(known, address)| known.get(&address).cloned());
        known.or_else(|| self.next_origin(parts)).or_else(|| {
            let cause = "a unit or function made in this block cannot leave it before it ends; open it with `let!`";
            self.fail(Fault::new(ErrorKind::Type, cause))
        })
    }

    /// The snapshot that came into the run with this value as its table.
    pub(crate) fn snapshot_of(&self, value: &Val) -> Option<Origin> {
        let known: &Known = self
            .details
            .as_ref()?
            .known
            .as_ref()
            .filter(|own| !own.is_empty())?;
        known.get(&value.table_address()?).cloned()
    }

    #[cold]
    pub(crate) fn fail<T>(&mut self, fault: Box<Fault>) -> Option<T> {
        self.details.get_or_insert_default().fault = Some(fault);
        None
    }

    /// Reports that `value` is not of the type `T`.
    #[cold]
    pub fn mismatch<T>(&mut self, value: &Val) -> Option<T> {
        let message = format!(
            "`{}` is not of the type `{}`",
            brief(value),
            std::any::type_name::<T>()
        );
        self.fail(Fault::new(ErrorKind::Type, message))
    }

    /// The fields of `value`, if it has this shape.
    pub(super) fn fields<'v, const N: usize>(
        &self,
        value: &'v Val,
        shape: &str,
    ) -> Option<&'v [Val; N]> {
        value
            .children()
            .try_into()
            .ok()
            .filter(|_| value.shape() == shape)
    }

    /// Whether `value` has the constructor of this shape.
    pub fn is_of(&self, value: &Val, shape: &str) -> bool {
        let own: &str = value.shape();
        own == shape || shape::constructor(own) == shape::constructor(shape)
    }

    /// Fails if `value` has a field that the shape lacks.
    pub fn has_no_other_field(&mut self, value: &Val, shape: &str) -> Option<()> {
        let is_other = |own: &&str| shape::fields(shape).all(|field| field != *own);
        let fields = (value.shape() != shape).then(|| shape::fields(value.shape()));
        fields
            .into_iter()
            .flatten()
            .find(is_other)
            .map_or(Some(()), |other| {
                let (constructor, other) = (shape::constructor(shape), escaped(other, 80));
                let message =
                    format!("the value has a field `{other}`, which `{constructor}` lacks");
                self.fail(Fault::new(ErrorKind::Type, message))
            })
    }

    /// Rebuilds the field that the shape has at `index`.
    pub fn field<T: Data>(&mut self, value: &Val, shape: &'static str, index: usize) -> Option<T> {
        let Some(own) = find_field(value, shape, index) else {
            return self
                .absent(value, shape, index, T::CAU_IS_OPTIONAL)
                .and_then(|none| self.value(&none));
        };
        let rebuilt: Option<T> = T::cau_decode(own, self);
        if rebuilt.is_none() {
            self.failed_in(shape, index);
        }
        rebuilt
    }

    #[cold]
    fn failed_in(&mut self, shape: &'static str, index: usize) {
        let details: &mut Details = self.details.get_or_insert_default();
        details.path.extend(shape::fields(shape).nth(index));
    }

    /// What stands for a field that `value` lacks.
    #[cold]
    fn absent(&mut self, value: &Val, shape: &str, index: usize, is_optional: bool) -> Option<Val> {
        let field: &str = shape::fields(shape).nth(index)?;
        let allowed = self.details.as_mut().and_then(|own| own.absent.as_mut());
        let Some(absent) = allowed.filter(|_| is_optional && !shape::is_positional(shape)) else {
            let constructor: &str = shape::constructor(shape);
            let message = format!("the value lacks the field `{field}` of `{constructor}`");
            return self.fail(Fault::new(ErrorKind::Type, message));
        };
        // Those that were added before have changed the shape.
        let mut own: String = value.shape().to_owned();
        for (old, added) in &*absent {
            if *old == own {
                own = widened(old, added)?.0;
            }
        }
        if shape::fields(&own).all(|known| known != field) {
            absent.push((own, field.to_owned()));
        }
        Some(Val::option(None))
    }

    /// Rebuilds the fields of a struct or variant.
    #[inline]
    pub fn object<T>(&mut self, build: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let built = if self.nesting.enter() {
            build(self)
        } else {
            self.fail(Fault::new(
                ErrorKind::Limit,
                format!("a value cannot leave its block, as {}", Nesting::TOO_DEEP),
            ))
        };
        self.nesting.depth -= 1;
        built
    }

    /// Rebuilds one value from the machine's.
    pub fn value<T: Data>(&mut self, value: &Val) -> Option<T> {
        T::cau_decode(value, self)
    }

    /// A plain loop, since an iterator's frames would fill the stack of a debug build.
    pub(super) fn list<T: Data>(&mut self, values: &[Val]) -> Option<Vec<T>> {
        let mut items: Vec<T> = Vec::with_capacity(values.len());
        for value in values {
            items.push(T::cau_decode(value, self)?);
        }
        Some(items)
    }

    /// Copies one value, without calling the user's `Clone`.
    #[inline]
    pub fn copy<T: Data>(&mut self, value: &T, cx: &Cx) -> Option<T> {
        cx.reserve(1, size_of::<T>())?;
        T::cau_from_view(T::cau_view(value, cx)?, cx, self)
    }

    pub(super) fn content<'v>(&self, value: &'v Val, shape: &str) -> Option<&'v Val> {
        self.fields::<1>(value, shape).map(|[content]| content)
    }
}

fn find_field<'v>(value: &'v Val, shape: &str, index: usize) -> Option<&'v Val> {
    if value.shape() == shape {
        return value.children().get(index);
    }
    let name: &str = shape::fields(shape).nth(index)?;
    value
        .children()
        .get(shape::fields(value.shape()).position(|own| own == name)?)
}
