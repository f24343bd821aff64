//! A trail read as a term over the arms of an inspection: J of rule 9.

use std::sync::{Arc, LazyLock};

use cau_syntax::{Arm, Instruction, Opcode, Strategy};

use super::{Kind, Program, TermId};
use crate::base::fault::Position;
use crate::trail::{Rule, Trail, TrailNode};

impl Program {
    /// A program whose inputs are the arms, its term for `trail`, and that term's unshared size.
    pub fn reading(
        trail: &Trail,
        strategy: Strategy,
        position: Option<Position>,
    ) -> (Self, TermId, u64) {
        let mut program = Self {
            strategy,
            inputs: Arm::ALL.map(|arm| arm.name().into()).into(),
            ..Self::default()
        };
        for slot in 0..Arm::COUNT {
            program.push(Kind::Input(slot as u32), [].into_iter());
        }
        let (root, size) = trail.fold(|node: TrailNode<(TermId, u64)>| {
            let (arm, children) = match node {
                TrailNode::Refl => (Arm::Refl, vec![]),
                TrailNode::Trans(first, second) => (Arm::Trans, vec![first, second]),
                TrailNode::Step(Rule::Beta) => (Arm::Beta, vec![]),
                TrailNode::Step(Rule::BetaBang) => (Arm::BetaBang, vec![]),
                TrailNode::Step(Rule::Inspect) => (Arm::Inspect, vec![]),
                TrailNode::Lam(body) => (Arm::Lam, vec![body]),
                TrailNode::App(function, argument) => (Arm::App, vec![function, argument]),
                TrailNode::LetBang(unit, body) => (Arm::LetBang, vec![unit, body]),
                TrailNode::Branches(arms) => (Arm::Branches, arms),
                TrailNode::Step(Rule::Delta) => (Arm::Delta, vec![]),
            };
            if children.is_empty() {
                return (TermId(arm as u32), 1);
            }
            let size = children
                .iter()
                .fold(1, |size: u64, child| size.saturating_add(child.1));
            let parts: Vec<TermId> = [TermId(arm as u32)]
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
    let lam = |name: &'static str| Instruction::new(Opcode::Lam, 0, name);
    let plain = |opcode: Opcode, number: u32| Instruction::new(opcode, number, "");
    let define = Instruction::new(Opcode::Define, 9, Arm::Branches.name());
    let mut code: Vec<Instruction<'static>> = vec![lam("a"), plain(Opcode::Var, 0), define];
    code.extend(["a", "b", "c", "d", "e", "f", "g", "h", "i"].map(lam));
    code.extend((0..8).flat_map(|_| [plain(Opcode::Apply, 2), plain(Opcode::Input, 0)]));
    code.extend((0..9).rev().map(|index| plain(Opcode::Var, index)));
    code.push(Instruction::new(Opcode::Name, 0, Arm::Trans.name()));
    let mut program = Program::build(code, Vec::new()).expect("this code is well formed");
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
