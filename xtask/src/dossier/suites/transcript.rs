//! Reads the output of `cargo test -- --show-output`, line by line.
//!
//! A verdict counts only in a suite's list of verdicts, so nothing that a test prints can pass for
//! one. A line that isn't understood leaves its test without a verdict, and so not run.

use std::collections::BTreeMap;
use std::path::Path;

use cargo_metadata::Message;
use serde::{Deserialize, Serialize};

use crate::workspace::relative;

/// The suite of the examples in the documentation.
const DOC_TESTS: &str = "doc";

/// What one test did.
#[derive(Serialize, Deserialize)]
pub(in crate::dossier) struct Outcome {
    /// The root file of the test's binary.
    pub(in crate::dossier) suite: String,
    pub(in crate::dossier) name: String,
    pub(in crate::dossier) ending: Ending,
    pub(in crate::dossier) checks: Vec<Check>,
    /// What it printed besides its checks. Kept only if it failed.
    pub(in crate::dossier) output: String,
    #[serde(skip)]
    should_panic: bool,
}

/// Best first.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::dossier) enum Ending {
    Passed,
    Ignored(String),
    Failed,
}

/// One `check: ` line. JSON has no NaN or infinity, so those arrive as null.
#[derive(Clone, Serialize, Deserialize)]
pub(in crate::dossier) struct Check {
    name: String,
    expected: Option<f64>,
    observed: Option<f64>,
    tolerance: String,
    passed: bool,
}

pub(super) struct Transcript<'a> {
    root: &'a Path,
    /// From the file name of each test binary that has not yet run, to its root file.
    binaries: BTreeMap<String, String>,
    suite: String,
    state: State,
    outcomes: Vec<Outcome>,
}

#[derive(Clone, Copy)]
enum State {
    Building,
    Verdicts,
    /// In what the tests printed: that of the outcome at this index, or of none.
    Printed(Option<usize>),
}

impl<'a> Transcript<'a> {
    pub(super) fn new(root: &'a Path) -> Self {
        Self {
            root,
            binaries: BTreeMap::new(),
            suite: String::new(),
            state: State::Building,
            outcomes: Vec::new(),
        }
    }

    /// Takes one line, and says whether it is worth showing as progress.
    pub(super) fn read(&mut self, line: &str) -> bool {
        if let Some(suite) = self.suite_started_by(line) {
            (self.suite, self.state) = (suite, State::Verdicts);
            return true;
        }
        match self.state {
            State::Building => !self.build_message(line),
            State::Verdicts if matches!(line, "successes:" | "failures:") => {
                self.state = State::Printed(None);
                false
            }
            State::Verdicts => !self.verdict(line) && !line.is_empty(),
            State::Printed(index) => {
                self.printed(line, index);
                line.starts_with("test result: ")
            }
        }
    }

    pub(super) fn finish(mut self) -> Vec<Outcome> {
        for outcome in &mut self.outcomes {
            // A check that failed counts, even if its panic was caught.
            if !outcome.should_panic && outcome.checks.iter().any(|check| !check.passed) {
                outcome.ending = Ending::Failed;
            }
            if outcome.ending != Ending::Failed {
                outcome.output.clear();
            }
        }
        self.outcomes
    }

    fn suite_started_by(&mut self, line: &str) -> Option<String> {
        // rustdoc lists its merged examples and its separate ones one after the other.
        let goes_on = self.suite == DOC_TESTS && line.starts_with("running ");
        if goes_on || line.starts_with("   Doc-tests ") {
            return Some(DOC_TESTS.into());
        }
        let binary = line.strip_prefix("     Running ")?.strip_suffix(')')?;
        self.binaries.remove(binary.rsplit(['/', '\\']).next()?)
    }

    fn build_message(&mut self, line: &str) -> bool {
        let message = serde_json::from_str(line);
        if let Ok(Message::CompilerArtifact(artifact)) = &message
            && let Some(binary) = artifact.executable.as_ref().and_then(|e| e.file_name())
        {
            let suite = relative(self.root, artifact.target.src_path.as_std_path());
            self.binaries.insert(binary.to_owned(), suite);
        }
        message.is_ok()
    }

    fn verdict(&mut self, line: &str) -> bool {
        let parts = line
            .strip_prefix("test ")
            .and_then(|l| l.split_once(" ... "));
        let Some((title, word)) = parts else {
            return false;
        };
        let ending = match (word, word.strip_prefix("ignored")) {
            ("ok", _) => Ending::Passed,
            ("FAILED", _) => Ending::Failed,
            (_, Some(reason)) => Ending::Ignored(reason.trim_start_matches(", ").to_owned()),
            _ => return false,
        };
        let name = title.trim_end_matches(" - should panic");
        self.outcomes.push(Outcome {
            suite: self.suite.clone(),
            name: name.to_owned(),
            ending,
            checks: Vec::new(),
            output: String::new(),
            should_panic: name != title,
        });
        true
    }

    fn printed(&mut self, line: &str, index: Option<usize>) {
        let heading = line.strip_prefix("---- ");
        if let Some(name) = heading.and_then(|rest| rest.strip_suffix(" stdout ----")) {
            let is_named = |outcome: &Outcome| outcome.suite == self.suite && outcome.name == name;
            self.state = State::Printed(self.outcomes.iter().position(is_named));
        } else if matches!(line, "successes:" | "failures:") {
            self.state = State::Printed(None);
        } else if let Some(outcome) = index.map(|index| &mut self.outcomes[index]) {
            match line.strip_prefix("check: ").map(serde_json::from_str) {
                Some(Ok(check)) => outcome.checks.push(check),
                _ => outcome.output.extend([line, "\n"]),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn endings(text: &str) -> Vec<(String, Ending)> {
        let mut transcript = Transcript::new(Path::new(""));
        transcript.binaries.insert("a-1".into(), "a.rs".into());
        transcript.read("     Running tests/a.rs (target/debug/deps/a-1)");
        for line in text.lines() {
            transcript.read(line.trim());
        }
        let outcomes = transcript.finish().into_iter();
        outcomes.map(|o| (o.name, o.ending)).collect()
    }

    // verifies: REQ-EVIDENCE-04
    #[test]
    fn what_a_test_prints_is_never_a_verdict() {
        let endings = endings(
            "test loud ... ok
            successes:
            ---- loud stdout ----
            test result: ok. 1 passed
            running 1 test
            test absent ... ok",
        );
        assert_eq!(endings, [("loud".into(), Ending::Passed)]);
    }

    // verifies: REQ-EVIDENCE-04
    #[test]
    fn a_failed_check_fails_a_test_that_hid_its_panic() {
        let check = r#"{"name":"x","expected":1,"observed":null,"tolerance":"","passed":false}"#;
        let endings = endings(&format!(
            "test hides ... ok
            test expects - should panic ... ok
            successes:
            ---- hides stdout ----
            check: {check}
            ---- expects stdout ----
            check: {check}"
        ));
        let expected = [("hides", Ending::Failed), ("expects", Ending::Passed)];
        assert_eq!(endings, expected.map(|(name, end)| (name.into(), end)));
    }
}
