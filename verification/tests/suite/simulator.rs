//! The simulator is a measuring instrument for the other suites, so it is checked against physics.

use std::f64::consts::TAU;

use motorscore_verification::check::{at_least, close, relative};
use motorscore_verification::simulator::{
    GRAVITY_M_S2, Phone, Pose, Rotation, Samples, Simulation, Tapping, Targets, Task, Tremor,
    Vector, sinusoid,
};

const WEIGHTLESS: Phone = Phone {
    gravity: false,
    ..Phone::ideal()
};

fn power_m2_s4(samples: &Samples) -> f64 {
    let squares = samples.acceleration_m_s2.as_flattened().iter();
    squares.map(|x| x * x).sum::<f64>() / samples.times_s.len() as f64
}

fn sinusoid_power_m2_s4(frequency_hz: f64, peak_to_peak_cm: f64) -> f64 {
    (TAU * frequency_hz).powi(4) * (peak_to_peak_cm / 100.0).powi(2) / 8.0
}

// verifies: REQ-SIM-01
#[test]
fn a_spinning_phone_feels_gravity_and_the_centripetal_force() {
    let phone = Phone {
        gyroscope: true,
        ..Phone::ideal()
    };
    let samples = phone.record(1.0, 1, |time_s| {
        Pose::hinged(Rotation::about(Vector::Z, 4.0 * time_s), Vector::X * 0.25)
    });
    let [x, y, z] = samples.acceleration_m_s2[37];
    close("inward", x, -4.0, 1e-4);
    close("along the path", y, 0.0, 1e-4);
    close("upward", z, GRAVITY_M_S2, 1e-4);
    close("turning", samples.rotation_rad_s.unwrap()[37][2], 4.0, 1e-4);
}

// verifies: REQ-SIM-01
#[test]
fn sinusoids_and_tremors_have_the_power_of_their_amplitude() {
    let expected = sinusoid_power_m2_s4(5.0, 1.0);
    let pure = sinusoid(5.0, 1.0, 20.0, &WEIGHTLESS, 1);
    relative("sinusoid", power_m2_s4(&pure), expected, 0.002);

    // Harmonics, waxing and the path's width add a little.
    let simulation = Simulation::new(Task::RestTremorHand, 3.0, 1).frequency_hz(5.0);
    let tremor = simulation.phone(WEIGHTLESS).run().samples;
    relative("rest tremor", power_m2_s4(&tremor), 1.15 * expected, 0.2);
    let still = WEIGHTLESS.record(30.0, 1, |_| Pose::REST);
    let added = Tremor::new(5.0, 1.0).add_to(&still, 1);
    relative("added tremor", power_m2_s4(&added), 1.15 * expected, 0.2);
}

// verifies: REQ-SIM-01
#[test]
fn severity_strengthens_tremor_and_weakens_movement() {
    for task in Task::ALL {
        let [mild, severe] = [1.0, 4.0].map(|severity| {
            let simulation = Simulation::new(task, severity, 2).duration_s(10.0);
            power_m2_s4(&simulation.phone(WEIGHTLESS).run().samples)
        });
        let ratio = if task.rates_tremor() {
            severe / mild
        } else {
            mild / severe
        };
        at_least(&format!("{task:?}"), ratio, 5.0);
    }
    let [mild, severe] =
        [1.0, 4.0].map(|severity| Tapping::new(Targets::Two, severity, 2).run().taps.len());
    at_least("taps, mild over severe", mild as f64 / severe as f64, 2.5);
}

// verifies: REQ-SIM-02
#[test]
fn the_seed_decides_the_samples() {
    let run = |seed| {
        let simulation = Simulation::new(Task::LegAgility, 2.5, seed).duration_s(5.0);
        simulation.phone(Phone::random(seed)).run()
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
    assert!(run(1).samples.times_s.is_sorted_by(|a, b| a < b));
}
