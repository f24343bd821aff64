//! Theorems 1 and 2, on seeded random programs.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Demand, Derivation, Program, Semantics};
use crate::error::ErrorKind;

const LIMIT: u64 = 400;

/// The type that an expression is aimed at, so that most programs run to their end.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    List,
    Function,
}

use Kind::*;

fn expression(rng: &mut Rng, kind: Kind, depth: u32, scope: &[Kind]) -> String {
    let kind = if rng.u8(..80) == 0 { List } else { kind };
    let other = [Number, List, Function][rng.usize(..3)];
    let choice = if depth == 0 { 0 } else { rng.u8(..10) };
    let fitting: Vec<usize> = (0..scope.len()).filter(|&at| scope[at] == kind).collect();
    if let (0, Some(at)) = (choice, rng.choice(fitting)) {
        return format!("x{at}");
    }
    let (x, y, n) = (scope.len(), scope.len() + 1, rng.u8(..4));
    let mut part = |kind, bound: &[Kind]| {
        format!(
            "({})",
            expression(rng, kind, depth.saturating_sub(1), &[scope, bound].concat())
        )
    };
    match (choice, kind) {
        (0, Number) => n.to_string(),
        (0, List) => "[]".into(),
        (0, Function) => "λn. n".into(),
        (1..=3, _) => format!("observe \"o{n}\" {}", part(kind, &[])),
        (4, _) => format!(
            "letrec x{x} = {} in {}",
            part(other, &[other]),
            part(kind, &[other])
        ),
        (5, _) => format!("(λx{x}. {}) {}", part(kind, &[other]), part(other, &[])),
        (6, _) => {
            let (empty, full) = (part(kind, &[]), part(kind, &[Number, List]));
            format!(
                "case {} of {{ [] -> {empty}; x{x} : x{y} -> {full} }}",
                part(List, &[])
            )
        }
        (8, Number) => {
            let argument = part(Number, &[Function]);
            format!(
                "let x{x} = observe \"f\" {} in x{x} (x{x} {argument})",
                part(Function, &[Function])
            )
        }
        (7, Number) => format!("{} / {}", part(Number, &[]), part(Number, &[])),
        (_, Number) => format!("{} {}", part(Function, &[]), part(Number, &[])),
        (_, List) => format!("{} : {}", part(Number, &[]), part(List, &[])),
        (_, Function) => format!("λx{x}. {}", part(Number, &[Number])),
    }
}

fn programs() -> impl Iterator<Item = (Program, Demand)> {
    (0..400).map(|seed| {
        let text = expression(
            &mut Rng::with_seed(seed),
            [Number, List][seed as usize % 2],
            4,
            &[],
        );
        (
            Program::parse(&text).unwrap(),
            if seed % 3 == 0 {
                Demand::Head
            } else {
                Demand::Full
            },
        )
    })
}

#[test]
fn printing_round_trips() {
    for (program, _) in programs() {
        assert_eq!(Program::parse(&program.to_string()), Ok(program));
    }
}

#[test]
fn theorem_1_observation_changes_no_result() {
    let mut observed = 0;
    for (program, demand) in programs() {
        let plain = program
            .without_observations()
            .run(Semantics::Natural, demand, LIMIT);
        let marked = program.run(Semantics::Natural, demand, LIMIT);
        assert_eq!(plain.annotations(), [""; 0]);
        let [plain_value, marked_value] =
            [&plain, &marked].map(|run| run.value().map_err(|error| error.kind()));
        assert_eq!(marked_value, plain_value, "{program}");
        observed += usize::from(marked_value.is_ok() && !marked.observations().is_empty());
    }
    assert!(observed > 100, "{observed}");
}

#[test]
fn theorem_2_the_machines_have_the_value_file_and_heap_of_the_semantics() {
    let mut endings = BTreeSet::new();
    for (program, demand) in programs() {
        let mut derivation = Derivation::new(LIMIT);
        let expected = derivation.run(&program.0, demand);
        let ending = expected.value().err().map(|error| error.kind());
        endings.insert(format!("{ending:?}"));
        for semantics in [Semantics::Mark1, Semantics::Mark2] {
            let mut machine = program.machine(semantics, demand, 3 * LIMIT).unwrap();
            let found = machine.run();
            if ending == Some(ErrorKind::Limit) {
                // The two count steps differently, so the machine gets further.
                assert!(
                    found.annotations().starts_with(&expected.annotations()),
                    "{program}"
                );
                continue;
            }
            assert_eq!(found, expected, "{program}");
            let heap = machine
                .heap
                .0
                .iter()
                .map(|cell| Some(cell.as_ref()?.applied().unwrap()));
            assert!(heap.eq(derivation.heap.0.iter().cloned()), "{program}");
        }
    }
    for ending in [
        "None",
        "Some(BlackHole)",
        "Some(Type)",
        "Some(DivisionByZero)",
    ] {
        assert!(endings.contains(ending), "{endings:?}");
    }
}

#[test]
fn the_programs_use_every_rule() {
    for (semantics, rules) in [(Semantics::Natural, 13), (Semantics::Mark2, 18)] {
        let steps = programs()
            .take(150)
            .flat_map(|(program, _)| program.steps(semantics, 60));
        let used: BTreeSet<_> = steps.flatten().map(|step| step.rule()).collect();
        assert_eq!(used.len(), rules, "{used:?}");
    }
}
