//! `schema`.

use std::fs;

use motorscore::formats::{AssessmentReader, ReadOptions};
use tempfile::TempDir;

use crate::support::{file_in, motorscore, project, python, sample, write};

pub(crate) const VALIDATE: &str = "
import json, sys, jsonschema
schema, document = (json.load(open(path, encoding='utf-8')) for path in sys.argv[1:])
jsonschema.validate(document, schema)
";

// verifies: REQ-CLI-06
#[test]
#[ignore = "needs python"]
fn an_independent_validator_accepts_our_documents_and_no_others() {
    let folder = TempDir::new().unwrap();
    let mut reader = AssessmentReader::new(ReadOptions::default());
    for part in ["kinetic_tremor_left_hand", "one_target_tapping_left_hand"] {
        reader.add_file(part, &fs::read(file_in(&sample(), part)).unwrap());
    }
    let assessment = write(&folder, "assessment.json", reader.finish().0.to_json());
    let report = |name, run: crate::support::Run| write(&folder, name, run.stdout);
    let documents = [
        (
            "report",
            report(
                "scored.json",
                motorscore!("score", sample(), "--format", "json"),
            ),
        ),
        (
            "report",
            report(
                "rejected.json",
                motorscore!("score", assessment, "--format", "json", "--strict-duration").exits(3),
            ),
        ),
        (
            "report",
            report(
                "measured.json",
                motorscore!("measure", assessment, "--format", "json").exits(0),
            ),
        ),
        ("assessment", assessment.clone()),
        (
            "calibration",
            project("models/calibration/calibration.json"),
        ),
    ];
    let wrong = write(
        &folder,
        "wrong.json",
        r#"{"schema_version": 1, "takes": 1, "models": 1, "observations": 1}"#,
    );
    for (name, document) in documents {
        let schema = write(
            &folder,
            "schema.json",
            motorscore!("schema", name).exits(0).stdout,
        );
        python(VALIDATE, &[&schema, &document]).exits(0);
        assert!(
            python(VALIDATE, &[&schema, &wrong])
                .exits(1)
                .stderr
                .contains("ValidationError")
        );
    }
}

// verifies: REQ-CLI-02, REQ-CLI-06
#[test]
fn the_printed_schemas_are_those_under_spec() {
    for schema in motorscore::formats::Schema::ALL {
        let committed =
            fs::read_to_string(project(&format!("spec/schemas/{schema}.json"))).unwrap();
        assert!(
            motorscore!("schema", schema.name()).exits(0).stdout == committed,
            "run `cargo xtask generate`"
        );
    }
    assert!(
        motorscore!("schema", "nose")
            .exits(2)
            .stderr
            .contains("report")
    );
}
