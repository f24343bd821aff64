//! What Rust leaves to the platform or to a user's own comparisons.

use std::collections::{BTreeMap, HashMap, HashSet};

use cau::{Data, audit, audited};

#[derive(Data, Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Rank {
    Low,
    Middle,
    High,
}

#[derive(Data, Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Id(u32);

replayed! {
    derived_comparisons {
        let rank = Rank::Middle;
        (rank == Rank::High, rank > Rank::Low, rank < Rank::High, rank.max(Rank::High), Some(rank) != None, rank.cmp(&Rank::High).is_lt())
    }
    keys_of_any_type {
        let (mut counts, mut owners) = (BTreeMap::new(), HashMap::new());
        for (rank, id) in [(Rank::High, 7), (Rank::Low, 8), (Rank::High, 9)] {
            *counts.entry(rank).or_insert(0) += 1;
            owners.insert(Id(id), rank);
        }
        (counts.into_iter().collect::<Vec<_>>(), owners.get(&Id(8)).copied(), owners.len())
    }
    unstable_ties {
        let mut all: Vec<(u32, u32)> = (0..90).map(|n| (n * 7 % 3, n)).collect();
        all.sort_unstable_by_key(|pair| pair.0);
        all
    }
}

#[test]
fn the_order_of_a_hash_table_is_recorded_and_its_items_are_replayed() {
    #[audited]
    #[allow(clippy::for_kv_map, reason = "that form is under test")]
    fn numbered(
        mut stock: HashMap<String, u32>,
        seen: &HashSet<u8>,
    ) -> (Vec<u32>, Vec<u8>, Vec<String>) {
        let mut next = 0;
        for count in stock.values_mut() {
            next += 100;
            *count += next;
        }
        for (_, count) in &mut stock {
            *count += 1;
        }
        stock.retain(|_, count| {
            next += 1;
            *count += next;
            next % 2 == 0
        });
        let mut letters = Vec::new();
        for letter in seen {
            letters.push(*letter);
        }
        (
            stock.values().copied().collect(),
            letters,
            stock.into_keys().collect(),
        )
    }
    let (stock, seen): (HashMap<_, _>, _) = (
        (0..20).map(|n| (n.to_string(), n)).collect(),
        (0..20).collect(),
    );
    let told = agrees!(numbered(stock.clone(), &seen));
    assert!(!told.contains("trust"), "{told}");
}

#[test]
fn an_enums_own_comparison_is_not_taken_for_the_derived_one() {
    #[derive(Data, Debug, Clone, Copy)]
    enum Mode {
        On,
        Off,
        Any,
    }
    impl PartialEq for Mode {
        fn eq(&self, other: &Self) -> bool {
            matches!(self, Self::Any) || *self as u8 == *other as u8
        }
    }
    #[audited]
    fn fits(mode: Mode) -> [bool; 2] {
        [mode == Mode::On, mode == Mode::Off]
    }
    let told = agrees!(fits(Mode::Any));
    assert!(
        told.starts_with("Result: [true, true]") && told.contains("trust"),
        "{told}"
    );
}

#[test]
fn keys_that_compare_in_their_own_way_are_an_error() {
    #[derive(Data, Eq)]
    struct Parity(u8);
    impl PartialEq for Parity {
        fn eq(&self, other: &Self) -> bool {
            self.0 % 2 == other.0 % 2
        }
    }
    impl std::hash::Hash for Parity {
        fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
    }
    #[audited]
    fn ignored() {
        let mut all = HashSet::new();
        all.insert(Parity(1));
        all.insert(Parity(3));
    }
    let error = audit!(ignored())
        .unwrap()
        .record()
        .write(Vec::new())
        .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("do not compare as their fields do"),
        "{error}"
    );
}
