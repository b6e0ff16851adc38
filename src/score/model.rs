//! The ordinal model of one task.
//!
//! Each of a few measures is placed on the 0-4 scale by a straight line. Their weighted mean is the
//! severity `s`, and `P(score ≥ k) = logistic((s − threshold k) / spread)`. The weights are positive
//! and each line has a fixed direction, so a worse measure never lowers the score.

use std::ops::RangeInclusive;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::measure::Measures;
use crate::protocol::Task;

/// A measure counts up to a point beyond each end of the scale, so that no wild one decides alone.
const SEVERITY: RangeInclusive<f64> = -1.0..=5.0;

/// Bounds every number of a model, so that nothing overflows.
const SIZES: RangeInclusive<f64> = 1e-9..=1e9;

/// The ordinal model of one task, for both sides.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Model {
    pub(super) task: Task,
    /// The measures whose weighted mean is the severity.
    pub(super) terms: Vec<Term>,
    /// The severities from which the score is 1, 2, 3 and 4.
    pub(super) thresholds: [f64; 4],
    /// The scale of the logistic noise between severity and rating, in points.
    pub(super) spread: f64,
    /// How many ratings the model was fitted to.
    pub(super) ratings: u32,
    /// From how many patients.
    pub(super) patients: u32,
}

/// One measure's line onto the 0-4 scale.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Term {
    /// The measure's name in a report.
    pub(super) measure: String,
    /// The scale on which the line is straight.
    pub(super) scale: Scale,
    /// The measure's value at severity 0.
    pub(super) at_0: f64,
    /// The measure's value at severity 4.
    pub(super) at_4: f64,
    /// Its weight in the mean.
    pub(super) weight: f64,
    /// How far a fit may move the line: a standard deviation, in points.
    pub(super) prior_sd: f64,
    /// How many ratings the line was fitted to. With none it is the prior's.
    pub(super) ratings: u32,
    /// Where the prior's line came from.
    pub(super) basis: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Scale {
    Linear,
    Log,
}

impl Model {
    /// The probabilities of a score of at least 1, 2, 3 and 4, unless every measure is unknown.
    pub(super) fn exceedances(&self, measure: impl Fn(&str) -> Option<f64>) -> Option<[f64; 4]> {
        let severities = self.terms.iter().map(|term| {
            (
                term.weight,
                measure(&term.measure).map(|value| term.severity(value)),
            )
        });
        exceedances(severities, self.thresholds, self.spread)
    }

    /// What is wrong with the model, if anything.
    pub(super) fn check(&self) -> Result<(), String> {
        let names = Measures::names(self.task);
        let fault = if self.terms.is_empty() {
            "it has no terms".into()
        } else if !self.thresholds.is_sorted_by(|a, b| a < b) {
            "its thresholds must rise".into()
        } else if !SIZES.contains(&self.spread) {
            "its spread must be positive".into()
        } else if let Some(term) = self
            .terms
            .iter()
            .find(|term| !names.contains(&term.measure))
        {
            format!(
                "{:?} is not one of its measures",
                crate::error::excerpt(&term.measure)
            )
        } else if let Some(term) = self.terms.iter().find(|term| !term.is_sound()) {
            format!(
                "{} needs a positive weight and prior_sd, and different at_0 and at_4 that suit its scale",
                term.measure
            )
        } else {
            return Ok(());
        };
        Err(format!("the model of {}: {fault}", self.task))
    }
}

/// The cumulative link, from each term's weight and severity.
///
/// An unknown measure is left out of the mean. The spread widens with the weight that is missing,
/// as the error of any mean does.
pub(super) fn exceedances(
    terms: impl Iterator<Item = (f64, Option<f64>)>,
    thresholds: [f64; 4],
    spread: f64,
) -> Option<[f64; 4]> {
    let (mut sum, mut known_weight, mut all_weight) = (0.0, 0.0, 0.0);
    for (weight, severity) in terms {
        all_weight += weight;
        if let Some(severity) = severity {
            known_weight += weight;
            sum += weight * severity.clamp(*SEVERITY.start(), *SEVERITY.end());
        }
    }
    let spread = spread * (all_weight / known_weight).sqrt();
    let logistic =
        |threshold: f64| 1.0 / (1.0 + libm::exp((threshold - sum / known_weight) / spread));
    (known_weight > 0.0).then(|| thresholds.map(logistic))
}

impl Term {
    /// Where `value` lies on the 0-4 scale.
    pub(super) fn severity(&self, value: f64) -> f64 {
        let [value, at_0, at_4] =
            [value, self.at_0, self.at_4].map(|value| self.scale.apply(value));
        4.0 * (value - at_0) / (at_4 - at_0)
    }

    /// The value that lies at `severity`.
    pub(super) fn value_at(&self, severity: f64) -> f64 {
        let [at_0, at_4] = [self.at_0, self.at_4].map(|value| self.scale.apply(value));
        let scaled = at_0 + (at_4 - at_0) * severity / 4.0;
        match self.scale {
            Scale::Linear => scaled,
            Scale::Log => libm::exp(scaled),
        }
    }

    fn is_sound(&self) -> bool {
        let suits_scale = self.scale == Scale::Linear || (self.at_0 > 0.0 && self.at_4 > 0.0);
        let length = (self.scale.apply(self.at_4) - self.scale.apply(self.at_0)).abs();
        suits_scale
            && [length, self.weight, self.prior_sd]
                .iter()
                .all(|size| SIZES.contains(size))
    }
}

impl Scale {
    fn apply(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => libm::log(value.max(f64::MIN_POSITIVE)),
        }
    }
}
