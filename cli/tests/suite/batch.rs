//! `batch`.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use motorscore::Report;
use tempfile::TempDir;

use crate::support::{Run, file_in, motorscore, project, rows, sample};

const RECORDING: &str = "rest_tremor_right_hand.csv";

// verifies: REQ-BATCH-01
#[test]
fn reports_are_those_of_score_whatever_the_number_of_threads() {
    // More than a round of one thread.
    let study = Study::of(35);
    study.batch(&["--threads=1"]).exits(0);
    let results = study.results();
    fs::remove_dir_all(&study.output).unwrap();
    study.batch(&["--threads=5"]).exits(0);
    assert_eq!(study.results(), results);

    let score = motorscore!("score", study.input.join("p.07"), "--format=json").exits(0);
    assert_eq!(results["p.07.json"], score.stdout);
    assert_eq!(results.len(), 35 + 2);
    for table in ["summary.csv", "observations.csv"] {
        let names: Vec<_> = rows(&results[table])
            .iter()
            .map(|row| row["assessment"].clone())
            .collect();
        assert_eq!(names, (0..35).map(name).collect::<Vec<_>>());
    }
}

// verifies: REQ-BATCH-02, REQ-EXPORT-02
#[test]
fn a_bad_assessment_does_not_stop_the_rest() {
    let study = Study::of(3);
    study.batch(&[]).exits(0);
    fs::write(study.recording(0), "\0\0\0").unwrap();
    fs::write(study.input.join("p.01/gait.csv"), "").unwrap();
    fs::create_dir(study.input.join("=empty")).unwrap();
    let run = study.batch(&[]).exits(3);
    assert!(
        run.stderr
            .contains("failed: p.00: no recording could be read"),
        "{run:?}"
    );

    let results = study.results();
    let summary = rows(&results["summary.csv"]);
    let cells = |heading: &str| {
        summary
            .iter()
            .map(|row| row[heading].as_str())
            .collect::<Vec<_>>()
    };
    assert_eq!(cells("assessment"), ["'=empty", "p.00", "p.01", "p.02"]);
    assert_eq!(cells("status"), ["failed", "failed", "partial", "partial"]);
    assert_eq!(cells("unreadable"), ["", "", "1", "0"]);
    assert_eq!(cells("total"), [""; 4]);
    assert!(summary[1]["cause"].contains(RECORDING));
    assert!(
        !results.contains_key("p.00.json"),
        "the earlier report is stale"
    );
}

// verifies: REQ-BATCH-02
#[test]
fn a_name_that_cannot_be_written_does_not_stop_the_rest() {
    let study = Study::of(2);
    fs::rename(study.input.join("p.00"), study.input.join("a".repeat(254))).unwrap();
    let run = study.batch(&[]).exits(3);
    assert!(
        run.stderr.contains("1 scored, 0 unchanged, 1 failed"),
        "{run:?}"
    );
}

// verifies: REQ-BATCH-03
#[test]
fn a_second_run_scores_only_what_is_missing_or_has_changed() {
    let study = Study::of(5);
    let scores = |count: usize, flags: &[&str]| {
        let run = study.batch(flags);
        assert!(
            run.stderr.contains(&format!(": {count} scored,")),
            "{run:?}"
        );
    };
    scores(5, &[]);
    let first = study.results();
    let modified = |path: &Path| fs::metadata(path).unwrap().modified().unwrap();
    let written_at = modified(&study.output.join("p.04.json"));
    fs::write(study.recording(4), fs::read(study.recording(4)).unwrap()).unwrap();
    scores(0, &[]);

    fs::remove_file(study.output.join("p.00.json")).unwrap();
    fs::write(study.output.join("p.01.json"), &first["p.02.json"]).unwrap();
    scores(2, &[]);
    assert_eq!(study.results(), first);

    // An edit that keeps the size and the date, and a new name.
    let (edited, edited_at) = (study.recording(2), modified(&study.recording(2)));
    fs::write(
        &edited,
        fs::read_to_string(&edited).unwrap().replace("# 2", "# 9"),
    )
    .unwrap();
    File::options()
        .write(true)
        .open(edited)
        .unwrap()
        .set_modified(edited_at)
        .unwrap();
    fs::rename(
        study.recording(3),
        study.input.join("p.03/rest_tremor_left_hand.csv"),
    )
    .unwrap();
    scores(2, &[]);
    assert_eq!(modified(&study.output.join("p.04.json")), written_at);

    let prior = format!(
        "--calibration={}",
        project("models/calibration/prior.json").display()
    );
    let flags = [
        "--height-m=1.7",
        "--time-unit=s",
        "--strict-duration",
        &prior,
    ];
    for count in 1..=flags.len() {
        scores(5, &flags[..count]);
    }
    scores(0, &flags);
}

