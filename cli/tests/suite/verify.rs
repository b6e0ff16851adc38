//! `verify`.

use crate::support::motorscore;

// verifies: REQ-VERIFY-01
#[test]
fn the_command_prints_the_librarys_checks() {
    let verification = motorscore::verify::run();
    assert_eq!(
        motorscore!("verify", "--format", "json").exits(0).stdout,
        verification.to_json()
    );
    let text = motorscore!("verify").exits(0).stdout;
    assert!(text.ends_with(&format!(
        "\n{} passed, 0 failed\n",
        verification.checks.len()
    )));
    assert!(
        verification
            .checks
            .iter()
            .all(|check| text.contains(&check.name) && text.contains(&check.observed.to_string()))
    );
}
