//! Uses what the research parsers give, with the small models of the verification suite.

use std::sync::LazyLock;

use motorscore::research::evidence::{self, Study, Test};
use motorscore::research::{Key, Keys, Table, severity, state};
use serde_json::Value;

use crate::{ok, write};

macro_rules! fixture {
    ($name:literal) => {
        include_bytes!(concat!("../../verification/fixtures/research/", $name))
    };
}

pub static SEVERITY: LazyLock<severity::Model> =
    LazyLock::new(|| severity::Model::from_json(fixture!("severity.model.json")).unwrap());
pub static STATE: LazyLock<state::Model> =
    LazyLock::new(|| state::Model::from_json(fixture!("state.model.json")).unwrap());
pub static EVIDENCE: LazyLock<evidence::Model> =
    LazyLock::new(|| evidence::Model::from_json(fixture!("evidence.model.json")).unwrap());

/// A few rows that both [`SEVERITY`] and [`STATE`] can judge.
pub static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let rows = Table::read(fixture!("state.csv")).unwrap().into_rows();
    Table::new(rows[..4].to_vec()).unwrap()
});

/// One person whom [`EVIDENCE`] can judge.
pub static STUDY: LazyLock<Study> = LazyLock::new(|| {
    let mut study: Value = serde_json::from_slice(fixture!("evidence.json")).unwrap();
    study["people"].as_array_mut().unwrap().truncate(1);
    serde_json::from_value(study).unwrap()
});

pub fn use_table(table: &Table, severity: &severity::Model, state: &state::Model) {
    for row in table.rows() {
        if let Some(prediction) = ok(severity.predict(&row.features)).flatten() {
            assert_probability(prediction.forest_probability);
            assert_probability(prediction.logistic_probability);
            assert!(prediction.svm_margin.is_finite() && prediction.linear_score.is_finite());
        }
    }
    ok(state::tidy(&mut table.clone()));
    for timeline in ok(state.predict(table)).unwrap_or_default() {
        for minute in timeline.days.iter().flat_map(|day| &day.minutes) {
            minute
                .smoothed
                .iter()
                .for_each(|(_, p)| assert_probability(p));
        }
        write(&timeline);
    }
}

pub fn use_study(study: &Study, model: &evidence::Model) {
    for evidence in ok(model.predict(study)).unwrap_or_default() {
        evidence.score.into_iter().for_each(assert_probability);
        write(&evidence);
    }
    assert_eq!(
        &serde_json::from_str::<Study>(&study.to_json()).unwrap(),
        study
    );
}

pub fn use_test(test: Test) {
    let (mut study, mut keys) = (Study::new(), Keys::default());
    keys.set(Key::Person, "p");
    if ok(study.add(&keys, test)).is_some() {
        use_study(&study, &EVIDENCE);
    }
}

fn assert_probability(value: f64) {
    assert!((0.0..=1.0).contains(&value), "{value} is no probability");
}
