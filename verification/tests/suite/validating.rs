//! A finished calibration on a rated table, and tables written back with their scores.

use motorscore::formats::{RatingColumns, StudyTable, read_ratings, read_study};
use motorscore::history::Agreement;
use motorscore::{
    Calibration, Error, Estimate, ExternalValidation, Observation, RatedRecording, Score, Side,
    Study, Task, UnscoredCause,
};
use motorscore_verification::check;
use motorscore_verification::simulator::Random;

use crate::support::{ONE_TARGET, REST};

fn shipped() -> Calibration {
    Calibration::shipped().unwrap()
}

fn tremor_score(amplitude_cm: f64) -> Score {
    let measures = [("amplitude_cm", amplitude_cm)];
    shipped().predict(Task::RestTremorHand, &measures).unwrap()
}

fn tremor(patient: impl ToString, amplitude_cm: f64, rating: u8) -> RatedRecording {
    let rated = RatedRecording::new(patient.to_string(), REST, rating).unwrap();
    rated.with_measure("amplitude_cm", amplitude_cm).unwrap()
}

fn study(recordings: impl IntoIterator<Item = RatedRecording>) -> Study {
    let mut study = Study::new();
    recordings.into_iter().for_each(|it| study.add(it));
    study
}

fn validated(recordings: impl IntoIterator<Item = RatedRecording>) -> ExternalValidation {
    ExternalValidation::of(&shipped(), &study(recordings)).unwrap()
}

/// A table of eight patients' two hands, whose ratings go with their tremor.
fn table() -> String {
    let random = &mut Random::new(5);
    let row = |index: usize| {
        let (side, rating) = (Side::BOTH[index % 2], index % 5);
        let amplitude_cm = 0.03 * 2.5_f64.powi(rating as i32) * random.factor(0.7);
        let observation = Observation::RestTremorHand(side);
        format!("p{},{observation},{rating},{amplitude_cm:.4}\n", index / 2)
    };
    "patient_id,observation,rating,amplitude_cm\n".to_owned() + &String::from_iter((0..16).map(row))
}

