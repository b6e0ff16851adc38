//! Tremor: a joint that swings to and fro, never quite evenly.

use std::f64::consts::TAU;

use super::phone::Kinematics;
use super::{Curve, Phone, Pose, Random, Rotation, Samples, Vector};

/// Records a phone that moves along a line in a pure sinusoid, without turning.
///
/// The line's direction and the phase come from the seed. The acceleration's power is
/// `(2π f)⁴ a² / 8`, for a peak-to-peak displacement of `a` metres.
pub fn sinusoid(
    frequency_hz: f64,
    peak_to_peak_cm: f64,
    duration_s: f64,
    phone: &Phone,
    seed: u64,
) -> Samples {
    let random = &mut Random::new(seed);
    let peak_m = Vector::random(random) * (peak_to_peak_cm / 200.0);
    let phase = random.uniform(0.0, TAU);
    phone.record(duration_s, random.seed(), |time_s| {
        Pose::shifted(peak_m * libm::sin(TAU * frequency_hz * time_s + phase))
    })
}

/// When a tremor is there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pattern {
    /// All the time.
    Constant,
    /// In bouts of 3 to 10 s, with pauses of 2 to 7 s.
    Intermittent,
    /// Only once a posture has been held for a while.
    Reemergent {
        /// When it starts.
        after_s: f64,
    },
}

/// A tremor. Its direction, waveform and wandering come from a seed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tremor {
    /// The mean frequency.
    pub frequency_hz: f64,
    /// The phone's median peak-to-peak displacement while the tremor is there.
    pub amplitude_cm: f64,
    /// When it is there.
    pub pattern: Pattern,
    /// The distance from the joint to the sensor. The shorter it is, the more the phone turns.
    pub lever_m: f64,
    /// The second harmonic's acceleration over the fundamental's. The third's is a third of it.
    pub harmonics: f64,
    /// The standard deviation of the amplitude's logarithm.
    pub waxing: f64,
}

impl Tremor {
    /// A constant tremor of the wrist.
    pub const fn new(frequency_hz: f64, amplitude_cm: f64) -> Self {
        Self {
            frequency_hz,
            amplitude_cm,
            pattern: Pattern::Constant,
            lever_m: 0.1,
            harmonics: 0.25,
            waxing: 0.15,
        }
    }

    /// The samples as they would be had the limb also had this tremor.
    pub fn add_to(&self, samples: &Samples, seed: u64) -> Samples {
        let start_s = samples.times_s.first().copied().unwrap_or_default();
        let end_s = samples.times_s.last().copied().unwrap_or_default();
        let swing = self.swing(end_s - start_s, &mut Random::new(seed));
        let mut shaken = samples.clone();
        for (index, time_s) in samples.times_s.iter().enumerate() {
            let now = Kinematics::of(|time_s| swing.pose(time_s), time_s - start_s);
            let to_phone = now.attitude.inverse();
            let force = &mut shaken.acceleration_m_s2[index];
            *force = to_phone.apply(Vector(*force) + now.acceleration_m_s2).0;
            if let Some(rotation) = &mut shaken.rotation_rad_s {
                rotation[index] = (to_phone.apply(Vector(rotation[index])) + now.rotation_rad_s).0;
            }
        }
        shaken
    }

    pub(super) fn swing(&self, duration_s: f64, random: &mut Random) -> Swing {
        let axis = Vector::random(random);
        let lever = axis.cross(Vector::random(random)).unit();
        Swing {
            tremor: *self,
            axis,
            lever,
            ellipticity: random.uniform(0.0, 0.3),
            phases: [(); 3].map(|()| random.uniform(0.0, TAU)),
            lead_cycles: Curve::noise(duration_s, 1.5, 0.12, random),
            log_size: Curve::noise(duration_s, 1.2, self.waxing, random),
            presence: self.presence(duration_s, random),
        }
    }

    fn presence(&self, duration_s: f64, random: &mut Random) -> Curve {
        let mut present = random.chance(0.5);
        let mut until_s = random.uniform(2.0, 5.0);
        Curve::following(duration_s, 0.4, |time_s| {
            if time_s >= until_s {
                present = !present;
                let (shortest_s, longest_s) = if present { (3.0, 10.0) } else { (2.0, 7.0) };
                until_s += random.uniform(shortest_s, longest_s);
            }
            f64::from(match self.pattern {
                Pattern::Constant => true,
                Pattern::Intermittent => present,
                Pattern::Reemergent { after_s } => time_s >= after_s,
            })
        })
    }
}

/// One run of a tremor.
pub(super) struct Swing {
    tremor: Tremor,
    axis: Vector,
    lever: Vector,
    /// The width of the phone's path over its length.
    ellipticity: f64,
    phases: [f64; 3],
    lead_cycles: Curve,
    log_size: Curve,
    presence: Curve,
}

impl Swing {
    pub(super) fn pose(&self, time_s: f64) -> Pose {
        let tremor = &self.tremor;
        let size = self.presence.at(time_s) * libm::exp(self.log_size.at(time_s));
        let peak_m = size * tremor.amplitude_cm / 200.0;
        if peak_m == 0.0 {
            return Pose::REST;
        }
        let [first, second, third] = self.phases;
        let phase = TAU * (tremor.frequency_hz * time_s + self.lead_cycles.at(time_s)) + first;
        let (sin, cos) = libm::sincos(phase);
        // A harmonic's displacement is its acceleration over the square of its order.
        let wave = sin
            + tremor.harmonics / 4.0 * libm::sin(2.0 * phase + second)
            + tremor.harmonics / 27.0 * libm::sin(3.0 * phase + third);
        let turn = Rotation::about(self.axis, wave * peak_m / tremor.lever_m);
        Pose::shifted(self.axis * (cos * peak_m * self.ellipticity))
            .carrying(Pose::hinged(turn, self.lever * tremor.lever_m))
    }

    /// The share of the time from `start_s` to `end_s` in which the tremor is there.
    pub(super) fn constancy(&self, start_s: f64, end_s: f64) -> f64 {
        let times_s = (0..1000).map(|step| start_s + (end_s - start_s) * f64::from(step) / 1000.0);
        let present = times_s.filter(|&time_s| self.presence.at(time_s) > 0.5);
        present.count() as f64 / 1000.0
    }
}
