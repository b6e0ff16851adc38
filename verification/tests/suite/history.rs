//! A patient over time, and a group of patients.

use std::fs;
use std::path::Path;

use motorscore::history::{Direction, Group, History, Series};
use motorscore::questionnaire::{MedicationEntry, MotorState, Questionnaire, TimeSinceDose};
use motorscore::{Calibration, Error, Item, Observation, QuickTestProfile, Report, Side};
use motorscore_verification::check::{at_least, at_most, close};
use motorscore_verification::cohort::Draft;
use motorscore_verification::simulator::Random;
use serde_json::{Value, json};

const ITEM: Item = Item::RestTremorHand(Side::Left);
const TREMOR: Observation = Observation::RestTremorHand(Side::Left);

fn history(drafts: impl IntoIterator<Item = Draft>) -> History {
    History::of(&Vec::from_iter(
        drafts.into_iter().map(|draft| draft.report()),
    ))
    .unwrap()
}

/// One item's statistics, from its scores at intervals of so many days.
fn series(every_days: usize, scores: impl IntoIterator<Item = f64>) -> Series {
    let draft = |(day, score)| {
        let mut draft = Draft::new(day, 9.0);
        draft.scores.insert(TREMOR, score);
        draft
    };
    history((0..).step_by(every_days).zip(scores).map(draft))
        .item(ITEM)
        .unwrap()
        .clone()
}

fn dosed(day: u32, hour: f64, score: f64, min_h: f64, max_h: Option<f64>) -> Draft {
    let mut questionnaire = Questionnaire::default();
    let since = TimeSinceDose::new(min_h, max_h).unwrap();
    questionnaire
        .medication
        .push(MedicationEntry::new("levodopa", since));
    questionnaire.wellbeing.push(MotorState::Off.into());
    Draft {
        questionnaire: Some(questionnaire),
        ..Draft::full(day, hour, |_| score)
    }
}

// verifies: REQ-HISTORY-01
#[test]
fn a_trend_matches_scipys_regression() {
    let trend = series(30, [1.0, 1.3, 1.1, 1.6, 1.4, 1.9, 1.7, 2.1])
        .trend
        .unwrap();
    close("slope", trend.points_per_year.value, 1.72479, 1e-4);
    close("slope, high", trend.points_per_year.high, 2.53379, 1e-4);
    assert_eq!(
        (trend.span_days, trend.direction),
        (210.0, Direction::Worse)
    );

    let steady = series(1, [1.0; 6]);
    assert_eq!(steady.trend.unwrap().direction, Direction::WithinNoise);
    assert_eq!(steady.change.unwrap().direction, Direction::WithinNoise);
    let short = series(1, [1.0, 3.0]);
    assert_eq!((short.trend, short.change), (None, None));
}

// verifies: REQ-HISTORY-01, REQ-HISTORY-02
#[test]
fn noise_is_seldom_called_a_change_even_when_it_comes_in_spells() {
    let random = &mut Random::new(3);
    // Each of the 14 items is a patient who doesn't change.
    let mut false_alarms = |persistence: f64| {
        let (mut trends, mut changes) = (0, 0);
        for _ in 0..15 {
            let mut noise = [(); 14].map(|()| 0.2 * random.normal());
            let draft = |day| {
                let mut noise = noise.iter_mut();
                Draft::full(day, 9.0, |_| {
                    let noise = noise.next().unwrap();
                    *noise = persistence * *noise + 0.2 * random.normal();
                    2.0 + *noise
                })
            };
            for found in history((0..50).map(draft)).items {
                trends += u32::from(
                    found.series.trend.as_ref().unwrap().direction != Direction::WithinNoise,
                );
                changes += u32::from(
                    found.series.change.as_ref().unwrap().direction != Direction::WithinNoise,
                );
            }
        }
        [trends, changes].map(|count| f64::from(count) / 210.0)
    };
    let [trends, changes] = false_alarms(0.0);
    at_most("false trends in independent noise", trends, 0.08);
    at_most("false changes in independent noise", changes, 0.08);
    // Ordinary least squares would call a third of these a trend.
    at_most("false trends in spells", false_alarms(0.6)[0], 0.12);
}

