//! `validate`, and the scores that it and `calibrate` write for `agreement`.

use std::fs;

use tempfile::TempDir;

use crate::support::{motorscore, rows, sample, write};

/// What `command` writes of the sample as CSV, for six patients, with a rating on every row.
fn rated(command: &str) -> String {
    let run = motorscore!(command, sample(), "--patient", "nobody", "--format", "csv").exits(0);
    let (header, rows) = run.stdout.split_once('\n').unwrap();
    let mut table = format!("{header},rating\n");
    for patient in 0..6 {
        for (index, row) in rows.lines().enumerate() {
            let row = row.replace("nobody", &format!("p{patient}"));
            table += &format!("{row},{}\n", (index + patient) % 4);
        }
    }
    table
}

// verifies: REQ-VALID-01, REQ-VALID-03, REQ-VALID-04
#[test]
fn the_csv_of_score_with_ratings_gets_the_engines_own_scores() {
    let folder = TempDir::new().unwrap();
    let own = rated("score");
    let table = write(&folder, "study.csv", &own);
    let run = motorscore!("validate", table, "--format", "csv").exits(0);
    assert!(
        run.stderr
            .contains("no score for gait of p3: the calibration has no model"),
        "{run:?}"
    );
    let (own, scored) = (rows(own), rows(run.stdout));
    assert_eq!(scored.len(), own.len());
    for (own, mut row) in own.into_iter().zip(scored) {
        assert_eq!(row.remove("expected").unwrap(), own["score_expected"]);
        assert_eq!(row.remove("value").unwrap(), own["score"]);
        assert_eq!(row, own);
    }

    let json = motorscore!("validate", table, "--format", "json")
        .exits(0)
        .json();
    assert_eq!(
        (&json["patient_count"], &json["unused_rating_count"]),
        (&6.into(), &6.into())
    );
    assert!(json["overall"]["spearman_correlation"]["low"].is_f64());
    let text = motorscore!("validate", table).exits(0).stdout;
    assert!(
        text.contains("Spearman") && text.contains("passed over: 6"),
        "{text}"
    );
    assert!(
        motorscore!("validate", table, "--output", table)
            .exits(1)
            .stderr
            .contains("is an input")
    );
}

// verifies: REQ-VALID-05, REQ-VALID-06
#[test]
fn agreement_gives_the_kappa_of_calibrate_and_of_validate_from_their_files() {
    let folder = TempDir::new().unwrap();
    let table = write(&folder, "study.csv", rated("measure"));
    let [calibration, left_out, scores] =
        ["calibration.json", "left-out.csv", "scores.csv"].map(|name| folder.path().join(name));
    let kappa = |scores| {
        let agreement = motorscore!("agreement", scores, "--format", "json")
            .exits(0)
            .json();
        agreement["weighted_kappa"]["quadratic"].clone()
    };

    let fit = motorscore!(
        "calibrate",
        table,
        "-o",
        calibration,
        "--predictions",
        left_out,
        "--format",
        "json"
    );
    assert_eq!(
        kappa(&left_out),
        fit.exits(0).json()["overall"]["quadratic_kappa"]
    );

    motorscore!(
        "validate",
        table,
        "--calibration",
        calibration,
        "--format",
        "csv",
        "-o",
        scores
    )
    .exits(0);
    let judged = motorscore!(
        "validate",
        table,
        "--calibration",
        calibration,
        "--format",
        "json"
    );
    assert_eq!(
        kappa(&scores),
        judged.exits(0).json()["overall"]["quadratic_kappa"]["value"]
    );

    let before = fs::read(&calibration).unwrap();
    motorscore!(
        "calibrate",
        table,
        "-o",
        calibration,
        "--predictions",
        calibration
    )
    .exits(1);
    motorscore!("calibrate", table, "--predictions", table).exits(1);
    assert_eq!(fs::read(&calibration).unwrap(), before);
}
