//! Chains draw one item at a time through all their stages. The `map` of an array or an `Option`
//! is eager, so such a chain is cut wherever the difference could show.

use cau_syntax::{Op, Stage};

use crate::program::rust_type::Head;
use crate::program::{Kind, Program, TermId};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Effect {
    None,
    MayFail,
    /// It may call the host, or take another named step.
    Acts,
}

fn effect(program: &Program, terms: &[TermId]) -> Effect {
    let of = |id: TermId| {
        let kind = program.kind(id);
        let is_stage_operand = matches!(program.kind(program.term(id).parent), Kind::Chain(_));
        if matches!(
            kind,
            Kind::Host { .. }
                | Kind::Note(_)
                | Kind::Apply
                | Kind::Force
                | Kind::History
                | Kind::Item(_)
        ) || is_stage_operand
            && matches!(kind, Kind::Var { .. } | Kind::Input(_))
            && program.is_called_by_chain(id)
        {
            Effect::Acts
        } else if matches!(kind, Kind::Chain(_))
            || matches!(kind, Kind::Op(op) if !matches!(op, Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Not))
        {
            Effect::MayFail
        } else {
            Effect::None
        }
    };
    let all = terms.iter().flat_map(|&id| program.within(id)).map(of);
    all.fold(
        Effect::None,
        |most, own| if own > most { own } else { most },
    )
}

/// The stages of each piece, first to last, with a `rebuild` after all but the last. `eager` is how
/// many stages the source's own type has, before any `.iter()`.
pub(super) fn pieces(
    program: &Program,
    id: TermId,
    stages: &[Stage],
    source: Head,
    eager: usize,
) -> Vec<Vec<Stage>> {
    let is_array = source.is(Head::Array);
    let is_eager = |stage: Stage| stage == Stage::Map || stage == Stage::Filter && !is_array;
    let eager = if is_array || matches!(source, Head::Option | Head::Result) {
        eager
    } else {
        0
    };
    let eager = stages
        .iter()
        .take(eager)
        .take_while(|&&own| is_eager(own))
        .count();
    let operands = &program.children(id)[1..];
    let mut pieces: Vec<Vec<Stage>> = vec![Vec::new()];
    for (index, &stage) in stages.iter().enumerate() {
        let (later, last) = (&stages[index..], pieces.len() - 1);
        // An eager stage has one operand.
        let matters = (1..=eager).contains(&index) && {
            let (before, after) = operands.split_at(index);
            let shows = if is_array {
                // A failure among the later stages stops early too.
                let effects: [Effect; 2] = [before, after].map(|own| effect(program, own));
                later.iter().any(|own| own.may_stop_early())
                    || effects.contains(&Effect::Acts) && effects[1] > Effect::None
            } else {
                // With one item, only what runs before the first draw can be out of order.
                let runs_first = |id: &&TermId| {
                    !matches!(
                        program.kind(**id),
                        Kind::Lam(_) | Kind::Item(_) | Kind::Var { .. }
                    )
                };
                let first: Vec<TermId> = after.iter().filter(runs_first).copied().collect();
                let effects = [effect(program, &first), effect(program, before)];
                later.contains(&Stage::Take)
                    || effects.contains(&Effect::Acts) && effects[0] > Effect::None
            };
            shows && stage != Stage::Rebuild && effect(program, before) > Effect::None
        };
        if matters {
            pieces[last].push(Stage::Rebuild);
            pieces.push(vec![stage]);
        } else {
            pieces[last].push(stage);
        }
    }
    pieces
}
