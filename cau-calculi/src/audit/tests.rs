//! The paper's figures and theorems, on seeded random terms.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::syntax::ARMS;
use super::{Machine, Rules, Schedule, Strategy, Term, beta};
use crate::error::ErrorKind;

#[derive(Clone, Copy, PartialEq)]
enum Forms {
    Source,
    LocalTrails,
    Explicit,
}

struct Generator(Rng, Forms);

impl Generator {
    /// A term with `scope` variables around it.
    fn term(&mut self, depth: u32, scope: usize) -> String {
        let d = depth.saturating_sub(1);
        let choices = if depth == 0 {
            3
        } else {
            [14, 18, 23][self.1 as usize]
        };
        match self.0.usize(..choices) {
            0 | 1 if scope > 0 => format!("#{}", self.0.usize(1..=scope)),
            0 => "(λ. #1)".into(),
            1 | 2 => self.0.u8(..5).to_string(),
            3 => format!("(λ. {})", self.term(d, scope + 1)),
            4 => format!("({} {})", self.term(d, scope), self.term(d, scope)),
            5..=7 => format!("((λ. {}) {})", self.term(d, scope + 1), self.term(d, scope)),
            8 | 9 => format!(
                "(let!(!{{ {} }}, {}))",
                self.term(d, scope),
                self.term(d, scope + 1)
            ),
            10 => format!("!{{ {} }}", self.term(d, scope)),
            11 => format!("({} + {})", self.term(d, scope), self.term(d, scope)),
            12 => {
                let (yes, no) = (self.term(d, scope), self.term(d, scope));
                format!(
                    "(if {} < 2 {{ {yes} }} else {{ {no} }})",
                    self.term(0, scope)
                )
            }
            13 => self.inspection(d, scope),
            14..=16 => format!("([{}] ▷ {})", self.trail(2), self.term(d, scope)),
            17 => format!(
                "(let!({}, {}))",
                self.term(d, scope),
                self.term(d, scope + 1)
            ),
            18 | 19 => format!("⌊{}⌋", self.term(d, scope)),
            _ => format!(
                "{}[{}]",
                self.term(d, scope + 1),
                self.substitution(d, scope)
            ),
        }
    }

    fn inspection(&mut self, depth: u32, scope: usize) -> String {
        let mut arm = |(name, arity): (&str, usize)| match arity {
            0 => format!("{name} => {}", self.term(depth.min(1), scope)),
            _ => format!(
                "{name} => {}#{}",
                "λ. ".repeat(arity),
                self.0.usize(1..=arity)
            ),
        };
        let arms: Vec<_> = ARMS
            .into_iter()
            .zip([0, 2, 0, 0, 0, 1, 2, 2, 9])
            .map(&mut arm)
            .collect();
        format!("(inspect {{ {} }})", arms.join(", "))
    }

    fn substitution(&mut self, depth: u32, scope: usize) -> String {
        let d = depth.saturating_sub(1);
        match self.0.u8(..if depth == 0 { 3 } else { 6 }) {
            0 => "⟨⟩".into(),
            1 => "↑".into(),
            2 | 3 => self.term(depth, scope),
            4 => format!("{} · {}", self.term(d, scope), self.substitution(d, scope)),
            _ => format!(
                "⟨{}⟩ ∘ {}",
                self.substitution(d, scope),
                self.substitution(d, scope)
            ),
        }
    }

    fn trail(&mut self, depth: u32) -> String {
        let (former, arity) = match self.0.usize(..if depth == 0 { 4 } else { 13 }) {
            leaf @ 0..4 => return ["r", "β", "β!", "ti"][leaf].into(),
            4 if self.1 == Forms::Explicit => return format!("⌈{}⌉", self.term(2, 1)),
            4..=6 => ("t", 2),
            7 | 8 => ("lam", 1),
            9 | 10 => ("app", 2),
            11 => ("let!", 2),
            _ => ("tb", 9),
        };
        let depth = if arity == 9 { 0 } else { depth - 1 };
        let parts: Vec<_> = (0..arity).map(|_| self.trail(depth)).collect();
        format!("{former}({})", parts.join(", "))
    }
}

