//! Real patients' recordings, from PDkit's test data (Birkbeck College).

use motorscore::formats::{FileName, ReadOptions, read_recording};
use motorscore::{FindingCode, Observation, Severity, Side};
use motorscore_verification::{check, data};

use crate::support::{
    ENGINE, STAMPS, TURNS, TWO_TARGETS, evaluate, known, measure, real, severity,
};

fn recording(name: &str) -> motorscore::Recording {
    read_recording(&data::read(name), &ReadOptions::default()).unwrap()
}

// verifies: REQ-INT-11, REQ-INT-13, REQ-READ-01, REQ-READ-02, REQ-REP-01
#[test]
#[ignore = "needs data"]
fn assessment_2458_has_one_duplicate_and_a_total() {
    let report = ENGINE.assess(&real("cloudupdrs/2458")).unwrap();
    let (rejected, accepted): (Vec<_>, Vec<_>) = report
        .observations()
        .iter()
        .partition(|take| take.is_rejected());
    assert_eq!((accepted.len(), rejected.len()), (15, 1));
    assert_eq!(
        rejected[0].observation(),
        Observation::OneTargetTapping(Side::Right)
    );
    assert_eq!(
        rejected[0].findings()[0].code(),
        FindingCode::DuplicateRecording
    );
    assert_eq!(report.missing(), [Observation::Gait]);
    assert_eq!(
        report.started_at().unwrap().to_string(),
        "2016-10-14T10:36:02"
    );
    assert!(report.total().is_some() && report.unreadable().is_empty());
}

// verifies: REQ-MEAS-05, REQ-MEAS-06, REQ-MEAS-07, REQ-SCORE-03
#[test]
#[ignore = "needs data"]
fn assessment_2458_shows_fundamentals_a_failing_left_hand_and_still_limbs() {
    let report = ENGINE.assess(&real("cloudupdrs/2458")).unwrap();
    let of = |observation, name| {
        known(
            report.observation(observation).unwrap().measures().unwrap(),
            name,
        )
    };
    check::close(
        "right pronation",
        of(
            Observation::PronationSupination(Side::Right),
            "frequency_hz",
        ),
        3.1,
        0.1,
    );
    check::close(
        "right leg",
        of(Observation::LegAgility(Side::Right), "frequency_hz"),
        2.2,
        0.1,
    );
    check::close("left leg", of(STAMPS, "frequency_hz"), 2.2, 0.1);
    check::at_least(
        "left pronation: loss of speed",
        of(TURNS, "speed_decrement"),
        0.7,
    );
    // The phone is still being put on the left leg for the first five seconds.
    check::at_most(
        "left leg at rest: power",
        of(Observation::RestTremorLeg(Side::Left), "band_power_m2_s4"),
        2e-4,
    );
    for side in Side::BOTH {
        for still in [
            Observation::RestTremorHand(side),
            Observation::RestTremorLeg(side),
            Observation::PosturalTremor(side),
        ] {
            assert_eq!(
                report.observation(still).unwrap().score().unwrap().value(),
                0,
                "{still}"
            );
        }
    }
}

// verifies: REQ-REP-01, REQ-INT-13
#[test]
#[ignore = "needs data"]
fn assessment_3037_has_five_scores_and_no_total() {
    let report = ENGINE.assess(&real("cloudupdrs/3037")).unwrap();
    assert_eq!(
        report
            .observations()
            .iter()
            .filter_map(|take| take.score())
            .count(),
        5
    );
    assert_eq!((report.missing().len(), report.total()), (12, None));
}

// verifies: REQ-INT-13
#[test]
#[ignore = "needs data"]
fn older_phones_recordings_are_accepted() {
    let report = ENGINE.assess(&real("cloudupdrs/loose")).unwrap();
    assert_eq!(report.observations().len(), 6);
    assert!(
        report.observations().iter().all(|take| !take.is_rejected()),
        "{}",
        report.to_json()
    );
}

// verifies: REQ-MEAS-10
#[test]
#[ignore = "needs data"]
fn the_reference_values_are_pdkits() {
    let table = data::table("cloudupdrs/pdkit-reference.csv");
    assert_eq!(table.len(), 16);
    for (file, values) in table {
        let observation = FileName::parse(&file).observation.unwrap();
        let measures = measure(observation, recording(&format!("cloudupdrs/{file}")));
        assert_eq!(values.len(), 4);
        for (name, expected) in values {
            check::relative(
                &format!("{file}: {name}"),
                known(&measures, &format!("reference.{name}")),
                expected,
                1e-6,
            );
        }
    }
}

// verifies: REQ-MEAS-09, REQ-READ-01
#[test]
#[ignore = "needs data"]
fn tapping_agrees_with_pdkit() {
    let measures = measure(
        TWO_TARGETS,
        recording("cloudupdrs/loose/finger_tapping_two_target_right_hand.csv"),
    );
    for (name, pdkit) in [
        ("tap_count", 204.0),
        ("frequency_hz", 3.44554),
        ("mean_dwell_time_ms", 154.147),
    ] {
        check::relative(name, known(&measures, name), pdkit, 1e-5);
    }
}

// verifies: REQ-READ-03, REQ-READ-04
#[test]
#[ignore = "needs data"]
fn every_export_gives_the_measures_of_the_plain_table() {
    let plain = measure(TURNS, recording("formats/plain.csv"));
    let names: Vec<_> = data::path("formats")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    assert!(names.len() >= 11);
    for file in names {
        let recording = recording(&format!("formats/{file}"));
        check::close(
            &format!("{file}: duration"),
            recording.duration_s(),
            14.99,
            1e-3,
        );
        let measures = measure(TURNS, recording);
        for name in ["frequency_hz", "band_power_m2_s4"] {
            check::relative(
                &format!("{file}: {name}"),
                known(&measures, name),
                known(&plain, name),
                0.005,
            );
        }
    }
}

// verifies: REQ-READ-03, REQ-MEAS-12
#[test]
#[ignore = "needs data"]
fn mpowers_tapping_is_scored_without_dwell_times() {
    let outcome = evaluate(TWO_TARGETS, recording("mpower/mpower_finger_tapping.json"));
    assert_ne!(
        severity(&outcome, FindingCode::WrongTappingPattern),
        Some(Severity::Rejection)
    );
    let accepted = outcome.accepted().unwrap();
    assert!(accepted.score().is_some());
    assert_eq!(accepted.measures().get("mean_dwell_time_ms"), None);
}
