//! Every form, however `cau` is reached and whatever lints are on.

use std::path::Path;

use crate::{Crate, ROOT};

const EVERY_FORM: &str = include_str!("sources/every_form.rs");

const MAIN: &str = r#"
mod every_form;

fn main() -> Result<(), rules::Error> {
    every_form::run()?;
    println!("done");
    Ok(())
}
"#;

const FACADE: &str = r"
pub use cau;
pub use cau::Data as Fact;

#[macro_export]
macro_rules! fact {
    ($item:item) => {
        #[derive($crate::Fact)]
        #[cau(crate = $crate::cau)]
        $item
    };
}
";

const THROUGH_FACADE: &str = r"
use facade::cau as rules;

#[derive(facade::cau::Data)]
struct ByPath(u8);

#[derive(facade::Fact)]
struct ByOtherName(u8);

facade::fact! { struct ByMacro(u8); }

fn sum() -> Result<i64, rules::Error> {
    facade::cau::cau! { ByPath(1).0 + ByOtherName(2).0 + ByMacro(3).0 }
}
";

const LINTS: &str = "
#![warn(clippy::pedantic, clippy::nursery, clippy::unwrap_used, clippy::indexing_slicing)]
#![warn(unused, rust_2018_idioms, unused_qualifications, unused_results, unused_lifetimes)]
#![warn(trivial_casts, trivial_numeric_casts, let_underscore_drop, single_use_lifetimes)]
#![warn(clippy::shadow_unrelated, clippy::shadow_same, clippy::shadow_reuse)]
#![forbid(unsafe_code)]
";

fn renamed(name: &str, edition: u32, attributes: &str) -> Crate {
    Crate::new(name, edition, ("audit", "cau", Path::new(ROOT)))
        .with(
            "main.rs",
            &format!("{attributes}use audit as rules;\n{MAIN}"),
        )
        .with("every_form.rs", EVERY_FORM)
}

#[test]
fn renamed_in_an_edition_2021_crate() {
    renamed("renamed", 2021, "").prints(&["run"], "done\n");
}

#[test]
fn reached_only_through_another_crate() {
    let facade = Crate::using_cau("facade").with("lib.rs", FACADE);
    let main = MAIN.replace(
        "every_form::run()?;",
        "every_form::run()?; assert_eq!(sum()?, 6);",
    );
    Crate::new("behind_facade", 2024, ("facade", "facade", &facade.0))
        .with("main.rs", &format!("{THROUGH_FACADE}{main}"))
        .with("every_form.rs", EVERY_FORM)
        .prints(&["run"], "done\n");
}

#[test]
fn clean_under_strict_lints() {
    renamed("linted", 2024, LINTS).prints(&["clippy", "--", "-D", "warnings"], "");
}

const BILLING: &str = include_str!("sources/billing.rs");

const CUSTOMER: &str = r#"
use billing::{Account, Plan, gross};

#[billing::audit::audited]
fn due(account: &Account) -> Option<u64> {
    account.net().map(gross)
}

fn main() -> Result<(), billing::audit::Error> {
    let account = Account { plan: Plan::Seats(2), credits: vec![800], card: String::new() };
    let told = billing::audit::audit!(due(&account))?.explain().to_string();
    println!("{}", told.contains("gross(net = 1000) → 1190") && told.contains("from 1800 to 1000"));
    Ok(())
}
"#;

#[test]
fn audited_functions_are_clean_under_strict_lints_and_link_across_crates() {
    let root = format!("{LINTS}pub use audit;\nmod rules;\npub use rules::*;\n");
    let billing = Crate::new("billing", 2021, ("audit", "cau", Path::new(ROOT)))
        .with("lib.rs", &root)
        .with("rules.rs", BILLING);
    billing.prints(&["clippy", "--", "-D", "warnings"], "");
    Crate::new("customer", 2024, ("billing", "billing", &billing.0))
        .with("main.rs", CUSTOMER)
        .prints(&["run"], "true\n");
}
