//! The verdict on a movement: what is rejected, what is left out, and what never may be.

use std::ops::Range;
use std::sync::LazyLock;

use motorscore::{
    Engine, Finding, FindingCode, Observation, Outcome, QualityCheck, Severity, Side,
};
use motorscore_verification::check::{close, relative};
use motorscore_verification::simulator::{
    Curve, Pattern, Phone, Placement, Pose, Random, Rotation, Samples, Simulation, Task, Vector,
    Walk,
};

use crate::support::{ENGINE, severity};

static PHYSICS: LazyLock<Engine> = LazyLock::new(|| ENGINE.clone().without_movement_model());

fn simulated(task: Task, severity: f64) -> Samples {
    Simulation::new(task, severity, 7).run().samples
}

fn walk() -> Samples {
    let walk = Walk {
        placement: Placement::FrontPocket,
        distance_m: 20.0,
        standing_s: 0.0,
        ..Walk::HEALTHY
    };
    walk.record(&Phone::typical(), 1).samples
}

/// `samples`, with those of `other` during `span_s`. Both are at the same rate.
fn spliced(mut samples: Samples, other: &Samples, span_s: Range<f64>) -> Samples {
    let during = samples.times_s.iter().zip(&mut samples.acceleration_m_s2);
    for ((time_s, reading), &replacement) in during.zip(&other.acceleration_m_s2) {
        if span_s.contains(time_s) {
            *reading = replacement;
        }
    }
    samples
}

fn evaluate(engine: &Engine, task: Task, samples: &Samples) -> Outcome {
    engine
        .evaluate(task.observation(Side::Left), &samples.recording().into())
        .unwrap()
}

#[track_caller]
fn finding(outcome: &Outcome, code: FindingCode, severity: Severity) -> &Finding {
    let mut findings = outcome.findings().iter();
    let found = findings.find(|it| (it.code(), it.severity()) == (code, severity));
    assert_eq!(
        outcome.accepted().is_none(),
        severity == Severity::Rejection,
        "{outcome:?}"
    );
    found.unwrap_or_else(|| panic!("no {severity} {code} in {:?}", outcome.findings()))
}

// verifies: REQ-MOVE-03, REQ-MOVE-06
#[test]
fn the_network_names_the_movement_that_it_saw_instead() {
    let cases = [
        (
            simulated(Task::LegAgility, 1.0),
            Task::PronationSupination,
            "like stamping",
        ),
        (
            simulated(Task::PronationSupination, 1.0),
            Task::LegAgility,
            "like turning",
        ),
        (
            simulated(Task::KineticTremor, 1.0),
            Task::PosturalTremor,
            "like reaching",
        ),
        (
            simulated(Task::RestTremorHand, 3.0),
            Task::PronationSupination,
            "like keeping still",
        ),
        (walk(), Task::KineticTremor, "like walking"),
    ];
    for (samples, task, seen) in cases {
        let outcome = evaluate(&ENGINE, task, &samples);
        let found = finding(&outcome, FindingCode::WrongMovement, Severity::Rejection);
        assert!(found.message().contains(seen), "{found}");
        assert!(found.message().ends_with(found.code().advice()), "{found}");
        close(
            "seconds at fault",
            found.spans()[0].duration_s(),
            samples.duration_s(),
            0.02,
        );
    }
}

// verifies: REQ-MOVE-04
#[test]
fn stillness_rejects_a_test_of_movement_but_not_a_rest_test() {
    let still = simulated(Task::RestTremorLeg, 0.0);
    for task in [
        Task::KineticTremor,
        Task::PronationSupination,
        Task::LegAgility,
    ] {
        finding(
            &evaluate(&PHYSICS, task, &still),
            FindingCode::NoMovement,
            Severity::Rejection,
        );
    }
    let gait = PHYSICS
        .evaluate(Observation::Gait, &still.recording().into())
        .unwrap();
    finding(&gait, FindingCode::NoMovement, Severity::Rejection);
    for task in [
        Task::RestTremorHand,
        Task::RestTremorLeg,
        Task::PosturalTremor,
    ] {
        assert!(evaluate(&ENGINE, task, &still).accepted().is_some());
    }
}

// verifies: REQ-MOVE-04
#[test]
fn shaking_with_no_rhythm_is_rejected_without_the_network() {
    let random = &mut Random::new(1);
    let layers = [(0.06, 0.001), (0.15, 0.006), (0.4, 0.03)]
        .map(|(knot_s, size_m)| [(); 3].map(|()| Curve::noise(15.0, knot_s, size_m, random)));
    let samples = Phone::typical().record(15.0, 1, |time_s| {
        let shifts = layers
            .iter()
            .map(|axes| Vector(axes.each_ref().map(|it| it.at(time_s))));
        Pose::shifted(shifts.fold(Vector::ZERO, |a, b| a + b))
    });
    for task in [Task::PronationSupination, Task::LegAgility] {
        finding(
            &evaluate(&PHYSICS, task, &samples),
            FindingCode::NoRhythm,
            Severity::Rejection,
        );
    }
}

