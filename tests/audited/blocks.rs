//! An audited function that a block calls.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU32, Ordering};

use cau::{ErrorKind, audited, cau};

use crate::{reread, verified};

fn download(asked: &AtomicU32) -> u32 {
    asked.fetch_add(1, Ordering::Relaxed) + 10
}

#[test]
fn its_steps_are_the_blocks_own_on_both_executions() {
    static ASKED: AtomicU32 = AtomicU32::new(0);
    #[audited]
    fn fee(rounds: u32) -> u32 {
        let mut sum = 0;
        for _ in 0..rounds {
            sum += download(&ASKED);
        }
        sum
    }
    use fee as charge;
    let fast = cau! { !{ fee(2) + charge(1) } }.unwrap();
    let told = verified(&fast);
    assert!(
        told.starts_with("Result: 33")
            && told.contains("fee(rounds = 2) → 21")
            && told.contains("from 10 to 21"),
        "{told}"
    );
    let asking = cau! { !{ let before = history.contains("download"); let n = fee(1); (before, n, history.contains("download")) } }.unwrap();
    verified(&asking);
    assert_eq!(
        (*asking.value(), ASKED.load(Ordering::Relaxed)),
        ((false, 13, true), 4)
    );
}

#[test]
fn the_digest_covers_it_even_where_it_does_not_run() {
    macro_rules! digest {
        ($rate:literal) => {{
            #[audited]
            fn fee() -> u32 {
                $rate
            }
            let late = false;
            cau! { !{ if late { fee() } else { 0 } } }
                .unwrap()
                .record()
                .program_digest()
        }};
    }
    fn one() -> cau::Digest {
        digest!(1)
    }
    fn two() -> cau::Digest {
        digest!(2)
    }
    assert_ne!(one(), two());
}

#[test]
fn its_error_ends_the_block_and_a_list_becomes_its_set() {
    #[audited]
    fn distinct(all: &BTreeSet<i64>) -> anyhow::Result<usize> {
        anyhow::ensure!(all.len() > 1, "too few");
        Ok(all.len())
    }
    let count = |last: i64| cau! { !{ distinct(&[2, 2, last].into_iter().collect())? } };
    assert!(verified(&count(1).unwrap()).starts_with("Result: 2"));
    let error = count(2).unwrap_err();
    let story = reread(&error.record().unwrap()).explain().to_string();
    assert!(
        error.kind() == ErrorKind::Host
            && story.contains("too few")
            && story.contains("all.len() > 1"),
        "{story}"
    );
}
