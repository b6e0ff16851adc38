//! What a quick test adds to a report.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Fields, totals};
use crate::finding::Finding;
use crate::protocol::Observation;

/// A quick test's estimate of the [`Total::expected`](super::Total::expected) that a full test
/// would have given. Never show it as a measured total, or without its interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct EstimatedTotal {
    /// The estimate, from 0 to 56.
    pub expected: f64,
    /// The lower end of its 95% prediction interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl EstimatedTotal {
    /// 14 items of at most 4 points.
    pub(crate) const HIGHEST: f64 = 56.0;
}

/// The quick test that a report is of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct QuickTest {
    /// The observations that its profile asks for.
    pub observations: Vec<Observation>,
    /// Why there is no estimate, or why it is less sure. Show these beside it.
    pub findings: Vec<Finding>,
}

/// Whether a stored report has an estimate exactly when it should, and one that can be.
pub(super) fn is_consistent(report: &Fields) -> bool {
    let Some(quick_test) = &report.quick_test else {
        return report.estimated_total.is_none();
    };
    let is_whole = quick_test.observations.iter().all(|&observation| {
        totals::counting(&report.observations, observation).is_some_and(|t| t.score().is_some())
    });
    let is_ordered = |it: EstimatedTotal| {
        [0.0, it.low, it.expected, it.high, EstimatedTotal::HIGHEST].is_sorted()
    };
    report.total.is_none()
        && report.estimated_total.is_some() == is_whole
        && report.estimated_total.is_none_or(is_ordered)
}
