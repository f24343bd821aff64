//! `cau backtest`.

mod json;
mod page;
mod plain;
mod tally;
mod trial;

use std::fmt::Display;

use cau_archive::tools::is_standard_input;
use cau_runtime::report::Coverage;

use crate::arguments::{Backtest, Report, Selection, Source};
use crate::console::Console;
use crate::entries::{Entries, Entry};
use crate::export;
use crate::problem::Problem;
use tally::Tally;

pub fn run(arguments: &Backtest, console: &mut Console) -> Result<(), Problem> {
    if is_standard_input(&arguments.with) && is_standard_input(&arguments.source.file) {
        return Err(Problem::unusable(
            "only one of the two files can be standard input",
        ));
    }
    let source: Source = arguments.source.with_file(&arguments.with);
    let rule: Entry = Entries::one(&source, &Selection::default())?;
    if rule.number > 1 {
        console.remark(&format!("the rule is that of {rule}, the last"));
    }
    let entries: Entries = Entries::open(&arguments.source, &arguments.selection)?;
    let counts_branches: bool = arguments.format == Report::Html;
    let (tally, coverage): (Tally, Coverage) = trial::run(entries, &rule.record, counts_branches)?;
    let document: Box<dyn Display> = match arguments.format {
        Report::Text => Box::new(plain::Document(&tally)),
        Report::Json => Box::new(json::document(&tally, rule.record.rule_digest())),
        Report::Html => Box::new(page::Page {
            tally: &tally,
            rule: rule.record.rule_digest(),
            lines: coverage
                .lines(&rule.record)
                .map_err(|error| rule.unexplained(&error))?,
            uncounted: coverage.uncounted,
        }),
    };
    export::deliver(&document, arguments.output.as_deref(), console)
}