// verifies: REQ-HISTORY-02
#[test]
fn the_same_rise_is_real_in_a_steady_patient_and_not_in_a_variable_one() {
    let steady = series(7, [1.0, 1.1, 0.9, 1.1, 0.9, 1.0, 1.8])
        .change
        .unwrap();
    // Student's t for four degrees of freedom is 2.7764.
    close(
        "threshold",
        steady.threshold,
        2.7764 * 0.1 * 1.2_f64.sqrt(),
        1e-4,
    );
    assert_eq!((steady.baseline, steady.difference), (1.0, 0.8));
    assert_eq!(
        (steady.baseline_count, steady.direction),
        (5, Direction::Worse)
    );

    let direction = |scores| series(7, scores).change.unwrap().direction;
    assert_eq!(
        direction([1.0, 1.5, 0.5, 1.5, 0.5, 1.0, 1.8]),
        Direction::WithinNoise
    );
    assert_eq!(
        direction([1.0, 1.1, 0.9, 1.1, 0.9, 1.0, 0.2]),
        Direction::Better
    );
}

// verifies: REQ-HISTORY-03
#[test]
fn the_worse_side_is_named() {
    let draft = |day| {
        let right_leg = 2.0 + 0.1 * f64::from(day);
        Draft::full(day, 9.0, |item| {
            if item == Item::LegAgility(Side::Right) {
                right_leg
            } else {
                1.0
            }
        })
    };
    let sides = history((0..3).map(draft)).sides;
    let worse: Vec<_> = sides
        .iter()
        .filter(|it| it.worse_side() == Some(Side::Right))
        .map(|it| it.items)
        .collect();
    assert_eq!(worse, [Some(Side::BOTH.map(Item::LegAgility)), None]);
    assert_eq!(
        (sides[7].left, sides[7].right, sides[0].worse_side()),
        (7.0, 8.1, None)
    );
    close(
        "difference, high",
        sides[7].difference.high.unwrap(),
        -1.1 + 4.3027 * 0.1 / 3_f64.sqrt(),
        1e-4,
    );
}

// verifies: REQ-HISTORY-04, REQ-HISTORY-05
#[test]
fn doses_group_the_scores_and_mark_the_map_only_as_exactly_as_they_are_known() {
    let history = history([
        dosed(0, 9.0, 1.0, 1.0, Some(2.0)),
        dosed(1, 9.0, 2.0, 1.25, Some(1.25)),
        dosed(2, 9.0, 3.0, 6.0, None),
        dosed(3, 9.0, 2.0, 1.0, Some(4.0)),
        dosed(5, 0.5, 4.0, 8.0, Some(9.0)),
        Draft::full(6, 9.0, |_| 0.0),
    ]);
    let groups: Vec<_> = (history.by_time_since_dose.iter())
        .map(|group| format!("{}: {}", group.time_since_dose, group.total.unwrap().mean))
        .collect();
    assert_eq!(groups, ["1-2 h: 21", "1-4 h: 28", "over 6 h: 49"]);

    let cells = || {
        history
            .heat_map
            .iter()
            .flat_map(|day| day.hours.iter().map(|hour| (&day.date[5..], hour)))
    };
    let doses: Vec<_> = cells()
        .filter(|(_, hour)| hour.dose_taken)
        .map(|(date, hour)| (date, hour.hour))
        .collect();
    assert_eq!(doses, [("01-01", 7), ("01-02", 7), ("01-05", 16)]);
    let (_, tested) = cells().nth(1).unwrap();
    assert_eq!(
        (tested.hour, tested.total, tested.motor_state),
        (9, Some(14.0), Some(MotorState::Off))
    );
}

// verifies: REQ-HISTORY-06
#[test]
fn estimates_are_never_pooled_with_measured_totals() {
    let mut quick = dosed(1, 9.0, 3.0, 1.0, Some(2.0));
    quick.scores.retain(|&observation, _| observation == TREMOR);
    let mut quick: Value = serde_json::from_str(&quick.to_json()).unwrap();
    quick["missing"] = json!([]);
    quick["quick_test"] = json!({"observations": [TREMOR], "findings": []});
    quick["estimated_total"] = json!({"expected": 30, "low": 28, "high": 32});

    let reports = [
        dosed(0, 9.0, 1.0, 1.0, Some(2.0)).report(),
        Report::from_json(quick.to_string()).unwrap(),
    ];
    let history = History::of(&reports).unwrap();
    assert_eq!(
        (
            history.item(ITEM).unwrap().count,
            history.items[1].series.count
        ),
        (2, 1)
    );
    assert_eq!(
        (
            history.total.unwrap().mean,
            history.estimated_total.unwrap().mean
        ),
        (14.0, 30.0)
    );
    let (group, cell) = (
        &history.by_time_since_dose[0],
        &history.heat_map[1].hours[1],
    );
    assert_eq!(
        (
            group.total.unwrap().mean,
            group.estimated_total.unwrap().mean
        ),
        (14.0, 30.0)
    );
    assert_eq!((cell.total, cell.estimated_total), (None, Some(30.0)));
}

