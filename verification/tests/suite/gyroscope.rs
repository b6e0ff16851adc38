//! The one rule by which every test trusts or distrusts a gyroscope.

use motorscore::{FindingCode, Observation, Outcome, Severity, Side};
use motorscore_verification::simulator::{Phone, Random, Samples, Simulation, Task, Walk};

use crate::support::{evaluate, severity};

fn phone(seed: u64) -> Phone {
    Phone {
        gyroscope: true,
        ..Phone::random(seed)
    }
}

/// A test of each kind in which the phone moves.
fn moving(seed: u64) -> Vec<(Observation, Samples)> {
    let limb = |(task, severity, frequency_hz): (Task, f64, f64)| {
        let simulation = Simulation::new(task, severity, seed).frequency_hz(frequency_hz);
        let simulated = simulation.phone(phone(seed)).duration_s(15.0).run();
        (task.observation(Side::Left), simulated.samples)
    };
    let limbs = [
        (Task::RestTremorHand, 3.0, 5.0),
        (Task::KineticTremor, 1.0, 6.0),
        (Task::PronationSupination, 0.0, 2.9),
        (Task::PronationSupination, 3.0, 0.5),
        (Task::LegAgility, 1.0, 2.5),
    ];
    let walk = (
        Observation::Gait,
        Walk::HEALTHY.record(&phone(seed), seed).samples,
    );
    limbs.into_iter().map(limb).chain([walk]).collect()
}

fn with_rates(samples: &Samples, mut change: impl FnMut(f64, f64) -> f64) -> Samples {
    let mut changed = samples.clone();
    for (&time_s, rates) in samples
        .times_s
        .iter()
        .zip(changed.rotation_rad_s.as_mut().unwrap())
    {
        *rates = rates.map(|rate| change(time_s, rate));
    }
    changed
}

fn fault(outcome: &Outcome) -> Option<Severity> {
    severity(outcome, FindingCode::FaultyGyroscope)
}

// verifies: REQ-INT-14
#[test]
fn a_working_gyroscope_is_trusted() {
    for (observation, samples) in (0..6).flat_map(moving) {
        assert_eq!(
            fault(&evaluate(observation, samples.recording())),
            None,
            "{observation}"
        );
    }
}

// verifies: REQ-INT-14
#[test]
fn a_faulty_gyroscope_is_named_and_counts_as_none() {
    let noise = &mut Random::new(1);
    for (observation, samples) in (0..2).flat_map(moving) {
        let without = Samples {
            rotation_rad_s: None,
            ..samples.clone()
        };
        let without = evaluate(observation, without.recording());
        let without = without.accepted().unwrap();
        let faults = [
            (
                "in degrees",
                with_rates(&samples, |_, rate| rate.to_degrees()),
            ),
            ("zeros", with_rates(&samples, |_, _| 0.0)),
            (
                "noise",
                with_rates(&samples, |_, _| 0.02 + 0.002 * noise.normal()),
            ),
            (
                "dies",
                with_rates(&samples, |time_s, rate| rate * f64::from(time_s < 5.0)),
            ),
        ];
        // Only a turning hand shows that a gyroscope which did work has fallen silent.
        let is_turning = observation.task() == motorscore::Task::PronationSupination;
        for (name, faulty) in faults.into_iter().filter(|it| it.0 != "dies" || is_turning) {
            let outcome = evaluate(observation, faulty.recording());
            assert_eq!(
                fault(&outcome),
                Some(Severity::Warning),
                "{observation}: {name}"
            );
            let result = outcome.accepted().unwrap();
            assert_eq!(
                (result.measures(), result.score()),
                (without.measures(), without.score())
            );
        }
    }
}
