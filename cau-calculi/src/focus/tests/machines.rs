use std::collections::BTreeSet;

use super::*;
use crate::error::ErrorKind;
use crate::focus::Machine::{self, Ck, Fjam, Pvam, Qjam, Tjam};
use crate::focus::state::{Bindings, Closure, Env, Frame, Mode, State};
use crate::focus::syntax::{Node::*, Tree};
use crate::focus::translate::{from_cbpv, from_ljq, from_ljt, to_cbpv};

/// How a translation treats the terms and the values of a configuration.
#[derive(Clone, Copy)]
struct Pointwise {
    term: fn(&Tree) -> Tree,
    value: fn(&Tree) -> Tree,
}

impl Pointwise {
    fn alike(translate: fn(&Tree) -> Tree) -> Self {
        Self {
            term: translate,
            value: translate,
        }
    }

    fn closure(self, closure: &Closure, code: fn(&Tree) -> Tree) -> Closure {
        let entry = |env: Env| match env.node() {
            Bindings::Entry(rest, x, value) => Bindings::Entry(
                rest.clone(),
                x.clone(),
                value.part(&(self.value)(&value.code)),
            )
            .into(),
            Bindings::Empty => env,
        };
        Closure {
            code: code(&closure.code),
            env: closure.env.rebuild(|_, _| None, entry),
        }
    }

    fn frames(self, frames: &[Frame]) -> Vec<Frame> {
        let frame = |frame: &Frame| match frame {
            Frame::Argument(p) => Frame::Argument(self.closure(p, self.value)),
            Frame::Then(x, t) => Frame::Then(x.clone(), self.closure(t, self.term)),
        };
        frames.iter().map(frame).collect()
    }

    fn state(self, state: &State) -> State {
        let mode = match &state.mode {
            Mode::List(b, k) => Mode::List(self.frames(b), self.closure(k, self.term)),
            Mode::Value(x, t) => Mode::Value(x.clone(), self.closure(t, self.term)),
            other => other.clone(),
        };
        State {
            focus: self.closure(&state.focus, self.term),
            mode,
            stack: self.frames(&state.stack),
        }
    }
}

/// A run's first configurations, each with the rule that led to it.
fn trace(machine: Machine, start: &State, length: usize) -> Vec<(&'static str, State)> {
    let next = |(_, state): &(_, State)| {
        let mut state = state.clone();
        Some((machine.step(&mut state).ok()??, state))
    };
    std::iter::successors(Some(("", start.clone())), next)
        .take(length)
        .collect()
}

/// Calls `check` on each transition of random programs, which must use this many rules.
fn each_transition(
    machine: Machine,
    rules: usize,
    mut check: impl FnMut(&str, &State, &State) -> bool,
) {
    let mut used = BTreeSet::new();
    for program in programs(machine.language(), 200) {
        for pair in trace(machine, &State::start(&program.tree), 25).windows(2) {
            let ((_, before), (rule, after)) = (&pair[0], &pair[1]);
            assert!(
                check(rule, before, after),
                "{rule}: {} to {}",
                before.show(),
                after.show()
            );
            used.insert(*rule);
        }
    }
    assert_eq!(used.len(), rules, "{used:?}");
}

fn reaches(machine: Machine, from: &State, to: &State, at_least: usize) -> bool {
    trace(machine, from, 12)
        .iter()
        .skip(at_least)
        .any(|(_, state)| state == to)
}

#[test]
fn theorem_4_5_the_fjam_simulates_the_tjam() {
    let ft = Pointwise {
        term: from_ljt,
        value: |u| Thunk(from_ljt(u)).into(),
    };
    each_transition(Tjam, 5, |_, u, v| {
        reaches(Fjam, &ft.state(u), &ft.state(v), 1)
    });
}

#[test]
fn theorem_4_6_the_fjam_simulates_the_qjam() {
    let fq = Pointwise::alike(from_ljq);
    each_transition(Qjam, 5, |_, u, v| {
        reaches(Fjam, &fq.state(u), &fq.state(v), 1)
    });
}

/// The paper's FP, which maps the list mode to the first configuration after it.
fn fp(state: &State) -> State {
    let mut state = state.clone();
    while matches!(state.mode, Mode::List(..)) {
        Fjam.step(&mut state).unwrap();
    }
    Pointwise::alike(to_cbpv).state(&state)
}

#[test]
fn theorem_5_5_the_pvam_simulates_the_fjam() {
    each_transition(Fjam, 12, |_, u, v| reaches(Pvam, &fp(u), &fp(v), 0));
}

