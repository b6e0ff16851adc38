//! Simulated people, who vary far more than the simulator's defaults do.

use std::f64::consts::TAU;
use std::ops::Range;

use motorscore::Activity;

use super::variation::{any_tremor, cut, rescaled, with_tremor};
use crate::simulator::{
    Curve, Phone, Placement, Pose, Random, Rotation, Samples, Simulation, Task, Vector, Walk,
};

/// Someone doing `activity`.
pub(super) fn activity(
    activity: Activity,
    duration_s: f64,
    phone: Phone,
    random: &mut Random,
) -> Samples {
    let task = match activity {
        Activity::Still => random.pick(&[
            Task::RestTremorHand,
            Task::RestTremorLeg,
            Task::PosturalTremor,
        ]),
        Activity::Reaching => Task::KineticTremor,
        Activity::Turning => Task::PronationSupination,
        Activity::Stamping => Task::LegAgility,
        Activity::Walking => return walking(duration_s, phone, random),
        _ => return handling(duration_s, phone, random),
    };
    let simulation = patient(task, 0.0..4.0, random)
        .duration_s(duration_s)
        .phone(phone);
    let samples = simulation.run().samples;
    if activity != Activity::Still || random.chance(0.7) {
        return samples;
    }
    with_tremor(&samples, any_tremor(0.02..1.0, random), random)
}

/// Someone whose severity lies in `severities`, with a pace, a size and a style of their own.
pub(super) fn patient(task: Task, severities: Range<f64>, random: &mut Random) -> Simulation {
    let severity = random.uniform(severities.start, severities.end);
    let mut simulation = Simulation::new(task, severity, random.seed())
        .roughness(random.uniform(0.0, 1.0))
        .unsteadiness(random.log_uniform(0.4, 3.0))
        .vigour(random.log_uniform(0.55, 1.5));

    if task.rates_tremor() {
        // The simulator's own scale, on which each step of severity triples the tremor.
        let amplitude_cm = 0.035 * libm::pow(3.1, severity);
        let mut tremor = any_tremor(0.5 * amplitude_cm..2.0 * amplitude_cm, random);
        tremor.amplitude_cm *= f64::from(severity > 0.8);
        simulation = simulation
            .tremor(tremor)
            .reach_hz(random.log_uniform(0.22, 1.5));
        if task == Task::KineticTremor {
            return simulation;
        }
        // A violent tremor throws the whole limb about.
        let thrown = tremor.amplitude_cm * random.uniform(0.0, 4.0);
        return simulation.unsteadiness(random.log_uniform(0.3, 3.5) + thrown);
    }

    if random.chance(0.3) {
        simulation = simulation.tremor(any_tremor(0.02..0.15 * (1.0 + severity), random));
    }
    if task == Task::PronationSupination && random.chance(0.35) {
        // The hand turns right over, at any pace down to once in five seconds.
        let size = random.uniform(1.1, 1.55) * (1.0 + 0.15 * severity);
        let frequency_hz = random.log_uniform(0.2, 2.2 - 0.3 * severity);
        return simulation.frequency_hz(frequency_hz).vigour(size);
    }
    // Some patients are slow, and others quick but small.
    let frequency_hz = match task {
        Task::LegAgility => random.uniform(1.3 - 0.15 * severity, 4.4 - 0.4 * severity),
        _ => random.log_uniform(0.9 - 0.14 * severity, 4.2 - 0.3 * severity),
    };
    // The slower the leg, the higher it can be raised.
    let highest = if task == Task::LegAgility {
        6.0 / frequency_hz
    } else {
        1.4
    };
    let lowest = if task == Task::LegAgility {
        1.4 / frequency_hz
    } else {
        0.5
    };
    simulation
        .frequency_hz(frequency_hz)
        .vigour(random.log_uniform(lowest, highest))
}

fn walking(duration_s: f64, phone: Phone, random: &mut Random) -> Samples {
    let kind = random.pick(&[Walk::HEALTHY, Walk::SLOW, Walk::SHUFFLING, Walk::UNEVEN]);
    let walk = Walk {
        placement: random.pick(&[
            Placement::Belt,
            Placement::FrontPocket,
            Placement::BackPocket,
        ]),
        standing_s: 0.0,
        distance_m: kind.stride_length_m * kind.stride_frequency_hz * duration_s * 0.55,
        ..kind.varied(random.seed())
    };
    let samples = walk.record(&phone, random.seed()).samples;
    rescaled(
        &cut(&samples, 0.0..duration_s),
        1.0,
        random.log_uniform(0.8, 1.4),
    )
}

/// Aimless movement, in fits and starts.
fn handling(duration_s: f64, phone: Phone, random: &mut Random) -> Samples {
    let spacing_s = random.log_uniform(0.15, 0.6);
    let turn_rad = spacing_s * random.log_uniform(0.15, 1.5);
    let shift_m = random.log_uniform(0.3, 3.0) * (spacing_s / TAU) * (spacing_s / TAU) * 16.0;
    let curves = [(); 6].map(|()| Curve::noise(duration_s, spacing_s, random.factor(0.5), random));
    let postures = [(); 3].map(|()| Curve::noise(duration_s, 1.8, 1.5 * turn_rad, random));
    let urge = Curve::noise(duration_s, 0.8, 1.5, random);
    phone.record(duration_s, random.seed(), |time_s| {
        let [x, y, z, roll, pitch, yaw] = curves.each_ref().map(|curve| curve.at(time_s));
        let strength = 1.0 + libm::tanh(urge.at(time_s) - 0.5);
        let posture = Vector(postures.each_ref().map(|curve| curve.at(time_s)));
        Pose {
            position_m: Vector([x, y, z]) * (shift_m * strength),
            attitude: Rotation::by(posture + Vector([roll, pitch, yaw]) * (turn_rad * strength)),
        }
    })
}
