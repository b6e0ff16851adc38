//! Real tremor, to add to other recordings.

use std::f64::consts::{SQRT_2, TAU};
use std::ops::Range;

use super::Split;
use super::people::samples;
use super::variation::{any_tremor, cut, mapped, rms_m_s2, with_tremor, without_gravity};
use crate::simulator::{Random, Rotation, Samples, Vector};

/// The stretches of `limbs/rest` with clear tremor, and their frequency in hertz. They are
/// model-labelled, from plots and spectra. `people.rs` puts these people in the same splits.
const TRAINING: [(&str, Range<f64>, f64); 4] = [
    ("p18_on.csv", 0.0..40.0, 4.5),
    ("p18_off.csv", 0.0..20.0, 4.1),
    ("p22_on.csv", 0.0..17.0, 3.9),
    ("p12_on.csv", 0.0..12.0, 4.5),
];
const TEST: [(&str, Range<f64>, f64); 2] = [
    ("p13_on.csv", 0.0..22.0, 4.7),
    ("p21_on.csv", 0.0..40.0, 4.1),
];

/// Slower than this is the hand's posture, not its tremor.
const POSTURE_HZ: f64 = 1.0;

/// The real tremors of one split's people.
pub struct Tremors(Vec<(Samples, f64)>);

impl Tremors {
    /// No tuning person has a clear tremor, so that split borrows those of training.
    ///
    /// # Panics
    ///
    /// Without the real data.
    pub fn of(split: Split) -> Self {
        let stretches = if split == Split::Test {
            &TEST[..]
        } else {
            &TRAINING[..]
        };
        let read = |(name, span_s, frequency_hz): &(&str, Range<f64>, f64)| {
            let stretch = cut(&samples("limbs/rest", name), span_s.clone());
            (without_gravity(&stretch, POSTURE_HZ), *frequency_hz)
        };
        Self(stretches.iter().map(read).collect())
    }

    /// Adds one of the tremors in any direction, brought to this frequency and to the acceleration
    /// that a sinusoid of this peak-to-peak size has.
    pub fn add_to(
        &self,
        samples: &Samples,
        frequency_hz: f64,
        amplitude_cm: f64,
        random: &mut Random,
    ) -> Samples {
        let (tremor, own_hz) = &self.0[random.uniform(0.0, self.0.len() as f64) as usize];
        let wanted_m_s2 = amplitude_cm / 200.0 * libm::pow(TAU * frequency_hz, 2.0) / SQRT_2;
        let gain = wanted_m_s2 / rms_m_s2(tremor);
        let direction = Rotation::random(random);
        let length_s = tremor.duration_s();
        let start_s = random.uniform(0.0, length_s);
        mapped(samples, |index, reading| {
            // Playing it forwards and then backwards leaves no jump.
            let played_s = start_s + samples.times_s[index] * frequency_hz / own_hz;
            let time_s = length_s - (played_s % (2.0 * length_s) - length_s).abs();
            reading + direction.apply(reading_at(tremor, time_s)) * gain
        })
    }

    /// Adds any tremor whose size lies in `amplitudes_cm`. Most are real. The rest are simulated,
    /// since only those come and go at will and turn the phone against gravity.
    pub(super) fn add_any(
        &self,
        samples: &Samples,
        amplitudes_cm: Range<f64>,
        random: &mut Random,
    ) -> Samples {
        let tremor = any_tremor(amplitudes_cm, random);
        if random.chance(0.7) {
            self.add_to(samples, tremor.frequency_hz, tremor.amplitude_cm, random)
        } else {
            with_tremor(samples, tremor, random)
        }
    }
}

fn reading_at(samples: &Samples, time_s: f64) -> Vector {
    let times_s = &samples.times_s;
    let next = times_s.partition_point(|&it| it < time_s);
    let next = next.clamp(1, times_s.len() - 1);
    let share = (time_s - times_s[next - 1]) / (times_s[next] - times_s[next - 1]);
    let [from, to] = [next - 1, next].map(|index| Vector(samples.acceleration_m_s2[index]));
    from + (to - from) * share
}
