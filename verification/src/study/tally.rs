//! Counts of right decisions, with their uncertainty.

use std::fmt;

/// How many of a group's trials were decided rightly.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    /// Those decided rightly.
    pub right: usize,
    /// All of them.
    pub trials: usize,
    /// The recordings that they were made from.
    pub sources: usize,
    /// The people who made those.
    pub people: usize,
}

impl Tally {
    /// The share decided rightly.
    pub fn share(&self) -> f64 {
        self.right as f64 / self.trials as f64
    }

    /// Wilson's 95% interval. One recording's trials are not independent, so they count as one.
    pub fn interval(&self) -> (f64, f64) {
        let (share, spread) = (self.share(), 1.96 * 1.96 / self.sources as f64);
        let half = (spread * share * (1.0 - share) + spread * spread / 4.0).sqrt();
        let bound =
            |offset: f64| ((share + spread / 2.0 + offset) / (1.0 + spread)).clamp(0.0, 1.0);
        (bound(-half), bound(half))
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (low, high) = self.interval();
        let [share, low, high] = [self.share(), low, high].map(|it| 100.0 * it);
        write!(
            f,
            "{}/{}, {share:.1}% ({low:.0}-{high:.0})",
            self.right, self.trials
        )
    }
}
