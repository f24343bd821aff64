//! Lets rustc say what each expression's type is, and choose how its values are recorded.
//!
//! A [`Witness`] is tied to an expression in code that never runs. A probe of it has one method of
//! each name, found at the first level of derefs whose bounds the type meets.

#![allow(missing_docs, reason = "only generated code names these")]

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::convert::Infallible;
use std::error::Error;
use std::fmt::Display;
use std::marker::PhantomData;
use std::ops::Deref;

use crate::border::data::{Data, Encoder};
use crate::program::routine::OPAQUE;
use crate::program::rust_type::{Head, RustType};
use crate::program::shape;
use crate::run::Token;

/// An error's chain of sources can be a circle.
const MOST_CAUSES: usize = 100;

/// Stands for a type that is inferred.
pub struct Witness<T>(PhantomData<fn() -> T>);

impl<T> Clone for Witness<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Witness<T> {}

impl<T> Witness<T> {
    pub const NEW: Self = Self(PhantomData);

    #[inline(always)]
    pub fn value(self, value: T) -> T {
        value
    }

    #[inline(always)]
    pub fn tie(self, _: &T) {}

    /// Says that both stand for one type.
    #[inline(always)]
    pub fn is(self, _: Self) {}

    pub fn probe(self) -> Probe<T, 0> {
        Probe(PhantomData)
    }
}

impl<'a, T: ?Sized> Witness<&'a T> {
    pub fn place(self, _: &T) -> &'a mut Passed<T> {
        never()
    }
}

/// A value on its way to a place that expects a type. A receiver is checked without that type.
pub struct Passed<T: ?Sized>(pub T);

impl<T> Passed<T> {
    #[inline(always)]
    pub fn on(self) -> T {
        self.0
    }
}

/// These two keep the precedence of an operator, on which rustc's suggestions depend.
impl<T> std::ops::Add<()> for Passed<T> {
    type Output = T;

    #[inline(always)]
    fn add(self, (): ()) -> T {
        self.0
    }
}

impl<T> std::ops::Not for Passed<T> {
    type Output = T;

    #[inline(always)]
    fn not(self) -> T {
        self.0
    }
}

#[inline(always)]
pub fn probe<T>(_: &T) -> Probe<T, 0> {
    Probe(PhantomData)
}

pub fn never<T>() -> T {
    unreachable!("this stands in code that never runs")
}

/// How much of a value is recorded.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    All,
    /// All but an error, which is recorded by its message at most.
    AllButError,
    /// Which variant of `Option` or `Result` it is.
    Variant,
    Nothing,
}

/// A way to record values of the type `T`.
#[diagnostic::on_unimplemented(
    message = "`audit!` cannot record a result of the type `{T}`",
    label = "its result is not `Data`",
    note = "put `#[derive(cau::Data)]` on your own type, or audit a function that gives the parts that matter",
    note = "dates, UUIDs, JSON and decimals need the feature `chrono`, `jiff`, `time`, `uuid`, `json` or `decimal`"
)]
pub trait Recorder<T> {
    const EXTENT: Extent;

    fn record(value: &T, out: &mut Encoder) -> Option<()>;

    /// The type, as far as it is recorded.
    fn recorded_type() -> RustType {
        RustType::UNKNOWN
    }

    /// Whether it holds an error that `record_error` records.
    fn is_error(_value: &T) -> bool {
        false
    }

    /// Records the error in it, if that is recorded by its message.
    fn record_error(_value: &T, _out: &mut Encoder) -> Option<Option<()>> {
        None
    }
}

pub struct Whole;
pub struct Standard;
pub struct Hidden;
pub struct AsError;
pub struct AsPointer;
pub struct AsMessage;
pub struct Optional;
pub struct Missing;
pub struct Keys;
pub struct Through<R>(PhantomData<R>);
pub struct Either<T, E>(PhantomData<(T, E)>);
pub struct Behind<R>(PhantomData<R>);

fn error(message: &dyn Display, mut source: Option<&dyn Error>, out: &mut Encoder) -> Option<()> {
    let mut causes: Vec<String> = Vec::new();
    while let Some(cause) = source.filter(|_| causes.len() < MOST_CAUSES) {
        causes.push(cause.to_string());
        source = cause.source();
    }
    out.object(&"Error causes message", |out| {
        out.value(&causes)
            .and_then(|()| out.value(&message.to_string()))
    })
}

macro_rules! recorders {
    ($([$($generics:tt)*] $recorder:ty: $type:ty, $extent:expr, |$value:pat_param, $out:ident| $record:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Recorder<$type> for $recorder {
            const EXTENT: Extent = $extent;

            fn record($value: &$type, $out: &mut Encoder) -> Option<()> {
                $record
            }
        }
    )*};
}

