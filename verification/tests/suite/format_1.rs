//! Documents as the first release stored them. Every later version must open them whole.

use std::fs;
use std::path::{Path, PathBuf};

use motorscore::history::History;
use motorscore::research::{Table, evidence, severity, state};
use motorscore::{Assessment, Calibration, Engine, QuickTestProfile, Report, Settings, Source};
use serde_json::Value;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/format-1")
}

/// A fixture, which must be the file that was released.
fn stored(name: &str) -> Vec<u8> {
    let bytes = fs::read(folder().join(name)).unwrap();
    let line = format!("{}  {name}", Source::new(name, &bytes).sha256);
    let sums = fs::read_to_string(folder().join("SHA256SUMS")).unwrap();
    assert!(
        sums.lines().any(|sum| sum == line),
        "{name} was changed: restore it"
    );
    bytes
}

/// Checks that all that was `stored` is still there. Fields may have been added.
#[track_caller]
fn keeps(stored: &Value, opened: &Value, path: &str) {
    match (stored, opened) {
        (Value::Object(fields), Value::Object(now)) => {
            for (name, field) in fields {
                let path = format!("{path}.{name}");
                keeps(
                    field,
                    now.get(name).unwrap_or_else(|| panic!("{path} is lost")),
                    &path,
                );
            }
        }
        (Value::Array(items), Value::Array(now)) if items.len() == now.len() => {
            items
                .iter()
                .zip(now)
                .for_each(|(item, now)| keeps(item, now, path));
        }
        _ => assert_eq!(stored, opened, "{path}"),
    }
}

// verifies: REQ-STABLE-04
#[test]
fn each_opens_whole() {
    type Reopen = fn(&[u8]) -> String;
    let report: Reopen = |json| Report::from_json(json).unwrap().to_json();
    let profile: Reopen = |json| QuickTestProfile::from_json(json).unwrap().to_json();
    let assessment: Reopen = |json| Assessment::from_json(json).unwrap().to_json();
    for (name, reopen) in [
        ("assessment.json", assessment),
        ("report.json", report),
        ("report-quick.json", report),
        ("report-measures.json", report),
        ("profile.json", profile),
        ("profile-extra-trees.json", profile),
        ("profile-fixed.json", profile),
    ] {
        let json = stored(name);
        let opened = serde_json::from_str(&reopen(&json)).unwrap();
        keeps(&serde_json::from_slice(&json).unwrap(), &opened, name);
    }
}

// verifies: REQ-STABLE-04
#[test]
fn a_patient_is_followed_on_with_the_stored_calibration_profile_and_reports() {
    let calibration = Calibration::from_json(stored("calibration.json")).unwrap();
    let engine = Engine::new(Settings::default())
        .unwrap()
        .with_calibration(calibration);
    let profile = QuickTestProfile::from_json(stored("profile.json")).unwrap();
    let assessment = Assessment::from_json(stored("assessment.json")).unwrap();

    // The stored scores give the stored estimate. The recordings may be measured better by now.
    let then = Report::from_json(stored("report-quick.json")).unwrap();
    assert!(then.estimated_total().is_some());
    assert_eq!(profile.estimate(&then), Ok(then.estimated_total()));
    let now = engine.assess_quick(&assessment, &profile).unwrap();
    assert!(now.estimated_total().is_some());

    let day = |day| Report::from_json(stored(&format!("week/{day}.json"))).unwrap();
    let reports = Vec::from_iter((1..=5).map(day).chain([now]));
    assert_eq!(History::of(&reports).unwrap().assessments.len(), 6);
}

// verifies: REQ-STABLE-06
#[test]
fn a_stored_profile_gives_its_estimate_with_no_stored_calibration() {
    let engine = Engine::new(Settings::default()).unwrap();
    let profile = QuickTestProfile::from_json(stored("profile.json")).unwrap();
    let assessment = Assessment::from_json(stored("assessment.json")).unwrap();
    assert_ne!(engine.calibration().sha256(), profile.calibration_sha256());

    let report = engine.assess_quick(&assessment, &profile).unwrap();
    let earlier = Calibration::from_json(stored("calibration.json")).unwrap();
    let told = engine.clone().with_calibration(earlier);
    assert_eq!(report, told.assess_quick(&assessment, &profile).unwrap());
    assert!(report.estimated_total().is_some());

    // A manufacturer's own calibration is never replaced behind its back.
    let own = engine.with_calibration(Calibration::prior().unwrap());
    let refused = own.assess_quick(&assessment, &profile);
    assert!(matches!(
        refused,
        Err(motorscore::Error::MixedCalibrations { .. })
    ));
}

// verifies: REQ-STABLE-04
#[test]
fn the_research_models_open_and_take_their_tables() {
    let table = |name| Table::read(&stored(name)).unwrap();
    let model = severity::Model::from_json(stored("research/severity.model.json")).unwrap();
    assert!(
        model
            .predict(&table("research/severity.csv").rows()[0].features)
            .unwrap()
            .is_some()
    );
    let model = state::Model::from_json(stored("research/state.model.json")).unwrap();
    assert!(
        !model.predict(&table("research/state.csv")).unwrap()[0]
            .days
            .is_empty()
    );
    let model = evidence::Model::from_json(stored("research/evidence.model.json")).unwrap();
    let study = evidence::Study::read(&stored("research/evidence.json")).unwrap();
    assert!(model.predict(&study).unwrap()[0].score.is_some());
}
