//! The on-device self-test.

use motorscore::verify::{self, Value};
use motorscore_verification::check;

// verifies: REQ-VERIFY-01
#[test]
fn every_golden_signal_and_hash_passes() {
    let verification = verify::run();
    for found in &verification.checks {
        match (&found.expected, &found.observed) {
            (&Value::Number(expected), &Value::Number(observed)) => {
                check::close(&found.name, observed, expected, found.tolerance)
            }
            (expected, observed) => assert_eq!(observed, expected, "{}", found.name),
        }
    }
    assert!(verification.passed);
    for part in [
        "calibration: SHA-256",
        "tremor",
        "turns",
        "stamps",
        "taps",
        "steps",
        "score",
        "rejection",
    ] {
        assert!(
            verification
                .checks
                .iter()
                .any(|found| found.name.contains(part)),
            "{part}"
        );
    }
}
