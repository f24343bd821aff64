//! `cau extract`.

use std::io::{self, Write};
use std::path::Path;

use cau_archive::tools::{self, Checkpoint, Kind, Numbers};

use crate::arguments::Extract;
use crate::console::Console;
use crate::entries::Entries;
use crate::problem::Problem;
use crate::progress::Bar;
use crate::text::counted;

pub fn run(arguments: &Extract, console: &mut Console) -> Result<(), Problem> {
    let (path, target): (&Path, &Path) = (arguments.source.stored()?, &arguments.output);
    let mut entries: Entries = Entries::open(&arguments.source, arguments.selection.required()?)?;
    let chosen: Numbers = entries.numbers()?;
    if entries.summary().kind == Some(Kind::Log) {
        return Err(
            Problem::unusable("a log has no tree to prove an entry by; an archive has")
                .within(&entries.file),
        );
    } else if chosen.is_empty() {
        return Err(Problem::unusable("no entry with a record is chosen").within(&entries.file));
    }
    let bar: Bar = Bar::new();
    entries.options.progress = Some(bar.progress());
    let write = |out: &mut dyn Write| tools::extract(path, &chosen, &entries.options, out, target);
    let written = if tools::is_standard_input(target) {
        write(&mut io::stdout().lock())
    } else {
        tools::write_new(target, write)
    };
    bar.clear();
    let checkpoint: Checkpoint = written.map_err(|error| Problem::of_reading(&error))?;
    if !tools::is_standard_input(target) {
        let [count, size]: [String; 2] =
            [chosen.count(), checkpoint.size].map(|own| counted(own, "entry", "entries"));
        console.print(format_args!(
            "extracted {count} ({chosen}), with proofs for the checkpoint of {size}"
        ));
    }
    if !checkpoint.has_signature() {
        console.remark("the archive is not signed, so nobody vouches for that checkpoint");
    }
    Ok(())
}
