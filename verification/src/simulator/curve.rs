//! Smooth functions of time.

use super::{Random, Vector};

/// A cubic B-spline over evenly spaced knots. Its acceleration is continuous, as a limb's is.
#[derive(Clone, Debug)]
pub struct Curve {
    knots: Vec<f64>,
    spacing_s: f64,
}

impl Curve {
    /// Follows `value` from 0 to `duration_s`, rounding off its corners over about `spacing_s`.
    /// `value` is called in order of time.
    pub fn following(duration_s: f64, spacing_s: f64, mut value: impl FnMut(f64) -> f64) -> Self {
        let count = (duration_s / spacing_s) as usize + 2 * MARGIN + 2;
        let times_s = (0..count).map(|knot| (knot as f64 - MARGIN as f64) * spacing_s);
        Self {
            knots: times_s.map(&mut value).collect(),
            spacing_s,
        }
    }

    /// Wanders about zero with the standard deviation `spread`, changing course every `spacing_s`.
    pub fn noise(duration_s: f64, spacing_s: f64, spread: f64, random: &mut Random) -> Self {
        let scale = spread / VALUE_PER_KNOT;
        Self::following(duration_s, spacing_s, |_| scale * random.normal())
    }

    /// The value at a time. Beyond its ends the curve is level.
    pub fn at(&self, time_s: f64) -> f64 {
        let last = (self.knots.len() - 3) as f64;
        let place = (time_s / self.spacing_s + MARGIN as f64).clamp(1.0, last);
        let knot = place as usize;
        let (u, v) = (place - knot as f64, 1.0 - (place - knot as f64));
        (self.knots[knot - 1] * v * v * v
            + self.knots[knot] * (4.0 - 3.0 * u * u * (1.0 + v))
            + self.knots[knot + 1] * (4.0 - 3.0 * v * v * (1.0 + u))
            + self.knots[knot + 2] * u * u * u)
            / 6.0
    }
}

/// A point that wanders in space.
#[derive(Clone, Debug)]
pub(super) struct Wander([Curve; 3]);

impl Wander {
    /// Strays by the standard deviation `spread` on each axis.
    pub(super) fn new(duration_s: f64, spacing_s: f64, spread: f64, random: &mut Random) -> Self {
        Self([(); 3].map(|()| Curve::noise(duration_s, spacing_s, spread, random)))
    }

    /// Shakes with an RMS acceleration on each axis, mostly near 0.4 / `spacing_s` Hz.
    pub(super) fn shaking(
        duration_s: f64,
        spacing_s: f64,
        rms_m_s2: f64,
        random: &mut Random,
    ) -> Self {
        let spread_m = rms_m_s2 * spacing_s * spacing_s * VALUE_PER_KNOT / CURVATURE_PER_KNOT;
        Self::new(duration_s, spacing_s, spread_m, random)
    }

    pub(super) fn at(&self, time_s: f64) -> Vector {
        let [x, y, z] = &self.0;
        Vector([x.at(time_s), y.at(time_s), z.at(time_s)])
    }
}

/// Rises from 0 to 1 as `progress` does, with the least jerk, which is how a limb reaches.
pub(super) fn ease(progress: f64) -> f64 {
    let u = progress.clamp(0.0, 1.0);
    u * u * u * (10.0 - 15.0 * u + 6.0 * u * u)
}

/// Knots beyond each end, so that the curve can be differentiated at its ends.
const MARGIN: usize = 3;
/// The RMS of a cubic B-spline whose knots are independent with variance 1: √(151/315).
const VALUE_PER_KNOT: f64 = 0.692;
/// The RMS of that spline's second derivative: √(8/3).
const CURVATURE_PER_KNOT: f64 = 1.633;
