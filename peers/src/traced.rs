//! The workloads with `tracing`, as JSON without times, levels or targets, written to nowhere.

use tracing::{info, instrument};

use crate::workloads::Order;

pub fn install() {
    let json = tracing_subscriber::fmt()
        .json()
        .flatten_event(true)
        .with_span_list(false);
    json.without_time()
        .with_level(false)
        .with_target(false)
        .with_writer(std::io::sink)
        .init();
}

/// A span for each call, which is what shows the nesting that a trail has.
#[instrument(ret)]
pub fn fib(n: i64) -> i64 {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}

/// Less than a trail says, and the least that `tracing` can do.
pub fn fib_events(n: i64) -> i64 {
    let result = if n < 2 {
        n
    } else {
        fib_events(n - 1) + fib_events(n - 2)
    };
    info!(n, result);
    result
}

pub fn sum(n: i64) -> i64 {
    (1..=n).fold(0, |sum, k| {
        info!(k, sum);
        sum + k
    })
}

/// The inputs, and each step that an explanation shows.
#[instrument(ret)]
pub fn price(qty: i64, unit: i64, vip: bool, years: i64) -> i64 {
    let subtotal = qty * unit;
    info!(subtotal);
    let rate = if vip {
        15
    } else if years >= 5 {
        10
    } else if qty > 100 {
        5
    } else {
        0
    };
    info!(rate);
    let net = subtotal - subtotal * rate / 100;
    info!(net);
    net + net * 20 / 100
}

/// The inputs and the result alone.
pub fn price_event(order: &Order) -> i64 {
    let result = crate::workloads::plain_price(order).unwrap();
    info!(order.qty, order.unit, order.vip, order.years, result);
    result
}
