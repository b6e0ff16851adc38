//! Ways to make a test of movement worse, and accidents that should change nothing.

use std::ops::Range;

use super::variation::{mapped, reshaped};
use crate::simulator::{GRAVITY_M_S2, Samples, Vector};

/// The same movement, taking `factor` times as long.
pub fn slower(samples: &Samples, factor: f64) -> Samples {
    // Straight lines between the samples keep the rate from falling.
    let steps = factor.ceil() as u32;
    let mut slower = Samples::default();
    for (times_s, readings) in
        (samples.times_s.windows(2)).zip(samples.acceleration_m_s2.windows(2))
    {
        let [from, to] = [readings[0], readings[1]].map(Vector);
        for share in (0..steps).map(|step| f64::from(step) / f64::from(steps)) {
            let time_s = times_s[0] + share * (times_s[1] - times_s[0]);
            slower.times_s.push(factor * time_s);
            slower
                .acceleration_m_s2
                .push((from + (to - from) * share).0);
        }
    }
    slower
}

/// The same movement, with `share` of its acceleration about the posture.
pub fn smaller(samples: &Samples, share: f64) -> Samples {
    reshaped(samples, |movement| movement * share)
}

/// The same movement, which stops where it is for `halt_s` after every `moving_s`.
pub fn halting(samples: &Samples, moving_s: f64, halt_s: f64) -> Samples {
    const RATE_HZ: f64 = 100.0;
    let mut halting = Samples::default();
    let mut halts = 0.0;
    let readings = &samples.acceleration_m_s2;
    for (index, &time_s) in samples.times_s.iter().enumerate() {
        if time_s >= (halts + 1.0) * moving_s {
            let resting = posture(samples, time_s - 1.0..time_s + 1.0).unit() * GRAVITY_M_S2;
            for step in 0..(halt_s * RATE_HZ) as usize {
                // A sensor at rest still flickers.
                let flicker = Vector(readings[step % readings.len()]) * 1e-3;
                (halting.times_s).push(time_s + halts * halt_s + step as f64 / RATE_HZ);
                halting.acceleration_m_s2.push((resting + flicker).0);
            }
            halts += 1.0;
        }
        halting.times_s.push(time_s + halts * halt_s);
        halting.acceleration_m_s2.push(readings[index]);
    }
    halting
}

/// With a knock at `at_s`, which rings for a third of a second.
pub fn knocked(samples: &Samples, at_s: f64, peak_m_s2: f64) -> Samples {
    mapped(samples, |index, reading| {
        let since_s = samples.times_s[index] - at_s;
        if !(0.0..0.35).contains(&since_s) {
            return reading;
        }
        let ringing = libm::exp(-since_s / 0.1) * libm::sin(std::f64::consts::TAU * 7.0 * since_s);
        reading + Vector([0.48, 0.6, 0.64]) * (peak_m_s2 * ringing)
    })
}

fn posture(samples: &Samples, span_s: Range<f64>) -> Vector {
    let readings = samples.times_s.iter().zip(&samples.acceleration_m_s2);
    let within = Vec::from_iter(readings.filter(|(time_s, _)| span_s.contains(time_s)));
    let sum = within
        .iter()
        .fold(Vector::ZERO, |sum, it| sum + Vector(*it.1));
    sum * (1.0 / within.len() as f64)
}