recorders! {
    [] Whole: Never, Extent::Nothing, |_, _out| None;
    [T: Keyed] Keys: T, Extent::All, |value, out| value.record(out);
    [T: Deref<Target: Sized>, R: Recorder<T::Target>] Through<R>: T, R::EXTENT, |value, out| R::record(value, out);
    [T: StandardType] Standard: T, Extent::All, |value, out| value.record(out);
    [T] Hidden: T, Extent::Nothing, |_, out| out.object(&OPAQUE, |_| Some(()));
    [T: Error] AsError: T, Extent::Nothing, |value, out| error(value, value.source(), out);
    [T: Deref<Target: Error>] AsPointer: T, Extent::Nothing, |value, out| error(&&**value, value.source(), out);
    [T: Display] AsMessage: T, Extent::Nothing, |value, out| error(value, None, out);
    [T] Optional: Option<T>, Extent::Variant, |value, out| option(value.as_ref(), out, Hidden::record);
    [T, R: Recorder<T>] Behind<R>: &T, R::EXTENT, |value, out| R::record(value, out);
    [T, R: Recorder<T>] Behind<R>: &mut T, R::EXTENT, |value, out| R::record(value, out);
}

/// `!`, which is the type of a call that does not return.
type Never = <fn() -> ! as Gives>::Output;

pub trait Gives {
    type Output;
}

impl<T> Gives for fn() -> T {
    type Output = T;
}

pub trait Recorded {}

impl<T: Data> Recorded for T {}
impl Recorded for Never {}

#[diagnostic::do_not_recommend]
impl<T: Data> Recorder<T> for Whole {
    const EXTENT: Extent = Extent::All;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn record(value: &T, out: &mut Encoder) -> Option<()> {
        out.value(value)
    }

    fn recorded_type() -> RustType {
        T::cau_type()
    }
}

/// A map or a set, whose keys are recorded in the order in which it gives them.
pub trait Keyed {
    fn record(&self, out: &mut Encoder) -> Option<()>;
}

macro_rules! keyed {
    ($([$($generics:tt)*] $type:ty, $keys:ident;)*) => {$(
        impl<K: Data, $($generics)*> Keyed for $type {
            fn record(&self, out: &mut Encoder) -> Option<()> {
                out.value(&Vec::from_iter(self.$keys()))
            }
        }
    )*};
}

keyed! {
    [V] BTreeMap<K, V>, keys;
    [V, S] HashMap<K, V, S>, keys;
    [] std::collections::BTreeSet<K>, iter;
    [S] std::collections::HashSet<K, S>, iter;
}

#[diagnostic::do_not_recommend]
impl<T, E, A: Recorder<T>, B: Recorder<E>> Recorder<Result<T, E>> for Either<A, B> {
    const EXTENT: Extent = if matches!(A::EXTENT, Extent::All) {
        Extent::AllButError
    } else {
        Extent::Variant
    };

    fn record(value: &Result<T, E>, out: &mut Encoder) -> Option<()> {
        match value {
            Ok(content) => out.object(&shape::OK, |out| A::record(content, out)),
            Err(error) => out.object(&shape::ERR, |out| B::record(error, out)),
        }
    }

    fn recorded_type() -> RustType {
        RustType::new(Head::Result, [A::recorded_type(), B::recorded_type()])
    }

    fn is_error(value: &Result<T, E>) -> bool {
        value.is_err()
    }

    fn record_error(value: &Result<T, E>, out: &mut Encoder) -> Option<Option<()>> {
        value.as_ref().err().map(|error| B::record(error, out))
    }
}

pub(super) fn option<T>(
    value: Option<&T>,
    out: &mut Encoder,
    record: fn(&T, &mut Encoder) -> Option<()>,
) -> Option<()> {
    match value {
        Some(content) => out.object(&shape::SOME, |out| record(content, out)),
        None => out.object(&shape::NONE, |_| Some(())),
    }
}

/// A standard type that routines know and blocks do not.
pub trait StandardType {
    fn record(&self, out: &mut Encoder) -> Option<()>;
}

macro_rules! standard_types {
    ($([$($generics:tt)*] $type:ty, |$value:ident, $out:ident| $record:expr;)*) => {$(
        impl<$($generics)*> StandardType for $type {
            fn record(&self, $out: &mut Encoder) -> Option<()> {
                let $value: &Self = self;
                $record
            }
        }
    )*};
}

standard_types! {
    [] Ordering, |own, out| out.token(Token::Data(["Less", "Equal", "Greater"][(*own as i8 + 1) as usize], 0));
    [T: Data] VecDeque<T>, |own, out| out.value(&Vec::from_iter(own));
    [T: StandardType] Option<T>, |own, out| option(own.as_ref(), out, T::record);
    [T: StandardType] &T, |own, out| T::record(own, out);
    [T: StandardType] &mut T, |own, out| T::record(own, out);
}

/// Whether some code is reached. rustc does not borrow-check what follows a call that cannot return.
pub trait Gate {
    const IS_OPEN: bool;
    type Passage;

    fn pass() -> Self::Passage;
}

pub struct Open;
pub struct Closed;

