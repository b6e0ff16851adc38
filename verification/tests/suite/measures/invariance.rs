//! How the phone is held, when its clock began and how fast it samples change nothing.

use motorscore::Side;
use motorscore::measure::Measures;
use motorscore_verification::simulator::{Phone, Random, Rotation, Samples, Simulation, Task};
use proptest::prelude::*;

use crate::support::{measure, seeded};

fn simulations() -> impl Strategy<Value = (Task, Simulation)> {
    (prop::sample::select(&Task::ALL), 1.5..3.0, any::<u64>()).prop_map(|(task, severity, seed)| {
        (task, Simulation::new(task, severity, seed).duration_s(20.0))
    })
}

fn measured(task: Task, samples: &Samples) -> Measures {
    measure(task.observation(Side::Left), samples.recording())
}

#[track_caller]
fn assert_alike(names: &[impl AsRef<str>], one: &Measures, other: &Measures, share: f64) {
    for name in names.iter().map(AsRef::as_ref) {
        let (a, b) = (one.get(name), other.get(name));
        let are_close = a
            .zip(b)
            .is_some_and(|(a, b)| (a - b).abs() <= share * a.abs().max(b.abs()) + 2e-4);
        assert!(a == b || are_close, "{name}: {a:?} and {b:?}");
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    // verifies: REQ-MEAS-11
    #[test]
    fn turning_the_phone_changes_no_measure((task, simulation) in simulations(), turn: u64) {
        let held = |orientation| {
            let phone = Phone { orientation, gyroscope: turn % 2 == 0, ..Phone::ideal() };
            measured(task, &simulation.phone(phone).getting_into_position_s(2.0).run().samples)
        };
        let random = &mut Random::new(turn);
        let names = Measures::names(task.observation(Side::Left).task());
        assert_alike(&names, &held(Rotation::random(random)), &held(Rotation::random(random)), 1e-4);
    }

    // verifies: REQ-MEAS-11
    #[test]
    fn shifting_the_clock_changes_no_measure((task, simulation) in simulations(), shift_s in -1e3..2e6) {
        let samples = simulation.run().samples;
        let mut shifted = samples.clone();
        shifted.times_s.iter_mut().for_each(|time_s| *time_s += shift_s);
        let names = Measures::names(task.observation(Side::Left).task());
        assert_alike(&names, &measured(task, &samples), &measured(task, &shifted), 1e-4);
    }

    // verifies: REQ-MEAS-11
    #[test]
    fn changing_the_rate_leaves_the_measures_alike((task, simulation) in simulations(), rate_hz in 50.0..400.0) {
        let at = |rate_hz| measured(task, &simulation.phone(Phone { rate_hz, jitter: 0.2, ..Phone::ideal() }).run().samples);
        let names = ["frequency_hz", "band_power_m2_s4", "amplitude_cm", "amplitude_deg", "cycle_rate_hz"];
        assert_alike(&names, &at(100.0), &at(rate_hz), 0.03);
    }
}
