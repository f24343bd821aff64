//! An explanation names a snapshot, and shows only the rows that were read.

use std::collections::BTreeSet;

use cau::{Snapshot, audit, audited, cau};

use crate::{Rate, Tariff, in_block, in_function, name, rates, tariff, told};

fn zones(story: &str) -> Vec<&str> {
    let all = story
        .match_indices("Z0")
        .map(|(place, _)| &story[place..place + 6]);
    BTreeSet::from_iter(all).into_iter().collect()
}

#[test]
fn it_is_named_among_the_inputs_and_is_no_unit() {
    let rates = rates(20_000);
    for record in [
        in_block(&rates, 7).record(),
        in_function(&rates, 7).record(),
    ] {
        let story = told(&record);
        assert!(
            story.contains(&format!("\n  rates = <{}: 20000 items>\n", name(&rates))),
            "{story}"
        );
        assert!(
            story.contains("107 * 2 → 214") && !story.contains("Unit"),
            "{story}"
        );
        assert!(
            zones(&story).iter().all(|zone| *zone == "Z00007"),
            "{story}"
        );
    }
}

#[test]
fn nor_are_its_rows_shown_when_they_are_handed_on() {
    #[audited]
    fn pick(rates: &[Rate], row: usize) -> Rate {
        rates[row].clone()
    }
    #[audited]
    fn quote(tariff: &Snapshot<Tariff>) -> u32 {
        let all = cau::note("all", &tariff.rates);
        pick(all, 7).cents + count(&tariff.rates)
    }
    fn count(rates: &[Rate]) -> u32 {
        rates.len() as u32
    }
    let tariff = tariff(40);
    let block = cau! { !{
        fn pick(rates: &[Rate], row: usize) -> Rate { rates[row] }
        let all = note("all", &tariff.rates);
        pick(all, 7).cents + count(&tariff.rates) + pick(&tariff.rates[5..], 2).cents
    } };
    let stories = [
        block.unwrap().record(),
        audit!(quote(&tariff)).unwrap().record(),
    ]
    .map(|own| told(&own));
    assert!(
        stories[0].contains(&format!("<35 items of {}>", name(&tariff))),
        "{}",
        stories[0]
    );
    for story in stories {
        assert_eq!(zones(&story), ["Z00007"], "{story}");
        assert!(
            story.contains(&format!("tariff = <{}>", name(&tariff))),
            "{story}"
        );
        assert!(
            story.contains(&format!("<40 items of {}>", name(&tariff))),
            "{story}"
        );
    }
}

#[test]
fn nor_in_a_failure() {
    let rates = rates(40);
    let error = cau! { !{ rates[40].cents } }.unwrap_err();
    let story = format!("{error:?}\n{}", error.explain());
    assert!(
        zones(&story).is_empty() && story.contains(&name(&rates)),
        "{story}"
    );
}

#[test]
fn a_row_that_was_read_is_shown_with_its_short_lists() {
    let bands = Snapshot::new(vec![vec![1, 2], vec![3, 4], vec![5; 17]]).unwrap();
    let unit = cau! { !{ let short = &bands[1]; let long = &bands[2]; short[0] + long[0] } };
    let story = told(&unit.unwrap().record());
    assert!(
        story.contains("→ [3, 4]") && !story.contains("[1, 2]"),
        "{story}"
    );
    assert!(
        story.contains(&format!("→ <17 items of {}>", name(&bands))),
        "{story}"
    );
}
