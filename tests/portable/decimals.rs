use cau::{ErrorKind, cau};
use rust_decimal::{Decimal, RoundingStrategy};

use crate::{Draw, assert_pinned, pins};

const LARGEST: u128 = (1 << 96) - 1;

fn decimal(draw: &mut Draw) -> Decimal {
    let bits: u128 = (u128::from(draw.bits()) << 64 | u128::from(draw.bits())) & LARGEST;
    let (power, nudge): (u128, u128) = (10_u128.pow(draw.below(29)), draw.below(3).into());
    let mantissa: u128 = match draw.below(8) {
        0 => bits % 12,
        1 => bits % 100_000,
        2 => bits,
        3 => bits >> draw.below(96),
        4 => bits % 1000 * power,
        5 => LARGEST / power + nudge,
        6 => (1 << draw.below(97)) + nudge - 1,
        _ => 5_u128.pow(draw.below(30)) << draw.below(40),
    };
    let scale: u32 = if draw.below(3) == 0 {
        draw.below(4)
    } else {
        draw.below(29)
    };
    let mut decimal: Decimal = Decimal::from_i128_with_scale(mantissa.min(LARGEST) as i128, scale);
    decimal.set_sign_negative(draw.below(2) == 0);
    decimal
}

fn cases() -> Vec<(Decimal, Decimal, Decimal, u32)> {
    let draw: &mut Draw = &mut Draw(2);
    let case = |_| (decimal(draw), decimal(draw), decimal(draw), draw.below(30));
    (0..4000).map(case).collect()
}

fn parts(decimal: &Decimal) -> (bool, i128, u32) {
    (
        decimal.is_sign_negative(),
        decimal.mantissa(),
        decimal.scale(),
    )
}

#[test]
fn results_have_the_same_digits_scale_and_sign() {
    let cases = cases();
    let pins = pins! { (a, b, c, n) in cases, parts;
        add { a + b } sub { a - b } mul { a * b } div { a / b } rem { a % b } neg { -a }
        div_of_product { a * b / b } sum { vec![a, b, c].iter().sum::<Decimal>() }
        min { a.min(b) } max { a.max(b) } clamp { a.clamp(b, c) } abs { a.abs() }
        floor { a.floor() } ceil { a.ceil() } trunc { a.trunc() } fract { a.fract() }
        normalize { a.normalize() } through_integer { a as i64 as Decimal }
        round { a.round() } round_dp { a.round_dp(n) }
        half_even { a.round_dp_with_strategy(n, RoundingStrategy::MidpointNearestEven) }
        half_away { a.round_dp_with_strategy(n, RoundingStrategy::MidpointAwayFromZero) }
        half_toward { a.round_dp_with_strategy(n, RoundingStrategy::MidpointTowardZero) }
        toward { a.round_dp_with_strategy(n, RoundingStrategy::ToZero) }
        away { a.round_dp_with_strategy(n, RoundingStrategy::AwayFromZero) }
        down { a.round_dp_with_strategy(n, RoundingStrategy::ToNegativeInfinity) }
        up { a.round_dp_with_strategy(n, RoundingStrategy::ToPositiveInfinity) }
        literals { a.min(dec!(-7.9228162514264337593543950335)).max(dec!(-100.00)) * dec!(0.20) }
    };
    assert_pinned("decimal", &pins);
}

#[test]
fn comparisons_and_conversions_are_alike() {
    let cases = cases();
    let pins = pins! { (a, b, c, _) in cases, String::clone;
        order { format!("{} {} {} {} {}", a < b, a <= b, a > b, a >= b, a.is_zero()) }
        equality { format!("{} {} {}", a == b, a == a.normalize(), (b..=c).contains(&a)) }
        float { format!("{}", a as f64) }
        text { format!("{} {:.0} {:.2} {:.28}", a, a, a, a) }
    };
    assert_pinned("decimal-text", &pins);
}

fn parsed(texts: [&str; 3]) -> [Decimal; 3] {
    texts.map(|text| Decimal::from_str_exact(text).unwrap())
}

#[test]
fn a_tie_just_past_the_largest_mantissa_follows_the_length_of_the_divisor() {
    for (divisor, quotient) in [
        ("20000000", "792281625142643375935.4395034"),
        ("20000000.000000000000000", "792281625142643375935.4395035"),
    ] {
        let [a, b, wanted] = parsed(["15845632502852867518708790069", divisor, quotient]);
        assert_eq!(parts(&cau! { a / b }.unwrap()), parts(&wanted));
    }
}

/// `rust_decimal` 1.43.0 gives 1.9874385151291031552.
#[test]
fn a_remainder_is_exact_where_the_aligned_dividend_is_long() {
    let [a, b, wanted] = parsed([
        "17179869184.0",
        "2.0000000000000000001",
        "1.9999999991410065409",
    ]);
    assert_eq!(parts(&cau! { a % b }.unwrap()), parts(&wanted));
}

/// With `legacy-ops`, `rust_decimal` takes these two for equal.
#[test]
fn neighbours_of_different_scales_differ() {
    let [zero, less, more] = parsed([
        "0",
        "7922816251426433759354395033.5",
        "7922816251426433759354395034",
    ]);
    let unit = cau! { !{ (less == more, less < more, (zero..more).contains(&less)) } }.unwrap();
    assert_eq!(*unit.value(), (false, true, true));
    unit.record().verify().unwrap();
}

#[test]
fn a_decimal_with_too_many_places_is_refused() {
    let mut tiny: Decimal = Decimal::new(1, 28);
    tiny.rescale(35);
    assert_eq!(tiny.scale(), 35);
    let answer = || tiny;
    assert_eq!(cau! { !{ tiny } }.unwrap_err().kind(), ErrorKind::Overflow);
    assert_eq!(
        cau! { answer() > dec!(0) }.unwrap_err().kind(),
        ErrorKind::Overflow
    );
}
