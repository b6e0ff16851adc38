use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The measures of the walk. This version has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct GaitMeasures {}
