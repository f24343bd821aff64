//! Functions on integers, which the machine runs without frames.

use cau::{Audited, Error, Limits, Rule, cau};

/// A unit's value, trail and counts, or its error without the place.
fn outcome(result: Result<Audited<i64>, Error>) -> Result<(i64, String, u64, u64), cau::ErrorKind> {
    let unit = result.map_err(|error| error.kind())?;
    let trail = unit.trail().map_err(|error| error.kind())?;
    Ok((
        *unit.value(),
        trail.to_string(),
        trail.count(Rule::Beta),
        trail.count(Rule::Delta),
    ))
}

/// A first call on a string keeps the machine to its frames, and one on an integer does not. Both
/// take the same steps.
macro_rules! both_ways {
    ($limits:expr; $($body:tt)*) => {{
        let (text, number) = ("", 0);
        let on_frames = cau! { #![limits($limits)] !{
            fn first(_text: &str) -> i64 { let one = 1; one }
            let _ = first(text);
            let _ = inspect { r => 0, t(_, _) => 0, .. };
            $($body)*
        } };
        let directly = cau! { #![limits($limits)] !{
            fn first(_number: i64) -> i64 { let one = 1; one }
            let _ = first(number);
            let _ = inspect { r => 0, t(_, _) => 0, .. };
            $($body)*
        } };
        let directly = outcome(directly);
        assert_eq!(directly, outcome(on_frames));
        directly.map(|own| own.0)
    }};
}

#[test]
fn every_form_leaves_the_trail_of_the_frames() {
    const STEP: i64 = 3;
    fn mixed(n: i64, is_even: bool) -> i64 {
        let rest = if n <= 0 || is_even && n % 5 == 0 {
            1
        } else {
            mixed(n - STEP, n % 2 == 0)
        };
        let twice = rest * 2;
        if n > 4 && mixed(n / 2, true) > twice {
            mixed(n - 4, false)
        } else {
            n + twice
        }
    }
    for n in 0..14 {
        let value = both_ways!(
            Limits::default();
            fn mixed(n: i64, is_even: bool) -> i64 {
                let rest = if n <= 0 || is_even && n % 5 == 0 {
                    1
                } else {
                    mixed(n - STEP, n % 2 == 0)
                };
                let twice = rest * 2;
                if n > 4 && mixed(n / 2, true) > twice {
                    mixed(n - 4, false)
                } else {
                    n + twice
                }
            }
            mixed(n, false) + mixed(n + 1, true)
        );
        assert_eq!(value, Ok(mixed(n, false) + mixed(n + 1, true)));
    }
}

#[test]
fn an_attempt_that_is_given_up_leaves_no_step_behind() {
    for n in [3, 300, 3_000] {
        let value = both_ways!(
            Limits::default();
            fn sum(n: i64) -> i64 {
                if n == 0 {
                    "ab".len() as i64
                } else {
                    n + sum(n - 1)
                }
            }
            fn go(n: i64, sum: i64) -> i64 {
                if n == 0 {
                    sum.max(0)
                } else {
                    go(n - 1, sum + n)
                }
            }
            if n == 3_000 { sum(n) - 2 } else { go(n, 0) }
        );
        assert_eq!(value, Ok(n * (n + 1) / 2));
    }
}

#[test]
fn fuel_and_depth_end_at_the_same_call() {
    for limit in [Limits::fuel, Limits::depth] {
        let fits = Vec::from_iter((0..150).map(|setting| {
            let limits = limit(Limits::default(), setting);
            both_ways!(
                limits;
                fn fib(n: i64) -> i64 {
                    if n < 2 {
                        n
                    } else if n == 4 {
                        fib(3)
                    } else {
                        fib(n - 1) + fib(n - 2)
                    }
                }
                fib(6)
            )
            .is_ok()
        }));
        assert!(fits.is_sorted() && !fits[2] && fits[149], "{fits:?}");
    }
}
