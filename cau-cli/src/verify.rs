//! `cau verify`.

use cau_runtime::Digest;
use cau_runtime::report::{self, Census, Stranger};

use crate::arguments::Verify;
use crate::census;
use crate::console::Console;
use crate::entries::{Entries, Entry};
use crate::problem::Problem;
use crate::text::{counted, cut, outcome};

/// What the entries so far have shown.
#[derive(Default)]
struct Findings {
    last: Option<Last>,
    /// The first entry's result.
    result: String,
    dialect: Option<String>,
    refuted: u64,
    census: Census,
    /// The first entry whose record has the kept digest.
    kept_record: Option<u64>,
    /// The entry after which the log had the kept digest as its head.
    kept_head: Option<u64>,
}

/// The last entry without its record, whose replays can take much memory.
struct Last {
    number: u64,
    head: Digest,
    record: Digest,
}

pub fn run(arguments: &Verify, console: &mut Console) -> Result<(), Problem> {
    let mut entries = Entries::open(&arguments.source)?.with_progress();
    let mut findings = Findings {
        census: Census::new(&arguments.rules),
        ..Findings::default()
    };
    let mut torn_end: Option<Problem> = None;
    while let Some(entry) = entries.next() {
        match entry {
            Ok(entry) => {
                let stranger: Option<Stranger> = report::count(&entry.record, &mut findings.census)
                    .map_err(|error| Problem::of_reading(&error).within(&entry))?;
                if let Err(problem) = check(&entry, &arguments.programs, stranger) {
                    findings.refuted += 1;
                    entries.interrupt(|| console.report(problem));
                }
                findings.add(entry, arguments.digest);
            }
            Err(problem) if entries.is_torn() && findings.last.is_some() => {
                torn_end = Some(problem)
            }
            Err(problem) => return Err(problem),
        }
    }
    match findings.verdict(arguments, torn_end.is_some()) {
        Ok(lines) => lines.into_iter().for_each(|line| console.print(line)),
        Err(problem) => console.report(problem.within(&entries.file)),
    }
    torn_end.map_or(Ok(()), Err)
}

fn check(entry: &Entry, allowed: &[Digest], stranger: Option<Stranger>) -> Result<(), Problem> {
    let program = entry.record.program_digest();
    if !allowed.is_empty() && !allowed.contains(&program) {
        let message = format!("it ran the program {program}, which --program does not name");
        return Err(Problem::refuted(message).within(entry));
    }
    if let Some(Stranger {
        rule,
        is_contributing,
    }) = stranger
    {
        let who: &str = if is_contributing {
            "a contributing unit"
        } else {
            "it"
        };
        let message = format!("{who} ran the rule {rule}, which --rule does not name");
        return Err(Problem::refuted(message).within(entry));
    }
    entry.verify()
}

impl Findings {
    fn add(&mut self, entry: Entry, kept: Option<Digest>) {
        if kept == Some(entry.head) {
            self.kept_head = Some(entry.number);
        }
        if kept.is_some_and(|kept| kept == entry.record.digest()) {
            self.kept_record.get_or_insert(entry.number);
        }
        if entry.number == 1 {
            self.result = outcome(&report::outcome(&entry.record));
        }
        self.dialect = report::former_dialect(&entry.record);
        let (number, head, record) = (entry.number, entry.head, entry.record.digest());
        self.last = Some(Last {
            number,
            head,
            record,
        });
    }

    fn verdict(&self, arguments: &Verify, is_torn: bool) -> Result<Vec<String>, Problem> {
        let Some(last) = &self.last else {
            return Ok(Vec::new());
        };
        let entries = counted(last.number, "entry", "entries");
        if self.refuted > 0 {
            return Err(Problem::refuted(match last.number {
                1 => "not verified".into(),
                _ => format!("not verified: {} of {entries}", self.refuted),
            }));
        }
        let matched = arguments.digest.map(|_| self.matched(last)).transpose()?;
        let mut lines: Vec<String> = Vec::new();
        let is_one_record: bool = last.number == 1 && !is_torn;
        if is_one_record {
            lines.extend([
                "verified 1 record".into(),
                format!("result   {}", cut(&self.result, 200)),
                format!("record   {}", last.record),
            ]);
        } else {
            let extent = if is_torn { " before a torn end" } else { "" };
            lines.push(format!("verified {entries}{extent}"));
            lines.push(format!("head     {}", last.head));
        }
        lines.extend(census::lines(&self.census, is_one_record));
        lines.extend(
            self.dialect
                .iter()
                .map(|remark| format!("dialect  a run {remark}")),
        );
        lines.extend(matched);
        if !arguments.programs.is_empty() {
            lines.push("--program matches every entry".into());
        }
        if !arguments.rules.is_empty() {
            lines.push("--rule matches every run, contributing ones too".into());
        }
        Ok(lines)
    }

    /// What the kept digest vouches for.
    fn matched(&self, last: &Last) -> Result<String, Problem> {
        match (self.kept_head, self.kept_record) {
            (Some(number), _) if number == last.number => {
                Ok("--digest matches the head, which covers every entry and their order".into())
            }
            (Some(number), _) => Err(Problem::refuted(format!(
                "--digest was the head after entry {number}, but the log has grown by {} since",
                counted(last.number - number, "entry", "entries")
            ))),
            (None, Some(_)) if last.number == 1 => Ok("--digest matches the record".into()),
            (None, Some(number)) => Ok(format!(
                "--digest matches the record of entry {number}, and covers no other entry"
            )),
            (None, None) if last.number == 1 => Err(Problem::refuted(format!(
                "--digest does not match the record, which is {}",
                last.record
            ))),
            (None, None) => Err(Problem::refuted(format!(
                "--digest matches no record and not the head, which is {}",
                last.head
            ))),
        }
    }
}
