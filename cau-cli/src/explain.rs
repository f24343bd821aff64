//! `cau explain`.

use cau_runtime::report::{self, Account, Options};

use crate::arguments::Explain;
use crate::console::Console;
use crate::entries::{Entries, Entry};
use crate::problem::Problem;

pub fn run(arguments: &Explain, console: &mut Console) -> Result<(), Problem> {
    let (entries, options) = (Entries::open(&arguments.source)?, options(arguments));
    if let Some(choice) = &arguments.entry {
        let entry = entries.with_progress().choose(choice)?;
        let account = account(&entry, options)?;
        print_heading(&entry, console);
        print_account(&entry, &account, console);
        return Ok(());
    }
    let mut entries = entries.peekable();
    while let Some(entry) = entries.next().transpose()? {
        if !console.is_open() {
            entry.verify()?;
            continue;
        }
        match account(&entry, options) {
            Ok(account) => {
                if entry.number > 1 {
                    console.print("");
                }
                if entry.number > 1 || entries.peek().is_some() {
                    print_heading(&entry, console);
                }
                print_account(&entry, &account, console);
            }
            Err(problem) => console.report(problem),
        }
    }
    Ok(())
}

/// The same as the methods of `Explanation` give.
fn options(arguments: &Explain) -> Options {
    let usual = Options {
        observe: true,
        ..Options::default()
    };
    match (arguments.depth, arguments.width, arguments.units) {
        (None, None, None) => usual,
        (depth, width, units) => Options {
            depth: depth.unwrap_or(usual.depth),
            width: width.unwrap_or(usual.width),
            units: units.unwrap_or(usual.units),
            text_bytes: (width.unwrap_or(0).saturating_mul(3)).clamp(usual.text_bytes, 1 << 16),
            kept_lines: 1_000_000,
            fit: None,
            ..usual
        },
    }
}

fn account(entry: &Entry, options: Options) -> Result<Account, Problem> {
    entry.verify()?;
    report::account(&entry.record, options).map_err(|error| entry.refuted(&error))
}

fn print_heading(entry: &Entry, console: &mut Console) {
    let (number, digest) = (entry.number, entry.record.digest());
    console.print(format_args!("== Entry {number}: {digest}"));
}

fn print_account(entry: &Entry, account: &Account, console: &mut Console) {
    console.print(account);
    for story in &account.stories {
        match (story.number, story.observations.last()) {
            (_, None) => {}
            // A snapshot is cut much sooner than this.
            (0, Some(_)) => {
                console.print(format_args!(
                    "\nObservations\n{}",
                    entry.record.observations()
                ));
            }
            (unit, Some(last)) => {
                console.print(format_args!("\nObservations of unit {unit}\n{}", last.text));
            }
        }
    }
}
