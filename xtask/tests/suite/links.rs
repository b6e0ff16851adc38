//! Suspect links, and confirming them.

use crate::project::{ABOVE_CONVERTS, CONVERTS, Project};

// verifies: REQ-EVIDENCE-03
#[test]
fn a_reworded_requirement_is_suspect_until_its_own_id_is_confirmed() {
    let project = Project::new();
    project.replace("spec/scale.toml", "milligrams", "micrograms");
    project.succeed(&["confirm", "REQ-ZERO"]);
    let dossier = project.sources_only();
    dossier.assert_fault("REQ-UNITS has suspect links (its own text changed)");
    dossier.assert_fault("CTL-UNITS has suspect links (their text changed): REQ-UNITS");
    dossier.assert_status(&ABOVE_CONVERTS, "suspect");
    assert!(dossier.console.contains("cargo xtask confirm ID"));

    let said = project.succeed(&["confirm", "REQ-UNITS"]);
    assert_eq!(said, "links confirmed: 3; still suspect: 0\n");
    assert_eq!(project.sources_only().verdict(), "Incomplete");
}

// verifies: REQ-EVIDENCE-03
#[test]
fn a_loosened_test_is_suspect_and_a_commented_one_is_not() {
    let project = Project::new();
    project.replace("src/lib.rs", "let passed", "// Half a step.\nlet passed");
    assert_eq!(project.sources_only().verdict(), "Incomplete");

    project.replace("src/lib.rs", "<= 0.5", "<= 50.0");
    let message = format!("REQ-UNITS has suspect links (their text changed): {CONVERTS}");
    project.sources_only().assert_fault(&message);

    project.succeed(&["confirm", "src/lib.rs::*"]);
    assert_eq!(project.sources_only().verdict(), "Incomplete");
}

// verifies: REQ-EVIDENCE-03
#[test]
fn a_moved_tag_leaves_a_new_link_and_a_removed_one() {
    let project = Project::new();
    project.replace("src/lib.rs", "fn converts", "fn renamed");
    let dossier = project.sources_only();
    dossier.assert_fault(&format!(
        "REQ-UNITS has suspect links (removed): {CONVERTS}"
    ));
    dossier.assert_fault("REQ-UNITS has suspect links (not yet confirmed)");
}

// verifies: REQ-EVIDENCE-03
#[test]
fn a_mistyped_id_confirms_nothing() {
    let project = Project::new();
    project.replace("spec/scale.toml", "milligrams", "micrograms");
    let before = project.read("traceability/links.csv");
    let output = project.xtask(&["confirm", "REQ-UNITS", "REQ-ZER"]);
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("`REQ-ZER`"));
    assert_eq!(project.read("traceability/links.csv"), before);
}
