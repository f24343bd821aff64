//! The `cau` command, for people who receive records.

mod arguments;
mod backtest;
mod choice;
mod console;
mod entries;
mod explain;
mod export;
mod extract;
mod list;
mod problem;
mod progress;
mod reasons;
mod step;
mod text;
mod upkeep;
mod verify;
mod workers;

use std::process::ExitCode;

use clap::Parser;

use arguments::Command;
use console::Console;
use problem::Problem;

fn main() -> ExitCode {
    let mut console = Console::new();
    let outcome: Result<(), Problem> = match Command::try_parse() {
        Ok(Command::Verify(arguments)) => verify::run(&arguments, &mut console),
        Ok(Command::List(arguments)) => list::run(&arguments, &mut console),
        Ok(Command::Explain(arguments)) => explain::run(&arguments, &mut console),
        Ok(Command::Why(chosen)) => reasons::why(&chosen, &mut console),
        Ok(Command::WhatIf(arguments)) => reasons::what_if(&arguments, &mut console),
        Ok(Command::Backtest(arguments)) => backtest::run(&arguments, &mut console),
        Ok(Command::Export(arguments)) => export::run(&arguments, &mut console),
        Ok(Command::Keygen(arguments)) => upkeep::keygen(&arguments, &mut console),
        Ok(Command::Extract(arguments)) => extract::run(&arguments, &mut console),
        Ok(Command::Erase(arguments)) => upkeep::erase(&arguments, &mut console),
        Ok(Command::Retire(arguments)) => upkeep::retire(&arguments, &mut console),
        Ok(Command::Compress(arguments)) => upkeep::compress(&arguments, &mut console),
        Ok(Command::Repair(arguments)) => upkeep::repair(&arguments, &mut console),
        Ok(Command::Step(arguments)) => step::run(&arguments, &mut console),
        Err(usage) => return console::usage(&usage),
    };
    if let Err(problem) = outcome {
        console.report(problem);
    }
    console.finish()
}
