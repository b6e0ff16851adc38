//! Numbers with their uncertainty.

use schemars::JsonSchema;
use serde::Serialize;

use crate::number::round_to_decimals;
use crate::statistics::sample::{mean, variance};
use crate::statistics::t_critical;

/// An estimate with its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Interval {
    /// The estimate.
    pub value: f64,
    /// The interval's lower end.
    pub low: f64,
    /// The interval's upper end.
    pub high: f64,
}

impl Interval {
    pub(super) fn new(value: f64, low: f64, high: f64) -> Self {
        Self {
            value: round(value),
            low: round(low),
            high: round(high),
        }
    }

    pub(super) fn around(value: f64, margin: f64) -> Self {
        Self::new(value, value - margin, value + margin)
    }

    /// The mean of independent values, or `None` for fewer than two.
    fn of_mean(values: &[f64]) -> Option<Self> {
        let count = values.len() as f64;
        (values.len() >= 2).then(|| {
            let margin = t_critical(count - 1.0) * (variance(values) / count).sqrt();
            Self::around(mean(values), margin)
        })
    }
}

/// The mean of some values.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Average {
    /// How many values there are.
    pub count: usize,
    /// Their mean.
    pub mean: f64,
    /// The lower end of the mean's 95% confidence interval. Unknown for a single value.
    pub low: Option<f64>,
    /// The upper end of that interval.
    pub high: Option<f64>,
}

impl Average {
    pub(super) fn of(values: &[f64]) -> Option<Self> {
        let interval = Interval::of_mean(values);
        (!values.is_empty()).then(|| Self {
            count: values.len(),
            mean: round(mean(values)),
            low: interval.map(|interval| interval.low),
            high: interval.map(|interval| interval.high),
        })
    }
}

/// Rounds a statistic for reporting.
pub(super) fn round(value: f64) -> f64 {
    round_to_decimals(value, 4)
}
