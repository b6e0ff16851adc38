//! Fitting a calibration, and judging the fit.

use motorscore::formats::{read_study, write_study};
use motorscore::measure::Measure;
use motorscore::{Calibration, Error, Observation, RatedRecording, Study, Task, UnscoredCause};
use motorscore_verification::simulator::Random;
use motorscore_verification::{calibration, check, cussp};
use serde_json::Value;

use crate::support::{ONE_TARGET, REST, TURNS, level, measure};

fn rated(
    patient: impl ToString,
    observation: Observation,
    rating: u8,
    measures: &[(&str, f64)],
) -> RatedRecording {
    let bare = RatedRecording::new(patient.to_string(), observation, rating).unwrap();
    measures.iter().fold(bare, |rated, &(name, value)| {
        rated.with_measure(name, value).unwrap()
    })
}

fn study(recordings: impl IntoIterator<Item = RatedRecording>) -> Study {
    let mut study = Study::new();
    recordings
        .into_iter()
        .for_each(|recording| study.add(recording));
    study
}

fn fitted(study: &Study, task: Task) -> Value {
    model(
        &study
            .fit(&Calibration::prior().unwrap(), "made up")
            .unwrap(),
        task,
    )
}

fn model(calibration: &Calibration, task: Task) -> Value {
    let file: Value = serde_json::from_slice(calibration.as_bytes()).unwrap();
    file["models"]
        .as_array()
        .unwrap()
        .iter()
        .find(|model| model["task"] == task.id())
        .unwrap()
        .clone()
}

/// Ratings drawn from an ordinal model with a spread of 0.3, whose raters use 1 sparingly.
fn drawn(random: &mut Random, severity: f64) -> u8 {
    let share = random.uniform(1e-9, 1.0);
    let noisy = severity + 0.3 * (share / (1.0 - share)).ln();
    [0.5, 1.2, 2.5, 3.5]
        .iter()
        .filter(|&&threshold| noisy > threshold)
        .count() as u8
}

// verifies: REQ-SCORE-06
#[test]
fn a_large_study_recovers_the_model_that_rated_it() {
    let random = &mut Random::new(5);
    // Only the cycle rate and the angle count, equally, and on other lines than the prior's.
    let row = |patient: u32| {
        let (by_rate, by_size, noise) = (
            random.uniform(0.0, 4.0),
            random.uniform(0.0, 4.0),
            random.log_uniform(0.04, 0.3),
        );
        let measures = [
            ("cycle_rate_hz", 3.6 * 0.7_f64.powf(by_rate)),
            ("amplitude_deg", 170.0 * 0.55_f64.powf(by_size)),
            ("rhythm_cv", noise),
        ];
        rated(
            patient % 50,
            TURNS,
            drawn(random, (by_rate + by_size) / 2.0),
            &measures,
        )
    };
    let calibration = study((0..1500).map(row))
        .fit(&Calibration::prior().unwrap(), "made up")
        .unwrap();
    assert_eq!(calibration.description(), "made up");
    for (by_rate, by_size) in [(0.5, 0.5), (2.0, 0.5), (0.5, 3.5), (3.5, 0.5), (3.5, 3.0)] {
        let measures = [
            ("cycle_rate_hz", 3.6 * 0.7_f64.powf(by_rate)),
            ("amplitude_deg", 170.0 * 0.55_f64.powf(by_size)),
            ("rhythm_cv", 0.1),
        ];
        let probabilities = calibration
            .predict(Task::PronationSupination, &measures)
            .unwrap()
            .probabilities();
        for (index, threshold) in [0.5, 1.2, 2.5, 3.5].into_iter().enumerate() {
            let truth = 1.0 / (1.0 + ((threshold - (by_rate + by_size) / 2.0) / 0.3).exp());
            check::close(
                &format!("P(score > {index})"),
                probabilities[index + 1..].iter().sum(),
                truth,
                0.08,
            );
        }
    }
    let model = model(&calibration, Task::PronationSupination);
    assert_eq!(
        (&model["ratings"], &model["patients"]),
        (&1500.into(), &50.into())
    );
}

