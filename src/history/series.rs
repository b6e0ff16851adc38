//! One score over time: its trend, and its change from baseline.

use schemars::JsonSchema;
use serde::Serialize;

use super::interval::{Interval, round};
use crate::statistics::sample::{Line, mean, variance};
use crate::statistics::t_critical;

const DAYS_PER_YEAR: f64 = 365.25;

/// The baseline is the week of enrolment...
const BASELINE_DAYS: f64 = 7.0;
/// ...or the first five assessments, as many as a quick test needs, if that is more.
const BASELINE_COUNT: usize = 5;
/// Fewer values say next to nothing about a patient's noise.
const FEWEST_BASELINE: usize = 3;

/// No change below this, in points, is called real, however steady the baseline was. Scoring one
/// movement twice with fresh sensor noise can differ by nearly as much.
pub(super) const SMALLEST_CHANGE: f64 = 0.1;

/// A slope's interval needs at least this many independent points.
const FEWEST_INDEPENDENT: f64 = 3.0;

/// What the values of one score say over time, in points.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Series {
    /// How many assessments have this score.
    pub count: usize,
    /// Their mean.
    pub mean: f64,
    /// The last value.
    pub latest: f64,
    /// The straight line through the values. Unknown for fewer than three.
    pub trend: Option<Trend>,
    /// The last value against the first ones. Unknown for fewer than four.
    pub change: Option<Change>,
}

/// A least-squares line through a score's values.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Trend {
    /// The slope. Its interval allows for good and bad spells that last several assessments.
    pub points_per_year: Interval,
    /// The days from the first value to the last. The slope says nothing beyond them.
    pub span_days: f64,
    /// The line's value at the first assessment.
    pub start: f64,
    /// The line's value at the last assessment.
    pub end: f64,
    /// Whether the slope's interval leaves out zero, and on which side.
    pub direction: Direction,
}

/// The last value against the baseline, judged by the patient's own noise.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Change {
    /// The mean of the first week, or of the first five values if that is more. The last value is
    /// never among them.
    pub baseline: f64,
    /// How many values the baseline holds.
    pub baseline_count: usize,
    /// Their standard deviation.
    pub noise: f64,
    /// The last value minus the baseline.
    pub difference: f64,
    /// The size of difference that noise alone exceeds one time in twenty.
    pub threshold: f64,
    /// Whether the difference is beyond the threshold, and on which side.
    pub direction: Direction,
}

/// Which way a score has moved. Higher scores are worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Direction {
    /// It has fallen by more than noise explains.
    Better,
    /// Noise could explain the movement. That is no proof that nothing changed.
    WithinNoise,
    /// It has risen by more than noise explains.
    Worse,
}

impl Series {
    /// From pairs of day and value, in order of time. `None` if there are none.
    pub(super) fn of(points: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let (days, values): (Vec<_>, Vec<_>) = points.into_iter().unzip();
        Some(Self {
            latest: round(*values.last()?),
            count: values.len(),
            mean: round(mean(&values)),
            trend: Trend::of(&days, &values),
            change: Change::of(&days, &values),
        })
    }
}

impl Trend {
    fn of(days: &[f64], values: &[f64]) -> Option<Self> {
        let line = Line::fit(days, values)?;
        let margin = line.slope_margin(independent_points(&line.residuals));
        let slope = Interval::around(line.slope * DAYS_PER_YEAR, margin * DAYS_PER_YEAR);
        let (first, last) = (*days.first()?, *days.last()?);
        let rise = line.slope * (last - first);
        Some(Self {
            points_per_year: slope,
            span_days: round(last - first),
            start: round(line.intercept + line.slope * first),
            end: round(line.intercept + line.slope * last),
            direction: Direction::of(rise, (margin * (last - first)).max(SMALLEST_CHANGE)),
        })
    }
}

impl Change {
    fn of(days: &[f64], values: &[f64]) -> Option<Self> {
        let (latest, earlier) = values.split_last()?;
        let first_week = days.partition_point(|day| day - days[0] < BASELINE_DAYS);
        let baseline = &earlier[..first_week.max(BASELINE_COUNT).min(earlier.len())];
        if baseline.len() < FEWEST_BASELINE {
            return None;
        }
        let count = baseline.len() as f64;
        let noise = variance(baseline).sqrt();
        // The 95% prediction interval for one more value like the baseline's.
        let threshold = t_critical(count - 1.0) * noise * (1.0 + 1.0 / count).sqrt();
        let threshold = threshold.max(SMALLEST_CHANGE);
        let difference = latest - mean(baseline);
        Some(Self {
            baseline: round(mean(baseline)),
            baseline_count: baseline.len(),
            noise: round(noise),
            difference: round(difference),
            threshold: round(threshold),
            direction: Direction::of(difference, threshold),
        })
    }
}

impl Direction {
    fn of(change: f64, threshold: f64) -> Self {
        if change > threshold {
            Self::Worse
        } else if change < -threshold {
            Self::Better
        } else {
            Self::WithinNoise
        }
    }
}

/// "better", "within noise" or "worse".
impl std::fmt::Display for Direction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Better => "better",
            Self::WithinNoise => "within noise",
            Self::Worse => "worse",
        })
    }
}

/// How many independent points the residuals are worth, given the correlation of each with the
/// next (Santer et al. 2000, Journal of Geophysical Research 105:7337).
fn independent_points(residuals: &[f64]) -> f64 {
    let lagged: f64 = residuals.windows(2).map(|pair| pair[0] * pair[1]).sum();
    let squares: f64 = residuals.iter().map(|residual| residual * residual).sum();
    // `max` also turns the 0/0 of a perfect line into zero.
    let correlation = (lagged / squares).max(0.0);
    let count = residuals.len() as f64;
    (count * (1.0 - correlation) / (1.0 + correlation)).max(FEWEST_INDEPENDENT)
}
