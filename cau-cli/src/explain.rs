//! `cau explain`.

use cau_runtime::report::{self, Options};

use crate::arguments::Explain;
use crate::console::Console;
use crate::entries::{Entries, Entry};
use crate::problem::Problem;

pub fn run(arguments: &Explain, console: &mut Console) -> Result<(), Problem> {
    let (
        Explain {
            source, selection, ..
        },
        options,
    ): (&Explain, Options) = (arguments, options(arguments));
    if selection.entry.is_some() {
        let entry: Entry = Entries::one(source, selection)?;
        let text: String = explanation(&entry, options)?;
        print_heading(&entry, console);
        console.print(text);
        return Ok(());
    }
    let entries: Entries = Entries::open(source, selection)?;
    let (bar, mut entries, mut is_first) = (entries.bar.clone(), entries.peekable(), true);
    if entries.peek().is_none() {
        console.remark("no entry with a record is chosen");
    }
    // From here on, what is printed shows that the work goes on.
    bar.clear();
    while let Some(entry) = entries.next().transpose()? {
        if !console.is_open() {
            entry.verify()?;
            continue;
        }
        match entry.verify().and_then(|()| explanation(&entry, options)) {
            Ok(text) => {
                if !std::mem::take(&mut is_first) {
                    console.print("");
                }
                if entry.number > 1 || entries.peek().is_some() {
                    print_heading(&entry, console);
                }
                console.print(text);
            }
            Err(problem) => console.report(problem),
        }
    }
    Ok(())
}

fn options(arguments: &Explain) -> Options {
    let options = Options::default();
    let options = arguments.depth.map_or(options, |n| options.with_depth(n));
    let options = arguments.width.map_or(options, |n| options.with_width(n));
    arguments.units.map_or(options, |n| options.with_units(n))
}

fn explanation(entry: &Entry, options: Options) -> Result<String, Problem> {
    let options = Options {
        observe: true,
        ..options
    };
    let told =
        report::account(&entry.record, options).map_err(|error| entry.unexplained(&error))?;
    let sections = told.stories.iter().filter_map(|story| {
        let last = story.observations.last()?;
        Some(match story.number {
            // A snapshot is cut much sooner than this.
            0 => format!("\n\nObservations\n{}", entry.record.observations()),
            unit => format!("\n\nObservations of unit {unit}\n{}", last.text),
        })
    });
    let observations: String = sections.collect();
    Ok(format!("{told}{observations}"))
}

fn print_heading(entry: &Entry, console: &mut Console) {
    let (number, digest) = (entry.number, entry.record.digest());
    console.print(format_args!("== Entry {number}: {digest}"));
}
