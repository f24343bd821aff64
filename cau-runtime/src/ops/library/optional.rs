//! `Option`, `Result` and `bool`.

use super::adaptors::iterator;
use super::{Call, convert, panic, rows};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::program::shape;
use crate::value::{Datum, Place, unfit};

rows! { ROWS, call;
    "unwrap" "v" => content(call)?.ok_or_else(|| panic(ErrorKind::Index, "there is nothing to unwrap"))?;
    "expect" "vt" => content(call)?.ok_or_else(|| unexpected(call))?;
    "unwrap_or" "vv" => content(call)?.unwrap_or_else(|| call.given(1));
    "unwrap_or_else" "vf" => content(call)?.map_or_else(|| otherwise(call), Ok)?;
    "unwrap_or_default" "v r" => content(call)?.map_or_else(|| convert::default(&call.op.result), Ok)?;
    "map" "vf" => match content(call)? {
        Some(own) => { let mapped: Datum = call.apply(1, &[own])?; rewrapped(call.own(), mapped) }
        None => call.given(0),
    };
    "inspect" "vf" => inspected(call, content(call)?)?;
    "map_or" "vvf" => match content(call)? { Some(own) => call.apply(2, &[own])?, None => call.given(1) };
    "map_or_else" "vff" => match content(call)? { Some(own) => call.apply(2, &[own])?, None => otherwise(call)? };
    "and_then" "vf" => match content(call)? { Some(own) => call.apply(1, &[own])?, None => call.given(0) };
    "and" "vv" => call.given(content(call)?.is_some().into());
    "or" "vv" => call.given(content(call)?.is_none().into());
    "or_else" "vf" => if content(call)?.is_some() { call.given(0) } else { otherwise(call)? };
    "flatten" "v" => content(call)?.unwrap_or_else(|| call.given(0));
    "transpose" "v" => match content(call)? {
        Some(own) => match own.split()? {
            Ok(inner) => rewrapped(&own, rewrapped(call.own(), inner)),
            Err(failure) => failure,
        },
        None if error(call).is_some() => Some(call.given(0)).into(),
        None => Ok::<Datum, Datum>(call.given(0)).into(),
    };
    "as_ref" "v" => call.given(0);
    "as_deref" "v D" => call.given(0);
    "copied cloned" "v" => match content(call)? {
        Some(own) => rewrapped(call.own(), own.loaded(call.budget())?),
        None => call.given(0),
    };
    "iter" "v" => iterator(call.given(0), call.budget())?;
    "into_iter" "i" => iterator(call.given(0), call.budget())?;
    "iter_mut" "p" => iterator(call.given(0), call.budget())?;
    "as_mut" "p" => lent(call)?;
    "as_deref_mut" "p D" => lent(call)?;
}

rows! { OPTION, call;
    "is_some" "v" => content(call)?.is_some();
    "is_none" "v" => content(call)?.is_none();
    "is_some_and" "vf" => holds_for(call, content(call)?)? == Some(true);
    "is_none_or" "vf" => holds_for(call, content(call)?)? != Some(false);
    "filter" "vf" => if holds_for(call, content(call)?)? == Some(true) { content(call)? } else { None };
    "xor" "vv" => content(call)?.xor(call.value(1)?.split()?.ok());
    "zip" "vv" => content(call)?.zip(call.value(1)?.split()?.ok());
    "unzip" "v" => match content(call)?.as_ref().map(Datum::items) {
        Some([first, second]) => (Some(first.clone()), Some(second.clone())),
        Some(_) => return Err(unfit()),
        None => (None, None),
    };
    "ok_or" "vv" => content(call)?.ok_or_else(|| call.given(1));
    "ok_or_else" "vf" => match content(call)? { Some(own) => Ok(own), None => Err(otherwise(call)?) };
    "as_slice" "v" => Vec::from_iter(content(call)?);
    "take" "m" => std::mem::replace(&mut call.operands[0], None::<Datum>.into());
    "take_if" "pf" => match holds_for(call, lent(call)?.split()?.ok())? {
        Some(true) => call.place(0)?.replace(None::<Datum>.into(), call.budget())?,
        Some(false) | None => None::<Datum>.into(),
    };
    "replace" "pv" => call.place(0)?.replace(Some(call.given(1)).into(), call.budget())?;
    "insert" "pv" => {
        call.place(0)?.replace(Some(call.given(1)).into(), call.budget())?;
        call.place(0)?.child(0)
    };
    "get_or_insert" "pv" => filled(call, |call: &mut Call<'_>| Ok(call.given(1)))?;
    "get_or_insert_with" "pf" => filled(call, |call: &mut Call<'_>| call.apply(1, &[]))?;
    "get_or_insert_default" "p r" => filled(call, |call: &mut Call<'_>| convert::default(&call.op.result))?;
}

rows! { RESULT, call;
    "is_ok" "v" => content(call)?.is_some();
    "is_err" "v" => content(call)?.is_none();
    "is_ok_and" "vf" => holds_for(call, content(call)?)? == Some(true);
    "is_err_and" "vf" => holds_for(call, error(call))? == Some(true);
    "ok" "v" => content(call)?;
    "err" "v" => error(call);
    "unwrap_err" "v" => error(call).ok_or_else(|| panic(ErrorKind::Index, "there is no error to unwrap"))?;
    "expect_err" "vt" => error(call).ok_or_else(|| unexpected(call))?;
    "map_err" "vf" => if error(call).is_some() { Err::<Datum, Datum>(otherwise(call)?).into() } else { call.given(0) };
    "inspect_err" "vf" => inspected(call, error(call))?;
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
    let known: Option<&str> = [shape::OK, shape::ERR]
        .into_iter()
        .find(|own: &&str| *own == variant.shape());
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

fn holds_for(call: &mut Call<'_>, value: Option<Datum>) -> Fallible<Option<bool>> {
    value.map(|own: Datum| call.holds(1, &own)).transpose()
}

fn inspected(call: &mut Call<'_>, value: Option<Datum>) -> Fallible<Datum> {
    if let Some(own) = value {
        call.apply(1, &[own])?;
    }
    Ok(call.given(0))
}

/// The same variant around a `&mut` to its content.
fn lent(call: &Call<'_>) -> Fallible<Datum> {
    let own: Datum = call.value(0)?;
    Ok(match own.items() {
        [] => own,
        _ => rewrapped(&own, call.place(0)?.child(0).into()),
    })
}

#[cold]
fn unexpected(call: &Call<'_>) -> Box<Fault> {
    let message: Fallible<String> = call
        .value(1)
        .and_then(|own: Datum| Ok(crate::print::escaped(own.text()?, 1000)));
    message.map_or_else(
        |fault: Box<Fault>| fault,
        |own: String| panic(ErrorKind::Index, &own),
    )
}
