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
