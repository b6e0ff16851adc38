//! Judges the detector on people whom it never saw.

use std::iter::Sum;

use motorscore::measure::{FreezeDetector, GaitMeasures};
use motorscore::{Settings, Span};

use super::Labelled;

/// A recording's measures, from the network that was fitted without its person.
pub struct Judged<'a> {
    /// The recording.
    pub recording: &'a Labelled,
    /// What `motorscore measure` would report with that network.
    pub measures: GaitMeasures,
}

impl<'a> Judged<'a> {
    /// Measures `recording` under `settings`.
    ///
    /// # Panics
    ///
    /// If the detector is damaged, or has no network for the recording's fold, or a setting is out of
    /// range.
    pub fn of(recording: &'a Labelled, settings: &Settings) -> Self {
        let mut members = FreezeDetector::shipped().expect("sound weights").members();
        let member = members
            .nth(recording.fold)
            .expect("a network for each fold");
        let measures = member.measure(&recording.samples.recording(), settings);
        Self {
            recording,
            measures: measures.expect("settings in range"),
        }
    }

    /// Whether the recording passes for a walk.
    pub fn is_walk(&self) -> bool {
        self.measures.freeze_count.is_some()
    }

    /// Whether a freeze is listed.
    pub fn lists_freeze(&self) -> bool {
        !self.measures.freezes.is_empty()
    }

    /// How much of `found` is annotated as frozen.
    pub fn confirmed_s(&self, found: &Span) -> f64 {
        let annotated = self.recording.freezes_s.iter();
        let shared_s = annotated.map(|it| it.end.min(found.end_s) - it.start.max(found.start_s));
        shared_s.map(|time_s| time_s.max(0.0)).sum()
    }

    /// Its seconds, by what was annotated and what was found.
    pub fn tally(&self) -> Tally {
        let found = || self.measures.freezes.iter();
        Tally {
            recorded_s: self.recording.samples.duration_s(),
            annotated_s: self.recording.frozen_s(),
            found_s: found().map(Span::duration_s).sum(),
            both_s: found().map(|freeze| self.confirmed_s(freeze)).sum(),
        }
    }
}

/// Seconds of recording, by what was annotated and what was found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    recorded_s: f64,
    annotated_s: f64,
    found_s: f64,
    both_s: f64,
}

impl Tally {
    /// The share of the frozen time that was found.
    pub fn sensitivity(self) -> f64 {
        self.both_s / self.annotated_s
    }

    /// The share of the other time that was left alone.
    pub fn specificity(self) -> f64 {
        1.0 - (self.found_s - self.both_s) / (self.recorded_s - self.annotated_s)
    }

    /// The share of the time found that was frozen.
    pub fn precision(self) -> f64 {
        self.both_s / self.found_s
    }

    /// The harmonic mean of sensitivity and precision.
    pub fn f1(self) -> f64 {
        2.0 * self.both_s / (self.annotated_s + self.found_s)
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |sum, one| Self {
            recorded_s: sum.recorded_s + one.recorded_s,
            annotated_s: sum.annotated_s + one.annotated_s,
            found_s: sum.found_s + one.found_s,
            both_s: sum.both_s + one.both_s,
        })
    }
}

/// ICC(2,1), absolute agreement, of the frozen share of the recorded time: found against annotated.
pub fn frozen_share_icc(tallies: &[Tally]) -> f64 {
    let n = tallies.len() as f64;
    let spread = |value: fn(&Tally) -> f64| {
        let values = || tallies.iter().map(|it| value(it) / it.recorded_s);
        let mean = values().sum::<f64>() / n;
        let squares: f64 = values().map(|it| (it - mean) * (it - mean)).sum();
        (mean, squares / (n - 1.0))
    };
    // With two judges, the mean squares follow from each pair's sum and difference.
    let (_, of_sums) = spread(|it| it.found_s + it.annotated_s);
    let (bias, of_differences) = spread(|it| it.found_s - it.annotated_s);
    let [cases, judges, error] = [of_sums, n * bias * bias, of_differences].map(|it| it / 2.0);
    (cases - error) / (cases + error + 2.0 * (judges - error) / n)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::close;

    #[test]
    fn an_offset_lowers_the_icc_as_the_closed_form_says() {
        let tallies = [1.0, 2.0, 3.0].map(|annotated_s| Tally {
            recorded_s: 10.0,
            annotated_s,
            found_s: annotated_s + 1.0,
            both_s: annotated_s,
        });
        // The cases' variance is 1, and the judges' a half.
        close("ICC", frozen_share_icc(&tallies), 1.0 / 1.5, 1e-9);
        close("F1", tallies.into_iter().sum::<Tally>().f1(), 0.8, 1e-9);
    }
}
