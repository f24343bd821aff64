//! The types of the methods of dates, ids and JSON, from the tables of `cau-syntax`.

use cau_syntax::{name_hash, op};

use super::ordered::Ranked;
use super::{Accepts, ByName, Cx};
use crate::border::data::{Data, foreign};

/// A library's own error is `()` in a block.
type Tried<T> = Result<T, ()>;

macro_rules! view {
    (Own) => { &'a Own };
    (Text) => { &'a str };
    (Int) => { i64 }; (i8) => { i64 }; (i16) => { i64 }; (i32) => { i64 }; (i64) => { i64 };
    (u8) => { i64 }; (u32) => { i64 }; (u64) => { i64 }; (usize) => { i64 };
    (bool) => { bool }; (f64) => { f64 };
    ($other:ident) => { &'a $other };
}

/// Rows for these cannot change what rustc infers, since they have several already.
macro_rules! operation {
    (add) => { op::add }; (sub) => { op::sub }; (neg) => { op::neg }; (abs) => { op::abs };
    (lt) => { op::lt }; (le) => { op::le }; (gt) => { op::gt }; (ge) => { op::ge };
    (as_integer) => { op::as_integer };
    ($name:ident) => { ByName<{ name_hash(stringify!($name)) }> };
}

macro_rules! rows {
    (@ $name:ident (Own $(, $operand:ident)*) $result:ty) => {
        #[diagnostic::do_not_recommend]
        impl<'a> Accepts<'a, (&'a Own, $(view!($operand),)*)> for operation!($name) {
            type Output = <$result as Data>::View<'a>;

            fn apply(cx: &'a Cx, _: (&'a Own, $(view!($operand),)*)) -> Option<Self::Output> {
                // The standard library's `+` and `-` need no refinement.
                (LIBRARY != cau_syntax::foreign::Library::Std).then(|| cx.unrefined())?
            }
        }
    };
    // A function is called by its path, and rustc checks that as it checks a host call.
    (@ $name:ident $operands:tt $result:ty) => {};
    ({ $([$($name:ident)*] $operands:tt -> $result:ty;)* }) => {
        $($(rows!(@ $name $operands $result);)*)*
    };
    ($([$($owner:ident)*] $rows:tt)*) => {$($(
        const _: () = {
            #[allow(dead_code, reason = "some types have only functions")]
            type Own = $owner;
            rows!($rows);
        };
    )*)*};
}

macro_rules! ranked {
    ($($type:ident)*) => { $(impl Ranked for $type {})* };
}

/// Lets a library's function give its own error, which a host function cannot.
#[cfg(any(feature = "jiff", feature = "time"))]
macro_rules! fails_with {
    ($error:ty) => {
        #[diagnostic::do_not_recommend]
        impl<'a, T: Data<View<'a> = V> + 'a, V> super::Answer<'a, Tried<V>> for Result<T, $error> {
            fn view(self, cx: &'a Cx) -> Option<Tried<V>> {
                super::Answer::view(self.map_err(drop), cx)
            }

            fn record(self, cx: &Cx) -> Option<()> {
                super::Answer::<'a, Tried<V>>::record(self.map_err(drop), cx)
            }
        }

        impl<T: Data> super::Undescribed for super::Met<Result<T, $error>> {
            fn describe(self) -> crate::program::rust_type::RustType {
                Tried::<T>::cau_type()
            }
        }
    };
}

const _: () = {
    use foreign::standard::*;
    cau_syntax::std_methods!(rows);
    ranked!(Duration Utc);
};

#[cfg(feature = "chrono")]
const _: () = {
    use foreign::chrono::*;
    use foreign::standard::Duration as StdDuration;
    cau_syntax::chrono_methods!(rows);
    ranked!(Date Time DateTime Utc Fixed Zoned Duration Days Months);
};

#[cfg(feature = "jiff")]
const _: () = {
    use foreign::jiff::*;
    use foreign::standard::Duration as StdDuration;
    cau_syntax::jiff_methods!(rows);
    ranked!(Date Time DateTime Utc Zoned Offset Duration);
    fails_with!(::jiff::Error);
};

#[cfg(feature = "time")]
const _: () = {
    use foreign::standard::Duration as StdDuration;
    use foreign::time::*;
    type Int = i64;
    cau_syntax::time_methods!(rows);
    ranked!(Date Time DateTime Utc Fixed Offset Duration);
    fails_with!(::time::error::ComponentRange);
};

#[cfg(feature = "uuid")]
const _: () = {
    use foreign::uuid::*;
    type Text = String;
    cau_syntax::uuid_methods!(rows);
    ranked!(Uuid);
};

#[cfg(feature = "json")]
const _: () = {
    use foreign::json::*;
    type Text = String;
    type Items = Vec<Value>;
    type Nothing = ();
    cau_syntax::json_methods!(rows);

    #[diagnostic::do_not_recommend]
    impl<'a> super::AsStr<Option<&'a str>> for &'a Value {
        fn seen(self, cx: &Cx) -> Option<Option<&'a str>> {
            cx.unrefined()
        }
    }
};
