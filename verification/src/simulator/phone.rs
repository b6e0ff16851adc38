//! A phone's motion sensors, with the faults of real ones.

use super::{Pose, Random, Rotation, Vector};

/// Standard gravity.
pub const GRAVITY_M_S2: f64 = 9.806_65;

/// What a phone's sensors reported.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Samples {
    /// The time of each sample, from 0.
    pub times_s: Vec<f64>,
    /// The accelerometer's readings.
    pub acceleration_m_s2: Vec<[f64; 3]>,
    /// The gyroscope's readings, if the phone has one.
    pub rotation_rad_s: Option<Vec<[f64; 3]>>,
}

/// A phone's sensors, and how it is held. Start from a constructor and override fields.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phone {
    /// The mean sampling rate, gaps aside.
    pub rate_hz: f64,
    /// How far a sample may be early or late, as a share of the interval. Under 0.5.
    pub jitter: f64,
    /// How often sampling stalls.
    pub gaps_per_minute: f64,
    /// How long it stalls.
    pub gap_s: f64,
    /// The standard deviation of the noise on each axis.
    pub noise_m_s2: f64,
    /// The step between two readings, or 0.
    pub resolution_m_s2: f64,
    /// Readings are clipped to ± this.
    pub range_m_s2: f64,
    /// The time constant of the exponential smoothing that some apps apply, or 0.
    pub smoothing_s: f64,
    /// Whether readings include gravity.
    pub gravity: bool,
    /// Whether there is a gyroscope.
    pub gyroscope: bool,
    /// Takes directions in the phone's frame to the limb's.
    pub orientation: Rotation,
}

impl Phone {
    /// A faultless accelerometer at 100 Hz.
    pub const fn ideal() -> Self {
        Self {
            rate_hz: 100.0,
            jitter: 0.0,
            gaps_per_minute: 0.0,
            gap_s: 0.1,
            noise_m_s2: 0.0,
            resolution_m_s2: 0.0,
            range_m_s2: f64::INFINITY,
            smoothing_s: 0.0,
            gravity: true,
            gyroscope: false,
            orientation: Rotation::NONE,
        }
    }

    /// A good phone at 100 Hz, with 16 bits over ±8 g.
    pub const fn typical() -> Self {
        Self {
            jitter: 0.1,
            noise_m_s2: 0.012,
            resolution_m_s2: 16.0 * GRAVITY_M_S2 / 65_536.0,
            range_m_s2: 8.0 * GRAVITY_M_S2,
            ..Self::ideal()
        }
    }

    /// Any phone from old to new, held any way round. It reports gravity and has no gyroscope.
    pub fn random(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let range_m_s2 = random.pick(&[2.0, 4.0, 8.0, 8.0, 16.0]) * GRAVITY_M_S2;
        Self {
            rate_hz: random.pick(&[50.0, 50.0, 64.0, 100.0, 100.0, 100.0, 200.0])
                * random.uniform(0.9, 1.04),
            jitter: random.uniform(0.0, 0.35),
            gaps_per_minute: random.pick(&[0.0, 0.0, 2.0, 6.0]),
            gap_s: random.uniform(0.04, 0.1),
            noise_m_s2: random.log_uniform(0.004, 0.05),
            resolution_m_s2: 2.0 * range_m_s2 / random.pick(&[4096.0, 16_384.0, 65_536.0]),
            range_m_s2,
            orientation: Rotation::random(random),
            ..Self::ideal()
        }
    }

