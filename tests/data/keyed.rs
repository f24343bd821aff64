//! Maps and sets whose keys are no strings.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::time::Duration;

use cau::{Data, audit, audited, cau};

/// Neither by name nor with the standard names first is this the declared order.
#[derive(Data, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Tier {
    Silver,
    Less,
    Gold(u8),
    Equal,
    Basic,
}

const TIERS: [Tier; 6] = [
    Tier::Silver,
    Tier::Less,
    Tier::Gold(2),
    Tier::Gold(1),
    Tier::Equal,
    Tier::Basic,
];

#[derive(Data, Debug, PartialEq, Eq, Hash)]
struct Id(String);

#[test]
fn blocks_look_up_any_key() {
    let years = BTreeMap::from([(2030, 19), (0, 1), (1, 7)]);
    as_in_rust!((
        years[&2030],
        years.get(&1).copied().unwrap_or(0) + 1,
        years.get(&2),
        years.contains_key(&0),
        years.len(),
        years.is_empty()
    ));
    as_in_rust!(years[&2]);

    let rates: BTreeMap<Tier, u32> = TIERS.into_iter().zip(1..).take(5).collect();
    let hashed: HashMap<Tier, u32> = rates.clone().into_iter().collect();
    let (set, hashed_set): (BTreeSet<Tier>, HashSet<Tier>) = (
        rates.keys().copied().collect(),
        rates.keys().copied().collect(),
    );
    for tier in TIERS {
        as_in_rust!((
            rates.get(&tier),
            hashed.get(&tier),
            set.contains(&tier),
            hashed_set.contains(&tier),
            rates[&Tier::Gold(1)]
        ));
    }
    as_in_rust!(hashed.values().sum::<u32>());

    let ids = HashMap::from([(Id("b".into()), 'x'), (Id("a".into()), 'y')]);
    let pairs = BTreeMap::from([(('b', Some(1u8)), u64::MAX), (('b', None), 2)]);
    as_in_rust!((
        ids[&Id("a".to_string())],
        pairs[&('b', None)],
        pairs.contains_key(&('a', None))
    ));
}

#[test]
fn blocks_go_through_them_in_rusts_order() {
    let bands = BTreeMap::from([(10i128, "b"), (-3, "a"), (200, "c")]);
    let waits = BTreeMap::from([
        ((Some(Duration::MAX), "b"), 1),
        ((None, "z"), 2),
        ((Some(Duration::MAX), "ab"), 3),
    ]);
    let set = BTreeSet::from([(2, false), (1, true), (1, false)]);
    as_in_rust!(
        bands
            .iter()
            .filter(|(from, _)| **from <= 10)
            .map(|(_, name)| *name)
            .collect::<Vec<_>>()
    );
    as_in_rust!((
        bands.keys().collect::<Vec<_>>(),
        waits.values().collect::<Vec<_>>(),
        set.first(),
        set.iter().last()
    ));
}

#[test]
fn they_are_fields_arguments_answers_and_results() {
    #[derive(Data)]
    struct Table {
        rates: BTreeMap<Tier, u32>,
        sizes: HashMap<u8, BTreeMap<char, u8>>,
    }
    fn doubled(rates: &BTreeMap<Tier, u32>) -> BTreeMap<Tier, u32> {
        rates.iter().map(|(&tier, rate)| (tier, rate * 2)).collect()
    }

    let table = Table {
        rates: TIERS.into_iter().zip(1..).collect(),
        sizes: [(1, [('a', 5)].into())].into(),
    };
    let unit = cau! { !{
        fn rate(all: &BTreeMap<Tier, u32>, tier: Tier) -> u32 { all[&tier] }
        let more = doubled(&table.rates);
        (rate(&more, Tier::Basic) + table.sizes[&1][&'a'], more == table.rates, more)
    } }
    .unwrap();
    assert_eq!(unit.value(), &(17, false, doubled(&table.rates)));
    crate::verified(&unit.record());
}

#[test]
fn a_record_has_them_in_one_order_whatever_their_ord() {
    #[audited]
    fn rate(rates: &HashMap<Tier, u32>, tier: Tier) -> Option<u32> {
        rates.get(&tier).copied()
    }

    let sorted: BTreeMap<Tier, u32> = TIERS.into_iter().zip(1..).collect();
    let hashed: HashMap<Tier, u32> = sorted.clone().into_iter().collect();
    let wanted = r#"[{"tuple":[{"@Less":[]},2]},{"tuple":[{"@Equal":[]},5]},{"tuple":[{"@Basic":[]},6]},{"tuple":[{"@Gold":[1]},4]},{"tuple":[{"@Gold":[2]},3]},{"tuple":[{"@Silver":[]},1]}]"#;
    assert!(crate::verified(&cau! { !{ sorted.len() } }.unwrap().record()).contains(wanted));
    for tier in TIERS {
        assert!(crate::verified(&audit!(rate(&hashed, tier)).unwrap().record()).contains(wanted));
    }
}

#[test]
fn keys_that_a_record_cannot_tell_apart_or_order_are_refused() {
    #[derive(Data, PartialEq, Eq, Hash)]
    struct Secret(#[cau(skip)] u8);

    #[derive(Data, PartialEq)]
    struct Total(f64);
    impl Eq for Total {}
    impl PartialOrd for Total {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            Some(self.cmp(other))
        }
    }
    impl Ord for Total {
        fn cmp(&self, other: &Self) -> Ordering {
            self.0.total_cmp(&other.0)
        }
    }

    let secrets = HashSet::from([Secret(1), Secret(2)]);
    let (nan, mut zeros) = (BTreeSet::from([Total(f64::NAN)]), BTreeSet::new());
    zeros.extend([Total(0.0), Total(-0.0)]);
    assert!(
        cau! { secrets.len() }
            .unwrap_err()
            .to_string()
            .contains("no order")
    );
    assert!(
        cau! { nan.len() }
            .unwrap_err()
            .to_string()
            .contains("no order")
    );
    assert!(
        cau! { zeros.len() }
            .unwrap_err()
            .to_string()
            .contains("the same")
    );
}

#[test]
fn a_block_hands_them_to_an_audited_function() {
    #[audited]
    fn count(
        tiers: &BTreeSet<Tier>,
        flags: &BTreeSet<bool>,
        waits: &BTreeMap<u8, Duration>,
    ) -> u64 {
        tiers.contains(&Tier::Equal) as u64 + flags.len() as u64 + waits[&1].as_secs()
    }

    let (tiers, flags, waits) = (
        BTreeSet::from(TIERS),
        BTreeSet::from([true, false]),
        BTreeMap::from([(1u8, Duration::from_secs(4))]),
    );
    let unit =
        cau! { !{ Duration::from_secs(1).as_secs() + count(&tiers, &flags, &waits) } }.unwrap();
    assert_eq!(*unit.value(), 8);
    assert!(crate::verified(&unit.record()).contains("call count"));
}

replayed! {
    routines_search_them(map: BTreeMap<(u8, Duration), char> = [[((1, Duration::MAX), 'a'), ((1, Duration::ZERO), 'b')].into()]) {
        let mut own = map;
        own.insert((1, Duration::from_secs(1)), 'c');
        (own.values().collect::<String>(), own.get(&(1, Duration::ZERO)).copied(), own)
    }
}
