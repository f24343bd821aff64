//! Users keep and sign digests. These blocks have every instruction between them.

use std::collections::BTreeMap;

use cau::{Audited, Data, Error, Limits, Record, Value, cau};
use rust_decimal::{Decimal, RoundingStrategy};

#[derive(Data)]
struct Line {
    qty: u32,
    name: String,
}

#[derive(Data)]
enum Tier {
    Basic,
    Gold(u8),
}

const CAP: i64 = 9;

fn rate(zone: i64) -> i64 {
    zone + 1
}

fn lookup(zone: i64) -> Result<i64, String> {
    Some(zone).filter(|zone| *zone > 0).ok_or("no zone".into())
}

fn typed<T>(result: Result<Audited<T>, Error>) -> Record {
    result.map_or_else(|error| error.record().unwrap(), |unit| unit.record())
}

fn untyped(result: Result<Value, Error>) -> Record {
    result.unwrap().as_unit().unwrap().record()
}

macro_rules! units {
    ($($name:literal { $($block:tt)* })*) => { [$(($name, typed(cau! { !{ $($block)* } }))),*] };
}

fn records() -> Vec<(&'static str, Record)> {
    let (n, m, x, y, text) = (7_i64, 2_i64, 0.5, 2.25, " Ab,c ");
    let (xs, d) = (vec![3_i64, 1, 2], Decimal::new(1255, 3));
    let map = BTreeMap::from([("a", 1_i64), ("b", 2)]);
    let (some, ok) = (Some(4_i64), Ok::<i64, String>(4));
    let (tier, source) = (Tier::Gold(2), cau! { !{ rate(1) } }.unwrap());
    let mut records = Vec::from(units! {
        "literals" { (1, -2.5, true, false, 'é', "a\n", dec!(0.20), b'a', ()) }
        "functions" { fn twice(f: impl Fn(i64) -> i64, (a, _): (i64, bool)) -> i64 { f(f(a)) } let one = 1; twice(|a| a + one, (n, true)) }
        "units" { let! a = source; let! b = !{ a + CAP }; b }
        "inspect" { let _ = n + 1; inspect { r => 0, t(a, b) => a + b, beta => 1, .. } }
        "every arm" { inspect { r => 0, t(a, b) => a + b, beta => 1, beta_bang => 2, ti => 3, lam(a) => a, app(a, _) => a, let_bang(_, b) => b, tb(a, _, _, _, _, _, _, _, _) => a, delta => 4 } }
        "branches" { if n > 1 && m > 1 || !(n == m) { 1 } else if let Some(k) = some && k > 1 { k } else { 0 } }
        "data" { let line = Line { qty: 2, name: text }; let more = Line { qty: 3, ..line }; (more.qty, (1, 2).1, [Tier::Basic, Tier::Gold(1)], vec![0; m]) }
        "hosts" { note("sum", rate(n) + observe("zone", lookup(m)?)) }
        "history" { rate(1); (history.contains(rate), history.since("rate", lookup)) }
        "delays" { let (a, b) = (thunk { n }, lazy { m }); let rec c = lazy { if n > 0 { 1 } else { force(c) } }; force(a) + force(b) + force(c) }
        "patterns" { (match n { CAP => 0, k @ (1 | 2) if k > m => k, ..-5 => 1, ..=0 => 2, 3..5 => 3, 5..=6 => 4, 7.. => 5, _ => 6 },
            match xs { [a, rest @ .., _] => a + rest.len(), _ => 0 },
            match (tier, Line { qty: 1, name: "" }) { (Tier::Gold(k), Line { qty, .. }) => k + qty, (Tier::Basic, ..) => 0 }) }
        "operators" { ([n + m, n - m, n * m, n / m, n % m, -n, n & m, n | m, n ^ m, n << m, n >> m], [n == m, n != m, n < m, n <= m, n > m, n >= m], n..m, m..=n) }
        "casts" { (x as u8, n as f64, 97 as char, n as Decimal, i64::from(true), Decimal::from(m)) }
        "integers" { ([n.abs(), n.signum(), n.isqrt(), n.pow(2), n.min(m), n.max(m), n.clamp(0, m), n.rem_euclid(m), n.div_euclid(m), n.abs_diff(m)], n.is_positive(), n.is_negative(), [n.checked_add(m), n.checked_mul(m), n.checked_div(m)]) }
        "floats" { ([x.sqrt(), x.cbrt(), x.exp(), x.exp2(), x.ln(), x.log2(), x.log10(), x.sin(), x.cos(), x.tan(), x.asin(), x.acos(), x.atan(), x.sinh(), x.cosh(), x.tanh(), y.floor(), y.ceil(), y.round(), y.round_ties_even(), y.trunc(), y.fract(), y.recip(), x.to_degrees(), x.to_radians(), x.powf(y), x.powi(3), x.atan2(y), x.hypot(y), x.log(y), x.mul_add(y, y)], x.is_nan(), x.is_finite(), x.is_infinite()) }
        "decimals" { (d.round_dp(2), d.round_dp_with_strategy(2, RoundingStrategy::ToZero), d.normalize(), d.is_zero(), [d, d].iter().sum::<Decimal>()) }
        "strings" { ([text.trim(), text.trim_start(), text.trim_end(), text.to_lowercase(), text.to_uppercase(), text.to_ascii_lowercase(), text.to_ascii_uppercase(), text.replace(',', ";"), text.repeat(2), text[1..3], text[2..], text[..=1]], [text.starts_with(" "), text.ends_with('c'), text.contains("b"), text.eq_ignore_ascii_case("a")], text.chars(), text.split(","), text.split_whitespace(), text.strip_prefix(" "), text.strip_suffix(" "), format!("{n} {:.2} {{}}", x), n.to_string()) }
        "characters" { text.chars().map(|c| [c.is_alphabetic(), c.is_numeric(), c.is_alphanumeric(), c.is_ascii_digit(), c.is_whitespace(), c.is_uppercase(), c.is_lowercase()]).collect::<Vec<_>>() }
        "collections" { (xs.len() + xs[0], xs.is_empty(), [xs.get(1), xs.first(), xs.last()], map.contains_key("a"), map.keys(), map.values(), xs.iter().rev().zip(0..2), [xs, xs].iter().flatten().chain(xs), ["a", "b"].join("-"), ["a", "b"].concat(), text.chars().collect::<String>(), map.iter().collect::<BTreeMap<_, _>>()) }
        "options" { ([some.is_some(), some.is_none(), ok.is_ok(), ok.is_err()], [some.unwrap(), ok.expect("four"), some.unwrap_or(0)], ok.ok(), some.ok_or("no"), some.or(None), true.then_some(1)) }
        "stages" { (xs.iter().map(rate).filter(|k| k > 1).filter_map(Some).take_while(|k| k > 0).take(3).skip(1).enumerate().collect::<Vec<_>>(), [xs.iter().sum(), xs.iter().product(), xs.iter().count(), xs.iter().fold(0, |a, b| a + b), some.map(|k| k + 1).map_or(0, |k| k)], [x, y].iter().sum::<f64>(), [xs.iter().any(|k| k > 1), xs.iter().all(|k| k > 1)], [xs.iter().find(|k| k > 1), xs.iter().position(|k| k > 1), xs.iter().next(), xs.iter().min(), xs.iter().max(), xs.iter().min_by_key(|k| -k), xs.iter().max_by_key(|k| -k), some.map(|k| k)]) }
        "shorthands" { ([some.and_then(|k| Some(k)), xs.iter().find_map(|k| Some(k)), xs.iter().nth(1), true.then(|| 1), some.or_else(|| None)], [some.is_some_and(|k| k > 1), ok.is_ok_and(|k| k > 1), some.is_none_or(|k| k > 1), matches!(some, Some(4))], xs.iter().flat_map(|k| [k, k]).count(), [some.unwrap_or_else(|| 0), ok.unwrap_or_else(|e| e.len()), some.map_or_else(|| 0, rate)], some.ok_or_else(|| 0), ok.map_err(|e| e.len()), String::from("a") + String::new(), i64::abs(n) + std::cmp::max(n, Box::new(m))) }
        "overflow" { i64::MAX + n }
        "failed host" { lookup(0)? }
    });
    records.extend([
        ("no fuel", typed(cau! { #![limits(Limits::default().fuel(3))] !{ (0..9).count() } })),
        ("untyped", untyped(cau! { #![untyped] !{ (λf. f f) (λf. f) ((Cons(1, Nil), xs.iter().sum())) } })),
        ("by name", untyped(cau! { #![untyped] #![strategy(name)] !{ (λa. λb. a) n (1 / 0) } })),
        ("by need", untyped(cau! { #![untyped] #![strategy(need)] !{ let rec ones = Cons(1, ones); match ones { Cons(one, _) => one } } })),
    ]);
    records
}

#[test]
fn every_instruction_keeps_its_digests() {
    let pinned = |(name, record): &(&str, Record)| {
        record.verify().unwrap();
        format!("{} {} {name}", record.program_digest(), record.digest())
    };
    let found: Vec<_> = records().iter().map(pinned).collect();
    crate::matches_snapshot("digests.txt", &found);
}
