//! `calibrate`: from a rated study to a calibration.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use motorscore::{Calibration, Source, Study, formats};

use super::Done;
use super::options::TextOrJson;
use crate::output::{self, tell};
use crate::{files, text};

/// Fit a calibration to a rated study, and print how it scores patients whom it has not seen
#[derive(Args)]
#[command(after_help = "\
The table has one row for each rated recording, with the columns patient_id, observation,
rating (0-4), and measures under their names in a report, such as amplitude_cm.

Example:
  motorscore calibrate study.csv --output calibration.json")]
pub(crate) struct Calibrate {
    /// The table of measures and ratings
    table: PathBuf,

    /// Write the calibration here. Without it, only the results are printed
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Start from this calibration instead of the built-in prior
    #[arg(long, value_name = "FILE")]
    prior: Option<PathBuf>,

    /// What the study was, to store in the calibration [default: the table's name and hash]
    #[arg(long, value_name = "TEXT")]
    description: Option<String>,

    /// The form of the results
    #[arg(long, value_enum, default_value_t = TextOrJson::Text, ignore_case = true)]
    format: TextOrJson,
}

impl Calibrate {
    pub(crate) fn run(self) -> Result<Done> {
        let prior = match &self.prior {
            Some(path) => files::parse(path, |bytes| Calibration::from_json(bytes))?,
            None => Calibration::prior()?,
        };
        let (study, source) = files::parse(&self.table, |bytes| {
            Ok((
                formats::read_study(bytes)?,
                Source::new(files::name(&self.table), bytes),
            ))
        })?;
        let absent = absent_measures(&study, &prior);
        if !absent.is_empty() {
            let absent = Vec::from_iter(absent).join(", ");
            tell(format_args!(
                "note: the table gives no {absent}, so the prior's lines for those stay"
            ));
        }
        let validation = study.validate(&prior)?;
        match &self.output {
            Some(path) => {
                output::refuse_to_overwrite(path, [&self.table])?;
                let description = self.description.unwrap_or_else(|| {
                    format!("Fitted to {} (SHA-256 {}).", source.name, source.sha256)
                });
                let calibration = study.fit(&prior, &description)?;
                output::write_file(path, calibration.as_bytes())?;
                tell(format_args!(
                    "wrote {} (SHA-256 {})",
                    path.display(),
                    calibration.sha256()
                ));
            }
            None => tell(format_args!(
                "note: no calibration was written: name a file with --output"
            )),
        }
        output::print(match self.format {
            TextOrJson::Text => text::validation(&validation),
            TextOrJson::Json => validation.to_json(),
        })?;
        Ok(Done::Whole)
    }
}

/// The measures that a rated task is scored from, and that no row has. A misspelt heading shows here.
fn absent_measures<'a>(study: &Study, prior: &'a Calibration) -> BTreeSet<&'a str> {
    let rows = study.recordings();
    let tasks = BTreeSet::from_iter(rows.iter().map(|row| row.observation().task()));
    let used = tasks.into_iter().flat_map(|task| prior.measure_names(task));
    used.filter(|name| rows.iter().all(|row| row.measure(name).is_none()))
        .collect()
}
