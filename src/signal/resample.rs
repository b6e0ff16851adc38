//! From a phone's uneven samples to a trace.
//!
//! Straight lines between samples would lose a fifth of a 9 Hz tremor's power at 50 Hz. A cubic
//! spline loses less than 1%.

use super::{Filter, RATE_HZ};
use crate::recording::Series;
use crate::vector::{self, Vector};

/// Faster sensors are averaged down to this rate first, which bounds the work.
const FASTEST_KNOTS_HZ: f64 = 400.0;
const SHORTEST_STEP_S: f64 = 0.8 / FASTEST_KNOTS_HZ;

/// Samples nearer than this share of the usual step are averaged: a spline through both would swing
/// wildly on their noise.
const NEAREST_KNOTS: f64 = 0.3;

/// A spline overshoots across a pause, so a step this many times the usual one is drawn straight.
const LONGEST_CURVED_STEP: f64 = 4.5;

/// What a faster sensor sees above this would fold into the trace as false movement.
const ANTI_ALIAS_HZ: f64 = 40.0;

/// The series as a trace from 0 to `duration_s`. Beyond its own ends it keeps its first or last
/// value.
pub(crate) fn resample(series: &Series, duration_s: f64) -> Vec<Vector> {
    let rate_hz = series.rate_hz().min(FASTEST_KNOTS_HZ);
    let nearest_s = (NEAREST_KNOTS / rate_hz).max(SHORTEST_STEP_S);
    let spline = Spline::new(knots(series, nearest_s), LONGEST_CURVED_STEP / rate_hz);

    // A sensor under 150 Hz holds nothing that could fold below 25 Hz, and needs no filter.
    let oversampling = (rate_hz / RATE_HZ).round().max(1.0) as usize;
    let fine_hz = RATE_HZ * oversampling as f64;
    let steps = (duration_s * RATE_HZ + 1e-6) as usize * oversampling;
    let fine = spline.sample((0..=steps).map(|step| step as f64 / fine_hz));
    if oversampling == 1 {
        return fine;
    }
    let smooth = Filter::low_pass_at(fine_hz, ANTI_ALIAS_HZ).zero_phase(&fine);
    smooth.into_iter().step_by(oversampling).collect()
}

#[derive(Clone, Copy)]
struct Knot {
    time_s: f64,
    value: Vector,
}

/// The samples, with those that crowd together averaged. No two knots share a time.
fn knots(series: &Series, nearest_s: f64) -> Vec<Knot> {
    let (mut times_s, mut values) = (series.times_s(), series.values());
    let mut knots = Vec::with_capacity(times_s.len());
    while let Some(&first_s) = times_s.first() {
        let crowd = times_s
            .iter()
            .take_while(|&&time_s| time_s - first_s < nearest_s);
        let count = crowd.count();
        knots.push(Knot {
            time_s: times_s[..count].iter().sum::<f64>() / count as f64,
            value: vector::mean(&values[..count]),
        });
        (times_s, values) = (&times_s[count..], &values[count..]);
    }
    knots
}

/// A natural cubic spline, broken at long steps.
struct Spline {
    knots: Vec<Knot>,
    curvatures: Vec<Vector>,
}

impl Spline {
    /// Solves the spline's tridiagonal system by the Thomas algorithm. A knot beside a long step
    /// keeps zero curvature, which makes that step straight.
    fn new(knots: Vec<Knot>, longest_curved_s: f64) -> Self {
        let mut couplings = vec![0.0; knots.len()];
        let mut curvatures = vec![vector::ZERO; knots.len()];
        for (index, three) in (1..).zip(knots.windows(3)) {
            let before_s = three[1].time_s - three[0].time_s;
            let after_s = three[2].time_s - three[1].time_s;
            if before_s.max(after_s) > longest_curved_s {
                continue;
            }
            let pivot = 2.0 * (before_s + after_s) - before_s * couplings[index - 1];
            couplings[index] = after_s / pivot;
            curvatures[index] = std::array::from_fn(|axis| {
                let slope_before = (three[1].value[axis] - three[0].value[axis]) / before_s;
                let slope_after = (three[2].value[axis] - three[1].value[axis]) / after_s;
                (6.0 * (slope_after - slope_before) - before_s * curvatures[index - 1][axis])
                    / pivot
            });
        }
        for index in (1..knots.len().saturating_sub(1)).rev() {
            let next = vector::scale(curvatures[index + 1], couplings[index]);
            curvatures[index] = vector::sub(curvatures[index], next);
        }
        Self { knots, curvatures }
    }

    /// The spline's values at rising times.
    fn sample(&self, times_s: impl Iterator<Item = f64>) -> Vec<Vector> {
        let mut index = 0;
        let value_at = |time_s: f64| {
            while self
                .knots
                .get(index + 1)
                .is_some_and(|next| next.time_s <= time_s)
            {
                index += 1;
            }
            let from = self.knots[index];
            let Some(to) = self.knots.get(index + 1).filter(|_| time_s > from.time_s) else {
                return from.value;
            };
            let step_s = to.time_s - from.time_s;
            let ahead = (time_s - from.time_s) / step_s;
            let behind = 1.0 - ahead;
            let bend = |share: f64| (share * share * share - share) * step_s * step_s / 6.0;
            std::array::from_fn(|axis| {
                from.value[axis]
                    + ahead * (to.value[axis] - from.value[axis])
                    + bend(behind) * self.curvatures[index][axis]
                    + bend(ahead) * self.curvatures[index + 1][axis]
            })
        };
        times_s.map(value_at).collect()
    }
}