    /// Records a movement. `pose` must be smooth, and defined from just before time 0.
    pub fn record(&self, duration_s: f64, seed: u64, pose: impl Fn(f64) -> Pose) -> Samples {
        let random = &mut Random::new(seed);
        let times_s = self.sample_times_s(duration_s, random);
        let to_phone = self.orientation.inverse();
        let gravity = Vector::Z * if self.gravity { GRAVITY_M_S2 } else { 0.0 };

        let mut acceleration_m_s2 = Vec::with_capacity(times_s.len());
        let mut rotation_rad_s = Vec::with_capacity(times_s.len());
        for &time_s in &times_s {
            let now = Kinematics::of(&pose, time_s);
            let force = now
                .attitude
                .inverse()
                .apply(now.acceleration_m_s2 + gravity);
            acceleration_m_s2.push(to_phone.apply(force).0.map(|x| self.digitise(x, random)));
            let turning = to_phone.apply(now.rotation_rad_s);
            rotation_rad_s.push(turning.0);
        }
        self.smooth(&times_s, &mut acceleration_m_s2);

        // Drawn last, so that a gyroscope leaves the accelerometer's readings as they were.
        let rotation_rad_s = self.gyroscope.then(|| {
            let noise_rad_s = self.noise_m_s2 * GYROSCOPE_NOISE_RATIO;
            for reading in rotation_rad_s.as_flattened_mut() {
                *reading += noise_rad_s * random.normal();
            }
            rotation_rad_s
        });
        Samples {
            times_s,
            acceleration_m_s2,
            rotation_rad_s,
        }
    }

    fn sample_times_s(&self, duration_s: f64, random: &mut Random) -> Vec<f64> {
        let last = (duration_s * self.rate_hz).round() as usize;
        let mut times_s = vec![0.0];
        let mut stalled_until_s = 0.0;
        for tick in 1..last {
            let time_s = (tick as f64 + random.uniform(-self.jitter, self.jitter)) / self.rate_hz;
            if time_s < stalled_until_s {
                continue;
            }
            times_s.push(time_s);
            if random.chance(self.gaps_per_minute / 60.0 / self.rate_hz) {
                stalled_until_s = time_s + self.gap_s;
            }
        }
        times_s.push(last as f64 / self.rate_hz);
        times_s
    }

    fn digitise(&self, force_m_s2: f64, random: &mut Random) -> f64 {
        let mut reading = force_m_s2 + self.noise_m_s2 * random.normal();
        if self.resolution_m_s2 > 0.0 {
            reading = (reading / self.resolution_m_s2).round() * self.resolution_m_s2;
        }
        reading.clamp(-self.range_m_s2, self.range_m_s2)
    }

    fn smooth(&self, times_s: &[f64], readings: &mut [[f64; 3]]) {
        if self.smoothing_s == 0.0 {
            return;
        }
        for index in 1..readings.len() {
            let kept = libm::exp((times_s[index - 1] - times_s[index]) / self.smoothing_s);
            let (before, now) = (Vector(readings[index - 1]), Vector(readings[index]));
            readings[index] = (before * kept + now * (1.0 - kept)).0;
        }
    }
}

/// A movement's derivatives at one moment.
pub(super) struct Kinematics {
    pub(super) attitude: Rotation,
    /// In the world's frame, without gravity.
    pub(super) acceleration_m_s2: Vector,
    /// In the limb's frame.
    pub(super) rotation_rad_s: Vector,
}

impl Kinematics {
    pub(super) fn of(pose: impl Fn(f64) -> Pose, time_s: f64) -> Self {
        let (before, now, after) = (pose(time_s - STEP_S), pose(time_s), pose(time_s + STEP_S));
        let bend_m = before.position_m + after.position_m - now.position_m * 2.0;
        let turn = before.attitude.inverse() * after.attitude;
        Self {
            attitude: now.attitude,
            acceleration_m_s2: bend_m * (1.0 / (STEP_S * STEP_S)),
            rotation_rad_s: turn.small_angles_rad() * (0.5 / STEP_S),
        }
    }
}

/// The step of the central differences. They understate a 10 Hz acceleration by 0.03%.
const STEP_S: f64 = 0.001;
/// A gyroscope's noise in rad/s for each m/s² of its accelerometer's.
const GYROSCOPE_NOISE_RATIO: f64 = 0.2;