fn cells(csv: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(csv.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

// verifies: REQ-VALID-01
#[test]
fn one_patient_has_statistics_of_the_calibrations_own_scores_and_no_interval() {
    let cases = [(0.01, 0), (0.2, 3), (0.6, 1), (4.0, 4)];
    let tapping = RatedRecording::new("a", ONE_TARGET, 0).unwrap();
    let tapping = tapping.with_measure("frequency_hz", 6.0).unwrap();
    let validation = validated(
        cases
            .map(|(cm, rating)| tremor("a", cm, rating))
            .into_iter()
            .chain([tapping]),
    );
    assert_eq!(
        (validation.patient_count, validation.overall.rating_count),
        (1, 5)
    );
    assert_eq!(validation.calibration_sha256, shipped().sha256());

    let [rest, taps] = &validation.tasks[..] else {
        panic!("{validation:?}");
    };
    let mean = |of: fn(Score, u8) -> f64| {
        cases
            .map(|(cm, rating)| of(tremor_score(cm), rating))
            .iter()
            .sum::<f64>()
            / 4.0
    };
    let error = mean(|score, rating| f64::from(score.value().abs_diff(rating)));
    let coverage = mean(|score, rating| f64::from(score.likely_range().contains(&rating)));
    // Two neighbours are swapped, so the correlation is 1 − 6 × 2 / (4 × 15).
    for (name, estimate, expected) in [
        ("error", rest.mean_absolute_error, error),
        ("coverage", rest.likely_range_coverage, coverage),
        ("Spearman", rest.spearman_correlation, 0.8),
    ] {
        let Estimate {
            value, low, high, ..
        } = estimate.unwrap();
        check::close(name, value, expected, 1e-4);
        assert_eq!((low, high), (None, None));
    }
    assert_eq!(
        (taps.task, taps.spearman_correlation),
        (Some(Task::OneTargetTapping), None)
    );
}

// verifies: REQ-VALID-02
#[test]
fn an_interval_is_as_wide_as_the_patients_are_few_however_many_ratings_each_has() {
    // Every second patient's ratings are a point off, so the error is a binomial share.
    let value = tremor_score(0.01).value();
    let error = |patients: usize, each: usize| {
        let rating = |index: usize| tremor(index % patients, 0.01, value + (index % 2) as u8);
        let validation = validated((0..patients * each).map(rating));
        validation.overall.mean_absolute_error.unwrap()
    };
    let once = error(100, 1);
    check::close("low end", once.low.unwrap(), 0.5 - 1.96 * 0.05, 0.015);
    check::close("high end", once.high.unwrap(), 0.5 + 1.96 * 0.05, 0.015);
    assert_eq!(error(100, 5), once);
    assert_eq!(error(4, 50).low, None);
}

// verifies: REQ-VALID-02
#[test]
fn the_intervals_do_not_depend_on_the_run_or_the_order_of_the_rows() {
    let study = read_study(table().as_bytes()).unwrap();
    let forwards = validated(study.recordings().iter().cloned());
    assert_eq!(
        validated(study.recordings().iter().rev().cloned()),
        forwards
    );
    for estimate in [
        forwards.overall.quadratic_kappa,
        forwards.overall.spearman_correlation,
    ] {
        let Estimate {
            value, low, high, ..
        } = estimate.unwrap();
        assert!(
            low.unwrap() < value && value < high.unwrap(),
            "{estimate:?}"
        );
    }
}

// verifies: REQ-VALID-03
#[test]
fn a_rating_that_cannot_be_scored_is_counted_and_named() {
    let mut study = read_study(table().as_bytes()).unwrap();
    study.add(RatedRecording::new("bare", REST, 2).unwrap());
    let walk = RatedRecording::new("walker", Observation::Gait, 1).unwrap();
    study.add(walk.with_measure("speed_m_s", 1.0).unwrap());

    let validation = ExternalValidation::of(&shipped(), &study).unwrap();
    let named = validation
        .unscored
        .iter()
        .map(|it| (it.index, &*it.patient_id, it.cause));
    assert_eq!(
        Vec::from_iter(named),
        [
            (16, "bare", UnscoredCause::NoMeasure),
            (17, "walker", UnscoredCause::NoModel)
        ]
    );
    assert_eq!(
        (validation.unused_rating_count, validation.patient_count),
        (2, 8)
    );
    let left_out = study.validate(&shipped()).unwrap();
    assert_eq!(
        (left_out.unused_rating_count, left_out.unscored),
        (2, validation.unscored)
    );

    let error = ExternalValidation::of(&shipped(), &Study::new());
    assert!(matches!(error, Err(Error::TooFewRatings { found: 0, .. })));
}

// verifies: REQ-VALID-04
#[test]
fn every_row_and_column_comes_back_with_its_score() {
    let table = "Patient ID;Observation;Rating;amplitude_cm;Value;=note
        b;rest_tremor_left_hand;2;0,4;-7;=1+1
        a;rest_tremor_right_hand;;1,5;;\"x; y\"
        a;rest_tremor_left_hand;1;-
        Checked twice";
    let scored = StudyTable::read(table.as_bytes())
        .unwrap()
        .scored(&shipped())
        .unwrap();
    let [small, large] = [0.4, 1.5]
        .map(tremor_score)
        .map(|it| format!("{}|{}", it.expected(), it.value()));
    assert_eq!(
        Vec::from_iter(cells(&scored).iter().map(|row| row.join("|"))),
        [
            "Patient ID|Observation|Rating|amplitude_cm|previous_value|'=note|expected|value"
                .to_owned(),
            format!("b|rest_tremor_left_hand|2|0.4|-7|'=1+1|{small}"),
            format!("a|rest_tremor_right_hand||1.5||x; y|{large}"),
            "a|rest_tremor_left_hand|1|||||".to_owned(),
            "Checked twice|||||||".to_owned(),
        ]
    );

    let again = StudyTable::read(scored.as_bytes()).unwrap();
    assert_eq!(Ok(again.study()), read_study(table.as_bytes()).as_ref());
    assert_eq!(
        cells(&again.scored(&shipped()).unwrap())[0][6..],
        [
            "previous_expected",
            "previous_previous_value",
            "expected",
            "value"
        ]
    );
}

// verifies: REQ-VALID-05
#[test]
fn a_left_out_score_is_that_of_a_fit_to_the_other_patients() {
    let (table, prior) = (
        StudyTable::read(table().as_bytes()).unwrap(),
        Calibration::prior().unwrap(),
    );
    let validation = table.study().validate(&prior).unwrap();
    let rows = cells(&table.left_out(&validation).unwrap());
    let recordings = table.study().recordings();
    for (row, recording) in rows[1..].iter().zip(recordings) {
        let others = recordings
            .iter()
            .filter(|it| it.patient_id() != recording.patient_id());
        let fitted = study(others.cloned()).fit(&prior, "").unwrap();
        let measures = [("amplitude_cm", recording.measure("amplitude_cm").unwrap())];
        let score = fitted.predict(Task::RestTremorHand, &measures).unwrap();
        assert_eq!(
            row[4..],
            [score.expected().to_string(), score.value().to_string()]
        );
    }
    assert_eq!(rows.len(), 17);

    let another = study(recordings[..8].to_vec()).validate(&prior).unwrap();
    assert!(matches!(
        table.left_out(&another),
        Err(Error::InvalidValue { .. })
    ));
}

// verifies: REQ-VALID-06
#[test]
fn agreement_reads_a_scored_table_as_it_is() {
    // The table's own score and its raters' names must not be taken for the score or a rating.
    let own = table()
        .replace('\n', ",4,Kim\n")
        .replacen("4,Kim", "score,rater", 1);
    let table = StudyTable::read(own.as_bytes()).unwrap();
    let scored = table.scored(&shipped()).unwrap();
    let agreement = |csv: &str| {
        Agreement::of(&read_ratings(csv.as_bytes(), &RatingColumns::default()).unwrap()).unwrap()
    };
    let found = agreement(&scored);
    let validation = ExternalValidation::of(&shipped(), table.study()).unwrap();
    check::close(
        "kappa",
        found.overall.weighted_kappa.unwrap().quadratic,
        validation.overall.quadratic_kappa.unwrap().value,
        1e-4,
    );
    assert_eq!(
        Vec::from_iter(found.items.iter().map(|it| &it.name)),
        [Task::RestTremorHand.id()]
    );
    assert_eq!(
        Vec::from_iter(found.raters.iter().map(|it| &it.name)),
        ["rating"]
    );

    let other = "observation,expected,value,score,rating\na,9,9,0,0\na,9,9,1,1\na,9,9,2,2\n";
    assert_eq!(agreement(other).overall.bland_altman.bias.value, 0.0);
}
