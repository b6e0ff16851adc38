//! The self-test's checks.

use motorscore::verify::{Check, Value, Verification};

use super::columns;

pub(crate) fn verification(verification: &Verification) -> String {
    let header = ["Verdict", "Check", "Expected", "Observed", "Tolerance"].map(String::from);
    let rows: Vec<_> = [header.to_vec()]
        .into_iter()
        .chain(verification.checks.iter().flat_map(rows))
        .collect();
    let failed = verification
        .checks
        .iter()
        .filter(|check| !check.passed)
        .count();
    format!(
        "motorscore {} on {}\n\n{}\n{} passed, {failed} failed\n",
        verification.version,
        verification.target,
        columns(&rows),
        verification.checks.len() - failed,
    )
}

fn rows(check: &Check) -> Vec<Vec<String>> {
    /// Text longer than this, such as a hash, gets lines of its own.
    const WIDEST: usize = 20;
    let mut row = vec![
        if check.passed { "pass" } else { "FAIL" }.to_owned(),
        check.name.clone(),
    ];
    let (expected, observed) = (check.expected.to_string(), check.observed.to_string());
    if expected.len().max(observed.len()) > WIDEST {
        let below = |line: String| vec![String::new(), line];
        return vec![
            row,
            below(format!("  expected {expected}")),
            below(format!("  observed {observed}")),
        ];
    }
    let tolerance = match check.expected {
        Value::Number(_) => format!("± {}", check.tolerance),
        _ => "equal".to_owned(),
    };
    row.extend([expected, observed, tolerance]);
    vec![row]
}
