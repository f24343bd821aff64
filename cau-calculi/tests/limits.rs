//! Deep, growing and garbled input, on a stack of 2 MiB.

use cau_calculi::focus::{self, Language, Typing};
use cau_calculi::lazy::{Demand, Program, Semantics};
use cau_calculi::{ErrorKind, audit, steps, systems};

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

/// `shape` nested in itself at its `□`.
fn nest(shape: &str, core: &str, depth: usize) -> String {
    let (before, after) = shape.split_once('□').unwrap();
    format!("{}{core}{}", before.repeat(depth), after.repeat(depth))
}

#[test]
fn every_kind_of_nesting_is_refused_when_too_deep() {
    on_small_stack(|| {
        let audit = [
            "(□)",
            "f (□)",
            "f !{ □ }",
            "λx. □",
            "|x, y| □",
            "let! x = □; x",
            "if □ { 1 } else { 2 }",
            "if a { 1 } else □",
            "inspect { t(a, b) => □ }",
            "⌊□⌋",
            "![⌈□⌉]{ 1 }",
            "f (x)[□]",
            "[r] ▷ □",
        ];
        let focus = [
            "(□)",
            "force f thunk { □ }",
            "case □ { }",
            "case x { inl y. □ }",
            "x[□/y]",
            "x[z = f □]",
            "x to y. □",
        ];
        let lazy = [
            "f (□)",
            "C [□]",
            "observe \"o\" (□)",
            "let f x = □ in 1",
            "case 1 of { _ -> □ }",
            "1 : □",
            "if □",
        ];
        for (system, shapes) in [("cau", &audit[..]), ("pvam", &focus), ("mark-2", &lazy)] {
            for shape in shapes {
                let error = steps(system, &nest(shape, "1", 300), 1).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::TooDeep, "{shape}: {error}");
                assert!(error.position().is_some());
            }
        }
        for shape in ["(□)", "↓□", "a ⊃ □", "a ∨ □"] {
            let error = Typing::parse(&format!("⊢ {}", nest(shape, "a", 300))).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::TooDeep);
        }
    });
}

#[test]
fn the_deepest_terms_are_checked_and_translated() {
    on_small_stack(|| {
        for (language, shape, core, depth) in [
            (Language::Cbpv, "force thunk { □ }", "return 1", 98),
            (Language::Cbpv, "return 1 to x. □", "return 1", 196),
            (
                Language::Cbpv,
                "case (inl 1) { inl x. □ | inr y. 1 + 1 }",
                "return 1",
                196,
            ),
            (Language::LambdaKappa, "1 to x. □", "return 1", 196),
            (Language::Ljq, "□[z = f x]", "(return x)", 196),
            (Language::Ljt, "□[x ε/y]", "(x ε)", 196),
        ] {
            let term = focus::Term::parse(language, &nest(shape, core, depth)).unwrap();
            assert_eq!(term.check(&term.infer().unwrap()), Ok(()));
            assert_eq!(
                term.translate(Language::LambdaKappa).unwrap().language(),
                Language::LambdaKappa
            );
        }
        let long = focus::Term::parse(Language::Cbpv, &nest("□ 1", "force f", 5_000)).unwrap();
        assert_eq!(long.infer().unwrap_err().kind(), ErrorKind::TooDeep);
        assert_eq!(
            long.translate(Language::LambdaKappa).unwrap_err().kind(),
            ErrorKind::TooDeep
        );
    });
}

#[test]
fn long_chains_are_printed_compared_and_dropped() {
    on_small_stack(|| {
        let text = format!(
            "![{}]{{ {} }}",
            nest("t(β, □)", "β", 10_000),
            nest("□ + 1", "x", 10_000)
        );
        let term = audit::Term::parse(&text).unwrap();
        assert_eq!(term.to_string(), text);
        assert_eq!(term.normal_form().unwrap(), term);
    });
}

#[test]
fn growing_terms_are_stopped() {
    on_small_stack(|| {
        let doubling = audit::Term::parse(&nest("(λx. λf. f x x) (□)", "1", 40)).unwrap();
        let by_rules = doubling.evaluate(audit::Strategy::ByValue, 100);
        assert_eq!(by_rules.unwrap_err().kind(), ErrorKind::TooLarge);

        let doubling = nest("return thunk { force x x } to x. □", "return x", 40);
        let doubling = focus::Term::parse(Language::Cbpv, &doubling).unwrap();
        assert_eq!(
            doubling.run(focus::Machine::Ck, 1_000).unwrap_err().kind(),
            ErrorKind::TooLarge
        );

        let counting = "letrec count n = if n == 0 then 0 else 1 + count (n - 1) in count 2000";
        let counting = Program::parse(counting).unwrap();
        let run = |semantics| counting.run(semantics, Demand::Full, 1_000_000);
        assert_eq!(
            run(Semantics::Natural).value().unwrap_err().kind(),
            ErrorKind::TooDeep
        );
        assert_eq!(run(Semantics::Mark2).value(), Ok("2000"));
    });
}

#[test]
fn a_long_chain_of_closures_is_refused_when_read_back() {
    on_small_stack(|| {
        let text = "(λf. force f f 3000 thunk { return 0 }) thunk { λf. λn. λk.
            n == 0 to b. case b { inl y. return k | inr y. n - 1 to m. force f f m thunk { force k } } }";
        let error = focus::Term::parse(Language::Cbpv, text)
            .unwrap()
            .run(focus::Machine::Fjam, 1_000_000);
        assert_eq!(error.unwrap_err().kind(), ErrorKind::TooDeep);
    });
}

#[test]
fn garbled_examples_run_or_are_refused_with_a_position() {
    let mut rng = fastrand::Rng::with_seed(3);
    let alphabet: Vec<char> = systems()
        .iter()
        .flat_map(|system| system.example().chars())
        .chain("#⌊⌈↑∘·@|-".chars())
        .collect();
    let (mut ran, mut refused) = (0, 0);
    for system in systems().iter().cycle().take(3_000) {
        let mut text: Vec<char> = system.example().chars().collect();
        let at = rng.usize(..text.len());
        let end = text.len().min(at + rng.usize(..3));
        text.splice(at..end, rng.choice(&alphabet).copied());
        match steps(system.name(), &String::from_iter(text), 12) {
            Ok(run) => ran += usize::from(run.count() > 0),
            Err(error) => {
                assert!(
                    error.position().is_some() || error.kind() == ErrorKind::Unsupported,
                    "{error}"
                );
                refused += 1;
            }
        }
    }
    assert!(ran > 200 && refused > 200, "{ran} and {refused}");
}
