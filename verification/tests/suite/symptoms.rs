//! From recording to score: a worse test never scores better, and an accident changes nothing.

use std::f64::consts::TAU;

use motorscore::{Calibration, FindingCode, Observation, Outcome, Severity, Side};
use motorscore_verification::check;
use motorscore_verification::simulator::{
    Pattern, Phone, Pose, Random, Rotation, Samples, Simulation, Task, Tremor, Vector,
};
use motorscore_verification::study::worsening::{halting, knocked, slower, smaller};
use motorscore_verification::study::{Split, Tremors, real_recordings};

use crate::support::{ENGINE, REST, STAMPS, TURNS, changed, evaluate, level, severity};

/// What recording the same movement again can change, in points.
const NOISE: f64 = 0.1;

#[track_caller]
fn expected(outcome: &Outcome) -> f64 {
    let result = outcome.accepted().unwrap_or_else(|| panic!("{outcome:?}"));
    result.score().unwrap().expected()
}

#[track_caller]
fn score(observation: Observation, samples: &Samples) -> f64 {
    expected(&evaluate(observation, samples.recording()))
}

/// Checks that each step of each worsening raises the score, and that tremor doesn't lower it. Gives
/// whether each worse recording was accepted.
fn check_worsenings(
    name: &str,
    observation: Observation,
    samples: &Samples,
    shaken: &[Samples],
) -> Vec<bool> {
    let before = score(observation, samples);
    let mut accepted = Vec::new();
    let mut check = |how: &str, samples: &Samples, least: f64| {
        let outcome = evaluate(observation, samples.recording());
        accepted.push(outcome.accepted().is_some());
        let after = outcome.accepted().map(|_| expected(&outcome))?;
        check::at_least(&format!("{name}, {how}"), after, least);
        Some(after)
    };
    let worsenings = [
        ("slower", [1.5, 3.0].map(|factor| slower(samples, factor))),
        ("smaller", [0.6, 0.3].map(|share| smaller(samples, share))),
        (
            "halting",
            [2.0, 3.5].map(|halt_s| halting(samples, 4.0, halt_s)),
        ),
    ];
    for (how, [some, more]) in worsenings {
        let after = check(how, &some, before).unwrap_or(before);
        check(&format!("{how} still"), &more, before.max(after - NOISE));
    }
    for samples in shaken {
        check("with tremor", samples, before - NOISE);
    }
    accepted
}

/// A rejection is no better score, but must stay rare.
fn check_acceptance(accepted: &[bool]) {
    let count = accepted.iter().filter(|&&it| it).count();
    check::at_least("accepted", count as f64 / accepted.len() as f64, 0.95);
}

// verifies: REQ-SCORE-17
#[test]
fn a_simulated_movement_never_scores_better_for_being_worse() {
    let mut accepted = Vec::new();
    for seed in 0..12 {
        let task = [Task::PronationSupination, Task::LegAgility][seed as usize % 2];
        let simulation = Simulation::new(task, (seed / 2) as f64 / 2.0, seed);
        let samples = simulation
            .phone(Phone::random(seed))
            .duration_s(20.0)
            .run()
            .samples;
        let shaken =
            [(4.2, 0.5), (5.5, 0.4)].map(|(hz, cm)| Tremor::new(hz, cm).add_to(&samples, seed));
        let name = format!("simulated {task:?} {seed}");
        accepted.extend(check_worsenings(
            &name,
            task.observation(Side::Left),
            &samples,
            &shaken,
        ));
    }
    check_acceptance(&accepted);
}

// verifies: REQ-SCORE-17
#[test]
#[ignore = "needs data"]
fn a_real_movement_never_scores_better_for_being_worse() {
    let (tremors, random) = (Tremors::of(Split::Training), &mut Random::new(1));
    let mut accepted = Vec::new();
    for real in Split::ALL.into_iter().flat_map(real_recordings) {
        let observation = match real.task {
            // This hand only trembles. Played slowly, its tremor would be a turn.
            _ if real.person == "glove p5" => continue,
            Some(motorscore::Task::PronationSupination) => TURNS,
            Some(motorscore::Task::LegAgility) => STAMPS,
            _ => continue,
        };
        let shaken = [(3.9, 0.4), (4.5, 0.6), (5.5, 0.6)]
            .map(|(hz, cm)| tremors.add_to(&real.samples, hz, cm, random));
        accepted.extend(check_worsenings(
            &real.name,
            observation,
            &real.samples,
            &shaken,
        ));
    }
    assert_eq!(accepted.len(), 16 * 9);
    check_acceptance(&accepted);
}

