//! `cau export`.

mod dot;
mod graph;
pub mod html;
mod prov;
mod target;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use cau_archive::tools::is_standard_input;
use cau_runtime::report::UnitNames;
use cau_runtime::{Error, Record};

use crate::arguments::{Chosen, Export, Format};
use crate::console::Console;
use crate::entries::{Entries, Entry, remark_on_default};
use crate::problem::Problem;
use graph::Graph;

pub fn run(arguments: &Export, console: &mut Console) -> Result<(), Problem> {
    let Chosen { source, selection } = &arguments.chosen;
    let entry: Entry = Entries::one(source, selection)?;
    let document =
        document(&entry.record, arguments.format).map_err(|error| entry.unexplained(&error))?;
    deliver(&document, arguments.output.as_deref(), console)?;
    remark_on_default(&entry, selection, "exported", console);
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
    let Some(path) = file.filter(|path| !is_standard_input(path)) else {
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
