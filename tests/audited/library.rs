//! The standard operations that are replayed.
#![allow(clippy::all, reason = "these are about operations, not style")]

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};

use cau::audited;

replayed! {
    widths {
        let (a, b) = (4_000_000_000u64, 5_000_000_000u64);
        let narrow: Option<u8> = 300u32.try_into().ok();
        ((a as u128 * b as u128 / 1_000_000) as u64, 200u8 << 1, narrow, -2.5 as u64, 0.1f32 * 3.0, u128::MAX / 3, 3_000_000_000 as u64)
    }
    orderings { (match 1i64.cmp(&2) { Ordering::Less => 1, _ => 0 }, (1, "b") < (1, "c"), Some(1) > None, std::cmp::max(3, 11), 2.5f64.max(1.0)) }
    lists {
        let mut v = vec![3, 1, 2, 3];
        v.sort_by(|a, b| b.cmp(a));
        v.dedup();
        v.insert(1, 9);
        v.retain(|n| *n != 2);
        v.extend([7, 8].iter());
        v.sort_by_key(|n| n % 3);
        let steps: Vec<i32> = v.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut queue = VecDeque::from([1, 2]);
        queue.push_front(0);
        ([v.clone(), steps].concat(), v.remove(0), v.contains(&8), queue.remove(1), v.drain(1..).count())
    }
    iterators {
        let v = [5u32, 3, 8, 1, 8];
        let mut ahead = v.iter().copied().peekable();
        let mut firsts = Vec::new();
        while let Some(n) = ahead.next() { firsts.push(ahead.peek().is_some_and(|next| *next > n)); }
        (
            firsts,
            v.iter().enumerate().rev().skip(1).step_by(2).map(|(i, n)| i as u32 * n).collect::<Vec<_>>(),
            v.iter().zip(1..4).rev().map(|(a, b)| a * b).sum::<u32>(),
            v.iter().enumerate().max_by_key(|(_, n)| **n).map(|(i, _)| i),
            v.iter().scan(0, |sum, n| { *sum += n; Some(*sum) }).take_while(|sum| *sum < 17).last(),
            (1..=3).flat_map(|n| 0..n).chain(Some(9)).fold(0, |all, n| all * 2 + n),
            ["1", "x"].iter().map(|text| text.parse::<u8>().ok()).collect::<Option<Vec<_>>>(),
            v.iter().partition::<Vec<u32>, _>(|n| **n > 4),
        )
    }
    sets_and_maps {
        let mut seen = HashSet::new();
        let firsts: BTreeSet<char> = "hello".chars().filter(|c| seen.insert(*c)).collect();
        let years = BTreeMap::from([(2031, 20), (2030, 19)]);
        let names: BTreeMap<String, usize> = years.keys().map(|year| year.to_string()).zip(1..).collect();
        (firsts, years.get(&2030).copied(), names)
    }
    strings {
        let (name, share) = (" Größe ", 0.125);
        let mut text = format!("{:>8}|{share:.2}|{:03}|{:+}|{{{}}}", name.trim(), -7, 1.5f32, true);
        text += &name.to_uppercase();
        (text.split_once('|').map(|(a, _)| a.len()), text[1..3].to_string(), "42".parse::<i8>().ok(), ["a", "b"].join("-"), text)
    }
    options {
        let mut slot: Option<u8> = None;
        *slot.get_or_insert(1) += 1;
        if let Some(n) = slot.as_mut() { *n *= 4; }
        (slot.take(), slot.unwrap_or_default(), Some(2).zip(Some(3)), Some("a").map(String::from))
    }
}

#[cfg(feature = "decimal")]
replayed! {
    decimals {
        use rust_decimal::{Decimal, RoundingStrategy};
        let mut total = Decimal::from(10) * Decimal::new(22, 2);
        total += [Decimal::ONE, Decimal::new(5, 3)].iter().sum::<Decimal>();
        (total.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero), total.checked_div(Decimal::ZERO), total > Decimal::TWO)
    }
}