// verifies: REQ-MOVE-04
#[test]
fn walking_in_a_seated_test_is_rejected_without_the_network() {
    let walk = walk();
    for task in Task::ALL {
        finding(
            &evaluate(&PHYSICS, task, &walk),
            FindingCode::Walking,
            Severity::Rejection,
        );
    }
}

// verifies: REQ-MOVE-04, REQ-MOVE-06
#[test]
fn stopping_half_way_is_rejected_but_a_halt_is_not() {
    let stopping = |span_s| {
        let samples = spliced(
            simulated(Task::LegAgility, 1.0),
            &simulated(Task::RestTremorLeg, 0.0),
            span_s,
        );
        evaluate(&PHYSICS, Task::LegAgility, &samples)
    };
    let abandoned = stopping(15.0..31.0);
    let found = finding(&abandoned, FindingCode::Abandoned, Severity::Rejection);
    close("start of the stop", found.spans()[0].start_s, 15.0, 2.0);
    finding(
        &stopping(21.0..31.0),
        FindingCode::Abandoned,
        Severity::Warning,
    );
    for halt_s in [10.0..20.0, 27.0..31.0] {
        let halted = stopping(halt_s);
        assert!(
            halted
                .findings()
                .iter()
                .all(|it| it.code() != FindingCode::Abandoned)
        );
        assert!(
            halted
                .accepted()
                .unwrap()
                .measures()
                .get("frequency_hz")
                .is_some()
        );
    }
}

// verifies: REQ-MOVE-05, REQ-MOVE-06
#[test]
fn a_short_disturbance_is_left_out_and_a_long_one_rejects() {
    let rest = simulated(Task::RestTremorHand, 1.0);
    let power = |outcome: &Outcome| {
        outcome
            .accepted()
            .unwrap()
            .measures()
            .get("band_power_m2_s4")
            .unwrap()
    };
    let clean = power(&evaluate(&ENGINE, Task::RestTremorHand, &rest));

    let mut knocked = rest.clone();
    for (index, reading) in knocked.acceleration_m_s2[1400..1420].iter_mut().enumerate() {
        reading[2] += 12.0 * libm::sin(0.63 * index as f64);
    }
    let interrupted = spliced(rest.clone(), &walk(), 13.0..16.0);
    for engine in [&*ENGINE, &*PHYSICS] {
        for (samples, start_s) in [(&knocked, 14.0), (&interrupted, 13.0)] {
            let outcome = evaluate(engine, Task::RestTremorHand, samples);
            let found = finding(&outcome, FindingCode::Disturbed, Severity::Warning);
            close(
                "start of the disturbance",
                found.spans()[0].start_s,
                start_s,
                3.0,
            );
            relative("power without it", power(&outcome), clean, 0.15);
        }
    }
    let long = spliced(rest, &simulated(Task::KineticTremor, 0.0), 12.0..27.0);
    let outcome = evaluate(&PHYSICS, Task::RestTremorHand, &long);
    finding(&outcome, FindingCode::Disturbed, Severity::Rejection);
}

// verifies: REQ-MOVE-07
#[test]
fn tremor_that_comes_and_goes_is_never_left_out() {
    let patterns = [Pattern::Intermittent, Pattern::Reemergent { after_s: 26.0 }];
    for (seed, severity) in (0..).zip([1.0, 2.0, 3.0, 4.0, 4.0]) {
        for pattern in patterns {
            let simulation = Simulation::new(Task::RestTremorHand, severity, seed).pattern(pattern);
            let outcome = evaluate(&ENGINE, Task::RestTremorHand, &simulation.run().samples);
            let findings = outcome.accepted().unwrap().findings();
            assert!(
                findings
                    .iter()
                    .all(|it| it.code() != FindingCode::Disturbed),
                "{findings:?}"
            );
        }
    }
}

// verifies: REQ-MOVE-08
#[test]
fn a_similar_test_earns_a_warning_and_no_rejection() {
    let cases = [
        (
            Simulation::new(Task::RestTremorHand, 0.0, 7)
                .unsteadiness(0.4)
                .run()
                .samples,
            Task::PosturalTremor,
        ),
        (
            simulated(Task::PronationSupination, 0.0),
            Task::KineticTremor,
        ),
    ];
    for (samples, task) in cases {
        finding(
            &evaluate(&ENGINE, task, &samples),
            FindingCode::SimilarTest,
            Severity::Warning,
        );
    }
    let held_out = simulated(Task::PosturalTremor, 2.0);
    assert!(
        evaluate(&ENGINE, Task::RestTremorHand, &held_out)
            .accepted()
            .is_some()
    );
}