fn of_patient(id: &str, day: u32, score: impl FnMut(Item) -> f64) -> Report {
    Draft {
        patient_id: Some(id.into()),
        ..Draft::full(day, 9.0, score)
    }
    .report()
}

// verifies: REQ-HISTORY-07
#[test]
fn reports_that_are_not_one_course_are_refused() {
    let (ann, bob) = (of_patient("ann", 0, |_| 1.0), of_patient("bob", 1, |_| 1.0));
    let recalibrated = |report: &Report| {
        Report::from_json(
            report
                .to_json()
                .replace(&report.software().calibration_sha256, "0"),
        )
        .unwrap()
    };
    assert!(matches!(History::of([]), Err(Error::TooFewReports { .. })));
    assert!(matches!(
        History::of([&ann, &ann]),
        Err(Error::DuplicateReport { .. })
    ));
    assert!(matches!(
        History::of([&ann, &bob]),
        Err(Error::MixedPatients { .. })
    ));
    assert!(matches!(
        History::of([&ann, &recalibrated(&ann)]),
        Err(Error::MixedCalibrations { .. })
    ));
    assert!(matches!(
        Group::of([&ann, &recalibrated(&bob)]),
        Err(Error::MixedCalibrations { .. })
    ));
    assert!(matches!(
        Group::of([&ann, &Draft::new(1, 9.0).report()]),
        Err(Error::NoPatientId { .. })
    ));
}

// verifies: REQ-HISTORY-08
#[test]
fn patients_cluster_by_their_symptoms_and_only_if_they_differ() {
    let random = &mut Random::new(8);
    let mut group = |contrast: f64| {
        let patient = |index: usize| {
            let has_tremor = index.is_multiple_of(3);
            let id = format!("{}{index:02}", if has_tremor { "tremor" } else { "slow" });
            of_patient(&id, 0, |item| {
                let is_tremor = item < Item::PronationSupination(Side::Left);
                1.0 + contrast * f64::from(is_tremor == has_tremor) + 0.3 * random.normal()
            })
        };
        Group::of(&Vec::from_iter((0..18).map(patient))).unwrap()
    };
    let two_kinds = group(1.5);
    let count = |cluster: usize, kind| {
        two_kinds.clusters[cluster]
            .patient_ids
            .iter()
            .filter(|id| id.starts_with(kind))
            .count()
    };
    assert_eq!(
        (
            two_kinds.clusters.len(),
            count(0, "slow"),
            count(1, "tremor")
        ),
        (2, 12, 6)
    );
    at_least("silhouette", two_kinds.silhouette.unwrap(), 0.5);
    close("mean total", two_kinds.total.unwrap().mean, 24.0, 0.8);

    let one_kind = group(0.0);
    assert_eq!((one_kind.clusters.len(), one_kind.silhouette), (1, None));
}

/// The hash of the calibration that the first release shipped.
const FIRST: &str = "ae9fa96e188ca09012236b9ba12056f8dc95900af7e8fa07f41917280d0b93f4";

fn under_first(report: &Report) -> Report {
    let own = &report.software().calibration_sha256;
    Report::from_json(report.to_json().replace(own, FIRST)).unwrap()
}

/// A steady patient whose every item steps from 1 to 2 with the calibration, on day 6.
fn upgraded(id: &str) -> Vec<Report> {
    let report = |day: u32| {
        let mut draft = dosed(day, 9.0, if day < 6 { 1.0 } else { 2.0 }, 1.0, Some(2.0));
        draft.patient_id = Some(id.into());
        let report = draft.report();
        if day < 6 {
            under_first(&report)
        } else {
            report
        }
    };
    (0..11).map(report).collect()
}

