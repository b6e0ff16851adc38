//! `research`: the three research methods, each with `features`, `fit` and `predict`.

mod evidence;
mod fit;
mod input;
mod severity;
mod state;
mod timeline;
mod voice;

use anyhow::Result;
use clap::{Subcommand, ValueEnum};
use motorscore::research::NOTICE;
use serde::Serialize;

use crate::commands::Done;

/// Methods for a study to fit to its own data. For research only: no result is a diagnosis
#[derive(clap::Args)]
#[command(after_help = "Example:\n  motorscore research voice vowel.wav")]
pub(crate) struct Research {
    #[command(subcommand)]
    method: Method,
}

#[derive(Subcommand)]
enum Method {
    /// Less or more severe, from four tasks of one hand (Printy et al. 2014)
    #[command(subcommand)]
    Severity(severity::Step),
    /// Asleep, off, on or dyskinetic, from days of two wrists (Hammerla et al. 2015)
    #[command(subcommand)]
    State(state::Step),
    /// One score from any number of walking, voice, tapping and memory tests (Schwab and Karlen 2019)
    #[command(subcommand)]
    Evidence(evidence::Step),
    Voice(voice::Voice),
}

impl Research {
    pub(crate) fn run(self) -> Result<Done> {
        match self.method {
            Method::Severity(step) => step.run(),
            Method::State(step) => step.run(),
            Method::Evidence(step) => step.run(),
            Method::Voice(command) => command.run(),
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Format {
    fn render(self, result: &impl Serialize, text: impl FnOnce() -> String) -> Result<String> {
        Ok(match self {
            Self::Text => format!("{NOTICE}\n\n{}", text()),
            Self::Json => serde_json::to_string_pretty(result)? + "\n",
        })
    }
}

/// How a command ends that passed over `faults` of its inputs.
fn done(faults: usize) -> Done {
    match faults {
        0 => Done::Whole,
        _ => Done::WithFaults,
    }
}
