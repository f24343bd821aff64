//! Values that are made to suit a type: casts, `From`, `Default` and `FromIterator`.

use super::integer::{bits, wrap};
use super::{Call, keyed};
use crate::base::fault::Fallible;
use crate::program::routine::{Sort, Ty};
use crate::value::{Datum, Tag, Val, unfit};

pub(super) fn default(ty: &Ty) -> Fallible<Datum> {
    Ok(match ty.sort {
        Sort::Int(_) => Datum::Int(0),
        Sort::F32 | Sort::F64 => 0.0.into(),
        Sort::Bool => false.into(),
        Sort::Char => '\0'.into(),
        Sort::Text => "".into(),
        #[cfg(feature = "decimal")]
        Sort::Decimal => Datum::Atom(Val::Decimal(rust_decimal::Decimal::ZERO)),
        #[cfg(not(feature = "decimal"))]
        Sort::Decimal => return Err(unfit()),
        Sort::Map | Sort::HashMap if ty.argument(0).sort == Sort::Text => {
            Datum::group(Tag::Map, Vec::new())
        }
        Sort::List | Sort::Set | Sort::HashSet | Sort::Map | Sort::HashMap => {
            Datum::list(Vec::new())
        }
        Sort::Option => None::<Datum>.into(),
        Sort::Tuple => Datum::tuple(ty.arguments.iter().map(default).collect::<Fallible<_>>()?),
        Sort::Ordering
        | Sort::Entry
        | Sort::Result
        | Sort::Range
        | Sort::Iterator
        | Sort::Function
        | Sort::Audited
        | Sort::Foreign(_)
        | Sort::Own
        | Sort::Opaque
        | Sort::Module => return Err(unfit()),
    })
}

/// `as`, and the conversions of `From` that agree with it.
pub(super) fn cast(value: &Datum, target: Sort) -> Fallible<Datum> {
    let value: &Datum = value.seen();
    let integer: Datum = match (value, target) {
        (Datum::Atom(Val::Float(float)), Sort::Int(int)) => {
            let (least, most): (Datum, Datum) = super::integer::bounds(int);
            return Ok(match *float < 0.0 {
                true => Datum::Int((*float as i128).max(least.int()?)),
                false => Datum::unsigned((*float as u128).min(bits(&most)?)),
            });
        }
        (Datum::Atom(Val::Float(float)), Sort::F32) => return Ok(f64::from(*float as f32).into()),
        (Datum::Atom(Val::Float(_)), Sort::F64) | (Datum::Atom(Val::Bool(_)), Sort::Bool) => {
            return Ok(value.clone());
        }
        (Datum::Atom(Val::Bool(truth)), _) => u8::from(*truth).into(),
        (Datum::Atom(Val::Char(letter)), _) => u32::from(*letter).into(),
        _ => value.clone(),
    };
    Ok(match (integer, target) {
        (own, Sort::Int(int)) => wrap(int, bits(&own)?),
        (Datum::Int(own), Sort::F32) => f64::from(own as f32).into(),
        (Datum::Big(own), Sort::F32) => f64::from(own as f32).into(),
        (Datum::Int(own), Sort::F64) => (own as f64).into(),
        (Datum::Big(own), Sort::F64) => (own as f64).into(),
        (Datum::Int(own), Sort::Char) => char::from_u32(own as u32).ok_or_else(unfit)?.into(),
        #[cfg(feature = "decimal")]
        (Datum::Int(own), Sort::Decimal) => super::decimal::new(own, 0)?,
        #[cfg(feature = "decimal")]
        (own @ Datum::Atom(Val::Decimal(_)), Sort::Decimal) => own,
        _ => return Err(unfit()),
    })
}

pub(super) fn to(call: &Call<'_>, value: Datum, ty: &Ty) -> Fallible<Datum> {
    match (ty.sort, value.seen()) {
        (Sort::Text, Datum::Atom(Val::Char(letter))) => Ok(letter.to_string().into()),
        (Sort::Text | Sort::List, _) => Ok(value),
        (sort, _) if sort.is_scalar() => cast(&value, sort),
        _ => gathered(call, value.items().to_vec(), ty),
    }
}

/// A list, a string, a set or a map of these items.
pub(super) fn gathered(call: &Call<'_>, items: Vec<Datum>, ty: &Ty) -> Fallible<Datum> {
    call.make(items.len())?;
    let mut all: Datum = default(ty)?;
    if ty.sort == Sort::Text {
        items
            .iter()
            .try_for_each(|item| super::text::append(&mut all, item, call.budget()))?;
    } else if ty.sort == Sort::List {
        all = Datum::list(items);
    } else if ty.sort != Sort::Tuple {
        let is_map: bool = matches!(ty.sort, Sort::Map | Sort::HashMap);
        let items: Vec<Datum> = keyed::ascending(call, items, is_map)?;
        all.edit(call.budget(), |own| *own = items)?;
    }
    Ok(all)
}
