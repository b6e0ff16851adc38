//! `agreement`: scores against raters.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use motorscore::formats::{RatingColumns, read_ratings};
use motorscore::history;

use super::Done;
use super::options::Summary;
use crate::output::{Destination, tell};
use crate::{files, html, text};

/// Compare scores with one or more raters
#[derive(Args)]
#[command(after_help = "\
The table has one row for each case, with a column `score` and a column for each rater whose
heading starts with `rater`. A column `item` groups the cases. An empty rating is missing.
The CSV of `validate` or `calibrate --predictions` is read as it is: `value` against `rating`.

Examples:
  motorscore agreement ratings.csv --format html --output agreement.html
  motorscore agreement study.csv --score app --rater first --rater second")]
pub(crate) struct Agreement {
    /// The table of scores and ratings
    table: PathBuf,

    /// The heading of the scores' column
    #[arg(long, value_name = "COLUMN")]
    score: Option<String>,

    /// The heading of a rater's column; once for each rater
    #[arg(long, value_name = "COLUMN")]
    rater: Vec<String>,

    /// The form of the result
    #[arg(long, value_enum, default_value_t = Summary::Text, ignore_case = true)]
    format: Summary,

    #[command(flatten)]
    destination: Destination,
}

impl Agreement {
    pub(crate) fn run(self) -> Result<Done> {
        self.destination.spare_files([&self.table])?;
        let mut columns = RatingColumns::default();
        (columns.score, columns.raters) = (self.score, self.rater);
        let table = files::parse(&self.table, |bytes| read_ratings(bytes, &columns))?;
        let agreement = history::Agreement::of(&table)?;
        if columns.raters.is_empty() {
            let names = Vec::from_iter(agreement.raters.iter().map(|rater| rater.name.as_str()));
            tell(format_args!(
                "note: taken for raters: {}. To choose others, use --rater",
                names.join(", ")
            ));
        }
        self.destination.write(match self.format {
            Summary::Text => text::agreement(&agreement),
            Summary::Json => agreement.to_json(),
            Summary::Html => html::agreement(&agreement)?,
        })?;
        Ok(Done::Whole)
    }
}
