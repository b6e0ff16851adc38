//! The ordinal model, and the shipped calibration over the clinical range.

use motorscore::measure::Measure;
use motorscore::{Calibration, Error, FindingCode, Score, Severity, Side, Task};
use motorscore_verification::check;
use motorscore_verification::simulator::{self, Phone, Simulation, Tapping, Targets};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{
    ENGINE, ONE_TARGET, REST, STAMPS, evaluate, level, measure, seeded, severity,
};

/// The prior, with the resting hand's model replaced.
fn with_rest_model(terms: Value, change: impl FnOnce(&mut Value)) -> Result<Calibration, Error> {
    let mut file: Value = serde_json::from_slice(Calibration::prior().unwrap().as_bytes()).unwrap();
    file["models"][0]["terms"] = terms;
    file["models"][0]["thresholds"] = json!([0.0, 1.0, 2.5, 4.0]);
    file["models"][0]["spread"] = json!(0.5);
    file["models"][0]["floors"] = Value::Null;
    change(&mut file);
    Calibration::from_json(file.to_string())
}

fn term(measure: &str, scale: &str, at_0: f64, at_4: f64, weight: f64) -> Value {
    json!({ "measure": measure, "scale": scale, "at_0": at_0, "at_4": at_4, "weight": weight, "prior_sd": 1.0, "ratings": 0, "basis": "" })
}

