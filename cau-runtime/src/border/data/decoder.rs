//! Rebuilds Rust values as they leave a run.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Data, Nesting};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::border::fast::Cx;
use crate::print::brief;
use crate::run::Origin;
use crate::value::Val;

/// The units and functions that came into a run, by address.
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
}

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

    pub(crate) fn into_fault(self) -> Box<Fault> {
        self.details
            .and_then(|details| details.fault)
            .unwrap_or_else(|| Fault::new(ErrorKind::Type, "a value does not have its Rust type"))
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
    pub fn fields<'v, const N: usize>(&self, value: &'v Val, shape: &str) -> Option<&'v [Val; N]> {
        value
            .children()
            .try_into()
            .ok()
            .filter(|_| value.shape() == shape)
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
