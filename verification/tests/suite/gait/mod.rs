//! Gait and freezing, on simulated walks whose course is known and on real ones with references.

mod findings;
mod freezing;
mod real;
mod score;
mod simulated;

use motorscore::measure::{GaitMeasures, Measures};
use motorscore::{Engine, FindingCode, MotionRecording, Observation, Outcome, Settings};
use motorscore_verification::gait::measure;
use motorscore_verification::simulator::{Phone, Samples};

const WITH_GYROSCOPE: Phone = Phone {
    gyroscope: true,
    ..Phone::typical()
};

fn evaluate(samples: &Samples, settings: Settings) -> Outcome {
    let engine = Engine::new(settings).unwrap();
    engine
        .evaluate(Observation::Gait, &samples.recording().into())
        .unwrap()
}

#[track_caller]
fn accepted(outcome: &Outcome) -> &GaitMeasures {
    match outcome.accepted().map(|result| result.measures()) {
        Some(Measures::Gait(measures)) => measures,
        _ => panic!("{outcome:?}"),
    }
}

fn message(outcome: &Outcome, code: FindingCode) -> Option<&str> {
    let finding = outcome
        .findings()
        .iter()
        .find(|finding| finding.code() == code)?;
    Some(finding.message())
}

/// The movement checks may reject it first, so the measures are asked too.
#[track_caller]
fn assert_no_walking(name: &str, recording: &MotionRecording) {
    let measures = measure(recording, Settings::default());
    assert_eq!(
        (measures.step_count, measures.freezes.len()),
        (Some(0), 0),
        "{name}"
    );
    let engine = Engine::new(Settings::default()).unwrap();
    let outcome = engine
        .evaluate(Observation::Gait, &recording.clone().into())
        .unwrap();
    let reasons = [
        FindingCode::NoWalking,
        FindingCode::NoMovement,
        FindingCode::WrongMovement,
    ];
    let is_rejected =
        outcome.accepted().is_none() && reasons.contains(&outcome.findings()[0].code());
    assert!(is_rejected, "{name}: {outcome:?}");
}
