//! How often the movement checks decide rightly.

use motorscore::{Observation, Side};
use motorscore_verification::check::at_least;
use motorscore_verification::simulator::{Phone, sinusoid};
use motorscore_verification::study::{Group, Kind, Split, trials};

use crate::support::{ENGINE, evaluate};

/// The share of the groups' trials, taken together, that the engine decides rightly.
fn share_right<'a>(groups: impl Iterator<Item = &'a Group>) -> f64 {
    let tallies = groups.map(|group| {
        group.tally(group.trials.iter().map(|trial| {
            let outcome = ENGINE.evaluate(trial.observation, &trial.recording.clone().into());
            outcome.unwrap().accepted().is_some()
        }))
    });
    let (right, all) = tallies.fold((0, 0), |(right, all), it| {
        (right + it.right, all + it.trials)
    });
    right as f64 / all as f64
}

// verifies: REQ-MOVE-01, REQ-MOVE-02, REQ-MOVE-03
#[test]
#[ignore = "needs data"]
fn people_whom_training_never_saw_are_judged_rightly() {
    let groups = trials(Split::Test, 0);
    for (kind, least) in [
        (Kind::Proper, 0.95),
        (Kind::Severe, 0.95),
        (Kind::Everyday, 0.9),
        (Kind::Misnamed, 0.9),
    ] {
        let share = share_right(groups.iter().filter(|group| group.kind == kind));
        at_least(&format!("{kind:?}: decided rightly"), share, least);
    }
}

// verifies: REQ-MOVE-01, REQ-MOVE-02
#[test]
fn simulated_patients_are_accepted_however_ill() {
    let groups = Group::simulated(20, 1);
    for kind in [Kind::Proper, Kind::Severe] {
        let share = share_right(groups.iter().filter(|group| group.kind == kind));
        at_least(&format!("{kind:?}, simulated: accepted"), share, 0.95);
    }
}

// verifies: REQ-MOVE-02
#[test]
fn a_pure_tremor_in_any_direction_is_accepted() {
    let mut rejected = Vec::new();
    // At 3 Hz, several centimetres are a brisk turn or stamp, and are rejected as one.
    for (frequency_hz, most_cm) in [(3.0, 1.0), (3.3, 3.0), (3.7, 3.0), (4.5, 3.0), (9.0, 3.0)] {
        for (seed, size_cm) in (0..16).zip([0.1, 0.3, 0.7, most_cm].into_iter().cycle()) {
            let phone = Phone {
                gravity: seed < 12,
                ..Phone::typical()
            };
            let samples = sinusoid(frequency_hz, size_cm, 10.0, &phone, seed);
            if evaluate(Observation::PosturalTremor(Side::Left), samples.recording())
                .accepted()
                .is_none()
            {
                rejected.push((frequency_hz, size_cm, seed));
            }
        }
    }
    assert_eq!(rejected, []);
}
