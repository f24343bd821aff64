//! Every form of the language, with no prelude and its usual names taken. `crate::rules` is `cau`.

#![no_implicit_prelude]

use crate::rules::{Audited, Data, Error, Limits, cau};
use ::std::assert_eq;

type Text = ::std::string::String;
type Maybe<T> = ::std::option::Option<T>;
type Outcome<T, E = Error> = ::std::result::Result<T, E>;

/// The names that careless generated code would rely on.
#[allow(dead_code, non_camel_case_types, unused_macros)]
#[macro_use]
mod impostors {
    pub struct Option;
    pub struct Result;
    pub struct Some;
    pub struct None;
    pub struct Ok;
    pub struct Err;
    pub struct Default;
    pub struct bool;
    pub struct str;
    pub mod core {}
    pub mod std {}

    macro_rules! file {
        () => {};
    }

    macro_rules! compile_error {
        () => {};
    }
}

#[allow(unused_imports, clippy::wildcard_imports)]
use impostors::*;

#[derive(Data)]
struct Line {
    name: Text,
    qty: u32,
    rebate: Maybe<u8>,
    tier: Tier,
}

#[derive(Data)]
enum Tier {
    Basic,
    Gold(u8),
    Staff { years: u16 },
}

#[derive(Data)]
struct Cents(i64);

#[derive(Data)]
struct Marker;

#[derive(Data)]
enum Never {}

#[derive(Data)]
struct Tagged<'a, T, const N: usize> {
    tag: &'a ::std::primitive::str,
    items: [T; N],
    never: Maybe<Never>,
}

const LIMIT: i64 = 10;

const fn double(number: u16) -> u32 {
    2 * number as u32
}

fn parse(text: &::std::primitive::str) -> Outcome<u8, ::std::num::ParseIntError> {
    text.parse()
}

fn calculus(base: &Audited<i64>) -> Outcome<()> {
    let unit = cau! { !{
        let! start = base;
        let! _ignored = !{ 0 };
        let twice = |f: fn(i64) -> i64| |x| f(f(x));
        let next = λx. x + 1;
        let later = lazy { start * 2 };
        let again = thunk { 1 };
        let rec _knot = lazy { 1 };
        note("sum", twice next 1 + force(later) + observe("one", force(again)))
    } }?;
    assert_eq!(*unit.value(), 8);
    let asked = cau! { !{
        fn step() -> i64 { 1 }
        let _ = step();
        (history.contains(step), history.since("none", double), inspect { r => 0, t(a, b) => a + b, .. })
    } }?;
    assert_eq!(*asked.value(), (true, false, 0));
    let untyped = cau! { #![untyped] #![strategy(need)] (λx. x x) (λy. y) 1 }?;
    assert_eq!(::std::format!("{untyped}"), "1");
    let limits = <Limits as ::std::default::Default>::default();
    assert_eq!(cau! { #![limits(limits.fuel(10))] 1 }?, 1);
    cau! { () }
}

fn control(qty: u32) -> Outcome<()> {
    let results = cau! {
        fn down(n: u32, total: i64) -> i64 { if n == 0 { total } else { down(n - 1, total + LIMIT) } }
        let band = if qty < 2 { 0 } else if (qty < 5) && !false || qty == 9 { 1 } else { { 2 } };
        let kind = match qty { 0 | 1 => 'a', n @ 2..=4 if n % 2 == 1 => 'b', LIMIT => 'c', _ => 'd' };
        let (first, _) = (-(qty as i64), 1.5 * 2.0);
        if qty > 9 { note("large", ()) }
        (down(qty, 0), band, kind, first, matches!(qty, 3), [1].map(|n| down(n, 0))[0])
    }?;
    assert_eq!(results, (30, 1, 'b', -3, true, 10));
    cau! { () }
}

fn data() -> Outcome<()> {
    let line = cau! { Line { name: "tea".into(), qty: 2, rebate: Some(5), tier: Tier::Gold(3) } }?;
    let results = cau! {
        let lines = vec![Line { rebate: None, tier: Tier::Staff { years: 4 }, ..line.clone() }, line];
        let rank = |tier: &Tier| match tier { Tier::Basic => 0, Tier::Gold(n) => n, Tier::Staff { years } => years };
        let Cents(cents) = Cents(lines.iter().map(|each| each.qty * rank(&each.tier)).sum());
        let Line { name: _name, .. } = line;
        let rebate = if let Some(rebate) = lines[1].rebate { rebate } else { 0 };
        let last = match lines { [] => "", [.., last] => &last.name[1..] };
        let checked = line.rebate.ok_or("none").map_err(|why| why.len()).unwrap_or_else(|n| n);
        let tagged = Tagged::<u8, 1> { tag: "a", items: [7], never: None };
        let alike = Marker == Marker && line.tier != Tier::Basic && (0..3).contains(&line.qty);
        (Cents(cents).0, rebate + checked, format!("{last} {:.1}", 0.25 * 2.0), tagged.items[0], alike)
    }?;
    assert_eq!(results, (14, 10, ::std::format!("ea {}", 0.5), 7, true));
    cau! { () }
}

fn hosts() -> Outcome<()> {
    let mut calls = 0;
    let mut count = || {
        calls += 1;
        calls
    };
    assert_eq!(cau! { double(parse("4")?) + count() + [1, 2].map(double).sum::<u32>() }?, 15);
    cau! { () }
}

pub fn run() -> Outcome<()> {
    calculus(&cau! { !{ 1 + 1 } }?)?;
    control(3)?;
    data()?;
    hosts()
}
