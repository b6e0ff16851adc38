//! The movement checks, and `--model`.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::support::{file_in, motorscore, project, sample, write};

// verifies: REQ-MOVE-06, REQ-MOVE-13
#[test]
fn a_test_under_anothers_name_is_rejected_with_its_seconds_and_the_checks_that_ran() {
    let stamping = file_in(&sample(), "leg_agility_right");
    let observation = "kinetic_tremor_left_hand";
    let run = motorscore!(
        "score",
        stamping,
        "--observation",
        observation,
        "--format",
        "json"
    )
    .exits(3);
    let quality = &run.json()["observations"][0]["quality"];
    assert_eq!(
        quality["checks"],
        json!(["integrity", "physics", "network"])
    );
    assert_eq!(quality["findings"][0]["code"], "wrong_movement");
    assert!(quality["findings"][0]["spans"][0]["end_s"].is_number());
    assert!(run.stderr.contains("like stamping"), "{}", run.stderr);
}

// verifies: REQ-MOVE-10, REQ-MOVE-11
#[test]
fn a_model_is_used_only_with_its_hash() {
    let model = project("models/movement/movement.onnx");
    let sha256 = fs::read_to_string(model.with_extension("sha256")).unwrap();
    let sha256 = &sha256[..64];
    let file = file_in(&sample(), "leg_agility_right");

    let run = motorscore!(
        "score",
        file,
        "--model",
        model,
        "--model-sha256",
        sha256,
        "--format",
        "json"
    );
    assert_eq!(run.exits(0).json()["software"]["model_sha256"], sha256);
    motorscore!("score", file, "--model", model).exits(2);

    let folder = TempDir::new().unwrap();
    let damaged = write(&folder, "damaged.onnx", &fs::read(&model).unwrap()[1..]);
    let run = motorscore!("score", file, "--model", damaged, "--model-sha256", sha256).exits(1);
    assert!(
        run.stderr.contains("damaged.onnx") && run.stderr.contains("SHA-256"),
        "{}",
        run.stderr
    );
    assert_eq!(run.stdout, "");
}
