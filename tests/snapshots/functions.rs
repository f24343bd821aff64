//! In audited functions.

use std::sync::{LazyLock, OnceLock};

use cau::{Audited, ErrorKind, Snapshot, audit, audited, cau};

use crate::{Rate, Rates, Shop, Tariff, in_function, name, price, rates, tariff, told, value};

static RATES: LazyLock<Rates> = LazyLock::new(|| rates(40));

#[audited]
fn dearest(rates: &[Rate]) -> u32 {
    rates.iter().map(|rate| rate.cents).max().unwrap_or(0)
}

#[audited]
impl Tariff {
    fn of(&self, zone: &str) -> u32 {
        self.base + self.by_zone.get(zone).copied().unwrap_or(0)
    }
}

#[test]
fn all_that_is_done_with_one_is_replayed() {
    #[audited]
    fn total(shop: &Shop, tariff: Snapshot<Tariff>) -> u32 {
        let own = shop.rates.clone();
        let mut sum = dearest(&own) + tariff.of("Z00001") + own.len() as u32;
        for rate in shop.rates.iter().take(2) {
            sum += rate.cents;
        }
        let plain: &Tariff = &tariff;
        sum + plain.rates[3].cents + shop.markup
    }
    let shop = Shop {
        markup: 1,
        rates: rates(40),
    };
    let unit = audit!(total(&shop, tariff(9))).unwrap();
    let told = told(&unit.record());
    assert!(!told.contains("trust"), "{told}");
    assert_eq!(*unit.value(), 139 + 106 + 40 + 201 + 103 + 1);
}

#[test]
fn changing_a_copy_leaves_the_table_to_later_runs() {
    #[audited]
    fn raised(rates: &Rates) -> (u32, u32) {
        let mut own: Vec<Rate> = rates.to_vec();
        own[7].cents += 1000;
        (own[7].cents, rates[7].cents)
    }
    let rates = rates(40);
    assert_eq!(value(audit!(raised(&rates))), (1107, 107));
    assert_eq!(value(audit!(price(&rates, 7, 1))), 107);
}

#[test]
fn a_new_table_is_not_taken_for_one_that_is_gone() {
    for cents in 0..50 {
        let rates = Snapshot::new(vec![Rate {
            zone: "A".into(),
            cents,
        }])
        .unwrap();
        let record = in_function(&rates, 0).record();
        record.verify().unwrap();
        // This thread is not told of the drop.
        std::thread::spawn(move || drop((rates, record)))
            .join()
            .unwrap();
    }
}

#[test]
fn a_static_is_a_constant_of_the_rule() {
    mod other {
        pub static RATES: std::sync::LazyLock<crate::Rates> =
            std::sync::LazyLock::new(|| crate::rates(50));

        #[cau::audited]
        pub fn last() -> u32 {
            RATES[RATES.len() - 1].cents
        }
    }
    #[audited]
    fn quote(earlier: &Audited<i64>, row: usize) -> u32 {
        let fetched: Rates = fetch();
        RATES[row].cents
            + dearest(&RATES)
            + other::last()
            + fetched[1].cents
            + *earlier.value() as u32
    }
    fn fetch() -> Rates {
        rates(2)
    }
    let earlier = cau! { !{ 1 } }.unwrap();
    let unit = audit!(quote(&earlier, 7)).unwrap();
    assert_eq!(*unit.value(), 107 + 139 + 149 + 101 + 1);
    let story = told(&unit.record());
    assert_eq!(story.matches("trust").count(), 1, "{story}");
    assert!(
        story.contains(&format!("\n  RATES = <{}: 40 items>", name(&RATES))),
        "{story}"
    );
    assert!(
        story.contains(&format!("RATES = <{}: 50 items>", name(&other::RATES))),
        "{story}"
    );
    let [first, second] = [&*RATES, &*other::RATES].map(Snapshot::digest);
    let rule = format!(
        r#"{{"constants":[{{"snapshot":"{first}"}},{{"snapshot":"{second}"}}],"program":"{}"}}"#,
        unit.record().program_digest()
    );
    assert_eq!(
        unit.record().rule_digest().as_bytes(),
        blake3::hash(rule.as_bytes()).as_bytes()
    );

    let error = audit!(quote(&earlier, 40)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Index);
    told(&error.record().unwrap());
}

#[test]
fn one_that_is_set_later_is_an_answer() {
    static LATER: OnceLock<Rates> = OnceLock::new();

    #[audited]
    fn quote(row: usize) -> u32 {
        match LATER.get() {
            Some(rates) => rates[row].cents,
            None => 0,
        }
    }
    assert_eq!(value(audit!(quote(7))), 0);
    LATER.set(rates(40)).unwrap();
    assert_eq!(value(audit!(quote(7))), 107);
}

#[test]
fn one_can_be_taken_and_returned() {
    #[audited]
    fn shop(rows: Vec<Rate>) -> Option<Shop> {
        match Snapshot::new(rows) {
            Ok(rates) => Some(Shop {
                markup: rates[1].cents,
                rates,
            }),
            Err(_) => None,
        }
    }
    let shop = value(audit!(shop(crate::rows(3)))).unwrap();
    assert_eq!((shop.markup, shop.rates), (101, rates(3)));
}

#[test]
fn threads_share_one() {
    let rates = rates(40);
    std::thread::scope(|scope| {
        for row in 0..4 {
            let rates = &rates;
            scope.spawn(move || assert_eq!(value(audit!(price(rates, row, 1))), 100 + row as u32));
        }
    });
}

#[test]
fn a_block_that_calls_a_function_has_its_statics_too() {
    #[audited]
    fn fixed(row: usize) -> u32 {
        RATES[row].cents
    }
    let own = rates(3);
    let fast = cau! { !{ fixed(7) + price(&own, 1, 2) + RATES.len() } };
    let slow = cau! { !{ history.contains("x"); fixed(7) + price(&own, 1, 2) + RATES.len() } };
    for unit in [fast.unwrap(), slow.unwrap()] {
        let story = told(&unit.record());
        assert_eq!(*unit.value(), 107 + 202 + 40);
        assert!(
            story.contains("RATES[row].cents → 107") && !story.contains("host"),
            "{story}"
        );
    }
}

#[test]
fn a_hash_table_is_gone_through_in_its_own_order() {
    use std::collections::HashMap;

    static ZONES: LazyLock<Snapshot<HashMap<String, u32>>> = LazyLock::new(|| {
        Snapshot::new(
            crate::rows(30)
                .into_iter()
                .map(|row| (row.zone, row.cents))
                .collect(),
        )
        .unwrap()
    });
    #[audited]
    fn all(own: &Snapshot<HashMap<String, u32>>) -> (Vec<u32>, Vec<u32>, u32) {
        (
            own.values().copied().collect(),
            ZONES.values().copied().collect(),
            ZONES["Z00002"],
        )
    }
    assert_eq!(value(audit!(all(&ZONES))), all(&ZONES));
}
