//! Files that must never get a score.

use std::fs::File;

use motorscore::limits::MAX_FILE_BYTES;
use tempfile::TempDir;

use crate::support::{motorscore, write};

const HEADER: &str = "time (s),acc_x (m/s^2),acc_y (m/s^2),acc_z (m/s^2)\n";

fn table(row: impl Fn(f64) -> String) -> String {
    (0..2000).fold(HEADER.to_owned(), |table, step| {
        table + &row(f64::from(step) / 100.0) + "\n"
    })
}

// verifies: REQ-REC-03, REQ-REC-04, REQ-REC-07, REQ-CLI-02
#[test]
fn each_gets_a_message_that_names_the_file_and_the_cause() {
    let moving = |t: f64| format!("{},{},9.8", (30.0 * t).sin(), (30.0 * t).cos());
    let cases = [
        (String::new(), "the file is empty"),
        (HEADER.to_owned(), "a header, but no samples"),
        (format!("{HEADER}0,0,0,9.8\n"), "too few samples: found 1"),
        (
            "Dear diary, today my hand shook.\n".repeat(50),
            "not a recording",
        ),
        (
            table(|t| format!("{t},NaN,0,9.8")),
            "line 2: acc_x (m/s^2) is \"NaN\"",
        ),
        (
            table(|t| format!("{t},1e308,0,9.8")),
            "impossible acceleration",
        ),
        (table(|t| format!("{t},0,0,9.8")), "dead_sensor"),
        (
            table(|t| format!("5,{}", moving(t))),
            "the clock is stopped",
        ),
        (
            table(|t| format!("{},{}", t * 3.2e9, moving(t))),
            "over the limit of 3600 s",
        ),
        (
            table(|t| format!("{},{}", t / 100.0, moving(t))),
            "over the limit of 2000 Hz",
        ),
        (
            "time (s),acc_x (m/s^2),acc_y (m/s^2)\n0,1,2\n0.01,1,2\n".to_owned(),
            "lacks one of the acceleration's x, y and z",
        ),
        (
            "0,1,2\n10000000,1,2\n".to_owned(),
            "a time, x, y and z are needed",
        ),
        ("[".repeat(200_000), "JSON can't be read"),
        (r#"{"items":"#.repeat(200_000), "JSON can't be read"),
        ("1,".repeat(5_000_000), "a line of over 1 MiB"),
        ("\u{89}PNG\r\n\u{1a}\n\0\0".to_owned(), "not a text file"),
    ];
    let folder = TempDir::new().unwrap();
    let refuses = |path, cause: &str| {
        let run = motorscore!(
            "score",
            path,
            "--observation",
            "rest_tremor_left_hand",
            "--format",
            "json"
        );
        assert!(
            matches!(run.code, Some(1 | 3)) && !run.stdout.contains("probabilities"),
            "{cause}: {run:?}"
        );
        assert!(
            run.stderr.contains("bad.csv: ")
                && run.stderr.contains(cause)
                && run.stderr.len() < 2000,
            "{cause}: {}",
            run.stderr
        );
    };
    for (content, cause) in cases {
        refuses(write(&folder, "bad.csv", content), cause);
    }
    let huge = folder.path().join("bad.csv");
    File::create(&huge)
        .unwrap()
        .set_len(MAX_FILE_BYTES + 1)
        .unwrap();
    refuses(huge, "over the limit of 256 MiB");
}