fn parse(text: &str) -> Term {
    Term::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn terms(forms: Forms, depth: u32, count: u64) -> impl Iterator<Item = Term> {
    let text = move |seed| Generator(Rng::with_seed(seed), forms).term(depth, 0);
    (0..count).map(move |seed| parse(&format!("!{{ {} }}", text(seed))))
}

fn normal(term: &Term) -> Term {
    term.normal_form().unwrap()
}

/// The normal forms of the reducts.
fn successors(term: &Term, rules: Rules) -> Vec<Term> {
    term.reducts(rules)
        .flatten()
        .map(|(_, reduct)| normal(&reduct))
        .collect()
}

fn reaches(from: &Term, to: &Term, steps: u32) -> bool {
    from == to
        || steps > 0
            && successors(from, Rules::Principal)
                .iter()
                .any(|next| reaches(next, to, steps - 1))
}

/// Rewrites at random places until no rule applies, and notes the rules used.
fn wander(mut term: Term, rules: &[Rules], rng: &mut Rng, used: &mut BTreeSet<&str>) -> Term {
    loop {
        let mut order = rules.to_vec();
        rng.shuffle(&mut order);
        let reducts = order.into_iter().flat_map(|rules| term.reducts(rules));
        let Some(reduct) = reducts.take(rng.usize(1..6)).last() else {
            return term;
        };
        let rule;
        (rule, term) = reduct.unwrap();
        used.insert(rule);
    }
}

#[test]
fn printing_round_trips() {
    for term in terms(Forms::Source, 4, 150).chain(terms(Forms::Explicit, 4, 300)) {
        assert_eq!(parse(&term.to_string()), term);
    }
}

#[test]
fn lemma_1_tau_has_one_normal_form() {
    let (mut rng, mut used) = (Rng::with_seed(1), BTreeSet::new());
    let in_a_row = |q| parse(&format!("[app(t({q}, t({q}, β)), t({q}, {q}))] ▷ x"));
    let rare = [
        "lam(β)",
        "app(β, ti)",
        "let!(β, ti)",
        "tb(r, r, r, r, β, r, r, r, r)",
        "let!(lam(r), app(r, r))",
        "tb(r, r, r, r, r, r, r, r, r)",
    ]
    .map(in_a_row);
    for term in terms(Forms::LocalTrails, 3, 200).chain(rare) {
        assert_eq!(
            wander(term.clone(), &[Rules::Tau], &mut rng, &mut used),
            normal(&term),
            "{term}"
        );
    }
    // The paper's 24 rules, and the one for operators and `if`.
    assert_eq!(used.len(), 25, "{used:?}");
}

#[test]
fn theorem_1_sigma_tau_has_one_normal_form() {
    let (mut rng, mut used) = (Rng::with_seed(2), BTreeSet::new());
    let rare = [
        "⌊(λ. #1) !{ #1 }⌋",
        "[⌈let!(!{ 1 }, [β] ▷ #1)⌉] ▷ 1",
        "(λ. λ. #3 #2)[⟨⟩]",
    ]
    .map(parse);
    let small = terms(Forms::Explicit, 3, 300).filter(|term| term.0.size() < 30);
    let inspection = Generator(rng.fork(), Forms::Source).inspection(0, 0);
    let projected = parse(&format!(
        "[⌈{inspection}⌉] ▷ ⌊{inspection}⌋ (inspect {{ {} }})[↑]",
        ARMS.map(|arm| format!("{arm} => 0")).join(", ")
    ));
    for term in small.chain(rare).chain([projected]) {
        let reached = wander(
            term.clone(),
            &[Rules::Sigma, Rules::Tau],
            &mut rng,
            &mut used,
        );
        assert_eq!(reached, normal(&term), "{term}");
    }
    used.retain(|rule| rule.starts_with('σ'));
    // Section 3's 14 rules, figure 2's 14 (its two for variables are one), and our 4.
    assert_eq!(used.len(), 32, "{used:?}");
}

#[test]
fn theorem_2_beta_simulates_each_contraction() {
    let mut checked = 0;
    for term in terms(Forms::LocalTrails, 3, 250).map(|term| normal(&term)) {
        let expected = successors(&term, Rules::Principal);
        assert_eq!(successors(&term, Rules::Beta), expected, "{term}");
        checked += expected.len();
    }
    assert!(checked > 300, "{checked}");
}

#[test]
fn theorem_3_holds_where_beta_keeps_order() {
    let mut checked = 0;
    for term in terms(Forms::Explicit, 3, 500) {
        let orderly = term.0.reducts(|place| Ok([beta::orderly(place)?]));
        for (rule, reduct) in orderly.flatten() {
            // A redex in a substitution is contracted once for each copy.
            assert!(
                reaches(&normal(&term), &normal(&Term(reduct)), 4),
                "{rule} in {term}"
            );
            checked += 1;
        }
    }
    assert!(checked > 300, "{checked}");
}

#[test]
fn theorem_3_fails_beneath_a_substitution_that_has_a_trail() {
    let term = parse("((λ. #1) #1)[[ti] ▷ n]");
    assert_eq!(successors(&term, Rules::Beta), [parse("[t(β, ti)] ▷ n")]);
    assert_eq!(
        successors(&term, Rules::Principal),
        [parse("[t(app(r, ti), β)] ▷ n")]
    );
}

#[test]
fn theorem_3_fails_for_an_inspection_whose_arm_has_a_trail() {
    let others: Vec<_> = ARMS[1..].iter().map(|arm| format!("{arm} => c")).collect();
    let term = parse(&format!(
        "!{{ inspect {{ r => [β] ▷ c, {} }} }}",
        others.join(", ")
    ));
    let [lazy] = &successors(&term, Rules::Beta)[..] else {
        panic!("one redex")
    };
    assert!(lazy.to_string().starts_with("![t(ti, "), "{lazy}");
    let [eager] = &successors(&term, Rules::Principal)[..] else {
        panic!("one redex")
    };
    assert!(eager.to_string().starts_with("![t(tb(β, "), "{eager}");
    assert!(!reaches(&normal(&term), lazy, 4));
}

#[test]
fn figure_1_has_two_results_that_do_not_join() {
    let term = parse("(λx. m x x) ([ti] ▷ n)");
    let left = parse("[t(β, app(app(r, ti), ti))] ▷ m n n");
    let right = [parse("[t(app(r, ti), β)] ▷ m n n")];
    assert_eq!(
        successors(&term, Rules::NaiveBeta),
        std::slice::from_ref(&left)
    );
    assert_eq!(successors(&normal(&term), Rules::NaiveBeta), right);
    assert_eq!(successors(&term, Rules::Beta), right);
    for result in [&left, &right[0]] {
        assert_eq!(result.reducts(Rules::NaiveBeta).count(), 0);
    }
}

#[test]
fn beta_does_not_reduce_inside_an_erasure() {
    assert_eq!(parse("⌊(λx. x) 1⌋").reducts(Rules::Beta).count(), 0);
}

#[test]
fn theorem_5_each_transition_is_a_reduction() {
    let mut used = BTreeSet::new();
    for term in terms(Forms::Source, 3, 120) {
        let mut machine = Machine::new(&term).unwrap();
        let mut before = term.clone();
        for _ in 0..50 {
            let Ok(Some(rule)) = machine.step() else {
                break;
            };
            let after = normal(&machine.denotation().unwrap());
            let expected = match rule {
                "2" | "5" | "9" | "δ" => normal(&Term(
                    Strategy::ByValue.contract(&before.0).unwrap().unwrap().1,
                )),
                _ => before,
            };
            assert_eq!(after, expected, "rule {rule} in {term}");
            used.insert(rule);
            before = after;
        }
    }
    assert_eq!(used.len(), 13, "{used:?}");
}

#[test]
fn the_machine_has_the_values_and_errors_of_the_calculus() {
    let mut outcomes = BTreeSet::new();
    for term in terms(Forms::Source, 4, 300) {
        let expected = term
            .evaluate(Strategy::ByValue, 200)
            .map_err(|error| error.kind());
        if expected != Err(ErrorKind::Limit) {
            let found = Machine::new(&term)
                .unwrap()
                .run(10_000)
                .map_err(|error| error.kind());
            assert_eq!(found, expected, "{term}");
            outcomes.insert(format!("{:?}", expected.err()));
        }
    }
    assert!(outcomes.len() >= 3, "{outcomes:?}");
}

#[test]
fn showing_each_tau_rule_changes_no_result() {
    for term in terms(Forms::Source, 2, 60) {
        let Ok(value) = term.evaluate(Strategy::ByValue, 10) else {
            continue;
        };
        let last = term.steps(Schedule::Permutations, 5_000).unwrap().last();
        assert_eq!(
            last.map_or(term, |step| parse(step.unwrap().state())),
            value
        );
    }
}
