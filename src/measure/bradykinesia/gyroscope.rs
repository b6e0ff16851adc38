//! Printy's measures of rotation, about whichever axis the limb turns.

use std::ops::Range;

use crate::measure::Motion;
use crate::signal;
use crate::statistics::mean;
use crate::vector::{self, Vector};

/// What the gyroscope saw of the movement.
pub(super) struct Gyroscope {
    pub(super) trace: Vec<Vector>,
    pub(super) axis: Vector,
    pub(super) rms_rad_s: f64,
    pub(super) off_axis_ratio: f64,
}

impl Gyroscope {
    /// `None` without a gyroscope, or if it is dead or missed much of the test.
    pub(super) fn new(motion: &Motion<'_>, parts: &[Range<usize>]) -> Option<Self> {
        const LEAST_RECORDED_SHARE: f64 = 0.9;
        let (trace, recorded) = motion.rotation()?;
        let missed = parts
            .iter()
            .flat_map(|part| signal::span(part).without(&recorded));
        let missed_s: f64 = missed.map(|span| span.duration_s()).sum();
        let rates: Vec<Vector> = parts
            .iter()
            .flat_map(|part| &trace[part.clone()])
            .copied()
            .collect();
        if missed_s > (1.0 - LEAST_RECORDED_SHARE) * signal::seconds(rates.len()) {
            return None;
        }
        let axis = vector::principal_axis(&rates)?;
        let all = mean(rates.iter().map(|&rate| vector::dot(rate, rate)))?;
        let along = mean(
            rates
                .iter()
                .map(|&rate| libm::pow(vector::dot(rate, axis), 2.0)),
        )?;
        Some(Self {
            trace,
            axis,
            rms_rad_s: all.sqrt(),
            off_axis_ratio: ((all - along).max(0.0) / along).sqrt(),
        })
    }
}
