//! Tells from the size of gravity whether a recording has it, and whether its unit is right.

use std::ops::RangeInclusive;

use super::MotionRecording;
use crate::statistics::median;
use crate::vector;

pub(crate) const STANDARD_GRAVITY_M_S2: f64 = 9.80665;

/// What a phone that keeps its posture reads, allowing for a poorly calibrated sensor.
const STEADY_GRAVITY_M_S2: RangeInclusive<f64> = 7.5..=13.0;

/// The mean acceleration of a phone that swings or turns over. Half a turn leaves half of gravity
/// in the mean, and a fast swing adds its pull to it.
const SWUNG_GRAVITY_M_S2: RangeInclusive<f64> = 4.5..=22.0;

/// The usual size of a sample if the values are in g.
const GRAVITY_IN_G: RangeInclusive<f64> = 0.7..=2.2;

/// No limb keeps up more than this.
const STRONGEST_MOVEMENT_M_S2: f64 = 80.0;

/// A phone that takes gravity out leaves an offset of up to this.
const LARGEST_OFFSET_M_S2: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gravity {
    Included,
    Removed,
    /// The values can't be in m/s². Holds the usual size of a sample.
    Implausible(f64),
}

impl MotionRecording {
    pub(crate) fn gravity(&self) -> Gravity {
        let samples = self.acceleration().values();
        let sizes: Vec<f64> = samples.iter().map(|&sample| vector::norm(sample)).collect();
        let size = median(sizes.iter().copied()).unwrap_or(0.0);
        let near = sizes.iter().filter(|&one| (one - size).abs() < 0.05 * size);
        let offset = vector::norm(vector::mean(samples));

        // A constant size is gravity, whichever way the phone turns.
        let is_steady = 2 * near.count() > sizes.len() && size > LARGEST_OFFSET_M_S2;
        // Movement alone averages out. Gravity doesn't.
        let is_one_sided = offset > 0.4 * size;
        if is_steady && STEADY_GRAVITY_M_S2.contains(&size) {
            Gravity::Included
        } else if (is_steady && offset > 0.9 * size)
            || (is_one_sided && GRAVITY_IN_G.contains(&size))
            || offset > *SWUNG_GRAVITY_M_S2.end()
            || size > STRONGEST_MOVEMENT_M_S2
        {
            Gravity::Implausible(size)
        } else if SWUNG_GRAVITY_M_S2.contains(&offset) {
            Gravity::Included
        } else {
            Gravity::Removed
        }
    }
}
