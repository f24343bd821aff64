//! The names of a struct or variant and of its fields.

use std::sync::Arc;

use crate::foreign::json;

pub(crate) const SOME: &str = "Some 0";
pub(crate) const NONE: &str = "None";
pub(crate) const OK: &str = "Ok 0";
pub(crate) const ERR: &str = "Err 0";
pub(crate) const RANGE: &str = "Range end start";
pub(crate) const RANGE_INCLUSIVE: &str = "RangeInclusive end start";

/// A constructor's name and then its fields' names, separated by spaces: `Order qty unit`.
/// Named fields are sorted by their bytes; positional ones are `0`, `1` and so on.
#[derive(Clone)]
pub(crate) enum Shape {
    Static(&'static str),
    Shared(Arc<str>),
}

impl Shape {
    #[inline]
    pub fn text(&self) -> &str {
        match self {
            Self::Static(text) => text,
            Self::Shared(text) => text,
        }
    }
}

pub(crate) fn constructor(shape: &str) -> &str {
    shape.split_once(' ').map_or(shape, |(name, _)| name)
}

/// The name that a pattern knows its constructor by.
pub(crate) fn variant(shape: &str) -> &str {
    constructor(shape.strip_prefix(json::PREFIX).unwrap_or(shape))
}

pub(crate) fn fields(shape: &str) -> impl Iterator<Item = &str> {
    shape.split(' ').skip(1)
}

pub(crate) fn is_positional(shape: &str) -> bool {
    fields(shape).next() == Some("0")
}

/// Whether each of its fields is named by its place, so that a file needs no names.
#[cfg(feature = "records")]
pub(crate) fn is_written_as_array(shape: &str) -> bool {
    (fields(shape).enumerate()).all(|(place, name)| itoa::Buffer::new().format(place) == name)
}

/// Puts field names in the order that a shape has them.
pub(crate) fn field_order(field: &str) -> (usize, &str) {
    (field.parse().unwrap_or(usize::MAX), field)
}

/// Whether its names are Rust's, and its fields in order.
#[cfg(feature = "records")]
pub(crate) fn is_sound(shape: &str) -> bool {
    super::name::is_constructor_with_fields(shape)
        && fields(shape).map(field_order).is_sorted_by(|a, b| a < b)
}
