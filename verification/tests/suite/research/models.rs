//! Fitted models. The fixtures come from `models/research/studies/fixtures.py`.

use std::fs;
use std::path::{Path, PathBuf};

use motorscore::research::evidence::{self, Evidence, Study};
use motorscore::research::state::{self, ByState, Timeline};
use motorscore::research::{Error, NOTICE, Table, severity};
use motorscore_verification::check::at_most;
use serde_json::{Value, json};

use super::{assert_refused, python, root};

fn fixtures() -> PathBuf {
    root().join("verification/fixtures/research")
}

fn text(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

fn severities(model: &str, table: &str) -> Result<Vec<Option<severity::Prediction>>, Error> {
    let model = severity::Model::from_json(model.as_bytes())?;
    let rows = Table::read(table.as_bytes())?.into_rows();
    rows.iter()
        .map(|row| model.predict(&row.features))
        .collect()
}

fn timelines(model: &str, table: &str) -> Result<Vec<Timeline>, Error> {
    state::Model::from_json(model.as_bytes())?.predict(&Table::read(table.as_bytes())?)
}

fn evidence(model: &str, study: &str) -> Result<Vec<Evidence>, Error> {
    evidence::Model::from_json(model.as_bytes())?.predict(&Study::read(study.as_bytes())?)
}

/// The model file of `method`, and its input.
fn fixture(folder: &Path, method: &str) -> (String, String) {
    let input = format!(
        "{method}.{}",
        if method == "evidence" { "json" } else { "csv" }
    );
    (
        text(folder, &format!("{method}.model.json")),
        text(folder, &input),
    )
}

fn compare_with_python(folder: &Path) {
    let compare = |method: &str, output: &str, ours: Vec<f64>| {
        let python: Value =
            serde_json::from_str(&text(folder, &format!("{method}.python.json"))).unwrap();
        let python = python[output].as_array().unwrap();
        assert_eq!(ours.len(), python.len(), "{method} {output}");
        let differences = ours
            .iter()
            .zip(python)
            .map(|(a, b)| (a - b.as_f64().unwrap()).abs());
        // The state's probabilities are reported to four decimals.
        let largest = differences.max_by(f64::total_cmp).unwrap();
        at_most(
            &format!("largest difference in {method} {output}"),
            largest,
            1e-4,
        );
    };

    let (model, table) = fixture(folder, "severity");
    let predictions = json!(severities(&model, &table).unwrap());
    for output in [
        "svm_margin",
        "forest_probability",
        "logistic_probability",
        "linear_score",
    ] {
        let ours = predictions
            .as_array()
            .unwrap()
            .iter()
            .map(|p| p[output].as_f64().unwrap());
        compare("severity", output, ours.collect());
    }

    let (model, table) = fixture(folder, "state");
    let timeline = timelines(&model, &table).unwrap().remove(0);
    let minutes = timeline.days.iter().flat_map(|day| &day.minutes);
    let flat = |by_state: ByState<f64>| by_state.iter().map(|(_, probability)| probability);
    compare(
        "state",
        "raw",
        minutes
            .clone()
            .flat_map(|minute| flat(minute.raw))
            .collect(),
    );
    compare(
        "state",
        "smoothed",
        minutes.flat_map(|minute| flat(minute.smoothed)).collect(),
    );

    let (model, study) = fixture(folder, "evidence");
    let people = evidence(&model, &study).unwrap();
    let tests = people.iter().flat_map(|person| &person.tests);
    let opinions = tests
        .clone()
        .flat_map(|test| [test.forest_probability, test.network_probability]);
    let segments = tests.clone().flat_map(|test| &test.segments);
    compare(
        "evidence",
        "score",
        people.iter().filter_map(|person| person.score).collect(),
    );
    compare("evidence", "probability", opinions.flatten().collect());
    compare(
        "evidence",
        "test_weight",
        tests.map(|test| test.weight).collect(),
    );
    compare(
        "evidence",
        "segment_weight",
        segments.map(|segment| segment.weight).collect(),
    );
}

// verifies: REQ-RESEARCH-13
#[test]
fn predictions_match_those_that_python_stored() {
    compare_with_python(&fixtures());
}

// verifies: REQ-RESEARCH-13
#[test]
#[ignore = "needs python"]
fn predictions_match_those_of_models_fitted_afresh() {
    let folder = tempfile::tempdir().unwrap();
    python("fixtures", folder.path());
    compare_with_python(folder.path());
}

// verifies: REQ-RESEARCH-14
#[test]
fn a_model_of_another_feature_layout_is_refused() {
    let refusals = |change: fn(&str) -> String| {
        let [severity, state, study] =
            ["severity", "state", "evidence"].map(|method| fixture(&fixtures(), method));
        [
            severities(&change(&severity.0), &severity.1).map(drop),
            timelines(&change(&state.0), &state.1).map(drop),
            evidence(&change(&study.0), &study.1).map(drop),
        ]
    };
    for result in refusals(|model| model.replace("\"custom\"", "\"older-0\"")) {
        assert_refused(
            result,
            "fitted to the feature layout `older-0`, but these features have the layout `custom`",
        );
    }
    for result in refusals(|model| model.replace("\"name\":\"a\"", "\"name\":\"z\"")) {
        assert_refused(result, "another feature layout: it needs `z`");
    }
    for result in refusals(|model| model.replace("\"schema_version\":1", "\"schema_version\":2")) {
        assert_refused(result, "version 2");
    }
    let (model, table) = fixture(&fixtures(), "state");
    assert_refused(
        severities(&model, &table),
        "for the method `state`, not `severity`",
    );
}

// verifies: REQ-RESEARCH-14
#[test]
fn a_damaged_model_is_refused_before_it_is_run() {
    let damage = |method: &str, pointer: &str, value: Value| {
        let mut model: Value = serde_json::from_str(&fixture(&fixtures(), method).0).unwrap();
        *model["model"].pointer_mut(pointer).unwrap() = value;
        let model = model.to_string().into_bytes();
        let loaded = match method {
            "severity" => severity::Model::from_json(&model).map(drop),
            "state" => state::Model::from_json(&model).map(drop),
            _ => evidence::Model::from_json(&model).map(drop),
        };
        assert_refused(loaded, "not a valid research model");
    };
    damage("severity", "/forest/0", json!([3, 0.5, 0.0, 1.0]));
    damage("severity", "/forest", json!([]));
    damage("severity", "/svm/support_vectors/1", json!([0.0]));
    damage("severity", "/features/0/sd", json!(0.0));
    damage("severity", "/linear/bias/0", json!(1e300));
    damage("state", "/context_minutes", json!(4));
    damage("state", "/layers", json!([]));
    damage("state", "/layers/1/bias", json!([0.0]));
    damage("evidence", "/covariates", json!([]));
    damage(
        "evidence",
        "/aggregator/lstms/1/backward/weights/0",
        json!([]),
    );
    damage(
        "evidence",
        "/specialists/1/learner/network/members",
        json!([]),
    );
    damage(
        "evidence",
        "/specialists/3/learner/network/members/0/convolutions",
        json!([]),
    );
}

// verifies: REQ-RESEARCH-02, REQ-RESEARCH-08
#[test]
fn a_prediction_names_what_it_lacked_and_is_withheld_when_that_is_most() {
    let model = fixture(&fixtures(), "severity").0;
    let predictions = severities(&model, "person,a,b,c,d\nA,,-1,1,0\nB,,,,\n").unwrap();
    let first = predictions[0].as_ref().unwrap();
    assert_eq!(
        (first.notice, &first.imputed[..]),
        (NOTICE, &["a".to_owned()][..])
    );
    assert_eq!(predictions[1], None);

    let (model, study) = fixture(&fixtures(), "evidence");
    let unfamiliar = evidence(&model, &study.replace("\"tapping\"", "\"singing\"")).unwrap();
    assert_eq!(
        Vec::from_iter(unfamiliar[0].tests.iter().map(|test| test.weight)),
        [0.0, 1.0]
    );
    let unjudged = evidence(&model, "person,age,sex,test,a\nA,70,f,singing,1\n").unwrap();
    assert_eq!((unjudged[0].notice, unjudged[0].score), (NOTICE, None));
    assert_refused(
        evidence(&model, "person,sex,test,a\nA,f,singing,1\n"),
        "needs the age of `A`",
    );
}

// verifies: REQ-RESEARCH-02, REQ-RESEARCH-08, REQ-RESEARCH-15
#[test]
fn a_timeline_counts_each_days_minutes_and_leaves_gaps_unknown() {
    // WristFeatures 1340 to 1539, less three.
    let (model, table) = fixture(&fixtures(), "state");
    let timeline = timelines(&model, &table).unwrap().remove(0);
    assert_eq!(timeline.notice, NOTICE);
    assert_eq!(
        Vec::from_iter(
            timeline
                .days
                .iter()
                .map(|day| (day.number, day.unknown_minutes))
        ),
        [(1, 1343), (2, 1340)]
    );
    assert_eq!(
        timeline
            .minutes_in_state
            .iter()
            .map(|(_, minutes)| minutes)
            .sum::<u32>(),
        197
    );
    for day in &timeline.days {
        for (state, minutes) in day.minutes_in_state.iter() {
            assert_eq!(
                day.minutes
                    .iter()
                    .filter(|minute| minute.state == state)
                    .count(),
                minutes as usize
            );
        }
    }
    assert_refused(
        timelines(&model, &table.replace(",1341,", ",1340,")),
        "minute 1340 twice",
    );
}
