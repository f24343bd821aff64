//! Statements, jumps, places and patterns.
#![allow(clippy::all, reason = "these are about forms, not style")]

use std::collections::{BTreeMap, HashMap};

use cau::Data;

#[derive(Data, Debug, Clone)]
struct Line {
    qty: u32,
    tags: Vec<String>,
}

#[derive(Data, Debug, Clone, Copy)]
enum Tier {
    Basic,
    Gold(u8),
    EU,
}

const RATES: [(u64, f64); 2] = [(10, 0.5), (20, 0.25)];

replayed! {
    assignment { let (late, mut fee) = (true, 10); let extra; if late { fee += 5; extra = 1; } else { extra = 2; } (fee, extra) }
    swapping { let (mut a, mut b) = (1u64, 1u64); for _ in 0..9 { (a, b) = (b, a + b); } std::mem::swap(&mut a, &mut b); (a, b) }
    early_return { for n in 1.. { if n * n > 50 { return n; } } 0 }
    labels {
        let mut seen = Vec::new();
        'rows: for row in 0..4u8 { for column in 0..4 { if column > row { continue 'rows; } if row == 3 { break 'rows; } seen.push((row, column)); } }
        let found = 'search: { if seen.len() > 2 { break 'search 1; } 2 };
        (seen, found, loop { break 7; })
    }
    while_let { let (mut stack, mut sum) = (vec![1, 2, 3], 0); while let Some(top) = stack.pop() { sum = sum * 10 + top; } sum }
    let_else_and_chains {
        let (a, b): (Option<i64>, Option<i64>) = (Some(2), None);
        let first = if let Some(x) = a && x > 1 && let None = b { x } else { 0 };
        let Some(second) = b else { return -first };
        second
    }
    question_marks {
        fn half(n: i64) -> Option<i64> { (n % 2 == 0).then_some(n / 2) }
        fn quarter(n: i64) -> Option<i64> { half(half(n)?) }
        fn gate(n: i64) -> Result<i64, String> { Ok(quarter(n).ok_or("odd")? + 1) }
        (gate(8), gate(6))
    }
    places {
        let mut lines = vec![Line { qty: 1, tags: vec![] }, Line { qty: 2, tags: vec!["a".into()] }];
        let copy = lines.clone();
        lines[0].qty += 4;
        lines[1].tags[0].push('b');
        for line in &mut lines { line.qty *= 2; }
        if let Some(Line { tags, .. }) = lines.get_mut(0) { tags.push(String::from("c")); }
        let last = lines.last_mut().unwrap();
        *last = Line { qty: 9, ..last.clone() };
        (lines, copy)
    }
    slices {
        fn bump(part: &mut [i32]) { part[0] += 10; part.reverse(); if let [first, .., last] = part { *last += *first; } }
        let mut all = [1, 2, 3, 4, 5];
        bump(&mut all[1..4]);
        match &all[..] { [_, middle @ .., _] => middle.to_vec(), _ => vec![0; 2] }
    }
    closures {
        let mut count = 0;
        let mut next = || { count += 1; count };
        let (a, b) = (next(), next());
        let mut own = 5;
        let mut moved = move || { own += 1; own };
        (a, b, count, moved(), moved(), own)
    }
    entries {
        let (mut counts, mut groups) = (HashMap::new(), BTreeMap::<u32, Vec<&str>>::new());
        for word in "a bb a ccc".split(' ') {
            *counts.entry(word).or_insert(0) += 1;
            groups.entry(word.len() as u32).or_default().push(word);
        }
        for words in groups.values_mut() { words.dedup(); }
        (counts["a"], groups.into_iter().collect::<Vec<_>>())
    }
    patterns {
        const LIMIT: u8 = 5;
        [Tier::Basic, Tier::Gold(5), Tier::Gold(7), Tier::Gold(0), Tier::EU].map(|tier| match tier {
            Tier::Gold(LIMIT) | Tier::Basic => 1,
            Tier::Gold(n @ 1..=9) if n % 2 == 1 => n,
            Tier::EU => 3,
            _ => u8::from(matches!(tier, Tier::Gold(n) if n == 0)),
        })
    }
    update_from_a_borrow { #[derive(Data, Debug)] struct Band { low: i32, rate: f64 } let band = &Band { low: 0, rate: 0.5 }; Band { low: 1, ..*band } }
    taken_apart { fn wrapped(n: u8) -> Result<impl Data + std::fmt::Debug, u8> { Ok(n) } let (a, b); [a, _, b] = [1, 2, 3]; (a, b, wrapped(a).is_ok()) }
    constants { let mut sum = 0.0; for (limit, rate) in RATES { sum += limit as f64 * rate; } (sum, u64::MAX.min(10), RATES[1].0) }
    shadowing { let x = 1; let f = || x; let x = x + 1; { let x = 10; assert!(x > 1); } (f(), x) }
    recursion { fn depth(n: u32) -> u32 { if n == 0 { 0 } else { 1 + depth(n - 1) } } depth(300) }
}
