//! What makes one person's movement unlike the textbook's.

use std::f64::consts::TAU;

use super::{Curve, Pose, Random, Rotation, Simulation, Task, Vector};

/// Departures from a plain swing that come back in every cycle.
pub(super) struct Style {
    tilt: Rotation,
    lingering: f64,
    loops: [Loop; 4],
    jolts: [Jolt; 2],
    /// No two cycles loop and jolt equally hard.
    log_strength: Curve,
}

impl Style {
    /// For a joint that swings through `range_rad`, which moves the phone by `travel_m`.
    pub(super) fn new(
        simulation: &Simulation,
        frequency_hz: f64,
        range_rad: f64,
        travel_m: f64,
        random: &mut Random,
    ) -> Self {
        let roughness = simulation.roughness;
        let is_leg = simulation.task == Task::LegAgility;
        let peak_m_s2 = travel_m / 2.0 * (TAU * frequency_hz) * (TAU * frequency_hz);
        let loops = [1.0, 2.0, 3.0, 4.0].map(|order: f64| {
            let most = roughness * if is_leg { 0.4 } else { 0.55 } / (order * order);
            Loop {
                order,
                phase: random.uniform(0.0, TAU),
                shift_m: Vector::random(random) * (travel_m * random.uniform(0.0, most)),
                turn_rad: Vector::random(random) * (range_rad * random.uniform(0.0, most)),
            }
        });
        // The first jolt is where the stroke ends: the foot lands, or the joint meets its limit.
        let phases = [random.uniform(-1.0, 0.0), random.uniform(0.0, TAU)];
        let jolts = phases.map(|phase| {
            let ringing_rad_s = TAU * random.uniform(5.0, 14.0).max(2.5 * frequency_hz);
            let width_rad = TAU * frequency_hz * random.uniform(0.03, 0.12);
            let jolt_m_s2 = peak_m_s2 * roughness * random.uniform(0.0, 1.2);
            let direction = Vector::random(random) + Vector::Z * f64::from(is_leg);
            Jolt {
                phase,
                sharpness: 2.0 / (width_rad * width_rad),
                ringing: ringing_rad_s / (TAU * frequency_hz),
                shift_m: direction * (jolt_m_s2 / (ringing_rad_s * ringing_rad_s)),
            }
        });
        let most_tilt_rad = roughness * if is_leg { 0.5 } else { 1.4 };
        Self {
            tilt: Rotation::by(Vector::random(random) * random.uniform(0.0, most_tilt_rad)),
            lingering: roughness * random.uniform(0.0, 1.0) / frequency_hz.max(1.0),
            loops,
            jolts,
            log_strength: Curve::noise(simulation.duration_s, 0.7 / frequency_hz, 0.35, random),
        }
    }

    /// Reshapes an excursion from 0 to 1, so that more time is spent near its ends.
    pub(super) fn linger(&self, excursion: f64) -> f64 {
        let lingering = excursion * excursion * (3.0 - 2.0 * excursion);
        excursion + self.lingering * (lingering - excursion)
    }

    pub(super) fn apply(&self, plain: Pose, time_s: f64, phase: f64, size: f64) -> Pose {
        let (mut shift_m, mut turn_rad) = (Vector::ZERO, Vector::ZERO);
        for it in &self.loops {
            let wave = libm::sin(it.order * phase + it.phase);
            shift_m = shift_m + it.shift_m * wave;
            turn_rad = turn_rad + it.turn_rad * wave;
        }
        for jolt in &self.jolts {
            let (sin, cos) = libm::sincos(phase - jolt.phase);
            let wave = libm::exp(jolt.sharpness * (cos - 1.0)) * libm::cos(jolt.ringing * sin);
            shift_m = shift_m - jolt.shift_m * wave;
        }
        let strength = size * libm::exp(self.log_strength.at(time_s));
        Pose {
            position_m: self.tilt.apply(plain.position_m + shift_m * strength),
            attitude: self.tilt * plain.attitude * Rotation::by(turn_rad * strength),
        }
    }
}

/// A sideways swing at a multiple of the movement's frequency.
struct Loop {
    order: f64,
    phase: f64,
    shift_m: Vector,
    turn_rad: Vector,
}

/// A brief ringing at one point of the cycle.
struct Jolt {
    phase: f64,
    sharpness: f64,
    /// Its frequency over the movement's.
    ringing: f64,
    shift_m: Vector,
}
