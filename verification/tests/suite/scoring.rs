//! The ordinal model, and the shipped calibration over the clinical range.

use motorscore::{Calibration, Error, FindingCode, Score, Severity, Side, Task};
use motorscore_verification::check;
use motorscore_verification::simulator::{self, Phone, Simulation, Tapping, Targets};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{ENGINE, REST, evaluate, level, measure, seeded, severity};

/// The prior, with the resting hand's model replaced.
fn with_rest_model(terms: Value, change: impl FnOnce(&mut Value)) -> Result<Calibration, Error> {
    let mut file: Value = serde_json::from_slice(Calibration::prior().unwrap().as_bytes()).unwrap();
    file["models"][0]["terms"] = terms;
    file["models"][0]["thresholds"] = json!([0.0, 1.0, 2.5, 4.0]);
    file["models"][0]["spread"] = json!(0.5);
    change(&mut file);
    Calibration::from_json(file.to_string())
}

fn term(measure: &str, scale: &str, at_0: f64, at_4: f64, weight: f64) -> Value {
    json!({ "measure": measure, "scale": scale, "at_0": at_0, "at_4": at_4, "weight": weight, "prior_sd": 1.0, "ratings": 0, "basis": "" })
}

fn two_terms() -> Value {
    json!([
        term("amplitude_cm", "log", 0.01, 100.0, 3.0),
        term("frequency_hz", "linear", 10.0, 2.0, 1.0)
    ])
}

#[track_caller]
fn assert_is_logistic(score: Score, severity: f64, spread: f64) {
    let at_least = [0.0, 1.0, 2.5, 4.0]
        .map(|threshold: f64| 1.0 / (1.0 + ((threshold - severity) / spread).exp()));
    for (index, expected) in at_least.into_iter().enumerate() {
        let observed = score.probabilities()[index + 1..].iter().sum();
        check::close(&format!("P(score > {index})"), observed, expected, 1e-4);
    }
    check::close("sum", score.probabilities().iter().sum(), 1.0, 1e-9);
    check::close("expected", score.expected(), at_least.iter().sum(), 2e-4);
    assert_eq!(
        usize::from(score.value()),
        at_least.iter().filter(|&&share| share > 0.5).count()
    );
}

// verifies: REQ-SCORE-01
#[test]
fn the_probabilities_follow_the_cumulative_logit() {
    let calibration = with_rest_model(two_terms(), |_| {}).unwrap();
    let score = |cm, hz| {
        calibration
            .predict(
                Task::RestTremorHand,
                &[("amplitude_cm", cm), ("frequency_hz", hz)],
            )
            .unwrap()
    };
    assert_is_logistic(score(1.0, 4.0), (3.0 * 2.0 + 3.0) / 4.0, 0.5);
    assert_eq!(score(1.0, 4.0).likely_range(), 2..=3);
    // Each measure counts up to one point beyond the scale.
    assert_is_logistic(score(0.0, 4.0), (-3.0 + 3.0) / 4.0, 0.5);
    assert_is_logistic(score(1e9, 4.0), (3.0 * 5.0 + 3.0) / 4.0, 0.5);
    assert_eq!(score(1e9, 2.0).likely_range(), 3..=4);
}

// verifies: REQ-SCORE-04
#[test]
fn an_unknown_measure_widens_the_probabilities() {
    let calibration = with_rest_model(two_terms(), |_| {}).unwrap();
    let score = calibration.predict(
        Task::RestTremorHand,
        &[("frequency_hz", 4.0), ("amplitude_cm", f64::NAN)],
    );
    assert_is_logistic(score.unwrap(), 3.0, 0.5 * 2.0);
    assert_eq!(
        calibration.predict(Task::RestTremorHand, &[("constancy", 1.0)]),
        None
    );
}

// verifies: REQ-SCORE-04
#[test]
fn a_recording_without_any_measure_of_its_model_is_rejected() {
    let calibration = with_rest_model(
        json!([term("frequency_hz", "linear", 10.0, 2.0, 1.0)]),
        |_| {},
    )
    .unwrap();
    let engine = ENGINE.clone().with_calibration(calibration);
    let outcome = engine
        .evaluate(REST, &level(20.0, |_| [0.0; 3]).recording().into())
        .unwrap();
    assert_eq!(
        severity(&outcome, FindingCode::NothingToScore),
        Some(Severity::Rejection)
    );
}

// verifies: REQ-SCORE-05
#[test]
fn an_unsound_calibration_is_refused_with_its_fault() {
    let faults = [
        (
            "/models/0/thresholds",
            json!([0.0, 1.0, 1.0, 4.0]),
            "thresholds must rise",
        ),
        ("/models/0/spread", json!(0.0), "spread must be positive"),
        ("/models/0/terms", json!([]), "no terms"),
        (
            "/models/0/terms/0/measure",
            json!("tap_count"),
            "\"tap_count\" is not one of its measures",
        ),
        ("/models/0/terms/0/weight", json!(-1.0), "positive weight"),
        ("/models/0/terms/0/prior_sd", json!(0.0), "prior_sd"),
        ("/models/0/terms/0/at_0", json!(0.0), "suit its scale"),
        ("/models/0/terms/0/at_4", json!(0.0), "suit its scale"),
        (
            "/models/0/terms/1/at_4",
            json!(10.0),
            "different at_0 and at_4",
        ),
        (
            "/models/0/task",
            json!("rest_tremor_leg"),
            "no model of rest_tremor_hand",
        ),
        (
            "/models/1/task",
            json!("rest_tremor_hand"),
            "2 models of rest_tremor_hand",
        ),
        ("/schema_version", json!(2), "format version 2"),
    ];
    for (pointer, value, cause) in faults {
        let error = with_rest_model(two_terms(), |file| {
            *file.pointer_mut(pointer).unwrap() = value
        })
        .unwrap_err();
        assert!(error.to_string().contains(cause), "{pointer}: {error}");
    }
    let shipped = Calibration::shipped().unwrap();
    assert!(Calibration::from_json(&shipped.as_bytes()[..500]).is_err());
}

