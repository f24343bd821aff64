use crate::common::{Desk, Ending, run, succeeded};
use crate::refused;

fn step(flags: &str, term: &str) -> Ending {
    run(Desk::new().command(&format!("step {flags}")).arg(term), "")
}

#[test]
fn a_derivation_has_one_rule_a_line() {
    let term = "!{ let! x = !{ 1 + 1 }; x * x }";
    let derivation = "           !{ let! x = !{ 1 + 1 }; x * x }
δ          !{ let! x = ![δ]{ 2 }; x * x }
β!         ![t(β!, app(app(r, δ), δ))]{ 2 * 2 }
δ          ![t(β!, t(app(app(r, δ), δ), δ))]{ 4 }
";
    assert_eq!(succeeded(step("--system cau", term)), derivation);
    assert_eq!(
        succeeded(Desk::new().cau("step --system cau -", term)),
        derivation
    );
}

#[test]
fn every_listed_system_runs_its_example() {
    let list = succeeded(Desk::new().cau("step --list", ""));
    let lines: Vec<&str> = list.lines().collect();
    assert_eq!(lines.len(), 2 * cau_calculi::systems().len());
    for pair in lines.chunks(2) {
        let name = pair[0].split(' ').next().unwrap();
        let out = succeeded(step(
            &format!("--system {name}"),
            pair[1].trim().trim_matches('\''),
        ));
        assert!(out.lines().count() > 1, "{name}");
        assert_eq!(
            out.ends_with("\n-- xs\n1 : _\n"),
            pair[1].contains("observe"),
            "{name}"
        );
    }
}

#[test]
fn a_run_without_a_result_prints_its_steps_and_exits_with_1() {
    let (status, out, errors) = step("--system cau --max-steps 2", "!{ (λx. x x) (λx. x x) }");
    let cause = "cau: the run needs more than 2 steps; allow more with --max-steps\n";
    assert_eq!((status, out.lines().count(), &errors[..]), (1, 3, cause));
    let (status, out, errors) = step("--system cau", "!{ 1 / (1 - 1) }");
    assert_eq!((status, out.lines().count()), (1, 2));
    assert!(errors.contains("zero"), "{errors}");
}

#[test]
fn what_cannot_start_exits_with_2() {
    refused(step("--system cau", "1 +"), 2, "cau: 1:4: ");
    refused(step("--system cau", &"(".repeat(10_000)), 2, "levels deep");
    refused(
        step("--system krivine", "1"),
        2,
        "choose from cau, cau-name",
    );
    refused(step("--max-steps 1", "1"), 2, "--system");
}