// verifies: REQ-SCORE-06
#[test]
fn what_the_study_lacks_keeps_the_prior() {
    let few = study((0..6).map(|patient| rated(patient, ONE_TARGET, 3, &[("frequency_hz", 4.0)])));
    let prior = Calibration::prior().unwrap();
    assert_eq!(
        fitted(&few, Task::LegAgility),
        model(&prior, Task::LegAgility)
    );
    let (before, after) = (
        model(&prior, Task::OneTargetTapping),
        fitted(&few, Task::OneTargetTapping),
    );
    assert_eq!(after["terms"][1], before["terms"][1]);
    assert_eq!(after["terms"][0]["ratings"], 6);
    assert!(after["terms"][0]["at_4"].as_f64() > before["terms"][0]["at_4"].as_f64());
    assert!(
        few.fit(&prior, "")
            .unwrap()
            .measure_names(Task::Gait)
            .is_empty()
    );
}

// verifies: REQ-SCORE-02, REQ-SCORE-06
#[test]
fn ratings_that_run_the_wrong_way_cannot_turn_a_sign() {
    let perverse = study((0..200).map(|patient| {
        rated(
            patient,
            ONE_TARGET,
            patient % 5,
            &[("frequency_hz", 1.0 + f64::from(patient % 5))],
        )
    }));
    let term = &fitted(&perverse, Task::OneTargetTapping)["terms"][0];
    assert!(term["at_0"].as_f64() > term["at_4"].as_f64());
}

// verifies: REQ-SCORE-03, REQ-SCORE-06
#[test]
fn still_hands_with_high_ratings_leave_a_still_hand_at_0() {
    let noisy = study((0..30).map(|patient| {
        rated(
            patient,
            REST,
            [0, 1, 2, 3, 0][patient % 5],
            &[("amplitude_cm", 0.01)],
        )
    }));
    let calibration = noisy.fit(&Calibration::prior().unwrap(), "").unwrap();
    let score = calibration
        .predict(Task::RestTremorHand, &[("amplitude_cm", 0.01)])
        .unwrap();
    assert_eq!(score.value(), 0);
    check::at_least("the doubt that they leave", score.expected(), 0.4);
}

// verifies: REQ-SCORE-07
#[test]
fn the_validation_matches_a_worked_example() {
    // The prior is too firm for five ratings to move these scores: 0, 0, 2, 2 and 4.
    let rows = [
        ("a", 0.005, 0),
        ("a", 0.005, 1),
        ("b", 0.29, 2),
        ("c", 0.29, 3),
        ("c", 20.0, 1),
    ];
    let mut study = study(
        rows.map(|(patient, cm, rating)| rated(patient, REST, rating, &[("amplitude_cm", cm)])),
    );
    study.add(rated("d", REST, 2, &[("constancy", 0.5)]));
    let validation = study.validate(&Calibration::prior().unwrap()).unwrap();
    assert_eq!(
        (
            validation.patient_count,
            validation.fold_count,
            validation.unused_rating_count
        ),
        (3, 3, 1)
    );
    let overall = validation.overall;
    assert_eq!(
        (
            overall.rating_count,
            validation.tasks.len(),
            validation.tasks[0].task
        ),
        (5, 1, Some(Task::RestTremorHand))
    );
    check::close(
        "error",
        overall.mean_absolute_error.unwrap(),
        5.0 / 5.0,
        1e-4,
    );
    // The other patients' medians are 2, 1 and 1.
    check::close(
        "baseline",
        overall.baseline_mean_absolute_error.unwrap(),
        (2.0 + 1.0 + 1.0 + 2.0 + 0.0) / 5.0,
        1e-4,
    );
    check::close(
        "kappa",
        overall.quadratic_kappa.unwrap(),
        1.0 - 2.2 / (4.8 + 3.0 - 2.0 * 1.6 * 1.4),
        1e-4,
    );
    check::close(
        "coverage",
        overall.likely_range_coverage.unwrap(),
        0.7,
        0.11,
    );
}