// verifies: REQ-READ-04
#[test]
fn whole_numbers_may_be_saved_with_a_point() {
    let resaved = with_rest_model(two_terms(), |file| {
        file["schema_version"] = json!(1.0);
        file["models"][0]["ratings"] = json!(28.0);
    });
    assert_eq!(
        resaved.unwrap().measure_names(Task::RestTremorHand).len(),
        2
    );
}

/// Whether a larger value of a measure is the worse one, by clinical sense.
fn more_is_worse(task: Task, measure: &str) -> bool {
    let is_tremor = task.id().contains("tremor");
    is_tremor
        || ["decrement", "_cv", "interrupted"]
            .iter()
            .any(|part| measure.contains(part))
}

proptest! {
    #![proptest_config(seeded(2000))]

    // verifies: REQ-SCORE-02
    #[test]
    fn a_worse_measure_never_lowers_a_score(
        task in prop::sample::select(&Task::ALL[..8]),
        logs in prop::collection::vec(prop::option::weighted(0.8, -6.0..7.0_f64), 8),
        changed: prop::sample::Index,
        from in -6.0..7.0_f64,
        step in 1e-6..3.0_f64,
    ) {
        static SHIPPED: std::sync::LazyLock<Calibration> = std::sync::LazyLock::new(|| Calibration::shipped().unwrap());
        let names = SHIPPED.measure_names(task);
        let name = *changed.get(&names);
        let score = |log: f64| {
            let others = names.iter().zip(&logs).filter_map(|(&name, log)| Some((name, (*log)?.exp())));
            SHIPPED.predict(task, &[(name, log.exp())].into_iter().chain(others).collect::<Vec<_>>()).unwrap()
        };
        let (better, worse) = (score(from), score(if more_is_worse(task, name) { from + step } else { from - step }));
        prop_assert!(worse.value() >= better.value() && worse.expected() >= better.expected(), "{name}: {better:?}, {worse:?}");
    }
}

// verifies: REQ-SCORE-03
#[test]
fn a_still_limb_is_0_and_a_violent_tremor_is_3_or_4() {
    for task in simulator::Task::ALL
        .into_iter()
        .filter(|task| task.rates_tremor())
    {
        for seed in 0..3 {
            let score = |severity| {
                let phone = Phone {
                    range_m_s2: 160.0,
                    ..Phone::random(seed)
                };
                let simulated = Simulation::new(task, severity, seed)
                    .phone(phone)
                    .duration_s(15.0)
                    .getting_into_position_s(2.0)
                    .run();
                let outcome = evaluate(task.observation(Side::Left), simulated.samples.recording());
                outcome
                    .accepted()
                    .unwrap_or_else(|| panic!("{task:?}: {outcome:?}"))
                    .score()
                    .unwrap()
                    .value()
            };
            assert_eq!(score(0.0), 0, "{task:?}, seed {seed}");
            assert!(score(4.0) >= 3, "{task:?}, seed {seed}");
        }
    }
}

// verifies: REQ-SCORE-03
#[test]
fn simulated_bradykinesia_scores_higher_as_it_worsens() {
    let shipped = Calibration::shipped().unwrap();
    let tasks = [
        Task::PronationSupination,
        Task::LegAgility,
        Task::OneTargetTapping,
        Task::TwoTargetTapping,
    ];
    for task in tasks {
        let expected = |severity: f64, seed: u64| {
            let moved = |task: simulator::Task| {
                measure(
                    task.observation(Side::Left),
                    Simulation::new(task, severity, seed)
                        .run()
                        .samples
                        .recording(),
                )
            };
            let tapped = |targets: Targets| {
                measure(
                    targets.observation(Side::Left),
                    Tapping::new(targets, severity, seed).run().recording(),
                )
            };
            let measures = match task {
                Task::PronationSupination => moved(simulator::Task::PronationSupination),
                Task::LegAgility => moved(simulator::Task::LegAgility),
                Task::OneTargetTapping => tapped(Targets::One),
                _ => tapped(Targets::Two),
            };
            let known: Vec<_> = shipped
                .measure_names(task)
                .into_iter()
                .filter_map(|name| Some((name, measures.get(name)?)))
                .collect();
            shipped.predict(task, &known).unwrap().expected()
        };
        let means = [0.0, 1.0, 2.0, 3.0, 4.0]
            .map(|severity| (0..3).map(|seed| expected(severity, seed)).sum::<f64>() / 3.0);
        assert!(means.is_sorted(), "{task}: {means:?}");
        check::at_most(&format!("simulated {task}, healthy"), means[0], 1.0);
        check::at_least(&format!("simulated {task}, severe"), means[4], 2.5);
    }
}
