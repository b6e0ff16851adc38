//! The research methods.

mod evidence;
mod models;
mod severity;
mod state;
mod table;
mod voice;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Runs a module of `models/research/studies`, and gives what it printed.
fn python(module: &str, argument: impl AsRef<OsStr>) -> Vec<u8> {
    let output = Command::new(env::var_os("MOTORSCORE_PYTHON").unwrap_or("python3".into()))
        .args(["-B", "-m", &format!("research.studies.{module}")])
        .arg(argument)
        .current_dir(root().join("models"))
        .output()
        .expect("Python runs");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

#[track_caller]
fn assert_refused<T>(result: Result<T, motorscore::research::Error>, cause: &str) {
    let message = result.err().expect("it is refused").to_string();
    assert!(message.contains(cause), "`{message}` lacks `{cause}`");
}

// verifies: REQ-RESEARCH-01
#[test]
fn the_core_never_names_the_research_module() {
    let mut folders = vec![root().join("src")];
    let mut naming = Vec::new();
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            if path.is_dir() {
                folders.extend(Some(path).filter(|path| !path.ends_with("src/research")));
            } else if path.extension() == Some("rs".as_ref()) {
                let source = fs::read_to_string(path).unwrap();
                let code = source
                    .lines()
                    .filter(|line| !line.trim_start().starts_with("//"));
                let names_it =
                    |line: &&str| line.contains("research::") || line.contains("research;");
                naming.extend(code.filter(names_it).map(String::from));
            }
        }
    }
    assert_eq!(naming, ["pub mod research;"]);
}
