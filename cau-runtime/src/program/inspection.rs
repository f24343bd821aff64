//! A trail read as a term over the arms of an inspection: J of rule 9.

use std::sync::{Arc, LazyLock};

use super::{Instruction, Kind, Program, Strategy, TermId};
use crate::fault::Position;
use crate::trail::{Rule, Trail, TrailNode};

/// The arms, in the order in which they are evaluated.
pub(crate) const ARMS: [&str; 10] = [
    "r",
    "t",
    "beta",
    "beta_bang",
    "ti",
    "lam",
    "app",
    "let_bang",
    "tb",
    "delta",
];

/// The places in `ARMS` of the arms that are written.
pub(crate) fn arm_slots(written: u16) -> impl Iterator<Item = usize> {
    (0..ARMS.len()).filter(move |slot| written >> slot & 1 == 1)
}

impl Program {
    /// A program whose inputs are the arms, its term for `trail`, and that term's unshared size.
    pub fn reading(
        trail: &Trail,
        strategy: Strategy,
        position: Option<Position>,
    ) -> (Self, TermId, u64) {
        let mut program = Self {
            strategy,
            inputs: ARMS.map(Arc::from).into(),
            ..Self::default()
        };
        for slot in 0..ARMS.len() {
            program.push(Kind::Input(slot as u32), [].into_iter());
        }
        let (root, size) = trail.fold(|node: TrailNode<(TermId, u64)>| {
            let (slot, children) = match node {
                TrailNode::Refl => (0, vec![]),
                TrailNode::Trans(first, second) => (1, vec![first, second]),
                TrailNode::Step(Rule::Beta) => (2, vec![]),
                TrailNode::Step(Rule::BetaBang) => (3, vec![]),
                TrailNode::Step(Rule::Inspect) => (4, vec![]),
                TrailNode::Lam(body) => (5, vec![body]),
                TrailNode::App(function, argument) => (6, vec![function, argument]),
                TrailNode::LetBang(unit, body) => (7, vec![unit, body]),
                TrailNode::Branches(arms) => (8, arms),
                TrailNode::Step(Rule::Delta) => (9, vec![]),
            };
            if children.is_empty() {
                return (TermId(slot), 1);
            }
            let size = children
                .iter()
                .fold(1, |size: u64, child| size.saturating_add(child.1));
            let parts: Vec<TermId> = [TermId(slot)]
                .into_iter()
                .chain(children.iter().map(|child| child.0))
                .collect();
            (program.push(Kind::Apply, parts.into_iter()), size)
        });
        program.positions =
            position.map_or_else(Vec::new, |position| vec![position; program.terms.len()]);
        (program, root, size)
    }

    /// What `..` puts for `lam` (the main term) and for `tb` (the only item). The one input is
    /// the `t` arm.
    pub fn default_arms(strategy: Strategy) -> Arc<Self> {
        static PROGRAMS: LazyLock<[Arc<Program>; 3]> =
            LazyLock::new(|| [Strategy::Value, Strategy::Name, Strategy::Need].map(default_arms));
        PROGRAMS[strategy as usize].clone()
    }
}

fn default_arms(strategy: Strategy) -> Arc<Program> {
    let mut listing: Vec<(&str, u32, &str)> =
        vec![("lam", 0, "a"), ("var", 0, ""), ("define", 9, "tb")];
    listing.extend(["a", "b", "c", "d", "e", "f", "g", "h", "i"].map(|name| ("lam", 0, name)));
    listing.extend([("apply", 2, ""), ("input", 0, "")].repeat(8));
    listing.extend((0..9).rev().map(|index| ("var", index, "")));
    listing.push(("name", 0, "t"));
    let instructions = listing.into_iter().map(|(op, number, text)| Instruction {
        op: op.into(),
        number,
        text: text.into(),
    });
    let mut program =
        Program::build(instructions.collect(), Vec::new()).expect("this listing is well formed");
    // Nobody wrote this function, so it is no named step.
    for term in &mut program.terms {
        if let Kind::Lam(lambda) = &mut term.kind {
            lambda.completes = None;
        }
    }
    Arc::new(Program {
        strategy,
        ..program
    })
}