// verifies: REQ-SCORE-07
#[test]
fn a_patient_is_never_scored_by_a_fit_that_saw_them() {
    // One patient has nearly all the ratings, and disagrees with everyone else and the prior.
    let odd = (0..100).map(|_| rated("odd", ONE_TARGET, 4, &[("frequency_hz", 5.2)]));
    let others = ["a", "b"].map(|patient| rated(patient, ONE_TARGET, 0, &[("frequency_hz", 5.2)]));
    let validation = study(odd.chain(others))
        .validate(&Calibration::prior().unwrap())
        .unwrap();
    check::at_least(
        "error",
        validation.overall.mean_absolute_error.unwrap(),
        3.9,
    );
}

// verifies: REQ-SCORE-07
#[test]
fn many_patients_are_left_out_in_groups_and_too_few_are_refused() {
    let prior = Calibration::prior().unwrap();
    let of = |patients: u32| {
        study((0..patients).map(|patient| rated(patient, REST, 0, &[("amplitude_cm", 0.01)])))
    };
    let validation = of(70).validate(&prior).unwrap();
    assert_eq!(
        (
            validation.fold_count,
            validation.overall.rating_count,
            validation.overall.quadratic_kappa
        ),
        (60, 70, None)
    );
    assert!(matches!(
        of(2).fit(&prior, ""),
        Err(Error::UnusableStudy { .. })
    ));
}

// verifies: REQ-SCORE-10
#[test]
fn a_study_table_reads_back_and_names_its_faults() {
    let measures = measure(REST, level(10.0, |_| [0.0; 3]).recording());
    let original = study([
        rated("p, 1", ONE_TARGET, 4, &[("frequency_hz", 1.5)]),
        rated("q", REST, 0, &[]).with_measures(&measures),
    ]);
    assert_eq!(
        original.recordings()[1].measure("amplitude_cm"),
        measures.get("amplitude_cm")
    );
    assert_eq!(
        read_study(write_study(&original).as_bytes()).unwrap(),
        original
    );
    assert!(
        RatedRecording::new("p", REST, 5).is_err()
            && rated("p", REST, 0, &[])
                .with_measure("a", f64::NAN)
                .is_err()
    );

    let read = |rows: &str| {
        read_study(
            format!("Visit 1\n\nRating;Patient ID;Observation;Amplitude (cm);site\n{rows}")
                .as_bytes(),
        )
    };
    let typed =
        read("2,0;p;Rest tremor left hand;0,25;north\nx;p;gait;;\n1;q;rest_tremor_left_hand;NA;\n")
            .unwrap();
    assert_eq!(
        typed,
        study([
            rated("p", REST, 2, &[("amplitude_cm", 0.25)]),
            rated("q", REST, 1, &[])
        ])
    );
    for (rows, cause) in [
        ("2,5;p;gait;1", "line 4: the rating is 2.5"),
        ("2;;gait;1", "line 4: the patient_id is missing"),
        ("2;p;nose;1", "line 4: \"nose\" is not a valid observation"),
        ("2;p;gait;much", "line 4: amplitude_cm is \"much\""),
        (
            "2;p;gait;1\n2;P;gait;1",
            "line 5: the patients \"p\" and \"P\" differ only in letter case",
        ),
    ] {
        let error = read(rows).unwrap_err().to_string();
        assert!(error.starts_with(cause), "{error}");
    }
}

// verifies: REQ-SCORE-08
#[test]
#[ignore = "needs data"]
fn the_shipped_calibration_is_the_fit_to_the_public_ratings() {
    assert_eq!(
        calibration::shipped().sha256(),
        Calibration::shipped().unwrap().sha256()
    );
}

