//! `--format csv`.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{file_in, motorscore, rows, sample, sample_with_rejection, write};

// verifies: REQ-EXPORT-01
#[test]
fn each_recording_has_a_row_with_the_reports_numbers() {
    let folder = sample_with_rejection();
    let report = motorscore!("score", folder.path(), "--format", "json")
        .exits(3)
        .json();
    let rows = rows(
        motorscore!("score", folder.path(), "--format", "csv")
            .exits(3)
            .stdout,
    );
    let takes = report["observations"].as_array().unwrap();
    assert_eq!(rows.len(), takes.len());
    for (row, take) in rows.iter().zip(takes) {
        assert_eq!(take["observation"], row["observation"]);
        assert_eq!(take["quality"]["verdict"], row["verdict"]);
        for (heading, pointer) in [
            ("duration_s", "/duration_s"),
            ("score", "/score/value"),
            ("score_expected", "/score/expected"),
            ("probability_3", "/score/probabilities/3"),
            ("frequency_hz", "/measures/frequency_hz"),
            ("amplitude_cm", "/measures/amplitude_cm"),
            ("tap_count", "/measures/tap_count"),
            (
                "reference.amplitude_by_fft",
                "/measures/reference/amplitude_by_fft",
            ),
        ] {
            let number = take.pointer(pointer).and_then(Value::as_f64);
            assert_eq!(row[heading].parse().ok(), number, "{heading} of {row:?}");
        }
    }
    assert_eq!(rows[0]["score"], "");
    assert!(rows[0]["findings"].contains("too_short"));
    assert_eq!([&rows[0]["counts"], &rows[1]["counts"]], ["false", "true"]);
}

// verifies: REQ-EXPORT-02
#[test]
fn formulas_stay_text() {
    let folder = TempDir::new().unwrap();
    let bytes = fs::read(file_in(&sample(), "rest_tremor_right_hand")).unwrap();
    let file = write(&folder, "@SUM(1,2) rest_tremor_right_hand.csv", bytes);
    for patient in ["=1+1", "+1", "-1", " =A1", "\t=A1", "=\"a\",\n=b"] {
        let flag = format!("--patient={patient}");
        let rows = rows(
            motorscore!("score", file, flag, "--format", "csv")
                .exits(0)
                .stdout,
        );
        assert_eq!(rows[0]["patient_id"], format!("'{patient}"));
        assert!(rows[0]["source"].starts_with("'@SUM"));
    }
}

// verifies: REQ-EXPORT-03
#[test]
fn with_a_rating_column_the_table_is_a_study() {
    let folder = sample_with_rejection();
    let table = motorscore!("score", folder.path(), "--patient", "#7", "--format", "csv")
        .exits(3)
        .stdout;
    let (header, body) = table.split_once('\n').unwrap();
    let rated = format!("{header},rating\n{}", body.replace('\n', ",2\n"));
    let study = motorscore::formats::read_study(rated.as_bytes()).unwrap();
    let rows = rows(table);
    assert_eq!(study.recordings().len(), rows.len());
    for (recording, row) in study.recordings().iter().zip(rows) {
        assert_eq!((recording.patient_id(), recording.rating()), ("#7", 2));
        assert_eq!(
            recording.measure("frequency_hz"),
            row["frequency_hz"].parse().ok()
        );
    }
}
