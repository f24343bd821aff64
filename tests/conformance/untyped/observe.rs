//! Under call by need, `observations()` are those of Mark-2@.

use cau::Limits;
use cau_calculi::ErrorKind;
use cau_calculi::lazy::{Demand, Observation, Program, Semantics};

use super::generate::{Feature, Generator, Type};
use super::term::{Term, names};
use super::{Tally, gave_up, name};

const PROGRAMS: u64 = 3000;
const TRANSITIONS: u64 = 5000;

fn source(term: &Term, level: usize) -> String {
    let here = |part: &Term| format!("({})", source(part, level));
    let all = |parts: &[Term]| parts.iter().map(here).collect::<Vec<String>>().join(" ");
    let bound = |body: &Term| source(body, level + 1);
    match term {
        Term::Int(int) => int.to_string(),
        Term::Bool(flag) => flag.to_string(),
        Term::Var(binder) => format!("x{binder}"),
        Term::Lambda(body) => format!("λx{level}. {}", bound(body)),
        Term::Apply(parts) => all(parts),
        Term::Let(parts) => format!(
            "letrec x{level} = {} in {}",
            here(&parts[0]),
            bound(&parts[1])
        ),
        Term::Recursive(body) => format!("letrec x{level} = ({}) in x{level}", bound(body)),
        Term::If(parts) => {
            let [condition, then, otherwise] = parts.each_ref().map(here);
            format!("if {condition} then {then} else {otherwise}")
        }
        Term::Operate((symbol, _), parts) => {
            format!("{} {symbol} {}", here(&parts[0]), here(&parts[1]))
        }
        Term::Construct(constructor, fields) => format!("{constructor} {}", all(fields)),
        Term::Match(subject, arms) => {
            let arm = |(constructor, fields, body): &(&str, usize, Term)| {
                let body = source(body, level + fields);
                format!("{constructor} {} -> ({body})", names(level, *fields))
            };
            let arms: Vec<String> = arms.iter().map(arm).collect();
            format!("case {} of {{ {} }}", here(subject), arms.join("; "))
        }
        Term::Observe(label, body) => format!("observe {label:?} {}", here(body)),
        _ => unreachable!("the lazy language has no {term:?}"),
    }
}

/// The oracle lists the latest first, and `cau` groups by label, from the earliest on.
fn grouped(observations: &[Observation]) -> String {
    let mut groups: Vec<(&str, String)> = Vec::new();
    for observation in observations.iter().rev() {
        match groups
            .iter_mut()
            .find(|group| group.0 == observation.label())
        {
            Some(group) => group.1 += &format!("\n{}", observation.value()),
            None => groups.push((observation.label(), observation.to_string())),
        }
    }
    let groups: Vec<String> = groups.into_iter().map(|group| group.1).collect();
    groups.join("\n")
}

#[test]
fn observations_are_those_of_mark_2() {
    let mut tally = Tally::default();
    for seed in 0..PROGRAMS {
        let mut generator = Generator::new(seed, &[Feature::Data, Feature::Observation]);
        let term = generator.term(&Type::Int, 2 + seed as u32 % 4);
        let text = source(&term, 0);
        let program = Program::parse(&text).unwrap();
        let outcome = program.run(Semantics::Mark2, Demand::Head, TRANSITIONS);
        let expected = match outcome.value() {
            Ok(value) => Ok(value.to_owned()),
            Err(error) if gave_up(&error) => continue,
            Err(error) if error.kind() == ErrorKind::BlackHole => Err(name(cau::ErrorKind::Limit)),
            Err(error) => Err(name(error.kind())),
        };
        let (found, seen) = match term.in_unit().run(Some("need"), Limits::default()) {
            Ok(value) => {
                let unit = value.as_unit().unwrap();
                (
                    Ok(unit.value().to_string()),
                    unit.observations().to_string(),
                )
            }
            Err(error) => (Err(name(error.kind())), error.observations().to_string()),
        };
        assert_eq!(found, expected, "seed {seed}: {text}");
        assert_eq!(
            seen,
            grouped(&outcome.observations()),
            "seed {seed}: {text}"
        );
        tally.count("observed", !seen.is_empty());
        tally.count("failed", found.is_err() && !seen.is_empty());
        tally.count("undemanded", seen.contains('_'));
        tally.count("list", seen.contains(" : "));
        tally.count("function", seen.contains("->"));
        tally.count("several calls", seen.contains(", \\"));
        tally.count("higher order", seen.contains("\\ {"));
    }
    tally.require(&[
        ("observed", 2000),
        ("failed", 50),
        ("undemanded", 400),
        ("list", 100),
        ("function", 400),
        ("several calls", 20),
        ("higher order", 5),
    ]);
}
