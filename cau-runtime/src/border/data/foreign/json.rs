//! The types of `serde_json`. An object is held in key order, as any map is.

use std::borrow::Borrow;
use std::collections::BTreeMap;

use cau_syntax::foreign::Library;
pub(crate) use serde_json::{Number, Value};

use super::{Declared, by_reference, declare};
use crate::base::fault::ErrorKind;
use crate::border::data::{Data, Decoder, Encoder};
use crate::border::fast::lend::{borrowed, both, owned};
use crate::border::fast::{self, Cx, Lend, Table, lower};
use crate::foreign::json::{ARRAY, BOOL, FLOAT, INT, NULL, NUMBER, OBJECT, STRING};
use crate::program::rust_type::{Head, RustType};
use crate::value::Val;

pub(crate) type Map = serde_json::Map<String, Value>;

pub(crate) const LIBRARY: Library = Library::Json;
pub(super) const TYPES: &[Declared] = &[declare!(Value), declare!(Map), declare!(Number)];

by_reference!(Value {
    const CAU_NAMES: &'static [&'static str] =
        &["0", "Null", "Bool", "Number", "String", "Array", "Object"];

    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
        match this {
            Self::Null => out.object(&NULL, |_| Some(())),
            Self::Bool(own) => out.object(&BOOL, |out| out.value(own)),
            Self::Number(own) => out.object(&NUMBER, |out| out.value(own)),
            Self::String(own) => out.object(&STRING, |out| out.value(own)),
            Self::Array(own) => out.object(&ARRAY, |out| out.value(own)),
            Self::Object(own) => out.object(&OBJECT, |out| out.value(own)),
        }
    }

    fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
        decoder.object(|decoder| match (value.shape(), value.children()) {
            (NULL, []) => Some(Self::Null),
            (BOOL, [own]) => decoder.value(own).map(Self::Bool),
            (NUMBER, [own]) => decoder.value(own).map(Self::Number),
            (STRING, [own]) => decoder.value(own).map(Self::String),
            (ARRAY, [own]) => decoder.value(own).map(Self::Array),
            (OBJECT, [own]) => decoder.value(own).map(Self::Object),
            _ => decoder.mismatch(value),
        })
    }
});

by_reference!(Number {
    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
        let int: Option<i128> = (this.as_i64().map(i128::from)).or(this.as_u64().map(i128::from));
        // With the feature `arbitrary_precision` a number is its digits, which these may not give back.
        let is_exact = |rebuilt: Option<Self>| rebuilt.as_ref() == Some(this);
        match (int, this.as_f64()) {
            (Some(int), _) if is_exact(integer(int)) => out.object(&INT, |out| out.value(&int)),
            (None, Some(float)) if is_exact(Self::from_f64(float)) => {
                out.object(&FLOAT, |out| out.value(&float))
            }
            _ => out.fail(
                ErrorKind::Overflow,
                "a JSON number has digits that no `i64`, `u64` or `f64` keeps".into(),
            ),
        }
    }

    fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
        let number: Option<Self> = match (value.shape(), value.children()) {
            (INT, [own]) => own.to_integer().and_then(integer),
            (FLOAT, [Val::Float(own)]) => Self::from_f64(*own),
            _ => None,
        };
        number.or_else(|| decoder.mismatch(value))
    }
});

fn integer(int: i128) -> Option<Number> {
    let signed: Option<Number> = i64::try_from(int).ok().map(Number::from);
    signed.or_else(|| u64::try_from(int).ok().map(Number::from))
}

/// The feature `preserve_order` keeps entries in the order of their insertion.
fn in_order(map: &Map) -> BTreeMap<&str, &Value> {
    map.iter().map(|(key, own)| (key.as_str(), own)).collect()
}

impl Data for Map {
    type View<'a> = fast::Map<'a, &'a Value>;

    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
        crate::border::data::maps::encode(this.iter(), out)
    }

    fn cau_type() -> RustType {
        RustType::new(Head::Map, [Value::cau_type()])
    }

    fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
        (decoder.value::<BTreeMap<String, Value>>(value)).map(Self::from_iter)
    }

    fn cau_view<'a>(this: &'a Self, _: &'a Cx) -> Option<Self::View<'a>> {
        Some(fast::Map(this))
    }

    fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>>
    where
        Self: 'a,
    {
        Some(fast::Map(cx.keep(this)?))
    }

    fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self>
    where
        Self: 'a,
    {
        BTreeMap::<String, Value>::cau_from_view(view, cx, decoder).map(Self::from_iter)
    }
}

impl<'a> Table<'a, &'a Value> for Map {
    fn len(&self) -> usize {
        Self::len(self)
    }

    fn get(&'a self, _: &'a Cx, key: &str) -> Option<Option<&'a Value>> {
        Some(Self::get(self, key))
    }

    fn entries(&'a self, cx: &'a Cx) -> Option<&'a [(&'a str, &'a Value)]> {
        let mut entries = in_order(self).into_iter();
        cx.slice(Self::len(self) as u64, |_| entries.next())
    }
}

both! { [] fast::Map<'a, &'a Value> => Map; }