// verifies: REQ-BATCH-04
#[test]
fn a_killed_run_leaves_whole_files_and_is_resumed() {
    let study = Study::of(40);
    let mut command = crate::support::command();
    command
        .arg("batch")
        .arg(&study.input)
        .arg("--output")
        .arg(&study.output);
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    while !study.output.join("p.00.json").exists() && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();

    let left = study.results();
    let run = study.batch(&[]).exits(0);
    let results = study.results();
    for (name, text) in &left {
        assert_eq!(results.get(name), Some(text), "{name}");
    }
    let kept = left
        .values()
        .filter(|json| Report::from_json(json).is_ok())
        .count();
    assert!(
        kept > 0 && run.stderr.contains(&format!(" {kept} unchanged")),
        "{run:?}"
    );
    assert_eq!(
        fs::read_dir(study.output.join(".motorscore/drafts"))
            .unwrap()
            .count(),
        0
    );
}

// verifies: REQ-BATCH-05
#[test]
fn the_output_folder_is_kept_apart_from_inputs_ratings_and_other_runs() {
    let mut study = Study::of(2);
    motorscore!("batch", study.input.join("p.00"), "--output", study.output).exits(1);
    motorscore!("batch", study.input, "--output", study.input.join("p.00")).exits(1);
    study.output = study.input.join("results");
    study.batch(&[]).exits(0);
    fs::remove_dir_all(study.input.join("p.01")).unwrap();
    assert!(
        study
            .batch(&[])
            .exits(0)
            .stderr
            .contains("p.01.json has no subfolder")
    );
    assert_eq!(rows(&study.results()["summary.csv"]).len(), 1);

    let lock = File::open(study.output.join(".motorscore/lock")).unwrap();
    lock.lock().unwrap();
    assert!(study.batch(&[]).exits(1).stderr.contains("another batch"));
    lock.unlock().unwrap();

    fs::write(
        study.output.join("observations.csv"),
        "observation,Rating\n",
    )
    .unwrap();
    assert!(study.batch(&[]).exits(1).stderr.contains("would be lost"));
}

/// Assessments of one recording each, no two with the same bytes.
struct Study {
    input: PathBuf,
    output: PathBuf,
    _folder: TempDir,
}

impl Study {
    fn of(count: usize) -> Self {
        let folder = TempDir::new().unwrap();
        let study = Self {
            input: folder.path().join("in"),
            output: folder.path().join("out"),
            _folder: folder,
        };
        let text = fs::read_to_string(file_in(&sample(), "rest_tremor_right_hand")).unwrap();
        for index in 0..count {
            fs::create_dir_all(study.input.join(name(index))).unwrap();
            fs::write(study.recording(index), format!("# {index}\n{text}")).unwrap();
        }
        study
    }

    fn recording(&self, index: usize) -> PathBuf {
        self.input.join(name(index)).join(RECORDING)
    }

    fn batch(&self, flags: &[&str]) -> Run {
        let mut arguments = vec![
            "batch".as_ref(),
            self.input.as_os_str(),
            "-o".as_ref(),
            self.output.as_os_str(),
        ];
        arguments.extend(flags.iter().map(std::ffi::OsStr::new));
        crate::support::run(&arguments)
    }

    /// The files directly in the output folder, by name.
    fn results(&self) -> BTreeMap<String, String> {
        let entries = fs::read_dir(&self.output).unwrap().map(Result::unwrap);
        let files = entries.filter(|entry| entry.path().is_file());
        let read = |file: fs::DirEntry| {
            (
                file.file_name().into_string().unwrap(),
                fs::read_to_string(file.path()).unwrap(),
            )
        };
        files.map(read).collect()
    }
}

fn name(index: usize) -> String {
    format!("p.{index:02}")
}
