use rust_decimal::{Decimal, RoundingStrategy};

fn dec(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[test]
fn arithmetic_is_exact_and_checked() {
    let (price, qty) = (dec("19.99"), 3u32);
    check!(dec("71.964"), {
        price * Decimal::from(qty) * (dec!(1) + dec!(0.20))
    });
    check!((dec("0.3"), true, dec("-1.5")), {
        (
            dec!(0.1) + dec!(0.2),
            dec!(1.0) == dec!(1.00),
            dec!(-1.5).min(Decimal::ZERO),
        )
    });
    check!((19, 19.99), { (price as i64, price as f64) });
    fails!(DivisionByZero, { price / dec!(0) });
    fails!(Overflow, { Decimal::MAX + dec!(1) });
}

#[test]
fn rounding_is_as_the_type_has_it() {
    check!((dec("2.34"), dec("2")), {
        (dec!(2.345).round_dp(2), dec!(2.5).round())
    });
    check!(dec("2.35"), {
        dec!(2.345).round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero)
    });
    check!("0.20 0.2000 0.2", {
        format!(
            "{} {:.4} {}",
            dec!(0.20),
            dec!(0.20),
            dec!(0.20).normalize()
        )
    });
    check!(format!("{}.{}", Decimal::MAX, "0".repeat(28)), {
        format!("{:.28}", Decimal::MAX)
    });
}

#[test]
fn an_empty_sum_is_a_decimal() {
    let none: Vec<Decimal> = Vec::new();
    check!(Decimal::ZERO, { none.iter().sum() });
}
