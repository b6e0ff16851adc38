//! Choosing a quick test, and scoring one.

use motorscore::quick_test::Method;
use motorscore::{
    Assessment, Engine, Error, Finding, FindingCode, Item, Observation, QuickTestProfile, Report,
    Settings, Side, Take,
};
use motorscore_verification::check::{at_least, at_most, close};
use motorscore_verification::cohort::Draft;
use motorscore_verification::simulator::{Random, Simulation, Task};
use serde_json::{Value, json};

const TREMOR: Observation = Observation::RestTremorHand(Side::Left);

/// A day on which every item is 1 but the left hand's rest tremor.
fn day(day: u32, tremor: f64) -> Draft {
    let mut draft = Draft::full(day, 9.0, |_| 1.0);
    draft.scores.insert(TREMOR, tremor);
    draft.patient_id = Some("ann".into());
    draft
}

fn first_week() -> Vec<Report> {
    (0..)
        .zip([0.2, 1.4, 0.6, 1.0, 1.8])
        .map(|(index, tremor)| day(index, tremor).report())
        .collect()
}

fn profile() -> QuickTestProfile {
    QuickTestProfile::select(&first_week()).unwrap()
}

fn codes(findings: &[Finding]) -> Vec<FindingCode> {
    findings.iter().map(Finding::code).collect()
}

fn edited(json: &str, pointer: &str, value: Value) -> String {
    let mut document: Value = serde_json::from_str(json).unwrap();
    *document.pointer_mut(pointer).unwrap() = value;
    document.to_string()
}

/// Scores simulated rest tremors of one severity and length as a quick test.
fn quick(
    profile: &QuickTestProfile,
    takes: &[Observation],
    severity: f64,
    duration_s: f64,
) -> Report {
    let mut assessment = Assessment::new().with_started_at("2024-02-01T09:00:00".parse().unwrap());
    for (seed, &observation) in (0..).zip(takes) {
        let simulated = Simulation::new(Task::RestTremorHand, severity, seed)
            .duration_s(duration_s)
            .run();
        assessment.add(Take::new(observation, simulated.samples.recording()).unwrap());
    }
    let report = Engine::new(Settings::default())
        .unwrap()
        .assess_quick(&assessment, profile)
        .unwrap();
    assert_eq!(Report::from_json(report.to_json()).unwrap(), report);
    report
}

// verifies: REQ-QUICK-01
#[test]
fn the_one_item_that_varies_is_the_whole_quick_test() {
    let profile = profile();
    assert_eq!(profile.observations(), [TREMOR]);
    assert_eq!((profile.duration_s(), profile.meets_target()), (90.0, true));
    let estimate = profile.estimate(&day(30, 1.5).report()).unwrap().unwrap();
    close("estimated total", estimate.expected, 14.5, 0.05);

    let mut reversed = first_week();
    reversed.reverse();
    assert_eq!(QuickTestProfile::select(&reversed).unwrap(), profile);
}

// verifies: REQ-QUICK-01
#[test]
fn a_tapping_test_that_once_failed_is_not_chosen() {
    let (one, two) = (
        Observation::OneTargetTapping(Side::Right),
        Observation::TwoTargetTapping(Side::Right),
    );
    let report = |(index, score): (u32, f64)| {
        let mut draft = Draft::full(index, 9.0, |item| {
            if item == Item::FingerTapping(Side::Right) {
                score
            } else {
                1.0
            }
        });
        draft
            .scores
            .retain(|&observation, _| index != 2 || observation != two);
        draft.report()
    };
    let reports: Vec<_> = (0..).zip([1.0, 3.0, 2.0, 0.5, 2.5]).map(report).collect();
    let profile = QuickTestProfile::select(&reports).unwrap();
    assert_eq!(profile.observations(), [one]);
    for observations in [vec![two], vec![one, one], vec![Observation::Gait], vec![]] {
        assert!(QuickTestProfile::select_with(&reports, Method::fixed(observations)).is_err());
    }
}

// verifies: REQ-QUICK-02
#[test]
fn the_trees_are_seeded_and_find_a_clear_signal_in_many_reports() {
    let random = &mut Random::new(5);
    let reports: Vec<_> = (0..25)
        .map(|index| day(index, random.uniform(0.0, 3.0)).report())
        .collect();
    let select = |reports: &[Report], seed| {
        QuickTestProfile::select_with(reports, Method::extra_trees(seed)).unwrap()
    };
    assert_eq!(select(&reports, 1).observations()[0], TREMOR);
    assert_eq!(select(&reports[..5], 1), select(&reports[..5], 1));
}

// verifies: REQ-QUICK-05, REQ-QUICK-06
#[test]
fn items_that_vary_independently_are_not_explained_by_three() {
    let random = &mut Random::new(11);
    let mut profile = || {
        let report = |index| Draft::full(index, 9.0, |_| 2.0 + 0.4 * random.normal()).report();
        QuickTestProfile::select(&Vec::from_iter((0..5).map(report))).unwrap()
    };
    // Three of 14 such items explain 21% of their sum. In sample they would explain nearly all.
    let profiles: Vec<_> = (0..40).map(|_| profile()).collect();
    let claimed: f64 = profiles
        .iter()
        .map(|it| it.variance_explained().unwrap())
        .sum();
    at_most("mean variance explained", claimed / 40.0, 0.3);
    let admits = |it: &&QuickTestProfile| codes(it.findings()) == [FindingCode::ProfileBelowTarget];
    at_least(
        "profiles that say so",
        profiles.iter().filter(admits).count() as f64,
        36.0,
    );
}

