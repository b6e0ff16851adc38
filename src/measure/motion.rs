//! A motion recording made ready to measure, and the part of it that holds the test.

use std::ops::Range;

use crate::recording::{Gravity, MotionRecording};
use crate::signal::{self, Filter, RATE_HZ};
use crate::statistics::median;
use crate::time::Span;
use crate::vector::{self, Vector};

/// Getting into position takes real patients 2-5 s.
const LONGEST_SETTLING_S: f64 = 7.0;

/// Reaching for the phone before the test ends.
const LONGEST_LEAVING_S: f64 = 3.0;

/// No more than this share of a recording is taken for getting into position.
const LARGEST_SETTLING_SHARE: f64 = 0.45;

/// A posture that changes more slowly than this is being held: about 2° a second.
const HELD_POSTURE_M_S3: f64 = 0.35;

/// A change of posture stands out when it is this many times the recording's usual.
const UNUSUAL_CHANGE: f64 = 4.0;

/// A recording, its trace, and the stretches to leave out.
pub(crate) struct Motion<'a> {
    pub(crate) recording: &'a MotionRecording,
    pub(crate) acceleration: Vec<Vector>,
    pub(crate) gravity: Gravity,
    /// The gaps, and whatever the checks add.
    pub(crate) excluded: Vec<Span>,
}

impl<'a> Motion<'a> {
    pub(crate) fn new(recording: &'a MotionRecording) -> Self {
        Self::checked(recording, recording.gravity(), Vec::new())
    }

    /// With what the integrity rules already know of the recording.
    pub(crate) fn checked(
        recording: &'a MotionRecording,
        gravity: Gravity,
        stuck: Vec<Span>,
    ) -> Self {
        Self {
            recording,
            acceleration: signal::resample(recording.acceleration(), recording.duration_s()),
            gravity,
            excluded: [recording.acceleration().gaps(), stuck].concat(),
        }
    }

    /// The gyroscope's trace, sample for sample with the acceleration's, and the parts of it that
    /// the gyroscope really recorded.
    pub(crate) fn rotation(&self) -> Option<(Vec<Vector>, Vec<Span>)> {
        let series = self.recording.rotation()?;
        let recorded = Span::new(series.start_s(), series.end_s()).without(&series.gaps());
        Some((
            signal::resample(series, self.recording.duration_s()),
            recorded,
        ))
    }

    /// The parts of `range` that aren't excluded and have at least `shortest` samples.
    pub(crate) fn usable(&self, range: &Range<usize>, shortest: usize) -> Vec<Range<usize>> {
        let parts = signal::span(range).without(&self.excluded).into_iter();
        let parts = parts.map(|part| signal::indices(part, self.acceleration.len()));
        parts.filter(|part| part.len() >= shortest).collect()
    }

    /// The trace without getting into position at its start, or putting the phone down at its end.
    ///
    /// Both are changes of posture: of the acceleration below `posture_hz`, which is slower than the
    /// test's own movement.
    pub(crate) fn settled(&self, posture_hz: f64) -> Range<usize> {
        let filter = Filter::low_pass(posture_hz);
        let posture = filter.zero_phase(&self.acceleration);
        let change = |pair: &[Vector]| vector::norm(vector::sub(pair[1], pair[0])) * RATE_HZ;
        let changes: Vec<f64> = posture.windows(2).map(change).collect();
        let usual = median(changes.iter().copied()).unwrap_or(0.0);
        let threshold = HELD_POSTURE_M_S3.max(UNUSUAL_CHANGE * usual);

        // A burst of strong movement shifts the mean a little too. It is the test, and stays.
        let reach = signal::samples(0.5);
        let is_handling = |&index: &usize| {
            let around = index.saturating_sub(reach)..posture.len().min(index + reach);
            let movement = || {
                let fast = around.map(|at| vector::sub(self.acceleration[at], posture[at]));
                vector::variance(&fast.collect::<Vec<_>>()).sqrt()
            };
            changes[index] > threshold && changes[index] > posture_hz * movement()
        };

        let len = changes.len();
        let part = |longest_s: f64, share: f64| {
            signal::samples(longest_s).min((len as f64 * share) as usize)
        };
        let settling = 0..part(LONGEST_SETTLING_S, LARGEST_SETTLING_SHARE);
        let mut leaving = len - part(LONGEST_LEAVING_S, LARGEST_SETTLING_SHARE / 3.0)..len;
        let start = settling
            .rev()
            .find(is_handling)
            .map_or(0, |index| index + 1);
        start..leaving.find(is_handling).unwrap_or(posture.len())
    }
}
