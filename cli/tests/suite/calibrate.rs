//! `calibrate`.

use std::fs;

use motorscore::{Source, formats};
use motorscore_verification::calibration;
use tempfile::TempDir;

use crate::support::{file_in, motorscore, sample, write};

// verifies: REQ-CLI-05
#[test]
fn a_fitted_calibration_changes_the_score_and_is_named_in_the_report() {
    let folder = TempDir::new().unwrap();
    // These raters think less of slow tapping than the prior does.
    let rows = (0..40).map(|index| {
        format!(
            "p{},one_target_tapping_left_hand,0,{}\n",
            index % 8,
            2.0 + f64::from(index) / 20.0
        )
    });
    let table = write(
        &folder,
        "study.csv",
        format!(
            "patient_id,observation,rating,frequency_hz\n{}",
            rows.collect::<String>()
        ),
    );
    let calibration = folder.path().join("calibration.json");
    let run = motorscore!("calibrate", table, "--output", calibration).exits(0);
    assert!(
        run.stdout
            .starts_with("Leaving one patient out at a time, of 8")
            && run.stdout.contains("Quadratic kappa")
    );
    assert_eq!(
        motorscore!("calibrate", table, "--format", "json")
            .exits(0)
            .json()["overall"]["rating_count"],
        40
    );

    let taps = file_in(&sample(), "one_target_tapping_left");
    let shipped = motorscore!("score", taps, "--format", "json").json();
    let own = motorscore!(
        "score",
        taps,
        "--format",
        "json",
        "--calibration",
        calibration
    )
    .exits(0)
    .json();
    let expected = |report: &serde_json::Value| {
        report["observations"][0]["score"]["expected"]
            .as_f64()
            .unwrap()
    };
    assert!(expected(&own) < expected(&shipped) - 0.5);
    assert_eq!(
        own["software"]["calibration_sha256"],
        Source::new("", &fs::read(&calibration).unwrap()).sha256
    );

    assert!(
        motorscore!("calibrate", table, "--output", table)
            .exits(1)
            .stderr
            .contains("is an input")
    );
    assert!(
        motorscore!("calibrate", taps)
            .exits(1)
            .stderr
            .contains("patient_id, observation and rating")
    );
}

// verifies: REQ-CLI-05, REQ-SCORE-08
#[test]
#[ignore = "needs data"]
fn the_public_ratings_give_the_shipped_calibration() {
    let folder = TempDir::new().unwrap();
    let table = write(
        &folder,
        "study.csv",
        formats::write_study(&calibration::study()),
    );
    let prior = write(&folder, "prior.json", calibration::prior().as_bytes());
    let (shipped, output) = (
        motorscore::Calibration::shipped().unwrap(),
        folder.path().join("calibration.json"),
    );
    motorscore!(
        "calibrate",
        table,
        "--output",
        output,
        "--prior",
        prior,
        "--description",
        shipped.description()
    )
    .exits(0);
    assert!(fs::read(output).unwrap() == shipped.as_bytes());
}

// verifies: REQ-CLI-10
#[test]
fn a_misspelt_measure_is_missed_aloud() {
    let folder = TempDir::new().unwrap();
    let missed = |heading: &str| {
        let rows = ["a", "b", "c"].map(|id| format!("{id},one_target_tapping_left_hand,1,4,0.1\n"));
        let table = format!(
            "patient_id,observation,rating,frequency_hz,{heading}\n{}",
            rows.concat()
        );
        let run = motorscore!("calibrate", write(&folder, "study.csv", table)).exits(0);
        run.stderr.contains("speed_decrement")
    };
    assert!(missed("speed_decrment") && !missed("speed_decrement"));
}

// verifies: REQ-AGREE-06
#[test]
fn the_columns_taken_for_raters_are_named() {
    let folder = TempDir::new().unwrap();
    let table = write(
        &folder,
        "ratings.csv",
        "score,rater,clinician_site\n0,0,1\n1,2,1\n3,3,2\n",
    );
    let run = motorscore!("agreement", table).exits(0);
    assert!(
        run.stderr
            .contains("taken for raters: rater, clinician_site"),
        "{run:?}"
    );
    assert!(
        motorscore!("agreement", table, "--rater=rater")
            .exits(0)
            .stderr
            .is_empty()
    );
}
