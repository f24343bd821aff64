//! In `cau!`. A history query sends a block to the machine.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use cau::{ErrorKind, Snapshot, cau};

use crate::{Rate, Rates, Shop, Tariff, in_block, rates, rows, tariff, text, told, value};

static RATES: LazyLock<Rates> = LazyLock::new(|| rates(40));

#[test]
fn a_block_reads_it_as_the_table() {
    let (rates, tariff) = (rates(40), tariff(40));
    let shop = Shop {
        markup: 3,
        rates: rates.clone(),
    };
    let zones = Snapshot::new(BTreeMap::from([("DE".to_owned(), 19)])).unwrap();
    assert_eq!(value(cau! { !{ rates[7].cents + rates.len() } }), 147);
    assert_eq!(value(cau! { !{ shop.rates[7].cents + shop.markup } }), 110);
    assert_eq!(
        value(cau! { !{ tariff.base + tariff.by_zone["Z00009"] } }),
        114
    );
    assert_eq!(
        value(cau! { !{ zones.get("DE").unwrap_or(0) + RATES[1].cents } }),
        120
    );
    assert_eq!(
        value(cau! { !{ rates.iter().filter(|rate| rate.cents > 130).count() } }),
        9
    );
    assert!(value(
        cau! { !{ rates == tariff.rates && !history.contains("x") } }
    ));
}

#[test]
fn the_program_and_the_trail_are_those_of_the_bare_table() {
    let rates = rows(40);
    let row = 7;
    let (bare, taken) = (
        cau! { !{ rates[row].cents * 2 } }.unwrap(),
        in_block(&RATES, 7),
    );
    assert_eq!(
        bare.record().program_digest(),
        taken.record().program_digest()
    );
    assert_eq!(bare.trail().unwrap(), taken.trail().unwrap());
}

#[test]
fn a_host_gets_the_table_itself_in_both_executions() {
    let (rates, other) = (rates(40), rates(41));
    let shop = Shop {
        markup: 0,
        rates: rates.clone(),
    };
    let lent = |own: &Rates| own.as_ptr() == rates.as_ptr();
    let given = |own: Rates| own.as_ptr() == rates.as_ptr();
    let slice = |own: &[Rate]| own.as_ptr() == rates.as_ptr();
    let within = |own: Shop| own.rates.as_ptr() == rates.as_ptr();
    let fast =
        cau! { !{ (lent(&other), lent(&rates), given(rates), slice(&rates), within(shop)) } };
    let slow = cau! { !{
        history.contains("x");
        (lent(&other), lent(&rates), given(rates), slice(&rates), within(shop))
    } };
    assert_eq!(
        [value(fast), value(slow)],
        [(false, true, true, true, true); 2]
    );
}

#[test]
fn a_part_of_the_table_is_not_taken_for_the_whole() {
    #[derive(cau::Data)]
    struct Tree {
        kids: Vec<Tree>,
    }
    let rates = rates(40);
    let count = |own: &Rates| own.len();
    assert_eq!(value(cau! { !{ count(&rates[..30]) } }), 30);
    assert_eq!(
        value(cau! { !{ history.contains("x"); count(&rates[..30]) } }),
        30
    );
    // The inner list is at the address of the table.
    let trees = Snapshot::new([Tree { kids: Vec::new() }]).unwrap();
    let size = |own: &[Tree; 1]| own.len();
    assert_eq!(value(cau! { !{ size(&trees) } }), 1);
    assert_eq!(
        cau! { size(&trees[0].kids) }.unwrap_err().kind(),
        ErrorKind::Type
    );
}

#[test]
fn a_host_can_answer_with_one() {
    let current = || tariff(40);
    let base = |own: &Snapshot<Tariff>| own.base;
    let fast = cau! { !{ let own = current(); own.rates[7].cents + base(&own) + current().base } };
    let slow =
        cau! { !{ history.contains("x"); let own = current(); own.rates[7].cents + base(&own) } };
    let file = text(&fast.as_ref().unwrap().record());
    assert_eq!(file.matches("\"table\"").count(), 1);
    assert_eq!((value(fast), value(slow)), (117, 112));
}

#[test]
fn a_result_can_hold_one() {
    let rates = rates(40);
    let fast = cau! { !{ Shop { markup: 1, rates } } }.unwrap();
    let slow = cau! { !{ history.contains("x"); Shop { markup: 1, rates } } }.unwrap();
    let opened = fast.record().open::<Shop>().unwrap();
    for unit in [fast, slow, opened] {
        assert_eq!(
            Snapshot::digest(&unit.value().rates),
            Snapshot::digest(&rates)
        );
        assert_eq!(
            value(cau! { !{ let! shop = unit; shop.rates[2].cents } }),
            102
        );
    }
}

#[test]
fn a_constant_one_is_part_of_the_rule() {
    #[allow(non_snake_case)]
    fn rule(FEES: &Rates, other: &Rates) -> cau::Digest {
        let unit = cau! { !{ FEES.len() + other.len() } }.unwrap();
        told(&unit.record());
        unit.record().rule_digest()
    }
    assert_eq!(rule(&rates(3), &rates(1)), rule(&rates(3), &rates(2)));
    assert_ne!(rule(&rates(3), &rates(1)), rule(&rates(4), &rates(1)));
}

#[test]
fn a_table_holds_no_history_and_other_snapshots_as_their_tables() {
    let error = Snapshot::new(vec![cau! { !{ 1 } }.unwrap()]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Type);
    assert!(error.to_string().contains("it holds a unit"), "{error}");
    let (nested, flat) = (Snapshot::new((1, rates(3))), Snapshot::new((1, rows(3))));
    assert_eq!(
        Snapshot::digest(&nested.unwrap()),
        Snapshot::digest(&flat.unwrap())
    );
}