impl Gate for Open {
    const IS_OPEN: bool = true;
    type Passage = ();

    fn pass() {}
}

impl Gate for Closed {
    const IS_OPEN: bool = false;
    type Passage = Infallible;

    fn pass() -> Infallible {
        never()
    }
}

impl<G> Witness<G> {
    #[inline(always)]
    pub fn is_open(self) -> bool
    where
        G: Gate,
    {
        G::IS_OPEN
    }

    #[inline(always)]
    pub fn pass(self) -> G::Passage
    where
        G: Gate,
    {
        G::pass()
    }
}

/// A number whose type is not inferred yet meets every bound, so these are tried first.
pub trait Scalar {}
/// A result that may keep a borrow alive.
pub trait Borrowing {}
pub trait MutableReference {}

macro_rules! marked {
    ($trait:ident: $([$($generics:tt)*] $type:ty),*) => { $(impl<$($generics)*> $trait for $type {})* };
}

marked!(Scalar: [] Never, [] (), [] bool, [] f32, [] f64, [] i8, [] i16, [] i32, [] i64, [] i128, [] isize, [] u8, [] u16, [] u32, [] u64, [] u128, [] usize);
marked!(Borrowing: [T: ?Sized] &T, [T: ?Sized] &mut T, [T: Borrowing] Option<T>, [T: Borrowing, E] Result<T, E>, [T: Borrowing] Vec<T>,
    [T: ?Sized + ToOwned] std::borrow::Cow<'_, T>, [T: Borrowing, U] (T, U));
marked!(MutableReference: [T: ?Sized] &mut T);

pub struct Probe<T, const LEVEL: u8>(PhantomData<fn() -> T>);

macro_rules! levels {
    ($($level:literal => $next:literal)*) => {$(
        impl<T> Deref for Probe<T, $level> {
            type Target = Probe<T, $next>;

            fn deref(&self) -> &Self::Target {
                &Probe(PhantomData)
            }
        }
    )*};
}

levels!(0 => 1 1 => 2 2 => 3 3 => 4 4 => 5 5 => 6 6 => 7 7 => 8);

macro_rules! choices {
    ($($method:ident { $($level:literal [$($generics:tt)*] $type:ty => $choice:ty;)* })*) => {$($(
        impl<$($generics)*> Probe<$type, $level> {
            pub fn $method(&self) -> Witness<$choice> {
                Witness::NEW
            }
        }
    )*)*};
}

choices! {
    recorder {
        0 [T: Recorded] T => Whole;
        1 [T: StandardType] T => Standard;
        2 [T: Data, E: Error] Result<T, E> => Either<Whole, AsError>;
        3 [T: Data, E: Deref<Target: Error>] Result<T, E> => Either<Whole, AsPointer>;
        4 [T: Data, E: Display] Result<T, E> => Either<Whole, AsMessage>;
        5 [T: Data, E] Result<T, E> => Either<Whole, Hidden>;
        5 [T: Data, E] &Result<T, E> => Behind<Either<Whole, Hidden>>;
        6 [T, E: Data] Result<T, E> => Either<Hidden, Whole>;
        7 [T, E] Result<T, E> => Either<Hidden, Hidden>;
        7 [T] Option<T> => Optional;
        7 [T] &Option<T> => Behind<Optional>;
        7 [T] &mut Option<T> => Behind<Optional>;
        7 [T, E] &Result<T, E> => Behind<Either<Hidden, Hidden>>;
        8 [T] T => Hidden;
    }
    // The last level makes rustc say that the result must be `Data`.
    result_recorder {
        0 [T: Data] T => Whole;
        1 [T: StandardType] T => Standard;
        2 [T: Data, E: Error] Result<T, E> => Either<Whole, AsError>;
        3 [T: Data, E: Deref<Target: Error>] Result<T, E> => Either<Whole, AsPointer>;
        4 [T: Data, E: Display] Result<T, E> => Either<Whole, AsMessage>;
        5 [T, E] Result<T, E> => Either<Whole, Hidden>;
        8 [T] T => Missing;
    }
    order_recorder {
        0 [T: Keyed] T => Keys;
        1 [T: Deref<Target: Keyed + Sized>] T => Through<Keys>;
        2 [T: Deref<Target: Deref<Target: Keyed + Sized> + Sized>] T => Through<Through<Keys>>;
        3 [T: Deref<Target: Deref<Target: Deref<Target: Keyed + Sized> + Sized> + Sized>] T => Through<Through<Through<Keys>>>;
        8 [T] T => Hidden;
    }
    // Open if the operands can be read while this result is alive.
    is_detached {
        0 [T: Scalar] T => Open;
        1 [T: Borrowing] T => Closed;
        2 [T: Data] T => Open;
        3 [T: Data, E] Result<T, E> => Open;
        8 [T] T => Closed;
    }
    is_mutable {
        0 [T: Scalar] T => Closed;
        1 [T: MutableReference] T => Open;
        8 [T] T => Closed;
    }
}
