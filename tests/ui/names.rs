//! Each block would mean something else than its text means in Rust.

#![allow(warnings)]

use cau::{Data, cau};

#[derive(Data, Clone, Copy)]
enum Net {
    _3G,
    _4G,
}

#[derive(Data, Clone, Copy)]
enum Tier {
    Gold,
    Member { years: u8 },
}

#[derive(Data)]
struct Basket(Vec<i64>);

impl Basket {
    fn iter(&self) -> std::iter::Take<std::slice::Iter<'_, i64>> {
        self.0.iter().take(1)
    }
}

fn variable_called_history() {
    let history = std::collections::HashSet::from(["fraud".to_string()]);
    cau! { !{ history.contains("fraud") } };
}

fn variant_without_a_capital(net: Net) {
    use Net::*;
    cau! { match net { _3G => 1, _ => 2 } };
}

fn constant_without_a_capital() {
    const limit: i64 = 5;
    cau! { match 7 { limit => 1, _ => 2 } };
}

fn variant_that_is_not_imported(tier: Tier) {
    cau! { match tier { Member => 2, _ => 1 } };
}

fn variable_in_capitals_as_a_pattern(LIMIT: i64) {
    cau! { match 7 { LIMIT => 1, _ => 2 } };
}

fn own_note() {
    fn note(_: &str, value: i64) -> i64 {
        value * 2
    }
    cau! { note("m", 7) };
}

fn own_observe() {
    fn observe(_: &str, value: i64) -> i64 {
        value * 2
    }
    cau! { observe("m", 7) };
}

fn own_module_called_cmp() {
    mod cmp {
        pub fn max(a: i64, b: i64) -> i64 {
            a + b
        }
    }
    cau! { cmp::max(1, 2) };
}

fn own_macro() {
    macro_rules! vec {
        ($($item:expr),*) => { [0] };
    }
    cau! { vec![1, 2].len() };
}

fn own_method(basket: Basket) {
    cau! { basket.iter() };
}

fn own_trait(name: String) {
    trait Tidy {
        fn trim(&self) -> &str;
    }
    impl Tidy for String {
        fn trim(&self) -> &str {
            self.trim_matches('-')
        }
    }
    cau! { name.trim() };
}

fn own_trait_with_a_name_from_iterators(amounts: Vec<i64>) {
    trait Total {
        fn count(&self) -> i64;
    }
    impl Total for [i64] {
        fn count(&self) -> i64 {
            self.iter().sum()
        }
    }
    cau! { amounts.count() };
}

fn main() {}
