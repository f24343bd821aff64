use std::collections::{BTreeSet, HashSet};

use cau::{Data, Function, cau};

#[derive(Data, Debug, PartialEq)]
struct Tags {
    set: BTreeSet<i64>,
}

fn approve() -> i64 {
    111
}

fn reject() -> i64 {
    222
}

#[test]
fn get_looks_for_a_member() {
    let ids = HashSet::from([10usize, 20, 30]);
    as_in_rust! {
        { ids.get(&10).is_some_and(|id| *id == 10) && ids.get(&1).is_none_or(|id| *id == 1) }
    }
}

#[test]
fn a_list_that_becomes_a_set_is_sorted_and_loses_its_repeats() {
    let (list, set) = (vec![3i64, 1, 1], BTreeSet::from([1i64, 3]));
    as_in_rust! {
        { set == list.iter().copied().collect() }
        { let own: BTreeSet<i64> = [3, 1, 1].into(); own.len() == 2 }
        { Tags { set: list.iter().copied().collect() } }
        { (Tags { set: list.iter().copied().collect() }).set.first().copied() }
        { fn size(set: HashSet<i64>) -> bool { set.len() == 2 } size(list.iter().copied().collect()) }
        { list.iter().collect::<HashSet<_>>().len() == 2 }
    }
}

#[test]
fn the_host_that_ran_gets_the_credit() {
    let list = vec![3i64, 1, 1];
    check!((111, true, false), {
        let tags = Tags {
            set: list.iter().copied().collect(),
        };
        let answer = if tags.set.len() == 2 {
            approve()
        } else {
            reject()
        };
        (answer, history.contains(approve), history.contains(reject))
    });
}

#[test]
fn a_returned_function_keeps_its_sets() {
    let distinct: Function<Vec<i64>, i64> =
        cau! { |list: Vec<i64>| list.iter().collect::<BTreeSet<_>>().len() }.unwrap();
    check!(2, {
        let f = distinct;
        f(vec![3, 1, 1])
    });
}
