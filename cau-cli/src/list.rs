//! `cau list`.

use cau_runtime::report;

use crate::arguments::Source;
use crate::choice::SHORT_DIGEST;
use crate::console::Console;
use crate::entries::{Entries, Entry};
use crate::problem::Problem;
use crate::text::{cut, outcome};

const RESULT_CHARACTERS: usize = 80;

pub fn run(source: &Source, console: &mut Console) -> Result<(), Problem> {
    for entry in Entries::open(source)? {
        let Entry { number, record, .. } = entry?;
        if number == 1 {
            console.print("  entry  record        program       result as recorded, not replayed");
        }
        if console.is_open() {
            console.print(format_args!(
                "{number:7}  {:.SHORT_DIGEST$}  {:.SHORT_DIGEST$}  {}",
                record.digest(),
                record.program_digest(),
                cut(&outcome(&report::outcome(&record)), RESULT_CHARACTERS)
            ));
        }
    }
    Ok(())
}
