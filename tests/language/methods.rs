/// `as_in_rust!` within a rounding error, for what the platform's library may compute differently.
macro_rules! close_to_rust {
    ($x:ident: $($method:ident($($argument:expr),*))*) => {$({
        let unit = cau::cau! { !{ $x.$method($($argument),*) } }.unwrap();
        assert!((unit.value() - $x.$method($($argument),*)).abs() < 1e-12, stringify!($method));
        unit.trail().unwrap();
    })*};
}

#[test]
fn integers() {
    let (a, b): (i64, i64) = (-17, 5);
    as_in_rust! {
        { (a / b, a % b, a.rem_euclid(b), a.div_euclid(b), a.abs(), a.signum(), b.pow(3), b.isqrt()) }
        { (a.min(b), a.max(b), a.clamp(-3, 3), i64::max(a, b), std::cmp::min(a, b), a.is_negative(), a.is_positive()) }
        { (a & b, a | b, a ^ b, b << 3, a >> 1, a.checked_div(0), a.checked_add(1), i64::MAX.checked_mul(2)) }
        { (1 + 2 * b - 4 / 2, -b.pow(2), a < b, a >= b, a == b, a != b, !a.is_negative()) }
    }
    check!(22, { a.abs_diff(b) });
    fails!(Overflow, { b.pow(40) });
    fails!(Overflow, { b.pow(-1) });
    fails!(Overflow, { b << 62 });
    fails!(Overflow, { b >> 64 });
    fails!(Overflow, { i64::MIN.abs() });
    fails!(Type, { a.clamp(3, -3) });
}

#[test]
fn floats() {
    let (x, y): (f64, f64) = (0.625, -2.5);
    as_in_rust! {
        { (x + y, x - y, x * y, x / y, y % x, -x, x.sqrt(), y.abs(), y.signum(), x.recip(), y.rem_euclid(2.0), y.div_euclid(2.0)) }
        { (y.floor(), y.ceil(), y.round(), y.round_ties_even(), y.trunc(), y.fract(), y.powi(-3), x.mul_add(y, 1.0)) }
        { (x.min(y), x.max(f64::NAN), f64::NAN.min(y), y.clamp(0.0, 1.0), (x / 0.0).is_infinite(), y.sqrt().is_nan(), x.is_finite()) }
        { (y.sqrt() == y.sqrt(), x * 0.0 == y * 0.0, y < x, (0.0..1.0).contains(&x)) }
    }
    close_to_rust!(x: cbrt() exp() exp2() ln() log2() log10() sin() cos() tan() asin() acos() atan() sinh() cosh() tanh()
        powf(1.5) atan2(2.0) hypot(2.0) log(3.0) to_degrees() to_radians());
    // These bits are in users' records, so a new version of the portable library must keep them.
    check!((0.8414709848078965, 20.085536923187668), {
        (1.0.sin(), 3.0.exp())
    });
}

#[test]
fn strings() {
    let (text, name): (String, &str) = (" Straße, 12 ".into(), "Ann");
    as_in_rust! {
        { text.trim() } { text.trim_start() } { text.trim_end() } { &name[1..] } { &name[..1] }
        { (text.to_uppercase(), text.to_lowercase(), text.to_ascii_uppercase()) }
        { (text.contains("ß"), text.contains('x'), name.starts_with("An"), name.ends_with('n'), name.is_empty(), name.eq_ignore_ascii_case("ANN")) }
        { (name.to_string() + "a" + &text, name.repeat(2), text.replace("12", "twelve"), text.replace(' ', "_"), name < "Bob") }
        { text.split(',').map(|piece| piece.trim()).collect::<Vec<_>>().join("|") }
        { text.split_whitespace().map(String::from).collect::<Vec<_>>() }
        { text.chars().filter(|c| c.is_alphanumeric() && !c.is_uppercase()).rev().collect::<String>() }
        { (String::from(name), String::new(), [name, "!"].concat()) }
        { format!("{name} has {} of {:.2}, {{{}}} {} {:.1}", 3, 2.0_f64 / 3.0, true, 'c', name) }
        { (12.to_string(), 0.1_f64.to_string(), 1e21_f64.to_string()) }
    }
    check!((13, Some("nn".to_owned()), None), {
        (text.len(), name.strip_prefix("A"), name.strip_suffix('x'))
    });
    fails!(Index, { &text[..6] });
}

