//! JSON Schemas, made from the types.

use std::fmt;
use std::str::FromStr;

use schemars::schema_for;

use crate::document;
use crate::error::Error;
use crate::recording::Assessment;
use crate::report::Report;
use crate::score::Calibration;

/// A kind of stored document. It prints and parses as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Schema {
    /// An [`Assessment`].
    Assessment,
    /// A [`Report`].
    Report,
    /// A [`Calibration`].
    Calibration,
}

impl Schema {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Assessment, Self::Report, Self::Calibration];

    /// The name, such as `report`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Assessment => "assessment",
            Self::Report => "report",
            Self::Calibration => "calibration",
        }
    }

    /// The JSON Schema, draft 2020-12.
    pub fn to_json(self) -> String {
        document::to_json(&match self {
            Self::Assessment => schema_for!(Assessment),
            Self::Report => schema_for!(Report),
            Self::Calibration => Calibration::schema(),
        })
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Schema {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        crate::protocol::parse_id("schema", text, Self::ALL, Self::name)
    }
}
