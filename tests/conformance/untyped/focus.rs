//! Programs with `thunk`, `lazy` and `force` give the FJAM's results.

use cau::Limits;
use cau_calculi::focus::{self, Language, Machine};

use super::generate::{Feature, Generator, Type};
use super::term::Term;
use super::{Tally, gave_up, name};

const PROGRAMS: u64 = 2000;
const TRANSITIONS: u64 = 5000;

/// Levy's translation of call by value into call by push value. Without effects, `lazy` is `thunk`.
fn computation(term: &Term, level: usize) -> String {
    let here = |part: &Term| format!("({})", computation(part, level));
    let bound = |body: &Term| computation(body, level + 1);
    match term {
        Term::Int(int) => format!("return {int}"),
        Term::Bool(flag) => format!("return ({} 0)", if *flag { "inl" } else { "inr" }),
        Term::Var(binder) => format!("return x{binder}"),
        Term::Lambda(body) => format!("return thunk {{ λx{level}. {} }}", bound(body)),
        Term::Apply(parts) => (parts[1..].iter()).fold(here(&parts[0]), |function, argument| {
            format!("({function} to f. {} to a. force f a)", here(argument))
        }),
        Term::Let(parts) => format!("{} to x{level}. {}", here(&parts[0]), bound(&parts[1])),
        Term::If(parts) => {
            let [condition, then, otherwise] = parts.each_ref().map(here);
            format!("{condition} to c. case c {{ inl y. {then} | inr n. {otherwise} }}")
        }
        Term::Operate((symbol, _), parts) => {
            format!(
                "{} to a. {} to b. a {symbol} b",
                here(&parts[0]),
                here(&parts[1])
            )
        }
        Term::Delay(_, body) => format!("return thunk {{ {} }}", here(body)),
        Term::Force(delayed) => format!("{} to t. force t", here(delayed)),
        _ => unreachable!("call by push value has no {term:?}"),
    }
}

#[test]
fn thunks_give_the_results_of_the_fjam() {
    let mut tally = Tally::default();
    for seed in 0..PROGRAMS {
        let term = Generator::new(seed, &[Feature::Thunks]).term(&Type::Int, 3 + seed as u32 % 3);
        let text = computation(&term, 0);
        let expected = focus::Term::parse(Language::Cbpv, &text)
            .and_then(|program| program.run(Machine::Fjam, TRANSITIONS));
        if expected.as_ref().is_err_and(gave_up) {
            continue;
        }
        match (term.in_unit().run(None, Limits::default()), expected) {
            (Ok(value), Ok(expected)) => {
                let unit = value.as_unit().unwrap();
                let returned = format!("return ({})", unit.value());
                let found = focus::Term::parse(Language::LambdaKappa, &returned);
                assert_eq!(found, Ok(expected), "seed {seed}: {text}");
                let story = unit.explain().to_string();
                tally.count("value", true);
                for fate in ["forced", "reused", "never needed"] {
                    tally.count(fate, story.contains(fate));
                }
            }
            (Err(error), Err(expected)) => {
                assert_eq!(
                    name(error.kind()),
                    name(expected.kind()),
                    "seed {seed}: {text}"
                );
                tally.count("error", true);
            }
            (found, expected) => panic!("seed {seed}: {text}\ngives {found:?}\nnot {expected:?}"),
        }
    }
    tally.require(&[
        ("value", 1200),
        ("forced", 700),
        ("reused", 30),
        ("never needed", 300),
        ("error", 50),
    ]);
}
