//! What the generated blocks run in: users' types, host functions and seeded inputs.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;
use std::num::ParseIntError;
use std::ops::Range;

use cau::{Audited, Data, Error, Function, cau};
use fastrand::Rng;
#[cfg(feature = "decimal")]
use rust_decimal::Decimal;

pub const LIMIT: i64 = 6;

#[derive(Data, Debug, Clone, PartialEq)]
pub struct Item {
    pub qty: i32,
    pub name: String,
    pub shape: Shape,
    pub tags: Vec<i16>,
}

#[derive(Data, Debug, Clone, PartialEq)]
pub enum Shape {
    Dot,
    Square(i8),
    Circle { radius: f64, mark: char },
}

#[derive(Data, Debug, Clone, PartialEq)]
pub enum Tree {
    Leaf,
    Node(Box<Tree>, i64, Box<Tree>),
}

#[derive(Data, Debug, Clone, PartialEq)]
pub struct Cents(pub u16);

#[derive(Data, Debug, Clone, PartialEq)]
pub struct Marker;

thread_local! {
    static CALLS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// The host calls since the last time, with their arguments.
pub fn take_calls() -> Vec<String> {
    CALLS.take()
}

pub fn called(name: &str, arguments: impl Debug) {
    CALLS.with_borrow_mut(|calls| calls.push(format!("{name} {arguments:?}")));
}

pub fn log(number: i64) -> i64 {
    called("log", number);
    number
}

/// Neither its argument nor its result always fits.
pub fn narrow(number: u8) -> u64 {
    called("narrow", number);
    if number == 3 { u64::MAX } else { number.into() }
}

pub fn parse(text: &str) -> Result<i32, ParseIntError> {
    called("parse", text);
    text.parse()
}

pub fn checked(number: i64) -> Result<u8, String> {
    called("checked", number);
    number.try_into().or(Err(format!("{number} is no byte")))
}

pub fn shout(text: &str) -> String {
    called("shout", text);
    text.to_uppercase()
}

pub fn weigh(item: &Item, weights: &[i64], extra: Option<i32>) -> usize {
    called("weigh", (item, weights, extra));
    item.tags.len() + weights.len()
}

pub fn restock(item: Item, delivery: (i32, String)) -> Item {
    called("restock", (&item, &delivery));
    let (qty, name) = delivery;
    Item { qty, name, ..item }
}

pub fn tally(words: Vec<String>) -> HashMap<String, usize> {
    called("tally", &words);
    words.into_iter().zip(0..).collect()
}

pub fn scale(number: f64, mark: char, doubled: bool) -> f64 {
    called("scale", (number, mark, doubled));
    if doubled { number * 2.0 } else { number }
}

pub fn audit(number: i64) -> Result<Audited<i64>, Error> {
    called("audit", number);
    cau! { !{ note("audited", 12 / number) } }
}

pub fn foreign(number: i64) -> Result<Audited<Function<i64, i64>>, Error> {
    called("foreign", number);
    cau! { !{ |x: i64| x - number } }
}

impl Item {
    pub fn weight(&self) -> i64 {
        called("weight", self);
        i64::from(self.qty) * 10
    }
}

/// Mostly small values, so that most runs finish, and some at the edges.
pub trait Sample {
    fn sample(rng: &mut Rng) -> Self;
}

macro_rules! samples {
    ($rng:ident; $($(#[$condition:meta])? $type:ty = $sample:expr;)*) => {$(
        $(#[$condition])?
        impl Sample for $type {
            fn sample($rng: &mut Rng) -> Self {
                $sample
            }
        }
    )*};
}

pub fn any<T: Sample>(rng: &mut Rng) -> T {
    T::sample(rng)
}

fn one_of<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

const LONG_TEXT: &str = "Straße, 12 and a tail that is long enough to cost fuel";

samples! { rng;
    i64 = match rng.u8(..10) {
        0 => one_of(rng, &[i64::MIN, i64::MAX, 63, 64, 97, 256, 1 << 32]),
        1 => rng.i64(-4..0),
        _ => rng.i64(0..7),
    };
    f64 = one_of(rng, &[0.0, -0.0, 0.5, 1.0, -2.5, 3.75, 1e300, 1e-310, f64::NAN, f64::INFINITY]);
    bool = rng.bool();
    char = one_of(rng, &['a', 'Z', 'ß', ' ', ',', '1', '√']);
    String = one_of(rng, &["", "a", "a", "12", "-3", " A b,c ", "İß", LONG_TEXT]).into();
    #[cfg(feature = "decimal")]
    Decimal = match rng.u8(..8) {
        0 => one_of(rng, &[Decimal::MAX, Decimal::MIN, Decimal::new(1, 28)]),
        1 => Decimal::new(0, 2),
        _ => Decimal::new(rng.i64(-3000..3000), rng.u32(..4)),
    };
    Range<i64> = rng.i64(-2..3)..rng.i64(0..7);
    Item = Item {
        qty: rng.i32(0..5),
        name: any(rng),
        shape: any(rng),
        tags: (0..rng.i16(0..4)).collect(),
    };
    Shape = match rng.u8(..3) {
        0 => Shape::Dot,
        1 => Shape::Square(rng.i8(-1..4)),
        _ => Shape::Circle { radius: any(rng), mark: any(rng) },
    };
    Tree = match rng.u8(..5) {
        0..3 => Tree::Leaf,
        _ => Tree::Node(Box::new(any(rng)), any(rng), Box::new(any(rng))),
    };
    Audited<i64> = audit(rng.i64(1..5)).unwrap();
}

macro_rules! containers {
    ($rng:ident; $($type:ty = $sample:expr;)*) => {$(
        impl<T: Sample> Sample for $type {
            fn sample($rng: &mut Rng) -> Self {
                $sample
            }
        }
    )*};
}

containers! { rng;
    Vec<T> = (0..rng.u8(..6)).map(|_| any(rng)).collect();
    Option<T> = (rng.u8(..3) > 0).then(|| any(rng));
    Result<T, String> = any::<Option<T>>(rng).ok_or_else(|| any(rng));
    BTreeMap<String, T> = any::<Vec<(String, T)>>(rng).into_iter().collect();
    HashMap<String, T> = any::<Vec<(String, T)>>(rng).into_iter().collect();
}

impl<A: Sample, B: Sample> Sample for (A, B) {
    fn sample(rng: &mut Rng) -> Self {
        (any(rng), any(rng))
    }
}

macro_rules! inputs {
    ($($(#[$condition:meta])? $name:ident: $type:ty,)*) => {
        #[derive(Debug)]
        pub struct Inputs {
            $($(#[$condition])? pub $name: $type,)*
        }

        impl Inputs {
            pub fn new(seed: u64) -> Self {
                let rng = &mut Rng::with_seed(seed);
                Self { $($(#[$condition])? $name: any(rng),)* }
            }
        }
    };
}

inputs! {
    int_a: i64, int_b: i64, int_c: i64,
    float_a: f64, float_b: f64,
    bool_a: bool, bool_b: bool,
    char_a: char, char_b: char,
    str_a: String, str_b: String,
    opt_a: Option<i64>, opt_b: Option<i64>,
    res_a: Result<i64, String>,
    ints_a: Vec<i64>, ints_b: Vec<i64>,
    floats_a: Vec<f64>,
    strs_a: Vec<String>,
    chars_a: Vec<char>,
    pair_a: (i64, String),
    pairs_a: Vec<(String, i64)>,
    map_a: BTreeMap<String, i64>, map_b: HashMap<String, i64>,
    range_a: Range<i64>,
    item_a: Item, item_b: Item,
    items_a: Vec<Item>,
    shape_a: Shape, shape_b: Shape,
    tree_a: Tree, tree_b: Tree,
    unit_a: Audited<i64>,
    #[cfg(feature = "decimal")] dec_a: Decimal,
    #[cfg(feature = "decimal")] dec_b: Decimal,
}
