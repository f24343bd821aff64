//! Standard output, standard error and the exit status.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::process::ExitCode;

use crate::problem::{Problem, Status};
use crate::text::harmless;

/// A write that fails ends the output but not the command, so a closed pipe cannot hide a verdict.
pub struct Console {
    output: Option<BufWriter<StdoutLock<'static>>>,
    status: Status,
}

impl Console {
    pub fn new() -> Self {
        Self {
            output: Some(BufWriter::new(io::stdout().lock())),
            status: Status::Holds,
        }
    }

    /// Whether anyone still reads the output.
    pub fn is_open(&self) -> bool {
        self.output.is_some()
    }

    /// Prints text that is escaped already, and a line end.
    pub fn print(&mut self, text: impl Display) {
        self.attempt(|output| writeln!(output, "{text}"));
    }

    pub fn flush(&mut self) {
        self.attempt(Write::flush);
    }

    /// Says something on standard error, after the output so far.
    pub fn remark(&mut self, message: &str) {
        self.flush();
        // There is nowhere left to report a failure to.
        let _ = writeln!(io::stderr(), "cau: {}", harmless(message));
    }

    pub fn report(&mut self, problem: Problem) {
        self.status = self.status.max(problem.status);
        self.remark(&problem.message);
    }

    pub fn finish(mut self) -> ExitCode {
        self.flush();
        self.status.code().into()
    }

    fn attempt(
        &mut self,
        write: impl FnOnce(&mut BufWriter<StdoutLock<'static>>) -> io::Result<()>,
    ) {
        if let Some(Err(error)) = self.output.as_mut().map(write) {
            self.output = None;
            if error.kind() != io::ErrorKind::BrokenPipe {
                self.report(Problem::unusable(format!(
                    "cannot write the output: {error}"
                )));
            }
        }
    }
}

/// Prints the help, or what is wrong with the arguments. The latter may quote them.
pub fn usage(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() {
        let _ = error.print();
        return Status::Holds.code().into();
    }
    for line in error.to_string().lines() {
        let _ = writeln!(io::stderr(), "{}", harmless(line));
    }
    Status::Unusable.code().into()
}
