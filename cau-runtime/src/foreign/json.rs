//! JSON, which a run holds as it holds an enum. No type of a user's has `::` in its variants' names.

pub(crate) const PREFIX: &str = "json::";

// The variants of `serde_json::Value`.
pub(crate) const NULL: &str = "json::Null";
pub(crate) const BOOL: &str = "json::Bool 0";
pub(crate) const NUMBER: &str = "json::Number 0";
pub(crate) const STRING: &str = "json::String 0";
pub(crate) const ARRAY: &str = "json::Array 0";
pub(crate) const OBJECT: &str = "json::Object 0";

// A `Number` is one of these, and `1` is not `1.0`.
pub(crate) const INT: &str = "json::Int 0";
pub(crate) const FLOAT: &str = "json::Float 0";

#[inline]
pub(crate) fn is_json(shape: &str) -> bool {
    shape.starts_with(PREFIX)
}
