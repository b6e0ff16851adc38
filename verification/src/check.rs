//! Numeric checks that leave evidence.
//!
//! Each check prints one line, `check: ` and a JSON object, before it passes or fails. The dossier
//! reads those lines from the test's output, and shows the expected value, the observed value and
//! the tolerance.

use serde::Serialize;

/// Checks that `observed` is within `tolerance` of `expected`.
#[track_caller]
pub fn close(name: &str, observed: f64, expected: f64, tolerance: f64) {
    let passed = (observed - expected).abs() <= tolerance;
    record(name, observed, expected, format!("± {tolerance}"), passed);
}

/// Checks that `observed` differs from `expected` by at most `share` of it (0.05 is 5%).
#[track_caller]
pub fn relative(name: &str, observed: f64, expected: f64, share: f64) {
    let passed = (observed - expected).abs() <= share * expected.abs();
    let tolerance = format!("± {share} of expected");
    record(name, observed, expected, tolerance, passed);
}

/// Checks that `observed` is `limit` or more.
#[track_caller]
pub fn at_least(name: &str, observed: f64, limit: f64) {
    record(name, observed, limit, "or more".into(), observed >= limit);
}

/// Checks that `observed` is `limit` or less.
#[track_caller]
pub fn at_most(name: &str, observed: f64, limit: f64) {
    record(name, observed, limit, "or less".into(), observed <= limit);
}

#[derive(Serialize)]
struct Check<'a> {
    name: &'a str,
    expected: f64,
    observed: f64,
    tolerance: &'a str,
    passed: bool,
}

#[track_caller]
fn record(name: &str, observed: f64, expected: f64, tolerance: String, passed: bool) {
    let check = Check {
        name,
        expected,
        observed,
        tolerance: &tolerance,
        passed,
    };
    let line = serde_json::to_string(&check).expect("a check is plain data");
    println!("check: {line}");
    assert!(
        passed,
        "{name}: expected {expected} {tolerance}, observed {observed}"
    );
}
