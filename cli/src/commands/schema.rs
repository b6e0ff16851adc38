//! `schema`: the JSON Schema of a stored document.

use anyhow::Result;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use motorscore::formats::Schema;

use super::Done;
use crate::output::Destination;

/// Print a JSON Schema
#[derive(Args)]
#[command(after_help = "Example:\n  motorscore schema report")]
pub(crate) struct PrintSchema {
    /// The kind of document
    #[arg(value_parser = names())]
    name: Schema,

    #[command(flatten)]
    destination: Destination,
}

impl PrintSchema {
    pub(crate) fn run(self) -> Result<Done> {
        self.destination.write(self.name.to_json())?;
        Ok(Done::Whole)
    }
}

fn names() -> impl TypedValueParser<Value = Schema> {
    PossibleValuesParser::new(Schema::ALL.iter().map(|schema| schema.name()))
        .try_map(|name| name.parse())
}
