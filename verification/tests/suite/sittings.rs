//! Takes from another sitting never count.

use motorscore::formats::{AssessmentReader, ReadOptions};
use motorscore::{
    Assessment, FindingCode, Observation, ObservationReport, QuickTestProfile, Report, Take,
};
use motorscore_verification::sample;
use motorscore_verification::simulator::{Tapping, Targets};

use crate::support::{ENGINE, ONE_TARGET, SAMPLE, TWO_TARGETS};

fn take(observation: Observation, severity: f64, started_at: &str) -> Take {
    let targets = if observation == ONE_TARGET {
        Targets::One
    } else {
        Targets::Two
    };
    let taps = Tapping::new(targets, severity, 1).run().recording();
    let take = Take::new(observation, taps).unwrap();
    take.with_started_at(started_at.parse().unwrap())
}

/// When each take that is rejected as another sitting's was made.
fn strays(report: &Report) -> Vec<String> {
    let takes = report
        .observations()
        .iter()
        .filter(|take| take.is_rejected());
    let strays = takes.filter(|take| take.findings()[0].code() == FindingCode::OtherAssessment);
    strays
        .map(|take| take.started_at().unwrap().to_string())
        .collect()
}

// verifies: REQ-INT-15
#[test]
fn a_take_is_a_retake_only_within_an_hour_of_the_others() {
    for (time, counts) in [
        ("2024-03-05T10:02:00", true),
        ("2024-03-05T10:02:01", false),
        ("2025-09-05T09:01:00", false),
        ("2024-03-04T09:01:00", false),
    ] {
        let report = ENGINE.assess(&Assessment::from_iter([
            take(ONE_TARGET, 3.0, "2024-03-05T09:00:00"),
            take(TWO_TARGETS, 3.0, "2024-03-05T09:02:00"),
            take(ONE_TARGET, 0.0, time),
        ]));
        let report = report.unwrap();
        let score = report.observation(ONE_TARGET).unwrap().score().unwrap();
        assert_eq!(score.value() == 0, counts, "{time}");
        assert_eq!(strays(&report), Vec::from_iter((!counts).then_some(time)));
        assert_eq!(
            report.started_at().unwrap().to_string(),
            "2024-03-05T09:00:00"
        );
    }
}

// verifies: REQ-INT-15
#[test]
fn of_two_sittings_as_large_the_stated_one_counts_or_else_the_first() {
    let [first, second] = ["2024-03-05T09:00:00", "2025-09-05T09:00:00"];
    let both = Assessment::from_iter([take(ONE_TARGET, 3.0, first), take(ONE_TARGET, 0.0, second)]);
    assert_eq!(strays(&ENGINE.assess(&both).unwrap()), [second]);
    let stated = both.with_started_at(second.parse().unwrap());
    assert_eq!(strays(&ENGINE.assess(&stated).unwrap()), [first]);
}

// verifies: REQ-INT-15
#[test]
fn a_file_of_another_assessment_never_counts_even_once_stored() {
    let mut reader = AssessmentReader::new(ReadOptions::default());
    let files = sample::files().into_iter();
    let mut tremors = files.filter(|(name, _)| name.contains("postural"));
    for (time, number) in [("09-00-00", 71), ("09-05-00", 72)] {
        let name = format!(
            "T_-_POSTURAL_TREMOR_OF_THE_HANDS_-_LEFT_HAND_-_2024-03-05_{time}_-_f73512ccfc_-_{number}.csv"
        );
        reader.add_file(&name, tremors.next().unwrap().1.as_bytes());
    }
    let stored = Assessment::from_json(reader.finish().0.to_json()).unwrap();
    assert_eq!(
        strays(&ENGINE.assess(&stored).unwrap()),
        ["2024-03-05T09:05:00"]
    );
}

// verifies: REQ-INT-15
#[test]
fn a_file_that_is_named_for_another_day_never_counts() {
    let mut reader = AssessmentReader::new(ReadOptions::default());
    let mut tremors = sample::files()
        .into_iter()
        .filter(|(name, _)| name.contains("tremor"));
    for when in ["2024-03-05_09-00-00", "2024-03-05", "2025-09-05"] {
        let name = format!("rest_tremor_left_hand_{when}.csv");
        reader.add_file(
            &name,
            tremors
                .find(|it| it.0.contains("hand"))
                .unwrap()
                .1
                .as_bytes(),
        );
    }
    let report = ENGINE.assess(&reader.finish().0).unwrap();
    let is_stray =
        |take: &ObservationReport| take.findings()[0].code() == FindingCode::OtherAssessment;
    assert_eq!(
        Vec::from_iter(report.observations().iter().map(is_stray)),
        [false, false, true]
    );
}

// verifies: REQ-INT-15
#[test]
fn a_quick_test_judges_its_takes_beside_the_whole_sitting() {
    let stored = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/fixtures/format-1/profile.json"
    );
    let profile = QuickTestProfile::from_json(std::fs::read(stored).unwrap()).unwrap();
    let moved = |take: &Take| {
        let is_asked_for = profile.observations().contains(&take.observation());
        let time = if is_asked_for {
            "2023-01-01T09:00:00"
        } else {
            "2024-03-05T09:00:00"
        };
        take.clone().with_started_at(time.parse().unwrap())
    };
    let assessment = SAMPLE.takes().iter().map(moved).collect();
    let report = ENGINE.assess_quick(&assessment, &profile).unwrap();
    assert_eq!(strays(&report).len(), profile.observations().len());
    assert_eq!(report.estimated_total(), None);
}
