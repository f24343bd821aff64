//! Units, functions and delayed values as arguments of host functions.

use std::borrow::Borrow;

use super::{Audited, Function};
use crate::border::data::{Data, Decoder};
use crate::border::fast::lend::{borrowed, both, owned};
use crate::border::fast::{Cx, Func, Lend, Thunk, Unit, lower};
use crate::value::Val;

both! {
    [V, T] Unit<V> => Audited<T>;
    [V, T] Thunk<'a, V> => super::Thunk<T>;
    [V, W, A, B] Func<'a, V, W> => Function<A, B>;
}