// verifies: REQ-QUICK-06
#[test]
fn a_total_that_hardly_varies_is_said_to_in_the_profile_and_its_reports() {
    for (step, is_known) in [(0.0, false), (0.02, true)] {
        let reports: Vec<_> = (0..5)
            .map(|index| day(index, 1.0 + step * f64::from(index)).report())
            .collect();
        let profile = QuickTestProfile::select(&reports).unwrap();
        assert_eq!(codes(profile.findings()), [FindingCode::TotalHardlyVaries]);
        assert_eq!(
            (
                profile.meets_target(),
                profile.variance_explained().is_some()
            ),
            (false, is_known)
        );
        assert_eq!(
            QuickTestProfile::from_json(profile.to_json()).unwrap(),
            profile
        );
        let report = quick(&profile, &[], 1.0, 20.0);
        assert_eq!(
            report.quick_test().unwrap().findings[0],
            profile.findings()[0]
        );
    }
}

// verifies: REQ-QUICK-07
#[test]
fn reports_that_do_not_make_one_patients_week_are_refused() {
    let with = |fifth: String| {
        let mut reports = first_week();
        reports[4] = Report::from_json(fifth).unwrap();
        QuickTestProfile::select(&reports).unwrap_err()
    };
    let changed = |pointer, value| with(edited(&day(4, 1.8).to_json(), pointer, value));
    let mut partial = day(4, 1.8);
    partial.scores.remove(&TREMOR);
    assert!(matches!(
        with(partial.to_json()),
        Error::TooFewReports { found: 4, .. }
    ));
    assert!(matches!(
        with(day(0, 0.2).to_json()),
        Error::DuplicateReport { .. }
    ));
    assert!(matches!(
        changed("/patient_id", json!("bob")),
        Error::MixedPatients { .. }
    ));
    assert!(matches!(
        changed("/patient_id", json!(null)),
        Error::MixedPatients { .. }
    ));
    assert!(matches!(
        changed("/software/calibration_sha256", json!("0")),
        Error::MixedCalibrations { .. }
    ));
    assert!(matches!(
        changed("/started_at", json!(null)),
        Error::Undated { .. }
    ));
}

// verifies: REQ-QUICK-08
#[test]
fn a_profile_lasts_six_months_for_its_own_patient_and_calibration() {
    let profile = profile();
    let estimate = |pointer, value| {
        profile
            .estimate(&Report::from_json(edited(&day(30, 1.0).to_json(), pointer, value)).unwrap())
    };
    assert_eq!(profile.valid_until().to_string(), "2024-07-05T23:59:59");
    assert!(estimate("/started_at", json!("2024-07-05T23:59:59")).is_ok());
    assert!(matches!(
        estimate("/started_at", json!("2024-07-06T00:00:00")),
        Err(Error::ProfileExpired { .. })
    ));
    assert!(matches!(
        estimate("/started_at", json!(null)),
        Err(Error::Undated { .. })
    ));
    assert!(matches!(
        estimate("/patient_id", json!("bob")),
        Err(Error::MixedPatients { .. })
    ));
    assert!(matches!(
        estimate("/software/calibration_sha256", json!("0")),
        Err(Error::MixedCalibrations { .. })
    ));
}

// verifies: REQ-QUICK-09, REQ-QUICK-10
#[test]
fn a_quick_report_has_an_estimate_only_from_its_own_accepted_observations() {
    let (profile, other) = (profile(), Observation::RestTremorHand(Side::Right));
    let whole = quick(&profile, &[other, TREMOR], 1.0, 20.0);
    assert_eq!((whole.observations().len(), whole.total()), (1, None));
    assert!(whole.missing().is_empty() && whole.estimated_total().is_some());

    let (missing, rejected) = (
        quick(&profile, &[other], 1.0, 20.0),
        quick(&profile, &[TREMOR], 1.0, 3.0),
    );
    assert_eq!(missing.missing(), [TREMOR]);
    for report in [missing, rejected] {
        assert_eq!(report.estimated_total(), None);
        assert_eq!(
            codes(&report.quick_test().unwrap().findings),
            [FindingCode::QuickTestIncomplete]
        );
        let forged = edited(
            &report.to_json(),
            "/estimated_total",
            json!({"expected": 2, "low": 1, "high": 3}),
        );
        assert!(Report::from_json(forged).is_err());
    }
}

// verifies: REQ-QUICK-11
#[test]
fn leaving_the_range_warns_and_widens_the_interval() {
    let [inside, outside] = [1.0, 4.0].map(|severity| quick(&profile(), &[TREMOR], severity, 20.0));
    assert_eq!(codes(&inside.quick_test().unwrap().findings), []);
    assert_eq!(
        codes(&outside.quick_test().unwrap().findings),
        [FindingCode::OutsideProfileRange]
    );
    let width = |report: &Report| report.estimated_total().map(|it| it.high - it.low).unwrap();
    at_least(
        "width outside the range",
        width(&outside),
        2.0 * width(&inside),
    );
}

// verifies: REQ-QUICK-13
#[test]
fn a_damaged_profile_is_refused() {
    let stored = profile().to_json();
    let changes = [
        ("/schema_version", json!(2)),
        ("/observations", json!([])),
        ("/observations/0", json!("rest_tremor_right_hand")),
        ("/estimator/terms/0/weight", json!(1e308)),
        ("/estimator/terms/0/lowest", json!(3.9)),
        ("/margin", json!(-1)),
        ("/meets_target", json!(false)),
    ];
    for (pointer, value) in changes {
        assert!(
            QuickTestProfile::from_json(edited(&stored, pointer, value)).is_err(),
            "{pointer}"
        );
    }
}
