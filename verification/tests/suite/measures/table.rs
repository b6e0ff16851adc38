//! The table of measures, against what a report stores.

use std::collections::BTreeMap;

use motorscore::measure::Measure;
use serde_json::Value;

use crate::support::{ENGINE, SAMPLE};

/// Every single number or null in `value`, by its dotted name.
fn scalars(name: String, value: &Value, found: &mut BTreeMap<String, Option<f64>>) {
    if let Some(fields) = value.as_object() {
        let dot = if name.is_empty() { "" } else { "." };
        for (key, field) in fields {
            scalars(format!("{name}{dot}{key}"), field, found);
        }
    } else if value.is_number() || value.is_null() {
        found.insert(name, value.as_f64());
    }
}

// verifies: REQ-MEAS-14
#[test]
fn the_table_has_each_number_of_a_report_once_and_in_order() {
    let report = ENGINE.measure(&SAMPLE);
    assert_eq!(report.observations().len(), 17);
    for take in report.observations() {
        let measures = take.measures().unwrap();
        let mut stored = BTreeMap::new();
        scalars(
            String::new(),
            &serde_json::to_value(measures).unwrap(),
            &mut stored,
        );
        let rows = Measure::all(take.observation().task()).iter();
        let listed = rows.map(|row| (row.name().to_owned(), row.value(measures)));
        assert_eq!(Vec::from_iter(listed), Vec::from_iter(stored));
    }
}

// verifies: REQ-MEAS-14
#[test]
fn a_unit_agrees_with_its_name_and_what_is_scored_has_a_direction() {
    for measure in motorscore::Task::ALL
        .iter()
        .flat_map(|&task| Measure::all(task))
    {
        let (name, unit) = (measure.name(), measure.unit());
        assert!(
            measure.worse().is_some() || !measure.is_scorable(),
            "{name}"
        );
        if name.starts_with("reference.") {
            assert!(!measure.is_scorable(), "{name}");
        } else if unit != "1" {
            let ending = format!("_{}", unit.replace('/', "_").to_lowercase());
            assert!(name.ends_with(&ending), "{name} is not in {unit}");
        }
    }
}
