use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use cau::{Data, cau};

#[derive(Data, PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    Silver,
    Gold,
}

fn main() {
    let rates = BTreeMap::from([(Tier::Silver, 1u8), (Tier::Gold, 2)]);
    let tiers = BTreeSet::from([Tier::Silver, Tier::Gold]);
    let wait = Duration::ZERO;
    let _ = cau! { rates.iter().map(|(_, rate)| rate).next() };
    let _ = cau! { rates.values() };
    let _ = cau! { tiers.first() };
    let _ = cau! { rates[1] };
    let _ = cau! { (1, Tier::Silver) < (1, Tier::Gold) };
    let _ = cau! { wait.year() };
}