// verifies: REQ-SCORE-17
#[test]
#[ignore = "needs data"]
fn a_real_weak_movement_never_scores_healthy_under_a_violent_tremor() {
    let (tremors, random) = (Tremors::of(Split::Test), &mut Random::new(2));
    let recordings = real_recordings(Split::Training).into_iter();
    for real in recordings.filter(|real| real.person == "cloudupdrs 2458") {
        let observation = match real.task {
            Some(motorscore::Task::PronationSupination) => TURNS,
            Some(motorscore::Task::LegAgility) => STAMPS,
            _ => continue,
        };
        let weak = smaller(&real.samples, 0.3);
        for (hz, cm) in [(3.6, 1.0), (3.9, 1.0), (3.9, 2.0), (4.2, 1.5), (4.8, 1.5)] {
            let outcome = evaluate(
                observation,
                tremors.add_to(&weak, hz, cm, random).recording(),
            );
            let is_warned = severity(&outcome, FindingCode::SimilarTest).is_some();
            let value = outcome
                .accepted()
                .map(|result| result.score().unwrap().value());
            assert!(
                is_warned || value.is_none_or(|it| it >= 2),
                "{}, {hz} Hz, {cm} cm",
                real.name
            );
        }
    }
}

// verifies: REQ-SCORE-17
#[test]
fn a_turn_that_shrinks_as_it_hastens_scores_worse_than_a_steady_one() {
    let turning = |shrinking: f64, hastening_hz: f64| {
        let phone = Phone {
            gyroscope: true,
            ..Phone::typical()
        };
        phone.record(30.0, 1, |time_s| {
            let cycles = time_s * (2.5 + hastening_hz * time_s / 60.0);
            let angle_rad = (1.0 - shrinking * time_s / 30.0) * (TAU * cycles).sin();
            Pose::hinged(Rotation::about(Vector::X, angle_rad), Vector::Y * 0.03)
        })
    };
    let steady = score(TURNS, &turning(0.0, 0.0));
    check::at_least("score", score(TURNS, &turning(0.75, 1.0)), steady + 0.3);
}

// verifies: REQ-MOVE-07
#[test]
fn a_tremor_is_not_left_out_with_the_slow_movement_around_it() {
    let tremor = Simulation::new(Task::RestTremorHand, 2.0, 4)
        .frequency_hz(4.5)
        .amplitude_cm(0.5);
    let tremor = tremor
        .pattern(Pattern::Reemergent { after_s: 20.0 })
        .run()
        .samples;
    let writhing = changed(tremor.clone(), |time_s, [x, y, z]| {
        let slow = |hz: f64| f64::from(time_s > 20.0) * (TAU * hz * time_s).sin();
        [x + slow(0.7), y + slow(1.1), z + 0.5 * slow(1.6)]
    });
    check::close("score", score(REST, &writhing), score(REST, &tremor), NOISE);
}

// verifies: REQ-SCORE-17
#[test]
fn more_tremor_never_scores_better() {
    let tasks = Task::ALL.into_iter().filter(|task| task.rates_tremor());
    let patterns = [
        Pattern::Constant,
        Pattern::Intermittent,
        Pattern::Reemergent { after_s: 12.0 },
    ];
    for (seed, (task, pattern)) in (0..).zip(tasks.flat_map(|task| patterns.map(|it| (task, it)))) {
        let scores = [0.0, 0.1, 0.3, 1.0, 2.5].map(|cm| {
            let simulation = Simulation::new(task, 2.0, seed)
                .amplitude_cm(cm)
                .pattern(pattern);
            score(
                task.observation(Side::Left),
                &simulation.duration_s(20.0).run().samples,
            )
        });
        assert!(scores.is_sorted(), "{task:?}, {pattern:?}: {scores:?}");
    }
}

// verifies: REQ-SCORE-17
#[test]
fn a_faint_lasting_tremor_does_not_hide_a_strong_bout() {
    let bout = Simulation::new(Task::RestTremorHand, 2.0, 4)
        .frequency_hz(5.0)
        .amplitude_cm(1.0);
    let bout = bout
        .pattern(Pattern::Reemergent { after_s: 52.0 })
        .duration_s(60.0)
        .run()
        .samples;
    let both = Tremor::new(5.0, 0.05).add_to(&bout, 4);
    check::close("score", score(REST, &both), score(REST, &bout), NOISE);
}

