//! Results that can't be written.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::support::{FORMAT_1, Run, command, finish, limited, project};

// verifies: REQ-CLI-08
#[test]
fn a_closed_pipe_gets_a_message() {
    for arguments in [
        "score assessment.json",
        "history week",
        "schema report",
        "completions bash",
    ] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let mut command = command();
        command
            .current_dir(project(FORMAT_1))
            .args(arguments.split(' '));
        let run = finish(command.stdout(writer)).exits(1);
        assert!(
            run.stderr.contains("can't write to standard output"),
            "{run:?}"
        );
    }
}

// verifies: REQ-CLI-04, REQ-CLI-08
#[test]
#[ignore = "needs linux"]
fn a_full_disk_gets_a_message_and_earlier_results_stay() {
    let run = finish(
        command()
            .args(["schema", "report"])
            .stdout(File::create("/dev/full").unwrap()),
    );
    assert!(run.exits(1).stderr.contains("No space left on device"));

    // No file may grow past 2 KiB, so a write fails part of the way, as on a full disk.
    let results = Results::new();
    results.survive("File too large", |command| {
        limited("trap '' XFSZ; ulimit -f 4", command)
    });
}

// verifies: REQ-CLI-04, REQ-CLI-08
#[test]
#[ignore = "needs linux"]
fn a_read_only_folder_gets_a_message_and_earlier_results_stay() {
    let results = Results::new();
    let chmod = |mode| {
        finish(
            Command::new("chmod")
                .args(["-R", mode])
                .arg(&results.output),
        )
        .exits(0)
    };
    chmod("a-w");
    let is_root = File::options()
        .append(true)
        .open(results.output.join("summary.csv"))
        .is_ok();
    results.survive("Permission denied", |command| {
        if !is_root {
            return finish(command);
        }
        let mut unprivileged = Command::new("setpriv");
        unprivileged.args(["--inh-caps=-dac_override", "--bounding-set=-dac_override"]);
        finish(
            unprivileged
                .arg(command.get_program())
                .args(command.get_args()),
        )
    });
    chmod("u+w");
}

/// A study of one assessment, and the folder that it was scored into.
struct Results {
    study: PathBuf,
    output: PathBuf,
    _folder: TempDir,
}

impl Results {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let [study, output] = ["study", "results"].map(|name| folder.path().join(name));
        fs::create_dir_all(study.join("visit")).unwrap();
        fs::copy(
            project(FORMAT_1).join("assessment.json"),
            study.join("visit/all.json"),
        )
        .unwrap();
        finish(command().arg("batch").arg(&study).arg("-o").arg(&output)).exits(3);
        Self {
            study,
            output,
            _folder: folder,
        }
    }

    /// Checks that runs which would replace the results fail for `cause`, and change nothing.
    fn survive(&self, cause: &str, run: impl Fn(&mut Command) -> Run) {
        let before = contents(&self.output);
        assert!(before.contains_key(&self.output.join("visit.json")));
        for (name, input, output) in [
            ("batch", self.study.clone(), self.output.clone()),
            (
                "score",
                self.study.join("visit"),
                self.output.join("visit.json"),
            ),
        ] {
            let mut command = command();
            command
                .args([name, "--height-m=1.7"])
                .arg(input)
                .arg("-o")
                .arg(output);
            if name == "score" {
                command.arg("--format=json");
            }
            let failed = run(&mut command).exits(1);
            assert!(
                failed.stderr.contains("can't write") && failed.stderr.contains(cause),
                "{failed:?}"
            );
            assert!(contents(&self.output) == before, "{name}");
        }
    }
}

/// Every file in and below a folder.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if path.is_dir() {
            files.append(&mut contents(&path));
        } else {
            files.insert(path.clone(), fs::read(path).unwrap());
        }
    }
    files
}
