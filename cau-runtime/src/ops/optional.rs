//! `Option` and `Result`.

use super::Trap;
use super::rows::container_rows;
use crate::fault::ErrorKind;
use crate::value::Val;
use crate::value::shape::{ERR, NONE, OK, SOME};

const NOTHING_INSIDE: Trap = Trap::Fault(ErrorKind::Index, "nothing to unwrap");

container_rows! { cx, budget;
    is_some {
        fast[V](option: Option<V>) -> bool = option.is_some();
        machine[1] { [option] if is_option(option) => Val::Bool(option.shape() == SOME), }
    }
    is_none {
        fast[V](option: Option<V>) -> bool = option.is_none();
        machine[1] { [option] if is_option(option) => Val::Bool(option.shape() == NONE), }
    }
    is_ok {
        fast[V, E](result: Result<V, E>) -> bool = result.is_ok();
        machine[1] { [result] if is_result(result) => Val::Bool(result.shape() == OK), }
    }
    is_err {
        fast[V, E](result: Result<V, E>) -> bool = result.is_err();
        machine[1] { [result] if is_result(result) => Val::Bool(result.shape() == ERR), }
    }
    unwrap {
        fast[V](option: Option<V>) -> V = option?;
        fast[V, E](result: Result<V, E>) -> V = result.ok()?;
        machine[1] { [either] if is_option(either) || is_result(either) => content(either).ok_or(NOTHING_INSIDE)?, }
    }
    expect {
        fast[V](option: Option<V>, _message: &'a str) -> V = option?;
        fast[V, E](result: Result<V, E>, _message: &'a str) -> V = result.ok()?;
        machine[2] { [either, Val::Text(_)] if is_option(either) || is_result(either) => content(either).ok_or(NOTHING_INSIDE)?, }
    }
    unwrap_or {
        fast[V](option: Option<V>, default: V) -> V = option.unwrap_or(default);
        fast[V, E](result: Result<V, E>, default: V) -> V = result.unwrap_or(default);
        machine[2] {
            [either, default] if is_option(either) || is_result(either) => content(either).unwrap_or_else(|| default.clone()),
        }
    }
    ok {
        fast[V, E](result: Result<V, E>) -> Option<V> = result.ok();
        machine[1] { [result] if is_result(result) => Val::option(content(result)), }
    }
    ok_or {
        fast[V, E](option: Option<V>, error: E) -> Result<V, E> = option.ok_or(error);
        machine[2] {
            [option, error] if is_option(option) => match content(option) {
                Some(value) => Val::wrapped(OK, value),
                None => Val::wrapped(ERR, error.clone()),
            },
        }
    }
    or {
        fast[V](option: Option<V>, other: Option<V>) -> Option<V> = option.or(other);
        machine[2] { [option, other] if is_option(option) => if option.shape() == SOME { option } else { other }.clone(), }
    }
    then_some {
        fast[V](condition: bool, value: V) -> Option<V> = condition.then_some(value);
        machine[2] { [&Val::Bool(condition), value] => Val::option(condition.then(|| value.clone())), }
    }
}

fn is_option(value: &Val) -> bool {
    matches!(value.shape(), SOME | NONE)
}

fn is_result(value: &Val) -> bool {
    matches!(value.shape(), OK | ERR)
}

fn content(value: &Val) -> Option<Val> {
    matches!(value.shape(), SOME | OK).then(|| value.parts()[0].clone())
}
