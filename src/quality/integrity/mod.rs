//! Integrity rules: is this a whole recording from a working sensor?
//!
//! They look at the data, not at what the patient did. A blemish that real phones produce gives a
//! note or a warning. Only what would make the numbers wrong gives a rejection.

mod duplicates;
mod motion;
mod strays;
mod touch;

pub(crate) use duplicates::duplicates;
pub(crate) use motion::{gyroscope, motion, repetitions};
pub(crate) use strays::strays;
pub(crate) use touch::touch;

use crate::finding::{Finding, FindingCode, Severity};
use crate::protocol::Task;
use crate::settings::Settings;

/// Below this a spectrum rests on too few windows. Other apps record for 10 s.
const SHORTEST_S: f64 = 8.0;

/// The quickest limb needs this long for the cycles that a [shorter test](repetitions) must hold.
const SHORTEST_REPETITIONS_S: f64 = 2.0;

/// A brisk walker covers five metres and back in about this long.
const SHORTEST_WALK_S: f64 = 5.0;

/// A full test can measure a little short: the first tap comes after the start.
const PROTOCOL_SHARE: f64 = 0.95;

fn duration(task: Task, duration_s: f64, settings: &Settings) -> Option<Finding> {
    // Rounded down, so that a recording just under a limit doesn't print as the limit.
    let shown_s = (duration_s * 10.0).floor() / 10.0;
    let shortest_s = match task {
        Task::Gait => SHORTEST_WALK_S,
        Task::PronationSupination | Task::LegAgility => SHORTEST_REPETITIONS_S,
        _ => SHORTEST_S,
    };
    if duration_s < shortest_s {
        let found = if shortest_s == SHORTEST_REPETITIONS_S {
            format!("The recording lasts {shown_s} s, which is too little for ten repetitions.")
        } else {
            format!("The recording lasts {shown_s} s, and at least {shortest_s} s are needed.")
        };
        return Some(Finding::rejection(FindingCode::TooShort, found));
    }
    let protocol_s = task.protocol_duration_s()?;
    (duration_s < PROTOCOL_SHARE * protocol_s).then(|| {
        let found = format!("The recording lasts {shown_s} s of the protocol's {protocol_s} s.");
        Finding::new(
            FindingCode::ShorterThanProtocol,
            reject_if(settings.strict_duration()),
            found,
        )
    })
}

fn reject_if(is_grave: bool) -> Severity {
    match is_grave {
        true => Severity::Rejection,
        false => Severity::Warning,
    }
}

fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}
