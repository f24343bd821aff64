//! Call by need gives the values of call by name, in no more β steps.

use cau::{ErrorKind, Limits, Rule};

use super::Tally;
use super::generate::{Feature, Generator, Type};

const PROGRAMS: u64 = 3000;

#[test]
fn need_gives_the_values_of_name_in_no_more_steps() {
    let mut tally = Tally::default();
    for seed in 0..PROGRAMS {
        let mut generator = Generator::new(seed, &[Feature::Units, Feature::Data]);
        let term = generator.term(&Type::Int, 3 + seed as u32 % 3).in_unit();
        let by_name = term.run(Some("name"), Limits::default().fuel(5000));
        if by_name
            .as_ref()
            .is_err_and(|error| error.kind() == ErrorKind::Limit)
        {
            continue;
        }
        match (by_name, term.run(Some("need"), Limits::default())) {
            (Ok(by_name), Ok(by_need)) => {
                let [by_name, by_need] = [by_name, by_need].map(|value| {
                    let unit = value.as_unit().unwrap();
                    let steps = unit.trail().unwrap().count(Rule::Beta);
                    (unit.value().to::<i64>().unwrap(), steps)
                });
                assert_eq!(by_need.0, by_name.0, "seed {seed}: {term:?}");
                assert!(by_need.1 <= by_name.1, "seed {seed}: {term:?}");
                tally.count("value", true);
                tally.count("fewer steps", by_need.1 < by_name.1);
            }
            (Err(by_name), Err(by_need)) => {
                assert_eq!(by_need.kind(), by_name.kind(), "seed {seed}: {term:?}");
                tally.count("error", true);
            }
            (by_name, by_need) => panic!("seed {seed}: {term:?}\n{by_name:?}\n{by_need:?}"),
        }
    }
    tally.require(&[("value", 2000), ("fewer steps", 200), ("error", 50)]);
}
