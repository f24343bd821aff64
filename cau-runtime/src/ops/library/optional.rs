//! `Option`, `Result` and `bool`.

use super::adaptors::iterator;
use super::{Call, convert, panic, rows};
use crate::base::fault::{ErrorKind, Fallible};
use crate::program::shape;
use crate::value::{Datum, Place};

rows! { ROWS, call;
    "is_some is_ok" "v" => content(call)?.is_some();
    "is_none is_err" "v" => content(call)?.is_none();
    "is_some_and is_ok_and" "vf" => content(call)?.map_or(Ok(false), |own| call.holds(1, &own))?;
    "is_none_or" "vf" => content(call)?.map_or(Ok(true), |own| call.holds(1, &own))?;
    "is_err_and" "vf" => error(call).map_or(Ok(false), |own| call.holds(1, &own))?;
    "unwrap" "v" => content(call)?.ok_or_else(|| panic(ErrorKind::Index, "there is nothing to unwrap"))?;
    "expect" "vt" => match content(call)? {
        Some(own) => own,
        None => return Err(panic(ErrorKind::Index, &crate::print::escaped(call.value(1)?.text()?, 1000))),
    };
    "unwrap_err" "v" => error(call).ok_or_else(|| panic(ErrorKind::Index, "there is no error to unwrap"))?;
    "unwrap_or" "vv" => content(call)?.unwrap_or_else(|| call.given(1));
    "unwrap_or_else" "vf" => content(call)?.map_or_else(|| otherwise(call), Ok)?;
    "unwrap_or_default" "v r" => content(call)?.map_or_else(|| convert::default(&call.op.result), Ok)?;
    "map" "vf" => match content(call)? {
        Some(own) => { let mapped: Datum = call.apply(1, &[own])?; rewrapped(call.own(), mapped) }
        None => call.given(0),
    };
    "map_err" "vf" => if error(call).is_some() { Err::<Datum, Datum>(otherwise(call)?).into() } else { call.given(0) };
    "map_or" "vvf" => match content(call)? { Some(own) => call.apply(2, &[own])?, None => call.given(1) };
    "map_or_else" "vff" => match content(call)? { Some(own) => call.apply(2, &[own])?, None => otherwise(call)? };
    "and_then" "vf" => match content(call)? { Some(own) => call.apply(1, &[own])?, None => call.given(0) };
    "and" "vv" => call.given(content(call)?.is_some().into());
    "or" "vv" => call.given(content(call)?.is_none().into());
    "or_else" "vf" => if content(call)?.is_some() { call.given(0) } else { otherwise(call)? };
    "filter" "vf" => match content(call)? { Some(own) => call.holds(1, &own)?.then_some(own), None => None };
    "flatten" "v" => content(call)?.unwrap_or_else(|| call.given(0));
    "zip" "vv" => content(call)?.zip(call.value(1)?.split()?.ok());
    "ok" "v" => content(call)?;
    "err" "v" => error(call);
    "ok_or" "vv" => content(call)?.ok_or_else(|| call.given(1));
    "ok_or_else" "vf" => match content(call)? { Some(own) => Ok(own), None => Err(otherwise(call)?) };
    "transpose" "v" => match content(call)?.map(|own| own.split()).transpose()? {
        Some(Ok(inner)) => rewrapped(&call.own().items()[0], rewrapped(call.own(), inner)),
        Some(Err(failure)) => failure,
        None if error(call).is_some() => Some(call.given(0)).into(),
        None => Ok::<Datum, Datum>(call.given(0)).into(),
    };
    "as_ref" "v" => call.given(0);
    "as_deref" "v D" => call.given(0);
    "copied cloned" "v" => match content(call)? {
        Some(own) => rewrapped(call.own(), own.loaded(call.budget())?),
        None => call.given(0),
    };
    "iter into_iter" "v" => iterator(call.given(0), call.budget())?;
    "as_mut" "p" => {
        let own: Datum = call.value(0)?;
        if own.items().is_empty() { own } else { rewrapped(&own, call.place(0)?.child(0).into()) }
    };
    "take" "m" => std::mem::replace(&mut call.operands[0], None::<Datum>.into());
    "replace" "mv" => { let new: Datum = Some(call.given(1)).into(); std::mem::replace(&mut call.operands[0], new) };
    "get_or_insert" "pv" => filled(call, |call| Ok(call.given(1)))?;
    "get_or_insert_with" "pf" => filled(call, |call| call.apply(1, &[]))?;
}

rows! { BOOL, call;
    "not" "v" => !call.own().truth()?;
    "bitand" "vp" => call.own().truth()? & call.value(1)?.truth()?;
    "bitor" "vp" => call.own().truth()? | call.value(1)?.truth()?;
    "bitxor" "vp" => call.own().truth()? ^ call.value(1)?.truth()?;
    "then" "vf" => call.own().truth()?.then(|| call.apply(1, &[])).transpose()?;
    "then_some" "vv" => call.own().truth()?.then(|| call.given(1));
    "cast" "v R" => convert::cast(call.own(), call.op.result.sort)?;
}

fn content(call: &Call<'_>) -> Fallible<Option<Datum>> {
    call.own().split().map(Result::ok)
}

fn error(call: &Call<'_>) -> Option<Datum> {
    call.own()
        .items()
        .first()
        .filter(|_| call.own().shape() == shape::ERR)
        .cloned()
}

/// Calls the function for a `None`, or for an `Err` with its error.
fn otherwise(call: &mut Call<'_>) -> Fallible<Datum> {
    let error: Option<Datum> = error(call);
    call.apply(1, error.as_slice())
}

/// The same variant around another content.
fn rewrapped(variant: &Datum, content: Datum) -> Datum {
    let known = [shape::OK, shape::ERR]
        .into_iter()
        .find(|own| *own == variant.shape());
    Datum::data(known.unwrap_or(shape::SOME), vec![content])
}

fn filled(
    call: &mut Call<'_>,
    value: impl Fn(&mut Call<'_>) -> Fallible<Datum>,
) -> Fallible<Place> {
    if call.value(0)?.split()?.is_err() {
        let content: Datum = value(call)?;
        call.place(0)?
            .replace(Some(content).into(), call.budget())?;
    }
    Ok(call.place(0)?.child(0))
}
