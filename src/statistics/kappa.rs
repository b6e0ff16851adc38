//! Weighted kappa (Cohen 1968, Psychological Bulletin 70:213).

use std::collections::BTreeMap;

/// The agreement of pairs of grades, given the `weight` of a difference. `None` if all are the same
/// grade, so that chance agrees as well.
pub(crate) fn kappa(pairs: &[[i64; 2]], weight: fn(f64) -> f64) -> Option<f64> {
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
    (by_chance > 0.0).then(|| 1.0 - observed / by_chance)
}