fn two_terms() -> Value {
    json!([
        term("amplitude_cm", "log", 1e-4, 1.0, 3.0),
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
    assert_is_logistic(score(0.01, 4.0), (3.0 * 2.0 + 3.0) / 4.0, 0.5);
    assert_eq!(score(0.01, 4.0).likely_range(), 2..=3);
    // Each measure counts up to one point beyond the scale.
    assert_is_logistic(score(0.0, 4.0), (-3.0 + 3.0) / 4.0, 0.5);
    assert_is_logistic(score(40.0, 4.0), (3.0 * 5.0 + 3.0) / 4.0, 0.5);
    assert_eq!(score(40.0, 2.0).likely_range(), 3..=4);
}

// verifies: REQ-SCORE-01
#[test]
fn an_emphasis_leans_the_severity_towards_the_worst_term() {
    let calibration = with_rest_model(two_terms(), |file| {
        file["models"][0]["emphasis"] = json!(0.5)
    });
    let measures = [("amplitude_cm", 1e-4), ("frequency_hz", 2.0)];
    let score = calibration
        .unwrap()
        .predict(Task::RestTremorHand, &measures);
    let severity = (0.75 + 0.25 * (0.5 * 4.0_f64).exp()).ln() / 0.5;
    assert_is_logistic(score.unwrap(), severity, 0.5);
}

// verifies: REQ-SCORE-01
#[test]
fn floors_keep_an_upper_tail_and_leave_the_thresholds_where_they_are() {
    let terms = json!([term("amplitude_cm", "linear", 1.0, 5.0, 1.0)]);
    let calibration = with_rest_model(terms, |file| {
        file["models"][0]["floors"] = json!([0.3, 0.2, 0.1, 0.0]);
        file["models"][0]["spread"] = json!(0.05);
    })
    .unwrap();
    let probabilities = |cm| {
        let score = calibration.predict(Task::RestTremorHand, &[("amplitude_cm", cm)]);
        score.unwrap().probabilities()
    };
    assert_eq!(probabilities(0.0), [0.7, 0.1, 0.1, 0.1, 0.0]);
    assert_eq!(probabilities(2.0), [0.0, 0.5, 0.4, 0.1, 0.0]);
}

// verifies: REQ-SCORE-11
#[test]
fn an_impossible_measure_is_never_scored() {
    let shipped = Calibration::shipped().unwrap();
    for cm in [-0.1, 300.0] {
        assert_eq!(
            shipped.predict(Task::RestTremorHand, &[("amplitude_cm", cm)]),
            None
        );
    }
    // Twice as hard as any leg can stamp, and too slowly for the thigh's length.
    let samples = level(30.0, |t| {
        [0.0, 0.0, 9.0 * (std::f64::consts::TAU * 0.4 * t).sin()]
    });
    let physics = ENGINE.clone().without_movement_model();
    let outcome = physics
        .evaluate(STAMPS, &samples.recording().into())
        .unwrap();
    assert_eq!(
        severity(&outcome, FindingCode::ImpossibleMeasure),
        Some(Severity::Rejection)
    );
    assert!(
        outcome.findings()[0]
            .message()
            .starts_with("amplitude_cm is 28")
    );
}

// verifies: REQ-SCORE-12
#[test]
fn a_score_that_lacks_over_a_quarter_of_its_weight_says_so() {
    // A still hand has an amplitude, but no frequency.
    let warning = |frequency_weight: f64| {
        let terms = json!([
            term("amplitude_cm", "log", 0.01, 1.0, 3.0),
            term("frequency_hz", "linear", 10.0, 2.0, frequency_weight)
        ]);
        let engine = ENGINE
            .clone()
            .with_calibration(with_rest_model(terms, |_| {}).unwrap());
        let still = level(20.0, |_| [0.0; 3]).recording().into();
        let outcome = engine.evaluate(REST, &still).unwrap();
        let mut findings = outcome.accepted().unwrap().findings().iter();
        findings
            .find(|it| it.code() == FindingCode::PartialScore)
            .cloned()
    };
    assert_eq!(warning(0.9), None);
    let warning = warning(2.0).unwrap();
    assert_eq!(warning.severity(), Severity::Warning);
    assert!(
        warning
            .message()
            .contains("40% of what it should rest on: frequency_hz")
    );
}

// verifies: REQ-SCORE-13
#[test]
fn a_clear_tremor_has_a_narrow_range_and_is_unlikely_to_be_0() {
    let shipped = Calibration::shipped().unwrap();
    for task in [
        Task::RestTremorHand,
        Task::RestTremorLeg,
        Task::PosturalTremor,
    ] {
        for cm in [0.35, 0.4, 0.5, 0.7, 1.0, 2.0, 4.0] {
            let score = shipped.predict(task, &[("amplitude_cm", cm)]).unwrap();
            let (low, high) = score.likely_range().into_inner();
            check::at_most(
                &format!("{task}, {cm} cm: range"),
                f64::from(high - low),
                2.0,
            );
            check::at_most(
                &format!("{task}, {cm} cm: P(0)"),
                score.probabilities()[0],
                0.05,
            );
        }
    }
}

// verifies: REQ-SCORE-14
#[test]
fn healthy_adults_who_tap_one_target_score_0() {
    // A quarter of them tap under 5.1 Hz, so this is the slowest of the other three quarters.
    let by_rate = Calibration::shipped().unwrap();
    let by_rate = by_rate.predict(Task::OneTargetTapping, &[("frequency_hz", 5.1)]);
    assert_eq!(by_rate.unwrap().value(), 0);
    for (seed, unevenness) in (0..12).zip([0.0, 0.5, 1.0].into_iter().cycle()) {
        let taps = Tapping::new(Targets::One, unevenness, seed)
            .frequency_hz(5.1)
            .run();
        let outcome = evaluate(ONE_TARGET, taps.recording());
        assert_eq!(
            outcome.accepted().unwrap().score().unwrap().value(),
            0,
            "{outcome:?}"
        );
    }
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
        (
            "/models/0/terms/0/at_4",
            json!(1e-5),
            "the line of amplitude_cm is turned round",
        ),
        (
            "/models/4/terms/0/at_0",
            json!(0.1),
            "the line of cycle_rate_hz is turned round",
        ),
        ("/models/4/emphasis", json!(-0.5), "its emphasis is -0.5"),
        ("/models/1/floors", json!([0.6, 0.1, 0.1, 0.0]), "under 0.5"),
        (
            "/models/1/floors",
            json!([0.1, 0.2, 0.1, 0.0]),
            "must not rise",
        ),
        (
            "/models/1/spread_prior_sd",
            json!(0.0),
            "spread_prior_sd must be positive",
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
            let possible = |name, log: f64| log.exp().min(*Measure::find(task, name).unwrap().plausible().end());
            let others = names.iter().zip(&logs).filter_map(|(&name, log)| Some((name, possible(name, (*log)?))));
            SHIPPED.predict(task, &[(name, possible(name, log))].into_iter().chain(others).collect::<Vec<_>>()).unwrap()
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
