//! What explanations say of audited functions.

use cau::{audit, audited};

#[audited]
fn tax(income: u64, bands: &[(u64, u64)]) -> u64 {
    let mut due = 0;
    for &(floor, percent) in bands {
        if income <= floor {
            return due;
        }
        due += (income - floor) * percent / 100;
    }
    due
}

#[test]
fn a_story_has_rounds_assignments_and_the_return() {
    let unit = audit!(tax(300, &[(100, 10), (500, 20)])).unwrap();
    let story = "\
Result: 20
Inputs
  income = 300
  bands = [(100, 10), (500, 20)]
Steps
  mut due = 0
  for &(floor, percent) in bands: 2 rounds
    round 1: &(floor, percent) = (100, 10)
      if income <= floor → 300 <= 100 → false
      due += (income - floor) * percent / 100 → due += (300 - 100) * 10 / 100, so due goes from 0 to 20
    round 2: &(floor, percent) = (500, 20)
      if income <= floor → 300 <= 500 → true, so its branch is taken
      return due → return 20, which ends the call";
    assert_eq!(unit.explain().to_string(), story);
}

#[test]
fn a_long_loop_is_folded() {
    #[audited]
    fn squares(count: u64) -> usize {
        let mut all = Vec::new();
        for n in 0..count {
            all.push(n * n);
        }
        all.len()
    }
    let told = audit!(squares(20_000)).unwrap().explain().to_string();
    assert!(
        told.lines().count() < 30
            && told.contains("20000 rounds")
            && told.contains("round 20000: n = 19999"),
        "{told}"
    );
}
