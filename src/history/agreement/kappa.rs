//! Agreement on grades: weighted kappa (Cohen 1968, Psychological Bulletin 70:213) and matches.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use crate::history::interval::{Interval, round};
use crate::statistics::Z_CRITICAL;

/// Cohen's weighted kappa. The weights follow the grades' values, so an unused grade still counts
/// as a step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct WeightedKappa {
    /// With a disagreement weighted by its size.
    pub linear: f64,
    /// With a disagreement weighted by the square of its size.
    pub quadratic: f64,
}

impl WeightedKappa {
    /// From pairs of grades. `None` if all are the same grade, so that chance agrees as well.
    pub(super) fn of(pairs: &[[i64; 2]]) -> Option<Self> {
        Some(Self {
            linear: kappa(pairs, f64::abs)?,
            quadratic: kappa(pairs, |gap| gap * gap)?,
        })
    }
}

/// The share of `hits` in `count`, with Wilson's interval.
pub(super) fn share(hits: usize, count: usize) -> Interval {
    let (n, p) = (count as f64, hits as f64 / count as f64);
    let pull = Z_CRITICAL * Z_CRITICAL / n;
    let centre = (p + pull / 2.0) / (1.0 + pull);
    let margin = Z_CRITICAL * ((p * (1.0 - p) + pull / 4.0) / n).sqrt() / (1.0 + pull);
    Interval::new(p, centre - margin, centre + margin)
}

fn kappa(pairs: &[[i64; 2]], weight: fn(f64) -> f64) -> Option<f64> {
    let disagreement = |a: i64, b: i64| weight((a - b) as f64);
    let observed: f64 = pairs.iter().map(|&[a, b]| disagreement(a, b)).sum();

    let [first, second] = [0, 1].map(|judge| {
        let mut counts = BTreeMap::<i64, f64>::new();
        for pair in pairs {
            *counts.entry(pair[judge]).or_default() += 1.0;
        }
        counts
    });
    let mut by_chance = 0.0;
    for (&a, count_a) in &first {
        for (&b, count_b) in &second {
            by_chance += disagreement(a, b) * count_a * count_b / pairs.len() as f64;
        }
    }
    (by_chance > 0.0).then(|| round(1.0 - observed / by_chance))
}
