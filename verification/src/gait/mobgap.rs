//! Runs mobgap, the Mobilise-D consortium's Python package, on the same walks.

use std::env;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::{Case, Estimate};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peers/mobgap_gait.py");

/// mobgap's estimates, if it is installed for `MOTORSCORE_PYTHON`, or else for `python3`.
///
/// # Panics
///
/// If it is installed, and fails.
pub fn mobgap(cases: &[Case]) -> Option<Vec<Estimate>> {
    let python = env::var_os("MOTORSCORE_PYTHON").unwrap_or_else(|| "python3".into());
    let probe = Command::new(&python).args(["-c", "import mobgap"]).output();
    if !probe.is_ok_and(|output| output.status.success()) {
        return None;
    }
    let walks = cases.iter().map(|case| {
        json!({
            "times_s": case.samples.times_s,
            "acceleration_m_s2": case.samples.acceleration_m_s2,
            "rotation_rad_s": case.samples.rotation_rad_s,
            "height_m": case.height_m,
            "all_walking": case.all_walking,
        })
    });
    let input = Value::from_iter(walks).to_string();
    let mut script = Command::new(python)
        .arg(SCRIPT)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("Python ran a moment ago");
    let mut pipe = script.stdin.take().expect("a pipe was asked for");
    pipe.write_all(input.as_bytes())
        .expect("the script reads all its input");
    drop(pipe);
    let output = script.wait_with_output().expect("the script was started");
    assert!(output.status.success(), "{SCRIPT} failed");
    Some(serde_json::from_slice(&output.stdout).expect("the script writes estimates"))
}