// verifies: REQ-HISTORY-09, REQ-HISTORY-10
#[test]
fn an_upgrade_is_marked_and_is_no_change_in_the_patient() {
    let reports = upgraded("ann");
    let history = History::of(&reports).unwrap();
    let latest = Calibration::shipped().unwrap();
    assert_eq!(history.calibration_sha256, latest.sha256());
    let [change] = &history.calibration_changes[..] else {
        panic!("{history:?}");
    };
    assert_eq!(
        (
            change.elapsed_days,
            &*change.from_sha256,
            &*change.to_sha256
        ),
        (6.0, FIRST, latest.sha256())
    );
    let listed = history.assessments.iter().map(|it| &it.calibration_sha256);
    assert!(listed.eq(reports.iter().map(|it| &it.software().calibration_sha256)));

    for (period, (count, score)) in history.calibrations.iter().zip([(6, 1.0), (5, 2.0)]) {
        let total = period.total.clone().unwrap();
        assert_eq!((total.count, total.mean), (count, 14.0 * score));
        assert_eq!(total.trend.unwrap().points_per_year.value, 0.0);
        assert_eq!(total.change.unwrap().difference, 0.0);
        assert_eq!(period.item(ITEM).unwrap().mean, score);
        assert_eq!(period.sides[0].left, score);
        assert_eq!(period.by_time_since_dose[0].items[&ITEM].mean, score);
    }
    let alone = History::of(&reports[6..]).unwrap();
    assert_eq!(
        (
            history.total,
            history.items,
            history.sides,
            history.by_time_since_dose
        ),
        (
            alone.total,
            alone.items,
            alone.sides,
            alone.by_time_since_dose
        )
    );
    assert!(alone.calibration_changes.is_empty());
}

// verifies: REQ-HISTORY-09, REQ-HISTORY-10
#[test]
fn quick_tests_under_an_earlier_profile_keep_their_own_series() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/format-1");
    let stored = fs::read(folder.join("report-quick.json")).unwrap();
    let quick = |day: u32| {
        let mut report: Value = serde_json::from_slice(&stored).unwrap();
        report["started_at"] = json!(Draft::new(day, 9.5).started_at);
        report["patient_id"] = json!("ann");
        Report::from_json(report.to_string()).unwrap()
    };
    let mut reports = upgraded("ann");
    reports.extend([3, 7, 9, 12].map(quick));
    let history = History::of(&reports).unwrap();

    assert_eq!(
        history.calibration_sha256,
        Calibration::shipped().unwrap().sha256()
    );
    assert_eq!(history.calibration_changes.len(), 1);
    assert_eq!(
        history.estimated_total_calibration_sha256.as_deref(),
        Some(FIRST)
    );
    let counts = [&history.total, &history.estimated_total].map(|it| it.as_ref().unwrap().count);
    assert_eq!(counts, [5, 4]);
    assert!(history.items.iter().all(|it| it.series.mean == 2.0));

    // A quick test shares its hour with a full one: on day 3 of its calibration, on day 7 not.
    let cell = |day: usize| {
        let mut hours = history
            .heat_map
            .iter()
            .filter(|it| it.date.starts_with("2024-01"));
        let hour = hours
            .nth(day)
            .unwrap()
            .hours
            .iter()
            .find(|it| it.hour == 9)
            .unwrap();
        (hour.count, hour.total, hour.estimated_total.is_some())
    };
    assert_eq!(
        [cell(3), cell(7)],
        [(2, Some(14.0), true), (2, Some(28.0), false)]
    );
}

// verifies: REQ-HISTORY-10
#[test]
fn a_group_that_straddles_an_upgrade_has_each_calibrations_own_means() {
    let mut reports = upgraded("ann");
    reports.push(under_first(&of_patient("bob", 0, |_| 3.0)));
    reports.push(of_patient("cat", 9, |_| 1.0));
    let group = Group::of(&reports).unwrap();
    let means = group
        .calibrations
        .iter()
        .map(|it| (it.patient_count, it.total.unwrap().mean));
    assert_eq!(Vec::from_iter(means), [(2, 28.0), (2, 21.0)]);
    assert_eq!((group.total.unwrap().mean, group.patients.len()), (21.0, 3));
    assert_eq!(group.points_per_year.unwrap().mean, 0.0);
    assert_eq!(group.clusters[0].patient_ids, ["ann", "cat"]);
    assert_eq!(
        group.calibration_sha256,
        Calibration::shipped().unwrap().sha256()
    );
}

// verifies: REQ-HISTORY-07, REQ-QUICK-07
#[test]
fn an_upgrade_excuses_no_other_mixture() {
    let mut reports = upgraded("ann");
    let error = QuickTestProfile::select(&reports).unwrap_err();
    assert!(matches!(error, Error::MixedCalibrations { .. }));
    assert!(
        error
            .to_string()
            .contains("score the stored assessments again")
    );

    let rescored = under_first(&reports[8]);
    assert!(matches!(
        History::of(reports.iter().chain([&rescored])),
        Err(Error::DuplicateReport { .. })
    ));
    reports[0] = Report::from_json(reports[0].to_json().replace(FIRST, "f")).unwrap();
    assert!(matches!(
        History::of(&reports),
        Err(Error::MixedCalibrations { .. })
    ));
    assert!(History::of(&reports[..1]).is_ok());
}