// verifies: REQ-MOVE-07
#[test]
fn a_tremor_that_starts_in_the_last_seconds_is_scored() {
    for task in [
        Task::RestTremorHand,
        Task::PosturalTremor,
        Task::KineticTremor,
    ] {
        let scored = |pattern| {
            let simulation = Simulation::new(task, 2.0, 4)
                .amplitude_cm(1.0)
                .pattern(pattern);
            let samples = simulation.duration_s(60.0).run().samples;
            expected(&evaluate(task.observation(Side::Left), samples.recording()))
        };
        let late = scored(Pattern::Reemergent { after_s: 55.0 });
        check::close(&format!("{task:?}"), late, scored(Pattern::Constant), 0.4);
    }
}

// verifies: REQ-SCORE-17
#[test]
fn a_tremor_during_a_stop_is_not_taken_for_the_movement() {
    for task in [Task::PronationSupination, Task::LegAgility] {
        let samples = Simulation::new(task, 2.0, 2).duration_s(12.0).run().samples;
        let stopped = halting(&samples, 11.9, 18.0);
        let tremor = Tremor {
            pattern: Pattern::Reemergent { after_s: 13.0 },
            ..Tremor::new(4.6, 0.8)
        };
        let observation = task.observation(Side::Left);
        // The network would reject so little movement, and a build without it must not.
        let physics = ENGINE.clone().without_movement_model();
        let recording = tremor.add_to(&stopped, 2).recording().into();
        let trembling = expected(&physics.evaluate(observation, &recording).unwrap());
        check::at_least(
            &format!("{task:?}"),
            trembling,
            score(observation, &samples) + 1.0,
        );
    }
}

// verifies: REQ-SCORE-17
#[test]
fn a_tremor_alone_never_passes_in_silence_for_a_good_movement() {
    for (observation, frequency_hz) in [TURNS, STAMPS]
        .into_iter()
        .flat_map(|it| [3.9, 4.5, 5.5].map(|hz| (it, hz)))
    {
        let trembling = Simulation::new(Task::RestTremorHand, 3.0, 1).frequency_hz(frequency_hz);
        let outcome = evaluate(observation, trembling.run().samples.recording());
        let score = outcome.accepted().and_then(|result| result.score());
        assert!(
            score.is_none_or(|it| it.value() >= 3)
                || severity(&outcome, FindingCode::SimilarTest).is_some(),
            "{frequency_hz} Hz: {outcome:?}"
        );
    }
}

// verifies: REQ-SCORE-18
#[test]
fn a_knock_that_is_left_out_changes_no_score() {
    for (seed, task) in (0..).zip(Task::ALL) {
        let observation = task.observation(Side::Left);
        let weak = Simulation::new(task, 2.0, seed)
            .vigour(0.5)
            .amplitude_cm(0.1);
        let samples = weak.run().samples;
        for at_s in [4.2, 13.4, 26.1] {
            let outcome = evaluate(observation, knocked(&samples, at_s, 75.0).recording());
            // In a moving hand it may not stand out enough to be left out. Medians then keep it out.
            let is_left_out = severity(&outcome, FindingCode::Disturbed).is_some();
            assert!(
                is_left_out || matches!(task, Task::KineticTremor | Task::PronationSupination),
                "{task:?}"
            );
            let before = score(observation, &samples);
            check::close(
                &format!("{task:?}, at {at_s} s"),
                expected(&outcome),
                before,
                NOISE,
            );
        }
    }
}

// verifies: REQ-SCORE-18
#[test]
fn an_earlier_calibration_does_not_score_pdkits_values_of_a_knock() {
    let file = include_str!("../../../models/calibration/earlier/0.1.0.json");
    let file = file.replacen("\"amplitude_cm\"", "\"reference.amplitude_by_welch\"", 1);
    let engine = ENGINE
        .clone()
        .with_calibration(Calibration::from_json(file).unwrap());
    let judged = |observation, samples: Samples| {
        engine
            .evaluate(observation, &samples.recording().into())
            .unwrap()
    };

    let stamps = Simulation::new(Task::LegAgility, 3.0, 1).run().samples;
    let whole = judged(STAMPS, stamps.clone());
    assert_eq!(severity(&whole, FindingCode::PartialScore), None);
    let [light, hard] = [55.0, 75.0].map(|peak| judged(STAMPS, knocked(&stamps, 13.1, peak)));
    assert_eq!(
        severity(&hard, FindingCode::PartialScore),
        Some(Severity::Warning)
    );
    check::close(
        "by the knock's strength",
        expected(&hard),
        expected(&light),
        0.02,
    );

    let still = judged(REST, knocked(&level(20.0, |_| [0.0; 3]), 10.1, 30.0));
    assert_eq!(
        severity(&still, FindingCode::NothingToScore),
        Some(Severity::Rejection)
    );
}