/// Every integer method on the edges of each width.
macro_rules! integers {
    ($($type:ident)*) => {$(
        #[test]
        fn $type() {
            #[audited]
            fn all(a: $type, b: $type, by: u32) -> impl std::fmt::Debug + cau::Data {
                (
                    [a.checked_add(b), a.checked_sub(b), a.checked_mul(b), a.checked_div(b), a.checked_rem(b), a.checked_rem_euclid(b),
                     a.checked_div_euclid(b), a.checked_neg(), a.checked_pow(by), a.checked_shl(by), a.checked_shr(by)],
                    [a.wrapping_add(b), a.wrapping_sub(b), a.wrapping_mul(b), a.wrapping_neg(), a.wrapping_pow(by), a.wrapping_shl(by), a.wrapping_shr(by),
                     a.saturating_add(b), a.saturating_sub(b), a.saturating_mul(b), a.saturating_pow(by), !a & b | a ^ b, a.rotate_left(by), a.rotate_right(by)],
                    [a.count_ones(), a.count_zeros(), a.leading_zeros(), a.trailing_zeros()],
                    (a.abs_diff(b), a.overflowing_mul(b), a as i8, a as u64, a as i128, a as f32, a as f64, a as f64 as u32, i16::try_from(a).ok(), a < b),
                )
            }
            let edges = [$type::MIN, $type::MIN + 1, (0 as $type).wrapping_sub(1), 0, 1, 3, $type::MAX / 2 + 1, $type::MAX];
            for (index, a) in edges.into_iter().enumerate() {
                for (b, by) in edges.into_iter().zip([0, 1, 2, 3, 7, 8, 64, 129].into_iter().cycle().skip(index)) {
                    assert!(!agrees!(all(a, b, by)).contains("trust"));
                }
            }
        }
    )*};
}

integers!(i8 i32 i64 i128 u8 u16 u64 u128 usize);

// Where a simpler replay would differ from Rust's.
replayed! {
    iterators_that_go_on_after_their_end {
        let evens = || [2, 1, 4, 6, 8].into_iter().map_while(|n| (n % 2 == 0).then_some(n));
        let (mut fused, mut chained) = (evens().fuse(), evens().chain([0]));
        let mut skipped = [2, 1, 4, 6, 8].into_iter().map_while(|n| (n % 2 == 0).then_some(n)).skip(3);
        let (mut counted, mut flat) = (evens().enumerate(), evens().flat_map(|n| [n]));
        (
            [fused.nth(1), fused.next(), chained.nth(1), chained.next(), skipped.next(), skipped.next(), flat.nth(1), flat.next()],
            [counted.nth(1), counted.next()],
        )
    }
    a_cloned_iterator_has_its_own_state {
        let mut count = 0;
        let sums = (1..4).scan(0, |sum, n| { *sum += n; Some(*sum) }).map(move |n| { count += 1; n * count });
        (sums.clone().last(), sums.cycle().nth(5))
    }
    a_range_keeps_its_bounds {
        let (mut open, mut closed) = (1..5, 1..=2);
        (open.next(), open.start, open.contains(&1), closed.nth(1), closed.contains(&2), closed.is_empty())
    }
    wide_steps_cost_little {
        ((0..u64::MAX).step_by(1 << 40).nth(3), (0..i64::MAX).rev().skip(1 << 50).next())
    }
    zip_draws_nothing_beyond_the_shorter_slice {
        b"12-".iter().map(|byte| byte - b'0').zip(&[3, 1]).map(|(a, b)| a * b).sum::<u8>()
    }
    a_lent_slice_is_copied {
        let (mut all, mut added) = (vec![1], vec![2]);
        let lent = &mut added;
        all.extend_from_slice(lent);
        lent[0] = 3;
        let mut slot = Some(1);
        (&mut slot).into_iter().for_each(|n| *n += 1);
        (all, slot)
    }
    unzip_takes_nested_pairs_apart {
        [(1, (2, 3))].into_iter().unzip::<_, _, Vec<u8>, (Vec<u8>, Vec<u8>)>()
    }
    narrow_floats_are_rounded_once {
        // The product lies midway between two `f32`s, and the addend is lost in an `f64`.
        let own = 1.0 + 1.0 / 4096f32;
        (own.mul_add(own, 1e-30), own.mul_add(own, -1e-30), 1f32.div_euclid(0.1))
    }
    an_answer_follows_the_calls_of_a_closure {
        let mut all = [1, 2, 2, 2, 3];
        let found = all.binary_search_by_key(&1, |n| n / 2);
        all.sort_unstable_by_key(|n| n & 1);
        (found, all)
    }
    a_drained_string_is_an_iterator {
        String::from("abc").drain(1..).rev().collect::<String>()
    }
}