// verifies: REQ-MOVE-15
#[test]
fn a_phone_on_a_table_earns_a_warning_and_one_on_a_limb_does_not() {
    for seed in 0..8 {
        // A sensor that is too coarse to flicker on a table counts as dead.
        let phone = Phone {
            resolution_m_s2: 0.0,
            ..Phone::random(seed)
        };
        let on_a_table = phone.record(30.0, seed, |_| Pose::REST);
        let outcome = evaluate(&ENGINE, Task::PosturalTremor, &on_a_table);
        finding(&outcome, FindingCode::PhoneNotHeld, Severity::Warning);

        for task in [Task::PosturalTremor, Task::RestTremorHand] {
            let held = Simulation::new(task, 0.0, seed).phone(phone).run().samples;
            let outcome = evaluate(&ENGINE, task, &held);
            assert_eq!(severity(&outcome, FindingCode::PhoneNotHeld), None);
        }
    }
}

// verifies: REQ-MOVE-16
#[test]
fn a_limb_that_writhes_slowly_earns_a_warning_and_one_that_trembles_does_not() {
    let random = &mut Random::new(3);
    let sway = [(); 3].map(|()| Curve::noise(30.0, 0.5, 0.035, random));
    let writhing = Phone::typical().record(30.0, 3, |time_s| Pose {
        attitude: Rotation::by(Vector(sway.each_ref().map(|curve| curve.at(time_s)))),
        ..Pose::REST
    });
    let outcome = evaluate(&PHYSICS, Task::RestTremorHand, &writhing);
    finding(&outcome, FindingCode::RestlessLimb, Severity::Warning);

    for level in [0.0, 2.0, 4.0] {
        let outcome = evaluate(
            &ENGINE,
            Task::PosturalTremor,
            &simulated(Task::PosturalTremor, level),
        );
        assert_eq!(severity(&outcome, FindingCode::RestlessLimb), None);
    }
}

// verifies: REQ-INT-01
#[test]
fn ten_repetitions_are_a_short_test_and_five_are_too_few() {
    for (task, frequency_hz) in [
        (Task::PronationSupination, 1.5),
        (Task::PronationSupination, 2.9),
        (Task::LegAgility, 2.0),
        (Task::LegAgility, 3.3),
    ] {
        let repeated = |count: f64| {
            let simulation = Simulation::new(task, 0.0, 7).frequency_hz(frequency_hz);
            simulation.duration_s(count / frequency_hz).run().samples
        };
        let ten = evaluate(&ENGINE, task, &repeated(10.0));
        finding(&ten, FindingCode::ShorterThanProtocol, Severity::Warning);
        finding(
            &evaluate(&ENGINE, task, &repeated(5.0)),
            FindingCode::TooShort,
            Severity::Rejection,
        );
    }
    // The network sees even a test that is shorter than its window.
    let turns = Simulation::new(Task::PronationSupination, 0.0, 7).duration_s(4.0);
    let misnamed = evaluate(&ENGINE, Task::LegAgility, &turns.run().samples);
    finding(&misnamed, FindingCode::WrongMovement, Severity::Rejection);
}

// verifies: REQ-MOVE-13
#[test]
fn an_outcome_says_which_checks_ran() {
    use QualityCheck::{Integrity, Network, Physics};
    let task = Task::RestTremorHand;
    let good = simulated(task, 1.0);
    assert_eq!(
        evaluate(&ENGINE, task, &good).checks(),
        [Integrity, Physics, Network]
    );
    assert_eq!(
        evaluate(&PHYSICS, task, &good).checks(),
        [Integrity, Physics]
    );
    assert_eq!(PHYSICS.software().model_sha256, None);
    let short = Simulation::new(task, 1.0, 1).duration_s(4.0).run().samples;
    assert_eq!(evaluate(&ENGINE, task, &short).checks(), [Integrity]);
}

// verifies: REQ-MOVE-02, REQ-MOVE-08
#[test]
fn a_leg_that_bounces_as_quickly_as_tremor_passes_the_rest_test() {
    let bouncing = Simulation::new(Task::LegAgility, 0.0, 7)
        .frequency_hz(3.9)
        .run()
        .samples;
    let outcome = evaluate(&ENGINE, Task::RestTremorLeg, &bouncing);
    finding(&outcome, FindingCode::SimilarTest, Severity::Warning);
}
