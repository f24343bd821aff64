//! The runtime gives the values, trails and errors of CAU⁻.

use cau::Limits;
use cau_calculi::audit::{self, Strategy};

use super::generate::{Feature, Generator};
use super::term::{ARMS, Term};
use super::{Tally, gave_up, name};

const TERMS: u64 = 3000;
const CONTRACTIONS: u64 = 150;

fn source(term: &Term, level: usize) -> String {
    let here = |part: &Term| source(part, level);
    let bound = |body: &Term| source(body, level + 1);
    match term {
        Term::Int(int) => int.to_string(),
        Term::Bool(flag) => flag.to_string(),
        Term::Var(binder) => format!("x{binder}"),
        Term::Lambda(body) => format!("(λx{level}. {})", bound(body)),
        Term::Apply(parts) => {
            let parts: Vec<String> = parts.iter().map(|it| format!("({})", here(it))).collect();
            format!("({})", parts.join(" "))
        }
        Term::Let(parts) => format!(
            "{{ let x{level} = {}; {} }}",
            here(&parts[0]),
            bound(&parts[1])
        ),
        Term::Open(parts) => format!(
            "{{ let! x{level} = {}; {} }}",
            here(&parts[0]),
            bound(&parts[1])
        ),
        Term::If(parts) => {
            let [condition, then, otherwise] = parts.each_ref().map(here);
            format!("(if ({condition}) {{ {then} }} else {{ {otherwise} }})")
        }
        Term::Operate((symbol, _), parts) => {
            format!("(({}) {symbol} ({}))", here(&parts[0]), here(&parts[1]))
        }
        Term::Unit(body) => format!("!{{ {} }}", here(body)),
        Term::Inspect(arms) => {
            let arm = |((name, _), body): (&(&str, usize), _)| format!("{name} => {}", here(body));
            let arms: Vec<String> = ARMS.iter().zip(arms).map(arm).collect();
            format!("inspect {{ {} }}", arms.join(", "))
        }
        _ => unreachable!("CAU⁻ has no {term:?}"),
    }
}

fn check(order: Strategy, strategy: Option<&str>) {
    let mut tally = Tally::default();
    for seed in 0..TERMS {
        let features = &[Feature::Units, Feature::Inspection, Feature::Mistakes];
        let mut generator = Generator::new(seed, features);
        let ty = generator.any_type(2);
        let term = generator.term(&ty, 2 + seed as u32 % 3);
        // A few stay outside every unit, where inspection is locked.
        let term = if seed % 10 == 0 { term } else { term.in_unit() };
        let text = source(&term, 0);
        let expected = audit::Term::parse(&text).and_then(|it| it.evaluate(order, CONTRACTIONS));
        if expected.as_ref().is_err_and(gave_up) {
            continue;
        }
        match (term.run(strategy, Limits::default()), expected) {
            (Ok(value), Ok(expected)) => {
                let printed = value.to_string();
                assert_eq!(
                    audit::Term::parse(&printed),
                    Ok(expected),
                    "seed {seed}: {text}"
                );
                tally.count("value", true);
                tally.count("inspected", printed.contains("ti"));
                tally.count("opened", printed.contains("β!"));
                tally.count("spliced under let!", printed.contains("let!(r, "));
                tally.count("spliced under λ", printed.contains("lam("));
                tally.count("nested history", printed.matches("![").count() > 1);
            }
            (Err(error), Err(expected)) => {
                assert_eq!(
                    name(error.kind()),
                    name(expected.kind()),
                    "seed {seed}: {text}"
                );
                tally.count(&name(error.kind()), true);
            }
            (found, expected) => panic!("seed {seed}: {text}\ngives {found:?}\nnot {expected:?}"),
        }
    }
    tally.require(&[
        ("value", 2000),
        ("inspected", 100),
        ("opened", 800),
        ("spliced under let!", 40),
        ("spliced under λ", 100),
        ("nested history", 100),
        ("NotAFunction", 3),
        ("NotAUnit", 3),
        ("InspectionLocked", 3),
        ("Type", 3),
        ("Overflow", 3),
        ("DivisionByZero", 3),
    ]);
}

#[test]
fn call_by_value_is_that_of_the_calculus() {
    check(Strategy::ByValue, None);
}

#[test]
fn call_by_name_is_that_of_the_calculus() {
    check(Strategy::ByName, Some("name"));
}
