//! The size of each cycle: a leg's lift, or a hand's turn.

use std::f64::consts::TAU;

use super::cycles::Cycle;
use crate::signal::{Filter, RATE_HZ};
use crate::vector::{self, Vector};

/// Keeps a quick turn whole, and takes out jolts that would widen it.
const TILT_HZ: f64 = 8.0;

/// How far the phone travels in each cycle.
pub(super) fn lifts_cm(acceleration: &[Vector], cycles: &[Cycle]) -> Vec<f64> {
    let lift_cm = |cycle: &Cycle| {
        let angular_frequency = TAU / cycle.duration_s();
        100.0 * cycle.swing(acceleration) / (angular_frequency * angular_frequency)
    };
    cycles.iter().map(lift_cm).collect()
}

/// How far the phone turns about its main axis in each cycle, from the gyroscope.
pub(super) fn turns_deg(rotation: &[Vector], axis: Vector, cycles: &[Cycle]) -> Vec<f64> {
    let turn_deg = |cycle: &Cycle| {
        let rates = &rotation[cycle.indices()];
        // A cycle ends where it began, so the mean rate is the sensor's bias.
        let bias = vector::mean(rates);
        let (mut angle, mut lowest, mut highest) = (0.0_f64, 0.0_f64, 0.0_f64);
        for &rate in rates {
            angle += vector::dot(vector::sub(rate, bias), axis) / RATE_HZ;
            (lowest, highest) = (lowest.min(angle), highest.max(angle));
        }
        (highest - lowest).to_degrees()
    };
    cycles.iter().map(turn_deg).collect()
}

/// The angle that gravity seems to sweep in each cycle. The hand's own acceleration adds to
/// gravity, so this is only near the true turn where the turn is slow or the phone is on its axis.
pub(super) fn tilts_deg(acceleration: &[Vector], cycles: &[Cycle]) -> Vec<f64> {
    let smooth = Filter::low_pass(TILT_HZ).zero_phase(acceleration);
    let tilt_deg = |cycle: &Cycle| {
        let samples = &smooth[cycle.indices()];
        let farthest_from = |from: Vector| {
            let nearness = |&to: &Vector| vector::dot(from, to) / vector::norm(to);
            samples
                .iter()
                .copied()
                .min_by(|a, b| nearness(a).total_cmp(&nearness(b)))
        };
        let one_end = farthest_from(vector::mean(samples))?;
        Some(vector::angle(one_end, farthest_from(one_end)?).to_degrees())
    };
    cycles
        .iter()
        .map(|cycle| tilt_deg(cycle).unwrap_or(f64::NAN))
        .collect()
}