/// The paper's PF, which skips the value mode, and a forced value with its arguments.
fn pf(state: &State) -> State {
    let mut head = &state.focus.code;
    while let App(function, _) = head.node() {
        head = function;
    }
    let mut state = state.clone();
    let mut forcing = state.mode == Mode::Term && matches!(**head, Force(_));
    while forcing || state.mode != Mode::Term {
        let mut next = state.clone();
        let Ok(Some(rule)) = Pvam.step(&mut next) else {
            break;
        };
        forcing &= rule != "force";
        state = next;
    }
    Pointwise::alike(from_cbpv).state(&state)
}

/// A configuration in term mode, with its environments substituted.
fn substituted(state: &State) -> Option<Vec<Tree>> {
    let frames = state.stack.iter().map(|frame| match frame {
        Frame::Argument(p) => p.clone(),
        Frame::Then(x, t) => t.part(&Kappa(x.clone(), t.code.clone()).into()),
    });
    let closures = frames.chain([state.focus.clone()]);
    (state.mode == Mode::Term).then(|| {
        closures
            .map(|part| part.read_back(LambdaKappa).unwrap())
            .collect()
    })
}

/// What holds of theorem 5.3: both translations lead to one configuration, but for unused bindings.
#[test]
fn theorem_5_3_holds_up_to_a_common_reduct() {
    each_transition(Pvam, 10, |_, u, v| {
        let [from_u, from_v] = [u, v].map(|state| trace(Fjam, &pf(state), 16));
        let later: Vec<_> = from_v
            .iter()
            .filter_map(|(_, state)| substituted(state))
            .take(3)
            .collect();
        // PF has no image for a configuration that is about to force something other than a thunk.
        pf(v).mode == Mode::Forcing
            || from_u
                .iter()
                .filter_map(|(_, state)| substituted(state))
                .any(|state| later.contains(&state))
    });
}

#[test]
fn theorem_5_3_fails_for_a_function_with_two_arguments() {
    let program = parse(Cbpv, "(λx. λy. return x) 1 2");
    let run = trace(Pvam, &State::start(&program.tree), 2);
    let fjam_run = trace(Fjam, &pf(&run[0].1), 100);
    assert!(fjam_run.len() < 100);
    assert!(fjam_run.iter().all(|(_, state)| *state != pf(&run[1].1)));
}

#[test]
fn the_three_machines_for_cbpv_agree() {
    let mut values = 0;
    for program in programs(Cbpv, 400) {
        let run = |machine| program.run(machine, 500).map_err(|error| error.kind());
        let expected = run(Ck);
        assert_eq!(run(Pvam), expected, "{program}");
        match expected {
            // A function's body is translated, and reads back with other cuts.
            Ok(result)
                if result
                    .tree
                    .subtrees()
                    .any(|part| matches!(*part, Lam(..) | Thunk(_))) =>
            {
                assert!(run(Fjam).is_ok(), "{program}");
            }
            Ok(result) => {
                assert_eq!(
                    run(Fjam),
                    result.translate(LambdaKappa).map_err(|error| error.kind())
                );
                values += 1;
            }
            Err(kind) => assert_eq!(run(Fjam), Err(kind), "{program}"),
        }
    }
    assert!(values > 40, "{values}");
}

#[test]
fn results_read_back_into_the_grammar() {
    for machine in [Tjam, Qjam, Fjam, Pvam] {
        let results: Vec<_> = programs(machine.language(), 150)
            .flat_map(|term| term.run(machine, 200))
            .collect();
        assert!(results.len() > 20);
        for result in results {
            assert_eq!(parse(machine.language(), &result.to_string()), result);
        }
    }
}

#[test]
fn stuck_machines_say_why() {
    for (text, kind) in [
        ("return 1 2", ErrorKind::NotAFunction),
        ("force 1", ErrorKind::Type),
        ("(λx. return x) to y. return y", ErrorKind::Type),
        ("force nobody", ErrorKind::Unbound),
        ("1 / 0", ErrorKind::DivisionByZero),
        ("(λx. force x x) thunk { λx. force x x }", ErrorKind::Limit),
    ] {
        for machine in [Fjam, Pvam, Ck] {
            assert_eq!(
                parse(Cbpv, text).run(machine, 100).unwrap_err().kind(),
                kind,
                "{text}"
            );
        }
    }
    let reduct = parse(LambdaKappa, "f (ε @ ε)");
    assert_eq!(
        reduct.run(Fjam, 100).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}
