//! `cau export`.

mod dot;
mod graph;
pub mod html;
mod prov;
mod target;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use cau_runtime::report::UnitNames;
use cau_runtime::{Error, Record};

use crate::arguments::{Export, Format};
use crate::console::Console;
use crate::entries::Entries;
use crate::input;
use crate::problem::Problem;
use graph::Graph;

pub fn run(arguments: &Export, console: &mut Console) -> Result<(), Problem> {
    let entries = Entries::open(&arguments.source)?.with_progress();
    let entry = match &arguments.entry {
        Some(choice) => entries.choose(choice)?,
        None => entries.choose_last()?,
    };
    entry.verify()?;
    let document =
        document(&entry.record, arguments.format).map_err(|error| entry.unexplained(&error))?;
    deliver(&document, arguments.output.as_deref(), console)?;
    if arguments.entry.is_none() && entry.number > 1 {
        let number = entry.number;
        console.remark(&format!(
            "exported the last of {number} entries; --entry chooses another"
        ));
    }
    Ok(())
}

fn document(record: &Record, format: Format) -> Result<Box<dyn Display>, Error> {
    let graph = |names: UnitNames| Graph::of(record, names);
    Ok(match format {
        Format::Html => Box::new(html::Page::of(record, graph(UnitNames::Numbers)?)?),
        Format::Prov => Box::new(prov::Document(graph(UnitNames::Digests)?)),
        Format::Dot => Box::new(dot::Document(graph(UnitNames::Numbers)?)),
    })
}

/// To the file, or else to standard output.
pub fn deliver(
    document: &dyn Display,
    file: Option<&Path>,
    console: &mut Console,
) -> Result<(), Problem> {
    let Some(path) = file.filter(|path| !input::is_standard(path)) else {
        console.print(document);
        return Ok(());
    };
    save(document, path)
        .map_err(|error| Problem::unusable(format!("cannot write {}: {error}", path.display())))
}

fn save(document: &dyn Display, path: &Path) -> io::Result<()> {
    let mut file = BufWriter::new(target::create(path)?);
    writeln!(file, "{document}")?;
    file.flush()
}