#[test]
fn zip_draws_once_more_from_characters() {
    #[audited]
    fn checksum(code: &str) -> u32 {
        let digits = code.chars().map(|c| c.to_digit(10).unwrap()).zip([3, 1]);
        digits.map(|(a, b)| a * b).sum()
    }
    let error = cau::audit!(checksum("12X")).unwrap_err();
    crate::reread(&error.record().unwrap());
}

#[test]
#[allow(unstable_name_collisions)]
fn a_method_that_the_type_lacks_is_a_traits() {
    trait Own {
        fn is_power_of_two(self) -> bool;
    }
    impl Own for i32 {
        fn is_power_of_two(self) -> bool {
            self.unsigned_abs().is_power_of_two()
        }
    }
    #[audited]
    fn is_round(number: i32) -> bool {
        number.is_power_of_two()
    }
    assert!(agrees!(is_round(-4)).contains("trust"));
}

#[test]
fn a_sort_that_counts_its_comparisons_is_refused() {
    #[audited]
    fn comparisons(mut all: Vec<u8>) -> u32 {
        let mut count = 0;
        all.sort_by(|a, b| {
            count += 1;
            a.cmp(b)
        });
        count
    }
    let error = cau::audit!(comparisons(vec![3, 1, 2])).unwrap_err();
    assert!(error.to_string().contains("changes a variable"), "{error}");
}

#[test]
fn what_rust_leaves_open_is_recorded() {
    #[audited]
    fn open(nan: f64, zero: f64, base: f32) -> (bool, bool, f64, f32) {
        let order = nan.total_cmp(&zero);
        (
            nan.is_sign_negative(),
            order.is_lt(),
            zero.min(0.0),
            base.powi(1_000_000),
        )
    }
    agrees!(open(-f64::NAN, -0.0, 1.000_05));
}

// The methods that the generated functions do not call.
replayed! {
    other_lists {
        let mut queue = VecDeque::from(vec![3, 1]);
        queue.push_back(2);
        queue.make_contiguous().sort_by_cached_key(|n| -n);
        *queue.front_mut().unwrap() += 10;
        *queue.back_mut().unwrap() += 20;
        let mut pair = vec![0, 0].into_boxed_slice();
        pair.clone_from_slice([4, 5, 6].split_at(1).1);
        let orders = [pair.iter().ne(&[5]), pair.iter().lt(&[5]), pair.iter().gt(&[5]), pair.iter().ge(&[7])];
        (queue.front().copied(), queue.pop_back(), pair.into_vec(), orders, *(1..=2).end())
    }
    other_strings {
        let mut text = String::with_capacity(4);
        text.reserve(1);
        text += "aß".split_at(1).1;
        text.shrink_to_fit();
        text.into_boxed_str().into_string().into_bytes()
    }
}

#[cfg(feature = "decimal")]
replayed! {
    other_decimals {
        use rust_decimal::prelude::*;
        let own = Decimal::from_i128_with_scale(-50, 2);
        (own.normalize(), own.is_zero(), own.to_i8(), own.to_u8(), Decimal::from_i8(-1), Decimal::from_usize(7))
    }
}
