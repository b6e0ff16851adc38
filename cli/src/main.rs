//! The `motorscore` command: files and the terminal around the library.

mod commands;
mod files;
mod html;
mod output;
mod reports;
mod text;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::commands::{Done, agreement, calibrate, history, quick_test, schema, score, verify};

/// Checks, measures and scores a phone's recordings of Parkinson's motor tests.
#[derive(Parser)]
#[command(name = "motorscore", version, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXIT_CODES: &str = "\
Exit codes:
  0  done
  1  failed, no result
  2  wrong usage
  3  a result was written, but a recording in it was rejected or unreadable";

#[derive(Subcommand)]
enum Command {
    Score(score::Score),
    Measure(score::Measure),
    QuickTest(quick_test::QuickTest),
    History(history::History),
    Calibrate(calibrate::Calibrate),
    Agreement(agreement::Agreement),
    Verify(verify::Verify),
    Schema(schema::PrintSchema),
}

fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Score(command) => command.run(),
        Command::Measure(command) => command.run(),
        Command::QuickTest(command) => command.run(),
        Command::History(command) => command.run(),
        Command::Calibrate(command) => command.run(),
        Command::Agreement(command) => command.run(),
        Command::Verify(command) => command.run(),
        Command::Schema(command) => command.run(),
    };
    match result {
        Ok(Done::Whole) => ExitCode::SUCCESS,
        Ok(Done::WithFaults) => ExitCode::from(3),
        Err(error) => {
            output::tell(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}