#[test]
fn options_and_results() {
    let (some, none): (Option<i64>, Option<i64>) = (Some(4), None);
    let (ok, err): (Result<i64, bool>, Result<i64, bool>) = (Ok(1), Err(true));
    as_in_rust! {
        { (some.is_some(), none.is_none(), some.unwrap_or(0), none.unwrap_or(7), none.or(some), some.ok_or(false), none.ok_or(false)) }
        { (some.map(|x| x + 1), none.map(|x| x + 1), some.filter(|x| *x > 9), some.map_or(0, |x| x * 2), none.map_or(0, |x| x * 2)) }
        { (some.and_then(|x| x.checked_div(0)), some.is_some_and(|x| x > 3), none.is_none_or(|x| x > 3), none.unwrap_or_else(|| 2_i64.pow(3))) }
        { (ok.is_ok(), err.is_err(), ok.ok(), err.ok(), ok.map(|x| x + 1), err.map(|x| x + 1), err.unwrap_or(3)) }
        { (err.unwrap_or_else(|flag| if flag { 1 } else { 2 }), ok.is_ok().then_some(1), ok.is_ok().then(|| 2_i64.pow(2))) }
    }
    as_in_rust! { { (some.zip(some), some.zip(none), none.zip(some)) } }
    check!(8, { some.unwrap() + some.expect("it is there") });
    fails!(Index, { none.unwrap() });
    assert!(
        fails!(Index, { none.expect("no rate") })
            .to_string()
            .contains("`None.expect(\"no rate\")`")
    );
}

#[test]
fn lists_and_ranges() {
    let xs: Vec<i64> = vec![3, 1, 4, 1, 5];
    let floats: [f64; 2] = [0.5, 0.25];
    as_in_rust! {
        { (xs.is_empty(), xs.contains(&4), xs.get(1).copied(), xs.get(9).copied(), xs.first().copied(), xs.last().copied()) }
        { xs.iter().map(|x| x * 2).filter(|x| *x > 2).collect::<Vec<i64>>() }
        { (xs.iter().sum::<i64>(), xs.iter().product::<i64>(), floats.iter().sum::<f64>(), xs.iter().fold(0, |a, x| a * 10 + x)) }
        { (xs.iter().any(|x| *x > 4), xs.iter().all(|x| *x > 1), xs.iter().copied().find(|x| x % 2 == 0), xs.iter().copied().max(), xs.iter().copied().min()) }
        { (xs.iter().copied().min_by_key(|x| x % 2), xs.iter().copied().max_by_key(|x| x % 2), xs.iter().copied().nth(2)) }
        { xs.iter().copied().skip(1).take(3).take_while(|x| *x < 5).filter_map(|x| 12_i64.checked_div(x - 1)).collect::<Vec<_>>() }
        { xs.iter().copied().rev().zip(10..13).chain([(0, 0)]).collect::<Vec<(i64, i64)>>() }
        { (1..4).flat_map(|n| 0..n).collect::<Vec<i64>>() }
        { ((1..=10).sum::<i64>(), (1..10).contains(&10), (1..=10).contains(&10), (1..=3).last(), vec![7; 2]) }
        { (1..4).map(i64::abs).map(Some).collect::<Vec<_>>() }
    }
    check!((5, 2, Some(2)), {
        (
            xs.len(),
            xs.iter().filter(|x| **x == 1).count(),
            xs.iter().position(|x| *x == 4),
        )
    });
    check!(vec![(0, 3), (1, 1)], { xs.iter().enumerate().take(2) });
    check!((0, 0, true), {
        ((5..1).count(), (5..1).len(), (1..1).is_empty())
    });
    check!(1..4, { 1..2 + 2 });
    check!(28, {
        fn double(x: i64) -> i64 {
            x * 2
        }
        let add = |a, b| a + b;
        xs.map(double).fold(0, add)
    });
    fails!(Overflow, { [i64::MAX, 1].iter().sum::<i64>() });
}

#[test]
fn an_empty_sum_has_the_type_that_rustc_infers() {
    let none: Vec<f64> = Vec::new();
    let total = cau::cau! { !{ none.iter().sum() } }.unwrap();
    assert_eq!(total.value().to_bits(), none.iter().sum::<f64>().to_bits());
    total.trail().unwrap();
    check!(1.0, {
        fn all(xs: &[f64]) -> f64 {
            xs.iter().product()
        }
        all(&none)
    });
}

#[test]
fn a_chain_draws_no_more_items_than_it_needs() {
    check!(Some(5), { [2, 0].iter().map(|x| 10 / x).find(|x| *x > 1) });
    check!(3, { (0..1_000_000_000_000_000_000).take(3).sum() });
    check!(false, { false && 1 / 0 == 0 });
}
