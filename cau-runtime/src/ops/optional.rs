//! `Option` and `Result`.

use super::Trap;
use super::rows::container_rows;
use crate::base::fault::ErrorKind;
use crate::program::shape::{ERR, NONE, OK, SOME};
use crate::value::Val;

const NOTHING_INSIDE: Trap = Trap::Fault(ErrorKind::Index, "nothing to unwrap");

container_rows! { budget;
    is_some { [option] if is_option(option) => Val::Bool(option.shape() == SOME), }
    is_none { [option] if is_option(option) => Val::Bool(option.shape() == NONE), }
    is_ok { [result] if is_result(result) => Val::Bool(result.shape() == OK), }
    is_err { [result] if is_result(result) => Val::Bool(result.shape() == ERR), }
    unwrap { [either] if is_option(either) || is_result(either) => content(either).ok_or(NOTHING_INSIDE)?, }
    expect { [either, Val::Text(_)] if is_option(either) || is_result(either) => content(either).ok_or(NOTHING_INSIDE)?, }
    unwrap_or {
        [either, default] if is_option(either) || is_result(either) => content(either).unwrap_or_else(|| default.clone()),
    }
    ok { [result] if is_result(result) => Val::option(content(result)), }
    ok_or {
        [option, error] if is_option(option) => match content(option) {
            Some(value) => Val::wrapped(OK, value),
            None => Val::wrapped(ERR, error.clone()),
        },
    }
    or { [option, other] if is_option(option) => if option.shape() == SOME { option } else { other }.clone(), }
    then_some { [&Val::Bool(condition), value] => Val::option(condition.then(|| value.clone())), }
}

fn is_option(value: &Val) -> bool {
    matches!(value.shape(), SOME | NONE)
}

fn is_result(value: &Val) -> bool {
    matches!(value.shape(), OK | ERR)
}

fn content(value: &Val) -> Option<Val> {
    matches!(value.shape(), SOME | OK).then(|| value.children()[0].clone())
}
