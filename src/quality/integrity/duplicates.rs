//! Finds data that was handed in twice.
//!
//! Two real recordings are never the same, so a copy is an app's or a person's mistake. It would
//! give one side the other's score.

use crate::finding::{Finding, FindingCode};
use crate::recording::{Recording, Take, Tap};

/// For each take, the finding that it is a copy. Only a take that is known to be earlier than all
/// its twins is spared.
pub(crate) fn duplicates(takes: &[Take]) -> Vec<Option<Finding>> {
    let finding = |(index, take): (usize, &Take)| {
        let mut twins = (takes.iter().enumerate())
            .filter(|&(other, twin)| {
                other != index && same_data(take.recording(), twin.recording())
            })
            .map(|(_, twin)| twin);
        let twin = twins.find(|twin| !is_earlier(take, twin))?;
        let which = match is_earlier(twin, take) {
            true => "which is earlier",
            false => "and nothing says which came first",
        };
        let found = format!(
            "The data is the same as that of {}, {which}.",
            twin.observation()
        );
        Some(Finding::rejection(FindingCode::DuplicateRecording, found))
    };
    takes.iter().enumerate().map(finding).collect()
}

fn is_earlier(one: &Take, other: &Take) -> bool {
    matches!((one.started_at(), other.started_at()), (Some(one), Some(other)) if one < other)
}

/// Whether the samples are the same, whatever the file's layout or the clock's start.
fn same_data(one: &Recording, other: &Recording) -> bool {
    let landing = |tap: &Tap| (tap.down, tap.position);
    match (one, other) {
        (Recording::Motion(one), Recording::Motion(other)) => {
            one.acceleration().values() == other.acceleration().values()
        }
        (Recording::Touch(one), Recording::Touch(other)) => {
            !one.taps().is_empty()
                && one
                    .taps()
                    .iter()
                    .map(landing)
                    .eq(other.taps().iter().map(landing))
        }
        _ => false,
    }
}