// verifies: REQ-SCORE-09
#[test]
#[ignore = "needs data"]
fn left_out_cussp_patients_are_scored_no_worse_than_by_the_first_calibration() {
    let validation = cussp::study().validate(&calibration::prior()).unwrap();
    assert_eq!(validation.overall.rating_count, 175);
    // The same ratings and split, under the prior and the code of 0.1.0.
    let then = [
        (Task::RestTremorHand, 0.786, 0.493),
        (Task::RestTremorLeg, 0.296, 0.0),
        (Task::PosturalTremor, 0.742, 0.526),
        (Task::KineticTremor, 0.885, -0.15),
        (Task::OneTargetTapping, 1.0, 0.028),
        (Task::TwoTargetTapping, 1.032, 0.135),
    ];
    for (now, (task, error, kappa)) in validation.tasks.iter().zip(then) {
        const ROUNDING: f64 = 0.001;
        assert_eq!(now.task, Some(task));
        check::at_most(
            &format!("{task}: error"),
            now.mean_absolute_error.unwrap(),
            error + ROUNDING,
        );
        check::at_least(
            &format!("{task}: kappa"),
            now.quadratic_kappa.unwrap(),
            kappa - ROUNDING,
        );
        check::at_least(
            &format!("{task}: ratings in the likely range"),
            now.likely_range_coverage.unwrap(),
            0.8,
        );
    }
}

// verifies: REQ-SCORE-15
#[test]
#[ignore = "needs data"]
fn left_out_people_are_ranked_as_their_examiner_ranked_them() {
    let study = motorscore_verification::rated::study();
    let validation = study.validate(&calibration::prior()).unwrap();
    assert_eq!(
        (validation.patient_count, validation.overall.rating_count),
        (19, 120)
    );
    let targets = [(Task::PronationSupination, 0.45), (Task::LegAgility, 0.55)];
    for (accuracy, (task, least)) in validation.tasks.iter().zip(targets) {
        assert_eq!(accuracy.task, Some(task));
        check::at_least(
            &format!("{task}: Spearman"),
            accuracy.spearman_correlation.unwrap(),
            least,
        );
        check::at_least(
            &format!("{task}: ratings in the likely range"),
            accuracy.likely_range_coverage.unwrap(),
            0.8,
        );
    }
}

// verifies: REQ-SCORE-16
#[test]
fn the_shipped_models_score_only_what_should_be_and_give_each_sign_weight() {
    let shipped = Calibration::shipped().unwrap();
    for &task in Task::ALL {
        for name in shipped.measure_names(task) {
            assert!(Measure::find(task, name).unwrap().is_scorable(), "{name}");
        }
    }
    for task in [Task::PronationSupination, Task::LegAgility] {
        let model = model(&shipped, task);
        let weight = |part: &str| -> f64 {
            let terms = model["terms"].as_array().unwrap().iter();
            let named = terms.filter(|term| term["measure"].as_str().unwrap().contains(part));
            named.map(|term| term["weight"].as_f64().unwrap()).sum()
        };
        for sign in ["amplitude", "decrement", "interrupted"] {
            check::at_least(&format!("{task}: {sign}"), weight(sign) / weight(""), 0.1);
        }
    }
}

// verifies: REQ-SCORE-12
#[test]
fn a_validation_counts_the_scores_that_lack_much_of_their_weight() {
    let rows = study([
        rated("a", TURNS, 1, &[("amplitude_decrement", 0.1)]),
        rated("b", TURNS, 1, &[]),
        rated("c", REST, 1, &[("amplitude_cm", 0.1)]),
    ]);
    let validation = motorscore::ExternalValidation::of(&Calibration::shipped().unwrap(), &rows);
    assert_eq!(validation.unwrap().partly_scored_count, 1);
}

// verifies: REQ-SCORE-11
#[test]
fn a_rating_with_an_impossible_measure_is_named_and_moves_no_fit() {
    let rows = || (0..6).map(|patient| rated(patient, REST, 1, &[("amplitude_cm", 0.1)]));
    let wild = study(rows().chain([rated(0, REST, 0, &[("amplitude_cm", 999.0)])]));
    assert_eq!(
        fitted(&wild, Task::RestTremorHand),
        fitted(&study(rows()), Task::RestTremorHand)
    );
    let unscored = wild
        .validate(&Calibration::prior().unwrap())
        .unwrap()
        .unscored;
    assert!(matches!(&unscored[..], [row] if row.cause == UnscoredCause::ImpossibleMeasure));
}
