//! Records to try the command on, and a directory to run it in.

#[allow(dead_code, reason = "each test program needs only some")]
pub mod archive;
pub mod backtest;
pub mod loan;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use cau::{Audited, Log, Record, cau};
use tempfile::TempDir;

/// Text that means something in HTML, DOT, JSON or a terminal.
pub const HOSTILE: &str =
    "</script><!--<img src=x onerror=alert(1)>\"'\\N&lt;\u{1b}[2J\u{9b}\u{202e}\r\n\\";

/// How a process ended: its exit status, standard output and standard error.
pub type Ending = (i32, String, String);

pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The arguments are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cau"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        command
    }

    pub fn cau(&self, arguments: &str, input: &str) -> Ending {
        run(&mut self.command(arguments), input)
    }

    pub fn export(&self, format: &str, record: &Record) -> String {
        succeeded(self.cau(&format!("export --format {format} -"), &text(record)))
    }

    /// Writes the file `log`, and returns its text.
    pub fn log(&self, records: impl IntoIterator<Item = Record>) -> String {
        let mut log = Log::open(self.path("log")).unwrap();
        for record in records {
            log.append(&record).unwrap();
        }
        drop(log);
        std::fs::read_to_string(self.path("log")).unwrap()
    }
}

pub fn run(command: &mut Command, input: &str) -> Ending {
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child =
        (piped.spawn()).unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let mut pipe = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command may end without reading all its input.
        scope.spawn(move || pipe.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, errors)
}

#[track_caller]
pub fn succeeded((status, out, errors): Ending) -> String {
    assert_eq!((status, &errors[..]), (0, ""));
    out
}

pub fn text(record: &Record) -> String {
    let mut bytes: Vec<u8> = Vec::new();
    record.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Draws on a unit and a host function, and fails if there are no guests.
pub fn share(guests: i64) -> Record {
    let (price, tip) = (40, |bill: i64| bill / 10);
    let meal: Audited<i64> = cau! { !{ price * 3 } }.unwrap();
    let share = cau! { !{ let! bill = meal; (bill + tip(bill)) / guests } };
    share.map_or_else(|error| error.record().unwrap(), |unit| unit.record())
}

/// Has [`HOSTILE`] as an input, an answer, a label, a unit and the result.
pub fn hostile() -> Record {
    let (words, echo) = (HOSTILE, |text: &str| text.to_owned());
    let unit = cau! { !{ observe("</pre><b>\u{1b}[0m", words) } }.unwrap();
    let outer =
        cau! { !{ let! x = unit; note("</code>\"\u{1b}[2J", observe("<!--\u{7}", echo(&x))) } };
    outer.unwrap().record()
}

/// The text of a host's error is the only one that is not shown in quotes.
pub fn hostile_failure() -> Record {
    let refuse = || Err::<i64, _>(std::io::Error::other(HOSTILE));
    cau! { !{ refuse()? } }.unwrap_err().record().unwrap()
}

pub fn doubled(rounds: usize) -> Record {
    let double = |u: Audited<i64>, _| cau! { !{ let! x = u; x + x } }.unwrap();
    (0..rounds)
        .fold(cau! { !{ 0 + 1 } }.unwrap(), double)
        .record()
}

pub fn chain(length: usize) -> Record {
    let next = |u: Audited<i64>, _| cau! { !{ let! x = u; x + 1 } }.unwrap();
    (0..length).fold(cau! { !{ 0 } }.unwrap(), next).record()
}

pub fn fib(n: i64) -> Record {
    let unit = cau! { !{
        fn fib(n: i64) -> i64 { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
        fib(n)
    } };
    unit.unwrap().record()
}

/// Counts the digits of 3408 from an endless list.
pub fn digits() -> Record {
    let value = cau! { #![untyped] #![strategy(need)] !{
        fn tenths(n) { Cons(n, tenths(n / 10)) }
        fn count(xs) { match xs { Cons(h, t) if h != 0 => 1 + count t, _ => 0 } }
        count(observe("tenths", tenths 3408))
    } };
    value.unwrap().as_unit().unwrap().record()
}
