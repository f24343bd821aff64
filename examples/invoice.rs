//! An invoice with line items, decimals and a tax table.

use std::collections::HashMap;

use cau::{Audited, Data, Error, cau};
use rust_decimal::{Decimal, RoundingStrategy};

#[derive(Data)]
struct Line {
    product: String,
    qty: u32,
    price: Decimal,
}

#[derive(Data)]
enum Discount {
    Percent(u8),
    Voucher { amount: Decimal, minimum: Decimal },
}

#[derive(Data)]
struct Order {
    country: String,
    lines: Vec<Line>,
    discount: Option<Discount>,
}

#[derive(Data)]
struct Invoice {
    net: Decimal,
    tax: Decimal,
    total: Decimal,
}

fn invoice(order: &Order, tax_rates: &HashMap<&str, Decimal>) -> Result<Audited<Invoice>, Error> {
    // As a host function, only the one rate that is looked up goes into the record.
    let tax_rate = |country: &str| {
        tax_rates
            .get(country)
            .copied()
            .ok_or("no tax rate for this country")
    };
    cau! { !{
        let goods: Decimal = order.lines.iter().map(|line| line.price * Decimal::from(line.qty)).sum();
        let off = match order.discount {
            Some(Discount::Percent(percent)) => goods * Decimal::from(percent) / dec!(100),
            Some(Discount::Voucher { amount, minimum }) if goods >= minimum => note("voucher redeemed", amount),
            _ => dec!(0),
        };
        let net = (goods - off).round_dp(2);
        let tax = (net * tax_rate(&order.country)?).round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero);
        Invoice { net, tax, total: net + tax }
    } }
}

fn main() -> Result<(), Error> {
    let cents = |cents: i64| Decimal::new(cents, 2);
    let line = |product: &str, qty: u32, price: i64| Line {
        product: product.into(),
        qty,
        price: cents(price),
    };
    let tax_rates = HashMap::from([("DE", cents(19)), ("FR", cents(20))]);
    let mut order = Order {
        country: "DE".into(),
        lines: vec![line("cable", 3, 799), line("dock", 1, 12_950)],
        discount: Some(Discount::Voucher {
            amount: cents(1_000),
            minimum: cents(10_000),
        }),
    };
    println!("{}\n", invoice(&order, &tax_rates)?.explain());

    order.discount = Some(Discount::Percent(5));
    let Invoice { net, tax, total } = invoice(&order, &tax_rates)?.into_value();
    println!("With 5% off instead: {net} + {tax} = {total}");
    Ok(())
}
